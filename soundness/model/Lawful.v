(** * Prefixes that have no fault

    [lawful D M] says that the events of [D] commit no fault among themselves, and that the memory
    [M] has just what they allocated. Each lemma adds one kind of event. *)
From Palisade Require Export Balance.

Section lawful.
  Context `{signature} `{setting}.
  Local Notation C := G_consistent.
  Implicit Types (D : event → Prop) (M : memory).

  Definition with_ (e : event) D : event → Prop := λ a, a = e ∨ D a.
  Definition ready D (e : event) : Prop := ¬ D e ∧ ∀ a, causes a e → D a.

  Lemma prefix_with D e : is_prefix D → (∀ a, causes a e → D a) → is_prefix (with_ e D).
  Proof. intros HD ? a b ? [->|]; right; eauto. Qed.
  Lemma ready_source D w r : ready D r → rf G w r → D w.
  Proof. intros [_ Hr] ?. apply Hr. by left; right. Qed.
  Lemma ready_previous D e : ready D (next e) → occurs G (next e) → D e.
  Proof. intros [_ Hr] ?. apply Hr. do 2 left. by apply sb_next. Qed.
  Lemma ready_hb D a e : ready D e → D a → (hb G)^? a e → hb G a e.
  Proof. by intros [? _] ? [->|]. Qed.

  Record faultless D : Prop := {
    no_race a b l : D a → D b → a ≠ b → writes G a l → accesses G b l →
      atomic G a ∧ atomic G b ∨ hb G a b ∨ hb G b a;
    no_failure e : D e → ¬ is G e Failed;
    no_unallocated e l : D e → accesses G e l → ∃ a start, allocates G a start l ∧ hb G a e;
    no_uninitialised r l : D r → reads G r l → ∃ w, writes G w l ∧ hb G w r;
    no_dangling e a f start l : D e → D f → accesses G e l → allocates G a start l → is G f (Freed start) →
    hb G e f;
    no_invalid_free f start : D f → is G f (Freed start) → ∃ a, allocates G a start start ∧ hb G a f;
    no_double_free f f' start : D f → D f' → is G f (Freed start) → is G f' (Freed start) → f = f';
  }.

  Lemma faultless_all D : faultless D → (∀ e, occurs G e → D e) → ¬ faulty G.
  Proof.
    intros [Hrace ? ? ? ? ? ?] Hall.
    assert (∀ e l, is G e l → D e) by eauto using is_occurs.
    assert (∀ e l, accesses G e l → D e) as Haccess by (intros e l [(? & ? & ?)|(? & ? & ?)]; eauto).
    intros [a b l ???|e|e l|r l|e a f start l|f start|f f' start]; try (unfold not in *; by eauto 6).
    - destruct (Hrace a b l); try tauto; apply (Haccess _ l); [right|]; done.
    - assert (D r) by (apply (Haccess _ l); by left). eauto.
  Qed.

  Definition unfreed D (start : Z) : Prop := ∀ f, D f → ¬ is G f (Freed start).

  Record lawful D M : Prop := {
    lawful_prefix : is_prefix D;
    lawful_faultless : faultless D;
    lawful_cell l c since : M (Cell l) = Some (c, since) →
      ∃ a start, D a ∧ allocates G a start l ∧ (c ≠ Dead → D since ∧ (hb G)^? a since ∧ unfreed D start);
    lawful_block start c since : M (Block start) = Some (c, since) →
      ∃ a size, D a ∧ is G a (Allocated start size) ∧ 0 < size ∧ c = Value size;
  }.

  Lemma allocates_once a b start start' l :
    allocates G a start l → allocates G b start' l → a = b ∧ start = start'.
  Proof.
    intros Ha Hb. pose proof (blocks_disjoint _ C _ _ _ _ _ Ha Hb) as <-.
    destruct Ha as (? & ? & _), Hb as (? & ? & _). by same_label.
  Qed.

  (** An event that is neither a [free] nor a failure, and whose access, if it makes one, is safe. *)
  Lemma lawful_with D M e label :
    lawful D M → (∀ a, causes a e → D a) → is G e label → label ≠ Failed → (∀ start, label ≠ Freed start) →
    (∀ l, accesses G e l →
       (∃ a start, allocates G a start l ∧ hb G a e ∧ unfreed D start) ∧
       (reads G e l → ∃ w, writes G w l ∧ hb G w e) ∧
       ∀ b, D b → accesses G b l → writes G e l ∨ writes G b l → atomic G b ∧ atomic G e ∨ hb G b e) →
    lawful (with_ e D) M.
  Proof.
    intros [? [] Hcell Hblock] ? ? ? Hfree Hsafe.
    assert (∀ f start, with_ e D f → is G f (Freed start) → D f) as Hold.
    { intros f start [->|] ?; [same_label; by destruct (Hfree start)|done]. }
    split; [by apply prefix_with|split|..].
    - intros a b l [->|] [->|] ? Ha Hb; [done|..|by eauto].
      + destruct (Hsafe l) as (_ & _ & Hrace); [by right|]. destruct (Hrace b); tauto.
      + destruct (Hsafe l) as (_ & _ & Hrace); [done|]. destruct (Hrace a); try tauto. by right.
    - intros a [->|]; [intros ?; same_label|auto].
    - intros a l [->|]; [|by eauto]. intros ((? & ? & ? & ? & _) & _)%Hsafe. eauto.
    - intros a l [->|] ?; [|by eauto]. apply Hsafe; [by left|done].
    - intros b a f start l [->|] ? Hl Ha ?; [|by eauto].
      destruct (Hsafe l Hl) as ((a' & start' & Ha' & _ & Hunfreed) & _), (allocates_once _ _ _ _ _ Ha Ha')
        as [_ <-].
      destruct (Hunfreed f); eauto.
    - eauto.
    - eauto.
    - intros l c since (a & start & ? & ? & Hlive)%Hcell. exists a, start. split_and!; [by right|done|].
      intros (? & ? & Hunfreed)%Hlive. split_and!; [by right|done|]. intros f ??. apply (Hunfreed f); eauto.
    - intros start c since (a & size & ? & ?)%Hblock. exists a, size. by split; [right|].
  Qed.

  Lemma lawful_access D M e l c since :
    lawful D M → ready D e → accesses G e l → M (Cell l) = Some (c, since) → c ≠ Dead → (hb G)^? since e →
    (reads G e l → ∃ w, D w ∧ writes G w l ∧ (hb G)^? w e) →
    (∀ b, D b → accesses G b l → writes G e l ∨ writes G b l → atomic G b ∧ atomic G e ∨ (hb G)^? b e) →
    lawful (with_ e D) M.
  Proof.
    intros HD He Hl Hc ?? Hinitialised Hrace.
    assert (∃ label, is G e label ∧ label ≠ Failed ∧ ∀ start, label ≠ Freed start) as (label & ? & ? & ?).
    { destruct Hl as [(? & ? & ?)|(? & ? & ?)]; eexists; by split_and!. }
    eapply lawful_with; [done|apply He|done..|]. intros l' <-%(accesses_once _ _ _ Hl). split_and!.
    - destruct (lawful_cell _ _ HD _ _ _ Hc) as (a & start & ? & ? & (_ & ? & ?)); [done|].
      exists a, start. eauto using ready_hb, hb_optional_trans.
    - intros (w & ? & ? & ?)%Hinitialised. eauto using ready_hb.
    - intros b ???. destruct (Hrace b); eauto using ready_hb.
  Qed.

  (** A cell that is not dead may get a new content, by an event that is done. *)
  Lemma lawful_rewrite D M M' :
    lawful D M → (∀ start, M' (Block start) = M (Block start)) →
    (∀ l c' since', M' (Cell l) = Some (c', since') →
       M (Cell l) = Some (c', since') ∨
       ∃ c since, M (Cell l) = Some (c, since) ∧ c ≠ Dead ∧ D since' ∧ (hb G)^? since since') →
    lawful D M'.
  Proof.
    intros [?? Hcell ?] Hblocks Hcells. split; try done; [|intros start; rewrite Hblocks; eauto].
    intros l c' since' [|(c & since & (a & start & ? & ? & Hlive)%Hcell & ? & ? & ?)]%Hcells; [by auto|].
    exists a, start. destruct Hlive as (_ & ? & ?); eauto 7 using hb_optional_trans.
  Qed.

  (** The memory [M], with [c] since [e] in the [size] cells from [start]. *)
  Definition fill M (start size : Z) (c : content) (e : event) : memory :=
    λ p, match p with Cell l => if test (start ≤ l < start + size) then Some (c, e) else M p | _ => M p end.

  Lemma fresh_block D M e start size l :
    lawful D M → ¬ D e → is G e (Allocated start size) → start ≤ l < start + size →
    M (Cell l) = None ∧ (∀ a, D a → ¬ accesses G a l) ∧
      (l = start → M (Block start) = None ∧ unfreed D start).
  Proof.
    intros HD He ??. assert (∀ a start', D a → ¬ allocates G a start' l) as Hnew.
    { intros a start' ? Ha.
      destruct (allocates_once a e start' start l Ha) as [-> _]; [by exists size|done]. }
    pose proof (lawful_faultless _ _ HD) as Hfaultless.
    pose proof (prefix_hb D (lawful_prefix _ _ HD)) as Hprefix.
    split_and!; [| |intros ->; split].
    - destruct (M (Cell l)) as [[]|] eqn:E; [|done]. apply HD in E as (a & start' & ? & ? & _).
      by destruct (Hnew a start').
    - intros b ? (a & start' & ? & ?)%(no_unallocated _ Hfaultless); [|done].
      apply (Hnew a start'); [|done]. by apply (Hprefix a b); [right|].
    - destruct (M (Block start)) as [[]|] eqn:E; [|done]. apply HD in E as (a & size' & ? & ? & ? & _).
      destruct (Hnew a start); [done|]. exists size'. by split; [|lia].
    - intros f ? (a & ? & ?)%(no_invalid_free _ Hfaultless); [|done].
      apply (Hnew a start); [|done]. by apply (Hprefix a f); [right|].
  Qed.

  Lemma lawful_alloc D M M' e start size :
    lawful D M → ready D e → is G e (Allocated start size) → 0 < size →
    (∀ p, M' p = if test (p = Block start) then Some (Value size, e) else fill M start size Blank e p) →
    lawful (with_ e D) M'.
  Proof.
    intros HD [? Hready] He ? HM'.
    destruct (fresh_block D M e start size start) as (_ & _ & [_ Hunfreed]); [done..|lia|done|].
    destruct (lawful_with D M e _ HD Hready He) as [?? Hcell Hblock]; [done..| |].
    { intros l [(? & ? & ?)|(? & ? & ?)]; same_label. }
    split; try done.
    - intros l c since. rewrite HM'; simpl. by_tests; try done; [|by auto]. intros [= <- <-].
      exists e, start. split_and!; [by left|by exists size|]. intros _. split_and!; [by left..|].
      intros f [->|]; [intros ?; same_label|auto].
    - intros start' c since. rewrite HM'; simpl. by_tests; [|by eauto]. intros ?. simplify_eq.
      eexists _, size. by split; [left|].
  Qed.

  Lemma lawful_free D M e start size since :
    lawful D M → ready D e → is G e (Freed start) → M (Block start) = Some (Value size, since) →
    (∀ l, start ≤ l < start + size →
       (∃ c since, M (Cell l) = Some (c, since) ∧ c ≠ Dead ∧ (hb G)^? since e) ∧
       ∀ b, D b → accesses G b l → (hb G)^? b e) →
    lawful (with_ e D) (fill M start size Dead e).
  Proof.
    intros [? [] Hcell Hblock] Hready He (a & ? & ? & Ha & ? & [= <-])%Hblock Hcells.
    assert (allocates G a start start) as Hstart by (exists size; by split; [|lia]).
    assert (∀ b l, allocates G b start l → start ≤ l < start + size) as Hrange.
    { intros b l (size' & ? & ?). destruct (allocates_once a b start start start) as [<- _];
        [done|exists size'; by split; [|lia]|by same_label]. }
    assert (hb G a e ∧ unfreed D start) as [? Hunfreed].
    { destruct (Hcells start) as [(c & since' & (a' & start' & _ & Ha' & Hlive)%Hcell & ? & ?) _]; [lia|].
      destruct (allocates_once _ _ _ _ _ Hstart Ha') as [<- <-], Hlive as (_ & ? & ?);
        eauto using ready_hb, hb_optional_trans. }
    assert (∀ b l, with_ e D b → accesses G b l → D b) as Hold.
    { intros b l [->|] Hb; [|done]. destruct Hb as [(? & ? & ?)|(? & ? & ?)]; same_label. }
    split; [apply prefix_with; [done|apply Hready]|split|..].
    - intros b b' l ?????. assert (accesses G b l) by (by right). eauto.
    - intros b [->|]; [intros ?; same_label|auto].
    - eauto.
    - intros b l ??. assert (accesses G b l) by (by left). eauto.
    - intros b a' f start' l ? [->|] ???; [same_label|by eauto]. apply (ready_hb D), (Hcells l); eauto.
    - intros f start' [->|] ?; [same_label|]; eauto.
    - intros f f' start' [->|] [->|] ??; same_label; try done;
        [by destruct (Hunfreed f')|by destruct (Hunfreed f)|eauto].
    - intros l c since'; simpl. by_tests.
      + intros [= <- <-]. exists a, start. split_and!; [by right|by exists size|done].
      + intros (a' & start' & ? & ? & Hlive)%Hcell. exists a', start'. split_and!; [by right|done|].
        intros (? & ? & ?)%Hlive. split_and!; [by right|done|].
        intros f [->|]; [intros ?; same_label|]; eauto.
    - intros start' c since' (a' & size' & ? & ?)%Hblock. exists a', size'. by split; [right|].
  Qed.
End lawful.
