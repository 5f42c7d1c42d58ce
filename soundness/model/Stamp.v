(** * Stamps: a numbering of the SC events that rises along [psc] *)
From Palisade Require Export View Resource.

Section stamp.
  Context `{setting}.
  Local Notation C := G_consistent.

  (** Stamps are even. An access counts its read at its stamp, and its write just above. *)
  Definition stamp (e : event) : Z := 2 + 2 * Z.of_nat (rank (tc (psc G)) e).

  Lemma stamp_positive e : 0 < stamp e.
  Proof. unfold stamp. lia. Qed.
  Lemma sc_occurs e : is_sc G e → occurs G e.
  Proof. unfold is_sc, order_of, occurs, is. destruct (label_of G e); [eauto|done]. Qed.
  Lemma sc_fence_sc e : sc_fence G e → is_sc G e.
  Proof. apply order_of_label. Qed.
  Lemma stamp_psc a b : is_sc G a → psc G a b → stamp a + 1 < stamp b.
  Proof.
    intros ?%sc_occurs ?. unfold stamp. enough (rank (tc (psc G)) a < rank (tc (psc G)) b)%nat by lia.
    apply rank_lt; eauto using tc_r, tc_once. apply (sequential_consistency _ C).
  Qed.
  Lemma stamp_scb a b : is_sc G a → is_sc G b → scb G a b → stamp a + 1 < stamp b.
  Proof.
    intros. apply stamp_psc; [done|]. left. exists a. split; [by left|]. exists b. by split; [|left].
  Qed.
  Lemma stamp_sb a b : is_sc G a → is_sc G b → sb G a b → stamp a + 1 < stamp b.
  Proof. intros. apply stamp_scb; [..|do 4 left]; done. Qed.

  (** The write [w] is done by the stamp [n]: a fence has observed it, or it is itself SC. *)
  Definition ahead (by_ : stamper) (w : event) (n : Z) : Prop :=
    match by_ with
    | ByFence => ∃ x, sc_fence G x ∧ current x (Observed w) ∧ n = stamp x
    | ByAccess => is_sc G w ∧ n = stamp w + 1
    end.
  (** The write [w] is read after the fence [y], or by the SC access that ends in [y]. An update takes
      the stamp of its write: other events may lie between its halves in [psc]. *)
  Definition behind (by_ : stamper) (w y : event) : Prop :=
    match by_ with
    | ByFence => sc_fence G y ∧ ∃ r, hb G y r ∧ rf G w r
    | ByAccess => is_sc G y ∧ (rf G w y ∨ replaces y w)
    end.

  (** A read that misses a write comes before it in the SC order. *)
  Lemma missed by_ by' w n w' y :
    (by_, by') ≠ (ByFence, ByAccess) → ahead by_ w n → behind by' w' y → mo G w' w → stamp y < n.
  Proof.
    intros Hkinds Hx Hy Hmo. destruct by_, by'; [|done|..].
    - destruct Hx as (x & Hx & (w2 & a & Hw2 & Ha & Hax) & ->), Hy as (Hy & r & ? & ?).
      assert (mo G w' w2) as Hmo2 by (destruct Hw2 as [<-|]; eauto using mo_trans).
      destruct Hax as [->|].
      { unfold sc_fence in Hx. destruct (mo_shape _ C _ _ Hmo2) as (? & _ & ? & ? & ?).
        destruct Ha as [->|(? & _ & ? & ? & ?)%rf_address]; same_label. }
      enough (stamp y + 1 < stamp x) by lia.
      apply stamp_psc; [by apply sc_fence_sc|]. right. exists y. split; [done|]. exists x. split; [|done].
      right. exists r. split; [done|]. exists a. eauto using eco_rf, rb_eco.
    - destruct Hx as [? ->], Hy as (Hy & r & ? & ?). enough (stamp y + 1 < stamp w) by lia.
      apply stamp_psc; [by apply sc_fence_sc|]. left.
      exists r. split; [right; exists y; by split; [|right]|].
      exists w. split; [right; by exists w'|by left].
    - destruct Hx as [? ->], Hy as [? Hy]. enough (y = w ∨ stamp y + 1 < stamp w) as [->|] by lia.
      destruct Hy as [|Hy]; [right; apply stamp_scb; [done..|]; right; by exists w'|].
      destruct (mo_shape _ C _ _ Hmo) as (l & ? & ?).
      destruct (not_mo y w l) as [|];
        [by apply (mo_writes _ _ l (replaces_mo _ _ Hy))|done|by eapply replaces_adjacent|by left|].
      right. apply stamp_scb; [done..|]. by left; right.
  Qed.

  (** Each SC event of the thread that comes after [e] has a stamp above [n]. *)
  Definition passed (e : event) (n : Z) : Prop := ∀ x, sb G e x → is_sc G x → n < stamp x.

  Lemma passed_sb e e' n : (sb G)^? e e' → passed e n → passed e' n.
  Proof. intros [->|]; unfold passed; eauto using sb_trans. Qed.
  Lemma passed_own e : is_sc G e → passed e (stamp e + 1).
  Proof. intros ? x ??. by apply stamp_sb. Qed.
End stamp.
