(** * Notes

    Each atomic write gets a note: its trace, its state, and the stakes that it traded. The notes
    decide which facts are true, and bound the stakes that can be held. *)
From Palisade Require Export Ledger Flow Stamp.

Section note.
  Context `{signature} `{setting}.
  Local Notation C := G_consistent.

  Record note := Note { on : trace; into : state; gave : resource; got : resource }.
  Definition notebook := event → option note.
  Implicit Types (N : notebook) (k : trace) (n m : note).

  Definition noted N k (w : event) : Prop := ∃ n, N w = Some n ∧ on n = k.
  Definition noted_as N k (s : state) (w : event) : Prop := ∃ n, N w = Some n ∧ on n = k ∧ into n = s.
  Definition write_down (u : event) n N : notebook := λ w, if test (w = u) then Some n else N w.

  Lemma write_down_Some u n N w m : write_down u n N w = Some m ↔ w = u ∧ m = n ∨ w ≠ u ∧ N w = Some m.
  Proof. unfold write_down. by_tests; naive_solver. Qed.
  Lemma write_down_old u n N w m : N u = None → N w = Some m → write_down u n N w = Some m.
  Proof. unfold write_down. by_tests; congruence. Qed.
  Lemma write_down_new u n N : write_down u n N u = Some n.
  Proof. unfold write_down. by by_tests. Qed.
  Lemma noted_write_down u n N k w :
    N u = None → noted (write_down u n N) k w ↔ w = u ∧ on n = k ∨ noted N k w.
  Proof. unfold noted, write_down. by_tests; naive_solver. Qed.
  Lemma noted_as_noted N k s w : noted_as N k s w → noted N k w.
  Proof. intros (n & ? & ? & _). by exists n. Qed.

  (** ** Notes that are in order *)

  Definition total_in k (s : state) : lifted (stakes_of (governed_by k)) := lift _ (total (governed_by k) s).

  (** The trade of [n] turns the total of [s] into that of its own state. *)
  Definition pays k (s : state) n : Prop :=
    ∀ rest, total_in k s = stakes (gave n) k · rest → total_in k (into n) = stakes (got n) k · rest.

  (** No noted write lies between [p] and [w]. *)
  Definition adjacent N k (p w : event) : Prop := mo G p w ∧ ∀ x, noted N k x → mo G p x → ¬ mo G x w.

  (** The trade of [w] fits the write just before it. If there is none, [w] gains at most its total. *)
  Definition linked N k (w : event) n : Prop :=
    (∀ p s, noted_as N k s p → adjacent N k p w → pays k s n) ∧
    ((∀ p, noted N k p → ¬ mo G p w) → stakes (got n) k ≼ total_in k (into n)).

  Definition placed N : Prop := ∀ k w, noted N k w → writes G w (address k).

  Record orderly N : Prop := {
    notes_placed : placed N;
    notes_ordered k a s b t : noted_as N k s a → noted_as N k t b → mo G a b → precedes (governed_by k) s t;
    notes_defined k s w : noted_as N k s w → total_in k s ≠ Junk;
    notes_linked w n : N w = Some n → linked N (on n) w n;
  }.

  Lemma notes_precede N k a s b t :
    orderly N → noted_as N k s a → noted_as N k t b → ¬ mo G b a → precedes (governed_by k) s t.
  Proof.
    intros HN Ha Hb ?.
    destruct (not_mo a b (address k)) as [->|]; eauto using notes_ordered; try by eapply HN, noted_as_noted.
    destruct Ha as (? & ? & _ & <-), Hb as (? & ? & _ & <-). simplify_eq. apply precedes_refl.
  Qed.

  (** The last noted write of those in [P]. *)
  Lemma last_noted N k (P : event → Prop) w :
    placed N → noted N k w → P w → ∃ p s, noted_as N k s p ∧ P p ∧ ∀ x, noted N k x → P x → ¬ mo G p x.
  Proof.
    intros HN ??. destruct (mo_latest (λ x, noted N k x ∧ P x) w) as (p & [(n & ? & ?) ?] & Hp); [|done|].
    - intros x [?%HN _]. by eapply writes_occurs.
    - exists p, (into n). split_and!; [by exists n|done|auto].
  Qed.

  (** ** Truth *)

  Definition true_at N (V : view) (f : fact) : Prop :=
    match f with
    | Reached k s => ∃ w, noted_as N k s w ∧ V (Observed w)
    | FencedAt t => ∃ g, sc_fence G g ∧ stamp g = t ∧ V (Before g)
    | Earlier by_ k s t => ∃ w, noted_as N k s w ∧ ahead by_ w t
    | Later by_ k s t => ∃ w y, noted_as N k s w ∧ behind by_ w y ∧ stamp y = t
    end.

  Lemma true_mono N N' V V' f :
    (∀ w n, N w = Some n → N' w = Some n) → V ⊴ V' → true_at N V f → true_at N' V' f.
  Proof.
    intros HN HV. assert (∀ k s w, noted_as N k s w → noted_as N' k s w).
    { intros k s w (n & ?%HN & ?). by exists n. }
    unfold within in HV. destruct f; simpl.
    - intros (? & ? & ?); eauto.
    - intros (? & ? & ? & ?); eauto.
    - intros (? & ? & ?); eauto.
    - intros (? & ? & ? & ?); eauto.
  Qed.
  Lemma true_compatible N V f f' : orderly N → true_at N V f → true_at N V f' → compatible f f'.
  Proof.
    intros HN. destruct f, f'; try done; simpl.
    - intros (a & ? & _) (b & ? & _) <-.
      destruct (classic (mo G b a)); eauto using notes_precede, notes_ordered.
    - intros (w & ? & Hx) (w' & y & ? & Hy & <-) <- Hkinds ?. eapply notes_precede; [done..|].
      intros Hmo. pose proof (missed _ _ _ _ _ _ Hkinds Hx Hy Hmo). lia.
  Qed.
End note.
