(** * Two consistent executions, to show that the statement is not empty

    Each has a main thread that forks one other, and no order above relaxed. This file uses the
    statement alone. *)
From Palisade Require Export Meaning.

(** ** Consistency by numbering the events *)

Section relaxed.
  Context (G : execution) (fork : nat).
  Context (Hrelaxed : ∀ e o, order_of G e = o → o = NonAtomic ∨ o = Relaxed).
  Context (Hspawn : ∀ a t, is G a (Spawned t) → a = (0, fork)%nat ∧ t = 1%nat).

  (** With nothing to synchronise, this is all that happens before. *)
  Definition sequenced (a b : event) : Prop := (a.1 = b.1 ∧ a.2 < b.2 ∨ a.1 = 0 ∧ a.2 <= fork ∧ b.1 = 1)%nat.

  Lemma hb_sequenced a b : hb G a b → sequenced a b.
  Proof.
    assert (∀ a b, either (either (sb G) (sw G)) (spawn G) a b → sequenced a b) as Hstep.
    { unfold sequenced.
      intros x y [[(_ & ?)|(? & [_ Hreleases] & _)]|[[-> ?]%Hspawn _]]; [by left| |simpl; lia].
      unfold releasing in Hreleases. by destruct (Hrelaxed x _ eq_refl) as [E|E]; rewrite E in Hreleases. }
    induction 1 as [|??? ?%Hstep]; [by auto|]. unfold sequenced in *. lia.
  Qed.

  Lemma psc_acyclic : acyclic (psc G).
  Proof.
    assert (∀ e, ¬ is_sc G e) as Hsc by (by intros e [|]%Hrelaxed).
    assert (∀ e, ¬ sc_fence G e) as Hfence by (intros e He; apply (Hsc e); unfold is_sc, order_of;
      by rewrite He).
    assert (∀ a b, ¬ psc G a b) as Hpsc.
    { by intros a b [(? & [[_ ?%Hsc]|(? & [_ ?%Hfence] & _)] & _)|(? & [_ ?%Hfence] & _)]. }
    intros a Ha. inversion Ha; by eapply Hpsc.
  Qed.

  Lemma causes_acyclic (time : event → nat) :
    (∀ a b, sequenced a b → time a < time b)%nat → (∀ a b, rf G a b → time a < time b)%nat →
    acyclic (either (either (sb G) (rf G)) (spawn G)).
  Proof.
    intros Hsequenced Hrf. set (R := either _ _). assert (∀ a b, R a b → time a < time b)%nat as Hstep.
    { intros a b [[|]|]; [|by auto|]; apply Hsequenced, hb_sequenced, tc_once; [by do 2 left|by right]. }
    assert (∀ a b, tc R a b → time a < time b)%nat as Hall by (induction 1 as [|??? ?%Hstep]; [auto|lia]).
    intros a ?%Hall. lia.
  Qed.

  (** It is enough that some transitive relation contains [eco] and never runs against [hb]. *)
  Lemma coherent (R : relation event) :
    (∀ a b c, R a b → R b c → R a c) → (∀ a b, either (either (rf G) (mo G)) (rb G) a b → R a b) →
    (∀ a b, R b a → ¬ sequenced a b) → irreflexive (hb G ⨾ (eco G)^?).
  Proof.
    intros ?? Hagainst a (b & Hhb%hb_sequenced & [->|Heco]); [unfold sequenced in Hhb; lia|].
    apply (Hagainst a b); [|done]. clear Hhb. induction Heco; eauto.
  Qed.
End relaxed.

(** Goes through the events that a hypothesis about a label can speak of. *)
Ltac each_event :=
  repeat match goal with
  | H : reads _ _ _ |- _ => destruct H as (? & ? & H)
  | H : writes _ _ _ |- _ => destruct H as (? & ? & H)
  | H : allocates _ _ _ _ |- _ => destruct H as (? & H & ?)
  | H : is _ ?e _ |- _ =>
      is_var e; destruct e as [[|[|?]] [|[|[|[|[|[|[|[|?]]]]]]]]]; cbv in H; try discriminate H;
      injection H; clear H; intros; subst
  end.
Ltac each_case := simpl in *; destruct_or?; destruct_and?; simplify_eq.

