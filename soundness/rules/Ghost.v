(** * Ghost variables, and the algebra of stakes: [ghost.rs] *)
From Palisade Require Export Move.

Section ghost.
  Context `{theory} `{setting}.

  Lemma OwnValid_sound p g a : own p g a ⊢ ⌜element (pcm_of p) a⌝.
  Proof. intros x Hvalid%valid_local Hx. exact (ghost_element _ _ _ _ Hvalid Hx). Qed.

  Lemma staking_sum_included k a b :
    staking k (sum (stakes_of (governed_by k)) a b) ≼ staking k a · staking k b.
  Proof.
    set (M := stakes_of _).
    destruct (classic (element M a ∧ element M b)) as [[]|Hjunk]; [unfold M; by rewrite staking_sum|].
    exists (staking k a · staking k b).
    apply resource_eq; try (cbv; tauto); try (intros; symmetry; apply unit_op).
    intros k'. rewrite !stakes_op; simpl. rewrite <-!when_op. unfold when.
    destruct (test _) as [->|]; [|done].
    replace (lift _ a · lift _ b) with (Junk (M:=M)); [by rewrite op_comm|].
    apply not_and_or in Hjunk as [?|?]; [|rewrite op_comm]; by erewrite lift_junk.
  Qed.

  Lemma OwnJoin_sound :
    (∀ p g a b, own p g a ∗ own p g b ⊢ own p g (sum (pcm_of p) a b)) ∧
    (∀ k a b, stake k a ∗ stake k b ⊢ stake k (sum (stakes_of (governed_by k)) a b)).
  Proof.
    split.
    - intros p g a b x Hvalid Hx. unfold own. rewrite ghost_sum, owns_op; [done|..];
        apply (OwnValid_sound p g _ x Hvalid); [by eapply star_l|by eapply star_r].
    - intros k a b x _. unfold stake. rewrite <-owns_op. simpl. by rewrite staking_sum_included.
  Qed.

  Lemma OwnSplit_sound :
    (∀ p g a b (M := pcm_of p), element M a ∧ element M b → own p g (sum M a b) ⊢ own p g a ∗ own p g b) ∧
    (∀ k a b (M := stakes_of (governed_by k)), element M a ∧ element M b →
    stake k (sum M a b) ⊢ stake k a ∗ stake k b).
  Proof.
    unfold own, stake.
    split; [intros ???? []; by rewrite ghost_sum, owns_op|intros ??? []; by rewrite staking_sum, owns_op].
  Qed.

  (** The kernel's premise, that cores add up, is the field [core_additivity] of the PCM. *)
  Lemma OwnCore_sound p g a : own p g a ⊢ known (own p g (core_of (pcm_of p) a)).
  Proof.
    intros x ??. simpl. rewrite <-core_ghost by (by apply (OwnValid_sound p g a x)). by apply core_mono.
  Qed.

  Lemma OwnUnit_sound :
    (∀ p g, emp ⊢ own p g (unit (pcm_of p))) ∧ (∀ k, emp ⊢ stake k (unit (stakes_of (governed_by k)))).
  Proof. unfold own, stake. split; intros; by rewrite ?ghost_unit, ?staking_unit, emp_owns. Qed.

  Lemma GhostAlloc_sound p a : element (pcm_of p) a → emp ⇛ some (λ g, own p g a).
  Proof.
    intros ?. rewrite emp_owns. apply moves_owns. intros h B F HL.
    destruct (sound_fresh_step _ _ _ _ HL) as [n Hstep].
    exists (ghost p n a). split; [exists n; by simpl|]. rewrite <-(recording_same h). apply Hstep; [|done].
    apply step_ghost; [by eapply sound_orderly|done|]. intros f. rewrite unit_op. intros Hunused _.
    apply (defined_included _ _ (lift _ a · ε)); [apply op_mono; [done|]; by apply Hunused|].
    rewrite op_unit. by apply lift_defined.
  Qed.

  Lemma GhostUpdate_sound p g a b (M := pcm_of p) :
    (∀ f, element M a ∧ element M f ∧ element M (sum M a f) → element M b ∧ element M (sum M b f)) →
    own p g a ⇛ own p g b.
  Proof.
    intros Hframes. apply moves_owns. intros h B F HL. exists (ghost p g b). split; [by simpl|].
    rewrite <-(recording_same h). eapply sound_step; [done| |done]. intros n.
    apply step_ghost; [by eapply sound_orderly|done|]. intros f _ Hvalid.
    pose proof (ghosts_defined _ Hvalid p g) as Hdefined. rewrite ghosts_op, ghosts_ghost in Hdefined.
    destruct (defined_lift _ (ghosts f p g)) as (c & ? & E);
      [eapply defined_included, Hdefined; apply included_r|].
    assert (element M a) by (eapply lift_defined, defined_included, Hdefined; apply included_l).
    rewrite E in *. rewrite <-lift_sum, lift_defined in Hdefined by done.
    destruct (Hframes c); [done|]. rewrite <-lift_sum by done. by apply lift_defined.
  Qed.

  (** The kernel also lets one write a stake in a PCM that is not its protocol's. No write gives one,
      so it means that its value is a summand of the unit. It obeys the same three rules, and is a
      key under the same obligation. *)
  Definition stray_stake (M : pcm data) (a : data) : assertion := ⌜lift M a ≼ ε⌝.

  Lemma stray_stakes M a b :
    stray_stake M a ∗ stray_stake M b ⊢ stray_stake M (sum M a b) ∧
    (element M a ∧ element M b → stray_stake M (sum M a b) ⊢ stray_stake M a ∗ stray_stake M b) ∧
    emp ⊢ stray_stake M (unit M) ∧
    (¬ (element M a ∧ element M (sum M a a)) → stray_stake M a ∗ stray_stake M a ⊢ ⌜False⌝).
  Proof.
    assert (∀ b x, (stray_stake M a ∗ stray_stake M b) x → lift M a ≼ ε ∧ lift M (sum M a b) ≼ ε) as Hjoin.
    { intros c x [Ha Hc]%pure_star. split; [done|]. simpl in Hc.
      by rewrite lift_sum_included, Ha, Hc, unit_op. }
    split_and!; [by intros x _ []%Hjoin| |by intros x _ _; simpl|].
    - intros [] x _ Hx. simpl in Hx. rewrite lift_sum in Hx by done. apply pure_star. simpl.
      split; (etrans; [|exact Hx]); [apply included_l|apply included_r].
    - intros Ha x _ []%Hjoin. apply Ha. split; by eapply lift_defined, defined_included, unit_defined.
  Qed.
End ghost.
