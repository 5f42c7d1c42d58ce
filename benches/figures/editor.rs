//! From an edit to its diagnostics, over the real protocol.

use crate::client::Client;
use crate::measure::milliseconds;

pub(crate) fn table() {
    let (mut client, _) = Client::with(include_str!("../../proofs/algorithms/ticket_lock.pal"));
    println!("| Theorem edited | Checked again | ms |\n|---|---|---|");
    for theorem in ["creates", "locks", "unlocks", "stays_even"] {
        let mut checked = String::new();
        let time = milliseconds(|| {
            let text = client.text("a.pal");
            let start = text.find(&format!("theorem {theorem}")).unwrap();
            let head = text[start..].split_inclusive("by {").next().unwrap().to_owned();
            checked = client.edit(&head, &format!("{head} try {{ }};")).says(&[]).checked.clone();
        });
        println!("| `{theorem}` | {checked} | {time:.0} |");
    }
}
