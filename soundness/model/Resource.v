(** * Resources

    A resource has shares of places, knowledge, ghost variables and stakes. It holds protocols and
    escrows by name, so it can be defined before the assertions that they stand for. *)
From Palisade Require Export Pcm Fraction.
Open Scope Z_scope.

(** The names that a theory declares. A [protocol], a [state] or an [escrow] is a symbol together
    with its arguments. *)
Class signature := {
  data : Type;
  pcm_name : Type;
  pcm_of : pcm_name → pcm data;
  protocol : Type;
  state : Type;
  escrow : Type;
  precedes : protocol → state → state → Prop;
  precedes_refl T s : precedes T s s;
  precedes_trans T s t u : precedes T s t → precedes T t u → precedes T s u;
  (** The life that a mortal protocol has as its first argument. *)
  life_of : protocol → option nat;
  (** A protocol without stakes has any PCM here, and the unit as each total. *)
  stakes_of : protocol → pcm data;
  total : protocol → state → data;
  (** The kernel's [StakeRole::Key]: the stakes of the protocol may open escrows. *)
  stakes_are_keys : protocol → bool;
}.

Section resource.
  Context `{signature}.

  (** An atomic location, for as long as it follows one protocol. *)
  Record trace := Trace { address : Z; governed_by : protocol }.
  Definition life (k : trace) : option nat := life_of (governed_by k).

  (** What can be owned in shares: a cell, the right to free a block, and three kinds of token. The
      [Identity] of a life says which trace it is, its [Span] is shared while it lasts, and a
      [Ticket] reclaims a loan. *)
  Inductive role := Identity | Span | Ticket.
  Inductive place := Cell (l : Z) | Block (start : Z) | Name (as_ : role) (n : nat).
  Inductive content := Blank | Value (v : Z) | Atomic (k : trace) | Dead.

  (** What can be known of the past. A stamp is a place in the order of SC events. *)
  Inductive stamper := ByFence | ByAccess.
  Inductive fact :=
    | Reached (k : trace) (s : state)
    | FencedAt (stamp : Z)
    | Earlier (by_ : stamper) (k : trace) (s : state) (stamp : Z)
    | Later (by_ : stamper) (k : trace) (s : state) (stamp : Z).

  (** What can be put away for another thread: an escrow, or a share of a cell that is lent to a life. *)
  Inductive deposit := Escrow (E : escrow) | Loan (ticket : nat) (l v : Z) (n : nat) (q : Q).

  Record resource := {
    shares : place → content → fraction;
    (** The places whose content is known never to change again. *)
    fixed : place → content → Prop;
    facts : fact → Prop;
    packs : deposit → Prop;
    ghosts : ∀ p, nat → lifted (pcm_of p);
    stakes : ∀ k, lifted (stakes_of (governed_by k));
  }.
  Implicit Types a b r : resource.

  Lemma resource_eq a b :
    (∀ p c, shares a p c = shares b p c) → (∀ p c, fixed a p c ↔ fixed b p c) →
    (∀ f, facts a f ↔ facts b f) → (∀ E, packs a E ↔ packs b E) →
    (∀ p g, ghosts a p g = ghosts b p g) → (∀ k, stakes a k = stakes b k) → a = b.
  Proof.
    destruct a, b; simpl; intros. f_equal;
      repeat (apply functional_extensionality_dep; intro); auto using propositional_extensionality.
  Qed.

  Global Program Instance resource_monoid : monoid resource := {|
    op a b := {|
      shares p c := shares a p c · shares b p c;
      fixed p c := fixed a p c ∨ fixed b p c;
      facts f := facts a f ∨ facts b f;
      packs E := packs a E ∨ packs b E;
      ghosts p g := ghosts a p g · ghosts b p g;
      stakes k := stakes a k · stakes b k |};
    ε := {| shares _ _ := ε; fixed _ _ := False; facts _ := False; packs _ := False;
            ghosts _ _ := ε; stakes _ := ε |};
  |}.
  Solve All Obligations with intros; apply resource_eq; simpl; intros; (tauto || rearrange).

  Lemma shares_op a b p c : shares (a · b) p c = shares a p c · shares b p c.
  Proof. done. Qed.
  Lemma ghosts_op a b p g : ghosts (a · b) p g = ghosts a p g · ghosts b p g.
  Proof. done. Qed.
  Lemma stakes_op a b k : stakes (a · b) k = stakes a k · stakes b k.
  Proof. done. Qed.

  Definition portion r p c : Q := amount (shares r p c).
  (** The resource has some right to [p], and so knows its content. *)
  Definition claims r p c : Prop := (0 < portion r p c)%Q ∨ fixed r p c.

  Lemma portion_op a b p c : (portion (a · b) p c == portion a p c + portion b p c)%Q.
  Proof. apply amount_op. Qed.
  Lemma portion_nonneg r p c : (0 <= portion r p c)%Q.
  Proof. apply not_negative. Qed.
  Lemma claims_op a b p c : claims (a · b) p c ↔ claims a p c ∨ claims b p c.
  Proof.
    unfold claims. rewrite portion_op. change (fixed (a · b) p c) with (fixed a p c ∨ fixed b p c).
    pose proof (portion_nonneg a p c). pose proof (portion_nonneg b p c).
    assert (0 < portion a p c + portion b p c ↔ 0 < portion a p c ∨ 0 < portion b p c)%Q by lra. tauto.
  Qed.

  Lemma portion_mono a b p c : a ≼ b → (portion a p c <= portion b p c)%Q.
  Proof. intros [r ->]. rewrite portion_op. pose proof (portion_nonneg r p c). lra. Qed.
  Lemma claims_mono a b p c : a ≼ b → claims a p c → claims b p c.
  Proof. intros [r ->] ?. apply claims_op. by left. Qed.
  Lemma fixed_mono a b p c : a ≼ b → fixed a p c → fixed b p c.
  Proof. intros [r ->] ?. by left. Qed.
  Lemma facts_mono a b f : a ≼ b → facts a f → facts b f.
  Proof. intros [r ->] ?. by left. Qed.
  Lemma packs_mono a b E : a ≼ b → packs a E → packs b E.
  Proof. intros [r ->] ?. by left. Qed.
  Lemma ghosts_mono a b p g : a ≼ b → ghosts a p g ≼ ghosts b p g.
  Proof. intros [r ->]. apply included_l. Qed.
  Lemma stakes_mono a b k : a ≼ b → stakes a k ≼ stakes b k.
  Proof. intros [r ->]. apply included_l. Qed.

  (** ** Validity *)

  Definition compatible (f f' : fact) : Prop :=
    match f, f' with
    | Reached k s, Reached k' t => k = k' → precedes (governed_by k) s t ∨ precedes (governed_by k) t s
    | Earlier by_ k s n, Later by' k' t m =>
        k = k' → (by_, by') ≠ (ByFence, ByAccess) → n ≤ m → precedes (governed_by k) s t
    | _, _ => True
    end.

  (** The names from [n] on are free. A ghost value that has an inverse stands in nothing's way. *)
  Definition unused_from (n : nat) r : Prop :=
    ∀ g, (n ≤ g)%nat → (∀ p, ghosts r p g ≼ ε) ∧ ∀ as_ c, ¬ claims r (Name as_ g) c.

  (** Stakes are left out: no sum of them is invalid. *)
  Record valid r : Prop := {
    one_content p c c' : claims r p c → claims r p c' → c = c';
    at_most_whole p c : (portion r p c <= 1)%Q;
    fixed_not_whole p c : fixed r p c → (portion r p c < 1)%Q;
    facts_compatible f f' : facts r f → facts r f' → compatible f f';
    ghosts_defined p g : ghosts r p g ≠ Junk;
    finitely_named : ∃ n, unused_from n r;
  }.

  Lemma unused_included n a b : a ≼ b → unused_from n b → unused_from n a.
  Proof.
    intros Hab Hb g Hg. destruct (Hb g Hg) as [Hghost Hname]. split.
    - intros p. rewrite <-(Hghost p). by apply ghosts_mono.
    - intros as_ c ?. by eapply Hname, claims_mono.
  Qed.
  Lemma unused_op n m a b : unused_from n a → unused_from m b → unused_from (n `max` m) (a · b).
  Proof.
    intros Ha Hb g Hg. destruct (Ha g) as [Ga Na], (Hb g) as [Gb Nb]; try lia. split.
    - intros p. by rewrite ghosts_op, Ga, Gb, unit_op.
    - intros as_ c [?|?]%claims_op; [by eapply Na|by eapply Nb].
  Qed.

  Lemma valid_included a b : a ≼ b → valid b → valid a.
  Proof.
    intros Hab [Hone Hwhole Hfixed Hfacts Hghosts [n Hn]]. split.
    - eauto using claims_mono.
    - intros p c. eapply Qle_trans; [by apply portion_mono|done].
    - intros p c ?. eapply Qle_lt_trans; [by apply portion_mono|eauto using fixed_mono].
    - eauto using facts_mono.
    - intros p g. eapply defined_included, Hghosts. by apply ghosts_mono.
    - eauto using unused_included.
  Qed.

  (** Whoever has all of a place is alone in claiming it. *)
  Lemma whole_excludes a b p c c' : valid (a · b) → (1 <= portion a p c)%Q → ¬ claims b p c'.
  Proof.
    intros Hvalid Ha Hb. assert (c = c') as <-.
    { apply (one_content _ Hvalid p); apply claims_op; [left; left; lra|by right]. }
    pose proof (portion_op a b p c). pose proof (portion_nonneg b p c). destruct Hb as [|Hb].
    - pose proof (at_most_whole _ Hvalid p c). lra.
    - pose proof (fixed_not_whole _ Hvalid p c (or_intror Hb)). lra.
  Qed.

  (** ** The core: the part that can be copied *)

  Definition core r : resource := {|
    shares _ _ := ε; fixed := fixed r; facts := facts r; packs := packs r;
    ghosts p g := lifted_core _ (ghosts r p g); stakes _ := ε |}.

  Lemma core_op_self r : core r · r = r.
  Proof.
    apply resource_eq; unfold op at 1; simpl; intros; try tauto;
      (apply unit_op || apply lifted_core_op_self).
  Qed.
  Lemma core_included r : core r ≼ r.
  Proof. exists r. by rewrite core_op_self. Qed.
  Lemma core_idempotent r : core (core r) = core r.
  Proof. apply resource_eq; simpl; intros; try done. apply lifted_core_idempotent. Qed.
  Lemma core_twice r : core r · core r = core r.
  Proof. rewrite <-(core_idempotent r) at 1. apply core_op_self. Qed.
  Lemma core_unit : core ε = ε.
  Proof. by rewrite <-(op_unit (core ε)), core_op_self. Qed.

  (** This is why a load may learn the core of a stale write's resource joined with its own. *)
  Lemma core_op a b : valid (a · b) → core (a · b) = core a · core b.
  Proof.
    intros Hvalid. apply resource_eq; try done; intros; try (symmetry; apply unit_op).
    apply lifted_core_op, (ghosts_defined _ Hvalid).
  Qed.
  Lemma core_op_included a b : core a · core b ≼ core (a · b).
  Proof.
    exists {| shares _ _ := ε; fixed _ _ := False; facts _ := False; packs _ := False; stakes _ := ε;
              ghosts p g := when (ghosts (a · b) p g = Junk) Junk |}.
    apply resource_eq; unfold op at 1 2 3; simpl; intros; rewrite ?unit_op; try tauto.
    apply lifted_core_op_absorbs.
  Qed.
  Lemma core_mono a b : a ≼ b → core a ≼ core b.
  Proof. intros [r ->]. rewrite <-core_op_included. apply included_l. Qed.
End resource.
