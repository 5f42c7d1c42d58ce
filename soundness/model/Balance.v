(** * When a ledger is balanced

    In every view, the entries born within it have a valid sum, and tell the truth about the part of
    the execution that has been done. *)
From Palisade Require Export Stake.

Section balance.
  Context `{signature} `{setting}.

  (** For each cell and block that has been allocated: its content, and the event since which it has
      had it. *)
  Definition memory := place → option (content * event).
  Definition physical (p : place) : Prop := match p with Name _ _ => False | _ => True end.

  Record history := History {
    done_ : event → Prop;
    contents : memory;
    notes : notebook;
    (** The notes, and perhaps one for a write that has traded its stakes and has yet to be paid for. *)
    booked : notebook;
    (** What was spent by a write, for the views that have not observed that write. *)
    past : view → resource;
  }.

  (** The deposits that were made, and where; and the cells that are out on loan, and to which life. *)
  Record deposits := Deposits { made : deposit → view → Prop; lent : Z → nat → Prop }.

  Implicit Types (h : history) (X : deposits) (M : memory) (N : notebook) (r f : resource) (L F : ledger)
    (V B : view).

  (** The resource could have existed at some time. *)
  Record possible M N r : Prop := {
    possible_valid : valid r;
    possible_facts x : facts r x → true_at N everything x;
    possible_places p c : physical p → claims r p c → M p ≠ None;
  }.
  (** The resource can be held now, by someone whose view is [V]. *)
  Record real M N V r : Prop := {
    real_facts x : facts r x → true_at N V x;
    real_places p c : physical p → claims r p c → ∃ since, M p = Some (c, since) ∧ current since ⊴ V;
  }.

  (** No view that misses the access [e] has all of [p], or knows that it has ended. *)
  Definition short (p : place) r : Prop := (∀ c, portion r p c < 1)%Q ∧ ¬ fixed r p Dead.
  Definition watched L (e : event) (p : place) : Prop := ∀ V, ¬ V (Before e) → short p (seen L V).

  (** An access to a cell on loan is watched through the life that the cell is lent to. *)
  Record balanced h X L : Prop := {
    in_order : orderly (notes h);
    past_named : ∃ n, ∀ V, unused_from n (past h V);
    all_possible V : possible (contents h) (notes h) (seen L V · past h V);
    all_real V : real (contents h) (notes h) V (seen L V);
    all_made V d : packs (seen L V) d → ∃ B, made X d B ∧ B ⊴ V;
    all_watched e l : done_ h e → accesses G e l →
      watched L e (Cell l) ∨ ∃ n, lent X l n ∧ watched L e (Name Span n);
    all_flow : flows (booked h) L;
    keys_noted k : stakes_are_keys (governed_by k) = true → trades (booked h) k = trades (notes h) k;
  }.

  Lemma possible_included M N r r' : r' ≼ r → possible M N r → possible M N r'.
  Proof. intros ? []. split; eauto using valid_included, facts_mono, claims_mono. Qed.
  Lemma real_included M N V r r' : r' ≼ r → real M N V r → real M N V r'.
  Proof. intros ? []. split; eauto using facts_mono, claims_mono. Qed.
  Lemma real_mono M N V V' r : V ⊴ V' → real M N V r → real M N V' r.
  Proof.
    intros HV [? Hplaces]. split; [eauto using true_mono|].
    intros p c ??. destruct (Hplaces p c) as (since & ? & ?); [done..|]. exists since. by rewrite <-HV.
  Qed.
  Lemma real_op M N V r f : real M N V r → real M N V f → real M N V (r · f).
  Proof. intros [] []. split; [intros ? [|]|intros ??? [|]%claims_op]; auto. Qed.
  Lemma short_included p r r' : r' ≼ r → short p r → short p r'.
  Proof.
    intros Hr [Hshort ?]. split; [|eauto using fixed_mono].
    intros c. eapply Qle_lt_trans; [by apply portion_mono|done].
  Qed.
  Lemma claimed_short r f p c : valid (r · f) → claims r p c → c ≠ Dead → short p f.
  Proof.
    intros Hvalid ? Hc. split.
    - intros c'. apply Qnot_le_lt. intros ?. rewrite op_comm in Hvalid. by eapply whole_excludes.
    - intros ?. apply Hc, (one_content _ Hvalid p); apply claims_op; [by left|by right; right].
  Qed.

  Lemma balanced_valid h X L V : balanced h X L → valid (seen L V).
  Proof. intros HL. eapply valid_included, (all_possible _ _ _ HL V). apply included_l. Qed.
  Lemma balanced_real h X B r F : balanced h X (entry B r · F) → real (contents h) (notes h) B r.
  Proof. intros HL. eapply real_included, (all_real _ _ _ HL). rewrite seen_in by done. apply included_l. Qed.
  (** An entry is compatible with what any view sees of the others. *)
  Lemma balanced_beside h X B r F V :
    balanced h X (entry B r · F) → possible (contents h) (notes h) (r · seen F V).
  Proof.
    intros HL. eapply possible_included, (all_possible _ _ _ HL everything).
    rewrite seen_in by done. etrans; [|apply included_l]. by apply op_mono, seen_mono.
  Qed.

  (** ** Giving up *)

  Lemma watched_less L L' e p : (∀ V, seen L' V ≼ seen L V) → watched L e p → watched L' e p.
  Proof. intros ? HL V ?. by eapply short_included, HL. Qed.

  Lemma balanced_less h X L L' past' (h' := History (done_ h) (contents h) (notes h) (booked h) past') :
    (∀ V, seen L' V ≼ seen L V) → (∀ V, seen L' V · past' V ≼ seen L V · past h V) →
    flows (booked h) L' → balanced h X L → balanced h' X L'.
  Proof.
    intros Hless Hpast ? HL. pose proof (finitely_named _ (balanced_valid _ _ _ everything HL)) as [n Hn].
    destruct HL as [? [m Hm] ? ? Hmade Hwatched _ ?]. split; simpl; try done.
    - exists (n `max` m)%nat. intros V. eapply unused_included, unused_op, (Hm V); [|done].
      rewrite (included_r (seen L' V) (past' V)), Hpast. apply op_mono; [by apply seen_mono|done].
    - eauto using possible_included.
    - eauto using real_included.
    - eauto using packs_mono.
    - intros e l ??. destruct (Hwatched e l) as [|(? & ? & ?)]; eauto 6 using watched_less.
  Qed.
  Lemma balanced_included h X L L' : L' ≼ L → balanced h X L → balanced h X L'.
  Proof.
    intros ? HL. destruct h.
    eapply (balanced_less (History _ _ _ _ _)), HL; [..|by eapply flows_included, HL];
      auto using op_mono, seen_included.
  Qed.
  Lemma balanced_raise h X B B' r F : B ⊴ B' → balanced h X (entry B r · F) → balanced h X (entry B' r · F).
  Proof.
    intros ? HL. destruct h. eapply (balanced_less (History _ _ _ _ _)), HL; [..|by eapply flows_raise, HL];
      auto using op_mono, seen_raise.
  Qed.

  (** An entry that moves to a view which has observed [u] still counts in the views that have not. *)
  Definition retiring h (u : event) B r : history :=
    History (done_ h) (contents h) (notes h) (booked h) (λ V, when (B ⊴ V ∧ ¬ V (Observed u)) r · past h V).

  Lemma balanced_retire h X u B B' r F :
    B ⊴ B' → B' (Observed u) → balanced h X (entry B r · F) → balanced (retiring h u B r) X (entry B' r · F).
  Proof.
    intros ? Hu HL. eapply balanced_less, HL; [auto using seen_raise| |by eapply flows_raise, HL].
    intros V. destruct (classic (B ⊴ V ∧ ¬ V (Observed u))) as [[? HV]|].
    - rewrite when_true, seen_out, seen_in by (done || by intros HB; apply HV, HB). rearrange.
    - rewrite when_false, unit_op by done. by apply op_mono; [apply seen_raise|].
  Qed.

  (** ** Changing one entry *)

  (** The names from [n] on are free, and [touched] has the cells that have been accessed. *)
  Record step (n : nat) (touched : Z → Prop) N B M r M' r' : Prop := {
    step_valid f : unused_from n (r · f) → possible M N (r · f) → valid (r' · f);
    step_real : real M N B r → real M' N B r';
    step_others p : M' p = M p ∨ M' p ≠ None ∧ ∀ f c, possible M N (r · f) → ¬ claims f p c;
    step_short p f :
      match p with Cell l => touched l | Name _ g => (g < n)%nat | Block _ => False end →
      short p (r · f) → short p (r' · f);
    step_stakes k : stakes r' k = stakes r k;
  }.

  Definition touched_in h (l : Z) : Prop := ∃ e, done_ h e ∧ accesses G e l.
  Definition recording h M : history := History (done_ h) M (notes h) (booked h) (past h).
  Definition names_below (n : nat) h X L : Prop :=
    (∀ V, unused_from n (seen L V · past h V)) ∧ ∀ l g, lent X l g → (g < n)%nat.

  Lemma balanced_step n h X B r M' r' F :
    names_below n h X (entry B r · F) → step n (touched_in h) (notes h) B (contents h) r M' r' →
    (∀ d, packs r' d → packs r d ∨ made X d B) →
    balanced h X (entry B r · F) → balanced (recording h M') X (entry B r' · F).
  Proof.
    intros [Hunused Hloans] [Hvalid Hreal Hothers Hshort Hstakes] Hpacks HL.
    specialize (Hreal (balanced_real _ _ _ _ _ HL)).
    assert (∀ p, contents h p ≠ None → M' p ≠ None) as Hdomain
      by (intros p; by destruct (Hothers p) as [->|[]]).
    assert (∀ V, real M' (notes h) V (seen F V)) as Hframe.
    { intros V.
      destruct (real_included _ _ _ _ (seen F V) (included_r _ _) (all_real _ _ _ HL V)) as [? Hplaces].
      split; [done|]. intros p c ??. destruct (Hothers p) as [->|[_ Hfree]]; [by auto|].
      by destruct (Hfree _ c (balanced_beside _ _ _ _ _ V HL)). }
    assert (∀ e p, match p with Cell l => touched_in h l | Name _ g => (g < n)%nat | Block _ => False end →
                   watched (entry B r · F) e p → watched (entry B r' · F) e p) as Hwatched.
    { intros e p ? Hwatched V ?%Hwatched.
      destruct (classic (B ⊴ V)); [rewrite seen_in in *|rewrite seen_out in *]; auto. }
    split; cbn [recording done_ contents notes booked past]; try apply HL.
    - intros V. pose proof (all_possible _ _ _ HL V) as Hold. specialize (Hunused V).
      destruct (classic (B ⊴ V)).
      + rewrite seen_in, <-op_assoc in Hold, Hunused |- * by done.
        destruct (possible_included _ _ _ _ (included_r _ _) Hold), Hreal as [? Hplaces]. split; [by auto|..].
        * intros x [|]; eauto using true_mono.
        * intros p c ? [|]%claims_op; [|by eauto]. by destruct (Hplaces p c) as (? & -> & _).
      + rewrite seen_out in * by done. destruct Hold. split; eauto.
    - intros V.
      destruct (classic (B ⊴ V)); [rewrite seen_in|rewrite seen_out]; eauto using real_op, real_mono.
    - intros V d. pose proof (all_made _ _ _ HL V d) as Hold.
      destruct (classic (B ⊴ V)); [rewrite seen_in in * by done|by rewrite seen_out in *].
      intros [[|]%Hpacks|]; [apply Hold; by left|by eauto|apply Hold; by right].
    - intros e l ??. destruct (all_watched _ _ _ HL e l) as [|(g & ? & ?)]; [done..|left|right; exists g].
      + apply Hwatched; [by exists e|done].
      + split; [done|]. apply Hwatched; eauto.
    - by eapply flows_same, HL.
  Qed.

  (** ** Changing the rest *)

  (** A claim that is born after the access [e] keeps watch over it. *)
  Lemma claim_watches h X B r F e p c :
    balanced h X (entry B r · F) → B (Before e) → claims r p c → c ≠ Dead → watched (entry B r · F) e p.
  Proof.
    intros HL ??? V HV. rewrite seen_out by (intros HB; by apply HV, HB).
    by eapply claimed_short; [eapply balanced_beside|..].
  Qed.

  Lemma balanced_watch h (D : event → Prop) X X' L :
    (∀ d B, made X d B → made X' d B) →
    (∀ e l, D e → accesses G e l → watched L e (Cell l) ∨ ∃ n, lent X' l n ∧ watched L e (Name Span n)) →
    balanced h X L → balanced (History D (contents h) (notes h) (booked h) (past h)) X' L.
  Proof.
    intros ?? HL. split; try (done || apply HL). intros V d (? & ? & ?)%(all_made _ _ _ HL). eauto.
  Qed.

  (** A resource that has only stakes matters to the flow alone. *)
  Definition noting h (N N' : notebook) : history := History (done_ h) (contents h) N N' (past h).

  Lemma balanced_trade h X N N' B k b F :
    stake_in k b → (∀ w n, notes h w = Some n → N w = Some n) → orderly N → flows N' (entry B b · F) →
    (∀ k, stakes_are_keys (governed_by k) = true → trades N' k = trades N k) →
    balanced h X F → balanced (noting h N N') X (entry B b · F).
  Proof.
    intros [Hb _] HN ??? HL. set (L := entry B _ · F).
    assert (∀ V, ∃ s, seen L V = restaked s (seen F V)) as Hseen.
    { intros V. unfold L. destruct (classic (B ⊴ V)); [rewrite seen_in by done|rewrite seen_out by done].
      - apply Hb.
      - exists (stakes (seen F V)). by destruct (seen F V). }
    assert (∀ e p, watched F e p → watched L e p) as Hwatched.
    { intros e p Hp V ?%Hp. by destruct (Hseen V) as [? ->]. }
    split; cbn [recording noting done_ contents notes booked past]; try (done || apply HL).
    - intros V. destruct (Hseen V) as [? ->], (all_possible _ _ _ HL V) as [[] Hfacts ?].
      split; [by split| |done]. intros f ?%Hfacts. by eapply true_mono.
    - intros V. destruct (Hseen V) as [? ->], (all_real _ _ _ HL V) as [Hfacts ?].
      split; [|done]. intros f ?%Hfacts. by eapply true_mono.
    - intros V. destruct (Hseen V) as [? ->]. apply HL.
    - intros e l ??. destruct (all_watched _ _ _ HL e l) as [|(? & ? & ?)]; eauto 6.
  Qed.
End balance.
