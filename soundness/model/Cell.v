(** * Plain reads and writes

    Every write to a cell happens before whoever has a share of it, and every access happens before
    whoever has all of it. So these accesses may have any order. *)
From Palisade Require Export Judgement.

Section cell.
  Context `{theory} `{setting}.
  Local Notation C := G_consistent.
  Implicit Types (h : history) (D : event → Prop) (F : ledger).

  Lemma sound_access h e l c r F :
    sound h (entry (current e) r · F) → accesses G e l → permits r l c →
    sound (doing h (with_ e (done_ h))) (entry (current e) r · F).
  Proof.
    intros ? Hl ?. apply sound_doing; [done|]. intros a l' [->|]; [|by left].
    intros <-%(accesses_once _ _ _ Hl). right. eauto using current_self.
  Qed.
  Lemma whole_permits l c : c ≠ Dead → permits (share (Cell l) c 1) l c.
  Proof. left. by split; [apply share_claims|]. Qed.
  Lemma within_hb a b : current a ⊴ current b → (hb G)^? a b.
  Proof. intros Hab. exact (Hab _ (current_self a)). Qed.

  Lemma world_plain_read D e o l v v' r F :
    world D (entry (current e) r · F) → ready D e → is G e (Read o l v') → permits r l (Value v) →
    v' = v ∧ world (with_ e D) (entry (current e) r · F).
  Proof.
    intros (h & post & K & <- & Htidy & HL) Hready He Hpermits. rewrite <-op_assoc in HL.
    assert (reads G e l) as Hreads by (by exists o, v'). assert (accesses G e l) as Haccess by (by left).
    destruct (sound_content _ _ _ _ _ _ HL Hpermits) as (since & Hc & Hsince%within_hb).
    destruct (tidy_cells _ _ _ Htidy _ _ _ Hc) as (w & o' & Hdone & Hw & Hall).
    assert (writes G w l) as Hwrites by (by exists o', v).
    assert (∀ x, done_ h x → writes G x l → (hb G)^? x e) as Hbefore
      by (intros x ??; eapply hb_optional_trans, Hsince; by apply Hall).
    split.
    - assert (hb G w e) by eauto using ready_hb. destruct (rf_complete _ C w e l) as [source Hrf]; [done..|].
      destruct (rf_source _ _ _ _ _ Hrf He) as [o2 ?]. assert (writes G source l) by (by exists o2, v').
      destruct (not_mo source w l) as [->|]; [done|done|by apply Hall; [eapply ready_source|]|by same_label|].
      destruct (incoherent w e); eauto using rb_eco.
    - exists (doing h (with_ e (done_ h))), post, K.
      split_and!; [done| |rewrite <-op_assoc; by eapply sound_access].
      apply (tidy_plain h _ _ _ (contents h)); [done| |by right|].
      + eapply lawful_access; [apply Htidy|done..|by eauto|]. intros b ?? [|]; [by edestruct not_both|auto].
      + intros l' c since' ?. right. split; [done|]. intros a [->|]; [|by left].
        intros <-%(accesses_once _ _ _ Haccess). right. split; [done|]. intros k ->. congruence.
  Qed.

  (** The owner of a cell writes it, and gives it any content. *)
  Lemma lawful_overwrite h e l c c' M F :
    lawful (done_ h) (contents h) → sound h (entry (current e) (share (Cell l) c 1) · F) → c ≠ Dead →
    ready (done_ h) e → writes G e l → (∀ p, physical p → M p = set_content (contents h) (Cell l) c' e p) →
    lawful (with_ e (done_ h)) M ∧ ∀ b, with_ e (done_ h) b → accesses G b l → (hb G)^? b e.
  Proof.
    intros ? HL ??? HM. pose proof (λ b, sound_whole _ _ _ _ _ b HL) as Hall; simpl in Hall.
    split; [|intros b [->|]; [by left|auto]].
    destruct (sound_content _ _ _ _ l c HL) as (since & Hc & Hsince%within_hb); [by apply whole_permits|].
    apply (lawful_rewrite _ (contents h)).
    - eapply lawful_access; [done..|by right|done|done|done|intros; by edestruct not_both|auto].
    - intros start. rewrite HM by done. unfold set_content. by by_tests.
    - intros l' c1 since'. rewrite HM by done. unfold set_content. by_tests; [|by left].
      intros ?. simplify_eq. right. exists c, since. by split_and!; [..|left|].
  Qed.

  Lemma world_plain_write D e o l c v F :
    world D (entry (current e) (share (Cell l) c 1) · F) → c ≠ Dead → ready D e → is G e (Write o l v) →
    world (with_ e D) (entry (current e) (share (Cell l) (Value v) 1) · F).
  Proof.
    intros (h & post & K & <- & Htidy & HL) ?? He. rewrite <-op_assoc in HL.
    assert (writes G e l) as Hwrites by (by exists o, v).
    set (M := set_content (contents h) (Cell l) (Value v) e).
    destruct (lawful_overwrite h e l c (Value v) M _ (tidy_lawful _ _ _ Htidy) HL) as [? Hall]; [done..|].
    exists (recording (doing h (with_ e (done_ h))) M), post, K. split_and!; [done|..].
    - apply tidy_plain; [done|done|by right|]. intros l' c' since. unfold M at 1, set_content. by_tests.
      + intros ?. simplify_eq. left. exists since, o. split_and!; [by left|done|]. intros x ??.
        assert ((hb G)^? x since) as Hx by (apply Hall; [done|by right]). split; [done|]. apply mo_asymmetric.
        destruct Hx; [by left|right; by eapply hb_mo].
      + right. split; [done|]. intros a [->|]; [|by left]. intros Ha.
        by rewrite (accesses_once _ _ l Ha) in * by (by right).
    - rewrite <-op_assoc.
      eapply sound_step; [eapply sound_access; [done|by right|by apply whole_permits]| |done].
      intros n. apply step_overwrite; [by left|done].
  Qed.
End cell.
