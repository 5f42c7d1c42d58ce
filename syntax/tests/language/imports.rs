//! `use`.

use palisade_syntax::{TacticKind, print};

use crate::script::{attempt, errors, loaded};

const BASE: (&str, &str) =
    ("lib/base.pal", "logic gps; def n: Int = 1; theorem t: n == 1 by { unfold n }");
const LEFT: (&str, &str) = ("lib/left.pal", "logic gps; use \"base.pal\"; def side: Int = n;");
const RIGHT: (&str, &str) =
    ("right.pal", "logic gps; use \"lib/../lib/base.pal\"; def side: Int = 2;");

#[test]
fn each_script_is_loaded_once_and_seen_transitively() {
    let text = "use \"lib/left.pal\"; use \"right.pal\"; theorem u: left::side == n by {}";
    let script = attempt(text, &[BASE, LEFT, RIGHT]).unwrap();
    assert_eq!(script.outline(), "n left::side right::side t u");
    assert_eq!(script.theorems().map(|it| it.imported).collect::<Vec<_>>(), [true, false]);
}

#[test]
fn a_name_that_two_imports_declare_must_be_qualified() {
    let text = "use \"lib/left.pal\"; use \"right.pal\"; def m: Int = side;";
    assert_eq!(
        attempt(text, &[BASE, LEFT, RIGHT]).err().unwrap(),
        "[side] two imports declare `side` (write `left::side` or `right::side`)"
    );
}

#[test]
fn a_scripts_own_name_hides_an_imported_one_only_in_that_script() {
    let text = "use \"lib/base.pal\"; def n: Int = 2; theorem t: n == base::n + 1 by {}";
    let script = attempt(text, &[BASE]).unwrap();
    assert_eq!(script.outline(), "base::n n base::t t");
    let claims: Vec<_> = script.theorems().map(|it| print(&it.claim)).collect();
    assert_eq!(claims, ["base::n == 1", "n == base::n + 1"]);
    let (imported, names) = (script.theorems().next().unwrap(), &script.script.names);
    let TacticKind::Call(call) = &imported.proof.tactics[0].kind else { panic!() };
    assert_eq!(print(&names.term(&call.arguments[0], &|_| None).unwrap()), "base::n");
    assert_eq!(&**names.seen_from(imported.span).theorem("t").unwrap(), "base::t");
    assert_eq!(&**names.theorem("t").unwrap(), "t");
}

#[test]
fn an_import_does_not_see_its_user() {
    let files = [("a.pal", "logic gps; def a: Int = mine;")];
    let found = attempt("use \"a.pal\"; def mine: Int = 1;", &files).err().unwrap();
    assert!(found.starts_with("[mine] unknown name `mine`"), "{found}");
}

#[test]
fn the_library_is_built_in_and_can_be_hidden() {
    let claim = "theorem t(g: Ghost): own(g, tokens::Token::Held) |- own(g, Token::None) by {}";
    let printed =
        |items: &str| print(&loaded(&format!("use tokens; {items} {claim}")).theorem().claim);
    assert_eq!(printed(""), "own(g, Token::Held) |- own(g, Token::None)");
    assert_eq!(
        printed("pcm Token { elements None; unit None; }"),
        "own(g, tokens::Token::Held) |- own(g, Token::None)"
    );
}

#[test]
fn a_use_that_cannot_work_says_why() {
    let files = [("a.pal", "logic gps; use \"main.pal\";"), ("b.pal", "logic lrg;")];
    let error = |text| attempt(text, &files).err().unwrap();
    assert_eq!(
        error("use \"a.pal\";"),
        "[\"main.pal\"] scripts use each other in a cycle: main.pal -> a.pal -> main.pal"
    );
    assert_eq!(
        error("use \"b.pal\";"),
        "[\"b.pal\"] `b.pal` is in `logic lrg`, but this is `logic gps`"
    );
    assert!(error("use \"c.pal\";").starts_with("[\"c.pal\"] cannot read `c.pal`"));
    assert_eq!(
        errors("use tokns;"),
        "[tokns] unknown library module `tokns` (did you mean `tokens`?)"
    );
}
