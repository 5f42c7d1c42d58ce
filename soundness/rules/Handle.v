(** * What a thread brings to an atomic location: [location.rs]

    The kernel has one premise for each family of states that may follow the known one, on fresh
    variables. Here that is one premise for all states: for any other, [may_meet] is false. *)
From Palisade Require Export Fence Write.

Section handle.
  Context `{theory} `{setting}.
  Implicit Types (P : assertion) (x y : parts) (T : protocol).

  (** A handle without a stake has the unit. *)
  Record handle := Handle {
    trace_of : trace;
    known_state : state;
    staked : data;
    last_fence : option Z;
    last_stamp : option Z;
  }.
  Implicit Types (a : handle).
  Definition protocol_of a : protocol := governed_by (trace_of a).

  Definition if_any {A} (P : A → assertion) : option A → assertion := from_option P emp.

  Definition handle_of a : assertion :=
    stake (trace_of a) (staked a) ∗ at_ (trace_of a) (known_state a) ∗
    if_any fenced (last_fence a) ∗ if_any latest (last_stamp a).

  Definition may_meet a (s' : state) : assertion :=
    ⌜precedes (protocol_of a) (known_state a) s' ∧ covers (protocol_of a) (staked a) s'⌝.
  Definition reached a (s' : state) : assertion := may_meet a s' ∗ at_ (trace_of a) s'.

  (** The left side of a premise about the write that is met. *)
  Definition meeting a (P1 P2 : assertion) (s' : state) (z : Z) : assertion :=
    may_meet a s' ∗ carries (protocol_of a) s' z ∗ P1 ∗ P2.

  (** What an access with the stamp [n] learns of the states that it reads and writes. *)
  Definition stamps a (o : ordering) (read written : option state) (n : Z) (k := trace_of a) : assertion :=
    if_any (λ m, if_any (λ s', after ByFence k s' m) read) (last_fence a) ∗
    if_any (λ j, conditional (o = Sequential)
                  (⌜j < n⌝ ∗ if_any (λ s', after ByAccess k s' n) read ∗
                   if_any (λ t, before ByAccess k t (n + 1)) written ∗ latest (n + 1))
                  (latest j)) (last_stamp a).

  (** The kernel finds [alive] as a conjunct of [P]. *)
  Definition keeps_alive T P : Prop := ∀ n, life_of T = Some n → ∃ q, (0 < q)%Q ∧ P ⊢ alive n q.

  (** For a protocol without stakes, the kernel writes [emp] for the coverage and for the trade. *)
  Definition unstaked T : Prop := ∀ s, total T s = unit (stakes_of T).
  Lemma unstaked_covers T s : unstaked T → covers T (unit (stakes_of T)) s.
  Proof. intros HT. exists (unit (stakes_of T)). rewrite HT. auto using unit_element, unit_law. Qed.
  Lemma unstaked_trade T s t (one := unit (stakes_of T)) : unstaked T → trade T one one one s t.
  Proof.
    intros HT. unfold trade, one. rewrite !HT, unit_law by apply unit_element.
    split_and!; try apply unit_element. tauto.
  Qed.

  (** ** Taking a precondition apart *)

  Lemma star_op P (Q : assertion) x y : P x → Q y → (P ∗ Q) (x · y).
  Proof. by exists x, y. Qed.

  (** The precondition of an access, without its stake. *)
  Record brings a P x : Prop := {
    brings_grip : grips (trace_of a) (known_state a) (local x);
    brings_fence : if_any fenced (last_fence a) x;
    brings_stamp : if_any latest (last_stamp a) x;
    brings_rest : P x;
  }.

  Lemma handle_brings a P x :
    keeps_alive (protocol_of a) P → valid (whole x) → (handle_of a ∗ P) x →
    ∃ y, x = only (staking (trace_of a) (staked a)) · y ∧ brings a P y.
  Proof.
    unfold handle_of. rewrite <-!star_assoc. intros Halive Hvalid (y & -> & Hy)%owns_star. exists y.
    split; [done|].
    apply (valid_part y) in Hvalid; [|apply included_r].
    pose proof (star_l _ _ _ Hy) as Hat. apply star_r in Hy. pose proof (star_l _ _ _ Hy). apply star_r in Hy.
    pose proof (star_l _ _ _ Hy). apply star_r in Hy. repeat split; try done.
    destruct (life (trace_of a)) as [n|] eqn:Hn; [|by eapply at_claims].
    destruct (Halive n Hn) as (q & ? & HP). eapply (living_claims _ n q); [done|].
    eapply alive_at; [done..| |done]. by apply HP.
  Qed.

  Lemma meeting_intro a (P1 P2 : assertion) s' z c r r1 r2 :
    meets (trace_of a) (known_state a) (staked a) r s' z c → P1 (only r1) → P2 (only r2) → r1 · r2 ≼ r →
    valid (whole (only (c · r))) ∧ meeting a P1 P2 s' z (only (c · r)).
  Proof.
    intros (? & ? & ? & ?) ?? [more ->]. split; [by rewrite whole_only|]. apply pure_star. split; [done|].
    apply (star_intro _ _ _ (only c) (only r1 · only r2));
      [rewrite !only_op; rearrange|done|by apply star_op].
  Qed.
  Lemma meeting_held a (P1 P2 : assertion) s' z c x y (r := local y · outgoing y) :
    meets (trace_of a) (known_state a) (staked a) r s' z c → normal P1 → (P1 ∗ shareable P2) x → x ≼ y →
    valid (whole (only (c · r))) ∧ meeting a P1 P2 s' z (only (c · r)).
  Proof.
    intros ? HP1 (x1 & x2 & -> & ?%HP1 & ?) [more ->].
    eapply (meeting_intro _ _ _ _ _ _ _ (local x1) (outgoing x2)); [done..|].
    unfold r. rewrite !parts_op; simpl. rearrange.
  Qed.

  (** ** Stamps *)

  (** Knowledge, with every stamp that the thread has passed. *)
  Definition timely (e : event) (r : resource) : parts := Parts (core r) ε ε (passed e).

  Lemma timely_star P (Q : assertion) e r : P (timely e r) → Q (timely e r) → (P ∗ Q) (timely e r).
  Proof.
    intros. exists (timely e r), (timely e r). split; [|done]. rewrite parts_op; simpl.
    rewrite core_twice, unit_op.
    unfold timely. f_equal. extensionality n. apply propositional_extensionality.
    split; [by left|by intros []].
  Qed.
  Lemma held_timely e r : held e (timely e r) = entry (current e) (core r).
  Proof. unfold held, spread; simpl. rewrite !entry_unit. rearrange. Qed.
  Lemma on_time_timely e r : on_time e (timely e r).
  Proof. by intros n. Qed.

  (** What a handle says of the events up to [e]. *)
  Definition dated a (e : event) : Prop :=
    (∀ m, last_fence a = Some m → ∃ g, sc_fence G g ∧ stamp g = m ∧ (hb G)^? g e) ∧
    (∀ j, last_stamp a = Some j → passed e j).

  Lemma goes_dated a P last Φ e x y :
    brings a P y → y ≼ x → on_time e x → (dated a e → goes last Φ e (held e x)) → goes last Φ e (held e x).
  Proof.
    intros [_ Hfence Hstamp _] Hy ? Hgoes. apply ghost_step. intros D F _ HL. exists (held e x).
    split; [done|].
    apply (upward _ _ _ Hy) in Hfence. apply (upward _ _ _ Hy) in Hstamp. apply Hgoes. split.
    - intros m E. rewrite E in Hfence. apply knows_fact in Hfence. unfold held, spread in HL.
      rewrite <-!op_assoc in HL.
      exact (world_fenced _ _ _ _ _ HL Hfence).
    - intros j E. rewrite E in Hstamp. by eapply latest_passed.
  Qed.

  Lemma stamps_intro a o read written e last r (k := trace_of a) :
    dated a e → sb G e last → order_of G last = o →
    (∀ s', read = Some s' → ∃ w reader, learnt k s' w (current last) ≼ r ∧ rf G w reader ∧ hb G e reader ∧
                                        (reader = last ∨ rmw G reader last)) →
    (∀ t, written = Some t → learnt k t last (current last) ≼ r) →
    stamps a o read written (stamp last) (timely last r).
  Proof.
    intros [Hfence Hstamp] ? Ho Hread Hwritten.
    assert (∀ s w f, learnt k s w (current last) ≼ r → (∀ N, noted_as N k s w → true_at N (current last) f) →
                     knows f (timely last r)) as Hknows.
    { intros s w f Hr ?. apply knows_fact. apply (facts_mono _ _ f Hr). by right. }
    apply timely_star.
    - destruct (last_fence a) as [m|], read as [s'|]; try done.
      destruct (Hfence m) as (g & ? & ? & ?), (Hread s') as (w & reader & Hr & ? & ? & _); try done.
      apply (Hknows _ _ _ Hr). intros N ?. exists w, g. repeat split; try done. eauto using hb_after.
    - destruct (last_stamp a) as [j|]; [|done]. specialize (Hstamp j eq_refl). cbn [if_any from_option].
      unfold conditional.
      by_tests; [|apply passed_latest; by eapply passed_sb; [right|]].
      assert (is_sc G last) by (unfold is_sc; congruence). repeat apply timely_star.
      + by apply Hstamp.
      + destruct read as [s'|]; [|done]. destruct (Hread s') as (w & reader & Hr & ? & _ & Hreader); [done|].
        apply (Hknows _ _ _ Hr). intros N ?. exists w, last. repeat split; try done.
        destruct Hreader as [<-|]; [by left|right; by exists reader].
      + destruct written as [t|]; [|done]. apply (Hknows _ _ _ (Hwritten t eq_refl)). intros N ?.
        by exists last.
      + by apply passed_latest, passed_own.
  Qed.

  Lemma at_learnt k s w e r : learnt k s w (current e) ≼ r → current e (Observed w) → at_ k s (timely e r).
  Proof.
    intros Hr%core_mono ?. rewrite core_learnt in Hr. simpl. etrans; [by apply learnt_reaching|done].
  Qed.
  Lemma observes_own w : current w (Observed w).
  Proof. apply (observing_current w); by left. Qed.
End handle.

(** Shows that a sum of parts is on time, if each is. *)
Ltac in_time :=
  repeat (apply on_time_op; split);
  try (done || apply on_time_only || apply on_time_timely || apply on_time_taking).
