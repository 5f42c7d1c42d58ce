//! What the prover and the explorer each say of a script, asked as a user asks.

use std::collections::BTreeSet;

use crate::sandbox::Sandbox;

/// Neither allows all that the other does: `gps` has no release sequences, and under `rc11` a fence
/// does not reach across a fork.
const MODELS: [&str; 2] = ["gps", "rc11"];

/// What the executions of a `main` do, under both models together.
#[derive(Debug, Default)]
pub(crate) struct Behaviour {
    /// The explorer's report under a model that has a race or a fault.
    pub(crate) bug: Option<String>,
    /// The results that are numbers, and not addresses.
    pub(crate) results: BTreeSet<i64>,
}

/// Explores the script that `arguments` name.
pub(crate) fn explore(sandbox: &Sandbox, arguments: &str) -> Behaviour {
    let mut behaviour = Behaviour::default();
    for model in MODELS {
        let run = sandbox.run(&format!("explore {arguments} --model {model}"));
        let results = run.out.lines().find_map(|line| line.strip_prefix("Results: "));
        let results = results.unwrap_or_else(|| panic!("{run:#?}"));
        behaviour.results.extend(results.split(", ").filter_map(|it| it.parse::<i64>().ok()));
        if run.status != 0 {
            behaviour.bug = Some(run.out);
        }
    }
    behaviour
}

/// The theorems of `script` that are proved. The script must be well formed.
pub(crate) fn proved(sandbox: &Sandbox, script: &str) -> Vec<String> {
    let run = sandbox.run(&format!("check {script} --json"));
    assert!(run.status <= 1, "{}", run.err);
    run.statuses().iter().filter_map(|it| it.strip_suffix(" proved")).map(str::to_owned).collect()
}
