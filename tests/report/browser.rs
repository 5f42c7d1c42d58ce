//! Pages as Chromium lays them out, in light and dark, wide and narrow.

use std::process::Command;

use serde_json::Value;

use crate::sandbox::Sandbox;
use crate::{MARKUP, page};

const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync \
    --disable-background-networking --disable-component-update --dump-dom";

/// What `measure.html` finds of `html` at each width. Blink's number for the dark scheme is 0.
fn measure(html: &str, scheme: u8) -> Vec<Value> {
    let quoted = html.replace('&', "&amp;").replace('"', "&quot;");
    let frames = include_str!("measure.html").replace("PAGE", &quoted);
    let sandbox = Sandbox::with(&[("measure.html", &frames)]);
    let mut chromium = Command::new("chromium");
    chromium.args(FLAGS.split_whitespace()).args(is_root(&sandbox).then_some("--no-sandbox"));
    chromium.arg(format!("--blink-settings=preferredColorScheme={scheme}"));
    chromium.arg(format!("--user-data-dir={}", sandbox.path("profile").display()));
    let output = chromium.arg(sandbox.path("measure.html")).output().expect("chromium is on PATH");
    let dom = String::from_utf8_lossy(&output.stdout);
    let found = dom.split_once("<output>").and_then(|(_, rest)| rest.split_once("</output>"));
    let (json, _) = found.unwrap_or_else(|| panic!("{}", String::from_utf8_lossy(&output.stderr)));
    serde_json::from_str(json).unwrap()
}

/// Chromium starts as root only without its own sandbox.
#[cfg(unix)]
fn is_root(sandbox: &Sandbox) -> bool {
    std::os::unix::fs::MetadataExt::uid(&sandbox.path("").metadata().unwrap()) == 0
}

#[cfg(not(unix))]
fn is_root(_: &Sandbox) -> bool {
    false
}

#[test]
#[ignore = "needs Chromium"]
fn pages_are_legible_and_inert() {
    let lock = include_str!("../../proofs/algorithms/fenced_spin_lock.pal");
    for html in [page(MARKUP, 1), page(lock, 0)] {
        for scheme in [0, 1] {
            let widths = measure(&html, scheme);
            assert_eq!(widths.len(), 2);
            for found in widths {
                let number = |name: &str| found[name].as_f64().unwrap();
                assert_eq!(found["dark"], scheme == 0, "{found}");
                assert!(number("contrast") >= 4.5, "{found}");
                assert!(number("assertions") > 0.0 && number("pictures") > 0.0, "{found}");
                let faults = ["overflow", "spilt", "injected", "dangling"];
                assert_eq!(faults.map(number), [0.0; 4], "{found}");
            }
        }
    }
}
