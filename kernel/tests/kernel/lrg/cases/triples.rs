//! The rules about triples.

use palisade_kernel::lrg::LrgRule;

use super::{Case, law};

pub(super) const CASES: &[Case] = &[
    // Commands of one step.
    law(LrgRule::Primitive, "p skip", "(triple p skip p)"),
    law(
        LrgRule::Primitive,
        "(** (var t v) f) (assign t w)",
        "(triple (** (var t v) f) (assign t w) (** (var t w) f))",
    ),
    law(
        LrgRule::Primitive,
        "(** (var t v) (|-> v w) f) (load t (read t t))",
        "(triple (** (var t v) (|-> v w) f) (load t (read t t)) (** (var t w) (|-> v \
         w) f))",
    ),
    law(
        LrgRule::Primitive,
        "(** (var t v) (|-> x w)) (store x (read t t))",
        "(triple (** (var t v) (|-> x w)) (store x (read t t)) (** (var t v) (|-> x \
         v)))",
    ),
    law(
        LrgRule::Primitive,
        "(** (|-> x w) f) (dispose x)",
        "(triple (** (|-> x w) f) (dispose x) f)",
    ),
    law(
        LrgRule::Primitive,
        "(** (var t v) f) (cons t (read t t))",
        "(triple (** (var t v) f) (cons t (read t t)) (exists l (&& (** (var t l) \
         (|-> l v) f) (< 0 l))))",
    ),
    law(
        LrgRule::Primitive,
        "(var t v) (cons t x y)",
        "(triple (var t v) (cons t x y) (exists l (&& (** (var t l) (|-> l x) (|-> (+ \
         l 1) y)) (< 0 l))))",
    ),
    law(
        LrgRule::Primitive,
        "(** (var t v) f) (release t)",
        "(triple (** (var t v) f) (release t) f)",
    ),
    // Compound commands.
    Case {
        rule: LrgRule::Local,
        terms: "(triple (|| emp (|-> x v)) (seq (local t C) C2) q)",
        premises: "(triple (** (|| emp (|-> x v)) (var t 0)) (seq C (seq (release t) C2)) q)",
        conclusion: "(triple (|| emp (|-> x v)) (seq (local t C) C2) q)",
        recipe: "q = ends Emp Emp (seq C (seq (release t) C2)) (** (|| emp (|-> x v)) (var t 0))",
    },
    Case {
        rule: LrgRule::Local,
        terms: "(triple R G (exists v (|-> 1 v)) (** (|-> 1 w) (|-> 2 y)) (local t C) q)",
        premises: "(triple R G (exists v (|-> 1 v)) (** (|-> 1 w) (|-> 2 y) (var t 0)) (seq C \
                   (release t)) q)",
        conclusion: "(triple R G (exists v (|-> 1 v)) (** (|-> 1 w) (|-> 2 y)) (local t C) q)",
        recipe: "I = all (exists v (|-> 1 v)); R = fenced I; G = fenced I; q = ends R G (seq C \
                 (release t)) (** (|-> 1 w) (|-> 2 y) (var t 0))",
    },
    Case {
        rule: LrgRule::Local,
        terms: "(triple R G (exists v (|-> 1 v)) (** p (var t w)) (seq (local t C) C2) q)",
        premises: "(triple R G (exists v (|-> 1 v)) (** p (var t 0)) (seq C (seq (assign t w) \
                   C2)) q)",
        conclusion: "(triple R G (exists v (|-> 1 v)) (** p (var t w)) (seq (local t C) C2) q)",
        recipe: "I = all (exists v (|-> 1 v)); R = fenced I; G = fenced I; p = some (** I true); \
                 q = ends R G (seq C (seq (assign t w) C2)) (** p (var t 0))",
    },
    Case {
        rule: LrgRule::SequentialFrame,
        terms: "r",
        premises: "(triple p C q)",
        conclusion: "(triple (** p r) C (** q r))",
        recipe: "p = safe Emp Emp C true; q = ends Emp Emp C p",
    },
    Case {
        rule: LrgRule::Sequence,
        terms: "",
        premises: "(triple p C q) (triple q C2 r)",
        conclusion: "(triple p (seq C C2) r)",
        recipe: "p = safe Emp Emp C true; q = ends Emp Emp C p; r = ends Emp Emp C2 q",
    },
    Case {
        rule: LrgRule::Sequence,
        terms: "",
        premises: "(triple R G I p C q) (triple R G I q C2 r)",
        conclusion: "(triple R G I p (seq C C2) r)",
        recipe: "I = precise; R = fenced I; G = fenced I; p = safe R G C (** I true); q = \
                 ends R G C p; r = ends R G C2 q",
    },
    Case {
        rule: LrgRule::If,
        terms: "(triple p (if (read t (== t x)) C C2) q)",
        premises: "(|- p (exists t (** (var t t) true))) (triple (&& p (exists t (&& (** (var t \
                   t) true) (== t x)))) C q) (triple (&& p (exists t (&& (** (var t t) true) (! \
                   (== t x))))) C2 q)",
        conclusion: "(triple p (if (read t (== t x)) C C2) q)",
        recipe: "p = safe Emp Emp C (exists t (&& (** (var t t) true) (== t x))); p2 = safe \
                 Emp Emp C2 (exists t (&& (** (var t t) true) (! (== t x)))); q = ends Emp \
                 Emp C p; q2 = ends Emp Emp C2 p2; p = all (|| p p2); q = all (|| q q2)",
    },
    Case {
        rule: LrgRule::If,
        terms: "(triple R G I p (if (read t (== t x)) C C2) q)",
        premises: "(|- p (** (exists t (** (var t t) true)) I)) (triple R G I (&& p (exists t \
                   (&& (** (var t t) true) (== t x)))) C q) (triple R G I (&& p (exists t (&& \
                   (** (var t t) true) (! (== t x))))) C2 q)",
        conclusion: "(triple R G I p (if (read t (== t x)) C C2) q)",
        recipe: "I = precise; R = fenced I; G = fenced I; p = safe R G C (** (exists t (&& \
                 (** (var t t) true) (== t x))) I); q = ends R G C p; p2 = safe R G C2 (** \
                 (exists t (&& (** (var t t) true) (! (== t x)))) I); q2 = ends R G C2 p2; p \
                 = all (|| p p2); q = all (|| q q2)",
    },
    Case {
        rule: LrgRule::While,
        terms: "(triple p (while (read t (== t x)) C) (&& p (exists t (&& (** (var t t) \
                true) (! (== t x))))))",
        premises: "(|- p (exists t (** (var t t) true))) (triple (&& p (exists t (&& (** (var t \
                   t) true) (== t x)))) C p)",
        conclusion: "(triple p (while (read t (== t x)) C) (&& p (exists t (&& (** (var t t) \
                     true) (! (== t x))))))",
        recipe: "p = safe Emp Emp C (exists t (&& (** (var t t) true) (== t x))); q = ends \
                 Emp Emp C p; p = all (|| p q)",
    },
    Case {
        rule: LrgRule::While,
        terms: "(triple R G I p (while (read t (== t x)) C) (&& p (exists t (&& (** (var t \
                t) true) (! (== t x))))))",
        premises: "(|- p (** (exists t (** (var t t) true)) I)) (triple R G I (&& p (exists t \
                   (&& (** (var t t) true) (== t x)))) C p) (stable p (** R Id))",
        conclusion: "(triple R G I p (while (read t (== t x)) C) (&& p (exists t (&& (** (var t \
                     t) true) (! (== t x))))))",
        recipe: "I = precise; R = fenced I; G = fenced I; p = safe R G C (** (exists t (** \
                 (var t t) true)) I); q = ends R G C p; p = closed (** R Id) (|| p q)",
    },
    Case {
        rule: LrgRule::Let,
        terms: "(triple R G I p (read t (atomic true (store x t))) q) v",
        premises: "(|- p (** (var t v) true I)) (triple R G I p (atomic true (store x v)) q)",
        conclusion: "(triple R G I p (read t (atomic true (store x t))) q)",
        recipe: "I = precise; R = fenced I; G = fenced I; p = some (** (var t v) true I); q = \
                 ends R G (atomic true (store x v)) p",
    },
    Case {
        rule: LrgRule::Rearrange,
        terms: "(seq (seq C C2) C3)",
        premises: "(triple R G I p (seq C (seq C2 C3)) q)",
        conclusion: "(triple R G I p (seq (seq C C2) C3) q)",
        recipe: "I = precise; R = fenced I; G = fenced I; p = safe R G (seq C (seq C2 C3)) \
                 (** I true); q = ends R G (seq C (seq C2 C3)) p",
    },
    Case {
        rule: LrgRule::Rearrange,
        terms: "(seq (if (read t (== t x)) C C2) C3)",
        premises: "(triple R G I p (if (read t (== t x)) (seq C C3) (seq C2 C3)) q)",
        conclusion: "(triple R G I p (seq (if (read t (== t x)) C C2) C3) q)",
        recipe: "I = precise; R = fenced I; G = fenced I; p = safe R G (if (read t (== t x)) \
                 (seq C C3) (seq C2 C3)) (** I true); q = ends R G (if (read t (== t x)) (seq \
                 C C3) (seq C2 C3)) p",
    },
    Case {
        rule: LrgRule::Rearrange,
        terms: "(seq (read t (store x t)) C)",
        premises: "(triple R G I p (read t (seq (store x t) C)) q)",
        conclusion: "(triple R G I p (seq (read t (store x t)) C) q)",
        recipe: "I = precise; R = fenced I; G = fenced I; p = safe R G (read t (seq (store x \
                 t) C)) (** I true); q = ends R G (read t (seq (store x t) C)) p",
    },
    // Structural rules.
    Case {
        rule: LrgRule::Consequence,
        terms: "(triple p2 C q2)",
        premises: "(triple p C q) (|- p2 p) (|- q q2)",
        conclusion: "(triple p2 C q2)",
        recipe: "p = safe Emp Emp C true; q = ends Emp Emp C p; p2 = some p; q2 = all (|| q \
                 f)",
    },
    Case {
        rule: LrgRule::Consequence,
        terms: "(triple R2 G2 I2 p2 C q2)",
        premises: "(triple R G I p C q) (|- p2 p) (|- q q2) (|- R2 R) (|- G G2) (|- (|| p2 q2) \
                   (** I2 true)) (fences I2 R2) (fences I2 G2)",
        conclusion: "(triple R2 G2 I2 p2 C q2)",
        recipe: "I = precise; R = fenced I; G = fenced I; p = safe R G C (** I true); q = \
                 ends R G C p; I2 = all I; R2 = between (same I) R; G2 = between G (~> I I); \
                 p2 = some p; q2 = all (|| q (&& f (** I true)))",
    },
    Case {
        rule: LrgRule::Exists,
        terms: "v",
        premises: "(triple R G I (** (var t v) p) C q)",
        conclusion: "(triple R G I (exists v (** (var t v) p)) C (exists v q))",
        recipe: "I = precise; R = fenced I; G = fenced I; s = safe R G C (** (exists v (var t \
                 v)) I true); p = all (-* (exists v (var t v)) s); p = all (&& p (-o (exists \
                 v (var t v)) s)); q = ends R G C (exists v (** (var t v) p))",
    },
    Case {
        rule: LrgRule::Conjunction,
        terms: "",
        premises: "(triple R G I p C q) (triple R G I p2 C q2)",
        conclusion: "(triple R G I (&& p p2) C (&& q q2))",
        recipe: "I = precise; R = fenced I; G = fenced I; p = safe R G C (** I true); q = \
                 ends R G C p; p2 = safe R G C (** I true); q2 = ends R G C p2",
    },
    Case {
        rule: LrgRule::Disjunction,
        terms: "",
        premises: "(triple R G I p C q) (triple R G I p2 C q2)",
        conclusion: "(triple R G I (|| p p2) C (|| q q2))",
        recipe: "I = precise; R = fenced I; G = fenced I; p = safe R G C (** I true); q = \
                 ends R G C p; p2 = safe R G C (** I true); q2 = ends R G C p2",
    },
    // Sharing.
    Case {
        rule: LrgRule::StableSkip,
        terms: "",
        premises: "(triple R G I p skip p)",
        conclusion: "(stable p (** R Id))",
        recipe: "I = precise; R = fenced I; G = fenced I; p = one (** I true); p = ends R G skip p",
    },
    Case {
        rule: LrgRule::Alone,
        terms: "",
        premises: "(triple Emp Emp emp p C q)",
        conclusion: "(triple p C q)",
        recipe: "p = safe Emp Emp C true; q = ends Emp Emp C p",
    },
    Case {
        rule: LrgRule::Env,
        terms: "",
        premises: "(triple p C q)",
        conclusion: "(triple Emp Emp emp p C q)",
        recipe: "p = safe Emp Emp C true; q = ends Emp Emp C p",
    },
    Case {
        rule: LrgRule::Atomic,
        terms: "p (atomic (read t (== t x)) C) q f",
        premises: "(fences I G) (|- p (exists t (** (var t t) true))) (triple (&& p (exists t \
                   (&& (** (var t t) true) (== t x)))) C q) (|- (** (~> p q) (same f)) (** G \
                   True)) (|- (|| (** p f) (** q f)) (** I true))",
        conclusion: "(triple (same I) G I (** p f) (atomic (read t (== t x)) C) (** q f))",
        recipe: "I = precise; G = fenced I; f = one (|| emp (|-> 1 v) (|-> 2 v)); p = one (&& \
                 (exists t (** (var t t) true)) (-o f (** I true))); q = ends Emp Emp (atomic \
                 (read t (== t x)) C) p",
    },
    Case {
        rule: LrgRule::AtomicRely,
        terms: "",
        premises: "(triple (same I) G I p (atomic (read t (== t x)) C) q) (fences I R) (stable \
                   p (** R Id)) (stable q (** R Id))",
        conclusion: "(triple R G I p (atomic (read t (== t x)) C) q)",
        recipe: "I = precise; R = fenced I; G = fenced I; p = safe R G (atomic (read t (== t \
                 x)) C) (** I true); p = closed (** R Id) p; q = ends (same I) G (atomic \
                 (read t (== t x)) C) p; q = closed (** R Id) q",
    },
    Case {
        rule: LrgRule::Par,
        terms: "",
        premises: "(triple (|| R G2) G I (** p r) C (** q r1)) (triple (|| R G) G2 I (** p2 r) \
                   C2 (** q2 r2)) (|- (|| r r1 r2) I) (fences I R)",
        conclusion: "(triple R (|| G G2) I (** p p2 r) (par C C2) (** q q2 (&& r1 r2)))",
        recipe: "I = precise; R = fenced I; G = fenced I; G2 = fenced I; r = one I; s = safe \
                 (|| R G2) G C (** r true); p = all (-o r s); s = ends (|| R G2) G C s; q = \
                 all (-o I s); r1 = all (&& I (-o true s)); s = safe (|| R G) G2 C2 (** r \
                 true); p2 = all (-o r s); s = ends (|| R G) G2 C2 s; q2 = all (-o I s); r2 = \
                 all (&& I (-o true s))",
    },
    Case {
        rule: LrgRule::Par,
        terms: "(** (var t v) (|| (&& r1 (== v 0)) (&& r3 (< 0 v)))) (** q2 r2) v",
        premises: "(triple (|| R G2) G I (** (var t 0) r) (atomic true (load t 1)) (exists v \
                   (** (var t v) (|| (&& r1 (== v 0)) (&& r3 (< 0 v)))))) \
                   (triple (|| R G) G2 I (** p2 r) C2 (** q2 r2)) \
                   (|- (|| r (|| (&& r1 (== v 0)) (&& r3 (< 0 v))) r2) I) (fences I R)",
        conclusion: "(triple R (|| G G2) I (** (var t 0) p2 r) (par (atomic true (load t 1)) C2) \
                     (exists v (** (var t v) q2 (&& (|| (&& r1 (== v 0)) (&& r3 (< 0 v))) r2))))",
        recipe: "I = all (exists v (|-> 1 v)); R = fenced I; G = fenced I; G2 = fenced I; r = some \
                 I; r1 = closed (|| R G2) (|-> 1 0); r3 = closed (|| R G2) (|| (|-> 1 1) (|-> 1 \
                 2)); s = safe (|| R G) G2 C2 (** r true); p2 = all (-o r s); s = ends (|| R G) G2 \
                 C2 (** p2 r); q2 = all (-o I s); r2 = all (&& I (-o true s))",
    },
    Case {
        rule: LrgRule::Frame,
        terms: "r",
        premises: "(triple R G I p C q) (fences I2 R2) (fences I2 G2) (stable r (** R2 Id)) (|- \
                   r (** I2 true))",
        conclusion: "(triple (** R R2) (** G G2) (** I I2) (** p r) C (** q r))",
        recipe: "I = precise; R = fenced I; G = fenced I; p = safe R G C (** I true); q = \
                 ends R G C p; I2 = precise; R2 = fenced I2; G2 = fenced I2; r = some (** I2 \
                 true); r = closed (** R2 Id) r",
    },
    Case {
        rule: LrgRule::Frame,
        terms: "r",
        premises: "(triple Emp Emp emp p C q) (fences I R) (fences I G) (stable r (** R Id)) \
                   (|- r (** I true))",
        conclusion: "(triple R G I (** p r) C (** q r))",
        recipe: "I = precise; R = fenced I; G = fenced I; p = safe Emp Emp C true; q = ends \
                 Emp Emp C p; r = some (** I true); r = closed (** R Id) r",
    },
    Case {
        rule: LrgRule::Hide,
        terms: "R2 G2 I2",
        premises: "(triple (** R R2) (** G G2) (** I I2) p C q) (fences I R) (fences I G)",
        conclusion: "(triple R G I p C q)",
        recipe: "I = precise; R = fenced I; G = fenced I; I2 = precise; R2 = fenced I2; G2 = \
                 fenced I2; p = safe (** R R2) (** G G2) C (** I I2 true); q = ends (** R R2) \
                 (** G G2) C p",
    },
    Case {
        rule: LrgRule::Hide,
        terms: "R G I",
        premises: "(triple R G I p C q) (fences emp Emp) (fences emp Emp)",
        conclusion: "(triple Emp Emp emp p C q)",
        recipe: "I = precise; R = fenced I; G = fenced I; p = safe R G C (** I true); q = \
                 ends R G C p",
    },
];
