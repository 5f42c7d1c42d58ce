//! The rules about assertions and actions.

use palisade_kernel::lrg::LrgRule;

use super::{Case, law};

pub(super) const CASES: &[Case] = &[
    // Cells and precision.
    law(LrgRule::Distinct, "(|-> x v) (|-> y w)", "(|- (** (|-> x v) (|-> y w)) (! (== x y)))"),
    law(LrgRule::Distinct, "(var t v) (var t w)", "(|- (** (var t v) (var t w)) (! true))"),
    law(LrgRule::Distinct, "(var t v) (|-> y w)", "(|- (** (var t v) (|-> y w)) (! false))"),
    law(LrgRule::Agree, "(|-> x v) w", "(|- (|-> x v) (matches (|-> x w) (== v w)))"),
    law(LrgRule::Agree, "(var t v) w", "(|- (var t v) (matches (var t w) (== v w)))"),
    law(LrgRule::Precise, "p", "(<=> (precise p) (|- p (matches p true)))"),
    Case {
        rule: LrgRule::Precise,
        terms: "I",
        premises: "",
        conclusion: "(<=> (precise I) (|- I (matches I true)))",
        recipe: "I = precise",
    },
    Case {
        rule: LrgRule::MatchSwap,
        terms: "",
        premises: "(|- p (matches q c))",
        conclusion: "(|- q (matches p c))",
        recipe: "q = precise; p = some (matches q c)",
    },
    Case {
        rule: LrgRule::MatchEmp,
        terms: "",
        premises: "c",
        conclusion: "(|- emp (matches emp c))",
        recipe: "",
    },
    Case {
        rule: LrgRule::MatchStar,
        terms: "",
        premises: "(|- p (matches q c)) (|- p2 (matches q2 d))",
        conclusion: "(|- (** p p2) (matches (** q q2) d))",
        recipe: "q = precise; q2 = precise; p = some (matches q c); p2 = some (matches q2 d)",
    },
    // Septraction.
    law(LrgRule::SeptractIntro, "p f q", "(|- (&& (** p f) q) (** p (&& f (-o p q))))"),
    law(LrgRule::Restore, "p f q", "(|- (&& f (-o p q)) (-o p (&& (** p f) q)))"),
    law(LrgRule::SeptractEmp, "q", "(|- (-o emp q) q)"),
    Case {
        rule: LrgRule::Cancel,
        terms: "p q",
        premises: "(|- r (matches s c))",
        conclusion: "(|- (-o (** s p) (** r q)) (&& (-o p q) c))",
        recipe: "s = precise; r = some (matches s c)",
    },
    law(
        LrgRule::Locate,
        "(|-> x v) p q (|-> y w)",
        "(|- (-o (** (|-> x v) p) (** (|-> y w) q)) (|| (== x y) (-o p (** (|-> y w) \
         true))))",
    ),
    law(
        LrgRule::Locate,
        "(|-> x v) p emp (|-> y w) (var t z)",
        "(|- (-o (** (|-> x v) p) (** (|-> y w) (var t z))) (== x y))",
    ),
    law(LrgRule::Locate, "(var t v) p emp", "(|- (-o (** (var t v) p) emp) false)"),
    Case {
        rule: LrgRule::WandIntro,
        terms: "p",
        premises: "(|- (** f p) q)",
        conclusion: "(|- f (-* p q))",
        recipe: "q = all (** f p)",
    },
    law(LrgRule::WandElim, "p q", "(|- (** (-* p q) p) q)"),
    Case {
        rule: LrgRule::ToPointwise,
        terms: "(|- (&& f (-o X q)) r) X p",
        premises: "(|- (&& f (-o p q)) r)",
        conclusion: "(pointwise p X (|- (&& f (-o X q)) r))",
        recipe: "r = all (&& f (-o p q))",
    },
    Case {
        rule: LrgRule::FromPointwise,
        terms: "(stable r (** (same X) a)) X p",
        premises: "(pointwise p X (stable r (** (same X) a)))",
        conclusion: "(stable r (** (same p) a))",
        recipe: "I = precise; a = fenced I; r = closed (** (same p) a) s",
    },
    Case {
        rule: LrgRule::FromPointwise,
        terms: "(|- (~> q (** X f)) a) X p",
        premises: "(pointwise p X (|- (~> q (** X f)) a))",
        conclusion: "(|- (~> q (** p f)) a)",
        recipe: "q = precise; p = precise; a = between (~> q (** p f)) Emp",
    },
    Case {
        rule: LrgRule::FromPointwise,
        terms: "(triple R G I X C q) X p",
        premises: "(pointwise p X (triple R G I X C q)) (|- q (** I true)) (fences I R) (fences \
                   I G)",
        conclusion: "(triple R G I p C q)",
        recipe: "I = precise; R = fenced I; G = fenced I; p = safe R G C (** I true); q = \
                 ends R G C p",
    },
    Case {
        rule: LrgRule::Comprehension,
        terms: "p (bind X (|- (-o q X) r))",
        premises: "",
        conclusion: "(<=> (pointwise p X (|- (-o q X) r)) (|- p (states (bind X (|- (-o q X) r)))))",
        recipe: "q = precise; s = some p; r = all (-o q s)",
    },
    // Actions, fences and stability.
    law(LrgRule::Stutter, "p", "(|- (same p) (~> p p))"),
    law(
        LrgRule::Exact,
        "(** (|-> x v) (var t w))",
        "(|- (~> (** (|-> x v) (var t w)) (** (|-> x v) (var t w))) (same (** (|-> x \
         v) (var t w))))",
    ),
    law(LrgRule::Exact, "emp", "(|- Emp (same emp))"),
    law(LrgRule::Anything, "a", "(|- a True)"),
    law(LrgRule::Unit, "a", "(-||- (** a Emp) a)"),
    Case {
        rule: LrgRule::SplitTransition,
        terms: "p q p2 q2",
        premises: "",
        conclusion: "(-||- (~> (** p p2) (** q q2)) (** (~> p q) (~> p2 q2)))",
        recipe: "p = precise; q = precise",
    },
    law(LrgRule::SplitSame, "p q", "(-||- (same (** p q)) (** (same p) (same q)))"),
    Case {
        rule: LrgRule::Fences,
        terms: "I a",
        premises: "",
        conclusion: "(<=> (fences I a) (&& (|- (same I) a) (|- a (~> I I)) (precise I)))",
        recipe: "I = precise; a = fenced I",
    },
    Case {
        rule: LrgRule::Fences,
        terms: "I a",
        premises: "",
        conclusion: "(<=> (fences I a) (&& (|- (same I) a) (|- a (~> I I)) (precise I)))",
        recipe: "a = fenced I",
    },
    Case {
        rule: LrgRule::Interference,
        terms: "p q s r",
        premises: "",
        conclusion: "(<=> (stable r (** (~> p q) (same s))) (|- (** (&& s (-o p r)) q) r))",
        recipe: "p = precise; q = precise",
    },
    Case {
        rule: LrgRule::StableStar,
        terms: "",
        premises: "(stable p a) (stable p2 a2) (|- p I) (fences I a)",
        conclusion: "(stable (** p p2) (** a a2))",
        recipe: "I = precise; a = fenced I; p = some I; p = closed a p; p2 = closed a2 p2",
    },
];
