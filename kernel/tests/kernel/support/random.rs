//! Seeded choices, and random terms in the tests' notation.

use std::cell::Cell;

/// SplitMix64 (Steele, Lea and Flood), whose stream no new version of a dependency can change.
#[derive(Default)]
pub(crate) struct Random(Cell<u64>);

impl Random {
    pub(crate) fn below(&self, bound: usize) -> usize {
        self.0.set(self.0.get().wrapping_add(0x9e37_79b9_7f4a_7c15));
        let mix = |bits: u64, shift: u32, odd: u64| (bits ^ bits >> shift).wrapping_mul(odd);
        let bits = mix(mix(self.0.get(), 30, 0xbf58_476d_1ce4_e5b9), 27, 0x94d0_49bb_1331_11eb);
        (mix(bits, 31, 1) % bound as u64) as usize
    }

    pub(crate) fn pick<T: Clone>(&self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }

    /// Replaces each `?name` in `pattern` by a random term of that kind, at most `depth` deep.
    pub(crate) fn expand(&self, pattern: &str, depth: u32) -> String {
        let mut pieces = pattern.split('?');
        let start = pieces.next().unwrap_or_default().to_owned();
        pieces.fold(start, |text, piece| {
            let (kind, rest) = piece.split_at(piece.find([' ', ')', '.']).unwrap_or(piece.len()));
            let (leaves, nodes) = grammar(kind);
            let is_leaf = depth == 0 || nodes.is_empty() || self.below(4) == 0;
            let choices: Vec<&str> = if is_leaf { leaves } else { nodes }.split(';').collect();
            text + &self.expand(self.pick(&choices).trim(), depth.saturating_sub(1)) + rest
        })
    }
}

