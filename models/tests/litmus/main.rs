//! Reads and explores litmus tests of our own.

mod language;
mod models;
mod operands;
mod output;
mod refusals;
mod scale;

use palisade_models::litmus::{Outcome, Test};
use palisade_models::{Model, Options};

fn under(model: Model, source: &str) -> Outcome {
    let test = Test::parse(source)
        .unwrap_or_else(|error| panic!("{error} at {:?} in {source}", error.span));
    test.explore(&Options::under(model)).unwrap()
}

fn output(source: &str) -> String {
    under(Model::Rc11, source).to_string()
}

fn states(source: &str) -> Vec<String> {
    output(source).lines().filter(|line| line.ends_with(';')).map(str::to_owned).collect()
}
