(** * Fenced message passing is safe, by the rules

    The child writes the message, freezes it, and sends that knowledge on the flag. *)
From Palisade Require Import Adequacy Update Lifetime Ghost Relaxed.

Definition fenced_program : program := message_passing (Do (Fence Release) []) (Do (Fence Acquire) []).

(** ** The theory: one protocol with one state, whose argument is the address of the message *)

Program Definition trivial_pcm : pcm () :=
  {| element _ := True; Pcm.unit := (); sum _ _ := (); core_of _ := () |}.
Solve All Obligations with intros; repeat match goal with a : () |- _ => destruct a end; done.

Local Program Instance names : signature := {|
  data := (); pcm_name := Empty_set; pcm_of _ := trivial_pcm; protocol := Z; state := (); escrow := Empty_set;
  precedes _ _ _ := True; life_of _ := None; stakes_of _ := trivial_pcm; Resource.total _ _ := ();
  stakes_are_keys _ := false |}.
Solve All Obligations with done.

Definition news (cell flag_value : Z) : assertion := conditional (flag_value = 0) emp (frozen cell 42).

Local Program Instance meanings : theory := {|
  carries cell _ v := news cell v; key_of _ := emp; content_of _ := emp; functions := no_functions |}.
Next Obligation. intros. apply normal_conditional; by intros ?. Qed.
Solve All Obligations with by intros [].

