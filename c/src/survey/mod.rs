//! Where a file's orderings and statements are written, and how to write other orderings.
//!
//! This serves `fences` and `report`. It only reads the tree, so no theorem depends on it.

mod implied;
mod parameters;
mod spelling;
mod statements;

use std::collections::{BTreeMap, BTreeSet};

use palisade_program::routine::{Access, Routine, Site};
use palisade_program::tree::{Function, Kind, Order, Ordering, Program};
use palisade_source::{FileId, Sources, Span};
use rustc_hash::FxHashSet;

use self::implied::Implied;
use self::parameters::Parameters;
use self::spelling::{Form, Manner, Names, Spelling};
use self::statements::Statements;
use crate::ast::{Declaration, Definition};
use crate::lex;
use crate::preprocess::Preprocessed;
use crate::token::{self, Token};

/// The orderings in a C file and in the headers that it includes with quotes.
#[derive(Clone, Debug)]
pub struct Survey {
    routines: Vec<Routine>,
    fixed: BTreeSet<Span>,
    /// By the word of each site.
    spellings: BTreeMap<Span, Spelling>,
    /// The fences that are whole statements of a block in braces.
    lone_fences: BTreeSet<Span>,
    names: Names,
}

impl Survey {
    pub(crate) fn of(
        program: &Program,
        declarations: &[Declaration],
        bare_loads: &FxHashSet<Span>,
        file: &Preprocessed,
        sources: &Sources,
    ) -> Survey {
        let (routines, fixed, spellings, lone_fences) = Default::default();
        let survey =
            Survey { routines, fixed, spellings, lone_fences, names: Names::of(file, sources) };
        let (parameters, tokens) = (Parameters::of(program, sources), BTreeMap::new());
        let mut surveyor =
            Surveyor { survey, parameters, sources, quoted: &file.quoted, bare_loads, tokens };
        for declaration in declarations {
            if let Declaration::Function(definition) = declaration
                && let Some(name) = &definition.declarator.name
                && let Some(function) = program.functions.get(&name.text)
                && file.quoted.contains(&name.place.span.file)
            {
                surveyor.function(function, definition, name.place.span);
            }
        }
        surveyor.survey
    }

    /// The functions that were translated, in the order of the text.
    pub fn routines(&self) -> &[Routine] {
        &self.routines
    }

    /// Leaves out the functions that are named at `names`, as when another survey has them.
    pub fn omit(&mut self, names: &BTreeSet<Span>) {
        self.routines.retain(|routine| !names.contains(&routine.name));
    }

    /// The accesses and fences whose orders are written in no way that can be changed.
    pub fn fixed(&self) -> impl Iterator<Item = Span> {
        self.fixed.iter().copied()
    }

    /// Whether the fence at `action` is a statement that can simply go.
    pub fn can_remove(&self, action: Span) -> bool {
        self.lone_fences.contains(&action)
    }
}

struct Surveyor<'a> {
    survey: Survey,
    parameters: Parameters<'a>,
    sources: &'a Sources,
    quoted: &'a [FileId],
    bare_loads: &'a FxHashSet<Span>,
    /// Those of each file that has been looked at, as they are written.
    tokens: BTreeMap<FileId, Vec<Token>>,
}

