(** * Deposits: packing and unpacking, and the right to access a cell *)
From Palisade Require Export Invariant.

Section deposit.
  Context `{theory} `{setting}.
  Implicit Types (h : history) (r : resource) (L F : ledger) (V B : view) (d : deposit).

  Lemma balanced_deposits h X X' L :
    balanced h X L → (∀ d B, made X d B → made X' d B) →
    (∀ e l n, lent X l n → watched L e (Name Span n) → lent X' l n ∨ watched L e (Cell l)) → balanced h X' L.
  Proof.
    intros HL ? Hlent. destruct h. eapply (balanced_watch (History _ _ _ _ _)), HL; [done|]. intros e l ??.
    destruct (all_watched _ _ _ HL e l) as [|(n & ? & ?)]; [done..|by left|]. destruct (Hlent e l n); eauto.
  Qed.

  Lemma sound_pack h B d r F : sound h (entry B r · F) → inside d r → sound h (entry B (packing d) · F).
  Proof.
    intros (boxes & ? & HL) ?. set (boxes' := Box d B false r :: boxes). exists boxes'.
    split; [intros b [->|]%elem_of_cons; auto|].
    assert (balanced h (deposits_of boxes') (entry B ε · (F · entries box_entry boxes'))) as HL'.
    { eapply balanced_included; [|eapply (balanced_deposits _ _ _ _ HL)].
      - unfold boxes'. rewrite entries_cons, entry_unit. unfold box_entry at 1; simpl. rearrange.
      - intros ?? (b & ? & ?). exists b. by split; [right|].
      - intros ??? (b & ticket & v & q & ? & ?) _. left. exists b, ticket, v, q. by split; [right|]. }
    destruct (some_names_below _ _ _ HL') as [n ?]. rewrite <-op_assoc, <-(recording_same h).
    eapply balanced_step, HL'; [done|apply step_knowledge; (done || apply HL)|].
    intros ? ->. right. eexists. by split; [left|].
  Qed.

  (** Whoever knows of a deposit has the view at which it was made. *)
  Lemma find_box h boxes B r F d :
    balanced h (deposits_of boxes) (entry B r · F) → packs r d →
    ∃ b, b ∈ boxes ∧ labelled b = d ∧ sealed b ⊴ B.
  Proof.
    intros HL ?. destruct (all_made _ _ _ HL B d) as (? & (b & ? & ? & <-) & ?); [|by eauto].
    rewrite seen_in by done. by left.
  Qed.

  Lemma one_key h X d key key' F :
    balanced h X (entry everything (key · key') · F) → key_to d (only key) → ¬ key_to d (only key').
  Proof.
    intros HL Hkey Hkey'. assert (valid (key · key')) as Hvalid.
    { eapply valid_included, (balanced_valid _ _ _ everything HL). rewrite seen_in by done.
      apply included_l. }
    destruct d as [E|ticket l v n q].
    - destruct (key_exclusive E (only (key · key'))) as (k & Hkeys & Hk);
        [by rewrite whole_only|exists (only key), (only key'); by rewrite only_op|].
      revert Hk. eapply stake_defined; [apply HL|]. rewrite <-(keys_noted _ _ _ HL k Hkeys). apply HL.
    - apply (whole_excludes _ _ (Name Ticket ticket) Blank Blank Hvalid).
      + apply share_portion; [done|]. etrans; [apply included_l|exact Hkey].
      + eapply claims_mono, (share_claims _ _ 1); [|done]. etrans; [apply included_l|exact Hkey'].
  Qed.

  (** Once a life has ended, a share that was lent to it keeps watch over the reads made in its name. *)
  Lemma loan_returns h X B r F e l v n :
    balanced h X (entry B r · F) → fixed r (Name Span n) Dead → claims r (Cell l) (Value v) →
    watched (entry B r · F) e (Name Span n) → watched (entry B r · F) e (Cell l).
  Proof.
    intros HL ?? Hwatched. eapply claim_watches; [done| |done..]. apply NNPP. intros [_ []]%Hwatched.
    rewrite seen_in by done. by left.
  Qed.

  Lemma sound_unpack h B d key F :
    sound h (entry B (key · packing d) · F) → key_to d (only key) → ∃ r, inside d r ∧ sound h (entry B r · F).
  Proof.
    intros (boxes & Hok & HL) Hkey. rewrite <-op_assoc in HL.
    destruct (find_box _ _ _ _ _ d HL) as ([? B0 is_claimed r] & Hb & ? & ?); [by right|]. simpl in *; subst.
    destruct (entries_take box_entry _ _ Hb) as (rest & E & Hrest). rewrite E in HL. apply Hok in Hb.
    unfold box_entry at 1 in HL. destruct is_claimed; unfold box_ok in Hb; simpl in HL, Hb.
    { apply (balanced_raise _ _ _ everything) in HL; [|done].
      edestruct (one_key h (deposits_of boxes) d key r ε); try done.
      eapply balanced_included, HL. rewrite !entry_op. rearrange. }
    exists r. split; [done|]. set (boxes' := Box d B0 true key :: rest). exists boxes'. split.
    { intros b [->|]%elem_of_cons; [done|]. apply Hok, Hrest. by right. }
    assert (balanced h (deposits_of boxes) (entry B (r · key) · (F · entries box_entry rest))) as HL'.
    { rewrite entry_op, <-op_assoc. apply (balanced_raise _ _ B0); [done|].
      eapply balanced_included, HL. rewrite entry_op. rearrange. }
    eapply (balanced_included _ _ (entry everything key · (entry B r · (F · entries box_entry rest)))).
    { unfold boxes'. rewrite entries_cons. unfold box_entry at 1; simpl. rearrange. }
    apply (balanced_raise _ _ B); [done|]. eapply balanced_included, (balanced_deposits _ _ _ _ HL').
    - rewrite entry_op. rearrange.
    - intros ?? (b & [->|]%Hrest & ?); [eexists; by split; [left|]|exists b; by split; [right|]].
    - intros e l n (b & ticket & v & q & [->|]%Hrest & ? & Hd) ?;
        [right|left; exists b, ticket, v, q; by split; [right|]].
      simpl in Hd. subst d. destruct Hb as [? ->]. eapply (loan_returns _ _ _ _ _ _ _ v); [done| | |done].
      + right. eapply fixed_mono; [exact Hkey|]. by right.
      + apply claims_op. left. by apply share_claims.
  Qed.

  (** ** Accesses *)

  (** [r] has a claim to the cell, or is part of a life to which the cell was lent. *)
  Definition permits r (l : Z) (c : content) : Prop :=
    claims r (Cell l) c ∧ c ≠ Dead ∨
    ∃ ticket v n q, c = Value v ∧ packs r (Loan ticket l v n q) ∧ claims r (Name Span n) Blank.

  Lemma permits_mono r r' l c : r ≼ r' → permits r l c → permits r' l c.
  Proof. intros ? [[]|(? & ? & ? & ? & ? & ? & ?)]; [left|right]; eauto 10 using claims_mono, packs_mono. Qed.

  Lemma loan_outstanding h boxes B r F ticket l v n q :
    (∀ b, b ∈ boxes → box_ok b) → balanced h (deposits_of boxes) (entry B r · (F · entries box_entry boxes)) →
    packs r (Loan ticket l v n q) → claims r (Name Span n) Blank →
    lent (deposits_of boxes) l n ∧ ∃ since, contents h (Cell l) = Some (Value v, since) ∧ current since ⊴ B.
  Proof.
    intros Hok HL (b & Hb & Hd & ?)%(find_box _ _ _ _ _ _ HL) ?.
    destruct (entries_take box_entry _ _ Hb) as (rest & E & _). pose proof (Hok _ Hb) as Hkept.
    assert (box_entry b ≼ entry B r · (F · entries box_entry boxes)) as Hentry by (rewrite E; rearrange).
    unfold box_ok, box_entry in Hkept, Hentry. rewrite Hd in Hkept. destruct (claimed b) eqn:Hclaimed.
    - exfalso. pose proof (balanced_valid _ _ _ everything HL) as Hvalid.
      enough (Blank = Dead) by done. apply (one_content _ Hvalid (Name Span n)).
      + rewrite seen_in by done. apply claims_op. by left.
      + right. eapply fixed_mono; [by eapply entry_seen|]. eapply fixed_mono; [exact Hkept|]. by right.
    - split; [by exists b, ticket, v, q|]. destruct Hkept as [? Hkept]. apply (all_real _ _ _ HL B); [done|].
      eapply claims_mono; [by eapply entry_seen|]. rewrite Hkept. by apply share_claims.
  Qed.

  Lemma sound_content h B r F l c :
    sound h (entry B r · F) → permits r l c →
    ∃ since, contents h (Cell l) = Some (c, since) ∧ current since ⊴ B.
  Proof.
    intros HL [[? _]|(ticket & v & n & q & -> & ? & ?)]; [by apply (sound_real _ _ _ _ HL)|].
    destruct HL as (boxes & ? & HL). rewrite <-op_assoc in HL. by eapply loan_outstanding.
  Qed.

  (** Every access to a cell happens before whoever has all of it. *)
  Lemma sound_whole h B l c F e :
    sound h (entry B (share (Cell l) c 1) · F) → done_ h e → accesses G e l → B (Before e).
  Proof.
    intros (boxes & Hok & HL) ??. rewrite <-op_assoc in HL. apply NNPP. intros HB.
    destruct (all_watched _ _ _ HL e l) as [Hwatched|(n & (b & ticket & v & q & Hb & Hclaimed & Hd) & _)];
      [done..| |].
    - destruct (Hwatched B HB) as [Hshort _]. apply (Qlt_not_le _ _ (Hshort c)), share_portion; [done|].
      rewrite seen_in by done. apply included_l.
    - destruct (entries_take box_entry _ _ Hb) as (rest & E & _). apply Hok in Hb.
      unfold box_ok in Hb. rewrite Hclaimed, Hd in Hb. destruct Hb as [? Hkept].
      apply (whole_excludes _ _ (Cell l) c (Value v)
        (possible_valid _ _ _ (balanced_beside _ _ _ _ _ everything HL))).
      + by rewrite portion_share.
      + eapply (claims_mono (kept b)); [|rewrite Hkept; by apply share_claims].
        eapply entry_seen; [|apply within_everything]. rewrite E. etrans; [|apply included_r].
        apply included_l.
  Qed.

  Definition doing h (D : event → Prop) : history := History D (contents h) (notes h) (booked h) (past h).

  (** New events may be done, if an entry that is born after them permits their accesses. *)
  Lemma sound_doing h (D : event → Prop) B r F :
    sound h (entry B r · F) →
    (∀ e l, D e → accesses G e l → done_ h e ∨ B (Before e) ∧ ∃ c, permits r l c) →
    sound (doing h D) (entry B r · F).
  Proof.
    intros (boxes & Hok & HL) HD. exists boxes. split; [done|]. rewrite <-op_assoc in *.
    eapply balanced_watch, HL; [done|]. intros e l He Hl.
    destruct (HD e l He Hl) as [|(? & c & [[]|(ticket & v & n & q & -> & ? & ?)])].
    - by apply HL.
    - left. by eapply claim_watches.
    - right. exists n. split; [by eapply loan_outstanding|by eapply claim_watches].
  Qed.
End deposit.