(** Proves each condition of consistency but coherence, given when the fork is and a schedule. *)
Ltac well_formed Hrelaxed Hspawn time :=
  split;
  [ done
  | intros; each_case; do 4 eexists; split; reflexivity
  | intros; by each_case
  | intros ??? _ ? _; each_event; eexists; simpl; by eauto
  | intros; each_case; eexists; split; do 2 eexists; reflexivity
  | intros ??; each_case
  | intros; each_case
  | intros; each_event; simpl; (discriminate || auto 6)
  | intros ? []%Hspawn; lia
  | intros [|] [? Hoccurs]; [|discriminate Hoccurs]; by exists (0, 5)%nat
  | by intros ??? [-> _]%Hspawn [-> _]%Hspawn
  | intros; each_event; lia
  | intros; each_event; (done || lia)
  |
  | done
  | exact (psc_acyclic _ Hrelaxed)
  | apply (causes_acyclic _ _ Hrelaxed Hspawn time) ].

(** Builds the run of a program from the labels of the graph. *)
Ltac run :=
  lazymatch goal with
  | |- runs _ _ _ _ (Run _ (Let _ _)) _ _ _ => eapply runs_let; cbn [enter map value nth]; [run|run]
  | |- runs _ _ _ _ (Run _ (Seq _ _)) _ _ _ => eapply runs_seq; cbn [enter map value nth]; [run|run]
  | |- runs _ _ _ _ (Run _ (Repeat _)) _ _ _ => eapply runs_last_turn; cbn [enter map value nth]; [run|done]
  | |- runs _ _ _ _ (Run _ (Fork _)) _ _ _ =>
      eapply runs_fork; cbn [enter]; [reflexivity|run|split; [by eexists|by intros [? [=]]]]
  | |- runs _ _ _ _ (Return _) _ _ _ => apply runs_return
  | |- runs _ _ _ _ (Act _ _) _ _ _ => eapply runs_act, does_one; [|reflexivity]; by constructor
  end.

(** Allocates two cells and sets them to 0, forks [child], and goes on with [parent]. *)
Definition two_threads (child parent : code) : program :=
  Run [] (Let (Do Alloc [Literal 1]) (Let (Do Alloc [Literal 1])
    (Seq (Do (Store NonAtomic) [Local 1; Literal 0]) (Seq (Do (Store NonAtomic) [Local 0; Literal 0])
      (Seq (Fork child) parent))))).
Definition setting_up : list label :=
  [Allocated 1 1; Allocated 2 1; Write NonAtomic 1 0; Write NonAtomic 2 0; Spawned 1].
Definition no_functions : nat → code := λ _, Give (Literal 0).

(** The child makes its events right after the fork. *)
Definition child_first (e : event) : nat :=
  (match e.1 with 0 => if e.2 <=? 5 then e.2 else e.2 + 10 | _ => e.2 + 6 end)%nat.
Lemma child_first_rises a b : sequenced 5 a b → (child_first a < child_first b)%nat.
Proof.
  destruct a as [[|] i], b as [[|] j]; unfold sequenced, child_first; simpl;
    destruct (Nat.leb_spec i 5), (Nat.leb_spec j 5); lia.
Qed.

(** ** Message passing *)

(** The older cell has the message, and the newer one is the flag. *)
Definition message_passing (release acquire : code) : program :=
  two_threads
    (Seq (Do (Store NonAtomic) [Local 1; Literal 42]) (Seq release (Do (Store Relaxed) [Local 0; Literal 1])))
    (Seq (Repeat (Do (Load Relaxed) [Local 0])) (Seq acquire (Do (Load NonAtomic) [Local 1]))).
Definition unfenced : program := message_passing (Give (Literal 0)) (Give (Literal 0)).

(** The main thread sees the flag, and still reads the old message. *)
Definition stale_message : execution := {|
  threads := [setting_up ++ [Read Relaxed 2 1; Read NonAtomic 1 0];
    [Write NonAtomic 1 42; Write Relaxed 2 1]];
  rmw _ _ := False;
  rf w r := (w = (1, 2) ∧ r = (0, 6) ∨ w = (0, 3) ∧ r = (0, 7))%nat;
  mo a b := (a = (0, 3) ∧ b = (1, 1) ∨ a = (0, 4) ∧ b = (1, 2))%nat;
  judged_by := RC11 |}.

