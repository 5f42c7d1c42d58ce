(** * Trading stakes at a write *)
From Palisade Require Export Insertion.

Section trade.
  Context `{theory} `{setting}.
  Implicit Types (h : history) (F : ledger) (k : trace) (a paid kept : data).

  (** The kernel's [trade]: a write in [t] after one in [s] may give up [a] for [paid] and [kept]. *)
  Definition trade (T : protocol) a paid kept (s t : state) (M := stakes_of T)
    (b := sum M paid kept) : Prop :=
    element M paid ∧ element M kept ∧ element M b ∧
    ∀ rest, element M a ∧ element M rest ∧ element M (total T s) ∧ sum M a rest = total T s →
      element M (total T t) ∧ sum M b rest = total T t.

  (** A stake that can open an escrow must not help to pay for the write that gives it. *)
  Definition may_pay (T : protocol) paid : Prop := stakes_are_keys T = true → paid = unit (stakes_of T).

  Definition note_for k (t : state) a paid kept : note :=
    Note k t (staking k a) (staking k paid · staking k kept).

  Lemma trade_defined k a paid kept s t :
    covers (governed_by k) a s → trade (governed_by k) a paid kept s t → total_in k t ≠ Junk.
  Proof. intros [rest ?] (_ & _ & _ & Hlaw). by eapply lift_defined, Hlaw. Qed.
  Lemma trade_pays k a paid kept s t :
    covers (governed_by k) a s → trade (governed_by k) a paid kept s t → pays k s (note_for k t a paid kept).
  Proof.
    intros (_ & ? & _ & Htotal & _) (? & ? & ? & Hlaw) more. cbn [note_for gave got into].
    rewrite stakes_op, !stakes_staking. unfold total_in. intros E.
    destruct (defined_lift _ more) as (rest & ? & ->).
    { eapply defined_included, lift_defined, Htotal. rewrite E. apply included_r. }
    rewrite <-lift_sum in E by done. apply lift_injective in E; [|done].
    destruct (Hlaw rest) as [_ <-]; [done|]. by rewrite !lift_sum.
  Qed.

  (** The stake [paid] is to be had before the write's state is known, and [kept] after. [pledge]
      stands in the ledger meanwhile. *)
  Lemma sound_earn h B k a paid kept u (s : state) F :
    sound h (entry B (staking k a) · F) → booked h = notes h → notes h u = None → writes G u (address k) →
    (∀ w, writes G w (address k) → B (Observed w) → mo G w u) → may_pay (governed_by k) paid →
    ∃ N' pledge, sound (noting h (notes h) N') (entry (observing u) (staking k paid) · pledge · F) ∧
      ∀ t F' (N := write_down u (note_for k t a paid kept) (notes h)),
        sound (noting h (notes h) N') (pledge · F') →
        flows N ε ∧ (orderly N → sound (noting h N N) (entry (observing u) (staking k kept) · F')).
  Proof.
    intros HL Hbooked Hnew Hu HB Hpaid. pose proof (sound_orderly _ _ HL) as HN.
    assert (stake_in k (staking k paid · staking k kept)) by auto using stake_in_op, staking_stake_in.
    assert (∀ t F', flows (notes h) (entry B (staking k a) · F') →
              flows (write_down u (note_for k t a paid kept) (notes h))
                    (entry (observing u) (staking k paid · staking k kept) · F')) as Hflows.
    { intros t F'. apply flows_trade; by auto using staking_stake_in, notes_placed. }
    destruct (stakes_are_keys (governed_by k)) eqn:Hkeys.
    - assert (staking k paid = ε) as E by (rewrite Hpaid by done; apply staking_unit).
      exists (notes h), (entry B (staking k a)). split.
      { rewrite E, entry_unit, unit_op. destruct h; simpl in *. by subst. }
      intros t F' N HL'. split; [eapply flows_included, Hflows, (sound_flows _ _ HL'); apply unit_included|].
      intros ?. apply (sound_included _ (entry (observing u) (staking k paid · staking k kept) · F'));
        [|by rewrite E, unit_op].
      apply (sound_trade _ N N k _ _ _ _ _ HL');
        [done|intros ??; by apply write_down_old|done|apply Hflows|done].
    - exists (write_down u (note_for k s a paid kept) (notes h)), (entry (observing u) (staking k kept)).
      split.
      { rewrite <-entry_op. apply (sound_trade _ _ _ k _ _ _ _ _ HL); [done..|rewrite Hbooked; apply Hflows|].
        intros k' ?. apply trades_elsewhere; [done|]. simpl. congruence. }
      intros t F' N HL'.
      assert (∀ L, flows (write_down u (note_for k s a paid kept) (notes h)) L → flows N L) as Hsame.
      { intros L Hflow k'. unfold N. by rewrite (trades_write_down _ _ (note_for k s a paid kept)). }
      split; [eapply flows_included, Hsame, (sound_flows _ _ HL'); apply unit_included|]. intros ?.
      apply (sound_trade _ N N k _ _ _ _ _ HL');
        [apply staking_stake_in|intros ??; by apply write_down_old|done|auto|done].
  Qed.
End trade.
