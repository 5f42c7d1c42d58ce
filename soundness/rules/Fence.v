(** * Fences and stamps: [fence.rs] and [stamp.rs] *)
From Palisade Require Export Plain.

Section fence.
  Context `{theory} `{setting}.
  Implicit Types (P A : assertion) (x : parts) (depth : nat).

  Lemma fence_step last Φ e o L :
    is G (next e) (Fenced o) → goes last Φ (next e) L → goes last Φ e L.
  Proof.
    intros. eapply event_step; [done..|]. intros D F [_ ?] ?. exists L. split; [|done].
    by eapply world_silent.
  Qed.
  Lemma goes_raise last Φ e B B' r L : B ⊴ B' → entry B r ≼ L → goes last Φ e (entry B' r) → goes last Φ e L.
  Proof.
    intros ? [more ->] ?. apply ghost_step. intros D F _ HL. eexists. split; [|done].
    apply (world_raise _ B); [world_from HL|done].
  Qed.
  Lemma goes_shareable (Q : Z → assertion) e v r (times : Z → Prop) :
    Q v (Parts ε r ε times) → (∀ n, times n → passed e n) →
    goes e (ends Q e (Some v)) e (entry (released e) r).
  Proof.
    intros. eapply goes_leave; [done..|]. unfold held, spread; simpl. rewrite !entry_unit. rearrange.
  Qed.

  Lemma fence_releases f o : is G f (Fenced o) → releases o = true → current f ⊴ released f.
  Proof.
    intros Hf ?. apply release_fence; [by exists o|]. unfold releasing. by rewrite (order_of_label _ _ Hf).
  Qed.
  Lemma fence_acquires e o : is G (next e) (Fenced o) → acquires o = true → acquired e ⊴ current (next e).
  Proof.
    intros Hf ?. apply acquire_fence; [by eapply sb_next, is_occurs|by exists o|].
    unfold acquiring. by rewrite (order_of_label _ _ Hf).
  Qed.

  Lemma ReleaseFence_sound depth P :
    normal P → triple depth P (Act (Fence Release) []) (leaving (shareable P)).
  Proof.
    intros Hnormal. apply triple_act. intros x e last result _ ?%Hnormal _ ?.
    assert (∀ f o, (sb G)^? e f → is G f (Fenced o) → releases o = true →
              goes f (ends (leaving (shareable P)) f (Some 0)) f (held e x)) as Hshare.
    { intros f o ???. apply (goes_raise _ _ _ (current e) (released f) (local x)).
      - etrans; [by apply current_sb|by eapply fence_releases].
      - unfold held, spread. rearrange.
      - by apply (goes_shareable _ _ _ _ ε); [apply giving_intro|]. }
    invert_action; [eapply fence_step; [done|]|]; eapply Hshare; eauto using next_sb. by left.
  Qed.

  Lemma arrive depth P : triple depth (arriving P) (Act (Fence Acquire) []) (leaving P).
  Proof.
    apply triple_act. intros x e last result _ ? _ ?.
    invert_action; (eapply fence_step; [done|]);
      (apply (goes_raise _ _ _ (acquired e) (current (next e)) (incoming x));
         [by eapply fence_acquires|apply included_r|by apply goes_local, giving_intro]).
  Qed.

  Lemma Arrive_sound depth P : normal P → triple depth (arriving P) (Act (Fence Acquire) []) (leaving P).
  Proof. intros _. apply arrive. Qed.

  Lemma AcquireFence_sound depth P : triple depth (pending P) (Act (Fence Acquire) []) (leaving (known P)).
  Proof. apply (arrive depth (known P)). Qed.

  (** ** Stamps *)

  Lemma FirstStamp_sound : emp ⊢ latest 0.
  Proof. intros x _ _. by left. Qed.

  Lemma knows_fact f x : knows f x ↔ facts (local x) f.
  Proof.
    split; [intros Hx; by apply (facts_mono _ _ _ Hx)|]. intros. apply knowing_included. by intros ? <-.
  Qed.

  Lemma StampOrder_sound first second k s s' n m :
    (first, second) ≠ (ByFence, ByAccess) →
    before first k s n ∗ after second k s' m ⊢ ⌜n ≤ m → precedes (governed_by k) s s'⌝.
  Proof.
    intros Hkinds x Hvalid%valid_local Hx. pose proof (star_l _ _ _ Hx) as Hbefore%knows_fact.
    apply star_r, knows_fact in Hx.
    exact (facts_compatible _ Hvalid _ _ Hbefore Hx eq_refl Hkinds).
  Qed.

  Lemma latest_passed n e x : latest n x → on_time e x → passed e n.
  Proof.
    intros [?|(m & Hm & ?)] Htime y Hy Hsc; [pose proof (stamp_positive y)|specialize (Htime m Hm y Hy Hsc)];
      lia.
  Qed.
  Lemma passed_latest n e r r' r'' : passed e n → latest n (Parts r r' r'' (passed e)).
  Proof. right. by exists n. Qed.

  Definition stars (Ps : list assertion) : assertion := foldr star emp Ps.

  (** What an SC fence with the stamp [n] learns from one conjunct of what it holds. *)
  Inductive stamped_from (n : Z) : assertion → assertion → Prop :=
    | stamped_at k s : stamped_from n (at_ k s) (before ByFence k s n)
    | stamped_fenced m : stamped_from n (fenced m) ⌜m < n⌝.

  Lemma stars_knowledge (Ps : list assertion) y : y · y = y → (∀ P, P ∈ Ps → P y) → stars Ps y.
  Proof. intros E. rewrite <-Forall_forall. induction 1; [done|]. by exists y, y. Qed.

  Lemma sc_fence_shares depth j A P (K : Z → list assertion) :
    normal P → (∀ n fact, fact ∈ K n → ∃ conjunct rest, A ∗ P = conjunct ∗ rest ∧
      stamped_from n conjunct fact) →
    triple depth (latest j ∗ arriving A ∗ P) (Act (Fence Sequential) [])
      (leaving (some (λ n, ⌜j < n⌝ ∗ latest n ∗ shareable ((A ∗ P) ∗ fenced n ∗ stars (K n))))).
  Proof.
    intros Hnormal HK. apply triple_act. intros x e last result _ Hx Htime ?. invert_action.
    set (f := next e). assert (sc_fence G f) as Hf by done. pose proof (sc_fence_sc _ Hf) as Hsc.
    pose proof (latest_passed _ _ _ (star_l _ _ _ Hx) Htime f (sb_next _ (is_occurs _ _ Hf)) Hsc) as Hrising.
    destruct Hx as (x0 & ? & -> & _ & y & z & -> & HA & HP%Hnormal). set (r := incoming y · local z).
    assert ((A ∗ P) (only r)) as Hr by (unfold r; rewrite only_op; by eapply star_intro).
    eapply event_step; [done..|]. intros D F [Hnew Hcauses] HL.
    assert (world D (entry (acquired e) r · F)) as Hworld.
    { unfold r. rewrite entry_op, (op_comm (entry _ (incoming y))), <-op_assoc.
      apply (world_raise _ (current e)), current_acquired. rewrite !held_op in HL. unfold held, spread in HL.
      world_from HL. }
    clear HL. pose proof (fence_acquires _ _ Hf eq_refl) as Hacquired.
    assert (∀ m, facts r (FencedAt m) → m < stamp f) as Hfences.
    { intros m (g & Hg & <- & Hview)%(world_fenced _ _ _ _ _ Hworld). enough (stamp g + 1 < stamp f) by lia.
      apply stamp_psc; [by apply sc_fence_sc|]. right. exists g. split; [done|]. exists f. split; [left|done].
      apply (ready_hb D); [done| |exact (Hacquired _ Hview)].
      eapply acquired_prefix; [by eapply world_lawful| |done]. by eapply ready_previous, is_occurs. }
    set (news fact := fact = FencedAt (stamp f) ∨ ∃ k s, facts r (Reached k s) ∧
      fact = Earlier ByFence k s (stamp f)).
    exists (entry (released f) (knowing news · r)). split.
    - eapply world_silent; [|done..]. eapply world_raise, fence_releases; [|done..].
      apply world_deduce; [by eapply world_raise|]. intros N Htrue ? [->|(k & s & (w & ? & ?)%Htrue & ->)].
      + exists f. by split_and!; [..|left].
      + exists w. split; [done|]. by exists f.
    - apply (goes_shareable _ _ _ _ (passed f)); [|done]. apply giving_intro. exists (stamp f).
      apply pure_star. split; [done|].
      apply (star_intro _ _ _ (Parts ε ε ε (passed f)) (Parts ε (knowing news · r) ε ε)).
      { rewrite parts_op; simpl. by rewrite !unit_op, op_unit. }
      { apply passed_latest. intros g Hg Hg'. pose proof (passed_own _ Hsc g Hg Hg'). lia. }
      apply (star_intro (A ∗ P) _ _ (only r) (only (knowing news))); [by rewrite <-only_op, op_comm|done|].
      apply (stars_knowledge (_ :: _));
        [by rewrite <-only_op, <-(core_ghostless (knowing news)), core_twice|].
      intros fact [->|(conjunct & rest & E & Hfact)%HK]%elem_of_cons; [apply knows_fact; by left|].
      rewrite E in Hr. apply star_l in Hr. destruct Hfact as [k s|m].
      + apply knows_fact. right. exists k, s. split; [|done]. apply (facts_mono _ _ _ Hr). by right.
      + by apply Hfences, (knows_fact _ (only r)).
  Qed.

  Lemma ScFence_sound depth j A P (S : assertion) (K : Z → list assertion) :
    normal A → normal P → normal S →
    (∀ n fact, fact ∈ K n → ∃ conjunct rest, A ∗ P = conjunct ∗ rest ∧ stamped_from n conjunct fact) →
    triple depth (latest j ∗ arriving A ∗ P ∗ S) (Act (Fence Sequential) [])
      (leaving (shareable S ∗ some (λ n, ⌜j < n⌝ ∗ latest n ∗ shareable ((A ∗ P) ∗ fenced n ∗ stars (K n))))).
  Proof.
    intros _ HP HS HK.
    eapply triple_post; [apply (sc_fence_shares depth j A (P ∗ S) K); [by apply normal_star|]|].
    - intros n fact (conjunct & rest & E & ?)%HK. exists conjunct, (rest ∗ S). by rewrite !star_assoc, E.
    - intros result. apply star_mono; [done|]. intros x _ [n Hx].
      rewrite (star_assoc A), (star_comm _ S), <-(star_assoc S), under_star in Hx.
      rewrite (star_assoc (latest n)), (star_comm (latest n)), <-star_assoc in Hx.
      apply pure_star in Hx as (? & y & z & -> & ? & ?). exists y, z. split_and!; [done..|]. exists n.
      by apply pure_star.
  Qed.
End fence.
