(** * The beginning and the end of a trace *)
From Palisade Require Export Trade.

Section life.
  Context `{theory} `{setting}.
  Local Notation C := G_consistent.
  Implicit Types (h : history) (D : event → Prop) (F : ledger) (k : trace).

  (** What the first store of a mortal trace spends, and what it gets. *)
  Definition birthright k : resource :=
    match life k with Some n => share (Name Identity n) Blank 1 · share (Name Span n) Blank 1 | None => ε end.
  Definition vitality k : resource := match life k with Some n => living k n 1 | None => ε end.

  Lemma sound_found h k c e F :
    sound h (entry (current e) (share (Cell (address k)) c 1) · (entry (current e) (birthright k) · F)) →
    (∀ B, ¬ entry B (anchored k) ≼ F) ∧
    ∃ M, (∀ p, physical p → M p = set_content (contents h) (Cell (address k)) (Atomic k) e p) ∧
         sound (recording h M) (entry (current e) (anchored k) · (entry (current e) (vitality k) · F)).
  Proof.
    intros HL. split.
    - assert (∃ c', sound h (entry (current e) (share (anchor k) c' 1) · F)) as [c' Hvalid%sound_valid].
      { unfold anchor, birthright in *. destruct (life k); [exists Blank|exists c]; from HL. }
      rewrite seen_in in Hvalid by done. intros B ?.
      apply (whole_excludes _ _ (anchor k) c' (Atomic k) Hvalid).
      + by rewrite portion_share.
      + eapply claims_mono; [by eapply entry_seen|by right].
    - unfold vitality, living, anchored, anchor, birthright in *. destruct (life k) as [n|].
      + eapply sound_step in HL; [|intros; apply (step_overwrite _ _ _ _ _ _ _ (Atomic k) e);
          [by left|done]|done].
        rewrite entry_op, op_comm, <-!op_assoc in HL.
        eapply sound_step in HL; [|intros; apply (step_overwrite _ _ _ _ _ _ _ (Atomic k) e);
          [by right|done]|done].
        rewrite entry_core, core_ghostless in HL by done. eexists. split; [|from HL].
        intros p ?. unfold set_content at 1. by destruct (test _) as [->|].
      + eexists. split; [done|]. eapply sound_step; [done| |done]. intros.
        apply step_overwrite; [by right|done].
  Qed.

  (** The first store is noted at once, and paid for afterwards. *)
  Lemma world_first_store D e o k s v c F (T := governed_by k) :
    world D (entry (current e) (share (Cell (address k)) c 1 · birthright k) · F) → c ≠ Dead →
    ready D e → is G e (Write o (address k) v) → element (stakes_of T) (total T s) →
    ∃ h rest, sound h (entry (current e) (reaching k s · vitality k · staking k (total T s)) · F · rest) ∧
      ∀ r L, carries T s v (only r) → sound h (entry (current e) r · L · rest) → world (with_ e D) L.
  Proof.
    intros (h & post & K & <- & Htidy & HL) Hc Hready He ?. rewrite entry_op, <-!op_assoc in HL.
    assert (writes G e (address k)) as Hwrites by (by exists o, v). pose proof (sound_orderly _ _ HL) as HN.
    pose proof (unnoted _ _ _ _ Htidy (proj1 Hready)) as Hnew.
    destruct (sound_found _ _ _ _ _ (sound_access _ e _ _ _ _ HL (or_intror Hwrites) (whole_permits _ c Hc)))
      as (Hfresh & M & HM & HL').
    destruct (lawful_overwrite h e _ c (Atomic k) M _ (tidy_lawful _ _ _ Htidy) HL) as [? Hbefore]; [done..|].
    clear HL.
    assert (∀ w, ¬ noted (notes h) k w) as Hnone.
    { intros w (_ & B & HB)%(tidy_notes _ _ _ Htidy). apply (Hfresh B). rewrite HB. rearrange. }
    set (n := Note k s (staking k (unit (stakes_of T))) (staking k (total T s))).
    set (N := write_down e n (notes h)).
    assert (∀ F', flows (booked h) (entry (λ _, False) (gave n) · F') →
    flows N (entry (observing e) (got n) · F')) as Hflows.
    { rewrite (tidy_booked _ _ _ Htidy). intros F'.
      apply flows_trade; [apply staking_stake_in..|apply HN|done|done|by intros ?? []]. }
    assert (entry (λ _, False) (gave n) = ε) as Egave
      by (unfold n, T; simpl; by rewrite staking_unit, entry_unit).
    rewrite <-(unit_op (_ · _)), <-Egave in HL'.
    assert (orderly N) as Horderly.
    { apply orderly_write_down; try done; cbn [n on into got].
      - by intros p ? ?%noted_as_noted%Hnone.
      - by rewrite stakes_staking.
      - eapply flows_included, Hflows, (sound_flows _ _ HL'). apply unit_included.
      - by apply lift_defined.
      - intros b m ??. destruct (Hnone b). by exists m. }
    apply (sound_trade _ N N k _ _ (observing e) (got n)) in HL';
      [|apply staking_stake_in|intros ??; by apply write_down_old|done..].
    apply (sound_raise _ _ (current e)) in HL'; [|apply observing_current; by left].
    assert (noted_as N k s e) as Hnoted by (exists n; unfold N; by rewrite write_down_new).
    apply (sound_learnt _ k s e (current e) (current e)) in HL'; [|done|rearrange|done].
    destruct (learnt_reaching k s e (current e)) as [more E]; [apply (observing_current e); by left|].
    rewrite E in HL'.
    cbn [n got] in HL'. eexists _, (entry (current e) (anchored k) · (entries parcel_entry post · K)).
    split; [from HL'|].
    clear HL'. intros r L Hr HL. rewrite <-op_assoc in HL.
    apply (sound_raise _ _ (born e e)) in HL; [|apply unite_r].
    eexists _, (Parcel e (born e e) r :: post),
      (entry (born e e) (core r) · (entry (current e) (anchored k) · K)).
    split_and!; [| |rewrite entries_cons; unfold parcel_entry at 1; simpl; rewrite entry_core in HL; from HL];
      [done|].
    apply (tidy_change (address k) h post K); simpl; try done.
    - by right.
    - intros a [->|]; [by do 2 right|by left].
    - intros ??. by apply write_down_old.
    - intros w m [[-> ->]|[]]%write_down_Some; [right|by left]. split_and!; [done|by left|].
      exists (current e). simpl. rearrange.
    - rearrange.
    - intros. left. by right.
    - intros l ?. rewrite HM by done. unfold set_content. by_tests; [congruence|done].
    - rewrite HM by done. unfold set_content. by_tests; [|done]. intros ?? [= <- <-]. split; [done|].
      split; simpl; [by eapply noted_as_noted|rearrange|by auto|..].
      + intros t w [(-> & _ & ->)|[]%noted_as_noted%Hnone]%noted_as_write_down.
        exists o, v, r. split_and!; [done..|apply included_l|by do 2 left].
      + intros b m [[-> _]|[]]%write_down_Some ?; [by left|]. destruct (Hnone b). by exists m.
  Qed.

  (** Every access happens before the thread that has all of a life, so it takes the last parcel. *)
  Lemma world_end_life D e k n s a F (T := governed_by k) :
    world D (entry (current e) (living k n 1 · reaching k s · staking k a) · F) → D e →
    ∃ s' z c, precedes T s s' ∧ covers T a s' ∧ carries T s' z (only c) ∧
      world D (entry (current e) (ending n · share (Cell (address k)) (Value z) 1 · c) · F).
  Proof.
    intros (h & post & K & <- & Htidy & HL) He. rewrite <-op_assoc in HL. unfold living in HL.
    pose proof (sound_orderly _ _ HL) as HN.
    assert (sound h (entry (current e) (share (Cell (address k)) (Atomic k) 1) ·
              (entry (current e) (share (Name Span n) Blank 1) · (F · (entries parcel_entry post · K)))))
                as HL' by from HL.
    destruct (find_trace _ _ _ _ _ _ k Htidy HL') as (first & Hcell & Hrunning & Hview);
      [by apply share_claims|].
    assert (∀ x, done_ h x → writes G x (address k) → (hb G)^? x e) as Hall.
    { intros x ??. apply (sound_whole _ _ _ _ _ x HL'); [done|by right]. }
    pose proof (first_noted _ _ _ _ _ Hrunning) as Hfirst.
    destruct (last_noted (notes h) k (λ _, True) first) as (w & s' & Hw & _ & Hlast); [apply HN|done..|].
    destruct (meet _ _ _ _ _ s a _ _ _ s' w Htidy Hrunning HL)
      as (o & z & c & ? & (? & ? & ? & _) & _ & Hparcel);
      [rearrange..|done|intros ? _ _ y ??; by destruct (Hlast y)|].
    destruct Hparcel as [(post' & E & Hpost)%(entries_take parcel_entry)|(u & ? & ?%replaces_mo)];
      [|by destruct (Hlast u)].
    exists s', z, c. split_and!; [done..|]. apply noted_as_noted in Hw.
    assert (done_ h w) by (by eapply noted_done). assert (writes G w (address k)) by (by exists o, z).
    eapply sound_step in HL'; [|intros; apply (step_overwrite _ _ _ _ _ _ _ (Value z) e);
      [by left|done]|done].
    rewrite op_comm, <-op_assoc in HL'.
    eapply sound_step in HL'; [|intros; apply (step_overwrite _ _ _ _ _ _ _ Dead e); [by right|done]|done].
    rewrite E in HL'. unfold parcel_entry at 1 in HL'; cbn [sent_at carried] in HL'.
    eexists _, post', K. split_and!; cycle 2.
    { unfold ending. rewrite !entry_op. lower c (born first w); [|from HL'].
      apply unite_within; [|done]. eapply message_settled; [apply Htidy|done..]. }
    { done. }
    apply (tidy_change (address k) h post K); simpl; auto; [|apply Htidy|intros p [->|]%Hpost; auto|..];
      unfold set_content.
    - eapply lawful_rewrite; [apply Htidy|intros; by by_tests|]. intros l c' since.
      by_tests; try done; [|by left].
      intros ?. simplify_eq. right. exists (Atomic k), first. auto using within_hb.
    - intros l ?. by_tests; congruence.
    - by_tests; try done. intros ?? [= <- <-]. exists w, o. split_and!; [done..|]. intros x ??.
      split; [auto|].
      destruct (later_accesses _ _ _ _ _ Hrunning x) as [[->|]|[]]; auto; [by right|].
      intros ?. apply (Hlast first); [done..|]. eapply mo_trans, hb_mo; [done|done|by apply HN|done].
  Qed.
End life.
