(** * The two rules for updates: [update.rs] and [rmw.rs] *)
From Palisade Require Export Outcome.

Section update.
  Context `{theory} `{setting}.
  Implicit Types (P : assertion) (x y : parts) (a : handle) (u : update) (depth : nat).

  (** Takes what a write hands over out of a thread's parts. *)
  Lemma sound_give h e o x B F :
    (if releases o then current e else released e) ⊴ B → sound h (held e x · F) →
    sound h (entry B (given o x) · F).
  Proof.
    unfold held, spread, given. intros HB HL. eapply sound_raise, HB. destruct (releases o); from HL.
  Qed.

  Lemma sound_move P (Q : assertion) h e x F :
    P ⇛ Q → P x → on_time e x → sound h (held e x · F) → ∃ y, Q y ∧ on_time e y ∧ sound h (held e y · F).
  Proof.
    unfold held.
    intros Hmove ? Htime (y & ? & ? & ?)%Hmove; [|apply released_current|apply current_acquired|done].
    exists y. split_and!; [done|intros n ?; auto|done].
  Qed.

  (** ** An update whose move is the thread's own *)

  Definition plain_handle (k : trace) (s : state) : handle :=
    Handle k s (unit (stakes_of (governed_by k))) None None.
  Lemma plain_handle_at k s : handle_of (plain_handle k s) = at_ k s.
  Proof. unfold handle_of, stake; simpl. by rewrite staking_unit, <-emp_owns, !emp_star, star_emp. Qed.

  (** [learnt_by] is the knowledge of an update that does not acquire, and [Q] that of a failure. *)
  Lemma Update_sound depth u k s P1 P2 Q (learnt_by : state → Z → assertion) (R : state → Z → state →
    assertion)
      (a := plain_handle k s) (T := governed_by k) (o := success_order u) :
    normal P1 → normal P2 → o ≠ NonAtomic → unstaked T → life_of T = None → may_fail u a P1 P2 Q →
    (∀ s' z, succeeds u z → acquires o = false → meeting a P1 P2 s' z ⊢ known (learnt_by s' z)) →
    (∀ s' z, succeeds u z →
       reached a s' ∗ (if acquires o then carries T s' z else pending (learnt_by s' z)) ∗ P1 ∗ shareable P2 ⇛
       some (λ t, ⌜precedes T s' t⌝ ∗ give o (carries T t (written u z)) ∗ R s' z t)) →
    triple depth (at_ k s ∗ P1 ∗ shareable P2) (update_program u (address k))
      (conclusion u a P1 P2 Q (λ z _, some (λ s', some (λ t, conjunction (at_ k t) (R s' z t))))).
  Proof.
    intros HP1 _ Ho Hunstaked Hlife ? Hlearn Hmove. rewrite <-plain_handle_at.
    apply (concluding depth u a); [done|done|unfold keeps_alive;
      by rewrite (Hlife : life_of (protocol_of a) = None)|done|].
    intros D F e r last ? ? ? y z w s' c V Hz Hy ? Hu Hmeets _ HV ? _ Hwriting. subst k0 T0 o0.
    cbn [a plain_handle trace_of] in *. fold o in HV, Hu.
    destruct (Hwriting (unit (stakes_of T)) (unit (stakes_of T))) as (h & rest & HL & Hclose); [done|].
    set (news := learnt k s' w (current last)) in *.
    set (received := if acquires o then c else core (c · (local y · outgoing y))).
    assert (sound h (held last (only news · (taking o received · y)) · rest)) as HL'.
    { rewrite !held_op, held_only, held_taking. unfold received.
      destruct (acquires o); [lower c V; [done|from HL]|].
      destruct Hmeets as (_ & _ & _ & Hvalid).
      rewrite !core_op, !entry_op by (done || eapply valid_included, Hvalid; rearrange).
      lower (core c) V; [done|]. lower (core (local y)) (current last); [apply current_taken|].
      lower (core (outgoing y)) (released last); [rewrite released_current; apply current_taken|].
      unfold held, spread in *.
      rewrite (entry_core _ c), (entry_core _ (local y)), (entry_core _ (outgoing y)) in HL. from HL. }
    apply (sound_move _ _ _ _ _ _ (Hmove s' z Hz)) in HL'
      as (? & (t & (? & y1 & y2 & -> & Hpaid & ?)%pure_star) & [_ ?]%on_time_op & HL').
    - apply give_given in Hpaid; [|apply carries_normal]. rewrite held_op, <-op_assoc in HL'.
      apply (sound_give _ _ o _ (unite (message last) V)) in HL'; [|rewrite <-unite_l; by eapply sent_by].
      rewrite op_assoc in HL'. apply (Hclose t) in HL'; [|split; [done|by apply unstaked_trade]|done].
      exists (only (learnt k t last (current last)) · y2).
      split_and!; [|in_time|rewrite held_op, held_only; world_from HL'].
      exists s', t. split; [|by eapply upward; [apply included_r|]].
      simpl. etrans; [apply learnt_reaching, observes_own|apply included_l].
    - apply star_op; [apply pure_star; split; [split; apply Hmeets|by apply learnt_reaching]|].
      apply star_op; [|done].
      unfold received, taking. destruct (acquires o) eqn:Hacquires; [apply Hmeets|]. simpl.
      rewrite core_idempotent.
      destruct (meeting_held a _ _ _ _ _ _ y Hmeets HP1 Hy) as [Hsum Hmeeting]; [done|].
      exact (Hlearn s' z Hz eq_refl _ Hsum Hmeeting).
    - in_time.
  Qed.

  (** [Cas] is another name for the same rule. *)
  Definition Cas_sound := Update_sound.

  (** ** An update whose move is made on the write *)

  Definition take (o : ordering) P : assertion := if acquires o then P else arriving P.

  (** One of the cases that the rule gives for a state and a value that are met. *)
  Record plan := {
    condition : Prop;
    remaining : assertion;
    handed : assertion;
    gained : state → assertion;
    stake_paid : data;
    stake_kept : data;
  }.

  Lemma Rmw_sound depth u a P1 P2 Q (plans : state → Z → list plan)
      (k := trace_of a) (T := protocol_of a) (o := success_order u) :
    normal P1 → normal P2 → o ≠ NonAtomic → keeps_alive T (P1 ∗ shareable P2) → may_fail u a P1 P2 Q →
    (∀ s' z, succeeds u z → meeting a P1 P2 s' z ⊢ ⌜∃ p, p ∈ plans s' z ∧ condition p⌝) →
    (∀ s' z p, succeeds u z → p ∈ plans s' z →
       normal (handed p) ∧ (∀ t, normal (gained p t)) ∧ may_pay T (stake_paid p) ∧
       ⌜condition p⌝ ∗ P1 ∗ shareable P2 ⇛ remaining p ∗ give o (handed p) ∧
       ⌜condition p⌝ ∗ reached a s' ∗ carries T s' z ∗ stake k (stake_paid p) ∗ handed p ⇛
         some (λ t, ⌜precedes T s' t ∧ trade T (staked a) (stake_paid p) (stake_kept p) s' t⌝ ∗
                    carries T t (written u z) ∗ gained p t)) →
    triple depth (handle_of a ∗ P1 ∗ shareable P2) (update_program u (address k))
      (conclusion u a P1 P2 Q (λ z n, some (λ s', some (λ p,
         ⌜p ∈ plans s' z ∧ condition p⌝ ∗ reached a s' ∗ remaining p ∗ stake k (stake_kept p) ∗
         some (λ t, (at_ k t ∗ stamps a o (Some s') (Some t) n) ∗ take o (gained p t)))))).
  Proof.
    intros HP1 _ Ho ?? Hsplit Hplans. apply concluding; [done..|].
    intros D F e r last ? ? ? y z w s' c V Hz Hy Htime Hu Hmeets Hobserving HV ? Hstamps Hwriting.
    subst k0 T0 o0.
    fold k T o in HV, Hu, Hstamps, Hwriting.
    destruct (meeting_held a _ _ _ _ _ _ y Hmeets HP1 Hy) as [Hsum Hmeeting]; [done|].
    destruct (Hsplit s' z Hz _ Hsum Hmeeting) as (p & Hp & ?), (Hplans s' z p Hz Hp)
      as (Hhanded & Hgained & ? & Hfirst & Hsecond).
    destruct (Hwriting (stake_paid p) (stake_kept p)) as (h & rest & HL & Hclose); [done|].
    set (old := learnt k s' w (current last)) in *.
    set (others := entry (observing last) (staking k (stake_paid p)) · entry V c · entry V (reaching k s') ·
                   entry (current last) old · rest).
    destruct (sound_move _ _ h last y others Hfirst)
      as (? & (y1 & y2 & -> & ? & Hy2%give_given) & [? _]%on_time_op & HL');
      [by apply pure_star|done|unfold others; from HL| |done].
    (* The second move is made at a view within both the message and what the thread takes. *)
    set (U := unite (if releases o then current last else released last) V).
    rewrite held_op, (op_comm (held last y1)), <-op_assoc in HL'.
    apply (sound_give _ _ o _ U) in HL'; [|apply unite_l].
    destruct (moves_entry _ _ h U (reaching k s' · (c · (staking k (stake_paid p) · given o y2)))
                (held last y1 · entry (current last) old · rest) Hsecond)
      as (? & (t & (? & z1 & z2 & [-> _]%only_split & ?%carries_normal & ?%Hgained)%pure_star) & HL'').
    { apply normal_some. intros t. repeat apply normal_star; auto using normal_pure, carries_normal. }
    { apply pure_star. split; [done|]. rewrite !only_op.
      apply star_op; [apply pure_star; split; [split; apply Hmeets|by simpl]|].
      apply star_op; [apply Hmeets|]. apply star_op; [by simpl|done]. }
    { rewrite !(entry_op U). lower (reaching k s') V; [apply unite_r|]. lower c V; [apply unite_r|].
      lower (staking k (stake_paid p)) (observing last); [rewrite Hobserving; apply unite_r|].
      unfold others in HL'. from HL'. }
    set (new := learnt k t last (current last)).
    exists (only old · (y1 · (only (staking k (stake_kept p)) ·
      (timely last (old · new) · taking o (local z2))))).
    split_and!; [|in_time|].
    - exists s', p. apply pure_star. split; [done|].
      apply star_op; [apply pure_star; split; [split; apply Hmeets|by apply learnt_reaching]|].
      apply star_op; [done|]. apply star_op; [by simpl|]. exists t. apply star_op.
      + apply timely_star; [eapply at_learnt, observes_own; apply included_r|apply Hstamps].
      + unfold take, taking. by destruct (acquires o).
    - assert (core (old · new) = old · new) as Ecore.
      { apply core_ghostless; repeat (apply functional_extensionality_dep; intro); unfold op; simpl;
          by rewrite !unit_op. }
      eapply world_included.
      + apply (Hclose t (local z1) (held last y1 · entry (current last) (core old · old) ·
                                   entry (taken_at o last) (local z2))); [done..|].
        rewrite core_op_self. lower (local z1) U; [intros m [|]; [left; by eapply sent_by|by right]|].
        lower (local z2) U; [|from HL'']. apply unite_within; [|done]. rewrite <-current_taken.
        destruct (releases o); [done|apply released_current].
      + rewrite !held_op, !held_only, held_timely, held_taking, Ecore,
          (core_learnt k s' w _ : core old = old).
        fold new. rewrite !(entry_op (current last)). rearrange.
  Qed.
End update.
