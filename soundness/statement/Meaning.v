(** * The executions of a program, and what it is for one to be safe *)
From Palisade Require Export Execution.

(** A run gives [Some] value, or [None] if it failed or was cut short. A run may be cut anywhere,
    so a program that never ends has each finite part of its behaviour as an execution. *)
Definition outcome := option Z.

(** The labels of an action that is not a successful update, and what it gives. A read may claim
    any value: consistency decides whether it can have it. *)
Inductive emits : action → list Z → list label → outcome → Prop :=
  | emits_alloc size start : 0 < size → emits Alloc [size] [Allocated start size] (Some start)
  | emits_bad_alloc size : size ≤ 0 → emits Alloc [size] [Failed] None
  | emits_free start : emits Free [start] [Freed start] (Some 0)
  | emits_load o l v : emits (Load o) [l] [Read o l v] (Some v)
  | emits_store o l v : emits (Store o) [l; v] [Write o l v] (Some 0)
  | emits_failed_cas success failure l expected new v :
      v ≠ expected → emits (Cas success failure) [l; expected; new] [Read failure l v] (Some 0)
  | emits_failed_weak_cas success failure l expected new v :
      emits (WeakCas success failure) [l; expected; new] [Read failure l v] (Some 0)
  | emits_failed_exchange success failure l expected new v :
      v ≠ expected → emits (CompareExchange success failure) [l; expected; new] [Read failure l v] (Some v)
  | emits_fence o : emits (Fence o) [] [Fenced o] (Some 0)
  | emits_choice v : emits Any [] [] (Some v)
  | emits_remainder a b : b ≠ 0 → emits Remainder [a; b] [] (Some (a mod Z.abs b))
  | emits_bad_remainder a : emits Remainder [a; 0] [Failed] None
  | emits_assert v : v ≠ 0 → emits Assert [v] [] (Some 0)
  | emits_bad_assert : emits Assert [0] [Failed] None.

(** A successful update: its order, its address, the values read and written, and what it gives. *)
Inductive updates : action → list Z → ordering → Z → Z → Z → Z → Prop :=
  | updates_modify o operator l operand old :
      updates (Modify o operator) [l; operand] o l old (operator old operand) old
  | updates_cas success failure l old new : updates (Cas success failure) [l; old; new] success l old new 1
  | updates_weak_cas success failure l old new :
      updates (WeakCas success failure) [l; old; new] success l old new 1
  | updates_exchange success failure l old new :
      updates (CompareExchange success failure) [l; old; new] success l old new old.

(** [does G a arguments e e' result]: the action accounts for the events after [e], up to [e']. *)
Inductive does (G : execution) (a : action) (arguments : list Z) (e : event) : event → outcome → Prop :=
  | does_nothing result : emits a arguments [] result → does G a arguments e e result
  | does_one l result : emits a arguments [l] result → is G (next e) l → does G a arguments e (next e) result
  | does_update o l old new v :
      updates a arguments o l old new v →
      is G (next e) (Read o l old) → is G (next (next e)) (Write o l new) → rmw G (next e) (next (next e)) →
      does G a arguments e (next (next e)) (Some v).

Section runs.
  Context (G : execution) (functions : nat → code).
  Context (acts : action → list Z → event → event → outcome → Prop).

  (** [runs depth p e e' result]: the program accounts for the events after [e], up to [e'], and for
      all events of the threads that it forks. Its calls nest at most [depth] deep. *)
  Inductive runs : nat → program → event → event → outcome → Prop :=
    | runs_cut depth p e : runs depth p e e None
    | runs_return depth v e : runs depth (Return v) e e (Some v)
    | runs_act depth a arguments e e' result :
        acts a arguments e e' result → runs depth (Act a arguments) e e' result
    | runs_call depth f arguments e e' result :
        runs depth (enter (rev arguments) (functions f)) e e' result →
        runs (S depth) (Invoke f arguments) e e' result
    | runs_let depth vs first rest e e' e'' v result :
        runs depth (enter vs first) e e' (Some v) → runs depth (enter (v :: vs) rest) e' e'' result →
        runs depth (Run vs (Let first rest)) e e'' result
    | runs_let_cut depth vs first rest e e' :
        runs depth (enter vs first) e e' None → runs depth (Run vs (Let first rest)) e e' None
    | runs_seq depth vs first rest e e' e'' v result :
        runs depth (enter vs first) e e' (Some v) → runs depth (enter vs rest) e' e'' result →
        runs depth (Run vs (Seq first rest)) e e'' result
    | runs_seq_cut depth vs first rest e e' :
        runs depth (enter vs first) e e' None → runs depth (Run vs (Seq first rest)) e e' None
    | runs_if depth vs test yes no e e' result :
        runs depth (enter vs (if value vs test =? 0 then no else yes)) e e' result →
        runs depth (Run vs (If test yes no)) e e' result
    | runs_last_turn depth vs body e e' result :
        runs depth (enter vs body) e e' result → result ≠ Some 0 →
        runs depth (Run vs (Repeat body)) e e' result
    | runs_turn depth vs body e e' e'' result :
        runs depth (enter vs body) e e' (Some 0) → runs depth (Run vs (Repeat body)) e' e'' result →
        runs depth (Run vs (Repeat body)) e e'' result
    | runs_fork depth vs child e t last result :
        is G (next e) (Spawned t) → runs depth (enter vs child) (t, 0%nat) last result → is_last G last →
        runs depth (Run vs (Fork child)) e (next e) (Some 0).
End runs.

Definition execution_of (functions : nat → code) (main : program) (G : execution) (result : outcome) : Prop :=
  ∃ depth last, runs G functions (does G) depth main (0, 0)%nat last result ∧ is_last G last.

(** No consistent execution has a fault, and any value that the program gives satisfies [post]. *)
Definition safe (functions : nat → code) (main : program) (post : Z → Prop) : Prop :=
  ∀ G result, consistent G → execution_of functions main G result →
    ¬ faulty G ∧ ∀ v, result = Some v → post v.
