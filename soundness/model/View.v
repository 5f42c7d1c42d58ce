(** * Views

    A view says which events happen before a point, and which writes have been observed there.
    After each event a thread has three, one for each of its parts, and each write has one. *)
From Palisade Require Export Graph.

Inductive mark := Before (e : event) | Observed (w : event).
Definition view := mark → Prop.

Definition within (V U : view) : Prop := ∀ m, V m → U m.
Infix "⊴" := within (at level 70).
Definition unite (V U : view) : view := λ m, V m ∨ U m.
Definition everything : view := λ _, True.
(** The largest view that has not observed [w]. *)
Definition except (w : event) : view := λ m, m ≠ Observed w.

Global Instance within_preorder : PreOrder within.
Proof. split; unfold within; red; auto. Qed.
Global Hint Extern 0 (_ ⊴ _) => reflexivity : core.
Lemma within_everything V : V ⊴ everything.
Proof. done. Qed.
Global Hint Resolve within_everything : core.
Lemma unite_l V U : V ⊴ unite V U.
Proof. by left. Qed.
Lemma unite_r V U : U ⊴ unite V U.
Proof. by right. Qed.
Lemma unite_within V U W : V ⊴ W → U ⊴ W → unite V U ⊴ W.
Proof. intros HV HU m [|]; auto. Qed.
Lemma within_except (V : view) w : ¬ V (Observed w) → V ⊴ except w.
Proof. by intros ? m ? ->. Qed.

