//! `PALISADE_LOG` shows what `auto` tried, and why it chose.

use crate::sandbox::{Run, Sandbox};

const SCRIPT: &str = "logic gps;
use tokens;
escrow Parcel(x: Loc, key: Ghost) = own(key, Token::Held) ~> x |-> 1;
protocol Flag { state Down: value == 0; state Up: value == 1; state Gone: false; order Down <= Up <= Gone; }
fn f(x, flag) { store(flag, load(x, na), rel) }
theorem sends(x, flag: Loc, key: Ghost):
    { packed(Parcel(x, key)) ** own(key, Token::Held) ** at(flag, Flag, Down) } f(x, flag) { true }
by { auto }
";

fn logged(setting: &str) -> Run {
    let sandbox = Sandbox::with(&[("s.pal", SCRIPT)]);
    Run::of(sandbox.command("check s.pal --json").env("PALISADE_LOG", setting))
}

#[test]
fn the_log_has_each_choice_with_its_reason() {
    let lines = [
        "theorem{name=\"sends\"}",
        "running `load(x, na)`",
        "stuck: this access to `x` needs a cell with a value",
        "chose to unpack `Parcel(x, key)`, which has what is missing",
        "the write cannot be in state `Flag::Gone`",
        "paid for a write in state `Flag::Up`",
    ];
    let run = logged("debug");
    assert_eq!(run.says(0, &lines).statuses(), ["sends proved"]);
    assert!(!run.err.contains("ways to get"));
    logged("trace").says(0, &["ways to get"]);
}

#[test]
fn the_log_can_be_narrowed_to_one_module() {
    let run = logged("palisade_tactics::gps::remedy=debug");
    assert!(!run.says(0, &["chose to unpack"]).err.contains("running"));
}

#[test]
fn there_is_no_log_unasked_and_a_bad_setting_is_reported() {
    assert_eq!(logged("").err, "");
    logged("verbose").says(0, &["PALISADE_LOG=\"verbose\" is ignored"]);
}