/// The smallest and the compound forms of each kind of term.
fn grammar(kind: &str) -> (&'static str, &'static str) {
    match kind {
        "small" => ("1; 2; 1; 2; x; y", ""),
        "int" => (
            "-3; -1; 0; 1; 2; 5; x; y; x; y",
            "(+ ?int ?int); (+ ?int ?int ?int); (- ?int ?int); (* ?int ?int); (/ ?int ?int);
             (% ?int ?int); (min ?int ?int); (max ?int ?int); (if ?bool ?int ?int);
             (first ?pair); (apply ?map ?small)",
        ),
        "pair" => ("(tuple ?int ?bool); (tuple ?small true)", ""),
        "map" => ("(bind x ?int); (bind y ?small)", ""),
        "bool" => (
            "true; false; (== ?small ?small); (< ?int ?int); (<= ?int ?int); (even ?small)",
            "(! ?bool); (&& ?bool ?bool); (|| ?bool ?bool ?bool); (==> ?bool ?bool);
             (if ?bool ?bool ?bool); (== ?bool ?bool); (== ?int ?int); (== ?pair ?pair);
             (== ?map ?map); (second ?pair); (forall x ?bool); (exists y ?bool)",
        ),
        "fact" => ("true; (== ?small ?small); (<= ?small ?small); (< ?small ?small)", ""),
        "cell" => ("(uninit ?small); (|-> ?small ?small)", ""),
        "at" => ("(at ?small T ?state); (at 1 T ?state); (at 1 (U ?small) (N ?small))", ""),
        "state" => ("A; B; C", ""),
        "element" => ("0; 1; 1; 2; 2; 3; 4; x", ""),
        "own" => ("(own g (M ?element)); (own g (M ?small)); (own h (M ?small))", ""),
        "atom" => ("?cell; ?at; ?own; ?own; (packed E); ?fact; emp; (cells ?small); idle", ""),
        "modality" => ("known; shareable; pending", ""),
        "normal" => (
            "?atom",
            "(** ?normal ?normal); (|| ?normal ?normal); (&& ?normal ?normal); (known ?normal);
             (exists x ?normal); ?atom; ?atom",
        ),
        "any" => (
            "?atom; ?atom; (?modality ?atom)",
            "(** ?any ?any); (|| ?any ?any); (&& ?any ?any); (?modality ?any); (exists x ?any);
             (forall y ?any); (if ?fact ?any ?any); (==> ?fact ?any); (each 1 ?small y ?any); ?any",
        ),
        "rational" => (
            "p; q; p; q; (rat x); (rat 0); (rat 2)",
            "(+ ?rational ?rational); (- ?rational ?rational); (* ?rational ?rational); ?rational",
        ),
        "fraction" => ("p; q; p; q; (rat 1); (+ p q)", ""),
        "life" => ("life; life; reborn", ""),
        "part" => ("(share ?small ?small ?fraction); (alive ?life ?fraction)", ""),
        "phase" => ("A; B", ""),
        "stamped" => ("fence; access", ""),
        "traced" => (
            "(at ?small (Flag emp) ?phase); (at ?small (Lock emp) ?phase);
             (at ?small (Mortal ?life emp) ?phase); (at ?small (Counted ?life emp) ?phase)",
            "",
        ),
        "occupant" => (
            "?cell; (share ?small ?small ?fraction); (frozen ?small ?small); ?traced;
             (frozen ?small ?small life); (** (frozen ?small ?small life) (alive ?life q));
             (** (at ?small (Mortal life emp) ?phase) (alive life p));
             (** (at ?small (Mortal reborn emp) ?phase) (alive reborn q))",
            "",
        ),
        "holding" => (
            "?cell; ?part; ?part; ?traced; (frozen ?small ?small); (frozen ?small ?small ?life);
             (loan ?small ?small ?life ?fraction); (unborn ?life); (ended ?life); (fenced ?small);
             (stake ?small Tally (Token ?element)); (before.?stamped 1 (Flag emp) ?phase ?small);
             (after.?stamped 1 (Flag emp) ?phase ?small)",
            "(** ?holding ?holding); (|| ?holding ?holding); (known ?holding); ?holding; ?holding",
        ),
        "placing" => ("known; shareable; pending; arriving", ""),
        "order" => ("na; rlx; acq; rel; acq_rel; sc", ""),
        "operand" => (
            "'0; '1; '2; #0; #1",
            "(do.+ ?operand ?operand); (do.- ?operand ?operand); (do.* ?operand ?operand);
             (do.== ?operand ?operand); (do.< ?operand ?operand); (do.<= ?operand ?operand);
             (do.! ?operand); (do.&& ?operand ?operand); (do.|| ?operand ?operand);
             (do./ ?operand ?operand); (do.% ?operand ?operand); (do.& ?operand ?operand);
             (do.| ?operand ?operand); (do.^ ?operand ?operand); (do.<< ?operand #0);
             (do.>> ?operand #1)",
        ),
        "shared" => ("x; y", ""),
        "register" => ("l; r", ""),
        "statement" => (
            "(t.set ?shared 1); (t.set ?shared (+ ?register 2)); (t.release ?shared 3); t.fence;
             (t.set ?register ?shared); (t.set ?register ?shared); (t.acquire ?register ?shared);
             (t.set ?register (+ ?shared 1)); (t.set l (+ r 1)); (t.set w ?register);
             (t.atomic (t.set l ?shared) (t.set w l)); (t.assert (< ?shared 3));
             (t.if (== ?shared 0) (t.set ?shared 2) (t.block))",
            "",
        ),
        // For use inside a loop or a scope.
        "step" => (
            "(t.set ?shared 1); (t.set ?register ?shared); (t.set ?shared (+ ?register 1));
             (t.set ?register t.any); (t.assert (< ?shared 2)); t.break0",
            "(t.if t.any ?step ?step); (t.if (== ?shared 0) ?step (t.block)); (t.block ?step ?step);
             (t.scope (t.block ?step (t.if t.any t.break1 (t.block)) ?step))",
        ),
        _ => panic!("no kind of term is called {kind}"),
    }
}
