(** * The world between two events

    [world D L] says that the events of [D] have been done, and that the threads hold [L]. Beside
    their entries the ledger has a parcel for each write that no update has taken, and the knowledge
    that anyone may copy. *)
From Palisade Require Export Deposit Lawful.

Section world.
  Context `{theory} `{setting}.
  Implicit Types (h : history) (D : event → Prop) (L F K : ledger) (k : trace) (r : resource).

  Record parcel := Parcel { sender : event; sent_at : view; carried : resource }.
  Definition parcel_entry (p : parcel) : ledger := entry (sent_at p) (carried p).
  Implicit Types (post : list parcel).

  (** What a write carries is born at its message, joined with the view of the trace's first store. *)
  Definition born (first w : event) : view := unite (message w) (current first).

  (** The write [w] carries what its state asks. That is still in the post, or an update took it. *)
  Definition paid_for h post K k (first : event) (s : state) (w : event) : Prop :=
    ∃ o v r, is G w (Write o (address k) v) ∧ carries (governed_by k) s v (only r) ∧
      entry (born first w) (core r) ≼ K ∧
      (Parcel w (born first w) r ∈ post ∨ ∃ u, noted (notes h) k u ∧ replaces u w ∧ r ≼ past h (except u)).

  (** No write can be put just before an update. One can be put before a store, so the premise of
      the store is kept, with the resources that it spoke of. *)
  Definition promised (N : notebook) (spent : view → resource) k (b : event) (n : note) : Prop :=
    (∃ p, noted N k p ∧ replaces b p) ∨
    ∃ w s used, noted_as N k s w ∧ mo G w b ∧ used ≼ spent (except b) ∧
      ∀ s' z r, precedes (governed_by k) s s' → stakes (gave n) k ≼ total_in k s' → total_in k s' ≠ Junk →
        carries (governed_by k) s' z (only r) → valid (r · used) →
        precedes (governed_by k) s' (into n) ∧ pays k s' n.

  (** The trace [k] began with the store [first], and has not ended. *)
  Record running h post K k (first : event) : Prop := {
    first_noted : noted (notes h) k first;
    first_anchored : entry (current first) (anchored k) ≼ K;
    later_accesses a : done_ h a → accesses G a (address k) →
      (hb G)^? a first ∨ atomic G a ∧ (writes G a (address k) → noted (notes h) k a);
    all_paid s w : noted_as (notes h) k s w → paid_for h post K k first s w;
    all_promised b n : notes h b = Some n → on n = k →
    b = first ∨ mo G first b ∧ promised (notes h) (past h) k b n;
  }.

  (** Every write to [l] happens before [since], and the last of them wrote [v]. *)
  Definition settled D (l v : Z) (since : event) : Prop :=
    ∃ w o, D w ∧ is G w (Write o l v) ∧ ∀ x, D x → writes G x l → (hb G)^? x since ∧ ¬ mo G w x.

  Definition describes h post K (l : Z) (c : content) (since : event) : Prop :=
    match c with
    | Value v => settled (done_ h) l v since
    | Atomic k => address k = l ∧ running h post K k since
    | Blank | Dead => True
    end.

  (** [K] is the knowledge that anyone may copy. *)
  Record tidy h post K : Prop := {
    tidy_lawful : lawful (done_ h) (contents h);
    tidy_booked : booked h = notes h;
    tidy_notes k w : noted (notes h) k w → done_ h w ∧ ∃ B, entry B (anchored k) ≼ K;
    tidy_cells l c since : contents h (Cell l) = Some (c, since) → describes h post K l c since;
  }.

  Definition world D L : Prop :=
    ∃ h post K, done_ h = D ∧ tidy h post K ∧ sound h (L · (entries parcel_entry post · K)).

  Lemma noted_done h post K k w : tidy h post K → noted (notes h) k w → done_ h w.
  Proof. intros Htidy Hw. apply (tidy_notes _ _ _ Htidy _ _ Hw). Qed.
  Lemma unnoted h post K e : tidy h post K → ¬ done_ h e → notes h e = None.
  Proof.
    intros Htidy He. destruct (notes h e) as [n|] eqn:E; [|done]. destruct He.
    apply (tidy_notes _ _ _ Htidy (on n)). by exists n.
  Qed.

  (** ** A change at one address leaves the others as they were *)

  (** The second world has all that the first has, and no new write to [l]. *)
  Record extends (l : Z) h post K h' post' K' : Prop := {
    more_done a : done_ h a → done_ h' a;
    more_notes w n : notes h w = Some n → notes h' w = Some n;
    more_past V : past h V ≼ past h' V;
    more_known : K ≼ K';
    same_parcels p : p ∈ post → writes G (sender p) l → p ∈ post';
    same_notes w n : notes h' w = Some n → address (on n) = l → notes h w = Some n;
    same_writes a : done_ h' a → writes G a l → done_ h a;
  }.

  Lemma promised_mono (N N' : notebook) spent spent' k b n :
    (∀ w m, N w = Some m → N' w = Some m) → (∀ V, spent V ≼ spent' V) →
    promised N spent k b n → promised N' spent' k b n.
  Proof.
    intros HN Hspent [(p & (m & ?%HN & ?) & ?)|(w & s & used & (m & ?%HN & ?) & ? & ? & ?)].
    - left. exists p. by split; [exists m|].
    - right. exists w, s, used. split_and!; [by exists m|done|by rewrite <-Hspent|done].
  Qed.

  (** New reads of the address are allowed too, if they are atomic or the cell is plain. *)
  Lemma describes_extends l h post K h' post' K' c since :
    extends l h post K h' post' K' →
    (∀ a k, done_ h' a → reads G a l → c = Atomic k → done_ h a ∨ atomic G a) →
    describes h post K l c since → describes h' post' K' l c since.
  Proof.
    intros [Hdone Hnotes Hpast HK Hpost Hsame Hwrites] Hreads. destruct c as [|v|k|]; try done.
    { intros (w & o & ? & ? & ?). exists w, o. auto. }
    intros [<- [?? Haccesses Hpaid Hpromised]]. split; [done|].
    assert (∀ w, noted (notes h) k w → noted (notes h') k w) by (intros w (n & ?%Hnotes & ?); by exists n).
    split; [by auto|by etrans|..].
    - intros a ? Ha. destruct (classic (done_ h a)); [destruct (Haccesses a) as [|[]]; auto|].
      destruct Ha as [Ha|]; [right|by exfalso; auto]. split; [by destruct (Hreads a k)|].
      intros ?. by edestruct not_both.
    - intros s w (n & Hn & <- & <-). apply Hsame in Hn; [|done].
      destruct (Hpaid (into n) w) as (o & v & r & ? & ? & ? & Hr); [by exists n|].
      exists o, v, r. split_and!; [done..|by etrans|]. destruct Hr as [|(u & ? & ? & ?)].
      + left. apply Hpost; [done|]. by exists o, v.
      + right. exists u. rewrite <-Hpast. auto.
    - intros b n Hn <-. apply Hsame in Hn; [|done].
      destruct (Hpromised b n) as [|[]]; eauto using promised_mono.
  Qed.

  Lemma tidy_change l h post K h' post' K' :
    tidy h post K → lawful (done_ h') (contents h') → booked h' = notes h' →
    (∀ a, done_ h a → done_ h' a) → (∀ a, done_ h' a → done_ h a ∨ accesses G a l) →
    (∀ w n, notes h w = Some n → notes h' w = Some n) →
    (∀ w n, notes h' w = Some n →
       notes h w = Some n ∨ address (on n) = l ∧ done_ h' w ∧ ∃ B, entry B (anchored (on n)) ≼ K') →
    (∀ V, past h V ≼ past h' V) → K ≼ K' → (∀ p, p ∈ post → p ∈ post' ∨ writes G (sender p) l) →
    (∀ l', l' ≠ l → contents h' (Cell l') = contents h (Cell l')) →
    (∀ c since, contents h' (Cell l) = Some (c, since) → describes h' post' K' l c since) →
    tidy h' post' K'.
  Proof.
    intros [_ _ Hnotes Hcells] ??? Hdone ? Hnew ?? Hpost Hothers ?. split; try done.
    - intros k w (n & [|(_ & ?)]%Hnew & <-); [|done].
      destruct (Hnotes (on n) w) as (? & B & ?); [by exists n|].
      split; [auto|]. exists B. by etrans.
    - intros l' c since. destruct (decide (l' = l)) as [->|Hl]; [by auto|]. rewrite Hothers by done.
      assert (∀ a, done_ h' a → accesses G a l' → done_ h a) as Hold.
      { intros a [|]%Hdone ?; [done|]. destruct Hl. by eapply accesses_once. }
      intros ?%Hcells. apply (describes_extends l' h post K); [split|..]; try done.
      + intros p [|]%Hpost ?; [done|]. destruct Hl. by eapply writes_once.
      + intros w n [|[]]%Hnew ?; congruence.
      + intros a ??. apply Hold; [done|by right].
      + intros a k ???. left. apply Hold; [done|by left].
  Qed.

  (** Only the memory and the events change, and no write is new, except to the cells that change. *)
  Lemma tidy_plain h post K D M :
    tidy h post K → lawful D M → (∀ a, done_ h a → D a) →
    (∀ l c since, M (Cell l) = Some (c, since) →
       describes (recording (doing h D) M) post K l c since ∨
       contents h (Cell l) = Some (c, since) ∧
       ∀ a, D a → accesses G a l → done_ h a ∨ reads G a l ∧ ∀ k, c = Atomic k → atomic G a) →
    tidy (recording (doing h D) M) post K.
  Proof.
    intros [? ? Hnotes Hcells] ?? HM. split; try done; [intros k w []%Hnotes; simpl; auto|].
    intros l c since [|[?%Hcells Hnew]]%HM; [done|]. eapply describes_extends; [split|..]; try done; simpl.
    - intros a ? Ha. destruct (Hnew a) as [|[? _]]; [done|by right|done|]. by edestruct not_both.
    - intros a k ???. destruct (Hnew a) as [|[]]; [done|by left|eauto..].
  Qed.

  (** ** What the world allows without an event *)

  Lemma world_sound D L : world D L → ∃ h F, sound h (L · F) ∧ ∀ L', sound h (L' · F) → world D L'.
  Proof. intros (h & post & K & ? & ? & ?). eexists h, _. split; [done|]. intros. by exists h, post, K. Qed.
  Lemma world_included D L L' : world D L → L' ≼ L → world D L'.
  Proof. intros (h & F & HL & Hclose)%world_sound ?. by apply Hclose, (sound_included _ _ _ HL), op_mono. Qed.
  Lemma world_raise D B B' r F : world D (entry B r · F) → B ⊴ B' → world D (entry B' r · F).
  Proof.
    intros (h & ? & HL & Hclose)%world_sound ?. apply Hclose. rewrite <-op_assoc in *. by eapply sound_raise.
  Qed.
  Lemma world_lawful D L : world D L → is_prefix D ∧ faultless D.
  Proof. intros (h & ? & ? & <- & [[] _ _ _] & _). done. Qed.

  (** Whatever follows from the facts of an entry may be learnt. *)
  Lemma world_deduce D B r F (P : fact → Prop) :
    world D (entry B r · F) → (∀ N, (∀ x, facts r x → true_at N B x) → ∀ x, P x → true_at N B x) →
    world D (entry B (knowing P · r) · F).
  Proof.
    intros (h & ? & HL & Hclose)%world_sound HP. apply Hclose. rewrite entry_op, <-!op_assoc in *.
    apply sound_learn; [done|]. apply HP, (sound_real _ _ _ _ HL).
  Qed.
  Lemma world_fenced D B r F m :
    world D (entry B r · F) → facts r (FencedAt m) → ∃ g, sc_fence G g ∧ stamp g = m ∧ B (Before g).
  Proof. intros (h & ? & HL & _)%world_sound. rewrite <-op_assoc in HL. apply (sound_real _ _ _ _ HL). Qed.

  Definition silent (l : label) : Prop := match l with Start | Fenced _ | Spawned _ => True | _ => False end.

  Lemma world_silent D L e label :
    world D L → (∀ a, causes a e → D a) → is G e label → silent label → world (with_ e D) L.
  Proof.
    intros (h & post & K & <- & Htidy & HL) ???.
    assert (∀ l, ¬ accesses G e l) as Hnone by (intros l [(? & ? & ?)|(? & ? & ?)]; by same_label).
    exists (doing h (with_ e (done_ h))), post, K. split_and!; [done|..].
    - apply (tidy_plain h _ _ _ (contents h)); [done| |by right|].
      + eapply lawful_with; [apply Htidy|done|done|by intros ->|by intros ? ->|by intros l ?%Hnone].
      + intros. right. split; [done|]. intros a [->|]; [by intros ?%Hnone|by left].
    - rewrite <-(unit_op (L · _)), <-(entry_unit everything) in HL |- *. apply sound_doing; [done|].
      intros a l [->|]; [by intros ?%Hnone|by left].
  Qed.

  Lemma world_begins : world (λ _, False) ε.
  Proof.
    exists (History (λ _, False) (λ _, None) (λ _, None) (λ _, None) (λ _, ε)), [], ε. split_and!; [done|..].
    { split; try done; [|by intros k w (? & ? & _)]. split; try done. by intros ??? []. }
    assert (unused_from 0 ε) by (intros g _; split; [done|intros; apply claims_unit]).
    assert (valid ε).
    { split; [by intros ??? ?%claims_unit| |done|done|intros; apply unit_defined|by eexists].
      intros p c. unfold portion. change (shares ε p c) with (ε : fraction). by rewrite amount_unit. }
    exists []. split; [by intros ? ?%elem_of_nil|]. simpl. rewrite !unit_op.
    split; try done; cbn [notes booked past].
    - split; [by intros k w (? & ? & _)|by intros ????? (? & ? & _)|by intros ??? (? & ? & _)|done].
    - by eexists.
    - intros V. rewrite op_unit. split; [done..|]. by intros ??? ?%claims_unit.
    - intros V. split; [done|]. by intros ??? ?%claims_unit.
    - apply flows_empty.
  Qed.
End world.

(** Proves a [world] from [H], which says so of the same summands, or of more. *)
Ltac world_from H := apply (world_included _ _ _ H); rewrite ?entry_op, ?entry_unit; rearrange.
