(** * Allocating and freeing blocks *)
From Palisade Require Export Cell.

Section block.
  Context `{theory} `{setting}.
  Implicit Types (h : history) (D : event → Prop) (F : ledger) (R : Z → resource → Prop).

  (** A sum of resources in [R], one for each of so many addresses in a row. *)
  Inductive row R : Z → nat → resource → Prop :=
    | row_nil start : row R start 0 ε
    | row_cons start count r rest : R start r → row R (start + 1) count rest →
    row R start (S count) (r · rest).

  Lemma row_member R start count r l :
    row R start count r → start ≤ l < start + Z.of_nat count → ∃ r', R l r' ∧ r' ≼ r.
  Proof.
    induction 1 as [|start count r rest ? _ IH]; intros ?; [lia|].
    destruct (decide (l = start)) as [->|]; [eauto using included_l|].
    destruct IH as (r' & ? & Hr'); [lia|]. exists r'. split; [done|]. rewrite Hr'. apply included_r.
  Qed.
  Lemma row_empty start count : row (λ _ r, r = ε) start count ε.
  Proof.
    revert start. induction count; intros; [constructor|]. rewrite <-(unit_op ε) at 1. by constructor.
  Qed.

  Lemma sound_fill R h B start count r c e F :
    row R start count r → sound h (entry B r · F) →
    (∀ l r n M, start ≤ l < start + Z.of_nat count → R l r → M (Cell l) = contents h (Cell l) →
       step n (touched_in h) (notes h) B M r (set_content M (Cell l) c e) (share (Cell l) c 1)) →
    ∃ r', row (λ l r, r = share (Cell l) c 1) start count r' ∧
          sound (recording h (fill (contents h) start (Z.of_nat count) c e)) (entry B r' · F).
  Proof.
    intros Hrow. revert F. induction Hrow as [|start count r rest ? _ IH]; intros F HL Hstep.
    { exists ε. split; [constructor|].
      replace (fill _ _ _ _ _) with (contents h); [by rewrite recording_same|].
      extensionality p. destruct p; simpl; by_tests; (done || lia). }
    destruct (IH (entry B r · F)) as (rest' & ? & HL'); [from HL|intros; apply Hstep; (done || lia)|].
    exists (share (Cell start) c 1 · rest'). split; [by constructor|].
    set (M := fill (contents h) (start + 1) (Z.of_nat count) c e) in *.
    replace (fill _ start _ _ _) with (set_content M (Cell start) c e).
    - rewrite entry_op, <-op_assoc. apply (sound_step (recording h M) _ r); [from HL'| |done].
      intros n. apply Hstep; [lia|done|]. simpl. by_tests; (done || lia).
    - extensionality p. unfold set_content.
      destruct p as [l| |]; simpl; by_tests; simplify_eq; try (done || lia).
      assert (l ≠ start) by congruence. lia.
  Qed.

  Lemma sound_no_access h e L :
    sound h L → (∀ l, ¬ accesses G e l) → sound (doing h (with_ e (done_ h))) L.
  Proof.
    intros HL Hnone. rewrite <-(unit_op L), <-(entry_unit everything) in HL |- *. apply sound_doing; [done|].
    intros a l [->|]; [by intros ?%Hnone|by left].
  Qed.

  Lemma world_alloc D e start size F :
    world D F → ready D e → is G e (Allocated start size) → 0 < size →
    ∃ r, row (λ l r, r = share (Cell l) Blank 1) start (Z.to_nat size) r ∧
         world (with_ e D) (entry (current e) (share (Block start) (Value size) 1 · r) · F).
  Proof.
    intros (h & post & K & <- & Htidy & HL) Hready He ?.
    assert (∀ l, ¬ accesses G e l) as Hnone by (intros l [(? & ? & ?)|(? & ? & ?)]; same_label).
    pose proof (λ l, fresh_block _ _ e start size l (tidy_lawful _ _ _ Htidy) (proj1 Hready) He) as Hfresh.
    rewrite <-(unit_op (F · _)), <-(entry_unit (current e)) in HL.
    destruct (sound_fill _ _ _ start (Z.to_nat size) _ Blank e _ (row_empty _ _) HL) as (r & ? & HL').
    { intros l ? n M ? -> E. destruct (Hfresh l) as (? & Huntouched & _); [lia|].
      apply step_allocate; [congruence| |done]. intros (a & ? & ?). by eapply Huntouched. }
    rewrite Z2Nat.id in HL' by lia. exists r. split; [done|].
    set (M := set_content (fill (contents h) start size Blank e) (Block start) (Value size) e).
    exists (recording (doing h (with_ e (done_ h))) M), post, K. split_and!; [done|..].
    - apply tidy_plain; [done|by eapply lawful_alloc; [apply Htidy|..]|by right|].
      intros l c since. unfold M at 1, set_content; simpl. by_tests; [done..|intros [= <- <-]; by left|].
      right. split; [done|]. intros a [->|]; [by intros ?%Hnone|by left].
    - apply (sound_no_access (recording h M)); [|done]. rewrite entry_op, <-!op_assoc.
      eapply (sound_step (recording h _) _ ε); [from HL'| |done].
      intros n. apply step_allocate; [|done..]. apply (Hfresh start); (done || lia).
  Qed.

  Definition owned_cell (l : Z) (r : resource) : Prop := ∃ c, c ≠ Dead ∧ r = share (Cell l) c 1.

  Lemma world_free D e start size r F :
    world D (entry (current e) (share (Block start) (Value size) 1 · r) · F) →
    row owned_cell start (Z.to_nat size) r → ready D e → is G e (Freed start) → world (with_ e D) F.
  Proof.
    intros (h & post & K & <- & Htidy & HL) Hrow Hready He. rewrite <-op_assoc in HL.
    assert (∀ l, ¬ accesses G e l) as Hnone by (intros l [(? & ? & ?)|(? & ? & ?)]; same_label).
    destruct (real_places _ _ _ _ (sound_real _ _ _ _ HL) (Block start) (Value size)) as (since & Hblock & _);
      [done|apply claims_op; left; by apply share_claims|].
    destruct (lawful_block _ _ (tidy_lawful _ _ _ Htidy) _ _ _ Hblock) as (_ & ? & _ & _ & ? & [= <-]).
    assert (sound h (entry (current e) r · (F · (entries parcel_entry post · K)))) as Hcells by from HL.
    destruct (sound_fill _ _ _ _ _ _ Dead e _ Hrow Hcells) as (r' & _ & HL').
    { intros l ? n M _ (c & _ & ->) _. apply step_overwrite; [by left|done]. }
    rewrite Z2Nat.id in HL' by lia. set (M := fill (contents h) start size Dead e) in *.
    exists (recording (doing h (with_ e (done_ h))) M), post, K. split_and!; [done|..].
    - apply tidy_plain; [done| |by right|].
      + eapply lawful_free; [apply Htidy|done..|]. intros l ?.
        destruct (row_member _ _ _ _ l Hrow) as (? & (c & ? & ->) & [rest ->]); [lia|].
        rewrite entry_op, <-op_assoc in Hcells. split; [|intros b; apply (sound_whole _ _ _ _ _ b Hcells)].
        destruct (sound_content _ _ _ _ l c Hcells) as (? & ? & ?%within_hb); eauto using whole_permits.
      + intros l c since'. unfold M at 1; simpl. by_tests; [intros [= <- <-]; by left|].
        right. split; [done|]. intros a [->|]; [by intros ?%Hnone|by left].
    - apply (sound_no_access (recording h M)); [from HL'|done].
  Qed.
End block.
