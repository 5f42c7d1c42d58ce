(** * Commutative monoids

    Resources, ledgers and their parts all add up by one operator, [·]. It is total: where a sum
    makes no sense, it is an element that is not valid. The logic is classical and extensional, so
    the laws are plain equations. *)
From Coq Require Export Classical ClassicalEpsilon FunctionalExtensionality PropExtensionality.
From stdpp Require Export prelude.

(** Every proposition can be tested. *)
Definition test (P : Prop) : {P} + {¬ P} := excluded_middle_informative P.

(** Splits on each test in sight. *)
Ltac by_tests :=
  repeat match goal with
  | |- context [test ?P] => destruct (test P)
  | _ : context [test ?P] |- _ => destruct (test P)
  end.

Class monoid (A : Type) := {
  op : A → A → A;
  ε : A;
  op_assoc a b c : op a (op b c) = op (op a b) c;
  op_comm a b : op a b = op b a;
  unit_op a : op ε a = a;
}.
Global Hint Mode monoid ! : typeclass_instances.
Arguments op : simpl never.
Arguments ε : simpl never.
Infix "·" := op (at level 50, left associativity).

Definition included `{monoid A} (a b : A) : Prop := ∃ c, b = a · c.
Infix "≼" := included (at level 70).

(** [a] if [P] holds, and otherwise nothing. *)
Definition when `{monoid A} (P : Prop) (a : A) : A := if test P then a else ε.

Section laws.
  Context `{monoid A}.
  Implicit Types a b c : A.

  Lemma op_unit a : a · ε = a.
  Proof. by rewrite op_comm, unit_op. Qed.
  Global Instance included_preorder : PreOrder (included (A:=A)).
  Proof.
    split.
    - intros a. exists ε. by rewrite op_unit.
    - intros a ? ? [b ->] [c ->]. exists (b · c). by rewrite op_assoc.
  Qed.
  Lemma unit_included a : ε ≼ a.
  Proof. exists a. by rewrite unit_op. Qed.
  Lemma included_l a b : a ≼ a · b.
  Proof. by exists b. Qed.
  Lemma included_r a b : b ≼ a · b.
  Proof. exists a. apply op_comm. Qed.
  Lemma op_swap a b c d : a · b · (c · d) = a · c · (b · d).
  Proof. by rewrite <-!op_assoc, (op_assoc b), (op_comm b), <-op_assoc. Qed.
  Lemma op_mono a a' b b' : a ≼ a' → b ≼ b' → a · b ≼ a' · b'.
  Proof. intros [c ->] [d ->]. exists (c · d). apply op_swap. Qed.
  Global Instance op_proper : Proper (included ==> included ==> included) (op (A:=A)).
  Proof. intros ?? ? ?? ?. by apply op_mono. Qed.

  Lemma when_true (P : Prop) a : P → when P a = a.
  Proof. unfold when. by by_tests. Qed.
  Lemma when_false (P : Prop) a : ¬ P → when P a = ε.
  Proof. unfold when. by by_tests. Qed.
  Lemma when_op P a b : when P (a · b) = when P a · when P b.
  Proof. unfold when. by_tests; by rewrite ?unit_op. Qed.
  Lemma when_unit P : when P ε = (ε : A).
  Proof. unfold when. by by_tests. Qed.
  Lemma when_mono (P Q : Prop) a : (P → Q) → when P a ≼ when Q a.
  Proof. intros. unfold when. by_tests; try done; [tauto|apply unit_included]. Qed.

  (** [leaves whole part rest] guides the tactic [rearrange]. *)
  Definition leaves (whole part rest : A) : Prop := whole = part · rest.
  Lemma leaves_all a : leaves a a ε.
  Proof. symmetry. apply op_unit. Qed.
  Lemma leaves_unit a : leaves a ε a.
  Proof. symmetry. apply unit_op. Qed.
  Lemma leaves_l a b part rest : leaves a part rest → leaves (a · b) part (rest · b).
  Proof. intros ->. symmetry. apply op_assoc. Qed.
  Lemma leaves_r a b part rest : leaves b part rest → leaves (a · b) part (a · rest).
  Proof. intros ->. unfold leaves. by rewrite !op_assoc, (op_comm a). Qed.
  Lemma leaves_op whole a b between rest :
    leaves whole a between → leaves between b rest → leaves whole (a · b) rest.
  Proof. intros -> ->. apply op_assoc. Qed.
  Lemma leaves_included whole part rest : leaves whole part rest → part ≼ whole.
  Proof. by exists rest. Qed.
  Lemma leaves_equal whole part rest : leaves whole part rest → rest = ε → part = whole.
  Proof. intros -> ->. by rewrite op_unit. Qed.
End laws.
Global Hint Extern 0 (_ ≼ _) => reflexivity : core.

(** Lets [rewrite] use an inclusion under a conjunction. *)
Global Instance and_flip_impl : Proper (flip impl ==> flip impl ==> flip impl) and.
Proof. firstorder. Qed.

Ltac find_summand :=
  lazymatch goal with
  | |- leaves (_ · _) _ _ => first [eapply leaves_l; find_summand | eapply leaves_r; find_summand]
  | |- leaves ?a ?a _ => apply leaves_all
  end.
Ltac find_summands :=
  lazymatch goal with
  | |- leaves _ (_ · _) _ => eapply leaves_op; [find_summands|find_summands]
  | |- leaves _ ε _ => apply leaves_unit
  | |- _ => find_summand
  end.

(** Proves [a = b] or [a ≼ b] by the order and grouping of summands alone. *)
Ltac rearrange :=
  lazymatch goal with
  | |- _ ≼ _ => eapply leaves_included; find_summands
  | |- _ = _ => eapply leaves_equal; [find_summands|by rewrite ?unit_op]
  end.

(** Propositions add up by "or", so predicates are sets that add up by union. *)
Global Program Instance prop_monoid : monoid Prop := {| op := or; ε := False |}.
Solve All Obligations with intros; apply propositional_extensionality; tauto.

Global Program Instance function_monoid {I} {A : I → Type} `{∀ i, monoid (A i)} : monoid (∀ i, A i) :=
  {| op f g := λ i, f i · g i; ε := λ _, ε |}.
Next Obligation. intros. extensionality i. apply op_assoc. Qed.
Next Obligation. intros. extensionality i. apply op_comm. Qed.
Next Obligation. intros. extensionality i. apply unit_op. Qed.
