(** * Atomic reads: what a thread can be sure of the write that it meets *)
From Palisade Require Export Cell.

Section read.
  Context `{theory} `{setting}.
  Local Notation C := G_consistent.
  Implicit Types (h : history) (D : event → Prop) (F : ledger) (k : trace) (r c : resource).

  (** [r] knows the state [s] of the trace, and that the trace has not ended. *)
  Definition grips k (s : state) r : Prop := reaching k s ≼ r ∧ claims r (Cell (address k)) (Atomic k).
  Lemma grips_mono k s r r' : r ≼ r' → grips k s r → grips k s r'.
  Proof. intros ? []. split; [by etrans|by eapply claims_mono]. Qed.

  (** The kernel's [coverage]: the stake [a] is part of the total of [s]. *)
  Definition covers (T : protocol) (a : data) (s : state) (M := stakes_of T) : Prop :=
    ∃ rest, element M a ∧ element M rest ∧ element M (total T s) ∧ sum M a rest = total T s.
  Lemma covers_intro k a s : lift _ a ≼ total_in k s → total_in k s ≠ Junk → covers (governed_by k) a s.
  Proof. intros Ha ?%lift_defined. apply summand in Ha as (? & rest & ? & ?); [|done]. by exists rest. Qed.

  (** A thread that knows [s], and has the stake [a] and the resource [r], meets a write of [z] in
      the state [s'] that carries [c]. *)
  Definition meets k (s : state) (a : data) r (s' : state) (z : Z) c (T := governed_by k) : Prop :=
    precedes T s s' ∧ covers T a s' ∧ carries T s' z (only c) ∧ valid (c · r).

  (** All that follows, within [V], from [w] being a write in the state [s]. *)
  Definition learnt k (s : state) (w : event) (V : view) : resource :=
    anchored k · knowing (λ x, ∀ N, noted_as N k s w → true_at N V x).

  Lemma core_learnt k s w V : core (learnt k s w V) = learnt k s w V.
  Proof. apply core_ghostless; repeat (apply functional_extensionality_dep; intro); apply unit_op. Qed.
  Lemma learnt_reaching k s w (V : view) : V (Observed w) → reaching k s ≼ learnt k s w V.
  Proof. intros. apply op_mono; [done|]. apply knowing_included. intros ? <- N ?. by exists w. Qed.

  Lemma sound_learnt h k s w B V L :
    sound h L → noted_as (notes h) k s w → entry B (anchored k) ≼ L → B ⊴ V →
    sound h (entry V (learnt k s w V) · L).
  Proof.
    intros HL ? Hanchor ?. rewrite <-(core_ghostless (anchored k)) in Hanchor by done.
    rewrite (entry_copy _ _ _ Hanchor), core_ghostless in HL by done.
    apply (sound_raise _ _ V) in HL; [|done].
    apply (sound_learn _ V (λ x, ∀ N, noted_as N k s w → true_at N V x)) in HL; [|auto]. unfold learnt.
    from HL.
  Qed.

  Lemma find_trace h post K B r F k :
    tidy h post K → sound h (entry B r · F) → claims r (Cell (address k)) (Atomic k) →
    ∃ first, contents h (Cell (address k)) = Some (Atomic k, first) ∧ running h post K k first ∧
      current first ⊴ B.
  Proof.
    intros Htidy HL ?.
    destruct (sound_content _ _ _ _ (address k) (Atomic k) HL) as (first & Hc & ?); [by left|].
    exists first. by destruct (tidy_cells _ _ _ Htidy _ _ _ Hc).
  Qed.

  (** An atomic access races with nothing: each plain one happens before the first store. *)
  Lemma lawful_atomic h post K k first e :
    tidy h post K → orderly (notes h) → contents h (Cell (address k)) = Some (Atomic k, first) →
    (hb G)^? first e →
    ready (done_ h) e → accesses G e (address k) → atomic G e → lawful (with_ e (done_ h)) (contents h).
  Proof.
    intros Htidy HN Hc ????. destruct (tidy_cells _ _ _ Htidy _ _ _ Hc) as [_ [Hfirst _ Hlater _ _]].
    eapply lawful_access; [apply Htidy|done..| |].
    - intros _. exists first. split_and!; [by eapply noted_done|by apply HN|done].
    - intros b ?? _. destruct (Hlater b) as [|[]]; eauto using hb_optional_trans.
  Qed.

  Lemma world_atomic_read D e k r F :
    world D (entry (current e) r · F) → ready D e → reads G e (address k) → atomic G e →
    claims r (Cell (address k)) (Atomic k) → world (with_ e D) (entry (current e) r · F) ∧ ∃ w, rf G w e.
  Proof.
    intros (h & post & K & <- & Htidy & HL) Hready Hreads ? Hclaims. rewrite <-op_assoc in HL.
    destruct (find_trace _ _ _ _ _ _ _ Htidy HL Hclaims) as (first & Hc & [Hfirst _ _ _ _] & ?%within_hb).
    pose proof (sound_orderly _ _ HL) as HN. assert (accesses G e (address k)) as Haccess by (by left). split.
    - exists (doing h (with_ e (done_ h))), post, K. split_and!; [done|..].
      + apply (tidy_plain h _ _ _ (contents h)); [done|by eapply lawful_atomic|by right|].
        intros l c since ?. right. split; [done|]. intros a [->|]; [|by left].
        intros <-%(accesses_once _ _ _ Haccess). by right.
      + rewrite <-op_assoc. eapply (sound_access _ _ _ (Atomic k)); [done|done|by left].
    - apply (rf_complete _ C first e (address k)); [by apply HN|done|].
      apply (ready_hb _ _ _ Hready); [by eapply noted_done|done].
  Qed.

  (** The parcel of [w] is either still in the post, or in the past of a view that contains the
      thread's. Either way it has a valid sum with what the thread holds. *)
  Lemma meet h post K k first s a B r F s' w :
    tidy h post K → running h post K k first → sound h (entry B r · (F · (entries parcel_entry post · K))) →
    reaching k s ≼ r → staking k a ≼ r → noted_as (notes h) k s' w → not_past (notes h) k B w →
    ∃ o z c, is G w (Write o (address k) z) ∧ meets k s a r s' z c ∧ entry (born first w) (core c) ≼ K ∧
      (Parcel w (born first w) c ∈ post ∨ ∃ u, noted (notes h) k u ∧ replaces u w).
  Proof.
    intros Htidy Hrunning HL Hs Ha Hw HB. pose proof (sound_orderly _ _ HL) as HN.
    assert (∀ y, noted (notes h) k y → mo G w y → ¬ B (Observed y)) as Hunseen.
    { intros y ???. apply (mo_irreflexive _ C y). by apply HB. }
    destruct (all_paid _ _ _ _ _ Hrunning _ _ Hw) as (o & z & c & ? & ? & ? & Hc).
    exists o, z, c. split_and!; [done|split_and!; try done|done|destruct Hc as [|(? & ? & ? & _)]; eauto].
    - destruct (real_facts _ _ _ _ (sound_real _ _ _ _ HL) (Reached k s)) as (w0 & ? & ?).
      { apply (facts_mono _ _ _ Hs). by right. }
      eapply notes_precede; [done..|]. intros ?. eapply Hunseen; eauto using noted_as_noted.
    - apply covers_intro; [|by eapply notes_defined]. rewrite <-(stakes_staking k a), (stakes_mono _ _ k Ha).
      eapply stake_bound; [done| |done..]. rewrite <-(tidy_booked _ _ _ Htidy). apply (sound_flows _ _ HL).
    - destruct Hc as [(rest & E & _)%(entries_take parcel_entry)|(u & ? & ?%replaces_mo & Hc)].
      + rewrite E in HL. eapply valid_included, (sound_valid _ _ HL). rewrite seen_in, op_comm by done.
        apply op_mono; [done|]. apply (entry_seen (born first w)); [|done]. unfold parcel_entry at 1; simpl.
        rearrange.
      + eapply valid_included, (sound_past _ _ _ _ (except u) HL); [rewrite Hc; rearrange|].
        by apply within_except, Hunseen.
  Qed.

  (** The local and the shareable part, as one entry. *)
  Lemma sound_gather h e x F :
    sound h (held e x · F) → sound h (entry (current e) (local x · outgoing x) · F).
  Proof.
    unfold held, spread. intros HL. rewrite op_comm with (a := local x), entry_op, <-op_assoc.
    apply (sound_raise _ (released e)), released_current. from HL.
  Qed.

  Lemma meet_source h post K k s a e x F o z w :
    tidy h post K → sound h (held e x · (F · (entries parcel_entry post · K))) →
    grips k s (local x) → staking k a ≼ local x → done_ h e → is G e (Read o (address k) z) → rf G w e →
    ∃ first s' c, contents h (Cell (address k)) = Some (Atomic k, first) ∧ running h post K k first ∧
      current first ⊴ current e ∧ noted_as (notes h) k s' w ∧ meets k s a (local x · outgoing x) s' z c ∧
      entry (born first w) (core c) ≼ K ∧ (Parcel w (born first w) c ∈ post ∨ ∃ u, noted (notes h) k u ∧
        replaces u w).
  Proof.
    intros Htidy HL%sound_gather [Hs Hclaims]%(grips_mono _ _ _ _ (included_l _ (outgoing x))) Ha ? He Hrf.
    destruct (find_trace _ _ _ _ _ _ _ Htidy HL Hclaims) as (first & Hc & Hrunning & Hview).
    destruct (rf_source _ _ _ _ _ Hrf He) as [o' Hw]. assert (writes G w (address k)) by (by exists o', z).
    pose proof (first_noted _ _ _ _ _ Hrunning) as Hfirst.
    assert (noted (notes h) k w) as (n & Hn & Hk).
    { destruct (later_accesses _ _ _ _ _ Hrunning w) as [[->|]|[]]; auto;
        [eapply prefix_rf; [apply Htidy|done..]|by right|].
      destruct (read_coherent w e first Hrf); [apply Hview, (observing_current first); by left|].
      eapply hb_mo; [done| |done]. by apply (sound_orderly _ _ HL). }
    assert (noted_as (notes h) k (into n) w) by (by exists n).
    destruct (meet _ _ _ _ _ s a _ _ _ (into n) w Htidy Hrunning HL) as (? & z' & c & ? & ?);
      [done|rewrite Ha; apply included_l|done|intros y ??; by edestruct read_coherent|].
    same_label. by exists first, (into n), c.
  Qed.

  (** Where a read puts what it takes. *)
  Definition taking (o : ordering) r : parts := if acquires o then only r else Parts ε ε r ε.
  Definition taken_at (o : ordering) (e : event) : view := if acquires o then current e else acquired e.

  Lemma held_taking o e r : held e (taking o r) = entry (taken_at o e) r.
  Proof.
    unfold taking, taken_at, held, spread. destruct (acquires o); simpl; rewrite !entry_unit; rearrange.
  Qed.
  Lemma on_time_taking o e r : on_time e (taking o r).
  Proof. unfold taking. by destruct (acquires o); intros n []. Qed.
  Lemma current_taken o e : current e ⊴ taken_at o e.
  Proof. unfold taken_at. destruct (acquires o); [done|apply current_acquired]. Qed.
  Lemma message_taken w e o l z : rf G w e → is G e (Read o l z) → o ≠ NonAtomic → message w ⊴ taken_at o e.
  Proof.
    intros ? E%order_of_label ?. unfold taken_at.
    destruct (acquires o) eqn:?; [apply acquire_read|apply atomic_read]; unfold acquiring, atomic;
      by rewrite ?E.
  Qed.

  (** A read learns the state of its write, and the core of what that carries beside the thread's own. *)
  Lemma world_meet D e x F k s a o z w (own := local x · outgoing x) :
    world D (held e x · F) → grips k s (local x) → staking k a ≼ local x →
    D e → is G e (Read o (address k) z) → o ≠ NonAtomic → rf G w e →
    ∃ s' c, meets k s a own s' z c ∧
      world D (held e (x · only (learnt k s' w (current e)) · taking o (core (c · own))) · F).
  Proof.
    intros (h & post & K & <- & Htidy & HL) ??????. rewrite <-op_assoc in HL.
    destruct (meet_source h post K k s a e x F o z w)
      as (first & s' & c & _ & Hrunning & Hview & ? & Hmeets & Hcore & _); [done..|].
    exists s', c. split; [done|]. exists h, post, K. split_and!; [done..|].
    destruct Hmeets as (_ & _ & _ & Hvalid).
    apply (sound_learnt _ k s' w (current first) (current e)) in HL;
      [|done|rewrite (first_anchored _ _ _ _ _ Hrunning); rearrange|done].
    unfold own in *. rewrite !held_op, held_only, held_taking, !core_op, !entry_op
      by (done || eapply valid_included, Hvalid; rearrange).
    rewrite (entry_copy _ _ _ Hcore) in HL. unfold held, spread in *.
    rewrite (entry_core _ (local x)), (entry_core _ (outgoing x)) in HL.
    lower (core c) (born first w).
    { apply unite_within; [by eapply message_taken|]. rewrite Hview. apply current_taken. }
    lower (core (local x)) (current e); [apply current_taken|].
    lower (core (outgoing x)) (released e); [rewrite released_current; apply current_taken|].
    from HL.
  Qed.
End read.
