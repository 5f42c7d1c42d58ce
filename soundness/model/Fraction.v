(** * Fractions: the rationals that are not negative, as a monoid *)
From Coq Require Export QArith Qminmax Lqa.
From Palisade Require Export Monoid.
Close Scope Q_scope.

Record fraction := { amount : Q; reduced : Qred amount = amount; not_negative : (0 <= amount)%Q }.

Program Definition fraction_of (q : Q) : fraction := {| amount := Qred (Qmax 0 q) |}.
Next Obligation. intros. apply Qred_complete, Qred_correct. Qed.
Next Obligation. intros. rewrite Qred_correct. apply Q.le_max_l. Qed.

Lemma amount_of q : (0 <= q → amount (fraction_of q) == q)%Q.
Proof. intros. unfold fraction_of, amount. rewrite Qred_correct. by apply Q.max_r. Qed.
Global Opaque fraction_of.

Lemma fraction_eq a b : (amount a == amount b)%Q → a = b.
Proof.
  destruct a as [a Ha ?], b as [b Hb ?]; simpl. intros E%Qred_complete.
  rewrite Ha, Hb in E. subst b. f_equal; apply proof_irrelevance.
Qed.

Definition fraction_add (a b : fraction) : fraction := fraction_of (amount a + amount b).
Lemma amount_add a b : (amount (fraction_add a b) == amount a + amount b)%Q.
Proof. apply amount_of. pose proof (not_negative a). pose proof (not_negative b). lra. Qed.

Global Program Instance fraction_monoid : monoid fraction := {| op := fraction_add; ε := fraction_of 0 |}.
Solve All Obligations with intros; apply fraction_eq; rewrite !amount_add, ?amount_of; lra.

Lemma amount_op (a b : fraction) : (amount (a · b) == amount a + amount b)%Q.
Proof. apply amount_add. Qed.
Lemma amount_unit : (amount ε == 0)%Q.
Proof. by apply amount_of. Qed.
