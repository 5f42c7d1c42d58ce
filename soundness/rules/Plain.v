(** * Plain cells and blocks: [cell.rs], [block.rs], and the load of [occupant.rs] *)
From Palisade Require Export Occupant Control Block.

Section plain.
  Context `{theory} `{setting}.
  Implicit Types (A : assertion) (x : parts) (depth : nat).

  (** A step that needs only the local part, which it has at the view of its own event. *)
  Lemma local_step last Φ e x label r :
    is G (next e) label → (∀ t, label ≠ Spawned t) → r ≼ local x →
    (∀ D F, ready D (next e) → world D (entry (current (next e)) r · F) →
       ∃ L, world (with_ (next e) D) (L · F) ∧ goes last Φ (next e) L) →
    goes last Φ e (held e x).
  Proof.
    intros Hlabel ? [more E] Hstep. eapply event_step; [done..|].
    intros D F ? HL%(world_advance _ _ _ _ _ (next_sb _ _ Hlabel)). apply Hstep; [done|].
    unfold held, spread in HL. rewrite E in HL. world_from HL.
  Qed.
  Lemma goes_local (Q : Z → assertion) e v r :
    Q v (only r) → goes e (ends Q e (Some v)) e (entry (current e) r).
  Proof. intros. rewrite <-held_only. by apply goes_gives, on_time_only. Qed.

  Lemma occupant_normal A l right condition : occupant A l right condition → normal A.
  Proof.
    intros []; try (by intros ?); (apply normal_star; [by intros ?|apply normal_alive]).
  Qed.

  Lemma SharedLoad_sound depth A l o v right (condition : Prop) :
    occupant A l right condition → right = Whole (Some v) ∨ right = Shared v ∨ right = Lent v → condition →
    triple depth A (Act (Load o) [l]) (giving v A).
  Proof.
    intros HA Hright ?. apply triple_act. intros x e last result ? Hx _ ?. invert_action.
    assert (permits (local x) l (Value v)) as Hpermits.
    { apply (occupant_claims _ _ _ _ _ HA) in Hx; [|done..].
      destruct Hright as [->|[->| ->]]; [|by left|done].
      by eapply permits_mono, whole_permits. }
    eapply local_step; [done..|]. intros D F ? HL.
    destruct (world_plain_read D (next e) o l v v0 _ _ HL) as [-> ?]; [done..|]. eexists. split; [done|].
    apply goes_local, giving_intro. by eapply occupant_normal.
  Qed.

  Lemma PlainLoad_sound depth l v :
    triple depth (points_to l 1 v) (Act (Load NonAtomic) [l]) (giving v (points_to l 1 v)).
  Proof. eapply SharedLoad_sound; [apply whole_occupant|by left|done]. Qed.

  Lemma PlainStore_sound depth A l o v :
    is_cell l A → triple depth A (Act (Store o) [l; v]) (leaving (points_to l 1 v)).
  Proof.
    intros (c & ? & ->)%cell_owns. apply triple_act. intros x e last result _ Hx _ ?. invert_action.
    eapply local_step; [done|done|exact Hx|]. intros D F ? HL. eexists. split; [by eapply world_plain_write|].
    apply goes_local, giving_intro. by split; simpl.
  Qed.

  Lemma AllocBlock_sound depth n :
    0 < n → triple depth emp (Act Alloc [n]) (λ start,
      ⌜0 < start⌝ ∗ each 0 n (λ i, uninit (start + i)) ∗ may_free start n).
  Proof.
    intros ?. apply triple_act. intros x e last result _ _ _ ?. invert_action; [|lia].
    eapply (local_step _ _ _ _ _ ε); [done..|apply unit_included|]. intros D F ?. rewrite entry_unit, unit_op.
    intros HL.
    eapply world_alloc in HL as (r & Hrow & HL); [|done..]. eexists. split; [done|]. clear HL.
    apply goes_local, pure_star. split; [by eapply (blocks_positive _ G_consistent)|].
    rewrite only_op, star_comm. eapply star_intro; [done|by split; simpl|]. unfold each. rewrite Z.sub_0_r.
    rewrite <-(Z.add_0_r start) in Hrow. revert r Hrow. generalize 0.
    induction (Z.to_nat n) as [|count IH]; intros low r Hrow; [done|]. inversion Hrow; subst.
    rewrite only_op. eapply star_intro; [done|by split; simpl|]. apply IH. by rewrite Z.add_assoc.
  Qed.

  Lemma triple_post depth P p (Q R : Z → assertion) :
    triple depth P p Q → (∀ v, Q v ⊢ R v) → triple depth P p R.
  Proof.
    intros. rewrite <-(star_emp P). eapply Consequence_sound; [done|]. intros v. rewrite star_emp.
    by apply Move_sound.
  Qed.

  Lemma Alloc_sound depth n :
    0 < n → triple depth emp (Act Alloc [n]) (λ start, ⌜0 < start⌝ ∗ each 0 n (λ i, uninit (start + i))).
  Proof.
    intros. eapply triple_post; [by apply AllocBlock_sound|]. intros start. apply star_mono; [done|].
    intros x _. apply star_l.
  Qed.

  Lemma Free_sound depth l n :
    triple depth (may_free l n ∗ each 0 n (λ i, disjunction (uninit (l + i)) (some (points_to (l + i) 1))))
      (Act Free [l]) (leaving emp).
  Proof.
    apply triple_act. intros ? e last result _ (x & y & -> & [_ Hblock] & Hcells) _ ?. invert_action.
    assert (∃ r, row owned_cell (l + 0) (Z.to_nat n) r ∧ r ≼ local y) as (r & Hrow & Hr).
    { unfold each in Hcells. rewrite Z.sub_0_r in Hcells. revert y Hcells. generalize 0.
      induction (Z.to_nat n) as [|count IH]; intros low y;
        [exists ε; by split; [constructor|apply unit_included]|].
      intros (y1 & y2 & -> & Hcell & (rest & Hrow & ?)%IH). rewrite Z.add_assoc in Hrow.
      assert (∃ c, c ≠ Dead ∧ share (Cell (l + low)) c 1 ≼ local y1) as (c & ? & ?).
      { destruct Hcell as [[_ ?]|(v & _ & ?)]; [by exists Blank|by exists (Value v)]. }
      exists (share (Cell (l + low)) c 1 · rest). split; [constructor; [by exists c|done]|by apply op_mono]. }
    rewrite Z.add_0_r in Hrow.
    eapply (local_step _ _ _ (x · y)); [done|done|exact (op_mono _ _ _ _ Hblock Hr)|].
    intros D F ? HL. exists (entry (current (next e)) ε). split; [|by apply goes_local, giving_intro].
    rewrite entry_unit, unit_op. by eapply world_free.
  Qed.
End plain.
