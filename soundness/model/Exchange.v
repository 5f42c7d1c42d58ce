(** * Opening a store, and opening an update *)
From Palisade Require Export Write.

Section exchange.
  Context `{theory} `{setting}.
  Local Notation C := G_consistent.
  Implicit Types (h : history) (D : event → Prop) (F : ledger) (k : trace) (c : resource) (x : parts).

  Lemma observed_earlier e u l w : hb G e u → writes G u l → writes G w l → current e (Observed w) → mo G w u.
  Proof.
    intros. apply NNPP. intros ?. apply (write_coherent e u w); [done..|]. by eapply not_mo.
  Qed.
  Lemma current_except e u : hb G e u → current e ⊴ except u.
  Proof. intros. apply within_except. intros ?. eapply write_coherent; [done..|by left]. Qed.

  (** A store is put just after the last write that precedes it. All that it used stays in the past. *)
  Lemma world_store D e k s a paid kept o v x F (u := next e) (T := governed_by k)
    (own := local x · outgoing x) :
    world D (held e (only (staking k a) · x) · F) → grips k s (local x) → ready D u →
    is G u (Write o (address k) v) → atomic G u → may_pay T paid →
    writing D k u v (λ t, ∀ s' z c, meets k s a own s' z c → precedes T s' t ∧ trade T a paid kept s' t)
      paid kept (observing u) F
      (entry (current u) (local x) · entry (unite (released u) (observing u)) (outgoing x)).
  Proof.
    intros (h & post & K & <- & Htidy & HL) [Hs Hclaims] Hready Hu ? ?. rewrite <-op_assoc in HL.
    assert (writes G u (address k)) as Hwrites by (by exists o, v).
    pose proof (next_sb _ _ Hu) as Hsb. assert (hb G e u) as Hhb by (by eapply sb_hb, sb_next, is_occurs).
    pose proof (sound_orderly _ _ HL) as HN. pose proof (sound_gather _ _ _ _ HL) as Hall.
    rewrite parts_op in Hall. cbn [local outgoing only] in Hall.
    rewrite unit_op, <-(op_assoc (staking k a)) in Hall. fold own in Hall.
    assert (local x ≼ staking k a · own) as Hlocal by (unfold own; rearrange).
    destruct (find_trace _ _ _ _ _ _ k Htidy Hall) as (first & Hcell & Hrunning & Hfirst%within_hb);
      [by eapply claims_mono|].
    assert ((hb G)^? first u) by (right; by eapply hb_after).
    destruct (last_noted (notes h) k (λ w, mo G w u) first) as (p & s' & Hp & Hpu & Hlast);
      [apply HN|apply Hrunning|by eapply first_before|].
    assert (adjacent (notes h) k p u) by (split; [done|]; intros w ???; by apply (Hlast w)).
    destruct (meet _ _ _ _ _ s a _ _ _ s' p Htidy Hrunning Hall)
      as (_ & z & c & _ & (? & ? & ? & Hvalid) & _);
      [by etrans|apply included_l|done|..].
    { intros w ? Hpw y Hy ?. assert (mo G w u).
      { eapply observed_earlier; try done. by apply (mo_writes _ _ _ Hpw), (mo_writes _ _ _ Hpu). }
      destruct (not_mo u y (address k)) as [<-|];
        [done|by apply HN|intros ?; by eapply Hlast|done|by eapply mo_trans]. }
    destruct (real_facts _ _ _ _ (sound_real _ _ _ _ Hall) (Reached k s)) as (w0 & Hw0 & ?).
    { apply (facts_mono _ _ _ Hlocal), (facts_mono _ _ _ Hs). by right. }
    set (rest := entry (current e) (staking k a) · (F · (entries parcel_entry post · K))).
    rewrite held_op, held_only in HL. unfold held, spread in HL.
    assert (sound h (entry (released e) (outgoing x) · (entry (current e) (local x) · rest))) as HL'
      by (unfold rest; from HL).
    apply (sound_retire _ u _ (unite (released u) (observing u))) in HL';
      [|rewrite <-unite_l; by apply released_sb|right; by left].
    rewrite op_comm, <-op_assoc in HL'.
    apply (sound_retire _ u _ (current u)) in HL';
      [|by apply current_sb|apply (observing_current u); by left].
    apply (sound_access _ u (address k) (Atomic k)) in HL'; [|by right|by left].
    unfold doing, retiring in HL'. cbn [done_ contents notes booked past] in HL'.
    rewrite (tidy_booked _ _ _ Htidy) in HL'.
    match type of HL' with sound (History _ _ _ _ ?past) _ => set (spent := past) in HL' end.
    eapply writing_mono.
    - apply (begin_write h post K k first u o v)
        with (spent := spent) (post' := post) (p := p) (s' := s') (a := a) (B := current e);
        try done; [intros V; unfold spent; rearrange|by auto|intros w; by apply observed_earlier|..].
      + etrans; [apply observing_message|apply unite_l].
      + unfold rest in HL'. from HL'.
    - intros t Ht.
      destruct (Ht s' z c) as [? ?]; [split_and!; try done; eapply valid_included, Hvalid; rearrange|].
      split_and!; [done..|]. right. exists w0, s, own. split_and!; [done|..].
      + eapply observed_earlier; try done. by eapply HN, noted_as_noted.
      + pose proof (current_except _ _ Hhb). assert (released e ⊴ except u) by (by rewrite released_current).
        unfold spent, own. rewrite !when_true by (split; [done|by intros []]). rearrange.
      + cbn [note_for gave into]. rewrite stakes_staking. intros s1 z1 c1 ?????.
        assert (covers T a s1) by (by apply covers_intro). destruct (Ht s1 z1 c1); [done|].
        auto using trade_pays.
  Qed.

  (** An update takes the parcel of the write that it read, at the view [V]. *)
  Lemma world_update D r w k s a o z v x F (u := next r) (T := governed_by k) :
    world D (held r (only (staking k a) · x) · F) → grips k s (local x) → ready D u → rf G w r → rmw G r u →
    is G r (Read o (address k) z) → is G u (Write o (address k) v) → o ≠ NonAtomic →
    ∃ s' c V, meets k s a (local x · outgoing x) s' z c ∧ observing u ⊴ V ∧ V ⊴ taken_at o u ∧
      ∀ paid kept, may_pay T paid →
        writing D k u v (λ t, precedes T s' t ∧ trade T a paid kept s' t) paid kept V F
          (held u x · entry V c · entry V (reaching k s') · entry (current u) (learnt k s' w (current u))).
  Proof.
    intros (h & post & K & <- & Htidy & HL) Hgrips Hready Hrf Hrmw Hr Hu Ho. rewrite <-op_assoc in HL.
    assert (writes G u (address k)) as Hwrites by (by exists o, v).
    assert (replaces u w) as Hreplaces by (by exists r).
    pose proof (next_sb _ _ Hu) as Hsb. pose proof (sb_hb _ _ (rmw_sb _ _ Hrmw)) as Hhb.
    pose proof (sound_orderly _ _ HL) as HN. pose proof (replaces_mo _ _ Hreplaces) as Hwu.
    destruct (meet_source h post K k s a r _ F o z w Htidy HL)
      as (first & s' & c & Hcell & Hrunning & Hview & Hw & (? & ? & ? & Hvalid) & _ & Hparcel);
      [eapply grips_mono, Hgrips; apply included_r|apply included_l|by eapply ready_previous, is_occurs|
        done..|].
    destruct Hparcel as [(post' & E & Hpost)%(entries_take parcel_entry)|(u' & Hu' & Hreplaces')].
    2:{ exfalso. destruct (mo_total _ C u u' (address k)) as [<-|[|]]; [done|by apply HN|..].
        - by eapply Hready, noted_done.
        - by eapply (replaces_adjacent u' w u).
        - eapply (replaces_adjacent u w u'); auto using replaces_mo. }
    assert (current first ⊴ current u) as Hfirst by (rewrite Hview; by apply current_sb).
    assert (observing u ⊴ current u) as Hobserved by (apply observing_current; by left).
    set (V := unite (born first w) (observing u)). exists s', c, V. split_and!.
    { split_and!; try done. eapply valid_included, Hvalid. rewrite parts_op; simpl. rearrange. }
    { apply unite_r. }
    { intros m [[Hm|]|]; [|apply current_taken; auto..]. apply (message_taken _ _ _ _ _ Hrf Hr Ho) in Hm.
      unfold taken_at in *. destruct (acquires o); [by eapply current_sb|by eapply acquired_sb]. }
    intros paid kept ?. rewrite E, held_op, held_only in HL. unfold parcel_entry at 1 in HL; simpl in HL.
    set (rest := entry (current r) (staking k a) · (F · (entries parcel_entry post' · K))).
    assert (sound h (held u x · (entry (born first w) c · rest))) as HL'
      by (apply (sound_advance _ r); [done|unfold rest; from HL]).
    assert (entry (current first) (anchored k) ≼ K) as Hanchor by apply Hrunning.
    apply (sound_learnt _ k s' w (current first) V) in HL';
      [|done|rewrite Hanchor; unfold rest; rearrange|intros m ?; by left; right].
    apply (sound_learnt _ k s' w (current first) (current u)) in HL';
      [|done|rewrite Hanchor; unfold rest; rearrange|done].
    destruct (learnt_reaching k s' w V) as [more Emore]; [by right; right|]. rewrite Emore in HL'.
    set (others := entry (released u) (outgoing x) · entry (acquired u) (incoming x) ·
                   entry V (reaching k s') · entry (current u) (learnt k s' w (current u)) · rest).
    assert (sound h (entry (born first w) c · (entry (current u) (local x) · others))) as HL''.
    { unfold held, spread in HL'. unfold others. from HL'. }
    apply (sound_retire _ u _ V) in HL''; [|apply unite_l|right; by left].
    rewrite op_comm, <-op_assoc in HL''.
    apply (sound_access _ u (address k) (Atomic k)) in HL''; [|by right|left; by split; [apply Hgrips|]].
    unfold doing, retiring in HL''. cbn [done_ contents notes booked past] in HL''.
    rewrite (tidy_booked _ _ _ Htidy) in HL''.
    match type of HL'' with sound (History _ _ _ _ ?past) _ => set (spent := past) in HL'' end.
    assert (mo G first u) as Hfirst_u by (eapply first_before; try done; by apply within_hb).
    eapply writing_mono.
    - apply (begin_write h post K k first u o v)
        with (spent := spent) (post' := post') (p := w) (s' := s') (a := a) (B := current r);
        try done.
      + unfold atomic. by rewrite (order_of_label _ _ Hu).
      + by apply within_hb.
      + intros. apply included_r.
      + intros q [->|]%Hpost; [right|by left]. split; [done|]. unfold spent.
        rewrite when_true; [apply included_l|].
        split; [|by intros []]. apply within_except.
        intros [|]; [by eapply message_coherent|by eapply own_write_coherent].
      + split; [done|]. intros y _. by apply replaces_adjacent.
      + intros y. by apply observed_earlier.
      + intros m [[Hm|]|]; [left; by eapply release_sequence|by right|by do 2 left].
      + unfold others, rest in HL''. unfold held, spread. from HL''.
    - intros t []. split_and!; [done..|]. left. eauto using noted_as_noted.
  Qed.
End exchange.
