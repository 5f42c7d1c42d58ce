(** * Ledgers

    A ledger lists resources, each with the view at which it was born. We keep only what can be
    asked of such a list: the sum of the entries whose birth lies in a given set. Reordering,
    splitting and merging entries are then equations. *)
From Palisade Require Export View Basic.

Section ledger.
  Context `{signature}.

  Record ledger := {
    born_in : (view → Prop) → resource;
    born_in_mono (S S' : view → Prop) : (∀ B, S B → S' B) → born_in S ≼ born_in S';
  }.
  Implicit Types L F : ledger.

  Lemma ledger_eq L F : (∀ S, born_in L S = born_in F S) → L = F.
  Proof.
    destruct L, F; simpl. intros <-%functional_extensionality. f_equal. apply proof_irrelevance.
  Qed.

  Program Definition ledger_add L F : ledger := {| born_in S := born_in L S · born_in F S |}.
  Next Obligation. intros. apply op_mono; by apply born_in_mono. Qed.
  Program Definition empty_ledger : ledger := {| born_in _ := ε |}.
  Next Obligation. done. Qed.
  Global Program Instance ledger_monoid : monoid ledger := {| op := ledger_add; ε := empty_ledger |}.
  Solve All Obligations with intros; apply ledger_eq; intros; simpl; rearrange.

  Program Definition entry (B : view) (r : resource) : ledger := {| born_in S := when (S B) r |}.
  Next Obligation. intros. apply when_mono. auto. Qed.

  Lemma born_in_op L F S : born_in (L · F) S = born_in L S · born_in F S.
  Proof. done. Qed.
  Lemma born_in_entry B r S : born_in (entry B r) S = when (S B) r.
  Proof. done. Qed.
  Lemma entry_op B r s : entry B (r · s) = entry B r · entry B s.
  Proof. apply ledger_eq. intros. apply when_op. Qed.
  Lemma entry_unit B : entry B ε = ε.
  Proof. apply ledger_eq. intros. exact (when_unit _). Qed.
  Lemma entry_mono B r s : r ≼ s → entry B r ≼ entry B s.
  Proof. intros [? ->]. rewrite entry_op. apply included_l. Qed.
  Lemma entry_core B r : entry B r = entry B (core r) · entry B r.
  Proof. by rewrite <-entry_op, core_op_self. Qed.
  (** Knowledge that a ledger has can be taken from it again and again. *)
  Lemma entry_copy B r L : entry B (core r) ≼ L → L = entry B (core r) · L.
  Proof. intros [F ->]. by rewrite op_assoc, <-entry_op, core_twice. Qed.

  (** The sum of the entries that were born within [V]. *)
  Definition seen L (V : view) : resource := born_in L (λ B, B ⊴ V).

  Lemma seen_op L F V : seen (L · F) V = seen L V · seen F V.
  Proof. done. Qed.
  Lemma seen_in B r F V : B ⊴ V → seen (entry B r · F) V = r · seen F V.
  Proof. intros. rewrite seen_op. f_equal. by apply when_true. Qed.
  Lemma seen_out B r F V : ¬ B ⊴ V → seen (entry B r · F) V = seen F V.
  Proof. intros. rewrite seen_op. unfold seen at 1; simpl. by rewrite when_false, unit_op. Qed.
  Lemma seen_mono L V U : V ⊴ U → seen L V ≼ seen L U.
  Proof. intros. apply born_in_mono. intros. by etrans. Qed.
  Lemma seen_included L F V : L ≼ F → seen L V ≼ seen F V.
  Proof. intros [? ->]. apply included_l. Qed.
  Lemma entry_seen B r L V : entry B r ≼ L → B ⊴ V → r ≼ seen L V.
  Proof. intros [F ->] ?. rewrite seen_in by done. apply included_l. Qed.
  Lemma seen_raise B B' r F V : B ⊴ B' → seen (entry B' r · F) V ≼ seen (entry B r · F) V.
  Proof. intros. rewrite !seen_op. apply op_mono; [|done]. apply when_mono. intros. by etrans. Qed.

  (** The entries for a list of things. *)
  Definition entries {A} (f : A → ledger) (things : list A) : ledger := foldr (λ a L, f a · L) ε things.

  Lemma entries_cons {A} (f : A → ledger) a things : entries f (a :: things) = f a · entries f things.
  Proof. done. Qed.
  Lemma entries_take {A} (f : A → ledger) things a :
    a ∈ things → ∃ rest, entries f things = f a · entries f rest ∧ ∀ b, b ∈ things ↔ b = a ∨ b ∈ rest.
  Proof.
    induction 1 as [a rest|a b things _ (rest & E & Hrest)].
    - exists rest. split; [done|]. intros. apply elem_of_cons.
    - exists (b :: rest). rewrite !entries_cons, E. split; [rearrange|].
      intros c. rewrite !elem_of_cons, Hrest. tauto.
  Qed.
End ledger.
Arguments seen : simpl never.
Global Opaque entry ledger_monoid.