(** ** Store buffering *)

(** Each thread sets one cell and reads the other. *)
Definition store_buffering : program :=
  two_threads
    (Seq (Do (Store Relaxed) [Local 1; Literal 1]) (Do (Load Relaxed) [Local 0]))
    (Seq (Do (Store Relaxed) [Local 0; Literal 1]) (Do (Load Relaxed) [Local 1])).

(** Both read 0, which no interleaving allows. *)
Definition both_miss : execution := {|
  threads := [setting_up ++ [Write Relaxed 2 1; Read Relaxed 1 0]; [Write Relaxed 1 1; Read Relaxed 2 0]];
  rmw _ _ := False;
  rf w r := (w = (0, 4) ∧ r = (1, 2) ∨ w = (0, 3) ∧ r = (0, 7))%nat;
  mo a b := (a = (0, 3) ∧ b = (1, 1) ∨ a = (0, 4) ∧ b = (0, 6))%nat;
  judged_by := RC11 |}.

(** ** The proofs *)

(** In both graphs each cell has three accesses, which [eco] puts in a row. *)
Definition rows (a b c a' b' c' : event) : relation event :=
  λ x y, x = a ∧ y = b ∨ x = b ∧ y = c ∨ x = a ∧ y = c ∨ x = a' ∧ y = b' ∨ x = b' ∧ y = c' ∨ x = a' ∧ y = c'.

Ltac by_rows Hrelaxed Hspawn R :=
  apply (coherent _ _ Hrelaxed Hspawn R); unfold rows, sequenced, either, rb, compose, flip;
  [intros; each_case; auto 8|intros ?? [[|]|(? & ? & ?)]; each_case; auto 8|intros; each_case; simpl; lia].

Lemma example_shape G :
  G = stale_message ∨ G = both_miss →
  (∀ e o, order_of G e = o → o = NonAtomic ∨ o = Relaxed) ∧
    (∀ a t, is G a (Spawned t) → a = (0, 5)%nat ∧ t = 1%nat).
Proof.
  intros HG. split; [|destruct HG; subst; intros; by each_event].
  intros e o <-. unfold order_of. destruct (label_of G e) as [l|] eqn:E; [|by left].
  change (is G e l) in E. destruct HG; subst; each_event; auto.
Qed.

Theorem unfenced_message_passing_races :
  consistent stale_message ∧ execution_of no_functions unfenced stale_message (Some 0) ∧ faulty stale_message.
Proof.
  destruct (example_shape stale_message) as [Hrelaxed Hspawn]; [by left|]. split_and!.
  - well_formed Hrelaxed Hspawn child_first.
    + by_rows Hrelaxed Hspawn (rows (0, 3) (0, 7) (1, 1) (0, 4) (1, 2) (0, 6))%nat.
    + apply child_first_rises.
    + intros; each_case; cbv; lia.
  - exists 0%nat. eexists. unfold unfenced, message_passing, two_threads.
    split; [run|split; [by eexists|by intros [? [=]]]].
  - apply (race _ (1, 1)%nat (0, 7)%nat 1); [done|by do 2 eexists|left; by do 2 eexists|by intros [[] _]|..];
      intros Hhb%(hb_sequenced _ _ Hrelaxed Hspawn); unfold sequenced in Hhb; simpl in Hhb; lia.
Qed.

Theorem store_buffering_is_weak :
  consistent both_miss ∧ execution_of no_functions store_buffering both_miss (Some 0).
Proof.
  destruct (example_shape both_miss) as [Hrelaxed Hspawn]; [by right|]. split.
  - well_formed Hrelaxed Hspawn child_first.
    + by_rows Hrelaxed Hspawn (rows (0, 3) (0, 7) (1, 1) (0, 4) (1, 2) (0, 6))%nat.
    + apply child_first_rises.
    + intros; each_case; cbv; lia.
  - exists 0%nat. eexists. unfold store_buffering, two_threads.
    split; [run|split; [by eexists|by intros [? [=]]]].
Qed.

Corollary unfenced_is_not_safe post : ¬ safe no_functions unfenced post.
Proof.
  destruct unfenced_message_passing_races as (Hconsistent & Hruns & ?). intros Hsafe.
  by apply (Hsafe _ _ Hconsistent Hruns).
Qed.
