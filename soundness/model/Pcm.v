(** * The PCMs that a theory declares

    [pcm] has what [kernel/src/gps/pcm.rs] demands of a declaration. Adding one junk value, for
    every undefined sum, turns it into a monoid. *)
From Palisade Require Export Monoid.

(** A PCM whose cores do not add up counts here with the unit for every core: see [declared]. *)
Record pcm (data : Type) := {
  (** A member of the carrier that is valid: the kernel's [✓a]. *)
  element : data → Prop;
  unit : data;
  sum : data → data → data;
  core_of : data → data;
  unit_element : element unit;
  unit_law a : element a → sum unit a = a;
  commutativity a b : element a → element b → element (sum a b) → sum a b = sum b a;
  associativity a b c :
    element a → element b → element c → element (sum a b) → element (sum (sum a b) c) →
    element (sum b c) ∧ sum (sum a b) c = sum a (sum b c);
  core_identity a : element a → element (core_of a) ∧ sum (core_of a) a = a;
  core_idempotence a : element a → core_of (core_of a) = core_of a;
  core_additivity a b :
    element a → element b → element (sum a b) → core_of (sum a b) = sum (core_of a) (core_of b);
}.
Arguments element {_}. Arguments unit {_}. Arguments sum {_}. Arguments core_of {_}.

(** Every declaration that the kernel accepts gives a [pcm], which has the declared core if the
    premise of [OwnCore] holds. The laws [Validity] and [CoreMonotonicity] are not needed. *)
Section declared.
  Context {data} (valid : data → Prop) (one : data) (compose : data → data → data) (core : data → data).
  Context (Hone : valid one) (Hunit : ∀ a, valid a → compose one a = a).
  Context (Hcommutativity : ∀ a b, valid a → valid b → valid (compose a b) → compose a b = compose b a).
  Context (Hassociativity : ∀ a b c, valid a → valid b → valid c → valid (compose a b) →
    valid (compose (compose a b) c) → valid (compose b c) ∧
      compose (compose a b) c = compose a (compose b c)).
  Context (Hidentity : ∀ a, valid a → valid (core a) ∧ compose (core a) a = a).
  Context (Hidempotence : ∀ a, valid a → core (core a) = core a).

  Definition additive : Prop :=
    ∀ a b, valid a → valid b → valid (compose a b) → core (compose a b) = compose (core a) (core b).

  Program Definition declared : pcm data :=
    {| element := valid; unit := one; sum := compose; core_of := if test additive then core else λ _, one;
       unit_element := Hone; unit_law := Hunit; commutativity := Hcommutativity; associativity :=
         Hassociativity |}.
  Solve All Obligations with intros; destruct (test additive); auto using eq_sym.
End declared.

Inductive lifted {data} (M : pcm data) := Junk | Defined a : element M a → lifted M.
Arguments Junk {_ _}. Arguments Defined {_ _}.

Section lifted.
  Context {data} (M : pcm data).
  Implicit Types x y z : lifted M.

  Definition lift (a : data) : lifted M :=
    match test (element M a) with left H => Defined a H | right _ => Junk end.

  Lemma lift_element a (H : element M a) : lift a = Defined a H.
  Proof. unfold lift. by_tests; [|done]. f_equal. apply proof_irrelevance. Qed.
  Lemma lift_junk a : ¬ element M a → lift a = Junk.
  Proof. unfold lift. by by_tests. Qed.
  Lemma lift_defined a : lift a ≠ Junk ↔ element M a.
  Proof. unfold lift. by by_tests. Qed.
  Lemma lift_injective a b : element M a → lift a = lift b → a = b.
  Proof. unfold lift. by_tests; congruence. Qed.
  Lemma defined_lift x : x ≠ Junk → ∃ a, element M a ∧ x = lift a.
  Proof. destruct x as [|a H]; [done|]. exists a. by rewrite (lift_element a H). Qed.

  Definition add x y : lifted M :=
    match x, y with Defined a _, Defined b _ => lift (sum M a b) | _, _ => Junk end.

  Lemma add_comm x y : add x y = add y x.
  Proof.
    destruct x as [|a], y as [|b]; try done; simpl.
    destruct (test (element M (sum M a b))); [by rewrite (commutativity _ M a b)|].
    destruct (test (element M (sum M b a))); [by rewrite (commutativity _ M b a)|].
    by rewrite !lift_junk.
  Qed.
  Lemma add_assoc_defined x y z : add (add x y) z ≠ Junk → add (add x y) z = add x (add y z).
  Proof.
    destruct x as [|a], y as [|b]; try done; simpl.
    destruct (test (element M (sum M a b))) as [Hab|]; [|by rewrite lift_junk].
    rewrite (lift_element _ Hab). destruct z as [|c]; [done|]. simpl. intros ?%lift_defined.
    destruct (associativity _ M a b c) as [Hbc ->]; try done. by rewrite (lift_element _ Hbc).
  Qed.

  Global Program Instance lifted_monoid : monoid (lifted M) := {| op := add; ε := lift (unit M) |}.
  Next Obligation.
    intros x y z. destruct (test (add (add x y) z = Junk)) as [E|]; [|by rewrite add_assoc_defined].
    rewrite E. apply NNPP. intros N. apply N.
    rewrite (add_comm x), (add_comm y) in N |- *. by rewrite add_assoc_defined, add_comm, (add_comm y).
  Qed.
  Next Obligation. apply add_comm. Qed.
  Next Obligation.
    intros [|a H]; rewrite (lift_element _ (unit_element _ M)); [done|].
    simpl. rewrite unit_law by done. apply lift_element.
  Qed.

  Lemma lift_sum a b : element M a → element M b → lift (sum M a b) = lift a · lift b.
  Proof. intros Ha Hb. by rewrite (lift_element _ Ha), (lift_element _ Hb). Qed.
  Lemma included_junk x : x ≼ Junk.
  Proof. exists Junk. by destruct x. Qed.
  (** This holds even if [a] or [b] is not an element. *)
  Lemma lift_sum_included a b : lift (sum M a b) ≼ lift a · lift b.
  Proof.
    destruct (test (element M a)); [|rewrite (lift_junk a) by done; apply included_junk].
    destruct (test (element M b)); [by rewrite lift_sum|].
    rewrite op_comm, (lift_junk b) by done. apply included_junk.
  Qed.
  Lemma unit_defined : (ε : lifted M) ≠ Junk.
  Proof. apply lift_defined, unit_element. Qed.
  Lemma defined_included x y : x ≼ y → y ≠ Junk → x ≠ Junk.
  Proof. by intros [z ->] ? ->. Qed.
  (** A summand of an element, in the kernel's terms. *)
  Lemma summand a b :
    element M b → lift a ≼ lift b → element M a ∧ ∃ rest, element M rest ∧ b = sum M a rest.
  Proof.
    intros Hb Hab. pose proof (proj2 (lift_defined b) Hb) as Hdefined.
    assert (element M a) by (by eapply lift_defined, defined_included, Hdefined).
    destruct Hab as [z E]. destruct (defined_lift z) as (rest & ? & ->).
    { eapply defined_included, Hdefined. rewrite E. apply included_r. }
    split; [done|]. exists rest. split; [done|]. apply lift_injective; [done|]. by rewrite lift_sum.
  Qed.

  Definition lifted_core x : lifted M := match x with Defined a _ => lift (core_of M a) | Junk => Junk end.

  Lemma lifted_core_lift a : element M a → lifted_core (lift a) = lift (core_of M a).
  Proof. intros H. by rewrite (lift_element _ H). Qed.
  Lemma lifted_core_op_self x : lifted_core x · x = x.
  Proof.
    destruct x as [|a H]; [done|]. simpl. destruct (core_identity _ M a H) as [? E].
    by rewrite <-(lift_element _ H), <-lift_sum, E.
  Qed.
  Lemma lifted_core_idempotent x : lifted_core (lifted_core x) = lifted_core x.
  Proof.
    destruct x as [|a H]; [done|]. simpl.
    by rewrite lifted_core_lift, core_idempotence by (done || by apply core_identity).
  Qed.
  Lemma lifted_core_op x y : x · y ≠ Junk → lifted_core (x · y) = lifted_core x · lifted_core y.
  Proof.
    destruct x as [|a], y as [|b]; try done. unfold op at 1 2; simpl. intros ?%lift_defined.
    rewrite lifted_core_lift, core_additivity by done. apply lift_sum; by apply core_identity.
  Qed.
  Lemma lifted_core_op_absorbs x y :
    lifted_core (x · y) = lifted_core x · lifted_core y · when (x · y = Junk) Junk.
  Proof.
    destruct (test (x · y = Junk)) as [E|].
    - by rewrite when_true, E, (op_comm _ Junk).
    - by rewrite when_false, op_unit, lifted_core_op.
  Qed.
End lifted.
