(** * Fractions of cells and of lives: [fraction.rs]

    The kernel's [l |-> v] is [points_to l 1 v] here, so the law that relates the two is trivial. *)
From Palisade Require Export Move.
Local Open Scope Q_scope.

Section fraction.
  Context `{theory} `{setting}.
  Implicit Types (p q : Q) (x : parts).

  Inductive fractional : (Q → assertion) → Prop :=
    | cell_fractional l v : fractional (λ q, points_to l q v)
    | life_fractional n : fractional (alive n).

  Lemma share_at_most place c q x : valid (whole x) → 0 <= q → share place c q ≼ local x → q <= 1.
  Proof.
    intros Hvalid%valid_local ? ?%share_portion; [|done]. pose proof (at_most_whole _ Hvalid place c). lra.
  Qed.

  Lemma FractionLimits_sound X q : fractional X → X q ⊢ ⌜0 <= q ∧ q <= 1⌝ ∧ emp ⊢ X 0.
  Proof.
    intros [l v|n]; split.
    - intros x Hvalid [Hq Hx]. exact (conj Hq (share_at_most _ _ _ _ Hvalid Hq Hx)).
    - unfold points_to. by rewrite has_owns, share_zero, emp_owns.
    - intros x ? [?|(k & [? _] & Hk)]; simpl in *; [lra|]. split; [lra|].
      eapply (share_at_most (Name Span n) Blank); [done|lra|]. rewrite <-Hk. apply included_r.
    - intros x _ _. by left.
  Qed.

  (** A life has one trace. *)
  Lemma same_anchor k k' r : valid r → anchored k ≼ r → anchored k' ≼ r → anchor k = anchor k' → k = k'.
  Proof.
    intros Hvalid Hk Hk' E. enough (Atomic k = Atomic k') by congruence.
    apply (one_content _ Hvalid (anchor k)); right;
      [by apply (fixed_mono _ _ _ _ Hk)|by apply (fixed_mono _ _ _ _ Hk')].
  Qed.
  Lemma living_anchored k n q : anchored k ≼ living k n q.
  Proof. unfold living. rearrange. Qed.
  Lemma living_sum k n p q : 0 <= p → 0 <= q → living k n (p + q) = living k n p · living k n q.
  Proof.
    intros. unfold living. rewrite !share_op by done.
    rewrite <-(core_op_self (anchored k)) at 1. rewrite core_ghostless by done. rearrange.
  Qed.
  Lemma alive_proper n p q : p == q → alive n p = alive n q.
  Proof.
    assert (∀ p q x, p == q → alive n p x → alive n q x) as Hone;
      [|intros; apply assertion_eq; split; by apply Hone].
    clear. intros p q x ? [?|(k & [] & Hk)]; [left|right; exists k]; simpl in *; [lra|].
    split; [split; [lra|done]|]. unfold living. by rewrite <-!(share_proper _ _ p q) by lra.
  Qed.
  Lemma alive_zero n q : q == 0 → alive n q = emp.
  Proof. intros. apply assertion_eq. split; [done|by left]. Qed.
  Lemma alive_positive n q x : 0 < q → alive n q x ↔ ∃ k, life k = Some n ∧ living k n q ≼ local x.
  Proof.
    intros. split; [intros [?|(k & [] & ?)]; simpl in *; [lra|eauto]|]. intros (k & ? & ?). right.
    by exists k.
  Qed.

  (** What [alive] gives to whoever knows a state of the life's trace. *)
  Lemma alive_at n q k s x :
    valid (whole x) → 0 < q → life k = Some n → alive n q x → at_ k s x → living k n q ≼ local x.
  Proof.
    intros ?%valid_local ? Hk (k' & Hk' & Hliving)%alive_positive Hat; [|done].
    rewrite (same_anchor k k' (local x)); [done|done|..].
    - etrans; [apply included_l|exact Hat].
    - by rewrite living_anchored.
    - unfold anchor. by rewrite Hk, Hk'.
  Qed.

  Lemma FractionSum_sound X p q : fractional X → 0 <= p ∧ 0 <= q → X (p + q) ⊣⊢ X p ∗ X q.
  Proof.
    intros [l v|n] [].
    { apply equal_equivalent. unfold points_to. by rewrite !has_owns, share_op, owns_op by lra. }
    destruct (Qeq_dec p 0); [rewrite (alive_zero n p), emp_star by done; apply equal_equivalent, alive_proper;
      lra|].
    destruct (Qeq_dec q 0); [rewrite (alive_zero n q), star_emp by done; apply equal_equivalent, alive_proper;
      lra|].
    split.
    - intros x _ (k & ? & Hk)%alive_positive; [|lra]. rewrite living_sum in Hk by done.
      apply (star_intro _ _ _ (only (living k n p)) (only (living k n q)));
        [rewrite <-only_op; by apply only_included|apply alive_positive; [lra|by exists k]..].
    - intros ? ?%valid_local (x & y & -> & (k & Hk & Hx)%alive_positive & (k' & Hk' & Hy)%alive_positive);
        [|lra..].
      pose proof (op_mono _ _ _ _ Hx Hy) as Hboth. assert (k' = k) as ->.
      { eapply same_anchor; [done|..|unfold anchor; by rewrite Hk, Hk']; (etrans; [|exact Hboth]);
          unfold living; rearrange. }
      apply alive_positive; [lra|]. exists k. by rewrite living_sum.
  Qed.

  Lemma sound_name h B L : sound h L → ∃ n, sound h (entry B (tokens n) · L).
  Proof.
    intros HL. rewrite <-(unit_op L), <-(entry_unit B) in HL. apply sound_fresh_step in HL as [n Hstep].
    exists n. rewrite <-(recording_same h). apply Hstep; [apply step_name|]. by intros d [[]|[[]|[]]].
  Qed.

  Lemma Freeze_sound l v q :
    0 < q → points_to l q v ⇛ frozen l v ∧ ∀ n, points_to l q v ⇛ frozen_for l v n ∗ loan l v n q.
  Proof.
    intros. unfold points_to. rewrite has_owns by lra. split; [|intros n]; apply moves_owns; intros h B F HL.
    - exists (fixing (Cell l) (Value v)). split; [by simpl|]. rewrite <-(recording_same h).
      eapply sound_step; [done| |done]. intros. by apply step_freeze.
    - apply (sound_name _ B) in HL as [ticket HL]. set (d := Loan ticket l v n (Qred q)).
      rewrite op_comm, <-op_assoc in HL. pose proof (Qred_correct q).
      apply (sound_pack _ _ d) in HL; [|split; [lra|apply share_proper; lra]].
      exists (packing d · (share (Name Ticket ticket) Blank 1 · packing d)). split.
      + rewrite only_op. eapply star_intro; [done|exists ticket, (Qred q); by simpl|exists ticket; by simpl].
      + rewrite (entry_core _ (packing d)), core_ghostless in HL by done. unfold tokens in HL. from HL.
  Qed.

  Lemma Reclaim_sound l v n q : loan l v n q ∗ ended n ⇛ points_to l q v.
  Proof.
    apply moves_local. intros h B ? F (x & y & -> & (ticket & ? & Hx) & [? Hy]) HL.
    rewrite parts_op in HL; cbn [local] in HL. rewrite Hx, Hy in HL. pose proof (Qred_correct q).
    destruct (sound_unpack h B (Loan ticket l v n (Qred q)) (share (Name Ticket ticket) Blank 1 · ending n) F)
      as (r & [? ->] & ?); [from HL|by simpl|].
    eexists. split; [|done]. split; simpl; [lra|]. by rewrite (share_proper _ _ (Qred q) q) by lra.
  Qed.
End fraction.
