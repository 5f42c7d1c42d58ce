(** * The meaning of ghost moves and of triples *)
From Palisade Require Export World.

Section judgement.
  Context `{theory} `{setting}.
  Implicit Types (x y : parts) (L F : ledger) (P Q : assertion) (e : event).

  (** ** Ghost moves *)

  Definition spread (now rel acq : view) x : ledger :=
    entry now (local x) · entry rel (outgoing x) · entry acq (incoming x).

  (** Wherever the three parts lie in a sound ledger, they can be replaced. *)
  Definition moves P Q : Prop :=
    ∀ h now rel acq x F, rel ⊴ now → now ⊴ acq → P x → sound h (spread now rel acq x · F) →
      ∃ y, Q y ∧ (∀ n, clock y n → clock x n) ∧ sound h (spread now rel acq y · F).

  Lemma spread_op now rel acq x y : spread now rel acq (x · y) = spread now rel acq x · spread now rel acq y.
  Proof. rewrite parts_op. unfold spread; simpl. rewrite !entry_op. rearrange. Qed.
  Lemma spread_only now rel acq r : spread now rel acq (only r) = entry now r.
  Proof. unfold spread; simpl. rewrite !entry_unit. rearrange. Qed.
  Lemma spread_valid h now rel acq x F : sound h (spread now rel acq x · F) → valid (whole x).
  Proof.
    intros Hvalid%sound_valid. eapply valid_included, Hvalid. unfold spread, whole.
    rewrite <-!op_assoc, !seen_in by done. rearrange.
  Qed.

  (** A move into a normal assertion can be made on one entry. *)
  Lemma moves_entry P Q h B r F :
    moves P Q → normal Q → P (only r) → sound h (entry B r · F) →
    ∃ r', Q (only r') ∧ sound h (entry B r' · F).
  Proof.
    intros Hmove HQ ??.
    destruct (Hmove h B B B (only r) F) as (y & ? & _ & HL); rewrite ?spread_only; try done.
    exists (local y). split; [by apply HQ|]. unfold spread in HL. from HL.
  Qed.

  (** ** A thread's progress through the execution *)

  (** The entries of a thread whose last event is [e]. *)
  Definition held e x : ledger := spread (current e) (released e) (acquired e) x.
  Definition on_time e x : Prop := ∀ n, clock x n → passed e n.

  (** [goes last Φ e L]: the thread that has done [e] and holds [L] can keep the world up, however
      the others are scheduled, through its events up to [last], and then holds some ledger in [Φ]. *)
  Inductive goes : event → (ledger → Prop) → event → ledger → Prop :=
    | goes_end last (Φ : ledger → Prop) L : Φ L → goes last Φ last L
    | goes_ghost last Φ e L (Ψ : ledger → Prop) :
        (∀ (D : event → Prop) F, D e → world D (L · F) → ∃ L', world D (L' · F) ∧ Ψ L') →
        (∀ L', Ψ L' → goes last Φ e L') → goes last Φ e L
    | goes_event last Φ e L (Ψ : ledger → Prop) label :
        is G (next e) label → (∀ t, label ≠ Spawned t) →
        (∀ D F, ready D (next e) → world D (L · F) → ∃ L', world (with_ (next e) D) (L' · F) ∧ Ψ L') →
        (∀ L', Ψ L' → goes last Φ (next e) L') → goes last Φ e L
    | goes_fork last Φ e L given t last' :
        is G (next e) (Spawned t) → occurs G (t, 0%nat) → is_last G last' →
        goes last' (λ _, True) (t, 0%nat) given → goes last Φ (next e) L → goes last Φ e (L · given).

  Lemma goes_bind middle last (Φ Ψ : ledger → Prop) e L :
    goes middle Φ e L → (∀ L', Φ L' → goes last Ψ middle L') → goes last Ψ e L.
  Proof. induction 1; intros; [auto|eapply goes_ghost|eapply goes_event|eapply goes_fork]; eauto. Qed.
  Lemma goes_mono last (Φ Ψ : ledger → Prop) e L : goes last Φ e L → (∀ L', Φ L' → Ψ L') → goes last Ψ e L.
  Proof. intros. eapply goes_bind; eauto using goes_end. Qed.

  (** The two kinds of step, without their intermediate predicate. *)
  Lemma ghost_step last Φ e L :
    (∀ (D : event → Prop) F, D e → world D (L · F) → ∃ L', world D (L' · F) ∧ goes last Φ e L') →
    goes last Φ e L.
  Proof. intros. by apply (goes_ghost _ _ _ _ (goes last Φ e)). Qed.
  Lemma event_step last Φ e L label :
    is G (next e) label → (∀ t, label ≠ Spawned t) →
    (∀ D F, ready D (next e) → world D (L · F) →
    ∃ L', world (with_ (next e) D) (L' · F) ∧ goes last Φ (next e) L') →
    goes last Φ e L.
  Proof. intros. by eapply (goes_event _ _ _ _ (goes last Φ (next e))). Qed.

  Lemma goes_frame last Φ e L frame :
    goes last Φ e L → goes last (λ L', ∃ L, Φ L ∧ L' = L · frame) e (L · frame).
  Proof.
    induction 1 as [|????? Hstep _ IH|???????? Hstep _ IH|].
    - apply goes_end. eauto.
    - apply ghost_step. intros D F ?. rewrite <-op_assoc. intros (L' & ? & ?)%Hstep; [|done].
      exists (L' · frame). rewrite <-op_assoc. auto.
    - eapply event_step; [done..|]. intros D F ?. rewrite <-op_assoc. intros (L' & ? & ?)%Hstep; [|done].
      exists (L' · frame). rewrite <-op_assoc. auto.
    - replace (L · given · frame) with (L · frame · given) by rearrange. by eapply goes_fork.
  Qed.

  Lemma held_op e x y : held e (x · y) = held e x · held e y.
  Proof. unfold held. apply spread_op. Qed.
  Lemma held_only e r : held e (only r) = entry (current e) r.
  Proof. unfold held. apply spread_only. Qed.
  Lemma on_time_op e x y : on_time e (x · y) ↔ on_time e x ∧ on_time e y.
  Proof. split; [intros Hxy; split; intros n ?; apply Hxy; [by left|by right]|intros [] n [|]; auto]. Qed.
  Lemma on_time_only e r : on_time e (only r).
  Proof. intros n []. Qed.
  Lemma on_time_sb e e' x : (sb G)^? e e' → on_time e x → on_time e' x.
  Proof. intros ?? n ?. eauto using passed_sb. Qed.

  Lemma sound_advance h e e' x F : (sb G)^? e e' → sound h (held e x · F) → sound h (held e' x · F).
  Proof.
    unfold held, spread. rewrite <-!op_assoc.
    intros He HL%(λ HL, sound_raise _ _ (current e') _ _ HL (current_sb _ _ He)).
    rewrite op_comm, <-!op_assoc in HL. apply (sound_raise _ _ (released e')) in HL; [|by apply released_sb].
    rewrite op_comm, <-!op_assoc in HL. apply (sound_raise _ _ (acquired e')) in HL; [|by apply acquired_sb].
    from HL.
  Qed.
  Lemma world_advance D e e' x F : (sb G)^? e e' → world D (held e x · F) → world D (held e' x · F).
  Proof.
    intros ? (h & ? & HL & Hclose)%world_sound. apply Hclose. rewrite <-op_assoc in *.
    by eapply sound_advance.
  Qed.
  Lemma world_valid D e x F : world D (held e x · F) → valid (whole x).
  Proof. intros (h & ? & HL & _)%world_sound. rewrite <-op_assoc in HL. by eapply spread_valid. Qed.

  Lemma goes_valid last Φ e x : (valid (whole x) → goes last Φ e (held e x)) → goes last Φ e (held e x).
  Proof. intros. apply ghost_step. intros D F _ HL. eauto using world_valid. Qed.
  Lemma goes_move P Q last Φ e x :
    moves P Q → P x → on_time e x → (∀ y, Q y → on_time e y → goes last Φ e (held e y)) →
    goes last Φ e (held e x).
  Proof.
    intros Hmove ? Htime Hgoes. apply ghost_step. intros D F _ (h & ? & HL & Hclose)%world_sound.
    rewrite <-op_assoc in HL.
    unfold held in HL.
    apply Hmove in HL as (y & ? & ? & HL); [|apply released_current|apply current_acquired|done].
    exists (held e y). split; [apply Hclose; by rewrite <-op_assoc|]. apply Hgoes; [done|]. intros n ?. auto.
  Qed.

  (** ** Triples *)

  (** A triple covers a few more runs than a program has: one fence that acquires and releases may
      stand for an acquire fence and then a release fence. That is what [Expand] needs. *)
  Inductive may_do : action → list Z → event → event → outcome → Prop :=
    | as_written a arguments e e' result : does G a arguments e e' result → may_do a arguments e e' result
    | as_acquire o e : is G (next e) (Fenced o) → acquires o = true →
    may_do (Fence Acquire) [] e (next e) (Some 0)
    | as_release o e : is G e (Fenced o) → releases o = true → may_do (Fence Release) [] e e (Some 0).

  Definition may_run := runs G functions may_do.

  (** The ledgers of a thread that has got to [e] with a result that satisfies [Q]. *)
  Definition ends (Q : Z → assertion) e (result : outcome) L : Prop :=
    ∀ v, result = Some v → ∃ y, Q v y ∧ on_time e y ∧ L = held e y.

  Definition fit (depth : nat) (p : program) (Q : Z → assertion) x : Prop :=
    ∀ e last result, may_run depth p e last result → on_time e x →
    goes last (ends Q last result) e (held e x).

  (** The triple holds of the runs whose calls nest at most [depth] deep. Every rule keeps the depth. *)
  Definition triple (depth : nat) P (p : program) (Q : Z → assertion) : Prop :=
    ∀ x, valid (whole x) → P x → fit depth p Q x.

  Lemma goes_triple depth P p (Q : Z → assertion) x e last result :
    triple depth P p Q → P x → may_run depth p e last result → on_time e x →
    goes last (ends Q last result) e (held e x).
  Proof. intros Htriple ???. apply goes_valid. intros. by apply Htriple. Qed.
  Lemma goes_cut (Q : Z → assertion) e L : goes e (ends Q e None) e L.
  Proof. by apply goes_end. Qed.
  Lemma goes_gives (Q : Z → assertion) e v y : Q v y → on_time e y → goes e (ends Q e (Some v)) e (held e y).
  Proof. intros. apply goes_end. intros ? [= <-]. eauto. Qed.

  Lemma next_sb e label : is G (next e) label → (sb G)^? e (next e).
  Proof. right. by eapply sb_next, is_occurs. Qed.
  Lemma may_run_sb depth p e last result : may_run depth p e last result → (sb G)^? e last.
  Proof.
    induction 1 as [| |?????? [????? []| |]| | | | | | | | |]; eauto using sb_optional_trans, next_sb;
      by left.
  Qed.

  (** ** Judgements: what can have a precondition *)

  Inductive judgement := Entails Q | Moves Q | Triple (depth : nat) (p : program) (Q : Z → assertion).

  Definition judged (J : judgement) P : Prop :=
    match J with Entails Q => P ⊢ Q | Moves Q => moves P Q | Triple depth p Q => triple depth P p Q end.

  (** A judgement speaks of each valid resource in its precondition alone. *)
  Lemma judged_pointwise J P : (∀ x, valid (whole x) → P x → ∃ P', P' x ∧ judged J P') → judged J P.
  Proof.
    intros Hcover. destruct J; simpl in *.
    - intros x ??. destruct (Hcover x) as (P' & ? & ?); auto.
    - intros h now rel acq x F ??? HL. destruct (Hcover x) as (P' & ? & ?); eauto using spread_valid.
    - intros x ??. destruct (Hcover x) as (P' & ? & ?); auto.
  Qed.
  Lemma judged_entails J P P' : P ⊢ P' → judged J P' → judged J P.
  Proof. intros. apply judged_pointwise. eauto. Qed.
End judgement.

Infix "⇛" := moves (at level 70, no associativity).
