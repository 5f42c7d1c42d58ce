(** * The invariant that ghost moves keep

    A ledger is [sound] if it is balanced together with some boxes. A box holds the content of a
    deposit until that is claimed, and from then on the key that claimed it. *)
From Palisade Require Export Theory Step.

Section invariant.
  Context `{theory} `{setting}.
  Implicit Types (h : history) (r : resource) (L F : ledger) (V B : view) (d : deposit).

  Definition key_to d : assertion :=
    match d with
    | Escrow E => key_of E
    | Loan ticket _ _ n _ => owns (share (Name Ticket ticket) Blank 1 · ending n)
    end.
  Definition inside d r : Prop :=
    match d with
    | Escrow E => content_of E (only r)
    | Loan _ l v _ q => (0 < q)%Q ∧ r = share (Cell l) (Value v) q
    end.

  Record box := Box { labelled : deposit; sealed : view; claimed : bool; kept : resource }.

  Definition box_entry (b : box) : ledger := entry (if claimed b then everything else sealed b) (kept b).
  Definition box_ok (b : box) : Prop :=
    if claimed b then key_to (labelled b) (only (kept b)) else inside (labelled b) (kept b).
  Definition deposits_of (boxes : list box) : deposits := {|
    made d B := ∃ b, b ∈ boxes ∧ labelled b = d ∧ sealed b = B;
    lent l n := ∃ b ticket v q, b ∈ boxes ∧ claimed b = false ∧ labelled b = Loan ticket l v n q |}.

  Definition sound h L : Prop :=
    ∃ boxes, (∀ b, b ∈ boxes → box_ok b) ∧ balanced h (deposits_of boxes) (L · entries box_entry boxes).

  (** ** What it says *)

  Lemma sound_balanced h L : sound h L → ∃ X, balanced h X L.
  Proof. intros (boxes & _ & HL). eexists. eapply balanced_included, HL. apply included_l. Qed.
  Lemma sound_orderly h L : sound h L → orderly (notes h).
  Proof. intros [? HL]%sound_balanced. apply HL. Qed.
  Lemma sound_flows h L : sound h L → flows (booked h) L.
  Proof. intros [? HL]%sound_balanced. apply HL. Qed.
  Lemma sound_valid h L : sound h L → valid (seen L everything).
  Proof. intros [? ?]%sound_balanced. by eapply balanced_valid. Qed.
  Lemma sound_entry_valid h B r F : sound h (entry B r · F) → valid r.
  Proof.
    intros Hvalid%sound_valid. eapply valid_included, Hvalid. rewrite seen_in by done. apply included_l.
  Qed.
  Lemma sound_real h B r F : sound h (entry B r · F) → real (contents h) (notes h) B r.
  Proof. intros [? ?]%sound_balanced. by eapply balanced_real. Qed.
  Lemma sound_past h B r F V : sound h (entry B r · F) → B ⊴ V → valid (r · past h V).
  Proof.
    intros [? HL]%sound_balanced ?. eapply valid_included, (all_possible _ _ _ HL V).
    rewrite seen_in by done. rearrange.
  Qed.

  (** ** How it may change *)

  Lemma sound_included h L L' : sound h L → L' ≼ L → sound h L'.
  Proof.
    intros (boxes & ? & HL) ?. exists boxes. split; [done|]. by eapply balanced_included, HL; apply op_mono.
  Qed.
  Lemma sound_raise h B B' r F : sound h (entry B r · F) → B ⊴ B' → sound h (entry B' r · F).
  Proof. intros (boxes & ? & HL) ?. exists boxes. rewrite <-op_assoc in *. eauto using balanced_raise. Qed.
  Lemma sound_lower h L B B' r F : leaves L (entry B' r) F → B ⊴ B' → sound h (entry B r · F) → sound h L.
  Proof. intros -> ??. by eapply sound_raise. Qed.
  Lemma sound_retire h u B B' r F :
    sound h (entry B r · F) → B ⊴ B' → B' (Observed u) → sound (retiring h u B r) (entry B' r · F).
  Proof. intros (boxes & ? & HL) ??. exists boxes. rewrite <-op_assoc in *. eauto using balanced_retire. Qed.

  Lemma some_names_below h boxes L :
    balanced h (deposits_of boxes) L → ∃ n, names_below n h (deposits_of boxes) L.
  Proof.
    intros HL.
    destruct (finitely_named _ (balanced_valid _ _ _ everything HL)) as [n ?], (past_named _ _ _ HL)
      as [m Hm].
    set (bound b := match labelled b with Loan _ _ _ g _ => S g | _ => 0%nat end).
    exists (n `max` (m + sum_list_with bound boxes))%nat. split.
    - intros V. apply unused_op; [eapply unused_included; [by apply (seen_mono _ _ everything)|done]|].
      intros g ?. apply Hm. lia.
    - intros l g (b & ? & ? & ? & Hb%(sum_list_with_in _ bound) & _ & E). unfold bound at 1 in Hb.
      rewrite E in Hb. lia.
  Qed.

  (** The step may depend on the first free name. *)
  Lemma sound_fresh_step h B r F :
    sound h (entry B r · F) →
    ∃ n, ∀ M r', step n (touched_in h) (notes h) B (contents h) r M r' → (∀ d, packs r' d → packs r d) →
      sound (recording h M) (entry B r' · F).
  Proof.
    intros (boxes & ? & HL). destruct (some_names_below _ _ _ HL) as [n ?]. exists n. intros M r' ??.
    exists boxes. split; [done|]. rewrite <-op_assoc in *. eapply balanced_step; eauto.
  Qed.
  Lemma sound_step h B r M r' F :
    sound h (entry B r · F) → (∀ n, step n (touched_in h) (notes h) B (contents h) r M r') →
    (∀ d, packs r' d → packs r d) → sound (recording h M) (entry B r' · F).
  Proof. intros [n ?]%sound_fresh_step. auto. Qed.
  Lemma recording_same h : recording h (contents h) = h.
  Proof. by destruct h. Qed.

  Lemma sound_learn h B (P : fact → Prop) L :
    sound h L → (∀ x, P x → true_at (notes h) B x) → sound h (entry B (knowing P) · L).
  Proof.
    intros HL ?. rewrite <-(recording_same h).
    apply (sound_step _ _ ε); [by rewrite entry_unit, unit_op| |done].
    intros n. apply step_knowledge; by eauto using sound_orderly.
  Qed.

  Lemma sound_trade h (N N' : notebook) k B a B' b F :
    sound h (entry B a · F) → stake_in k b → (∀ w n, notes h w = Some n → N w = Some n) → orderly N →
    (∀ F', flows (booked h) (entry B a · F') → flows N' (entry B' b · F')) →
    (∀ k, stakes_are_keys (governed_by k) = true → trades N' k = trades N k) →
    sound (noting h N N') (entry B' b · F).
  Proof.
    intros (boxes & ? & HL) ??? Hflows ?. exists boxes. split; [done|]. rewrite <-op_assoc in *.
    eapply balanced_trade; [done..|apply Hflows, HL|done|]. eapply balanced_included, HL. apply included_r.
  Qed.
End invariant.

(** Proves that a ledger is sound from [H], which says so of the same summands, or of more. *)
Ltac from H :=
  apply (sound_included _ _ _ H); rewrite ?entry_op, ?entry_unit; rearrange.

(** Replaces the entry for [r] in the goal by one that was born earlier, at [B]. *)
Ltac lower r B :=
  match goal with
  | |- context [entry ?B' r] => eapply (sound_lower _ _ B B' r); [find_summand|..]
  end.
