(** * Ghost moves: [moves.rs], [escrow.rs], and the move of [arriving.rs] *)
From Palisade Require Export Modality.

Section move.
  Context `{theory} `{setting}.
  Implicit Types (P Q F : assertion) (x y : parts).

  Lemma Move_sound P Q : P ⊢ Q → P ⇛ Q.
  Proof. intros HP h now rel acq x F ????. exists x. eauto using spread_valid. Qed.

  Lemma moves_frame P Q F : P ⇛ Q → P ∗ F ⇛ Q ∗ F.
  Proof.
    intros Hmove h now rel acq ? rest ?? (x & z & -> & ? & ?). rewrite spread_op, <-op_assoc.
    intros (y & ? & Hclock & ?)%Hmove; [|done..]. exists (y · z). rewrite spread_op, <-op_assoc.
    split_and!; [by exists y, z|intros n [?%Hclock|]; [by left|by right]|done].
  Qed.
  Lemma moves_trans P Q (R : assertion) : P ⇛ Q → Q ⇛ R → P ⇛ R.
  Proof. intros HP HQ h now rel acq x F ??? (y & ? & ? & (z & ? & ? & ?)%HQ)%HP; eauto 6. Qed.
  Lemma moves_triple depth P Q p (R : Z → assertion) : P ⇛ Q → triple depth Q p R → triple depth P p R.
  Proof.
    intros Hmove ? x _ ? e last result ??. eapply goes_move; [done..|]. intros. by eapply goes_triple.
  Qed.

  Lemma MoveCut_sound J P Q F : (∀ R, J ≠ Entails R) → P ⇛ Q → judged J (Q ∗ F) → judged J (P ∗ F).
  Proof.
    intros HJ ?%(moves_frame _ _ F).
    destruct J as [R| |]; [by destruct (HJ R)|by apply moves_trans|by apply moves_triple].
  Qed.

  (** Most moves replace one local entry. *)
  Lemma moves_local P Q :
    (∀ h B x (F : ledger), P x → sound h (entry B (local x) · F) →
    ∃ r, Q (only r) ∧ sound h (entry B r · F)) → P ⇛ Q.
  Proof.
    intros Hmove h now rel acq x F _ _ ? HL.
    destruct (Hmove h now x F) as (r & ? & ?); [done|unfold spread in HL; from HL|].
    exists (only r). by rewrite spread_only.
  Qed.
  Lemma moves_owns r Q :
    (∀ h B (F : ledger), sound h (entry B r · F) → ∃ r', Q (only r') ∧ sound h (entry B r' · F)) → owns r ⇛ Q.
  Proof. intros Hmove. apply moves_local. intros h B x F [? ->] HL. apply Hmove. from HL. Qed.
  Lemma emp_owns : emp = owns ε.
  Proof. apply assertion_eq. split; [intros; apply unit_included|done]. Qed.

  Lemma Unshare_sound P : normal P → shareable P ⇛ P.
  Proof.
    intros _ h now rel acq x F ??? HL. exists (only (outgoing x)). split_and!; [done..|].
    rewrite spread_only. apply (sound_raise _ rel); [|done]. unfold spread in HL. from HL.
  Qed.

  Lemma ShareableMove_sound P Q : normal P → normal Q → P ⇛ Q → shareable P ⇛ shareable Q.
  Proof.
    intros _ ?? h now rel acq x F _ _ ? HL. unfold spread in *.
    destruct (moves_entry P Q h rel (outgoing x) F) as (r & ? & HL'); [done..|from HL|].
    exists (Parts ε r ε ε). split_and!; [done..|]. simpl. from HL'.
  Qed.

  Lemma ArrivingMove_sound P (L : assertion) Q :
    normal P → normal L → normal Q → P ∗ L ⇛ Q → arriving P ∗ L ⇛ arriving Q.
  Proof.
    intros _ Hnormal ?? h now rel acq ? F _ ? (x & y & -> & ? & ?%Hnormal) HL. rewrite spread_op in HL.
    unfold spread in *.
    destruct (moves_entry (P ∗ L) Q h acq (incoming x · local y) F) as (r & ? & HL'); [done..| | |].
    - rewrite only_op. by eapply star_intro.
    - rewrite entry_op. lower (local y) now; [done|from HL].
    - exists (Parts ε ε r ε). split_and!; [done..|]. simpl. from HL'.
  Qed.

  (** ** Escrows *)

  Lemma Pack_sound E : content_of E ⇛ packed E.
  Proof.
    apply moves_local. intros h B x F ?%content_normal ?. exists (packing (Escrow E)). split; [by simpl|].
    by eapply sound_pack.
  Qed.

  Lemma Unpack_sound E : key_of E ∗ packed E ⇛ content_of E.
  Proof.
    apply moves_local. intros h B ? F (x & y & -> & ?%key_normal & [? Hy]) HL.
    rewrite parts_op in HL; simpl in HL.
    rewrite Hy in HL. apply (sound_unpack _ _ (Escrow E) (local x)); [from HL|done].
  Qed.
End move.

(** The two obligations that the kernel accepts of a key each give the [key_exclusive] of a [theory]. *)
Section keys.
  Context `{signature}.

  Definition exclusive (key : assertion) : Prop :=
    ∀ x, valid (whole x) → (key ∗ key) x → ∃ k, stakes_are_keys (governed_by k) = true ∧
      stakes (local x) k = Junk.

  Lemma conflicting_exclusive (key : assertion) : key ∗ key ⊢ ⌜False⌝ → exclusive key.
  Proof. intros Hkey x ??. by destruct (Hkey x). Qed.

  Lemma stake_exclusive k a (M := stakes_of (governed_by k)) :
    stakes_are_keys (governed_by k) = true → ¬ (element M a ∧ element M (sum M a a)) → exclusive (stake k a).
  Proof.
    intros ? Ha x _. unfold stake. rewrite <-owns_op. intros Hx%(stakes_mono _ _ k). exists k. split; [done|].
    rewrite stakes_op, stakes_staking in Hx. apply NNPP. intros Hdefined%(defined_included _ _ _ Hx).
    apply Ha. split; eapply lift_defined, defined_included, Hdefined;
      [apply included_l|apply lift_sum_included].
  Qed.
End keys.
