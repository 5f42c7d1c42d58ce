(** * Flows

    The stakes of one location flow along its writes, in modification order. Level [j] lies after
    the first [j] writes. The write at [j] takes some stake out of the flow and puts another in, and
    the stakes that are held at a level are drawn off there.

    It would not do to say just that the stakes held up to a level are part of its total: a write
    may be added before others, and what it trades must then be traced through them, in a monoid
    that need not cancel. *)
From Palisade Require Export Monoid.
Local Open Scope nat_scope.

Section flow.
  Context `{monoid M}.
  Implicit Types (trade : nat → M → M → Prop) (held : nat → M) (a b c r : M).

  (** [c] is left over at level [j]. *)
  Fixpoint spare trade held (j : nat) c : Prop :=
    match j with
    | O => held 0 · c ≼ ε
    | S i => ∃ a b rest, trade i a b ∧ held (S i) · c ≼ b · rest ∧ spare trade held i (a · rest)
    end.
  Definition flow trade held : Prop := ∀ j, spare trade held j ε.

  Definition holding (j : nat) r held : nat → M := λ i, when (j = i) r · held i.

  Lemma holding_here j r held : holding j r held j = r · held j.
  Proof. unfold holding. by rewrite when_true. Qed.
  Lemma holding_elsewhere j r held i : j ≠ i → holding j r held i = held i.
  Proof. intros. unfold holding. by rewrite when_false, unit_op. Qed.

  Lemma spare_included trade held j c c' : c' ≼ c → spare trade held j c → spare trade held j c'.
  Proof.
    intros Hc. destruct j; simpl; [by rewrite Hc|].
    intros (a & b & rest & ? & ? & ?). exists a, b, rest. by rewrite Hc.
  Qed.
  Lemma spare_mono trade trade' held held' j c :
    (∀ i a b, i < j → trade i a b → trade' i a b) → (∀ i, i ≤ j → held' i ≼ held i) →
    spare trade held j c → spare trade' held' j c.
  Proof.
    revert c. induction j as [|j IH]; intros c Htrade Hheld; simpl; [by rewrite Hheld|].
    intros (a & b & rest & ? & ? & ?). exists a, b, rest. rewrite Hheld by done. auto 10.
  Qed.
  Lemma spare_take trade held i j r c :
    i ≤ j → spare trade (holding i r held) j c → spare trade held j (r · c).
  Proof.
    revert c. induction j as [|j IH]; intros c ?; simpl.
    { assert (i = 0) as -> by lia. rewrite holding_here. intros <-. rearrange. }
    intros (a & b & rest & ? & Hc & Hrest). exists a, b. destruct (decide (i = S j)) as [->|].
    - exists rest. split_and!; [done|rewrite <-Hc, holding_here; rearrange|].
      eapply spare_mono, Hrest; [done|]. intros. apply included_r.
    - exists (r · rest). rewrite holding_elsewhere in Hc by done. split_and!; [done|..].
      + trans (r · (held (S j) · c)); [rearrange|]. rewrite Hc. rearrange.
      + eapply spare_included, IH, Hrest; [rearrange|lia].
  Qed.
  Lemma spare_put trade held j r c : spare trade held j (r · c) → spare trade (holding j r held) j c.
  Proof.
    destruct j; simpl; rewrite holding_here; [intros <-; rearrange|].
    intros (a & b & rest & ? & Hc & Hrest). exists a, b, rest. split_and!; [done|rewrite <-Hc; rearrange|].
    eapply spare_mono, Hrest; [done|]. intros. by rewrite holding_elsewhere by lia.
  Qed.

  (** A change below level [m] keeps the flow if it keeps what is left over there. *)
  Lemma flow_from m trade trade' held held' :
    (∀ i a b, m ≤ i → trade i a b → trade' i a b) → (∀ i, m < i → held' i ≼ held i) →
    (∀ c, spare trade held m c → spare trade' held' m c) → flow trade held → flow trade' held'.
  Proof.
    intros Htrade Hheld Hm Hflow j.
    assert (∀ n c, spare trade held (n + m) c → spare trade' held' (n + m) c) as Habove.
    { induction n as [|n IH]; simpl; [done|]. intros c (a & b & rest & ? & ? & ?).
      exists a, b, rest. rewrite Hheld by lia. auto with lia. }
    specialize (Habove j ε (Hflow _)). rewrite Nat.add_comm in Habove. clear -Habove.
    induction m as [|m IH]; [done|]. destruct Habove as (a & b & rest & _ & _ & Hrest).
    eapply IH, spare_included, Hrest. apply unit_included.
  Qed.

  Lemma flow_included trade held held' : (∀ i, held' i ≼ held i) → flow trade held → flow trade held'.
  Proof. intros ? Hflow j. by eapply spare_mono, Hflow. Qed.
  Lemma flow_raise trade held i j r :
    i ≤ j → flow trade (holding i r held) → flow trade (holding j r held).
  Proof.
    intros ?. apply (flow_from j); [done| |eauto using spare_put, spare_take].
    intros. by rewrite !holding_elsewhere by lia.
  Qed.
  Lemma flow_trade trade trade' held i u a b :
    i ≤ u → (∀ a b, trade u a b → a = ε ∧ b = ε) → trade' u a b →
    (∀ j a b, j ≠ u → trade j a b → trade' j a b) →
    flow trade (holding i a held) → flow trade' (holding (S u) b held).
  Proof.
    intros ? Hnone ? Hothers. apply (flow_from (S u)).
    - auto with lia.
    - intros. by rewrite !holding_elsewhere by lia.
    - intros c (? & ? & rest & [-> ->]%Hnone & Hc & Hrest)%spare_take; [|lia]. apply spare_put.
      exists a, b, (held (S u) · c). split_and!; [done|rearrange|].
      eapply spare_mono, spare_included, Hrest; [auto with lia|done|]. rewrite <-Hc. rearrange.
  Qed.
End flow.
