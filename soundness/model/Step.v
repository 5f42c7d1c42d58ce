(** * The ways in which one entry of a ledger may change *)
From Palisade Require Export Balance.

Section step.
  Context `{signature} `{setting}.
  Context (n : nat) (touched : Z → Prop) (N : notebook) (B : view).
  Implicit Types (M : memory) (r f : resource).
  Local Notation step := (step n touched N B).

  (** ** Ghosts and knowledge *)

  Definition placeless r : Prop := shares r = shares ε ∧ fixed r = fixed ε.

  Lemma placeless_portion r f p c : placeless r → portion (r · f) p c = portion f p c.
  Proof. intros [E _]. unfold portion. rewrite shares_op, E. f_equal. apply unit_op. Qed.
  Lemma placeless_fixed r f p c : placeless r → fixed (r · f) p c ↔ fixed f p c.
  Proof.
    intros [_ E]. change (fixed r p c ∨ fixed f p c ↔ fixed f p c). rewrite E. split; [by intros [[]|]|auto].
  Qed.
  Lemma placeless_claims r f p c : placeless r → claims (r · f) p c ↔ claims f p c.
  Proof. intros. unfold claims. by rewrite placeless_portion, placeless_fixed. Qed.

  Lemma step_placeless M r r' :
    orderly N → placeless r' → (∀ k, stakes r' k = stakes r k) → (∀ x, facts r' x → true_at N B x) →
    (∃ m, ∀ p g, (m ≤ g)%nat → ghosts r' p g = ε) →
    (∀ f p g, unused_from n (r · f) → valid (r · f) → ghosts r' p g · ghosts f p g ≠ Junk) →
    step M r M r'.
  Proof.
    intros HN Hr' ? Htrue [m Hm] Hghosts. split; auto.
    - intros f ? Hpossible. pose proof (possible_valid _ _ _ Hpossible).
      destruct (possible_included _ _ _ _ (included_r _ _) Hpossible) as [Hf Hfacts _].
      assert (∀ x, facts (r' · f) x → true_at N everything x) by (intros x [|]; eauto using true_mono).
      split.
      + intros p c c'. rewrite !placeless_claims by done. apply Hf.
      + intros p c. rewrite placeless_portion by done. apply Hf.
      + intros p c. rewrite placeless_portion, placeless_fixed by done. apply Hf.
      + eauto using true_compatible.
      + intros. by apply Hghosts.
      + destruct (finitely_named _ Hf) as [m' Hm']. exists (m `max` m')%nat. intros g ?.
        destruct (Hm' g) as [? Hnames]; [lia|]. split.
        * intros p. by rewrite ghosts_op, Hm, unit_op by lia.
        * intros ??. by rewrite placeless_claims.
    - intros _. split; [done|]. intros p c _. rewrite <-(op_unit r'), placeless_claims by done.
      by intros ?%claims_unit.
    - intros p f _ [??]%(short_included _ _ f (included_r _ _)).
      split; [intros c; by rewrite placeless_portion|by rewrite placeless_fixed].
  Qed.

  Lemma step_knowledge M r' :
    orderly N → placeless r' → stakes r' = stakes ε → ghosts r' = ghosts ε →
    (∀ x, facts r' x → true_at N B x) → step M ε M r'.
  Proof.
    intros ?? Hstakes Hghosts ?.
    apply step_placeless; rewrite ?Hstakes, ?Hghosts; try done; [by exists 0%nat|].
    intros f p g _ Hvalid. apply (ghosts_defined _ Hvalid).
  Qed.

  Lemma step_ghost M r p g b :
    orderly N → stakes r = stakes ε →
    (∀ f, unused_from n (r · f) → valid (r · f) → lift _ b · ghosts f p g ≠ Junk) → step M r M (ghost p g b).
  Proof.
    intros ? Hstakes Hb. apply step_placeless; rewrite ?Hstakes; try done.
    - exists (S g). intros. apply when_false. lia.
    - intros f p' g' ? Hvalid; simpl. unfold when. destruct (test _) as [[-> ->]|]; [by auto|].
      rewrite unit_op. eapply ghosts_defined, valid_included, Hvalid. apply included_r.
  Qed.

  (** ** Places *)

  (** A resource that has nothing but claims to [p] with the content [c]. *)
  Record claim_to (p : place) (c : content) r : Prop := {
    claim_only p' c' : claims r p' c' → p' = p ∧ c' = c;
    claim_alone : facts r = facts ε ∧ packs r = packs ε ∧ ghosts r = ghosts ε ∧ stakes r = stakes ε;
  }.
  Lemma share_claim_to p c q : claim_to p c (share p c q).
  Proof. split; [apply claims_share|done]. Qed.
  Lemma fixing_claim_to p c : claim_to p c (fixing p c).
  Proof. split; [apply claims_fixing|done]. Qed.
  Lemma portion_fixing p c f p' c' : portion (fixing p c · f) p' c' = portion f p' c'.
  Proof. unfold portion. rewrite shares_op. f_equal. apply unit_op. Qed.

  Lemma unclaimed r f p c :
    ¬ claims r p c → (portion (r · f) p c == portion f p c)%Q ∧ (fixed (r · f) p c ↔ fixed f p c).
  Proof.
    intros [??]%not_or_and. split; [|split; [by intros [|]|by right]].
    rewrite portion_op. pose proof (portion_nonneg r p c). lra.
  Qed.

  Lemma valid_claim p c r f :
    claim_to p c r → valid f → (∀ c', claims f p c' → c' = c) →
    (portion (r · f) p c <= 1)%Q → (fixed (r · f) p c → portion (r · f) p c < 1)%Q → valid (r · f).
  Proof.
    intros [Honly (Hfacts & _ & Hghosts & _)] Hf Hc ??.
    assert (∀ q g, ghosts (r · f) q g = ghosts f q g) as Hsame
      by (intros; rewrite ghosts_op, Hghosts; apply unit_op).
    split.
    - intros p' c1 c2 [[-> ->]%Honly|]%claims_op [[? ->]%Honly|]%claims_op; subst;
        eauto using one_content, eq_sym.
    - intros p' c'.
      destruct (classic (claims r p' c')) as [[-> ->]%Honly|[-> _]%(unclaimed _ f)]; [done|apply Hf].
    - intros p' c'.
      destruct (classic (claims r p' c')) as [[-> ->]%Honly|[-> ->]%(unclaimed _ f)]; [done|apply Hf].
    - intros x y [Hx|] [Hy|]; rewrite ?Hfacts in *; try done. by apply Hf.
    - intros q g. rewrite Hsame. apply Hf.
    - destruct (finitely_named _ Hf) as [m Hm].
      exists (m `max` match p with Name _ g => S g | _ => 0 end)%nat.
      intros g ?. destruct (Hm g) as [? Hnames]; [lia|]. split; [intros; by rewrite Hsame|].
      intros ?? [[<- _]%Honly|?%Hnames]%claims_op; [lia|done].
  Qed.
  Lemma short_elsewhere p c r f p' : claim_to p c r → p' ≠ p → short p' f → short p' (r · f).
  Proof.
    intros [Honly _] ? [??]. assert (∀ c', ¬ claims r p' c') as Hnone by (by intros ? []%Honly).
    split; [intros c'; by destruct (unclaimed r f p' c') as [-> _]|
      by destruct (unclaimed r f p' Dead) as [_ ->]].
  Qed.

  (** All of a place, for now or for ever. *)
  Definition occupies (p : place) (c : content) r : Prop := r = share p c 1 ∨ r = fixing p c.

  Lemma occupies_claim_to p c r : occupies p c r → claim_to p c r.
  Proof. intros [->| ->]; [apply share_claim_to|apply fixing_claim_to]. Qed.
  Lemma valid_occupied p c r f : occupies p c r → valid f → (∀ c', ¬ claims f p c') → valid (r · f).
  Proof.
    intros Hr ? Hfree. destruct (unclaimed f r p c (Hfree c)) as [Hportion Hfixed]. rewrite (op_comm f) in *.
    apply (valid_claim p c); [by apply occupies_claim_to|done|by intros ? ?%Hfree|..];
      rewrite Hportion, ?Hfixed.
    - destruct Hr as [->| ->]; [by rewrite portion_share|]. unfold portion; simpl. by rewrite amount_unit.
    - destruct Hr as [->| ->]; [done|]. unfold portion; simpl. by rewrite amount_unit.
  Qed.

  Definition set_content M (p : place) (c : content) (since : event) : memory :=
    λ p', if test (p' = p) then Some (c, since) else M p'.

  Lemma step_occupy M r p c since r' :
    occupies p c r' → stakes r = stakes ε → current since ⊴ B →
    (∀ f c', possible M N (r · f) → ¬ claims f p c') →
    (∀ f, match p with Cell l => touched l | Name _ _ => True | Block _ => False end → ¬ short p (r · f)) →
    step M r (set_content M p c since) r'.
  Proof.
    intros Hr' Hstakes ? Hfree Hlong. pose proof (occupies_claim_to _ _ _ Hr') as Hclaim.
    pose proof Hclaim as [Honly (Hfacts & _ & _ & Hstakes')]. unfold set_content. split.
    - intros f _ Hf. eapply valid_occupied; [done| |by auto]. eapply valid_included, Hf. apply included_r.
    - intros _. split; [by rewrite Hfacts|]. intros ?? _ [-> ->]%Honly. by_tests; [eauto|done].
    - intros p'. by_tests; subst; auto.
    - intros p' f Hp' Hshort. destruct (classic (p' = p)) as [->|].
      + destruct (Hlong f); [by destruct p|done].
      + eapply short_elsewhere, short_included, Hshort; [done..|apply included_r].
    - intros. by rewrite Hstakes, Hstakes'.
  Qed.

  (** The owner of all of a place may give it any content. *)
  Lemma step_overwrite M p c c' since r' :
    occupies p c' r' → current since ⊴ B → step M (share p c 1) (set_content M p c' since) r'.
  Proof.
    intros. apply step_occupy; try done.
    - intros f c1 [? _ _]. eapply whole_excludes; [done|]. by rewrite portion_share.
    - intros f _ [Hshort _]. specialize (Hshort c). rewrite portion_op, portion_share in Hshort by done.
      pose proof (portion_nonneg f p c). lra.
  Qed.
  Lemma step_allocate M p c since :
    M p = None → match p with Cell l => ¬ touched l | Block _ => True | Name _ _ => False end →
    current since ⊴ B →
    step M ε (set_content M p c since) (share p c 1).
  Proof.
    intros ? Hp ?. apply step_occupy; [by left|done..| |by destruct p].
    intros f c'. rewrite unit_op. intros Hf ?. apply (possible_places _ _ _ Hf p c'); by destruct p.
  Qed.

  Lemma step_freeze M l v q : (0 < q)%Q → step M (share (Cell l) (Value v) q) M (fixing (Cell l) (Value v)).
  Proof.
    intros Hq. pose proof (share_claims (Cell l) (Value v) q Hq) as Hclaims. split; auto.
    - intros f _ [Hvalid _ _]. destruct (claimed_short _ _ _ _ Hvalid Hclaims) as [Hshort _]; [done|].
      apply (valid_claim (Cell l) (Value v)); rewrite ?portion_fixing;
        auto using fixing_claim_to, Qlt_le_weak.
      + eapply valid_included, Hvalid. apply included_r.
      + intros c' ?. apply (one_content _ Hvalid (Cell l)); apply claims_op; auto.
    - intros [_ Hplaces]. split; [done|]. intros ?? _ [-> ->]%claims_fixing. by apply Hplaces.
    - intros p f _ [??]%(short_included _ _ f (included_r _ _)).
      split; [intros; by rewrite portion_fixing|by intros [[]|]].
  Qed.

  (** A new name comes with a token for each role. *)
  Definition tokens (g : nat) : resource :=
    share (Name Identity g) Blank 1 · (share (Name Span g) Blank 1 · share (Name Ticket g) Blank 1).

  Lemma step_name M : step M ε M (tokens n).
  Proof.
    unfold tokens. split; auto.
    - intros f. rewrite unit_op, <-!op_assoc. intros Hunused [? _ _].
      destruct (Hunused n) as [_ Hfree]; [done|].
      repeat (eapply valid_occupied; [by left| |]); try done; intros c; rewrite !claims_op;
        intros Hc; repeat destruct Hc as [[[=] _]%claims_share|Hc]; by eapply Hfree.
    - intros _. split; [by intros x [[]|[[]|[]]]|]. intros p c Hp. rewrite !claims_op.
      by intros [[-> _]%claims_share|[[-> _]%claims_share|[-> _]%claims_share]].
    - intros p f Hp. rewrite unit_op, <-!op_assoc. intros.
      repeat (eapply short_elsewhere; [apply share_claim_to|intros ->; lia|]). done.
    - intros k. rewrite !stakes_op. change (ε · (ε · ε) = stakes ε k). by rewrite !unit_op.
  Qed.
End step.
