//! Tests plain accesses of mixed sizes against an array of bytes.

use palisade_source::{Sources, Span};

use super::program::Dice;
use crate::machine::Instruction::{self, *};
use crate::machine::{self, Builder, Dialect, Scalar, Settings, Site, Storage};
use crate::script::BugKind;
use crate::{Operator, Order};

const SIZE: usize = 24;
const STEPS: usize = 10;

/// Builds a `main` that asserts what each of its loads gives, and says whether one is uninitialised.
fn emit_steps(dice: &mut Dice, builder: &mut Builder, span: Span) -> bool {
    let mut bytes: [Option<u8>; SIZE] = [None; SIZE];
    let first_concurrent = dice.below(STEPS);
    for step in 0..STEPS {
        if step == first_concurrent {
            let parent = builder.label();
            [Fork { parent }, Push(0), Halt].into_iter().for_each(|it| builder.emit(it, span));
            builder.place(parent);
            builder.emit(Pop, span);
        }
        let scalar = Scalar::new(dice.pick(&[1, 2, 4, 8]), dice.pick(&[false, true]));
        let (verb, value) = (dice.below(6), dice.below(usize::MAX) as i64);
        let size = if verb < 2 { dice.below(SIZE) } else { scalar.bytes().into() };
        let [at, from] = [(); 2].map(|()| dice.below(SIZE - size + 1));
        let address = |offset: usize| [Get(0), Push(offset as i64), Apply(Operator::Add)];
        let read = bytes[at..at + size].iter().rev();
        let loaded = read.fold(0, |sum: i64, byte| sum << 8 | i64::from(byte.unwrap_or(0)));
        let is_loaded =
            |load| (load, vec![Push(scalar.wrap(loaded)), Apply(Operator::Equal), Assert]);
        address(at).into_iter().for_each(|it| builder.emit(it, span));
        let (access, rest): (Instruction, _) = match verb {
            0 => {
                bytes.copy_within(from..from + size, at);
                address(from).into_iter().for_each(|it| builder.emit(it, span));
                (Push(size as i64), vec![Copy])
            }
            1 => {
                bytes[at..at + size].fill(Some(value as u8));
                (Push(value), vec![Push(size as i64), Fill])
            }
            2 | 3 => {
                bytes[at..at + size].copy_from_slice(&value.to_le_bytes().map(Some)[..size]);
                builder.emit(Push(value), span);
                (Store(Order::NonAtomic), Vec::new())
            }
            4 => is_loaded(Peek),
            _ => is_loaded(Load(Order::NonAtomic)),
        };
        builder.emit(access, Site::from(span).typed(scalar));
        rest.into_iter().chain([Pop]).for_each(|it| builder.emit(it, span));
        if verb == 5 && bytes[at..at + size].contains(&None) {
            return true;
        }
    }
    false
}

#[test]
fn accesses_of_mixed_sizes_act_on_bytes() {
    let mut clean = 0;
    for seed in 0..500 {
        let mut sources = Sources::default();
        let span = Span::new(sources.add("generated.c", ""), 0..0);
        let mut builder = Builder::new(Dialect::C);
        let (main, object) = (builder.function("main", 0), builder.object("block", Storage::Stack));
        builder.define(main);
        [Push(SIZE as i64), Allocate(object)].into_iter().for_each(|it| builder.emit(it, span));
        let reads_uninitialised = emit_steps(&mut Dice::new(seed), &mut builder, span);
        builder.emit(Return, span);

        let code = builder.finish(main, &sources).unwrap();
        let report = machine::explore(&code, &Settings::default()).unwrap();
        let kinds: Vec<_> = report.bugs.iter().map(|bug| bug.kind).collect();
        let expected = Vec::from_iter(reads_uninitialised.then_some(BugKind::Uninitialised));
        assert_eq!((kinds, &report.cuts[..]), (expected, &[][..]), "seed {seed}");
        clean += report.complete;
    }
    assert!((100..450).contains(&clean), "{clean}");
}
