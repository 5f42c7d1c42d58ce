(** * Adequacy: a triple from [emp] makes a program safe

    The events are done one at a time, in any order that extends program order and reads-from. A pool
    has the ledger of each thread, and the promise that the thread can go on to its last event. *)
From Palisade Require Export Judgement.

Section schedule.
  Context `{theory} `{setting} (goal : Prop).
  Local Notation C := G_consistent.
  Implicit Types (D : event → Prop) (pool : list (event * ledger)) (e : event).

  (** The main thread owes [goal] as well. *)
  Definition will_finish e L : Prop :=
    ∃ last Φ, is_last G last ∧ goes last Φ e L ∧ ∀ L', Φ L' → e.1 = 0%nat → goal.

  (** Each thread that has started is in the pool, under the last event that it has done. *)
  Record scheduled D pool : Prop := {
    pool_world : world D (entries snd pool);
    pool_front e : D e → ¬ D (next e) → ∃ L, (e, L) ∈ pool ∧ will_finish e L;
    pool_occurs e : D e → occurs G e;
    pool_main : D (0, 0)%nat;
    pool_spawned a t : D a → is G a (Spawned t) → D (t, 0%nat);
  }.

  Lemma start_causes t a : is G (t, 0%nat) Start → causes a (t, 0%nat) → is G a (Spawned t).
  Proof. intros ? [[(_ & _ & ?)|(? & _ & ? & ? & ?)%rf_address]|[]]; [simpl in *; lia|same_label|done]. Qed.

  (** A thread whose next event is ready does it, and one that has none has met its goal. *)
  Lemma progress D pool e :
    scheduled D pool → D e → ¬ D (next e) → (occurs G (next e) → ready D (next e)) →
    (¬ occurs G (next e) ∧ (e.1 = 0%nat → goal)) ∨
    ∃ D' pool', scheduled D' pool' ∧ (∀ a, D a → D' a) ∧ D' (next e) ∧ occurs G (next e).
  Proof.
    intros [Hworld Hfront Hoccurs Hmain Hspawned] He Hnext Hready.
    destruct (Hfront e) as (L & (rest & E & Hrest)%(entries_take snd) & last & Φ & Hlast & Hgoes & HΦ);
      [done..|].
    rewrite E in Hworld; simpl in Hworld.
    assert (∀ a, D a → ¬ D (next a) → a ≠ e → ∃ L, (a, L) ∈ rest ∧ will_finish a L) as Hothers.
    { intros a ???. destruct (Hfront a) as (L' & [|]%Hrest & ?); [done..|congruence|eauto]. }
    clear E Hrest Hfront.
    induction Hgoes as [|????? Hstep _ IH|?????? Hlabel Hfork Hstep Hgoes _|
      ? ? ? ? ? t last' Hlabel ?? Hchild _ Hgoes _].
    - left. split; [apply Hlast|eauto].
    - destruct (Hstep _ _ He Hworld) as (L' & ? & ?). by eapply IH.
    - right. pose proof (is_occurs _ _ Hlabel) as Hthere.
      destruct (Hstep D _ (Hready Hthere) Hworld) as (L' & ? & ?).
      exists (with_ (next e) D), ((next e, L') :: rest). split_and!; [|by right|by left|done].
      split; [done| |intros ? [->|]; auto|by right|].
      + intros a [->|] []%not_or_and.
        * exists L'. split; [left|]. exists last, Φ. auto.
        * destruct (Hothers a) as (L0 & ? & ?); [congruence..|]. exists L0. by split; [right|].
      + intros a t [->|] ?; [same_label; by destruct (Hfork t)|right; eauto].
    - right. assert (is G (t, 0%nat) Start) as Hstart by (by apply first_is_start).
      exists (with_ (t, 0%nat) (with_ (next e) D)), ((next e, L) :: ((t, 0%nat), given) :: rest).
      split_and!; [|by do 2 right|by right; left|by eapply is_occurs].
      split; [| |intros ? [->|[->|]]; eauto using is_occurs|by do 2 right|].
      + rewrite !entries_cons, op_assoc. eapply world_silent; [|..|exact Hstart|done].
        * eapply world_silent; [done|by eapply Hready, is_occurs|done..].
        * intros a Ha%start_causes; [|done]. left. by eapply (spawned_once _ C).
      + intros a [->|[->|]] [_ []%not_or_and]%not_or_and.
        * exists given. split; [right; left|]. exists last', (λ _, True). split_and!; [done..|].
          simpl. intros _ _ ->. by destruct (main_unspawned _ C (next e)).
        * exists L. split; [left|]. by exists last, Φ.
        * destruct (Hothers a) as (L0 & ? & ?); [congruence..|]. exists L0. by split; [do 2 right|].
      + intros a t' [->|[->|]] ?; [same_label|same_label; by left|do 2 right; eauto].
  Qed.

  Lemma causes_occurs a b : causes a b → occurs G a.
  Proof.
    intros [[(? & ? & ?)|(? & ? & _)%rf_address]|[? _]];
      [eapply occurs_earlier; [done..|lia]|by eapply writes_occurs|by eapply is_occurs].
  Qed.

  (** There is no cycle of program order and reads-from, so some event is ready. *)
  Lemma some_ready D pool a :
    scheduled D pool → occurs G a → ¬ D a → ∃ e, D e ∧ occurs G (next e) ∧ ready D (next e).
  Proof.
    intros Hpool ??.
    destruct (earliest (tc causes) (λ a, occurs G a ∧ ¬ D a) a) as ([t i] & [Hoccurs Hnew] & Hleast);
      [apply (no_thin_air _ C)|apply tc_transitive|tauto|done|].
    assert (∀ b, causes b (t, i) → D b) as Hcauses.
    { intros b ?. apply NNPP. intros ?. apply (Hleast b); eauto using causes_occurs, tc_once. }
    destruct i as [|i].
    - destruct Hnew, t as [|t]; [apply Hpool|]. destruct (spawned _ C t Hoccurs) as [b ?].
      apply (pool_spawned _ _ Hpool b); [|done]. apply Hcauses. right. by split; [|apply first_is_start].
    - exists (t, i). split_and!; [|done..]. by apply ready_previous.
  Qed.

  Lemma run_out D pool : scheduled D pool → ∃ D' pool', scheduled D' pool' ∧ ∀ e, occurs G e → D' e.
  Proof.
    assert (∀ e, occurs G e → ¬ D e → e ∈ events) as Htodo by auto using occurs_events.
    revert D pool Htodo. generalize events. intros todo.
    induction todo as [todo IH] using (induction_ltof1 _ length). intros D pool Htodo Hpool.
    destruct (classic (∃ a, occurs G a ∧ ¬ D a)) as [(a & ? & ?)|Hall].
    - destruct (some_ready D pool a) as (e & ? & ? & Hready); [done..|]. pose proof Hready as [? _].
      destruct (progress D pool e) as [[]|(D' & pool' & ? & ? & ? & _)]; [done..|].
      apply (IH (filter (.≠ next e) todo)) with (D := D') (pool := pool'); [| |done].
      + apply (filter_length_lt _ _ (next e)); auto.
      + intros b ??. apply elem_of_list_filter. split; [congruence|auto].
    - exists D, pool. split; [done|]. intros e ?. apply NNPP. eauto.
  Qed.

  Lemma finish last :
    last.1 = 0%nat → is_last G last → goes last (λ _, goal) (0, 0)%nat ε → ¬ faulty G ∧ goal.
  Proof.
    intros Hmain [Hlast Hend] Hgoes.
    assert (is G (0, 0)%nat Start) by (eapply first_is_start, occurs_earlier; [done..|simpl; lia]).
    destruct (run_out (with_ (0, 0)%nat (λ _, False)) [((0, 0)%nat, ε)]) as (D & pool & Hpool & Hall).
    { split; [| |intros ? [->|[]]; by eapply is_occurs|by left|intros a t [->|[]] ?; same_label].
      - simpl. rewrite unit_op. eapply world_silent; [apply world_begins| |done..].
        intros a Ha%start_causes; [|done]. by eapply (main_unspawned _ C).
      - intros e [->|[]] _. exists ε. split; [left|]. by exists last, (λ _, goal). }
    split; [eapply faultless_all, Hall; eapply world_lawful, Hpool|].
    destruct (progress D pool last) as [[]|(_ & _ & _ & _ & _ & ?)]; try done; auto.
    intros ?. by eapply Hend, pool_occurs.
  Qed.
End schedule.

Lemma runs_may_run `{theory} `{setting} depth p e last result :
  runs G functions (does G) depth p e last result → may_run depth p e last result.
Proof. induction 1; econstructor; by eauto using as_written. Qed.

(** The theorem. The triple must hold in every setting and at every depth, as any that the rules
    derive does. *)
Theorem adequacy `{theory} (main : program) (Q : Z → assertion) (post : Z → Prop) :
  (∀ (any : setting) depth, triple depth emp main Q) → (∀ v, Q v ⊢ ⌜post v⌝) → safe functions main post.
Proof.
  intros Htriple Hpost graph result Hconsistent (depth & last & Hruns & Hlast).
  set (the_setting := {| G := graph; G_consistent := Hconsistent |}).
  apply (@runs_may_run _ _ the_setting) in Hruns. apply (@finish _ _ the_setting _ last); [|done|].
  { by destruct (may_run_sb _ _ _ _ _ Hruns) as [<-|(_ & <- & _)]. }
  rewrite <-(entry_unit (current (0, 0)%nat)), <-held_only.
  eapply goes_bind; [eapply goes_triple; [apply Htriple|done|done|apply on_time_only]|].
  intros L HL. destruct result as [v|]; [|by apply goes_end].
  destruct (HL v) as (y & ? & _ & ->); [done|]. apply goes_valid. intros ?. apply goes_end.
  intros ? [= <-]. by apply (Hpost v y).
Qed.
