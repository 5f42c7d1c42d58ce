(** * What the rules for updates share: [outcome.rs]

    The kernel's outcome joins leaves [at(l, T, t) && R] by [||] and [exists]. Here it is a function
    from [t] to the disjunction of the [R] that go with it. *)
From Palisade Require Export Atomic.

Section outcome.
  Context `{theory} `{setting}.
  Implicit Types (x y : parts) (a : handle).

  (** An update that always writes, a [cas], or a [compare_exchange], each with its operands. *)
  Inductive update :=
    | Always (o : ordering) (operator : Z → Z → Z) (operand : Z)
    | Flagged (success otherwise : ordering) (expected new : Z)
    | Exchanging (success otherwise : ordering) (expected new : Z).
  Implicit Types (u : update).

  Definition update_program u (l : Z) : program :=
    match u with
    | Always o operator operand => Act (Modify o operator) [l; operand]
    | Flagged success otherwise expected new => Act (Cas success otherwise) [l; expected; new]
    | Exchanging success otherwise expected new => Act (CompareExchange success otherwise) [l; expected; new]
    end.
  Definition success_order u : ordering :=
    match u with Always o _ _ | Flagged o _ _ _ | Exchanging o _ _ _ => o end.
  Definition failure_order u : option ordering :=
    match u with Always _ _ _ => None | Flagged _ o _ _ | Exchanging _ o _ _ => Some o end.

  (** The update writes if it reads [z], and this is what it then writes. *)
  Definition succeeds u (z : Z) : Prop :=
    match u with
    | Always _ _ _ => True
    | Flagged _ _ expected _ | Exchanging _ _ expected _ => z = expected
    end.
  Definition written u (z : Z) : Z :=
    match u with
    | Always _ operator operand => operator z operand
    | Flagged _ _ _ new | Exchanging _ _ _ new => new
    end.

  (** The kernel's [conclude]. [succeeded z n] is left by a write that read [z] and has the stamp [n]. *)
  Definition conclusion u a (P1 P2 : assertion) Q (succeeded : Z → Z → assertion) (result : Z) : assertion :=
    some (λ n,
      match u with
      | Always _ _ _ => succeeded result n
      | Flagged _ otherwise expected _ =>
          disjunction (⌜result = 1⌝ ∗ succeeded expected n)
            (⌜result = 0⌝ ∗ retained a P1 P2 ∗ some (λ z, ⌜z ≠ expected⌝ ∗ observed a otherwise Q z n))
      | Exchanging _ otherwise expected _ =>
          disjunction (⌜result = expected⌝ ∗ succeeded expected n)
            (retained a P1 P2 ∗ ⌜result ≠ expected⌝ ∗ observed a otherwise Q result n)
      end).

  (** A compare-exchange has the premises of a load, for when it fails. *)
  Definition may_fail u a (P1 P2 : assertion) (Q : state → Z → assertion) : Prop :=
    ∀ otherwise, failure_order u = Some otherwise →
    otherwise ≠ NonAtomic ∧ ∀ s' z, meeting a P1 P2 s' z ⊢ known (Q s' z).

  (** What a rule has to show: given the open write [last], which replaces [w] and takes the resource
      [c] at the view [V], the thread that holds [y] beside its stake can close it. *)
  Definition update_step u a (P1 P2 : assertion) (succeeded : Z → Z → assertion) : Prop :=
    ∀ D F e (r := next e) (last := next r) (k := trace_of a) (T := protocol_of a)
      (o := success_order u) y z w s' c V,
      succeeds u z → (P1 ∗ shareable P2) y → on_time last y → is G last (Write o (address k) (written u z)) →
      meets k (known_state a) (staked a) (local y · outgoing y) s' z c → observing last ⊴ V →
      V ⊴ taken_at o last →
      current last (Observed w) →
      (∀ t, stamps a o (Some s') (Some t) (stamp last)
              (timely last (learnt k s' w (current last) · learnt k t last (current last)))) →
      (∀ paid kept, may_pay T paid →
         writing D k last (written u z) (λ t, precedes T s' t ∧
           trade T (staked a) paid kept s' t) paid kept V F
           (held last y · entry V c · entry V (reaching k s') · entry (current last)
             (learnt k s' w (current last)))) →
      ∃ y', succeeded z (stamp last) y' ∧ on_time last y' ∧ world (with_ last D) (held last y' · F).

  Lemma concluding depth u a P1 P2 Q succeeded :
    normal P1 → success_order u ≠ NonAtomic → keeps_alive (protocol_of a) (P1 ∗ shareable P2) →
    may_fail u a P1 P2 Q → update_step u a P1 P2 succeeded →
    triple depth (handle_of a ∗ P1 ∗ shareable P2) (update_program u (address (trace_of a)))
      (conclusion u a P1 P2 Q succeeded).
  Proof.
    intros HP1 Ho Halive Hfail Hstep. set (Post := conclusion u a P1 P2 Q succeeded).
    assert (∀ x e z v (last := next (next e)), valid (whole x) → (handle_of a ∗ P1 ∗ shareable P2) x →
    on_time e x →
              is G (next e) (Read (success_order u) (address (trace_of a)) z) →
              is G last (Write (success_order u) (address (trace_of a)) (written u z)) → rmw G (next e) last →
              succeeds u z →
              (∀ n y, succeeded z n y → Post v y) →
              goes last (ends Post last (Some v)) e (held e x)) as Hsucceed.
    { intros x e z v last Hvalid Hx Htime Hr Hu Hrmw ? HPost.
      destruct (handle_brings _ _ _ Halive Hvalid Hx) as (y & -> & Hy). pose proof Hy as [Hgrips _ _ Hheld].
      eapply goes_dated; [done|apply included_r|done|]. intros Hdated.
      eapply goes_read; [done|done|apply claims_op; right; apply Hgrips|]. intros w Hrf.
      pose proof (sb_next _ (is_occurs _ _ Hr)) as Hfirst.
      pose proof (sb_trans _ _ _ Hfirst (rmw_sb _ _ Hrmw)) as Hsb.
      eapply event_step; [done..|]. intros D F ? HL.
      eapply world_update in HL as (s' & c & V & ? & ? & ? & ?); [|done..].
      destruct (Hstep D F e y z w s' c V) as (y' & ? & ? & ?); try done.
      - apply on_time_op in Htime as []. by eapply on_time_sb; [right|].
      - apply (current_sb (next e)); [right; by apply rmw_sb|].
        apply (observing_current w); [by right|by left].
      - intros t. eapply stamps_intro; [done|done|exact (order_of_label _ _ Hu)|intros ? [= <-]..];
          [|apply included_r].
        exists w, (next e). auto using included_l, sb_hb.
      - exists (held last y'). split; [done|]. apply goes_gives; eauto. }
    destruct u as [o operator operand|success otherwise expected new|success otherwise expected new];
      apply triple_act; intros x e last result ????; invert_action.
    - eapply Hsucceed; [done..|]. intros n y ?. by exists n.
    - destruct (Hfail otherwise eq_refl). eapply (goes_load a P1 P2 Q otherwise); [done..|].
      intros n ? (y1 & y2 & -> & ? & ?). exists n. right. apply pure_star. split; [done|].
      apply star_op; [done|]. eexists. by apply pure_star.
    - eapply Hsucceed; [done..|]. intros n y ?. exists n. left. by apply pure_star.
    - destruct (Hfail otherwise eq_refl). eapply (goes_load a P1 P2 Q otherwise); [done..|].
      intros n ? (y1 & y2 & -> & ? & ?). exists n. right. apply star_op; [done|]. by apply pure_star.
    - eapply Hsucceed; [done..|]. intros n y ?. exists n. left. by apply pure_star.
  Qed.
End outcome.
