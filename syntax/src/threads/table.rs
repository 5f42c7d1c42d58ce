//! Dependency tables as scripts write them: `{ earlier: later, same later; … }`.

use palisade_kernel::threads::graph::{Class, Dependency, Extent, Table};
use palisade_source::Diagnostic;

use crate::ast::Ident;
use crate::diagnostic::Result;
use crate::lexer::Token;
use crate::parse::Parser;
use crate::resolve::{self, Space};

const CLASSES: [(&str, Class); 8] = [
    ("move", Class::Move),
    ("load", Class::Load),
    ("acquire", Class::Acquire),
    ("store", Class::Store),
    ("release", Class::Release),
    ("reflect", Class::Reflect),
    ("fence", Class::Fence),
    ("guard", Class::Guard),
];

pub(crate) const STANDARD: [(&str, Table); 4] =
    [("tso", Table::Tso), ("pso", Table::Pso), ("rmo", Table::Rmo), ("ar", Table::Ar)];

/// `table name { … }`
pub(crate) struct Item {
    pub(crate) name: Ident,
    pub(crate) table: Table,
}

/// Reads a `table`, if one comes next.
pub(crate) fn item(parser: &mut Parser<'_>) -> Result<Option<Item>> {
    if !parser.eat_word("table") {
        return Ok(None);
    }
    Ok(Some(Item { name: parser.name()?, table: rows(parser)? }))
}

/// Reads rows in braces.
pub(crate) fn rows(parser: &mut Parser<'_>) -> Result<Table> {
    let rows = parser.braced(|parser| {
        let earlier = class(parser)?;
        parser.expect(Token::Colon)?;
        parser.commas(|parser| cell(parser, earlier))
    })?;
    Ok(Table::Own(Table::Own(rows.concat().into()).dependencies().into()))
}

fn cell(parser: &mut Parser<'_>, earlier: Class) -> Result<Dependency> {
    let start = parser.span();
    let extent = if parser.eat_word("same") { Extent::SameVariable } else { Extent::Always };
    let later = class(parser)?;
    let has_no_variable = |class| matches!(class, Class::Move | Class::Fence | Class::Guard);
    let fault = if extent == Extent::SameVariable
        && [earlier, later].into_iter().any(has_no_variable)
    {
        "`same` compares variables, which only loads, stores and reflects have"
    } else if later == Class::Reflect && earlier != Class::Reflect {
        "a reflect waits for its own store, and otherwise only for reflects: order the store instead"
    } else {
        return Ok((earlier, later, extent));
    };
    Err(Diagnostic::new(parser.since(start), fault))
}

fn class(parser: &mut Parser<'_>) -> Result<Class> {
    let found = CLASSES.into_iter().find(|(word, _)| parser.eat_word(word));
    let words = CLASSES.map(|(word, _)| word);
    found.map(|(_, class)| class).ok_or_else(|| parser.expected_one_of("a kind of command", &words))
}

/// The table that `name` means. A script's own hides one of the paper's.
pub(crate) fn named(names: &resolve::Table, name: &Ident) -> Result<Table> {
    let entry = names.find(Space::Function, &name.text, name.span)?;
    let own = entry.and_then(|entry| names.threads().tables.get(&entry.full_name)).cloned();
    let standard = STANDARD.into_iter().find(|(word, _)| **word == *name.text);
    if own.is_some() && standard.is_some() {
        names.ensure_not_imported(Space::Function, &name.text, name.span)?;
    }
    own.or(standard.map(|(_, table)| table)).ok_or_else(|| {
        let visible = names.visible(Space::Function, name.span.file);
        Diagnostic::unknown(name.span, "table", &name.text)
            .with_help("write `tso`, `pso`, `rmo` or `ar`, or declare a `table`")
            .suggesting(&name.text, visible.into_iter().chain(STANDARD.map(|(word, _)| word)))
    })
}

/// The name of one of the paper's tables, or else the rows, so that no name can pass for another.
pub(crate) fn print(table: &Table) -> String {
    if let Some((word, _)) = STANDARD.into_iter().find(|(_, standard)| standard == table) {
        return word.to_owned();
    }
    let word =
        |class| CLASSES.into_iter().find(|(_, own)| *own == class).map_or("", |(word, _)| word);
    let column = |&(_, later, extent): &Dependency| match extent {
        Extent::Always => word(later).to_owned(),
        Extent::SameVariable => format!("same {}", word(later)),
    };
    let row = |cells: &[Dependency]| {
        format!(" {}: {};", word(cells[0].0), Vec::from_iter(cells.iter().map(column)).join(", "))
    };
    format!("{{{} }}", String::from_iter(table.dependencies().chunk_by(|a, b| a.0 == b.0).map(row)))
}
