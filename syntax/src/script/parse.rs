//! Parsing text by the grammar of the logic that it names.

use palisade_kernel::Logic;
use palisade_source::{Diagnostic, Edit, FileId, Sources, Span, edit_text};

use super::logics::{self, Own};
use crate::ast::{Expr, File};
use crate::lexer::Token;
use crate::parse::Parser;
use crate::tree::{Leaf, Tree};

/// Reads one expression of `logic` from `text`, which joins `sources` under `name`.
pub fn parse_expression(
    name: &str,
    text: &str,
    logic: Logic,
    sources: &mut Sources,
) -> Result<Expr, Diagnostic> {
    let mut parser = Parser::new(sources.add(name, text), text)?;
    parser.grammar = logics::grammar(logic);
    let expr = parser.expression()?;
    if parser.at(Token::End) { Ok(expr) } else { Err(parser.expected("an operator")) }
}

/// The tree of the script `text`, which joins `sources` under `name`. Its imports are not read.
///
/// ```
/// let mut sources = palisade_syntax::Sources::default();
/// let text = "logic gps;\npred p = 1 +;\npred q = emp;";
/// let tree = palisade_syntax::parse("a.pal", text, &mut sources);
/// assert_eq!(tree.errors[0].message, "expected an expression, found `;`");
/// assert_eq!(Vec::from_iter(tree.entries.iter().map(|it| it.is_broken)), [false, true, false]);
/// ```
pub fn parse(name: &str, text: &str, sources: &mut Sources) -> Tree {
    file(sources.add(name, text), text).0
}

/// The edits that lay out the script `text` in the one style, or else its syntax errors.
///
/// They change only blanks. Each line that they add ends in `newline`.
pub fn format(
    name: &str,
    text: &str,
    newline: &str,
    sources: &mut Sources,
) -> Result<Vec<Edit>, Vec<Diagnostic>> {
    let tree = parse(name, text, sources);
    if !tree.errors.is_empty() {
        return Err(tree.errors);
    }
    let edits = crate::format::edits(&tree, text, newline);
    let laid_out = edit_text(text, &edits);
    let (after, _) = file(tree.file, &laid_out);
    let differs = |(old, new): &(&Leaf, &Leaf)| {
        old.role != new.role || text[old.span.range()] != laid_out[new.span.range()]
    };
    let changed = tree.leaves.iter().zip(&after.leaves).find(differs).map(|(old, _)| old.span);
    let is_whole = after.errors.is_empty() && after.leaves.len() == tree.leaves.len();
    match changed.or((!is_whole).then(|| Span::new(tree.file, 0..0))) {
        None => Ok(edits),
        Some(span) => Err(vec![
            Diagnostic::new(span, "laying this out would change how it is read")
                .with_help("add brackets to say what is meant"),
        ]),
    }
}

/// The tree of a file, and those of its items that can be read, unless it names no logic.
pub(super) fn file(id: FileId, text: &str) -> (Tree, Option<File<Own>>) {
    let mut parser = match Parser::new(id, text) {
        Ok(parser) => parser,
        Err(error) => {
            let (logic, leaves, entries, final_keywords) = Default::default();
            return (
                Tree { file: id, logic, leaves, entries, errors: vec![error], final_keywords },
                None,
            );
        }
    };
    let logic = match parser.header() {
        Ok(logic) => logic,
        Err(error) => return (parser.into_tree(None, vec![error]), None),
    };
    parser.grammar = logics::grammar(logic);
    let (file, errors) = parser.file(logic, Own::parse);
    (parser.into_tree(Some(logic), errors), Some(file))
}
