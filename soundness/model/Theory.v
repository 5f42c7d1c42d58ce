(** * What a theory's names stand for

    With [signature], this is all that the proof assumes of the declarations. *)
From Palisade Require Export Program Assertion.

Class theory `{signature} := {
  (** What a write of a value in a state carries. *)
  carries : protocol → state → Z → assertion;
  carries_normal T s v : normal (carries T s v);
  key_of : escrow → assertion;
  content_of : escrow → assertion;
  key_normal E : normal (key_of E);
  content_normal E : normal (content_of E);
  (** Two keys conflict, or else hold stakes that may be keys and have no sum. *)
  key_exclusive E x :
    valid (whole x) → (key_of E ∗ key_of E) x →
    ∃ k, stakes_are_keys (governed_by k) = true ∧ stakes (local x) k = Junk;
  functions : nat → code;
}.
