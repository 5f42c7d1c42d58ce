//! The log of the searches, which the environment variable `PALISADE_LOG` turns on.

use std::io::{self, Write};

use tracing_subscriber::filter::Targets;
use tracing_subscriber::layer::SubscriberExt;
use tracing_subscriber::util::SubscriberInitExt;

const VARIABLE: &str = "PALISADE_LOG";

/// Sends the events that the variable asks for to standard error.
pub(crate) fn start() {
    let Some(setting) = std::env::var_os(VARIABLE).filter(|setting| !setting.is_empty()) else {
        return;
    };
    let setting = setting.to_string_lossy();
    // A bare word that is no level would be read as a module's name, and silently match nothing.
    let is_ours = |(module, _): (&str, _)| module.starts_with("palisade");
    let Some(mut filter) = setting.parse::<Targets>().ok().filter(|it| it.iter().all(is_ours))
    else {
        let usage =
            "write `debug`, `trace`, or a list such as `palisade_tactics::gps::remedy=debug`";
        let _ = writeln!(io::stderr(), "warning: {VARIABLE}={setting:?} is ignored: {usage}");
        return;
    };
    if let Some(level) = filter.default_level() {
        filter = Targets::new().with_target("palisade", level).with_targets(filter);
    }
    let lines = tracing_subscriber::fmt::layer().without_time().with_target(false);
    // A program that embeds the commands may have a subscriber already, which then stays.
    let _ =
        tracing_subscriber::registry().with(lines.with_writer(io::stderr)).with(filter).try_init();
}
