(** * Compound programs, calls and recursion: [triple.rs] and [control.rs] *)
From Palisade Require Export Move.

(** Inverts a run of a program whose form is known. The case of a run that is cut short is solved. *)
Ltac invert_run Hrun := inversion Hrun; subst; clear Hrun; [apply goes_cut|..].

(** Splits [may_do] of a known action into the ways in which it can go. *)
Ltac invert_action :=
  match goal with H : may_do _ _ _ _ _ |- _ => inversion H; subst; clear H end;
  try match goal with H : does _ _ _ _ _ _ |- _ => inversion H; subst; clear H end;
  try match goal with
      | H : emits _ _ _ _ |- _ => inversion H; subst; clear H
      | H : updates _ _ _ _ _ _ _ |- _ => inversion H; subst; clear H
      end.

Section control.
  Context `{theory} `{setting}.
  Implicit Types (P F : assertion) (Q R : Z → assertion) (x y : parts) (depth : nat).

  (** The postcondition of a program that gives [v] and leaves [P]. *)
  Definition giving (v : Z) P : Z → assertion := λ result, ⌜result = v⌝ ∗ P.
  Definition leaving P : Z → assertion := giving 0 P.

  Lemma giving_intro v P x : P x → giving v P v x.
  Proof. intros. by apply pure_star. Qed.

  (** A thread may end with more than it promised. *)
  Lemma goes_leave Q e v y L : Q v y → on_time e y → held e y ≼ L → goes e (ends Q e (Some v)) e L.
  Proof.
    intros. apply ghost_step. intros D F _ HL. exists (held e y). split; [|by apply goes_gives].
    by apply (world_included _ _ _ HL), op_mono.
  Qed.

  Lemma triple_act depth P a arguments Q :
    (∀ x e last result, valid (whole x) → P x → on_time e x → may_do a arguments e last result →
       goes last (ends Q last result) e (held e x)) →
    triple depth P (Act a arguments) Q.
  Proof. intros Hact x ?? e last result Hrun ?. invert_run Hrun. by apply Hact. Qed.

  Lemma triple_frame depth P F p Q : triple depth P p Q → triple depth (P ∗ F) p (λ v, Q v ∗ F).
  Proof.
    intros Htriple ? _ (x & z & -> & ? & ?) e last result Hrun [??]%on_time_op. rewrite held_op.
    eapply goes_bind; [by eapply goes_frame, goes_triple|]. intros ? (L & HL & ->).
    destruct result as [v|]; [|apply goes_cut]. destruct (HL v) as (y & ? & ? & ->); [done|].
    apply may_run_sb in Hrun. apply ghost_step. intros D rest _ Hworld. exists (held last (y · z)). split.
    - rewrite held_op, (op_comm (held last y)), <-op_assoc.
      apply (world_advance _ e); [done|world_from Hworld].
    - apply goes_gives; [by exists y, z|]. apply on_time_op. eauto using on_time_sb.
  Qed.

  (** Runs a program that gives [v], and goes on from its postcondition. *)
  Lemma goes_then depth P p Q x e middle v last Φ :
    triple depth P p Q → P x → may_run depth p e middle (Some v) → on_time e x →
    (∀ y, Q v y → on_time middle y → goes last Φ middle (held middle y)) → goes last Φ e (held e x).
  Proof.
    intros ???? Hrest. eapply goes_bind; [by eapply goes_triple|]. intros L HL.
    destruct (HL v) as (y & ? & ? & ->); auto.
  Qed.
  Lemma goes_stopped depth P p Q R x e last :
    triple depth P p Q → P x → may_run depth p e last None → on_time e x →
    goes last (ends R last None) e (held e x).
  Proof. intros. by eapply goes_mono; [eapply goes_triple|]. Qed.

  Lemma Return_sound depth v Q : triple depth (Q v) (Return v) Q.
  Proof. intros x _ ? e last result Hrun ?. invert_run Hrun. by apply goes_gives. Qed.

  Lemma Consequence_sound depth P F p Q R :
    triple depth P p Q → (∀ v, Q v ∗ F ⇛ R v) → triple depth (P ∗ F) p R.
  Proof.
    intros ?%(triple_frame _ _ F) Hmove x _ ? e last [v|] ??; [|by eapply goes_stopped].
    eapply goes_then; [done..|]. intros y ??. eapply goes_move; [apply Hmove|done..|]. intros.
    by apply goes_gives.
  Qed.

  Lemma Let_sound depth P F vs first rest Q R :
    triple depth P (enter vs first) Q →
    ((∀ v, triple depth (Q v ∗ F) (enter (v :: vs) rest) R) →
    triple depth (P ∗ F) (Run vs (Let first rest)) R) ∧
    ((∀ v, triple depth (Q v ∗ F) (enter vs rest) R) → triple depth (P ∗ F) (Run vs (Seq first rest)) R).
  Proof.
    intros Hfirst%(triple_frame _ _ F). split; intros Hrest x _ ? e last result Hrun ?;
      (invert_run Hrun; [|by eapply (goes_stopped _ _ _ _ _ _ _ _ Hfirst)]);
      (eapply (goes_then _ _ _ _ _ _ _ _ _ _ Hfirst); [done..|]); intros; by eapply goes_triple;
        [apply Hrest|..].
  Qed.

  Lemma If_sound depth P vs test yes no Q :
    (value vs test ≠ 0 → triple depth P (enter vs yes) Q) →
    (¬ value vs test ≠ 0 → triple depth P (enter vs no) Q) →
    triple depth P (Run vs (If test yes no)) Q.
  Proof.
    intros Hyes Hno x ?? e last result Hrun ?. invert_run Hrun.
    destruct (Z.eqb_spec (value vs test) 0); [apply Hno|apply Hyes]; auto.
  Qed.

  Lemma Repeat_sound depth P vs body Q :
    triple depth P (enter vs body) (λ v, conditional (v = 0) P (Q v)) →
    triple depth P (Run vs (Repeat body)) Q.
  Proof.
    intros Hbody x _ Hx e last result Hrun. remember (Run vs (Repeat body)) as p eqn:E. revert x Hx.
    induction Hrun as [| | | | | | | | |????? result ? _| ??????? Hturn _ _ IH|]; intros x ??; simplify_eq;
      [apply goes_cut|..].
    - destruct result as [v|]; [|by eapply goes_stopped]. eapply goes_then; [done..|].
      unfold conditional. by_tests; [congruence|]. intros. by apply goes_gives.
    - eapply (goes_then _ _ _ _ _ _ _ _ _ _ Hbody); [done..|]. unfold conditional. by_tests; [|done]. intros.
      by apply IH.
  Qed.

  Lemma Fork_sound depth P vs child Q :
    normal P → triple depth P (enter vs child) Q → triple depth P (Run vs (Fork child)) (leaving emp).
  Proof.
    intros Hnormal Hchild x _ ?%Hnormal e last result Hrun _.
    inversion Hrun as [| | | | | | | | | | |???? t last' ? Hspawn Hruns Hlast]; subst; [apply goes_cut|].
    assert (occurs G (t, 0%nat)) as Hstart.
    { destruct Hlast, (may_run_sb _ _ _ _ _ Hruns) as [->|(? & ? & ?)]; [done|].
      eapply occurs_earlier; [done..|lia]. }
    apply ghost_step. intros D F _ HL. exists (ε · held (t, 0%nat) (only (local x))). split.
    - rewrite unit_op, held_only.
      apply (world_raise _ (current e)); [unfold held, spread in HL; world_from HL|].
      apply current_hb. right. eapply hb_after; [by eapply sb_optional_hb, next_sb|].
      apply spawn_hb. by split; [|apply first_is_start].
    - eapply goes_fork; [done..|eapply goes_mono; [eapply goes_triple; [done..|apply on_time_only]|done]|].
      apply (goes_leave _ _ _ (only ε));
        [by apply giving_intro|apply on_time_only|by rewrite held_only, entry_unit].
  Qed.

  Lemma Checked_sound depth :
    (∀ a b, b ≠ 0 → triple depth emp (Act Program.Remainder [a; b]) (giving (a mod Z.abs b) emp)) ∧
    (∀ v, v ≠ 0 → triple depth emp (Act Assert [v]) (leaving emp)).
  Proof.
    split; intros; apply triple_act; intros; invert_action; try done;
      (apply goes_gives; [by apply giving_intro|done]).
  Qed.

  Lemma Choose_sound depth : triple depth emp (Act Any []) (λ _, emp).
  Proof. apply triple_act. intros. invert_action. by apply goes_gives. Qed.

  (** ** Expansion *)

  Definition weak_cas (success failure : ordering) : code :=
    Let (Do Any [])
      (If (Local 0) (Do (Cas success failure) [Local 3; Local 2; Local 1])
                    (Seq (Do (Load failure) [Local 3]) (Give (Literal 0)))).

  (** The kernel's [Theory::expansion]. *)
  Inductive expands : program → program → Prop :=
    | expands_call f arguments : expands (Invoke f arguments) (enter (rev arguments) (functions f))
    | expands_fence o : acquires o = true → releases o = true →
        expands (Act (Fence o) []) (Run [] (Seq (Do (Fence Acquire) []) (Do (Fence Release) [])))
    | expands_weak_cas success failure l a b :
        expands (Act (WeakCas success failure) [l; a; b]) (Run [b; a; l] (weak_cas success failure)).

  Lemma may_run_deeper depth p e last result :
    may_run depth p e last result → may_run (S depth) p e last result.
  Proof. induction 1; by econstructor. Qed.

  Lemma Expand_sound depth P whole_ expansion Q :
    expands whole_ expansion → triple depth P expansion Q → triple depth P whole_ Q.
  Proof.
    intros Hexpands Htriple x ?? e last result Hrun. apply Htriple; [done..|]. clear Htriple.
    destruct Hexpands as [|o ??|success failure l a b]; inversion Hrun; subst; try apply runs_cut.
    - by apply may_run_deeper.
    - invert_action; try done. eapply runs_seq; apply runs_act; [by eapply as_acquire|by eapply as_release].
    - invert_action.
      + eapply (runs_let _ _ _ _ _ _ _ _ _ _ 0); [do 4 constructor|]. apply runs_if; simpl.
        eapply runs_seq; [|apply runs_return]. eapply runs_act, as_written, does_one; [constructor|done].
      + eapply (runs_let _ _ _ _ _ _ _ _ _ _ 1); [do 4 constructor|]. apply runs_if; simpl.
        eapply runs_act, as_written, does_update; [constructor|done..].
  Qed.

  (** ** Recursion *)

  (** Triples about calls, joined by [&&] and [forall], under conditions that have no triple.
      Those conditions, and the other assumptions of the rule, do not depend on the depth. *)
  Inductive specification :=
    | Calls P (f : nat) (arguments : list Z) Q
    | Both (a b : specification)
    | Given (condition : Prop) (a : specification)
    | ForAll {A : Type} (a : A → specification).

  Fixpoint met_by (body : nat → list Z → program) depth (a : specification) : Prop :=
    match a with
    | Calls P f arguments Q => triple depth P (body f arguments) Q
    | Both a b => met_by body depth a ∧ met_by body depth b
    | Given condition a => condition → met_by body depth a
    | ForAll a => ∀ v, met_by body depth (a v)
    end.

  (** The premise is a theorem, so it holds at every depth. *)
  Lemma Recursion_sound a :
    (∀ depth, met_by Invoke depth a → met_by (λ f arguments, enter (rev arguments) (functions f)) depth a) →
    ∀ depth, met_by Invoke depth a.
  Proof.
    intros Hbodies depth. induction depth as [|depth IH].
    - clear Hbodies. induction a; simpl; auto. intros x _ _ e last result Hrun _. invert_run Hrun.
    - apply Hbodies in IH. clear Hbodies. induction a; simpl in *; [|tauto|tauto|auto].
      intros x ?? e last result Hrun ?. invert_run Hrun. by apply IH.
  Qed.
End control.