Section view.
  Context `{setting}.
  Local Notation C := G_consistent.

  (** To observe a write is to observe all that come before it in modification order. *)
  Definition observing (w : event) : view :=
    λ m, match m with Before _ => False | Observed w' => (mo G)^? w' w end.

  Definition current (e : event) : view :=
    λ m, match m with
         | Before a => (hb G)^? a e
         | Observed w => ∃ w' a, (mo G)^? w w' ∧ (rf G)^? w' a ∧ (hb G)^? a e
         end.

  (** The view at the thread's last release fence. *)
  Definition released (e : event) : view :=
    λ m, ∃ f, is_fence G f ∧ releasing G f ∧ (sb G)^? f e ∧ current f m.

  (** Whoever acquires [w] synchronises with [a]. *)
  Definition heads (a w : event) : Prop :=
    releasing G a ∧ ∃ x, (⦗is_fence G⦘ ⨾ sb G)^? a x ∧ rs G x w.
  Definition message (w : event) : view := unite (observing w) (λ m, ∃ a, heads a w ∧ current a m).

  (** The view that an acquire fence would give the thread. *)
  Definition acquired (e : event) : view :=
    unite (current e) (λ m, ∃ w r, rf G w r ∧ atomic G r ∧ (sb G)^? r e ∧ message w m).

  (** ** How views grow *)

  Lemma current_self e : current e (Before e).
  Proof. by left. Qed.
  Lemma current_hb a b : (hb G)^? a b → current a ⊴ current b.
  Proof. intros ? [x|w]; simpl; [|intros (? & ? & ? & ? & ?)]; eauto 8 using hb_optional_trans. Qed.
  Lemma current_sb a b : (sb G)^? a b → current a ⊴ current b.
  Proof. intros. by apply current_hb, sb_optional_hb. Qed.
  Lemma released_sb a b : (sb G)^? a b → released a ⊴ released b.
  Proof. intros ? m (f & ? & ? & ? & ?). exists f. eauto using sb_optional_trans. Qed.
  Lemma acquired_sb a b : (sb G)^? a b → acquired a ⊴ acquired b.
  Proof.
    intros ? m [|(w & r & ? & ? & ? & ?)]; [left; by eapply current_sb|right].
    exists w, r. eauto using sb_optional_trans.
  Qed.
  Lemma released_current e : released e ⊴ current e.
  Proof. intros m (f & _ & _ & ? & ?). by eapply current_sb. Qed.
  Lemma current_acquired e : current e ⊴ acquired e.
  Proof. apply unite_l. Qed.
  Lemma observing_self w : observing w (Observed w).
  Proof. by left. Qed.
  Lemma observing_current w a : (rf G)^? w a → observing w ⊴ current a.
  Proof. intros ? [|w'] ?; [done|]. exists w, a. by split_and!; [..|left]. Qed.
  Lemma observing_message w : observing w ⊴ message w.
  Proof. apply unite_l. Qed.

  (** ** Synchronisation *)

  Lemma release_fence f : is_fence G f → releasing G f → current f ⊴ released f.
  Proof. intros ?? m ?. exists f. by split_and!; [..|left|]. Qed.

  Lemma rs_self w : is_write G w → atomic G w → rs G w w.
  Proof.
    intros. exists w. split; [done|]. exists w. split; [by left|]. by do 2 (exists w; split; [done|]).
  Qed.
  Lemma release_write w : is_write G w → releasing G w → current w ⊴ message w.
  Proof.
    intros ?? m ?. right. exists w. repeat split; try done.
    exists w. split; [by left|]. by apply rs_self, releasing_atomic.
  Qed.
  Lemma fenced_write w : is_write G w → atomic G w → released w ⊴ message w.
  Proof.
    intros Hw ? m (f & Hfence & ? & Hf & ?). right. exists f. repeat split; try done.
    exists w. split; [|by apply rs_self]. right. exists f. split; [done|].
    destruct Hf as [->|]; [|done]. destruct Hw as (? & ? & ? & ?), Hfence. same_label.
  Qed.
  Lemma release_sequence u w : replaces u w → message w ⊴ message u.
  Proof.
    intros Hu m [Hm|(a & (? & x & ? & x1 & ? & x2 & ? & x3 & ? & x4 & ? & ?) & ?)].
    - left. destruct m; [done|]. eapply mo_optional_trans; [exact Hm|]. right. by apply replaces_mo.
    - right. exists a. repeat split; try done. exists x. split; [done|].
      exists x1. split; [done|]. exists x2. split; [done|]. exists x3. split; [done|].
      exists x4. split; [done|]. by eapply rtc_r.
  Qed.

  Lemma synchronise w r b :
    rf G w r → atomic G r → (sb G ⨾ ⦗is_fence G⦘)^? r b → acquiring G b → message w ⊴ current b.
  Proof.
    intros ?? Hb ?. apply unite_within.
    - rewrite (observing_current w r) by (by right). apply current_sb.
      destruct Hb as [|(? & ? & [-> _])]; [left|right]; done.
    - intros m (a & (? & x & ? & ?) & ?). apply (current_hb a); [|done]. right. apply sw_hb.
      exists a. split; [done|]. exists x. split; [done|]. exists w. split; [done|].
      do 2 (exists r; split; [done|]). by exists b.
  Qed.
  Lemma acquire_read w r : rf G w r → acquiring G r → message w ⊴ current r.
  Proof. intros. apply (synchronise w r); [|apply acquiring_atomic|left|]; done. Qed.
  Lemma atomic_read w r : rf G w r → atomic G r → message w ⊴ acquired r.
  Proof. intros ?? m ?. right. exists w, r. by split_and!; [..|left|]. Qed.
  Lemma acquire_fence e f : sb G e f → is_fence G f → acquiring G f → acquired e ⊴ current f.
  Proof.
    intros. apply unite_within; [apply current_sb; by right|].
    intros m (w & r & ? & ? & Hr & ?). apply (synchronise w r); try done.
    right. exists f. split; [|done]. destruct Hr as [->|]; eauto using sb_trans.
  Qed.

  (** ** What coherence says of views *)

  (** A read meets no write older than one that has been observed. *)
  Lemma read_coherent w r x : rf G w r → current r (Observed x) → ¬ mo G w x.
  Proof.
    intros Hrf (w' & a & Hw' & Ha & Hr) ?.
    assert (mo G w w') as Hmo by (destruct Hw' as [<-|]; eauto using mo_trans).
    destruct Hr as [->|]; [|eauto using incoherent, eco_rf, rb_eco]. destruct Ha as [->|Ha].
    - destruct (rf_address _ _ Hrf) as (? & _ & ?), (mo_shape _ C _ _ Hmo) as (? & _ & ?). by eapply not_both.
    - rewrite (rf_unique _ C _ _ _ Hrf Ha) in Hmo. by eapply (mo_irreflexive _ C).
  Qed.
  (** A write comes after each one that has been observed. *)
  Lemma write_coherent e u w : hb G e u → current e (Observed w) → ¬ (mo G)^? u w.
  Proof.
    intros ? (w' & a & Hw' & Ha & ?) Hu. assert (hb G a u) by eauto using hb_after.
    destruct (mo_optional_trans _ _ _ Hu Hw') as [<-|]; [|eauto using incoherent, eco_rf, mo_eco].
    destruct Ha as [<-|]; [by eapply hb_irreflexive|by eapply hb_not_rf].
  Qed.
  Lemma own_write_coherent u w : current u (Observed w) → ¬ mo G u w.
  Proof.
    intros (w' & a & Hw' & Ha & Hu) ?.
    assert (mo G u w') as Hmo by (destruct Hw' as [<-|]; eauto using mo_trans).
    destruct Hu as [->|]; [|eauto using incoherent, eco_rf, mo_eco].
    destruct Ha as [->|(? & _ & ?)%rf_address]; [by eapply (mo_irreflexive _ C)|].
    destruct (mo_shape _ C _ _ Hmo) as (? & ? & _). by eapply not_both.
  Qed.

  Lemma sequence_mo a b : rtc (rf G ⨾ rmw G) a b → (mo G)^? a b.
  Proof. induction 1; [by left|]. eapply mo_optional_trans; [right; by apply replaces_mo|done]. Qed.
  Lemma heads_sequence a w : heads a w → ∃ x, (hb G)^? a x ∧ rtc (rf G ⨾ rmw G) x w.
  Proof.
    intros (_ & x & Hx & ? & [<- _] & y & Hy & ? & [<- _] & ? & [<- _] & ?). exists y. split; [|done].
    apply sb_optional_hb, (sb_optional_trans _ x).
    - destruct Hx as [|(? & [<- _] & ?)]; [left|right]; done.
    - destruct Hy as [|(_ & ? & _)]; [left|right]; done.
  Qed.
  Lemma message_coherent w w' : message w (Observed w') → ¬ mo G w w'.
  Proof.
    intros [Hw'|(a & (x & Hx & Hw%sequence_mo)%heads_sequence & Ha)]; [by apply mo_asymmetric|].
    intros ?. apply (own_write_coherent x w'); [by eapply current_hb|].
    destruct Hw as [->|]; eauto using mo_trans.
  Qed.

  Lemma acquired_prefix D e a : is_prefix D → D e → acquired e (Before a) → D a.
  Proof.
    intros HD ? [|(w & r & ? & _ & Hr%sb_optional_hb & [[]|(b & (x & Hb & ?)%heads_sequence & Ha)])];
      [by eapply prefix_hb|].
    eapply (prefix_hb D HD _ _ Ha), (prefix_hb D HD _ _ Hb), prefix_sequence, prefix_rf,
      (prefix_hb D HD _ _ Hr); done.
  Qed.

  (** A thread that all writes to an address happen before has the view of each. *)
  Lemma message_settled D w l e :
    is_prefix D → D w → writes G w l → (∀ x, D x → writes G x l → (hb G)^? x e) → message w ⊴ current e.
  Proof.
    intros HD ?? Hall. apply unite_within.
    - rewrite (observing_current w w) by (by left). auto using current_hb.
    - intros m (a & (x & ? & Hx)%heads_sequence & ?). apply (current_hb a); [|done].
      apply (hb_optional_trans _ x), Hall; [done|by eapply prefix_sequence|].
      destruct (sequence_mo _ _ Hx) as [->|]; [done|by eapply mo_writes].
  Qed.
End view.
