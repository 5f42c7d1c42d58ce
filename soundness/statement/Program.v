(** * Programs

    The first of the three files that state the theorem: the language of [kernel/src/gps/code.rs]. *)
From stdpp Require Export prelude.
Open Scope Z_scope.

(** A C11 memory order. Reads ignore its releasing half, and writes its acquiring half. *)
Inductive ordering := NonAtomic | Relaxed | Acquire | Release | AcquireRelease | Sequential.

Definition acquires (o : ordering) : bool :=
  match o with Acquire | AcquireRelease | Sequential => true | _ => false end.
Definition releases (o : ordering) : bool :=
  match o with Release | AcquireRelease | Sequential => true | _ => false end.

(** An operator cannot fail, so it is any function on integers: the kernel's are among them.
    A variable is named by how many newer ones are in scope. *)
Inductive operand :=
  | Literal (n : Z)
  | Local (index : nat)
  | Unary (operator : Z → Z) (a : operand)
  | Binary (operator : Z → Z → Z) (a b : operand).

(** The newest variable comes first. No rule of the kernel accepts one that is out of scope. *)
Definition scope := list Z.

Fixpoint value (vs : scope) (a : operand) : Z :=
  match a with
  | Literal n => n
  | Local index => nth index vs 0
  | Unary operator a => operator (value vs a)
  | Binary operator a b => operator (value vs a) (value vs b)
  end.

(** [Meaning.v] says what each action does, and to which operands. *)
Inductive action :=
  | Alloc
  | Free
  | Load (o : ordering)
  | Store (o : ordering)
  | Cas (success failure : ordering)
  | WeakCas (success failure : ordering)
  | CompareExchange (success failure : ordering)
  | Modify (o : ordering) (operator : Z → Z → Z)
  | Fence (o : ordering)
  | Any
  | Remainder
  | Assert.

(** An update that always writes is [Modify], whose operator takes the old value and the operand.
    It is the kernel's [Fetch], and these two. *)
Definition Swap (o : ordering) : action := Modify o (λ _ new, new).
Definition FetchAdd (o : ordering) (word : option Z) : action :=
  Modify o (λ old amount,
    match word with Some bits => (old + amount) mod 2 ^ bits | None => old + amount end).

Inductive code :=
  | Give (a : operand)
  | Do (a : action) (operands : list operand)
  | Call (function : nat) (operands : list operand)
  | Let (first rest : code)
  | Seq (first rest : code)
  | If (test : operand) (yes no : code)
  | Repeat (body : code)
  | Fork (child : code).

(** Code together with the values that it runs on. [Run] is for compound code, as [enter] makes it. *)
Inductive program :=
  | Return (v : Z)
  | Act (a : action) (arguments : list Z)
  | Invoke (function : nat) (arguments : list Z)
  | Run (vs : scope) (c : code).

(** The program that runs [c] in a scope, with the operands at its head evaluated. *)
Definition enter (vs : scope) (c : code) : program :=
  match c with
  | Give a => Return (value vs a)
  | Do a operands => Act a (map (value vs) operands)
  | Call function operands => Invoke function (map (value vs) operands)
  | _ => Run vs c
  end.
