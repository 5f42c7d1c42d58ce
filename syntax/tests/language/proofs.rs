//! The grammar of tactics.

use palisade_syntax::{Block, Expr, Sources, TacticKind, print};

use crate::script::loaded;

/// `block` with every part bracketed.
fn shape(block: &Block, sources: &Sources) -> String {
    let list = |exprs: &[Expr]| {
        exprs.iter().map(|it| format!("[{}]", sources.snippet(it.span))).collect::<String>()
    };
    let tactics = block.tactics.iter().map(|tactic| match &tactic.kind {
        TacticKind::Try(inner) => format!("try{}", shape(inner, sources)),
        TacticKind::Repeat(inner) => format!("repeat{}", shape(inner, sources)),
        TacticKind::All(inner) => format!("all{}", shape(inner, sources)),
        TacticKind::Focus(inner) => shape(inner, sources),
        TacticKind::Call(call) => {
            let clauses =
                call.clauses.iter().map(|it| format!(" {:?}{}", it.keyword, list(&it.values)));
            let proof = call.proof.as_ref().map(|proof| format!(" by{}", shape(proof, sources)));
            let rest: String = clauses.chain(proof).collect();
            format!("{}{}{rest}", call.name, list(&call.arguments))
        }
    });
    format!("{{{}}}", tactics.collect::<Vec<_>>().join("; "))
}

#[test]
fn tactics_are_read_generically() {
    for (written, expected) in [
        ("auto using a, b;", "auto Using[a][b]"),
        ("ghost key = Token::Held", "ghost[key] Equals[Token::Held]"),
        ("init Flag(d, k) at Empty", "init[Flag(d, k)] At[Empty]"),
        ("step at Count(n + 1) with 2 as x to y", "step At[Count(n + 1)] With[2] As[x] To[y]"),
        ("have at(l, T, s) by { auto } L-MV", "have[at(l, T, s)] by{auto}; L-MV"),
        ("have { p } f() { q } by auto", "have[{ p } f() { q }] by{auto}"),
        (
            "mine(x, 3); witness (1, 2), -1; exists -1",
            "mine[x][3]; witness[(1, 2)][-1]; exists[-1]",
        ),
        ("repeat try step; all { a; b } { c }", "repeat{try{step}}; all{a; b}; {c}"),
    ] {
        let script = loaded(&format!("theorem t: true by {{ {written} }}"));
        assert_eq!(shape(&script.theorem().proof, &script.sources), format!("{{{expected}}}"));
    }
}

#[test]
fn users_define_tactics() {
    let script = loaded("tactic twice(a, b) { step; step }");
    let twice = script.script.names.tactic("twice").unwrap();
    assert_eq!((twice.params.join(" "), twice.body.tactics.len()), ("a b".to_owned(), 2));
    assert!(script.script.names.tactic("thrice").is_none());
}

#[test]
fn arguments_are_resolved_in_a_goals_scope() {
    let script = loaded(
        "protocol P { state S(n: Int): true; } theorem t(k: Int): true by { init P at S(k + 1) }",
    );
    let (theorem, names) = (script.theorem(), &script.script.names);
    let TacticKind::Call(call) = &theorem.proof.tactics[0].kind else { panic!() };
    let protocol = names.term(&call.arguments[0], &|_| None).unwrap();
    let written = &call.clauses[0].values[0];
    let state =
        names.state(written, &protocol, &|name| (name == "k").then(|| theorem.params[0].clone()));
    assert_eq!(print(&state.unwrap()), "P::S(k + 1)");
    assert_eq!(names.state(written, &protocol, &|_| None).unwrap_err().message, "unknown name `k`");
}
