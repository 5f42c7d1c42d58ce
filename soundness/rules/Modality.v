(** * The modalities: [modality.rs], and the entailments of [arriving.rs] *)
From Palisade Require Export Separation.

Section modality.
  Context `{theory} `{setting}.
  Implicit Types (P Q F : assertion) (m : modality) (x y : parts).

  Lemma Weaken_sound J P F : judged J F → judged J (P ∗ F).
  Proof. apply judged_entails. intros x _. apply star_r. Qed.

  Lemma read_by_whole m x : read_by m x ≼ whole x.
  Proof. unfold whole. destruct m; simpl; rewrite ?core_included; rearrange. Qed.

  Lemma Monotone_sound m P Q : P ⊢ Q → under m P ⊢ under m Q.
  Proof. intros HP x ?. apply HP. rewrite whole_only. by eapply valid_included; [apply read_by_whole|]. Qed.

  Lemma ArrivingMonotone_sound P Q : P ⊢ Q → arriving P ⊢ arriving Q.
  Proof. apply Monotone_sound. Qed.

  Lemma read_by_op m x y : read_by m x · read_by m y ≼ read_by m (x · y).
  Proof. destruct m; (done || apply core_op_included). Qed.
  Lemma only_split r x y : only r = x · y → r = local x · local y ∧ x ≼ only r ∧ y ≼ only r.
  Proof. intros E. split; [apply (f_equal local E)|]. rewrite E. auto using included_l, included_r. Qed.

  (** A part of a triple that has only a local part reads as its own local part does. *)
  Lemma below_only r x : x ≼ only r → x ≼ only (local x).
  Proof. intros (_ & ? & ? & ?)%parts_included. by apply parts_included. Qed.

  Lemma under_star m P Q : under m (P ∗ Q) = under m P ∗ under m Q.
  Proof.
    apply assertion_eq. intros x. split.
    - intros (y & z & (E & Hy%below_only & Hz%below_only)%only_split & HP & HQ).
      apply (upward _ _ _ Hy) in HP. apply (upward _ _ _ Hz) in HQ.
      assert (P (only (read_by m x))) by (eapply upward, HP; apply only_included; simpl; rewrite E;
        apply included_l).
      assert (Q (only (read_by m x))) by (eapply upward, HQ; apply only_included; simpl; rewrite E;
        apply included_r).
      destruct m; cbn [read_by] in *.
      + apply (star_intro _ _ _ (only (core (local x))) (only (core (local x)))); simpl;
          rewrite ?core_idempotent; try done.
        rewrite <-only_op, core_twice. apply only_included, core_included.
      + apply (star_intro _ _ _ (Parts ε (local y) ε ε) (Parts ε (local z) ε ε)); [|done..].
        apply parts_included. rewrite parts_op; simpl. rewrite E, !unit_op.
        split_and!; (done || apply unit_included).
      + apply (star_intro _ _ _ (Parts ε ε (core (incoming x)) ε) (Parts ε ε (core (incoming x)) ε));
          simpl; rewrite ?core_idempotent; try done.
        apply parts_included. rewrite parts_op; simpl. rewrite core_twice, !unit_op.
        auto using unit_included, core_included.
      + apply (star_intro _ _ _ (Parts ε ε (local y) ε) (Parts ε ε (local z) ε)); [|done..].
        apply parts_included. rewrite parts_op; simpl. rewrite E, !unit_op.
        split_and!; (done || apply unit_included).
    - intros (y & z & -> & HP & HQ). eapply (star_intro P Q), HQ; [|exact HP].
      rewrite <-only_op. apply only_included, read_by_op.
  Qed.
  Lemma under_pure m c : under m ⌜c⌝ = ⌜c⌝.
  Proof. by apply assertion_eq. Qed.

  (** [&&] and [||] are cases of [every] and [some]. *)
  Lemma Distribute_sound m :
    (∀ c, under m ⌜c⌝ ⊣⊢ ⌜c⌝) ∧
    (∀ P Q, under m (P ∗ Q) ⊣⊢ under m P ∗ under m Q) ∧
    (∀ A (P : A → assertion), under m (some P) ⊣⊢ some (λ a, under m (P a))) ∧
    (∀ A (P : A → assertion), under m (every P) ⊣⊢ every (λ a, under m (P a))) ∧
    (∀ c P Q, under m (conditional c P Q) ⊣⊢ conditional c (under m P) (under m Q)) ∧
    (∀ a b (P : Z → assertion), under m (each a b P) ⊣⊢ each a b (λ i, under m (P i))).
  Proof.
    split_and!; intros; apply equal_equivalent; try (by apply assertion_eq).
    - apply under_star.
    - unfold conditional. by by_tests.
    - unfold each. generalize (Z.to_nat (b - a)). intros n. revert a.
      induction n as [|n IH]; intros; cbn [each_from]; [apply under_pure|by rewrite under_star, IH].
  Qed.

  Lemma KnownElim_sound P : known P ⊢ P.
  Proof. intros x _. apply (upward P), only_included, core_included. Qed.

  (** The heads for which [GpsOp::is_knowledge] holds. *)
  Inductive is_knowledge : assertion → Prop :=
    | at_knowledge k s : is_knowledge (at_ k s)
    | packed_knowledge E : is_knowledge (packed E)
    | known_knowledge P : is_knowledge (known P)
    | frozen_knowledge l v : is_knowledge (frozen l v)
    | frozen_for_knowledge l v n : is_knowledge (frozen_for l v n)
    | ended_knowledge n : is_knowledge (ended n)
    | before_knowledge by_ k s n : is_knowledge (before by_ k s n)
    | after_knowledge by_ k s n : is_knowledge (after by_ k s n)
    | fenced_knowledge n : is_knowledge (fenced n).

  Lemma owns_known r x : core r = r → owns r x → known (owns r) x.
  Proof. intros E ?. simpl. rewrite <-E. by apply core_mono. Qed.

  Lemma Knowledge_sound : (∀ K, is_knowledge K → K ⊢ known K) ∧ ∀ P, pending P ⊢ pending (known P).
  Proof.
    split; [|intros P x _; simpl; by rewrite core_idempotent].
    intros K [] x _; try (apply owns_known; (apply core_reaching || by apply core_ghostless)).
    - simpl. by rewrite core_idempotent.
    - intros (ticket & q & ?). exists ticket, q. apply owns_known; [by apply core_ghostless|done].
  Qed.

  Lemma Keep_sound P K : P ⊢ known K → P ⊢ known K ∗ P.
  Proof.
    intros HK x ??. apply (star_intro _ _ _ (only (core (local x))) x);
      [|simpl; rewrite core_idempotent; by apply HK|done].
    apply parts_included. rewrite parts_op; simpl. by rewrite core_op_self, !unit_op.
  Qed.

  Lemma Nesting_sound m inner :
    inner = Shareable ∨ inner = Pending →
    (∀ P, under m (under inner P) ⊢ known P) ∧
    (∀ l v, under m (under inner (points_to l 1 v)) ⊢ ⌜False⌝) ∧
    (∀ l, under m (under inner (uninit l)) ⊢ ⌜False⌝) ∧
    (∀ k s, under m (under inner (at_ k s)) ⊢ ⌜False⌝) ∧
    (∀ E, under m (under inner (packed E)) ⊢ ⌜False⌝) ∧
    (∀ p g a (M := pcm_of p),
       under m (under inner (own p g a)) ⊢ ⌜∃ rest, element M a ∧ element M rest ∧ sum M a rest = unit M⌝).
  Proof.
    intros Hinner. assert (∀ P x, under m (under inner P) x → P (only ε)) as Hempty.
    { intros P x. destruct Hinner as [-> | ->]; simpl; by rewrite ?core_unit. }
    assert (∀ p c, ¬ has p c 1 (only ε)) as Hhas.
    { intros p c [_ Hc]. by eapply claims_unit, claims_mono, (share_claims p c 1). }
    split_and!; intros; intros x _ Hx%Hempty; try (by eapply Hhas).
    - eapply (upward P), Hx. apply only_included, unit_included.
    - apply (facts_mono _ _ (Reached k s) Hx). by right.
    - by apply (packs_mono _ _ (Escrow E) Hx).
    - apply (ghosts_mono _ _ p g) in Hx. rewrite ghosts_ghost in Hx.
      apply summand in Hx as (? & rest & ? & ?); [by exists rest|apply unit_element].
  Qed.

  Lemma Compatible_sound (L S A : assertion) (c : Prop) :
    normal L → normal S → normal A → L ∗ S ∗ A ⊢ ⌜c⌝ → L ∗ shareable S ∗ pending A ⊢ ⌜c⌝.
  Proof.
    intros HL _ _ Hc ? Hvalid (x & ? & -> & ?%HL & y & z & -> & Hy & Hz).
    apply (Hc (only (local x) · (only (outgoing y) · only (core (incoming z))))).
    - eapply valid_included, Hvalid. rewrite !whole_op, !whole_only, core_included. unfold whole. rearrange.
    - eapply star_intro; [done..|]. by eapply star_intro.
  Qed.

  Lemma ArrivingKnowledge_sound P : pending P ⊣⊢ arriving (known P).
  Proof. by apply equal_equivalent, assertion_eq. Qed.
End modality.
