//! Text as a terminal shows it.

use std::fmt::Display;

use anstyle::Style;
use palisade_source::is_obeyed;

/// `text` in `style`. The console drops the style where it is not wanted.
pub(crate) fn styled(style: Style, text: impl Display) -> String {
    format!("{style}{}{style:#}", printable(text))
}

/// `text` without anything but line ends and tabs that a terminal would obey.
pub(crate) fn printable(text: impl Display) -> String {
    let text = text.to_string();
    if text.contains(is_obeyed) { text.replace(is_obeyed, "\u{fffd}") } else { text }
}

/// `count` of `noun`, such as "1 execution" or "2 executions".
pub(crate) fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The first few of `names`, such as "`a`, `b` and `c`".
pub(crate) fn listed(names: &[&str]) -> String {
    const SHOWN: usize = 5;
    let quoted = names.iter().take(SHOWN).map(|name| format!("`{}`", name.escape_debug()));
    let more = (names.len() > SHOWN).then(|| format!("{} more", names.len() - SHOWN));
    match &Vec::from_iter(quoted.chain(more))[..] {
        [others @ .., last] if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        few => few.concat(),
    }
}
