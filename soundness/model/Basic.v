(** * The resources that have just one thing *)
From Palisade Require Export Resource.

Section basic.
  Context `{signature}.
  Implicit Types r f : resource.

  Definition share (p : place) (c : content) (q : Q) : resource := {|
    shares p' c' := when (p' = p ∧ c' = c) (fraction_of q);
    fixed := fixed ε; facts := facts ε; packs := packs ε; ghosts := ghosts ε; stakes := stakes ε |}.
  Definition fixing (p : place) (c : content) : resource := {|
    fixed p' c' := p' = p ∧ c' = c;
    shares := shares ε; facts := facts ε; packs := packs ε; ghosts := ghosts ε; stakes := stakes ε |}.
  Definition knowing (P : fact → Prop) : resource := {|
    facts := P;
    shares := shares ε; fixed := fixed ε; packs := packs ε; ghosts := ghosts ε; stakes := stakes ε |}.
  Definition packing (E : deposit) : resource := {|
    packs E' := E' = E;
    shares := shares ε; fixed := fixed ε; facts := facts ε; ghosts := ghosts ε; stakes := stakes ε |}.
  Definition ghost (p : pcm_name) (g : nat) (a : data) : resource := {|
    ghosts p' g' := when (p' = p ∧ g' = g) (lift _ a);
    shares := shares ε; fixed := fixed ε; facts := facts ε; packs := packs ε; stakes := stakes ε |}.
  Definition staking (k : trace) (a : data) : resource := {|
    stakes k' := when (k' = k) (lift _ a);
    shares := shares ε; fixed := fixed ε; facts := facts ε; packs := packs ε; ghosts := ghosts ε |}.

  (** A trace is tied for good to its cell if it is permanent, and otherwise to the name of its life. *)
  Definition anchor (k : trace) : place :=
    match life k with Some n => Name Identity n | None => Cell (address k) end.
  Definition anchored (k : trace) : resource := fixing (anchor k) (Atomic k).
  (** What [at] stands for. *)
  Definition reaching (k : trace) (s : state) : resource := anchored k · knowing (eq (Reached k s)).

  (** ** Shares *)

  Lemma portion_share p c q : (0 <= q → portion (share p c q) p c == q)%Q.
  Proof. intros. unfold portion; simpl. rewrite when_true by done. by apply amount_of. Qed.
  Lemma portion_share_other p c q p' c' : ¬ (p' = p ∧ c' = c) → (portion (share p c q) p' c' == 0)%Q.
  Proof. intros. unfold portion; simpl. rewrite when_false by done. apply amount_unit. Qed.
  Lemma share_portion p c q r : (0 <= q)%Q → share p c q ≼ r → (q <= portion r p c)%Q.
  Proof. intros ? Hr%(portion_mono _ _ p c). by rewrite portion_share in Hr. Qed.
  Lemma share_claims p c q : (0 < q)%Q → claims (share p c q) p c.
  Proof. left. rewrite portion_share; lra. Qed.
  Lemma claims_share p c q p' c' : claims (share p c q) p' c' → p' = p ∧ c' = c.
  Proof. intros [Hq|[]]. apply NNPP. intros ?. by rewrite portion_share_other in Hq. Qed.
  Lemma claims_shareless r p c : shares r p c = ε → claims r p c ↔ fixed r p c.
  Proof. unfold claims, portion. intros ->. rewrite amount_unit. split; [by intros []|auto]. Qed.
  Lemma claims_unit p c : ¬ claims ε p c.
  Proof. rewrite claims_shareless by done. by intros []. Qed.
  Lemma claims_fixing p c p' c' : claims (fixing p c) p' c' ↔ p' = p ∧ c' = c.
  Proof. by rewrite claims_shareless. Qed.

  Lemma share_op p c q q' : (0 <= q)%Q → (0 <= q')%Q → share p c (q + q') = share p c q · share p c q'.
  Proof.
    intros. apply resource_eq; intros; try (cbv; tauto); try (symmetry; apply unit_op).
    rewrite shares_op; simpl. rewrite <-when_op. f_equal. apply fraction_eq.
    rewrite amount_op, !amount_of; lra.
  Qed.
  Lemma share_proper p c q q' : (0 <= q)%Q → (q == q')%Q → share p c q = share p c q'.
  Proof.
    intros. apply resource_eq; try done; intros; simpl. f_equal. apply fraction_eq. rewrite !amount_of; lra.
  Qed.
  Lemma share_zero p c : share p c 0 = ε.
  Proof. apply resource_eq; try done; intros. exact (when_unit (A:=fraction) _). Qed.

  (** ** Ghosts and stakes *)

  Lemma ghosts_ghost p g a : ghosts (ghost p g a) p g = lift _ a.
  Proof. by apply when_true. Qed.
  Lemma ghost_sum p g a b :
    element (pcm_of p) a → element (pcm_of p) b → ghost p g (sum (pcm_of p) a b) = ghost p g a · ghost p g b.
  Proof.
    intros. apply resource_eq; try (cbv; tauto); try (intros; symmetry; apply unit_op).
    intros p' g'. rewrite ghosts_op; simpl. rewrite <-when_op. unfold when.
    destruct (test _) as [[-> _]|]; [by apply lift_sum|done].
  Qed.
  Lemma ghost_unit p g : ghost p g (unit (pcm_of p)) = ε.
  Proof.
    apply resource_eq; try done. intros p' g'; simpl. unfold when. by destruct (test _) as [[-> _]|].
  Qed.
  Lemma core_ghost p g a : element (pcm_of p) a → core (ghost p g a) = ghost p g (core_of (pcm_of p) a).
  Proof.
    intros. apply resource_eq; try done. intros p' g'; simpl. unfold when.
    destruct (test _) as [[-> _]|]; [by apply lifted_core_lift|].
    by rewrite <-(op_unit (lifted_core _ _)), lifted_core_op_self.
  Qed.
  Lemma ghost_element p g a r : valid r → ghost p g a ≼ r → element (pcm_of p) a.
  Proof.
    intros Hvalid Hr. apply lift_defined. rewrite <-(ghosts_ghost p g).
    by eapply ghosts_defined, valid_included.
  Qed.

  Lemma stakes_staking k a : stakes (staking k a) k = lift _ a.
  Proof. by apply when_true. Qed.
  Lemma staking_sum k a b (M := stakes_of (governed_by k)) :
    element M a → element M b → staking k (sum M a b) = staking k a · staking k b.
  Proof.
    intros. apply resource_eq; try (cbv; tauto); try (intros; symmetry; apply unit_op).
    intros k'. rewrite stakes_op; simpl. rewrite <-when_op. unfold when.
    destruct (test _) as [->|]; [by apply lift_sum|done].
  Qed.
  Lemma staking_unit k : staking k (unit (stakes_of (governed_by k))) = ε.
  Proof. apply resource_eq; try done. intros k'; simpl. unfold when. by destruct (test _) as [->|]. Qed.

  (** [r] with other stakes. *)
  Definition restaked s r : resource :=
    {| shares := shares r; fixed := fixed r; facts := facts r; packs := packs r; ghosts := ghosts r;
      stakes := s |}.
  (** [r] is nothing but a stake in [k]. *)
  Definition stake_in k r : Prop := (∀ f, ∃ s, r · f = restaked s f) ∧ ∀ k', k' ≠ k → stakes r k' = ε.
  Lemma staking_stake_in k a : stake_in k (staking k a).
  Proof.
    split; [|intros; by apply when_false]. intros f. exists (stakes (staking k a · f)).
    apply resource_eq; intros; try (done || apply unit_op); (split; [by intros [[]|]|by right]).
  Qed.
  Lemma stake_in_op k r r' : stake_in k r → stake_in k r' → stake_in k (r · r').
  Proof.
    intros [Hr Hk] [Hr' Hk']. split; [|intros; by rewrite stakes_op, Hk, Hk', unit_op].
    intros f. rewrite <-op_assoc. destruct (Hr' f) as [s ->], (Hr (restaked s f)) as [s' ->]. by exists s'.
  Qed.

  (** ** Knowledge *)

  Lemma core_ghostless r :
    shares r = shares ε → ghosts r = ghosts ε → stakes r = stakes ε → core r = r.
  Proof.
    intros Hs Hg Hk. apply resource_eq; simpl; intros; rewrite ?Hs, ?Hg, ?Hk; try done.
    change (ghosts (core ε) p g = ghosts ε p g). by rewrite core_unit.
  Qed.
  Lemma core_reaching k s : core (reaching k s) = reaching k s.
  Proof.
    apply core_ghostless; repeat (apply functional_extensionality_dep; intro); apply unit_op.
  Qed.
  Lemma knowing_included (P : fact → Prop) r : (∀ x, P x → facts r x) → knowing P ≼ r.
  Proof.
    intros HP. exists r. apply resource_eq; intros; try (symmetry; apply unit_op);
      unfold op; simpl; [cbv [ε]; simpl; tauto|naive_solver|cbv [ε]; simpl; tauto].
  Qed.
  Lemma fixing_included p c r : fixed r p c → fixing p c ≼ r.
  Proof.
    intros Hr. exists r. apply resource_eq; intros; try (symmetry; apply unit_op);
      unfold op; simpl; [naive_solver|cbv [ε]; simpl; tauto..].
  Qed.
End basic.
