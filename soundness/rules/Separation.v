(** * The rules of [kernel/src/separation/]

    A variable that the kernel requires to be fresh is bound here by [∀]. Its [&&] and [||] take
    any number of arguments, so here they take lists. *)
From Palisade Require Export Judgement.

Section separation.
  Context `{theory} `{setting}.
  Implicit Types (P Q F : assertion) (J : judgement) (c : Prop).

  Definition all_of (Ps : list assertion) : assertion := every (λ P : {P | P ∈ Ps}, `P).
  Definition any_of (Ps : list assertion) : assertion := some (λ P : {P | P ∈ Ps}, `P).

  Lemma Reflexive_sound P : P ⊢ P.
  Proof. done. Qed.

  (** ** Preconditions *)

  Lemma Cut_sound J P Q F : P ⊢ Q → judged J (Q ∗ F) → judged J (P ∗ F).
  Proof. intros. by eapply judged_entails; [apply star_mono|]. Qed.

  Lemma Learn_sound J P F c : P ⊢ ⌜c⌝ → (c → judged J (P ∗ F)) → judged J (P ∗ F).
  Proof.
    intros Hc HJ. apply judged_pointwise. intros x ? Hx. exists (P ∗ F). split; [done|].
    apply HJ, (Hc x); [done|]. by eapply star_l.
  Qed.

  Lemma ExistsElim_sound {A} J (P : A → assertion) F : (∀ y, judged J (P y ∗ F)) → judged J (some P ∗ F).
  Proof.
    intros. apply judged_pointwise. intros ? _ (x & z & -> & [y ?] & ?). exists (P y ∗ F).
    by split; [exists x, z|].
  Qed.

  Lemma OrElim_sound J Ps F : (∀ P, P ∈ Ps → judged J (P ∗ F)) → judged J (any_of Ps ∗ F).
  Proof. intros. apply ExistsElim_sound. intros []. auto. Qed.

  (** ** Connectives *)

  Lemma PureIntro_sound P c : c → P ⊢ ⌜c⌝.
  Proof. by intros ? x. Qed.

  Lemma ExistsIntro_sound {A} (P : A → assertion) t : P t ⊢ some P.
  Proof. intros x ??. by exists t. Qed.

  Lemma OrIntro_sound Ps P : P ∈ Ps → P ⊢ any_of Ps.
  Proof. intros HP x ??. by exists (P ↾ HP). Qed.

  Lemma AndIntro_sound P Qs : (∀ Q, Q ∈ Qs → P ⊢ Q) → P ⊢ all_of Qs.
  Proof. intros HQ x ?? [Q ?]. by apply HQ. Qed.

  Lemma AndElim_sound Ps P : P ∈ Ps → all_of Ps ⊢ P.
  Proof. intros HP x ? Hx. apply (Hx (P ↾ HP)). Qed.

  Lemma ForallIntro_sound {A} P (Q : A → assertion) : (∀ a, P ⊢ Q a) → P ⊢ every Q.
  Proof. intros HQ x ?? a. by apply HQ. Qed.

  Lemma ForallElim_sound {A} (P : A → assertion) t : every P ⊢ P t.
  Proof. intros x ? Hx. apply Hx. Qed.

  (** [c ==> P] is [conditional c P emp]. *)
  Lemma Branch_sound c P Q : (c → conditional c P Q ⊣⊢ P) ∧ (¬ c → conditional c P Q ⊣⊢ Q).
  Proof. unfold conditional. by by_tests. Qed.

  (** ** Defined predicates

      A definition uses itself only under monotone connectives, so its body is a monotone function
      of it. It means the least fixpoint. *)

  Definition monotone {A} (body : (A → assertion) → A → assertion) : Prop :=
    ∀ R R' : A → assertion, (∀ a, R a ⊢ R' a) → ∀ a, body R a ⊢ body R' a.
  Definition defined_by {A} (body : (A → assertion) → A → assertion) (a : A) : assertion :=
    every (λ I : {I : A → assertion | ∀ a, body I a ⊢ I a}, `I a).

  Lemma LeastFixpoint_sound {A} body (I : A → assertion) :
    (∀ a, body I a ⊢ I a) → ∀ a, defined_by body a ⊢ I a.
  Proof. intros HI a x ? Hx. apply (Hx (I ↾ HI)). Qed.

  Lemma Unfold_sound {A} body (a : A) : monotone body → defined_by body a ⊣⊢ body (defined_by body) a.
  Proof.
    intros Hbody. assert (∀ a, body (defined_by body) a ⊢ defined_by body a) as Hfold.
    { intros b x ?? [I HI]. apply HI; [done|].
      by apply (Hbody (defined_by body)); [apply LeastFixpoint_sound|..]. }
    split; [|done]. apply LeastFixpoint_sound. by apply Hbody.
  Qed.

  (** A definition of sort [Pred] is normal, since its body is normal when the definition is. *)
  Program Definition locally P : assertion := {| holds x := P (only (local x)) |}.
  Next Obligation. intros P x y [? _]%parts_included. by apply upward, only_included. Qed.

  Lemma normal_defined_by {A} body (a : A) :
    monotone body → (∀ R a, (∀ b, normal (R b)) → normal (body R a)) → normal (defined_by body a).
  Proof.
    intros Hbody Hnormal x Hx. set (I b := locally (defined_by body b)).
    enough (∀ b, body I b ⊢ I b) as HI by exact (Hx (I ↾ HI)).
    intros b y Hvalid%valid_local Hy%Hnormal; [|by intros ??]. rewrite <-(whole_only (local y)) in Hvalid.
    apply Unfold_sound; [done..|]. apply (Hbody I); [|done..].
    intros b' z _. by apply (upward (defined_by body b')), only_included.
  Qed.

  (** ** [each] *)

  Lemma EachUnfold_sound a b (P : Z → assertion) :
    each a b P ⊣⊢ conditional (a < b) (P a ∗ each (a + 1) b P) emp.
  Proof.
    apply equal_equivalent. unfold each, conditional. by_tests.
    - by replace (Z.to_nat (b - a)) with (S (Z.to_nat (b - (a + 1)))) by lia.
    - by replace (Z.to_nat (b - a)) with O by lia.
  Qed.

  Lemma each_from_add a n m (P : Z → assertion) :
    each_from a (n + m) P = each_from a n P ∗ each_from (a + Z.of_nat n) m P.
  Proof.
    revert a. induction n as [|n IH]; intros a; cbn [each_from Nat.add].
    - rewrite emp_star. f_equal. lia.
    - rewrite IH, star_assoc. do 2 f_equal. lia.
  Qed.
  Lemma EachSplit_sound a b m (P : Z → assertion) : a ≤ m ∧ m ≤ b → each a b P ⊣⊢ each a m P ∗ each m b P.
  Proof.
    intros. apply equal_equivalent. unfold each.
    replace (Z.to_nat (b - a)) with (Z.to_nat (m - a) + Z.to_nat (b - m))%nat by lia.
    rewrite each_from_add. do 2 f_equal. lia.
  Qed.

  Lemma EachMonotone_sound a b (P Q : Z → assertion) :
    (∀ i, a ≤ i ∧ i < b → P i ⊢ Q i) → each a b P ⊢ each a b Q.
  Proof.
    unfold each. remember (Z.to_nat (b - a)) as n eqn:E. revert a E.
    induction n as [|n IH]; intros a ? HP; [done|]. apply star_mono; [apply HP; lia|].
    apply IH; auto with lia.
  Qed.
End separation.
