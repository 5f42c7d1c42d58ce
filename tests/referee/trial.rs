//! What the prover and the explorer each say of a script, asked as a user asks.

use std::collections::BTreeSet;

use crate::sandbox::Sandbox;

/// How the explorer begins its report of an endless wait, which a theorem allows.
const WAIT: &str = "the waiting threads can never go on";

/// The rules of the five devices.
pub(crate) const DEVICE_RULES: &str = "FractionLimits FractionSum Freeze Reclaim Overlap SharedLoad \
    ArrivingMonotone ArrivingMove ArrivingKnowledge Arrive Rmw Choose Initialise NewLife EndLife \
    AllocBlock Free FirstStamp ScFence StampOrder";

/// What the executions of a `main` do under RC11.
#[derive(Debug)]
pub(crate) struct Behaviour {
    /// The explorer's report if there is a race or a fault.
    pub(crate) bug: Option<String>,
    /// The results that are numbers, and not addresses.
    pub(crate) results: BTreeSet<i64>,
}

/// Explores the script that `arguments` name.
pub(crate) fn explore(sandbox: &Sandbox, arguments: &str) -> Behaviour {
    let run = sandbox.run(&format!("explore {arguments} --model rc11"));
    let results = run.out.lines().find_map(|line| line.strip_prefix("Results: "));
    let results = results.unwrap_or_else(|| panic!("{run:#?}"));
    let results = results.split(", ").filter_map(|it| it.parse::<i64>().ok()).collect();
    let found = run.out.lines().find_map(|line| line.strip_prefix("Found ")?.split(' ').next());
    let waits = run.out.lines().filter(|line| line.starts_with(WAIT)).count();
    let only_waits = found.is_some_and(|count| count == waits.to_string());
    Behaviour { bug: (run.status != 0 && !only_waits).then_some(run.out), results }
}

/// The theorems that are proved of the script that `arguments` name, which must be well formed.
pub(crate) fn proved(sandbox: &Sandbox, arguments: &str) -> Vec<String> {
    let run = sandbox.run(&format!("check {arguments} --json"));
    assert!(run.status <= 1, "{}", run.err);
    run.statuses().iter().filter_map(|it| it.strip_suffix(" proved")).map(str::to_owned).collect()
}

/// Those of `rules` that no step in `archives` applies.
pub(crate) fn unused<'r>(rules: &'r str, archives: &str) -> Vec<&'r str> {
    rules.split(' ').filter(|rule| !archives.contains(&format!("By(Gps({rule}),"))).collect()
}
