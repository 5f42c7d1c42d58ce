(** * Atomic loads and stores: [atomic.rs] *)
From Palisade Require Export Handle Exchange.

Section atomic.
  Context `{theory} `{setting}.
  Implicit Types (P : assertion) (x y : parts) (a : handle) (depth : nat).

  Definition gain (o : ordering) (Q : assertion) : assertion := if acquires o then known Q else pending Q.
  Lemma gain_intro o (Q : assertion) r : Q (only (core r)) → gain o Q (taking o (core r)).
  Proof. unfold gain, taking. destruct (acquires o); simpl; by rewrite core_idempotent. Qed.

  (** What a load keeps, and what it learns if it reads [z] and has the stamp [n]. *)
  Definition retained a (P1 P2 : assertion) : assertion :=
    (P1 ∗ shareable P2) ∗ stake (trace_of a) (staked a).
  Definition observed a o (Q : state → Z → assertion) (z n : Z) : assertion :=
    some (λ s', reached a s' ∗ stamps a o (Some s') None n ∗ gain o (Q s' z)).

  (** The read of a load or of an update. *)
  Lemma goes_read last Φ e k x o z :
    is G (next e) (Read o (address k) z) → o ≠ NonAtomic → claims (local x) (Cell (address k)) (Atomic k) →
    (∀ w, rf G w (next e) → goes last Φ (next e) (held (next e) x)) → goes last Φ e (held e x).
  Proof.
    intros Hr ???. eapply event_step; [done..|]. intros D F ? HL%(world_advance _ _ _ _ _ (next_sb _ _ Hr)).
    exists (held (next e) x). unfold held, spread in HL. rewrite <-!op_assoc in HL.
    eapply world_atomic_read in HL as [HL [w ?]];
      [|done|by exists o, z|unfold atomic; by rewrite (order_of_label _ _ Hr)|done].
    split; [unfold held, spread; world_from HL|eauto].
  Qed.

  Lemma goes_load a P1 P2 Q o z e x (Post : Z → assertion) v :
    normal P1 → o ≠ NonAtomic → keeps_alive (protocol_of a) (P1 ∗ shareable P2) →
    (∀ s' z, meeting a P1 P2 s' z ⊢ known (Q s' z)) →
    valid (whole x) → (handle_of a ∗ P1 ∗ shareable P2) x → on_time e x →
    is G (next e) (Read o (address (trace_of a)) z) →
    (∀ n y, (retained a P1 P2 ∗ observed a o Q z n) y → Post v y) →
    goes (next e) (ends Post (next e) (Some v)) e (held e x).
  Proof.
    intros HP1 ? Halive HQ Hvalid Hx Htime Hr HPost. set (k := trace_of a) in *.
    destruct (handle_brings _ _ _ Halive Hvalid Hx) as (y & E & Hy). pose proof Hy as [Hgrips _ _ Hheld].
    assert (y ≼ x) as Hyx by (rewrite E; apply included_r).
    apply (grips_mono _ _ _ (local x)) in Hgrips; [|by apply parts_included].
    eapply goes_dated; [done..|]. intros Hdated. eapply goes_read; [done|done|apply Hgrips|]. intros w Hrf.
    apply ghost_step. intros D F ? HL.
    eapply (world_meet _ _ _ _ _ _ (staked a)) in HL as (s' & c & Hmeets & HL);
      [|done|rewrite E; apply included_l|done..].
    eexists. split; [exact HL|]. clear HL.
    destruct (meeting_held _ _ _ _ _ _ _ _ Hmeets HP1 Hheld Hyx) as [Hsum Hmeeting].
    apply HQ in Hmeeting; [|done]. set (news := learnt k s' w (current (next e))).
    pose proof (sb_next _ (is_occurs _ _ Hr)) as Hsb.
    apply (goes_leave _ _ _ (x · (timely (next e) news ·
      (timely (next e) news · taking o (core (c · (local x · outgoing x))))))).
    - apply (HPost (stamp (next e))), star_op.
      { rewrite E, op_comm. apply star_op; [done|by simpl]. }
      exists s'. apply star_op; [|apply star_op; [|by apply gain_intro]].
      + apply pure_star. split; [split; apply Hmeets|]. apply (at_learnt k s' w); [done|].
        apply (observing_current w); [by right|by left].
      + eapply stamps_intro; [done|done|exact (order_of_label _ _ Hr)| |done].
        intros ? [= <-]. exists w, (next e). auto using sb_hb.
    - in_time. by eapply on_time_sb; [right|].
    - rewrite !held_op, held_timely, held_only. fold k news.
      rewrite (op_assoc (entry _ (core news))), <-entry_op, core_twice. unfold news. rewrite core_learnt.
      rearrange.
  Qed.

  Lemma Load_sound depth a o P1 P2 Q :
    normal P1 → normal P2 → o ≠ NonAtomic → keeps_alive (protocol_of a) (P1 ∗ shareable P2) →
    (∀ s' z, meeting a P1 P2 s' z ⊢ known (Q s' z)) →
    triple depth (handle_of a ∗ P1 ∗ shareable P2) (Act (Load o) [address (trace_of a)])
      (λ z, some (λ n, retained a P1 P2 ∗ observed a o Q z n)).
  Proof.
    intros. apply triple_act. intros. invert_action. eapply (goes_load a P1 P2 Q o); [done..|]. intros n y ?.
    by exists n.
  Qed.

  (** What a write hands over. *)
  Definition give (o : ordering) P : assertion := if releases o then P else shareable P.

  Lemma sent_by u o l v :
    is G u (Write o l v) → o ≠ NonAtomic → (if releases o then current u else released u) ⊴ message u.
  Proof.
    intros Hu ?. pose proof (order_of_label _ _ Hu) as E. assert (is_write G u) by (by exists l, o, v).
    destruct (releases o) eqn:?; [apply release_write|apply fenced_write]; unfold releasing, atomic;
      by rewrite ?E.
  Qed.
  Definition given (o : ordering) x : resource := if releases o then local x else outgoing x.
  Lemma give_given o P x : normal P → give o P x → P (only (given o x)).
  Proof. unfold give, given. destruct (releases o); auto. Qed.

  (** [t], [paid] and [kept] are chosen outside the premise about [s'] and [z]. A write may yet be put
      just before this one, and the same choice must serve for it. *)
  Lemma Store_sound depth a o v t paid kept P1 P2 (Q : assertion) (k := trace_of a) (T := protocol_of a) :
    normal P1 → normal P2 → normal Q → o ≠ NonAtomic → keeps_alive T (P1 ∗ give o P2) → may_pay T paid →
    P2 ∗ stake k paid ⇛ carries T t v ∗ Q →
    (∀ s' z, meeting a P1 P2 s' z ⊢ ⌜precedes T s' t ∧ trade T (staked a) paid kept s' t⌝) →
    triple depth (handle_of a ∗ P1 ∗ give o P2) (Act (Store o) [address k; v])
      (leaving (some (λ n, (at_ k t ∗ stamps a o None (Some t) n) ∗ P1 ∗ Q ∗ stake k kept))).
  Proof.
    intros HP1 HP2 HQ Ho Halive ? Hpayment Hpremise. apply triple_act. intros x e last result Hvalid Hx ? ?.
    invert_action.
    set (u := next e). assert (is G u (Write o (address k) v)) as Hu by done.
    destruct (handle_brings _ _ _ Halive Hvalid Hx) as (y & -> & Hy).
    eapply goes_dated; [done|apply included_r|done|]. intros Hdated.
    destruct Hy as [Hgrips _ _ (y1 & y2 & -> & Hy1%HP1 & Hy2%give_given)]; [|done].
    eapply event_step; [done..|]. intros D F ? HL.
    eapply (world_store _ _ _ _ _ paid kept) in HL as (h & rest & HL & Hclose);
      [|done|done|done|unfold atomic; by rewrite (order_of_label (next e) _ Hu)|done].
    fold u in HL, Hclose. rewrite parts_op in HL; cbn [local outgoing] in HL.
    (* The payment is made at a view within both the message and the thread's own. *)
    set (V := unite (if releases o then current u else released u) (observing u)).
    assert (sound h (entry V (given o y2 · staking k paid) · (entry (current u) (local y1) · rest))) as HL'.
    { rewrite entry_op. lower (staking k paid) (observing u); [apply unite_r|]. unfold V, given.
      destruct (releases o); [lower (local y2) (current u); [apply unite_l|]|]; unfold k; from HL. }
    apply (moves_entry _ _ _ _ _ _ Hpayment) in HL'
      as (r & (z1 & z2 & [-> _]%only_split & Hz1%carries_normal & Hz2%HQ) & HL');
      [|by apply normal_star; [apply carries_normal|]|rewrite only_op; apply star_op; [done|by simpl]].
    eexists. split.
    - apply (Hclose t (local z1) (entry (current u) (local y1 · local z2))); [|done|].
      + intros s' z c Hmeets. destruct (meeting_intro _ P1 P2 _ _ _ _ _ _ Hmeets Hy1 Hy2) as [Hsum Hmeeting].
        { rewrite parts_op. unfold given. destruct (releases o); simpl; rearrange. }
        exact (Hpremise _ _ _ Hsum Hmeeting).
      + rewrite entry_op. lower (local z1) V; [intros m [Hm|]; [left; by eapply sent_by|by right]|].
        lower (local z2) V; [|from HL']. apply unite_within; [|apply observing_current; by left].
        destruct (releases o); [done|apply released_current].
    - fold k. set (news := learnt k t u (current u)).
      apply (goes_leave _ _ _ (timely u news ·
        (only (local y1) · (only (local z2) · only (staking k kept))))); [|in_time|].
      + apply giving_intro. exists (stamp u). apply star_op; [|repeat apply star_op; by simpl].
        apply timely_star; [by eapply at_learnt, observes_own|].
        eapply stamps_intro; [done|by eapply sb_next, is_occurs|exact (order_of_label _ _ Hu)|done|
          by intros ? [= <-]].
      + rewrite !held_op, held_timely, !held_only, !entry_op. unfold news. rewrite core_learnt. rearrange.
  Qed.
End atomic.
