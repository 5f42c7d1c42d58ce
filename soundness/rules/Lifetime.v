(** * First stores and lives: [first_store.rs] and [life.rs] *)
From Palisade Require Export Handle Life.

Section lifetime.
  Context `{theory} `{setting}.
  Implicit Types (P A : assertion) (x y : parts) (k : trace) (depth : nat).

  Lemma NewLife_sound : emp ⇛ some unborn.
  Proof.
    rewrite emp_owns. apply moves_owns. intros h B F [n HL]%(sound_name _ B).
    exists (tokens n). split; [|from HL]. exists n. unfold tokens; simpl. rearrange.
  Qed.

  Lemma unborn_birthright k : if_any unborn (life k) = owns (birthright k).
  Proof. unfold birthright. destruct (life k); [done|apply emp_owns]. Qed.
  Lemma vitality_alive k : if_any (λ n, alive n 1) (life k) (only (vitality k)).
  Proof. unfold vitality. destruct (life k) eqn:?; [|done]. apply alive_positive; [done|by exists k]. Qed.

  Lemma Initialise_sound depth A k s o v P (Q : assertion) (T := governed_by k)
    (stakes := stake k (total T s)) :
    is_cell (address k) A → normal P → normal Q →
    P ∗ at_ k s ∗ if_any (λ n, alive n 1) (life k) ∗ (if stakes_are_keys T then emp else stakes) ⇛
      carries T s v ∗ Q →
    triple depth (⌜element (stakes_of T) (total T s)⌝ ∗ A ∗ if_any unborn (life k) ∗ P)
      (Act (Store o) [address k; v])
      (leaving (Q ∗ if stakes_are_keys T then stakes else emp)).
  Proof.
    intros (c & ? & ->)%cell_owns HP HQ Hpayment. rewrite unborn_birthright, (star_assoc (owns _)), <-owns_op.
    apply triple_act. intros ? e last result _ (? & (y & -> & ?%HP)%owns_star)%pure_star _ ?. invert_action.
    eapply (local_step _ _ _ _ _ (share (Cell (address k)) c 1 · birthright k · local y)); [done..|].
    intros D F ?.
    rewrite (entry_op _ _ (local y)), <-op_assoc. intros HL.
    eapply (world_first_store _ _ _ _ s) in HL as (h & rest & HL & Hclose); [|done..].
    set (B := current (next e)) in *. fold T in HL. set (whole_stake := staking k (total T s)) in *.
    set (paid := if stakes_are_keys T then ε else whole_stake).
    set (kept := if stakes_are_keys T then whole_stake else ε).
    destruct (moves_entry _ _ h B (local y · (reaching k s · (vitality k · paid)))
      (entry B kept · F · rest) Hpayment)
      as (? & (z1 & z2 & [-> _]%only_split & ?%carries_normal & ?%HQ) & HL').
    - by apply normal_star; [apply carries_normal|].
    - rewrite !only_op. apply star_op; [done|]. apply star_op; [by simpl|].
      apply star_op; [apply vitality_alive|].
      unfold paid. destruct (stakes_are_keys T); by simpl.
    - unfold paid, kept. destruct (stakes_are_keys T); from HL.
    - exists (entry B (local z2 · kept)). split; [apply (Hclose (local z1)); [done|from HL']|].
      apply goes_local, giving_intro. rewrite only_op. apply star_op; [done|].
      unfold kept. destruct (stakes_are_keys T); by simpl.
  Qed.

  Lemma FirstStore_sound depth A k s o v (T := governed_by k) :
    is_cell (address k) A → unstaked T → life_of T = None →
    triple depth (A ∗ carries T s v) (Act (Store o) [address k; v]) (leaving (at_ k s)).
  Proof.
    intros ? Hunstaked Hlife. eapply triple_post; [eapply (judged_entails (Triple _ _ _));
      [|apply (Initialise_sound depth A k s o v (carries T s v) (at_ k s));
        [done|apply carries_normal|by intros ?|]]|].
    - intros x _ ?. unfold life. fold T. rewrite Hlife, Hunstaked. cbn [if_any from_option]. rewrite emp_star.
      apply pure_star. split; [apply unit_element|done].
    - apply Move_sound, star_mono; [done|]. intros x _. apply star_l.
    - intros result. apply star_mono; [done|]. intros x _. apply star_l.
  Qed.

  Lemma EndLife_sound depth (a : handle) n (F : assertion) p Q (T := protocol_of a) :
    life_of T = Some n →
    triple depth
      ((some (λ z, some (λ s', may_meet a s' ∗ carries T s' z ∗ points_to (address (trace_of a)) 1 z)) ∗
        ended n) ∗ F) p Q →
    triple depth ((handle_of a ∗ alive n 1) ∗ F) p Q.
  Proof.
    intros Hlife Htriple ? Hvalid (x & rest & -> & Hx & ?) e last result ? [_ ?]%on_time_op.
    unfold handle_of in Hx. rewrite <-!star_assoc in Hx.
    apply owns_star in Hx as (? & -> & (y & -> & Halive%star_r%star_r)%owns_star).
    apply alive_positive in Halive as (k & Hk & more & E); [|done]. assert (k = trace_of a) as ->.
    { apply valid_local in Hvalid. rewrite !parts_op in Hvalid; cbn [local only] in Hvalid.
      rewrite E in Hvalid.
      apply (same_anchor _ _ _ Hvalid); [unfold living; rearrange|unfold reaching; rearrange|].
      unfold anchor. by rewrite Hk, (Hlife : life (trace_of a) = Some n). }
    apply ghost_step. intros D frame ? HL. rewrite !held_op, !held_only in HL. unfold held at 1, spread in HL.
    rewrite E in HL.
    destruct (world_end_life D e (trace_of a) n (known_state a) (staked a) (held e rest · frame))
      as (s' & z & c & ? & ? & ? & HL'); [world_from HL|done|].
    exists (held e (only c · only (share (Cell (address (trace_of a))) (Value z) 1) ·
                    only (ending n) · rest)). split.
    - rewrite !held_op, !held_only. world_from HL'.
    - eapply goes_triple; [done| |done|in_time]. apply star_op; [|done]. apply star_op; [|by simpl].
      exists z, s'. apply pure_star. split; [done|]. apply star_op; [done|by split; simpl].
  Qed.
End lifetime.