impl Surveyor<'_> {
    fn function(&mut self, function: &Function, definition: &Definition, name: Span) {
        let statements = Statements::of(&definition.body, self.sources);
        let mut routine = Routine::empty(function.span, name.to(definition.body.place.span));
        let found = orderings(function);
        // An order that is computed as the program runs has an operation for each of its values.
        let mut values = BTreeMap::<_, BTreeSet<Order>>::new();
        for (access, Ordering { order, word }, action) in &found {
            values.entry((*access, *word, *action)).or_default().insert(*order);
        }
        for (access, Ordering { order, word }, action) in found {
            let is_constant = values[&(access, word, action)].len() == 1;
            let site = Site::new(access, order, word.unwrap_or(action), action);
            match is_constant.then(|| self.site(site, word, &statements)).flatten() {
                Some(site) => routine.sites.push(site),
                None if order == Order::Sequential && !self.parameters.has(function, word) => {
                    self.survey.fixed.insert(action);
                }
                None => {}
            }
        }
        for (access, argument, call) in self.parameters.arguments(function) {
            let (word, text) = (argument.span, self.sources.snippet(argument.span));
            match self.survey.names.order(text).filter(|_| argument.as_number().is_some()) {
                Some(order) => {
                    let site = Site::new(access, order, word, call);
                    routine.sites.extend(self.site(site, Some(word), &statements));
                }
                None => _ = self.survey.fixed.insert(word),
            }
        }
        routine.blocks = statements.blocks;
        self.survey.routines.push(routine);
    }

    /// Notes how the order of `site` is spelt, if it can be changed. `word` is what the tree says.
    fn site(
        &mut self,
        mut site: Site,
        word: Option<Span>,
        statements: &Statements,
    ) -> Option<Site> {
        let usual = self.survey.names.usual(site.action.file);
        let is_lone_fence =
            site.access == Access::Fence && statements.fences.contains(&site.action);
        let is_in_sight = word.is_some_and(|word| site.action.contains(word));
        let spelling = match self.spelling(&site, word, statements) {
            Some(spelling) if is_in_sight || !is_lone_fence => spelling,
            // Each use of a macro for a fence can have an order of its own.
            _ if is_lone_fence => {
                site.word = site.action;
                Spelling { manner: usual, form: Form::Fence }
            }
            _ => return None,
        };
        if let Form::Implied(Implied { end, has_failure: true, .. }) = spelling.form
            && site.access == Access::FailedCas
        {
            self.survey
                .spellings
                .insert(end, Spelling { form: Form::Failure(site.word), ..spelling });
            site.word = end;
        } else {
            self.survey.spellings.insert(site.word, spelling);
        }
        self.survey.lone_fences.extend(is_lone_fence.then_some(site.action));
        Some(site)
    }

    fn spelling(
        &mut self,
        site: &Site,
        word: Option<Span>,
        statements: &Statements,
    ) -> Option<Spelling> {
        let (file, sources) = (site.word.file, self.sources);
        self.quoted.contains(&file).then_some(())?;
        let (text, names) = (sources.snippet(site.word), &self.survey.names);
        if word.is_some() && names.order(text).is_some() {
            return Some(names.word(text, site.order, file));
        }
        let tokens = self.tokens.entry(file);
        let tokens =
            tokens.or_insert_with(|| lex::tokens(sources.text(file), file).unwrap_or_default());
        let tokens = &tokens[tokens.partition_point(|it| it.place.span.start < site.word.start)..];
        let (manner, implied) = match tokens {
            _ if word.is_none_or(|word| self.bare_loads.contains(&word)) => {
                (site.order == Order::Sequential && names.has_stdatomic).then_some(())?;
                let inside = tokens.partition_point(|it| it.place.span.end <= site.word.end);
                let implied = match site.access {
                    Access::Load => word.and_then(|_| Implied::load(&tokens[..inside])),
                    _ => Implied::change(
                        &tokens[..inside],
                        statements.effects.contains(&site.action),
                    ),
                };
                (Manner::Standard, implied?)
            }
            [_, next, ..] if next.is("(") => Implied::call(tokens)?,
            [first, ..] if matches!(first.kind, token::Kind::Word | token::Kind::Number) => {
                return Some(names.word(text, site.order, file));
            }
            _ => return None,
        };
        Some(Spelling { manner, form: Form::Implied(implied) })
    }
}

/// Each ordering in `function`, with what it orders and the place of its operation.
fn orderings(function: &Function) -> Vec<(Access, Ordering, Span)> {
    let mut found = Vec::new();
    for expr in function.body.descendants() {
        if let Kind::Do(operation, ..) = &expr.kind {
            let orderings = Access::of(operation).into_iter();
            found.extend(orderings.map(|(access, ordering)| (access, ordering, expr.span)));
        }
    }
    found
}
