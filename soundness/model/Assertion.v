(** * Assertions: upward-closed sets of resource triples *)
From Palisade Require Export Basic.

Section assertion.
  Context `{signature}.

  (** What a thread has, by how far its fences have brought it. *)
  Record parts := Parts {
    local : resource;
    (** What a relaxed write can send. *)
    outgoing : resource;
    (** What waits for an acquire fence. *)
    incoming : resource;
    (** Stamps that the thread's later SC events will exceed. These never leave the thread. *)
    clock : Z → Prop;
  }.
  Implicit Types x y : parts.

  Global Program Instance parts_monoid : monoid parts := {|
    op x y := Parts (local x · local y) (outgoing x · outgoing y) (incoming x · incoming y)
      (clock x · clock y);
    ε := Parts ε ε ε ε |}.
  Next Obligation. intros; simpl. f_equal; apply op_assoc. Qed.
  Next Obligation. intros; simpl. f_equal; apply op_comm. Qed.
  Next Obligation. intros []; simpl. f_equal; apply unit_op. Qed.

  Definition only (r : resource) : parts := Parts r ε ε ε.
  Definition whole x : resource := local x · outgoing x · incoming x.

  Lemma parts_op x y :
    x · y = Parts (local x · local y) (outgoing x · outgoing y) (incoming x · incoming y) (clock x · clock y).
  Proof. done. Qed.
  Lemma parts_included x y :
    x ≼ y ↔ local x ≼ local y ∧ outgoing x ≼ outgoing y ∧ incoming x ≼ incoming y ∧ clock x ≼ clock y.
  Proof.
    split; [intros [z ->]; split_and!; apply included_l|].
    destruct y; simpl. intros ([a ->] & [b ->] & [c ->] & [d ->]). by exists (Parts a b c d).
  Qed.
  Lemma only_op a b : only (a · b) = only a · only b.
  Proof. rewrite parts_op; simpl. by rewrite !unit_op. Qed.
  Lemma only_included r x : r ≼ local x → only r ≼ x.
  Proof. intros. apply parts_included. split_and!; (done || apply unit_included). Qed.
  Lemma whole_op x y : whole (x · y) = whole x · whole y.
  Proof. rewrite parts_op. unfold whole; simpl. rearrange. Qed.
  Lemma whole_only r : whole (only r) = r.
  Proof. unfold whole; simpl. rearrange. Qed.
  Lemma valid_part x y : x ≼ y → valid (whole y) → valid (whole x).
  Proof. intros [z ->]. apply valid_included. rewrite whole_op. apply included_l. Qed.
  Lemma valid_local x : valid (whole x) → valid (local x).
  Proof. apply valid_included. unfold whole. rearrange. Qed.

  Record assertion := { holds :> parts → Prop; upward x y : x ≼ y → holds x → holds y }.
  Implicit Types P Q : assertion.

  Lemma assertion_eq P Q : (∀ x, P x ↔ Q x) → P = Q.
  Proof.
    destruct P as [P HP], Q as [Q HQ]; simpl. intros E.
    assert (P = Q) as -> by (extensionality x; apply propositional_extensionality, E).
    f_equal. apply proof_irrelevance.
  Qed.

  Definition entails P Q : Prop := ∀ x, valid (whole x) → P x → Q x.
  Definition equivalent P Q : Prop := entails P Q ∧ entails Q P.

  (** The kernel's sort [Pred]: an assertion that reads only the local part. *)
  Definition normal P : Prop := ∀ x, P x → P (only (local x)).

  (** ** Connectives *)

  Program Definition pure (c : Prop) : assertion := {| holds _ := c |}.
  Next Obligation. done. Qed.
  Program Definition star P Q : assertion := {| holds x := ∃ y z, x = y · z ∧ P y ∧ Q z |}.
  Next Obligation.
    intros P Q x ? [w ->] (y & z & -> & ? & ?). exists y, (z · w).
    split_and!; [rearrange|done|]. eapply upward; [apply included_l|done].
  Qed.
  Program Definition some {A} (P : A → assertion) : assertion := {| holds x := ∃ a, P a x |}.
  Next Obligation. intros A P x y ? [a ?]. eauto using upward. Qed.
  Program Definition every {A} (P : A → assertion) : assertion := {| holds x := ∀ a, P a x |}.
  Next Obligation. simpl. eauto using upward. Qed.
  Program Definition conjunction P Q : assertion := {| holds x := P x ∧ Q x |}.
  Next Obligation. intros P Q x y ? []. eauto using upward. Qed.
  Program Definition disjunction P Q : assertion := {| holds x := P x ∨ Q x |}.
  Next Obligation. intros P Q x y ? []; eauto using upward. Qed.
  Definition emp : assertion := pure True.
  Definition conditional (c : Prop) P Q : assertion := if test c then P else Q.

  Fixpoint each_from (low : Z) (count : nat) (P : Z → assertion) : assertion :=
    match count with O => emp | S count => star (P low) (each_from (low + 1) count P) end.
  Definition each (low high : Z) (P : Z → assertion) : assertion := each_from low (Z.to_nat (high - low)) P.

  (** ** Modalities *)

  Inductive modality := Known | Shareable | Pending | Arriving.

  Definition read_by (m : modality) x : resource :=
    match m with
    | Known => core (local x)
    | Shareable => outgoing x
    | Pending => core (incoming x)
    | Arriving => incoming x
    end.
  Lemma read_by_mono m x y : x ≼ y → read_by m x ≼ read_by m y.
  Proof. intros (? & ? & ? & _)%parts_included. destruct m; simpl; auto using core_mono. Qed.

  Program Definition under (m : modality) P : assertion := {| holds x := P (only (read_by m x)) |}.
  Next Obligation. intros m P x y ?. by apply upward, only_included, read_by_mono. Qed.

  (** ** Basic assertions *)

  Program Definition owns (r : resource) : assertion := {| holds x := r ≼ local x |}.
  Next Obligation. intros r x y (? & _)%parts_included ?. simpl in *. by etrans. Qed.

  (** A fraction of a place. It is [emp] at 0, and false below. *)
  Definition has (p : place) (c : content) (q : QArith_base.Q) : assertion :=
    conjunction (pure (0 <= q)%Q) (owns (share p c q)).

  Definition points_to (l : Z) (q : QArith_base.Q) (v : Z) : assertion := has (Cell l) (Value v) q.
  Definition uninit (l : Z) : assertion := has (Cell l) Blank 1.
  Definition frozen (l v : Z) : assertion := owns (fixing (Cell l) (Value v)).
  Definition may_free (start size : Z) : assertion := has (Block start) (Value size) 1.
  Definition at_ (k : trace) (s : state) : assertion := owns (reaching k s).
  Definition packed (E : escrow) : assertion := owns (packing (Escrow E)).
  Definition own (p : pcm_name) (g : nat) (a : data) : assertion := owns (ghost p g a).
  Definition stake (k : trace) (a : data) : assertion := owns (staking k a).

  (** A living life has shares of its span and of its cell, in step. *)
  Definition unborn (n : nat) : assertion :=
    owns (share (Name Identity n) Blank 1 · share (Name Span n) Blank 1).
  Definition living (k : trace) (n : nat) (q : QArith_base.Q) : resource :=
    anchored k · share (Cell (address k)) (Atomic k) q · share (Name Span n) Blank q.
  Definition alive (n : nat) (q : QArith_base.Q) : assertion :=
    disjunction (pure (q == 0)%Q) (some (λ k,
      conjunction (pure ((0 < q)%Q ∧ life k = Some n)) (owns (living k n q)))).
  Definition ending (n : nat) : resource := fixing (Name Span n) Dead.
  Definition ended (n : nat) : assertion := owns (ending n).

  (** The kernel's [frozen] with a life, and the right to have the share back. *)
  Definition frozen_for (l v : Z) (n : nat) : assertion :=
    some (λ ticket, some (λ q, owns (packing (Loan ticket l v n q)))).
  Definition loan (l v : Z) (n : nat) (q : QArith_base.Q) : assertion :=
    some (λ ticket, owns (share (Name Ticket ticket) Blank 1 · packing (Loan ticket l v n (Qred q)))).

  Definition knows (f : fact) : assertion := owns (knowing (eq f)).
  Definition fenced (stamp : Z) : assertion := knows (FencedAt stamp).
  Definition before by_ (k : trace) (s : state) (stamp : Z) : assertion := knows (Earlier by_ k s stamp).
  Definition after by_ (k : trace) (s : state) (stamp : Z) : assertion := knows (Later by_ k s stamp).

  (** Stamps are positive, so every thread has [latest 0]. *)
  Program Definition latest (stamp : Z) : assertion :=
    {| holds x := stamp ≤ 0 ∨ ∃ n, clock x n ∧ stamp ≤ n |}.
  Next Obligation. intros stamp x ? [z ->] [|(n & ? & ?)]; [by left|right]. exists n. by split; [left|]. Qed.
End assertion.

Notation "⌜ c ⌝" := (pure c%type).
Infix "∗" := star (at level 60, right associativity).
Infix "⊢" := entails (at level 70, no associativity).
Infix "⊣⊢" := equivalent (at level 70, no associativity).
Notation known := (under Known).
Notation shareable := (under Shareable).
Notation pending := (under Pending).
Notation arriving := (under Arriving).

Section laws.
  Context `{signature}.
  Implicit Types (P Q R : assertion) (x y : parts).

  Lemma star_intro P Q x y z : y · z ≼ x → P y → Q z → (P ∗ Q) x.
  Proof. intros Hx ??. eapply upward; [exact Hx|]. by exists y, z. Qed.
  Lemma star_l P Q x : (P ∗ Q) x → P x.
  Proof. intros (y & z & -> & ? & _). by eapply upward; [apply included_l|]. Qed.
  Lemma star_r P Q x : (P ∗ Q) x → Q x.
  Proof. intros (y & z & -> & _ & ?). by eapply upward; [apply included_r|]. Qed.
  Lemma pure_star (c : Prop) P x : (⌜c⌝ ∗ P) x ↔ c ∧ P x.
  Proof.
    split; [intros Hx; split; [exact (star_l _ _ _ Hx)|exact (star_r _ _ _ Hx)]|].
    intros []. apply (star_intro _ _ _ ε x); [rearrange|done..].
  Qed.

  (** The kernel keeps [**] as a sorted bag without [emp]. These equations allow it. *)
  Lemma star_comm P Q : P ∗ Q = Q ∗ P.
  Proof. apply assertion_eq. split; intros (y & z & -> & ? & ?); exists z, y; by rewrite op_comm. Qed.
  Lemma star_assoc P Q R : P ∗ Q ∗ R = (P ∗ Q) ∗ R.
  Proof.
    apply assertion_eq. split.
    - intros (a & ? & -> & ? & b & c & -> & ? & ?).
      apply (star_intro _ _ _ (a · b) c); [rearrange|by exists a, b|done].
    - intros (? & c & -> & (a & b & -> & ? & ?) & ?).
      apply (star_intro _ _ _ a (b · c)); [rearrange|done|by exists b, c].
  Qed.
  Lemma emp_star P : emp ∗ P = P.
  Proof. apply assertion_eq. intros x. unfold emp. rewrite pure_star. tauto. Qed.
  Lemma star_emp P : P ∗ emp = P.
  Proof. by rewrite star_comm, emp_star. Qed.

  Global Instance entails_preorder : PreOrder entails.
  Proof. split; unfold entails; red; auto. Qed.
  Lemma star_mono P P' Q Q' : P ⊢ P' → Q ⊢ Q' → P ∗ Q ⊢ P' ∗ Q'.
  Proof.
    intros HP HQ ? Hvalid (y & z & -> & ? & ?). exists y, z.
    eauto 8 using valid_part, included_l, included_r.
  Qed.
  Global Instance star_proper : Proper (entails ==> entails ==> entails) star.
  Proof. intros ?? ? ?? ?. by apply star_mono. Qed.
  Lemma equal_equivalent P Q : P = Q → P ⊣⊢ Q.
  Proof. by intros ->. Qed.

  Lemma owns_op a b : owns (a · b) = owns a ∗ owns b.
  Proof.
    apply assertion_eq. intros x. split.
    - intros ?. apply (star_intro _ _ _ (only a) (only b)); [|by simpl..].
      rewrite <-only_op. by apply only_included.
    - intros (y & z & -> & ? & ?). by apply op_mono.
  Qed.
  Lemma owns_star r P x : (owns r ∗ P) x → ∃ y, x = only r · y ∧ P y.
  Proof.
    intros (y & z & -> & [w ->]%only_included & ?). exists (w · z).
    split; [rearrange|]. by eapply upward; [apply included_r|].
  Qed.
  Lemma has_owns p c q : (0 <= q)%Q → has p c q = owns (share p c q).
  Proof. intros. apply assertion_eq. simpl. tauto. Qed.

  (** ** The sort [Pred] is closed under what the kernel says it is *)

  Lemma normal_pure c : normal ⌜c⌝.
  Proof. by intros ?. Qed.
  Lemma normal_owns r : normal (owns r).
  Proof. by intros ?. Qed.
  Lemma normal_has p c q : normal (has p c q).
  Proof. by intros ?. Qed.
  Lemma normal_known P : normal (known P).
  Proof. by intros ?. Qed.
  Lemma normal_alive n q : normal (alive n q).
  Proof. by intros ?. Qed.
  Lemma normal_frozen_for l v n : normal (frozen_for l v n).
  Proof. by intros ?. Qed.
  Lemma normal_loan l v n q : normal (loan l v n q).
  Proof. by intros ?. Qed.
  Lemma normal_star P Q : normal P → normal Q → normal (P ∗ Q).
  Proof.
    intros ?? ? (y & z & -> & ? & ?). exists (only (local y)), (only (local z)). rewrite <-only_op. auto.
  Qed.
  Lemma normal_some {A} (P : A → assertion) : (∀ a, normal (P a)) → normal (some P).
  Proof. intros HP x [a ?]. exists a. by apply HP. Qed.
  Lemma normal_every {A} (P : A → assertion) : (∀ a, normal (P a)) → normal (every P).
  Proof. intros HP x Hx a. apply HP, Hx. Qed.
  Lemma normal_conjunction P Q : normal P → normal Q → normal (conjunction P Q).
  Proof. intros ?? x []. split; auto. Qed.
  Lemma normal_disjunction P Q : normal P → normal Q → normal (disjunction P Q).
  Proof. intros ?? x []; [left|right]; auto. Qed.
  Lemma normal_conditional c P Q : normal P → normal Q → normal (conditional c P Q).
  Proof. unfold conditional. by by_tests. Qed.
  Lemma normal_each low high (P : Z → assertion) : (∀ i, normal (P i)) → normal (each low high P).
  Proof.
    intros. unfold each. generalize (Z.to_nat (high - low)). intros count. revert low.
    induction count; intros; [done|by apply normal_star].
  Qed.
End laws.