Section proof.
  Context `{setting} (depth : nat).
  Implicit Types (P F : assertion) (J : judgement).
  Local Notation triple := (triple depth).

  (** ** Derived rules *)

  Lemma cut P P' p Q : P ⊢ P' → triple P' p Q → triple P p Q.
  Proof. rewrite <-(star_emp P) at 2. rewrite <-(star_emp P') at 2. apply (Cut_sound (Triple depth p Q)). Qed.
  Lemma drop_l P F : P ∗ F ⊢ F.
  Proof. apply (Weaken_sound (Entails F)), Reflexive_sound. Qed.
  Lemma drop_r P F : P ∗ F ⊢ P.
  Proof. rewrite star_comm. apply drop_l. Qed.
  Lemma some_elim {A} (P : A → assertion) F : (∀ a, P a ⊢ F) → some P ⊢ F.
  Proof.
    intros. rewrite <-(star_emp (some P)). apply (ExistsElim_sound (Entails F)). intros. simpl.
    by rewrite star_emp.
  Qed.

  (** Proves [P ⊢ Q] where [Q] is one of the conjuncts of [P]. *)
  Ltac pick :=
    first [ apply Reflexive_sound
          | lazymatch goal with
            | |- _ ∗ _ ⊢ _ => first [etrans; [apply drop_r|pick] | etrans; [apply drop_l|pick]]
            | |- some _ ⊢ _ => apply some_elim; (intros [] || intros ?); pick
            end ].

  Lemma seq P P' F vs first rest Q R :
    triple P (enter vs first) Q → (∀ v, Q v ⊢ P') → triple (P' ∗ F) (enter vs rest) R →
    triple (P ∗ F) (Run vs (Seq first rest)) R.
  Proof. intros Hfirst HQ ?. apply (Let_sound _ _ _ _ _ _ _ _ (triple_post _ _ _ _ _ Hfirst HQ)). done. Qed.

  Lemma let_alloc F vs rest R :
    (∀ l, triple (uninit l ∗ F) (enter (l :: vs) rest) R) →
    triple F (Run vs (Let (Do Alloc [Literal 1]) rest)) R.
  Proof.
    intros Hrest. rewrite <-(emp_star F).
    apply (Let_sound _ _ _ vs (Do Alloc [Literal 1]) _ _ _ (Alloc_sound _ 1 eq_refl)).
    intros l. eapply cut, Hrest. apply star_mono; [|done]. change (each 0 1 _) with (uninit (l + 0) ∗ emp).
    rewrite Z.add_0_r. pick.
  Qed.

  (** ** The two threads *)

  Context (cell flag : Z).
  Let k : trace := Trace flag cell.

  Lemma news_zero : news cell 0 = emp.
  Proof. unfold news, conditional. by by_tests. Qed.
  Lemma news_other v : v ≠ 0 → news cell v = frozen cell 42.
  Proof. unfold news, conditional. by by_tests. Qed.

  Lemma raises_flag :
    triple (at_ k () ∗ shareable (frozen cell 42)) (Act (Store Relaxed) [flag; 1]) (λ _, emp).
  Proof.
    eapply triple_post; [|intros; by apply PureIntro_sound].
    rewrite <-(plain_handle_at k), <-(emp_star (shareable _)).
    apply (Store_sound depth (plain_handle k ()) Relaxed 1 () () () emp (frozen cell 42) emp);
      try (done || by intros ?).
    apply Move_sound. cbn [carries meanings]. rewrite star_emp, news_other by done. pick.
  Qed.

  Lemma awaits_flag :
    triple (at_ k ()) (Run [flag; cell] (Repeat (Do (Load Relaxed) [Local 0]))) (λ _,
      pending (frozen cell 42)).
  Proof.
    apply Repeat_sound.
    eapply triple_post;
      [eapply cut, (Load_sound depth (plain_handle k ()) Relaxed emp emp (λ _, news cell))|];
      try (done || by intros ?).
    - by rewrite plain_handle_at, (under_pure _ _ : shareable emp = emp), !star_emp.
    - intros s' z. trans (news cell z); [unfold meeting; pick|]. destruct (decide (z = 0)) as [->|].
      + rewrite news_zero. apply Distribute_sound.
      + rewrite news_other by done. apply Knowledge_sound. constructor.
    - intros z. unfold conditional, observed, reached. by_tests; [pick|]. rewrite <-(news_other z) by done.
      pick.
  Qed.

  Lemma child_safe :
    triple (points_to cell 1 0 ∗ at_ k ())
      (Run [flag; cell] (Seq (Do (Store NonAtomic) [Local 1; Literal 42])
                             (Seq (Do (Fence Release) []) (Do (Store Relaxed) [Local 0; Literal 1]))))
      (λ _, emp).
  Proof.
    eapply seq; [apply PlainStore_sound; constructor|intros; apply drop_l|].
    apply (MoveCut_sound (Triple depth _ _) _ (frozen cell 42)); [done|by apply Freeze_sound|].
    eapply seq; [apply ReleaseFence_sound; by intros ?|intros; apply drop_l|]. rewrite star_comm.
    apply raises_flag.
  Qed.

  Lemma parent_safe :
    triple (at_ k () ∗ emp)
      (Run [flag; cell] (Seq (Repeat (Do (Load Relaxed) [Local 0]))
                             (Seq (Do (Fence Acquire) []) (Do (Load NonAtomic) [Local 1]))))
      (giving 42 (frozen cell 42)).
  Proof.
    eapply seq; [apply awaits_flag|intros; apply Reflexive_sound|].
    eapply seq; [apply AcquireFence_sound|intros; etrans; [apply drop_l|apply KnownElim_sound]|].
    rewrite star_emp. eapply SharedLoad_sound; [apply frozen_occupant|by auto|done].
  Qed.
End proof.

Lemma main_safe `{setting} depth : triple depth emp fenced_program (λ v, ⌜v = 42⌝).
Proof.
  apply let_alloc. intros cell. apply let_alloc. intros flag. rewrite star_emp, star_comm.
  eapply seq; [apply PlainStore_sound; constructor|intros; apply drop_l|]. rewrite star_comm.
  eapply (seq _ _ _ _ _ _ _ (leaving (at_ (@Trace names flag cell) ()))); [|intros; apply drop_l|].
  { rewrite <-(star_emp (uninit flag)), <-(news_zero cell).
    refine (FirstStore_sound depth (uninit flag) (@Trace names flag cell) () NonAtomic 0 _ _ _);
      [constructor|done..]. }
  set (flagged := at_ _ _). apply (cut _ _ ((points_to cell 1 0 ∗ flagged) ∗ flagged)).
  { rewrite <-star_assoc, star_comm. apply star_mono; [done|].
    etrans; [apply Keep_sound, Knowledge_sound; constructor|]. by apply star_mono; [apply KnownElim_sound|]. }
  eapply seq; [eapply Fork_sound, child_safe; apply normal_star; by intros ?|intros; apply drop_l|].
  rewrite star_comm. eapply triple_post; [apply parent_safe|]. intros. apply drop_r.
Qed.

Theorem fenced_message_passing_is_safe : safe no_functions fenced_program (λ v, v = 42).
Proof. apply (@adequacy names meanings _ (λ v, ⌜v = 42⌝)); [intros; apply main_safe|done]. Qed.
