(** * What may stand side by side at one address: [occupant.rs], [Distinct] and [SameTrace] *)
From Palisade Require Export Share.

Section occupant.
  Context `{theory} `{setting}.
  Implicit Types (A : assertion) (x : parts) (k : trace).

  (** The kernel's [cell(l)]. *)
  Inductive is_cell (l : Z) : assertion → Prop :=
    | blank_cell : is_cell l (uninit l)
    | written_cell v : is_cell l (points_to l 1 v).

  Lemma cell_owns l A : is_cell l A → ∃ c, c ≠ Dead ∧ A = owns (share (Cell l) c 1).
  Proof. intros [|v]; [exists Blank|exists (Value v)]; by split; [|apply has_owns]. Qed.

  (** The kernel's [Right] and [Occupant]: an assertion, its address, its right, and its condition. *)
  Inductive right_ := Whole (v : option Z) | Shared (v : Z) | Lent (v : Z) | Follows (life : option nat).
  Inductive occupant : assertion → Z → right_ → Prop → Prop :=
    | whole_occupant l v : occupant (points_to l 1 v) l (Whole (Some v)) True
    | blank_occupant l : occupant (uninit l) l (Whole None) True
    | share_occupant l q v : occupant (points_to l q v) l (Shared v) (0 < q)%Q
    | frozen_occupant l v : occupant (frozen l v) l (Shared v) True
    | lent_occupant l v n q : occupant (frozen_for l v n ∗ alive n q) l (Lent v) (0 < q)%Q
    | permanent_occupant k s : life k = None → occupant (at_ k s) (address k) (Follows None) True
    | mortal_occupant k s n q : life k = Some n →
    occupant (at_ k s ∗ alive n q) (address k) (Follows (Some n)) (0 < q)%Q.

  Lemma at_claims k s x : at_ k s x → life k = None → claims (local x) (Cell (address k)) (Atomic k).
  Proof. intros Hx Hk. right. apply (fixed_mono _ _ _ _ Hx). left. simpl. unfold anchor. by rewrite Hk. Qed.
  Lemma living_claims k n q r :
    (0 < q)%Q → living k n q ≼ r → claims r (Cell (address k)) (Atomic k) ∧ claims r (Name Span n) Blank.
  Proof.
    intros ? Hr.
    split; eapply claims_mono, (share_claims _ _ q); try done; rewrite <-Hr; unfold living; rearrange.
  Qed.

  Lemma occupant_claims A l right condition x :
    occupant A l right condition → condition → valid (whole x) → A x →
    match right with
    | Whole v => share (Cell l) (from_option Value Blank v) 1 ≼ local x
    | Shared v => claims (local x) (Cell l) (Value v)
    | Lent v => permits (local x) l (Value v)
    | Follows n => ∃ k, life k = n ∧ claims (local x) (Cell l) (Atomic k)
    end.
  Proof.
    intros [l' v|l'|l' q v|l' v|l' v n q|k s ?|k s n q ?] ?? Hx.
    - apply Hx.
    - apply Hx.
    - eapply claims_mono; [apply Hx|by apply share_claims].
    - right. by apply (fixed_mono _ _ _ _ Hx).
    - destruct (star_l _ _ _ Hx) as (ticket & q' & Hloan).
      apply star_r, alive_positive in Hx as (k & _ & Hk); [|done].
      right. exists ticket, v, n, q'.
      split_and!; [done|by apply (packs_mono _ _ _ Hloan)|by eapply living_claims].
    - exists k. by split; [|eapply at_claims].
    - exists k. split; [done|]. eapply (living_claims k n q); [done|].
      eapply alive_at; [done..|by eapply star_r|by eapply star_l].
  Qed.

  (** What two occupants of one address agree on, if the kernel accepts the pair. *)
  Definition agreed (a b : right_) : option Prop :=
    match a, b with
    | Lent _, _ | _, Lent _ | Follows None, Follows None => None
    | Shared v, Shared w => Some (v = w)
    | Follows (Some n), Follows (Some m) => Some (n = m)
    | _, _ => Some False
    end.

  Lemma Overlap_sound A B l l' a b (c c' fact : Prop) :
    occupant A l a c → occupant B l' b c' → agreed a b = Some fact → A ∗ B ⊢ ⌜c ∧ c' ∧ l = l' → fact⌝.
  Proof.
    intros HA HB Hfact ? Hvalid (x & y & -> & Hx & Hy) (? & ? & <-).
    apply (occupant_claims _ _ _ _ _ HA) in Hx; [|done|by eapply valid_part, Hvalid; apply included_l].
    apply (occupant_claims _ _ _ _ _ HB) in Hy; [|done|by eapply valid_part, Hvalid; apply included_r].
    apply valid_local in Hvalid. change (valid (local x · local y)) in Hvalid. clear HA HB.
    assert (∀ c c', share (Cell l) c 1 ≼ local x → ¬ claims (local y) (Cell l) c') as Hleft.
    { intros ?? ?%share_portion; [|done]. by eapply whole_excludes. }
    assert (∀ c c', share (Cell l) c 1 ≼ local y → ¬ claims (local x) (Cell l) c') as Hright.
    { intros ?? ?%share_portion; [|done]. rewrite op_comm in Hvalid. by eapply whole_excludes. }
    assert (∀ c c', claims (local x) (Cell l) c → claims (local y) (Cell l) c' → c = c') as Hsame.
    { intros. apply (one_content _ Hvalid (Cell l)); apply claims_op; auto. }
    destruct a as [|v| |n], b as [|w| |m]; try done; try destruct Hx as (k & <- & Hx);
      try destruct Hy as (k' & <- & Hy);
      try (by destruct (life k)); try (by destruct (Hleft _ _ Hx Hy)); try (by destruct (Hright _ _ Hy Hx));
      try (specialize (Hsame _ _ Hx Hy); simplify_eq).
    - destruct (Hleft _ _ Hx (claims_mono _ _ _ _ Hy (share_claims _ _ 1 eq_refl))).
    - by injection Hfact as <-.
    - destruct (life k'); [by injection Hfact as <-|done].
  Qed.

  Lemma Distinct_sound l l' A B :
    is_cell l A → is_cell l' B ∨ (∃ T s, life_of T = None ∧ B = at_ (Trace l' T) s) → A ∗ B ⊢ ⌜l ≠ l'⌝.
  Proof.
    intros HA HB x Hvalid Hx E. assert (∀ l A, is_cell l A → ∃ v, occupant A l (Whole v) True) as Hcell.
    { intros ?? []; eexists; constructor. }
    apply Hcell in HA as [v HA]. destruct HB as [[w HB]%Hcell|(T & s & HT & ->)].
    - by apply (Overlap_sound _ _ _ _ _ _ _ _ False HA HB eq_refl x).
    - by apply (Overlap_sound _ _ _ _ _ _ _ _ False HA (permanent_occupant (Trace l' T) s HT) eq_refl x).
  Qed.

  (** The kernel concludes less than [T = U]: that their symbols and their data agree. *)
  Lemma SameTrace_sound l T s l' U t (one := T = U ∧ (precedes T s t ∨ precedes T t s)) :
    (life_of T = None → life_of U = None → at_ (Trace l T) s ∗ at_ (Trace l' U) t ⊢ ⌜l = l' → one⌝) ∧
    (∀ n m, life_of T = Some n → life_of U = Some m → at_ (Trace l T) s ∗ at_ (Trace l' U) t ⊢ ⌜n = m →
    l = l' ∧ one⌝).
  Proof.
    assert (at_ (Trace l T) s ∗ at_ (Trace l' U) t ⊢ ⌜anchor (Trace l T) = anchor (Trace l' U) →
    l = l' ∧ one⌝) as Hone.
    { intros x Hvalid%valid_local Hx E. pose proof (star_l _ _ _ Hx) as Hs. apply star_r in Hx.
      apply (same_anchor _ _ (local x)) in E as [= <- <-];
        [|done|etrans; [|exact Hs]; apply included_l|etrans; [|exact Hx]; apply included_l].
      repeat split.
      apply (facts_compatible _ Hvalid (Reached (Trace l T) s) (Reached (Trace l T) t)); [..|done];
        [apply (facts_mono _ _ _ Hs)|apply (facts_mono _ _ _ Hx)]; by right. }
    unfold anchor, life in Hone; cbn [governed_by address] in Hone.
    split; [intros HT HU|intros n m HT HU]; rewrite HT, HU in Hone; intros x ?? ->; by apply (Hone x).
  Qed.
End occupant.
