(** * Adding a note

    A new write may come anywhere in modification order. The notes stay in order if it fits after
    its neighbour on one side and before its neighbour on the other. *)
From Palisade Require Export Read.

Section insertion.
  Context `{signature} `{setting}.
  Local Notation C := G_consistent.
  Context (N : notebook) (u : event) (n : note).
  Local Notation k := (on n).
  Local Notation N' := (write_down u n N).
  Local Infix "≲" := (precedes (governed_by k)) (at level 70).
  Context (HN : orderly N) (Hnew : N u = None) (Hu : writes G u (address k)).

  Lemma placed_write_down : placed N'.
  Proof. intros k' w [[-> <-]|]%noted_write_down; [done|by apply HN|done]. Qed.
  Lemma noted_as_write_down k' s w : noted_as N' k' s w → w = u ∧ k' = k ∧ s = into n ∨ noted_as N k' s w.
  Proof. intros (m & [[-> ->]|[]]%write_down_Some & <- & <-); [by left|right; by exists m]. Qed.
  Lemma noted_old k' w : noted N k' w → noted N' k' w.
  Proof. intros. apply noted_write_down; auto. Qed.
  Lemma adjacent_old k' p w : adjacent N' k' p w → adjacent N k' p w.
  Proof. intros []. split; auto using noted_old. Qed.

  Context (Hbefore : ∀ p s, noted_as N k s p → adjacent N k p u → s ≲ into n ∧ pays k s n).
  Context (Hfirst : (∀ p, noted N k p → ¬ mo G p u) → stakes (got n) k ≼ total_in k (into n)).

  (** All is well up to the write just after [u]. *)
  Lemma linked_unless w m : N' w = Some m → ¬ (on m = k ∧ adjacent N k u w) → linked N' (on m) w m.
  Proof.
    intros [[-> ->]|[? Hw]]%write_down_Some Hother.
    - split; [|auto using noted_old]. intros p s [[-> _]|]%noted_as_write_down Hp%adjacent_old.
      + destruct (mo_irreflexive _ C u). apply Hp.
      + by eapply Hbefore.
    - destruct (notes_linked _ HN _ _ Hw) as [Hpays ?]. split; [|auto using noted_old].
      intros p s [(-> & E & _)|]%noted_as_write_down Hp%adjacent_old; [|by eauto]. rewrite E in Hp. tauto.
  Qed.

  Context (Hflows : flows N' ε) (Hdefined : total_in k (into n) ≠ Junk).
  Context (Hafter : ∀ b m, N b = Some m → on m = k → adjacent N k u b →
                      stakes (gave m) k ≼ total_in k (into n) → into n ≲ into m ∧ pays k (into n) m).

  Lemma fits_before b m : N b = Some m → on m = k → adjacent N k u b → into n ≲ into m ∧ pays k (into n) m.
  Proof.
    intros Hb Hk [Hub Hadjacent]. eapply Hafter; [done..|].
    apply (gave_bound N' k ε u _ b); [apply placed_write_down|done| | |by apply write_down_old|done|].
    - intros x mx Hx E ?. rewrite <-E. apply linked_unless; [done|]. intros (_ & Hux & _).
      apply write_down_Some in Hx as [[-> _]|[_ ?]]; [by eapply (mo_irreflexive _ C)|].
      apply (Hadjacent x); [by exists mx|done..].
    - exists n. by rewrite write_down_new.
    - split; [done|]. intros x [[-> _]|]%noted_write_down; [by intros ?%(mo_irreflexive _ C)|auto|done].
  Qed.

  Lemma orderly_write_down : orderly N'.
  Proof.
    pose proof (notes_placed _ HN) as Hplaced. split; [apply placed_write_down|..].
    - intros k' a s b t [(-> & -> & ->)|Ha]%noted_as_write_down [(-> & E & ->)|Hb]%noted_as_write_down Hmo.
      + by destruct (mo_irreflexive _ C u).
      + destruct (mo_earliest (λ x, noted N k x ∧ mo G u x) b) as (b' & [(m & ? & ?) ?] & Hleast);
          [intros x [?%Hplaced _]; by eapply writes_occurs|eauto using noted_as_noted|].
        apply (precedes_trans _ _ (into m)); [apply (fits_before b'); repeat split; auto|].
        apply (notes_precede N k b' _ b); [done|by exists m|done|eauto using noted_as_noted].
      + subst k'.
        destruct (last_noted N k (λ x, mo G x u) a) as (p & s' & ? & ? & Hlast); eauto using noted_as_noted.
        apply (precedes_trans _ _ s'); [apply (notes_precede N k a _ p); eauto using noted_as_noted|].
        apply (Hbefore p); [done|]. split; [done|]. intros x ???. by apply (Hlast x).
      + by eapply notes_ordered.
    - intros k' s w [(_ & -> & ->)|]%noted_as_write_down; [done|by eapply notes_defined].
    - intros w m Hw.
      destruct (classic (on m = k ∧ adjacent N k u w)) as [[E Hadjacent]|]; [|by apply linked_unless].
      pose proof Hadjacent as [Huw Hbetween]. assert (noted N' k u) by (apply noted_write_down; auto).
      apply write_down_Some in Hw as [[-> _]|[_ Hw]]; [by destruct (mo_irreflexive _ C u)|].
      rewrite E. split; [|intros Hnone; by destruct (Hnone u)].
      intros p s [(_ & _ & ->)|Hp%noted_as_noted]%noted_as_write_down [? Hgap]; [by eapply fits_before|].
      destruct (mo_total _ C p u (address k)) as [->|[|]]; [by auto|done|..].
      + destruct Hp as (? & ? & _). congruence.
      + by destruct (Hgap u).
      + by destruct (Hbetween p).
  Qed.
End insertion.
