(** * What stores and updates share

    A write is opened, paid for by ghost moves in the ledger, and then closed. *)
From Palisade Require Export Trade.

Section write.
  Context `{theory} `{setting}.
  Local Notation C := G_consistent.
  Implicit Types (h : history) (D : event → Prop) (L F K : ledger) (k : trace) (c : resource) (V : view).

  (** The write [u] of [v] is open, and its thread holds [L] and the stake [paid]. To close it, the
      thread chooses a state that is [allowed] and hands over what that carries. *)
  Definition writing D k (u : event) (v : Z) (allowed : state → Prop) (paid kept : data) V F L : Prop :=
    ∃ h rest, sound h (entry (observing u) (staking k paid) · L · rest) ∧
      ∀ t c L', allowed t → carries (governed_by k) t v (only c) →
        sound h (entry (unite (message u) V) c · L' · rest) →
        world (with_ u D) (entry (current u) (learnt k t u (current u) · staking k kept) · L' · F).

  Lemma writing_mono D k u v (allowed allowed' : state → Prop) paid kept V F L :
    writing D k u v allowed paid kept V F L → (∀ t, allowed' t → allowed t) →
    writing D k u v allowed' paid kept V F L.
  Proof. intros (h & rest & ? & ?) ?. exists h, rest. eauto. Qed.

  (** From here on, [u] is the next write of a trace that is running. *)
  Context h (post : list parcel) K k (first u : event) (o : ordering) (v : Z).
  Context (Htidy : tidy h post K) (Hcell : contents h (Cell (address k)) = Some (Atomic k, first)).
  Context (Hready : ready (done_ h) u) (Hu : is G u (Write o (address k) v)) (Hatomic : atomic G u).
  Context (Hfirst : (hb G)^? first u) (HN : orderly (notes h)).

  Let Hrunning : running h post K k first := proj2 (tidy_cells _ _ _ Htidy _ _ _ Hcell).
  Let Hnew : notes h u = None := unnoted _ _ _ _ Htidy (proj1 Hready).
  Let Hwrites : writes G u (address k) := ex_intro _ o (ex_intro _ v Hu).

  Lemma first_before : mo G first u.
  Proof.
    pose proof (first_noted _ _ _ _ _ Hrunning). eapply hb_mo; [by apply HN|done|].
    apply (ready_hb _ _ _ Hready); [by eapply noted_done|done].
  Qed.

  (** The write just after [u] is a store, whose premise covers whatever [u] carries. *)
  Lemma next_store b m t c :
    notes h b = Some m → on m = k → adjacent (notes h) k u b →
    (∀ s w, noted_as (notes h) k s w → mo G w u → precedes (governed_by k) s t) →
    stakes (gave m) k ≼ total_in k t → total_in k t ≠ Junk → carries (governed_by k) t v (only c) →
    (born first u ⊴ except b → valid (c · past h (except b))) →
    precedes (governed_by k) t (into m) ∧ pays k t m.
  Proof.
    intros Hb Hk [Hub Hgap] Hearlier ??? Hvalid. pose proof first_before.
    assert (∀ w, noted (notes h) k w → mo G w b → mo G w u) as Hbelow.
    { intros w Hw ?.
      destruct (mo_total _ C w u (address k)) as [->|[|]]; [by apply HN|done| |done|by destruct (Hgap w)].
      destruct Hw as (? & ? & _). congruence. }
    destruct (all_promised _ _ _ _ _ Hrunning b m Hb Hk)
      as [->|[? [(p & ? & Hp)|(w & s & used & ? & ? & Hused & Hpromise)]]].
    - by destruct (mo_asymmetric first u); [right|].
    - destruct (replaces_adjacent _ _ u Hp); auto using replaces_mo.
    - eapply Hpromise; eauto using noted_as_noted. eapply valid_included, Hvalid; [by apply op_mono|].
      apply within_except. intros [|]; [by eapply message_coherent|by eapply own_write_coherent].
  Qed.

  (** The write may add to the past, and may take the parcel of the write that it replaces. *)
  Context (spent : view → resource) (post' : list parcel).
  Context (Hspent : ∀ V, past h V ≼ spent V).
  Context (Hpost : ∀ q, q ∈ post → q ∈ post' ∨ replaces u (sender q) ∧ carried q ≼ spent (except u)).

  Definition opened (N : notebook) : history := History (with_ u (done_ h)) (contents h) N N spent.

  Lemma tidy_write n c :
    on n = k → promised (notes h) spent k u n → carries (governed_by k) (into n) v (only c) →
    tidy (opened (write_down u n (notes h))) (Parcel u (born first u) c :: post')
      (entry (born first u) (core c) · K).
  Proof.
    intros Hk ??. pose proof Hrunning as [Hnoted Hanchor Hlater Hpaid Hpromised].
    assert (∀ w m, notes h w = Some m → write_down u n (notes h) w = Some m)
      by (intros ??; by apply write_down_old).
    assert (∀ w, w = u ∨ noted (notes h) k w → noted (write_down u n (notes h)) k w) as Hnotes.
    { intros w ?. apply noted_write_down; tauto. }
    assert (entry (current first) (anchored k) ≼ entry (born first u) (core c) · K)
      by (rewrite Hanchor; apply included_r).
    apply (tidy_change (address k) h post K); simpl; try done.
    - eapply lawful_atomic; try done. by right.
    - by right.
    - intros a [->|]; [by do 2 right|by left].
    - intros w m [[-> ->]|[]]%write_down_Some; [right|by left]. rewrite Hk. split_and!; [done|by left|eauto].
    - apply included_r.
    - intros q [|[Hq%replaces_mo _]]%Hpost; [left; by right|right; by apply (mo_writes _ _ _ Hq)].
    - rewrite Hcell. intros ?? [= <- <-]. split; [done|]. split; simpl; [by auto|done|..].
      + intros a [->|] ?; [by auto|]. destruct (Hlater a) as [|[]]; auto 6.
      + intros s w [(-> & _ & ->)|Hw]%noted_as_write_down.
        * exists o, v, c. split_and!; [done..|apply included_l|by do 2 left].
        * destruct (Hpaid _ _ Hw) as (o' & v' & r & ? & ? & Hcore & Hr). exists o', v', r.
          split_and!; [done..|rewrite Hcore; apply included_r|].
          destruct Hr as [[|[]]%Hpost|(u' & ? & ? & ?)]; [left; by right|right; exists u; auto|].
          right. exists u'. simpl. rewrite <-Hspent. auto.
      + intros b m [[-> ->]|[]]%write_down_Some ?.
        * right. split; [apply first_before|by apply (promised_mono (notes h) _ spent)].
        * destruct (Hpromised b m) as [|[]]; eauto using promised_mono.
  Qed.

  (** [u] comes just after [p], and its thread gives up the stake [a]. *)
  Lemma begin_write p s' a paid kept (B : view) V L F :
    noted_as (notes h) k s' p → adjacent (notes h) k p u → covers (governed_by k) a s' →
    (∀ w, writes G w (address k) → B (Observed w) → mo G w u) → V ⊴ born first u →
    may_pay (governed_by k) paid →
    sound (opened (notes h)) (entry B (staking k a) · (L · (F · (entries parcel_entry post' · K)))) →
    writing (done_ h) k u v
      (λ t, precedes (governed_by k) s' t ∧ trade (governed_by k) a paid kept s' t ∧
            promised (notes h) spent k u (note_for k t a paid kept))
      paid kept V F L.
  Proof.
    intros Hp [Hpu Hgap] Hcovers HB HV Hpaid HL.
    destruct (sound_earn _ _ _ _ paid kept u s' _ HL) as (N' & pledge & HL' & Hearn); [done..|].
    eexists _, (pledge · (F · (entries parcel_entry post' · K))). split; [from HL'|].
    intros t c L' (Hlater & Htrade & Hpromised) Hc Hpaid_in. clear HL HL'. rewrite <-op_assoc in Hpaid_in.
    apply (sound_raise _ _ (born first u)) in Hpaid_in; [|by apply unite_within; [apply unite_l|]].
    destruct (Hearn t (entry (born first u) c · L' · (F · (entries parcel_entry post' · K)))) as [Hflows HL];
      [from Hpaid_in|].
    set (n := note_for k t a paid kept) in *. cbn [opened notes] in Hflows, HL.
    assert (∀ s w, noted_as (notes h) k s w → mo G w u → precedes (governed_by k) s t) as Hearlier.
    { intros s w ??. eapply precedes_trans, Hlater. eapply notes_precede; [done..|].
      intros ?. eapply Hgap; eauto using noted_as_noted. }
    assert (total_in k t ≠ Junk) by (by eapply trade_defined).
    assert (orderly (write_down u n (notes h))) as Horderly.
    { apply orderly_write_down; try done; cbn [n note_for on into].
      - intros q s Hq [Hqu Hgap']. split; [by eauto|]. replace s with s'; [by apply trade_pays|].
        pose proof (noted_as_noted _ _ _ _ Hp). pose proof (noted_as_noted _ _ _ _ Hq).
        destruct (mo_total _ C p q (address k)) as [<-|[|]]; try (by apply HN);
          [|by destruct (Hgap q)|by destruct (Hgap' p)].
        destruct Hp as (? & ? & _ & <-), Hq as (? & ? & _ & <-). congruence.
      - intros Hnone. destruct (Hnone p); eauto using noted_as_noted.
      - intros b m ????. apply (next_store b m t c); try done. intros Hview.
        eapply valid_included, (sound_past _ _ _ _ _ Hpaid_in Hview). by apply op_mono, Hspent. }
    specialize (HL Horderly). eexists _, _, _. split_and!; [|by apply (tidy_write n c)|]; [done|].
    apply (sound_learnt _ k t u (current first) (current u)) in HL;
      [|exists n; simpl; by rewrite write_down_new|rewrite (first_anchored _ _ _ _ _ Hrunning);
        rearrange|by apply current_hb].
    rewrite entries_cons, (entry_op _ (learnt _ _ _ _)). unfold parcel_entry at 1; simpl.
    lower (staking k kept) (observing u); [apply observing_current; by left|].
    rewrite (entry_core _ c) in HL. from HL.
  Qed.
End write.
