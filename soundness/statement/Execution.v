(** * Executions

    Execution graphs, consistency and faults, after section 3 of Lahav, Vafeiadis, Kang, Hur and
    Dreyer, "Repairing Sequential Consistency in C/C++11". That paper has a fixed set of threads
    and locations. Here threads are spawned, and blocks of addresses are allocated and freed. *)
From Palisade Require Export Program.

(** ** Graphs *)

(** The event [(t, i)] is the one at position [i] in thread [t]. *)
Definition event : Type := nat * nat.
Definition next (e : event) : event := (e.1, S e.2).

Inductive label :=
  | Start
  | Read (o : ordering) (address v : Z)
  | Write (o : ordering) (address v : Z)
  | Fenced (o : ordering)
  | Allocated (start size : Z)
  | Freed (start : Z)
  | Spawned (thread : nat)
  | Failed.

(** C++20 no longer lets a thread's own later stores continue a release sequence. It so has more
    executions and more races than RC11. The theorem holds of both. *)
Inductive dialect := RC11 | Cpp20.

Record execution := {
  (** What each thread did after its [Start]. The main thread is number 0. *)
  threads : list (list label);
  (** From the read of an update to its write. *)
  rmw : relation event;
  (** Reads-from, from a write to a read. *)
  rf : relation event;
  (** Modification order. *)
  mo : relation event;
  judged_by : dialect;
}.

(** ** The algebra of relations *)

Definition compose (R S : relation event) : relation event := λ a c, ∃ b, R a b ∧ S b c.
Definition either (R S : relation event) : relation event := λ a b, R a b ∨ S a b.
Definition both (R S : relation event) : relation event := λ a b, R a b ∧ S a b.
Definition optional (R : relation event) : relation event := λ a b, a = b ∨ R a b.
Definition identity (P : event → Prop) : relation event := λ a b, a = b ∧ P a.
Definition irreflexive (R : relation event) : Prop := ∀ a, ¬ R a a.
Definition acyclic (R : relation event) : Prop := irreflexive (tc R).

Infix "⨾" := compose (at level 44, right associativity).
Infix "⊔" := either.
Infix "⊓" := both.
Notation "R ^?" := (optional R) (at level 1, format "R ^?").
Notation "⦗ P ⦘" := (identity P).

