(** * Facts about a consistent execution

    The whole proof is about one execution, [G], which is fixed in advance. *)
From Palisade Require Export Monoid Meaning.
Open Scope Z_scope.

Class setting := { G : execution; G_consistent : consistent G }.

(** Refutes two labels for one event, or identifies their fields. *)
Ltac same_label :=
  repeat match goal with
  | H1 : is ?G ?e _, H2 : is ?G ?e _ |- _ => unfold is in H2; rewrite H1 in H2; simplify_eq
  end.

Section graph.
  Context `{setting}.
  Local Notation C := G_consistent.

  (** ** There are finitely many events *)

  Definition events : list event :=
    t ← seq 0 (length (threads G)); (t,.) <$> seq 0 (S (length (default [] (threads G !! t)))).

  Lemma occurs_spec e : occurs G e ↔ ∃ labels, threads G !! e.1 = Some labels ∧ (e.2 ≤ length labels)%nat.
  Proof.
    unfold occurs, is, label_of. split.
    - intros [l (labels & ? & ?%lookup_lt_Some)%bind_Some]. exists labels. simpl in *. by split; [|lia].
    - intros (labels & -> & ?). apply (lookup_lt_is_Some_2 (Start :: labels)). simpl. lia.
  Qed.
  Lemma occurs_events e : occurs G e → e ∈ events.
  Proof.
    destruct e as [t i]. intros (labels & E & ?)%occurs_spec; simpl in *. apply elem_of_list_bind. exists t.
    split; [apply elem_of_list_fmap_1|apply lookup_lt_Some in E]; apply elem_of_seq; rewrite ?E; simpl; lia.
  Qed.
  Lemma occurs_earlier a b : occurs G b → a.1 = b.1 → (a.2 ≤ b.2)%nat → occurs G a.
  Proof. rewrite !occurs_spec. intros (labels & ? & ?) -> ?. exists labels. by split; [|lia]. Qed.
  Lemma is_occurs e l : is G e l → occurs G e.
  Proof. by exists l. Qed.
  Lemma writes_occurs e l : writes G e l → occurs G e.
  Proof. intros (? & ? & ?). by eapply is_occurs. Qed.
  Lemma first_is_start t : occurs G (t, 0%nat) → is G (t, 0%nat) Start.
  Proof. intros (labels & E & _)%occurs_spec. unfold is, label_of. by rewrite E. Qed.

  (** How many events come before [e] in [R]. *)
  Definition rank (R : relation event) (e : event) : nat :=
    sum_list_with (λ a, if test (R a e) then 1 else 0)%nat events.

  Lemma rank_lt (R : relation event) a b :
    irreflexive R → (∀ x, R x a → R x b) → occurs G a → R a b → (rank R a < rank R b)%nat.
  Proof.
    intros Hirreflexive Htransitive Ha%occurs_events Hab. unfold rank.
    assert (∀ x, (if test (R x a) then 1 else 0) ≤ if test (R x b) then 1 else 0)%nat as Hle.
    { intros x. specialize (Htransitive x). by_tests; (lia || tauto). }
    induction Ha as [a rest|a x rest _ IH]; simpl.
    - specialize (Hirreflexive a). by_tests; try done.
      induction rest as [|x rest]; simpl; [|specialize (Hle x)]; lia.
    - specialize (IH Htransitive Hab Hle). specialize (Hle x). lia.
  Qed.

  Lemma earliest (R : relation event) (P : event → Prop) e :
    irreflexive R → (∀ a b c, R a b → R b c → R a c) → (∀ a, P a → occurs G a) →
    P e → ∃ m, P m ∧ ∀ a, P a → ¬ R a m.
  Proof.
    intros ?? Hoccurs. induction e as [e IH] using (induction_ltof1 _ (rank R)). intros He.
    destruct (classic (∃ a, P a ∧ R a e)) as [(a & ? & ?)|]; [|exists e; split; [done|]; intros ???; eauto].
    apply (IH a); [apply rank_lt|]; eauto.
  Qed.

  (** ** Labels *)

  Lemma writes_once e l l' : writes G e l → writes G e l' → l = l'.
  Proof. intros (? & ? & ?) (? & ? & ?). by same_label. Qed.
  Lemma not_both e l l' : reads G e l → writes G e l' → False.
  Proof. intros (? & ? & ?) (? & ? & ?). same_label. Qed.
  Lemma accesses_once e l l' : accesses G e l → accesses G e l' → l = l'.
  Proof. intros [(? & ? & ?)|(? & ? & ?)] [(? & ? & ?)|(? & ? & ?)]; by same_label. Qed.
  Lemma order_of_label e l :
    is G e l → order_of G e = match l with Read o _ _ | Write o _ _ | Fenced o => o | _ => NonAtomic end.
  Proof. unfold is, order_of. by intros ->. Qed.
  Lemma acquiring_atomic e : acquiring G e → atomic G e.
  Proof. unfold acquiring, atomic. by destruct (order_of G e). Qed.
  Lemma releasing_atomic e : releasing G e → atomic G e.
  Proof. unfold releasing, atomic. by destruct (order_of G e). Qed.
  Lemma rf_address w r : rf G w r → ∃ l, writes G w l ∧ reads G r l.
  Proof. intros (l & ? & ? & ? & ? & ?)%(rf_shape _ C). exists l. split; by do 2 eexists. Qed.
  Lemma rf_source w r o l v : rf G w r → is G r (Read o l v) → ∃ o', is G w (Write o' l v).
  Proof. intros (? & ? & ? & ? & ? & ?)%(rf_shape _ C) ?. same_label. eauto. Qed.

  (** ** Happens-before *)

  Lemma sb_next e : occurs G (next e) → sb G e (next e).
  Proof. repeat split; simpl; auto. Qed.
  Lemma sb_trans a b c : sb G a b → sb G b c → sb G a c.
  Proof. intros (? & ? & ?) (? & ? & ?). repeat split; [done|lia..]. Qed.
  Lemma sb_optional_trans a b c : (sb G)^? a b → (sb G)^? b c → (sb G)^? a c.
  Proof. intros [->|] [->|]; unfold optional; eauto using sb_trans. Qed.
  Lemma sb_hb a b : sb G a b → hb G a b.
  Proof. intros. apply tc_once. by do 2 left. Qed.
  Lemma sw_hb a b : sw G a b → hb G a b.
  Proof. intros. apply tc_once. by left; right. Qed.
  Lemma spawn_hb a b : spawn G a b → hb G a b.
  Proof. intros. apply tc_once. by right. Qed.
  Lemma hb_trans a b c : hb G a b → hb G b c → hb G a c.
  Proof. apply tc_transitive. Qed.
  Lemma hb_irreflexive a : ¬ hb G a a.
  Proof. intros ?. apply (coherence _ C a). exists a. by split; [|left]. Qed.
  Lemma hb_optional_trans a b c : (hb G)^? a b → (hb G)^? b c → (hb G)^? a c.
  Proof. intros [->|] [->|]; unfold optional; eauto using hb_trans. Qed.
  Lemma hb_after a b c : (hb G)^? a b → hb G b c → hb G a c.
  Proof. intros [->|]; eauto using hb_trans. Qed.
  Lemma sb_optional_hb a b : (sb G)^? a b → (hb G)^? a b.
  Proof. intros [->|?%sb_hb]; [left|right]; done. Qed.

  (** ** Coherence *)

  Lemma mo_trans a b c : mo G a b → mo G b c → mo G a c.
  Proof. apply (mo_transitive _ C). Qed.
  Lemma mo_optional_trans a b c : (mo G)^? a b → (mo G)^? b c → (mo G)^? a c.
  Proof. intros [->|] [->|]; unfold optional; eauto using mo_trans. Qed.
  Lemma mo_asymmetric a b : (mo G)^? a b → ¬ mo G b a.
  Proof. intros [->|] ?; eapply (mo_irreflexive _ C); eauto using mo_trans. Qed.
  Lemma mo_writes a b l : mo G a b → writes G a l ↔ writes G b l.
  Proof. intros (l' & Ha & Hb)%(mo_shape _ C). split; intros Hl; by erewrite (writes_once _ l l' Hl). Qed.
  Lemma not_mo a b l : writes G a l → writes G b l → ¬ mo G b a → (mo G)^? a b.
  Proof. intros. unfold optional. destruct (mo_total _ C a b l); tauto. Qed.
  Lemma mo_eco a b : mo G a b → eco G a b.
  Proof. intros. apply tc_once. by left; right. Qed.
  Lemma rb_eco w r w' : rf G w r → mo G w w' → eco G r w'.
  Proof. intros. apply tc_once. right. by exists w. Qed.
  Lemma eco_rf a w r : eco G a w → (rf G)^? w r → eco G a r.
  Proof. intros ? [->|]; [done|]. eapply tc_r; [done|by do 2 left]. Qed.
  Lemma incoherent a b : hb G a b → eco G b a → False.
  Proof. intros. apply (coherence _ C a). exists b. by split; [|right]. Qed.
  Lemma hb_not_rf r w : hb G r w → ¬ rf G w r.
  Proof. intros ??. apply (incoherent r w); [done|]. apply tc_once. by do 2 left. Qed.
  Lemma hb_mo a b l : writes G a l → writes G b l → hb G a b → mo G a b.
  Proof.
    intros ???. destruct (mo_total _ C a b l) as [->|[|]]; try done.
    - by destruct (hb_irreflexive b).
    - destruct (incoherent a b); auto using mo_eco.
  Qed.

  Lemma mo_latest (P : event → Prop) e :
    (∀ a, P a → occurs G a) → P e → ∃ m, P m ∧ ∀ a, P a → ¬ mo G m a.
  Proof. apply (earliest (flip (mo G))); [apply (mo_irreflexive _ C)|unfold flip; eauto using mo_trans]. Qed.
  Lemma mo_earliest (P : event → Prop) e :
    (∀ a, P a → occurs G a) → P e → ∃ m, P m ∧ ∀ a, P a → ¬ mo G a m.
  Proof. apply earliest; [apply (mo_irreflexive _ C)|apply mo_trans]. Qed.
  Lemma mo_rank a b : mo G a b → (rank (mo G) a < rank (mo G) b)%nat.
  Proof.
    intros Hab. destruct (mo_shape _ C a b Hab) as (l & ? & _).
    apply rank_lt; eauto using mo_trans, writes_occurs, (mo_irreflexive _ C).
  Qed.

  (** ** Updates *)

  (** The update [u] read from [w]. *)
  Definition replaces (u w : event) : Prop := (rf G ⨾ rmw G) w u.

  Lemma rmw_sb r u : rmw G r u → sb G r u.
  Proof. intros (-> & l & _ & ?)%(rmw_shape _ C). by eapply sb_next, writes_occurs. Qed.
  Lemma replaces_mo u w : replaces u w → mo G w u.
  Proof.
    intros (r & Hrf & Hrmw). pose proof (sb_hb _ _ (rmw_sb _ _ Hrmw)).
    destruct (rmw_shape _ C _ _ Hrmw) as (_ & l & (? & ? & Hr) & ?), (rf_source _ _ _ _ _ Hrf Hr).
    destruct (mo_total _ C w u l) as [->|[|]]; [by do 2 eexists|done|by destruct (hb_not_rf r u)|done|].
    destruct (incoherent r u); [done|]. eapply eco_rf; [by apply mo_eco|by right].
  Qed.
  Lemma replaces_adjacent u w x : replaces u w → mo G w x → ¬ mo G x u.
  Proof. intros (r & ? & ?) ??. apply (atomicity _ C r u); [done|]. exists x. by split; [exists w|]. Qed.

  (** ** Prefixes

      The proof adds the events to a set one by one, along program order and reads-from. *)

  Definition causes : relation event := either (either (sb G) (rf G)) (spawn G).
  Definition is_prefix (D : event → Prop) : Prop := ∀ a b, causes a b → D b → D a.

  Section prefix.
    Context (D : event → Prop) (HD : is_prefix D).

    Lemma prefix_sb a b : sb G a b → D b → D a.
    Proof. intros. apply (HD a b); [do 2 left|]; done. Qed.
    Lemma prefix_rf a b : rf G a b → D b → D a.
    Proof. intros. apply (HD a b); [left; right|]; done. Qed.
    Lemma prefix_sequence a b : rtc (rf G ⨾ rmw G) a b → D b → D a.
    Proof. induction 1 as [|a b c (r & ? & ?%rmw_sb)]; eauto using prefix_sb, prefix_rf. Qed.
    Lemma prefix_sw a b : sw G a b → D b → D a.
    Proof.
      intros (? & [<- _] & x & Hx & w & (? & [<- _] & y & Hy & ? & [<- _] & ? & [<- _] & ?)
                & r & ? & ? & [<- _] & ? & Hr & [-> _]) ?.
      assert (D r) by (destruct Hr as [->|(? & ? & [-> _])]; eauto using prefix_sb).
      assert (D y) by eauto using prefix_sequence, prefix_rf.
      assert (D x) by (destruct Hy as [->|(_ & ? & _)]; eauto using prefix_sb).
      destruct Hx as [->|(? & [<- _] & ?)]; eauto using prefix_sb.
    Qed.
    Lemma prefix_hb a b : (hb G)^? a b → D b → D a.
    Proof.
      assert (∀ a b, (sb G ⊔ sw G ⊔ spawn G) a b → D b → D a).
      { intros x y [[|]|]; [by apply prefix_sb|by apply prefix_sw|]. apply HD. by right. }
      intros [->|Hab]; [done|]. induction Hab; eauto.
    Qed.
  End prefix.
End graph.
