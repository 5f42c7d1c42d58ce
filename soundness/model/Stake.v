(** * The flow of stakes through a ledger

    A stake is held at the level of the last write that its view has observed. The result is
    [stake_bound]: a stake is part of the total of every write that its holder could still meet. *)
From Palisade Require Export Note.
Local Open Scope nat_scope.

Section stake.
  Context `{signature} `{setting}.
  Local Notation C := G_consistent.
  Local Notation position := (rank (mo G)).
  Implicit Types (N : notebook) (k : trace) (L F : ledger) (B : view).

  Definition level k B : nat :=
    list_max (map (λ w, if test (writes G w (address k) ∧ B (Observed w)) then S (position w) else 0) events).

  Lemma level_le k B j : level k B ≤ j ↔ ∀ w, writes G w (address k) → B (Observed w) → position w < j.
  Proof.
    unfold level. rewrite list_max_le, Forall_map, Forall_forall. split.
    - intros Hall w Hw ?. specialize (Hall w (occurs_events _ (writes_occurs _ _ Hw))). by_tests; tauto.
    - intros Hall w _. destruct (test _) as [[]|]; [by apply Hall|lia].
  Qed.
  Lemma level_mono k B B' : B ⊴ B' → level k B ≤ level k B'.
  Proof. intros HB. apply level_le. intros w ? ?%HB. by eapply level_le. Qed.

  Lemma position_mo a b l : writes G a l → writes G b l → position a < position b → mo G a b.
  Proof. intros. destruct (mo_total _ C a b l) as [->|[|?%mo_rank]]; (done || lia). Qed.
  Lemma position_injective a b l : writes G a l → writes G b l → position a = position b → a = b.
  Proof. intros. destruct (mo_total _ C a b l) as [->|[?%mo_rank|?%mo_rank]]; (done || lia). Qed.

  (** The write at position [j] gave [a] and got [b]. One that has no note yet trades nothing. *)
  Definition trades N k (j : nat) (a b : lifted (stakes_of (governed_by k))) : Prop :=
    (∃ w n, N w = Some n ∧ on n = k ∧ position w = j ∧ a = stakes (gave n) k ∧ b = stakes (got n) k) ∨
    (a = ε ∧ b = ε ∧ ∀ w, noted N k w → position w ≠ j).
  Definition held_in L k (j : nat) := stakes (born_in L (λ B, level k B = j)) k.
  Definition flows N L : Prop := ∀ k, flow (trades N k) (held_in L k).

  Lemma held_in_entry B r F k : held_in (entry B r · F) k = holding (level k B) (stakes r k) (held_in F k).
  Proof.
    extensionality j. unfold held_in, holding. rewrite born_in_op, born_in_entry, stakes_op. unfold when.
    by by_tests.
  Qed.

  Lemma flows_included N L L' : L' ≼ L → flows N L → flows N L'.
  Proof. intros [F ->] HL k. eapply flow_included, HL. intros. apply stakes_mono, included_l. Qed.
  Lemma flows_raise N B B' r F : B ⊴ B' → flows N (entry B r · F) → flows N (entry B' r · F).
  Proof. intros ? HL k. generalize (HL k). rewrite !held_in_entry. by apply flow_raise, level_mono. Qed.
  Lemma flows_same N B r r' F :
    (∀ k, stakes r' k = stakes r k) → flows N (entry B r · F) → flows N (entry B r' · F).
  Proof. intros E HL k. generalize (HL k). by rewrite !held_in_entry, E. Qed.
  Lemma flows_empty : flows (λ _, None) ε.
  Proof.
    intros k j. induction j; simpl; [by rewrite op_unit|]. exists ε, ε, ε. rewrite !op_unit.
    split_and!; try done. right. split_and!; try done. by intros w (? & ? & _).
  Qed.

  (** The flow does not depend on the state in a note, nor on the notes of other traces. *)
  Lemma trades_write_down u n n' N k :
    N u = None → on n' = on n → gave n' = gave n → got n' = got n →
    trades (write_down u n N) k = trades (write_down u n' N) k.
  Proof.
    intros Hu Hon Hgave Hgot. extensionality j; extensionality a; extensionality b.
    apply propositional_extensionality.
    unfold trades. pose proof (λ m w, noted_write_down u m N k w Hu) as E. setoid_rewrite E. rewrite Hon.
    split; (intros [(w & m & [[-> ->]|]%write_down_Some & Hm)|];
      [left; eexists u, _|left; exists w, m|by right]);
      (split; [apply write_down_Some; eauto|]); by rewrite ?Hon, ?Hgave, ?Hgot in *.
  Qed.
  Lemma trades_elsewhere u n N k : N u = None → on n ≠ k → trades (write_down u n N) k = trades N k.
  Proof.
    intros Hu Hon. extensionality j; extensionality a; extensionality b. apply propositional_extensionality.
    split.
    - intros [(w & m & [[-> ->]|[]]%write_down_Some & ? & ?)|(? & ? & Hnone)];
        [done|left; by exists w, m|right].
      split_and!; try done. intros w ?. apply Hnone, noted_write_down; auto.
    - intros [(w & m & ? & ?)|(? & ? & ?)]; [left; exists w, m; by split; [apply write_down_old|]|right].
      split_and!; try done. intros w [[]|]%noted_write_down; by auto.
  Qed.

  (** A new write [u] trades a stake whose view has observed only earlier writes. *)
  Lemma flows_trade N u k s B a b F :
    stake_in k a → stake_in k b → placed N → N u = None → writes G u (address k) →
    (∀ w, writes G w (address k) → B (Observed w) → mo G w u) →
    flows N (entry B a · F) → flows (write_down u (Note k s a b) N) (entry (observing u) b · F).
  Proof.
    intros [_ Ha] [_ Hb] HN Hnew Hu HB HL k'. generalize (HL k'). rewrite !held_in_entry.
    set (N' := write_down _ _ _).
    assert (∀ j x y, (k' = k → j ≠ position u) → trades N k' j x y → trades N' k' j x y) as Hothers.
    { intros j x y Hj [(w & n & ? & ?)|(? & ? & ?)];
        [left; exists w, n; by split; [apply write_down_old|]|right].
      split_and!; try done. intros w [[-> E]|]%noted_write_down; [|by auto|done]. intros <-. by apply Hj. }
    destruct (classic (k' = k)) as [->|].
    - replace (level k (observing u)) with (S (position u)).
      + apply flow_trade; [| | |by auto].
        * apply level_le. auto using mo_rank.
        * intros x y [(w & n & Hw & ? & E & _)|]; [|tauto].
          rewrite (position_injective w u (address k)) in Hw; try (done || congruence). apply HN. by exists n.
        * left. eexists u, _. split; [apply write_down_new|done].
      + apply Nat.le_antisymm; [eapply (level_le k); [done|done|by left]|].
        apply level_le. intros w _ [->|?%mo_rank]; lia.
    - rewrite Ha, Hb by done. intros Hflow j. eapply spare_mono, Hflow.
      + intros ????. by apply Hothers.
      + intros. unfold holding. by rewrite !when_unit.
  Qed.

  (** What is left over at a level is part of the total of the last noted write below it. *)
  Lemma spare_bound N k held j c :
    placed N → (∀ w n, N w = Some n → on n = k → position w < j → linked N k w n) →
    spare (trades N k) held j c →
    (∀ p s, noted_as N k s p → position p < j → (∀ x, noted N k x → position x < j → ¬ mo G p x) →
    c ≼ total_in k s) ∧
    ((∀ p, noted N k p → ¬ position p < j) → c ≼ ε).
  Proof.
    intros HN. revert c. induction j as [|j IH]; intros c Hlinked.
    { simpl. intros Hc. split; [lia|]. intros _. rewrite <-Hc. apply included_r. }
    intros (a & b & rest & Htrade & Hc & [IHsome IHnone]%IH); [|by auto].
    assert (c ≼ b · rest) as Hrest by (rewrite <-Hc; apply included_r). clear Hc IH.
    destruct Htrade as [(w & n & Hw & Hk & <- & -> & ->)|(-> & -> & Hnone)].
    - assert (noted N k w) as Hnoted by (by exists n). split; [|intros Hall; destruct (Hall w Hnoted); lia].
      intros p s Hp ? Hlast. pose proof (HN _ _ (noted_as_noted _ _ _ _ Hp)).
      assert (p = w) as ->.
      { destruct (not_mo w p (address k)) as [|?%mo_rank]; auto; lia. }
      destruct Hp as (? & ? & _ & <-). assert (x = n) as -> by congruence.
      rewrite Hrest. destruct (Hlinked w n) as [Hpays Hfirst]; auto.
      destruct (classic (∃ p, noted N k p ∧ mo G p w)) as [(p0 & ? & ?)|Hno].
      + destruct (last_noted N k (λ x, mo G x w) p0) as (p & s & Hp & ? & Hmax); [done..|].
        destruct (IHsome p s) as [more E]; [done|by apply mo_rank|eauto using position_mo|].
        rewrite (Hpays p s Hp) with (rest := rest · more); [rearrange| |by rewrite op_assoc].
        split; [done|]. intros x ???. by apply (Hmax x).
      + rewrite Hfirst by eauto. trans (total_in k (into n) · ε); [|rearrange]. apply op_mono; [done|].
        rewrite <-IHnone; [apply included_r|]. intros p ??. eauto 6 using position_mo.
    - split.
      + intros p s Hp ??. rewrite Hrest. specialize (Hnone p (noted_as_noted _ _ _ _ Hp)).
        apply (IHsome p); auto with lia.
      + intros Hall. rewrite Hrest. apply IHnone. intros p ?%Hall. lia.
  Qed.

  Lemma flows_spare N k B r F j :
    flow (trades N k) (held_in (entry B r · F) k) → level k B ≤ j →
    spare (trades N k) (held_in F k) j (stakes r k).
  Proof.
    intros HL ?. specialize (HL j). rewrite held_in_entry in HL.
    apply spare_take in HL; [|done]. by rewrite op_unit in HL.
  Qed.

  (** The view [B] has not got as far as any noted write after [w]. *)
  Definition not_past N k B (w : event) : Prop :=
    ∀ x, B (Observed x) → mo G w x → ∀ y, noted N k y → mo G w y → mo G x y.

  Lemma stake_bound N k B r F w s :
    orderly N → flow (trades N k) (held_in (entry B r · F) k) → noted_as N k s w → not_past N k B w →
    stakes r k ≼ total_in k s.
  Proof.
    intros HN HL Hw HB. pose proof (notes_placed _ HN) as Hplaced.
    pose proof (Hplaced _ _ (noted_as_noted _ _ _ _ Hw)).
    eapply (spare_bound N k _ (level k B `max` S (position w))); [done|..|done|lia|].
    - intros ? n ? <- _. by apply notes_linked.
    - eapply flows_spare; [done|lia].
    - intros y Hy ? Hwy. pose proof (mo_rank _ _ Hwy). enough (level k B ≤ position y) by lia.
      apply level_le. intros x ??. destruct (classic (mo G w x)); [eauto using mo_rank|].
      destruct (not_mo x w (address k)) as [->|?%mo_rank]; (done || lia).
  Qed.

  (** So the stakes that exist at one time have a sum. *)
  Lemma stake_defined N k B r F :
    orderly N → flow (trades N k) (held_in (entry B r · F) k) → stakes r k ≠ Junk.
  Proof.
    intros HN HL. pose proof (notes_placed _ HN) as Hplaced.
    destruct (classic (∃ w, noted N k w)) as [[w0 ?]|Hnone].
    - destruct (last_noted N k (λ _, True) w0) as (w & s & Hw & _ & Hlast); [done..|].
      eapply defined_included; [|by eapply notes_defined]. eapply stake_bound; [done..|].
      intros x _ _ y ??. by destruct (Hlast y).
    - eapply defined_included, unit_defined. eapply (spare_bound N k _ (level k B)); eauto using flows_spare.
      intros ? n ? <- _. by apply notes_linked.
  Qed.

  (** What a write gave up is part of the total of the write just before it. *)
  Lemma gave_bound N k L p s w n :
    placed N → flows N L → (∀ x m, N x = Some m → on m = k → mo G x w → linked N k x m) →
    noted_as N k s p → N w = Some n → on n = k → adjacent N k p w → stakes (gave n) k ≼ total_in k s.
  Proof.
    intros HN HL Hlinked Hp Hw Hk [? Hadjacent]. assert (noted N k w) as Hnoted by (by exists n).
    destruct (HL k (S (position w)))
      as (a & b & rest & [(w' & n' & Hw' & ? & ? & -> & _)|(_ & _ & Hnone)] & _ & Hrest);
      [|by destruct (Hnone w)].
    assert (noted N k w') by (by exists n').
    rewrite (position_injective w' w (address k)) in Hw' by auto. assert (n' = n) as -> by congruence.
    etrans; [apply (included_l _ rest)|]. eapply spare_bound; [done| |done|done|by apply mo_rank|].
    - intros x m ???. assert (noted N k x) by (by exists m). eauto using position_mo.
    - intros x ???. eapply Hadjacent; eauto using position_mo.
  Qed.
End stake.