Section execution.
  Context (G : execution).

  Definition label_of (e : event) : option label :=
    labels ← threads G !! e.1; (Start :: labels) !! e.2.
  Definition is (e : event) (l : label) : Prop := label_of e = Some l.
  Definition occurs (e : event) : Prop := ∃ l, is e l.
  Definition is_last (e : event) : Prop := occurs e ∧ ¬ occurs (next e).

  Definition reads (e : event) (address : Z) : Prop := ∃ o v, is e (Read o address v).
  Definition writes (e : event) (address : Z) : Prop := ∃ o v, is e (Write o address v).
  Definition accesses (e : event) (address : Z) : Prop := reads e address ∨ writes e address.
  Definition is_write (e : event) : Prop := ∃ address, writes e address.
  Definition is_fence (e : event) : Prop := ∃ o, is e (Fenced o).
  Definition same_address : relation event := λ a b, ∃ address, accesses a address ∧ accesses b address.

  Definition order_of (e : event) : ordering :=
    match label_of e with Some (Read o _ _ | Write o _ _ | Fenced o) => o | _ => NonAtomic end.
  Definition atomic (e : event) : Prop := order_of e ≠ NonAtomic.
  Definition acquiring (e : event) : Prop := acquires (order_of e) = true.
  Definition releasing (e : event) : Prop := releases (order_of e) = true.
  Definition is_sc (e : event) : Prop := order_of e = Sequential.

  (** The event [a] allocated a block that begins at [start] and has [address] in it. *)
  Definition allocates (a : event) (start address : Z) : Prop :=
    ∃ size, is a (Allocated start size) ∧ start ≤ address < start + size.

  (** ** Derived relations *)

  (** Sequenced-before stays within a thread, so a fence orders only its own thread's accesses. *)
  Definition sb : relation event := λ a b, occurs b ∧ a.1 = b.1 ∧ (a.2 < b.2)%nat.
  Definition spawn : relation event := λ a b, is a (Spawned b.1) ∧ is b Start.

  (** Reads-before, and extended coherence order. *)
  Definition rb : relation event := flip (rf G) ⨾ mo G.
  Definition eco : relation event := tc (rf G ⊔ mo G ⊔ rb).

  (** Release sequences, synchronises-with, and happens-before. *)
  Definition own_store : relation event := λ a b, judged_by G = RC11 ∧ sb a b ∧ same_address a b.
  Definition rs : relation event :=
    ⦗is_write⦘ ⨾ own_store^? ⨾ ⦗is_write⦘ ⨾ ⦗atomic⦘ ⨾ rtc (rf G ⨾ rmw G).
  Definition sw : relation event :=
    ⦗releasing⦘ ⨾ (⦗is_fence⦘ ⨾ sb)^? ⨾ rs ⨾ rf G ⨾ ⦗atomic⦘ ⨾ (sb ⨾ ⦗is_fence⦘)^? ⨾ ⦗acquiring⦘.
  Definition hb : relation event := tc (sb ⊔ sw ⊔ spawn).

  (** The partial order on SC accesses and fences. *)
  Definition is_ordered (e : event) : Prop := is_fence e ∨ ∃ address, accesses e address.
  Definition sb_elsewhere : relation event :=
    λ a b, sb a b ∧ is_ordered a ∧ is_ordered b ∧ ¬ same_address a b.
  Definition scb : relation event :=
    sb ⊔ (sb_elsewhere ⨾ hb ⨾ sb_elsewhere) ⊔ (hb ⊓ same_address) ⊔ mo G ⊔ rb.
  Definition sc_fence (e : event) : Prop := is e (Fenced Sequential).
  Definition psc_base : relation event :=
    (⦗is_sc⦘ ⊔ (⦗sc_fence⦘ ⨾ hb^?)) ⨾ scb ⨾ (⦗is_sc⦘ ⊔ (hb^? ⨾ ⦗sc_fence⦘)).
  Definition psc_fences : relation event := ⦗sc_fence⦘ ⨾ (hb ⊔ (hb ⨾ eco ⨾ hb)) ⨾ ⦗sc_fence⦘.
  Definition psc : relation event := psc_base ⊔ psc_fences.

  (** ** Consistency *)

  Record consistent : Prop := {
    (* The graph is well formed. *)
    rmw_shape r w : rmw G r w → w = next r ∧ ∃ address, reads r address ∧ writes w address;
    rf_shape w r : rf G w r → ∃ address v o o', is w (Write o address v) ∧ is r (Read o' address v);
    rf_unique w w' r : rf G w r → rf G w' r → w = w';
    (* No location has an initial write. A read may lack a source only if no write happens before it. *)
    rf_complete w r address : writes w address → reads r address → hb w r → ∃ source, rf G source r;
    mo_shape a b : mo G a b → ∃ address, writes a address ∧ writes b address;
    mo_irreflexive : irreflexive (mo G);
    mo_transitive a b c : mo G a b → mo G b c → mo G a c;
    mo_total a b address : writes a address → writes b address → a = b ∨ mo G a b ∨ mo G b a;
    (* Each thread but the main one is spawned, once. *)
    main_unspawned a : ¬ is a (Spawned 0);
    spawned t : occurs (S t, 0%nat) → ∃ a, is a (Spawned (S t));
    spawned_once a b t : is a (Spawned t) → is b (Spawned t) → a = b;
    (* Addresses are positive, and never used again. *)
    blocks_positive a start size : is a (Allocated start size) → 0 < start;
    blocks_disjoint a b start start' address : allocates a start address → allocates b start' address → a = b;

    (* The four conditions of RC11. *)
    coherence : irreflexive (hb ⨾ eco^?);
    atomicity r w : rmw G r w → ¬ (rb ⨾ mo G) r w;
    sequential_consistency : acyclic psc;
    no_thin_air : acyclic (sb ⊔ rf G ⊔ spawn);
  }.

  (** ** Faults *)

  Inductive faulty : Prop :=
    | race a b address :
        a ≠ b → writes a address → accesses b address → ¬ (atomic a ∧ atomic b) →
        ¬ hb a b → ¬ hb b a → faulty
    (* A failed assertion, a [%] by zero, or a block of no addresses. *)
    | failure e : is e Failed → faulty
    | unallocated e address :
        accesses e address → ¬ (∃ a start, allocates a start address ∧ hb a e) → faulty
    | uninitialised r address : reads r address → ¬ (∃ w, writes w address ∧ hb w r) → faulty
    (* An access after a [free], or in a race with it. *)
    | dangling e a f start address :
        accesses e address → allocates a start address → is f (Freed start) → ¬ hb e f → faulty
    | invalid_free f start : is f (Freed start) → ¬ (∃ a, allocates a start start ∧ hb a f) → faulty
    | double_free f f' start : is f (Freed start) → is f' (Freed start) → f ≠ f' → faulty.
End execution.
