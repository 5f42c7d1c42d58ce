//! What a page says.

use crate::sandbox::{CELL, RACY, Sandbox};
use crate::{MARKUP, page};

/// What a reader sees of `html`, with one space for any run of them.
fn visible(html: &str) -> String {
    // These tags colour words within a line, and add no space.
    let inline = ["keyword", "access", "ordering"].map(|class| format!("<b class=\"{class}\">"));
    let tags = inline.iter().map(String::as_str).chain(["</b>", "<mark>", "</mark>"]);
    let html = tags.fold(html.to_owned(), |html, tag| html.replace(tag, ""));
    let text: Vec<&str> = html.split('<').filter_map(|it| Some(it.split_once('>')?.1)).collect();
    let text = text.join(" ").replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&");
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn shows(html: &str, parts: &[&str]) {
    let text = visible(html);
    parts.iter().fold(text.as_str(), |rest, part| {
        rest.split_once(part).unwrap_or_else(|| panic!("no `{part}` in its turn in\n{text}")).1
    });
}

#[test]
fn an_assertion_stands_before_each_statement() {
    let parts = [
        "{ true }",
        "let x = alloc(1);",
        "uninit(x)",
        "store(x, 42, na);",
        "x |-> 42",
        "load(",
        "{ result == 42 }",
    ];
    shows(page(CELL, 0).split_once("Proof outline").unwrap().1, &parts);
}

#[test]
fn an_outline_marks_what_changed_colours_its_code_and_folds_the_rules_away() {
    let script = "logic gps;
fn f(x, y) {
    store(x, 5, na);
    load(y, na)
}
theorem t(x, y: Loc): { x |-> 1 ** y |-> 2 } f(x, y) { true } by { auto }";
    let html = page(script, 0);
    let marked: Vec<&str> =
        html.split("<mark>").skip(1).map(|it| it.split('<').next().unwrap()).collect();
    assert_eq!(marked, ["x |-&gt; 5"]);
    assert!(html.contains("<b class=\"access\">store</b>(x, 5, <b class=\"ordering\">na</b>)"));
    let folded = html.split_once("<details>").unwrap().1.split_once("</details>").unwrap().0;
    assert_eq!((folded.matches("PlainStore").count(), html.matches("PlainStore").count()), (1, 1));
}

#[test]
fn each_path_to_a_statement_is_shown_but_no_attempt_that_was_given_up() {
    let script = "logic gps;
use tokens;
fn f(x) {
    store(x, 5, na);
    load(x, na)
}
theorem paths(x: Loc): { x |-> 1 || x |-> 2 } f(x) { true } by { auto }
theorem tries(x: Loc, y: Loc): { x |-> 1 ** y |-> 7 } f(x) { true }
by { try { ghost spare = Token::Held; step; have false by { auto } }; auto }";
    let html = page(script, 0);
    shows(&html, &["Proof outline", "x |-> 1 } or { x |-> 2 }", "store(x, 5, na);"]);
    assert!(!html.contains("own(spare"));
}

#[test]
fn a_theorem_lists_what_it_rests_on_and_nothing_else() {
    let script = CELL.to_owned() + "fn spare() { 1 }\ntheorem plain: emp |- emp by { auto }";
    let html = page(&script, 0);
    let section = |id| html.split(id).nth(1).unwrap().split("</section>").next().unwrap();
    let [first, second] = ["id=\"item-0\"", "id=\"item-1\""].map(section);
    shows(first, &["Rests on", "Declarations main", "Gps rules", "Alloc"]);
    assert!(!first.contains("spare") && !second.contains("Alloc"));
}

#[test]
fn a_failed_theorem_has_its_error_and_its_execution() {
    let html = page(&format!("{RACY}theorem safe: {{ true }} main() {{ true }} by {{ auto }}"), 1);
    shows(&html, &["refused", "Why it is not proved", "An execution that refutes it", "race"]);
    assert_eq!(html.matches("<svg").count(), 1);
}

#[test]
fn a_bug_of_main_is_shown_when_no_failed_theorem_has_an_execution() {
    let html = page(&format!("{RACY}theorem t(x: Loc): emp |- x |-> 1 by {{ auto }}"), 1);
    shows(&html, &["An execution of main that goes wrong", "race"]);
}

#[test]
fn a_page_has_totals_and_the_postcondition_behind_a_premise_but_no_case_that_says_more() {
    let script = "logic gps;
pcm Wins = Sum;
protocol Race { state Any(n: Nat) total Wins(n): value == n; }
protocol Steps { single writer; state Step: value == 0; }
fn nop() {
    assert(1);
    0
}
theorem t(x: Loc, p, q: Pred): (p |- q) ==> { p ** (emp || x |-> 1) } nop() { q } by { auto }";
    let html = page(script, 0);
    shows(
        &html,
        &["Any(n) total Wins(n)", "single writer", "Proof outline", "{ p } 6 assert(1)", "{ q }"],
    );
}

#[test]
fn a_protocol_has_a_box_for_each_state_and_an_arrow_for_each_order() {
    let html = page(MARKUP, 1);
    assert_eq!(
        ["state", "arrow"].map(|it| html.matches(&format!("<g class=\"{it}\"")).count()),
        [2, 2]
    );
    shows(&html, &["Count(n) <= Count(m) if n <= m"]);
}

#[test]
fn names_and_comments_stay_text() {
    let html = page(MARKUP, 1);
    assert!(!["<u>", "<script", "<img"].iter().any(|tag| html.contains(tag)), "{html}");
    shows(&html, &["<u>fills", "</code></div><script>"]);
}

#[test]
fn the_other_logics_have_pages() {
    let threads = "logic threads; program p { shared x = 0; thread { x = 1; } }
        theorem t: p ensures x == 1 under sc by { infer }
        theorem bad: p ensures x == 2 under sc by { infer }";
    shows(&page(threads, 1), &["Program", "Threads rules", "Why it is not proved", "x = 1"]);
    shows(&page("logic lrg; theorem t: emp |- emp by { auto }", 0), &["proved", "Rests on"]);
}

#[test]
fn no_page_is_written_over_a_script_or_for_one_that_cannot_be_read() {
    let sandbox = Sandbox::with(&[("a.pal", CELL), ("b.pal", "logic gps; fn")]);
    sandbox.run("report a.pal -o a.pal").says(2, &["is no name for a page"]);
    sandbox.run("report b.pal -o b.html").says(2, &["b.pal:1"]);
    sandbox.run("report a.pal -o missing/a.html").says(2, &["cannot write"]);
    assert!(sandbox.read("a.pal") == CELL && !sandbox.path("b.html").exists());
}

#[test]
fn a_long_program_has_an_assertion_of_bounded_size_before_each_statement() {
    let statements = (0..300).map(|at| format!("let x{at} = alloc(1);\n"));
    let script = format!(
        "logic gps;\nfn main() {{\n{} 0 }}\ntheorem t: {{ true }} main() {{ true }} by {{ auto }}",
        statements.collect::<String>()
    );
    let sandbox = Sandbox::with(&[("a.pal", &script)]);
    sandbox.run("report a.pal -o a.html").says(0, &[]);
    let page = sandbox.read("a.html");
    let assertions: Vec<&str> = page.split("class=\"assertion\"").skip(1).collect();
    let sizes = assertions.iter().map(|it| it.matches("uninit(").count());
    assert_eq!((assertions.len(), sizes.max()), (302, Some(40)));
    assert!(assertions[50].contains(" more\u{a0}}") && assertions[299].contains("…\u{a0}}"));
}

#[test]
fn an_outline_shows_variables_and_not_their_cells() {
    let script = "logic gps;
fn twice(n) {
    let mut sum = 0;
    for i in 0..n {
        sum += 2;
        if sum < 0 { return -1 }
    };
    sum
}
theorem doubles(n: Nat): { true } twice(n) { result == 2 * n } by { invariant sum == 2 * i; auto }";
    let html = page(script, 0);
    let outline = html.split_once("Proof outline").unwrap().1;
    shows(
        outline,
        &["sum == 0", "for i in", "sum == 2 * i", "i < n", "sum += 2;", "{ result == 2 * n }"],
    );
    let text = visible(outline.split_once("result == 2 * n").unwrap().0);
    assert!(
        ["|->", "uninit", "tmp", "_cell", "} or {"].iter().all(|word| !text.contains(word)),
        "{text}"
    );
}
