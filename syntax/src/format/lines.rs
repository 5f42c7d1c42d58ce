//! Where lines end, and how far they are indented.
//!
//! A block stands on one line, or else has a line for each statement. A line that is too long is cut
//! at its loosest joint. Lines are settled from the top down, and none depends on a later one.

use super::piece::Piece;
use crate::ast::Level;
use crate::lexer::Token;
use crate::tree::{Area, Role};

/// How many characters a line may have, unless it has no joint or ends in a comment.
const WIDTH: usize = 100;

/// How many spaces one level of indentation has.
const STEP: usize = 4;

/// Adds the line breaks that the style needs, and gives the indentation of each piece's line.
pub(super) fn lay_out(pieces: &mut [Piece<'_>]) -> Vec<usize> {
    separate_statements(pieces, 0..pieces.len(), 0);
    let mut last_break = 0;
    for position in 0..pieces.len() {
        if pieces[position].breaks > 0 {
            last_break = position;
        }
        // Inner blocks close first, and an outer one has all their breaks.
        if let Some(opener) =
            pieces[position].partner.filter(|it| *it < last_break && pieces[*it].has(Role::Block))
        {
            expand(pieces, opener);
        }
    }
    let (mut indents, mut nesting) = (Vec::with_capacity(pieces.len()), Nesting::default());
    let mut next_token = 0;
    while indents.len() < pieces.len() {
        let start = indents.len();
        // A comment goes with the token after it, which is looked for once for a whole run of them.
        next_token = next_token.max(start);
        next_token += pieces[next_token..].iter().take_while(|it| it.leaf.is_none()).count();
        let indent =
            pieces.get(next_token).map_or(0, |token| nesting.indent(&pieces[start], token));
        while let Some(joint) = joint_to_cut(pieces, start, indent) {
            cut(pieces, joint);
        }
        let length = 1 + pieces[start + 1..].iter().take_while(|piece| piece.breaks == 0).count();
        pieces[start..start + length].iter().for_each(|piece| nesting.pass(piece, indent));
        indents.resize(start + length, indent);
    }
    indents
}

/// Starts a line at each statement among `range` that is inside `depth` brackets.
fn separate_statements(pieces: &mut [Piece<'_>], range: std::ops::Range<usize>, depth: usize) {
    let (mut position, mut is_first) = (range.start, true);
    while position < range.end {
        if pieces[position].starts_statement() && position > 0 {
            let previous = pieces[..position].iter().rposition(|it| it.leaf.is_some());
            let from = previous.map_or(0, |previous| previous + 1);
            let starts_line =
                previous.is_none() || pieces[from..=position].iter().any(|it| it.breaks > 0);
            // An assertion of a proof outline may share its line with the statement beside it.
            let is_formula = |brace: usize| {
                pieces[brace].is(Token::OpenBrace) && !pieces[brace].has(Role::Block)
            };
            let follows_assertion = previous
                .and_then(|it| pieces[it].partner)
                .is_some_and(|opener| is_formula(opener) && pieces[opener].starts_statement());
            if !starts_line
                && (is_first || depth == 0 || !is_formula(position) && !follows_assertion)
            {
                pieces[position].breaks = 1;
            }
        }
        is_first &= pieces[position].leaf.is_none();
        position =
            pieces[position].partner.filter(|closer| *closer > position).unwrap_or(position) + 1;
    }
}

/// Gives each statement of the block that opens at `opener` a line, and its closing brace another.
fn expand(pieces: &mut [Piece<'_>], opener: usize) {
    let Some(closer) = pieces[opener].partner else { return };
    separate_statements(pieces, opener + 1..closer, pieces[opener].depth + 1);
    pieces[closer].breaks = 1;
}

/// The kinds of place where a line can be cut, from the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Joint {
    /// After the `:` of a theorem, or the `=` of an item.
    Heading,
    /// Before `by`.
    Proof,
    /// Before a clause or a formula's `else`, or between the parts of a triple or an outline.
    Clause,
    /// Inside a block, which is then expanded.
    Block,
    Comma,
    /// Before an operator, or after the dot of a binder.
    Operator(Level),
    /// After a bracket that opens.
    Bracket,
}

/// What joint lies just before `position`, if any.
fn joint_at(pieces: &[Piece<'_>], position: usize) -> Option<Joint> {
    let (left, right) = (&pieces[position - 1], &pieces[position]);
    let is_formula = |brace: &Piece<'_>| brace.is(Token::OpenBrace) && !brace.has(Role::Block);
    let is_clause = ["where", "using", "ensures", "under", "guar", "inv", "measure"]
        .iter()
        .any(|it| right.is_keyword(it));
    let follows_formula = left.closes() && left.partner.is_some_and(|it| is_formula(&pieces[it]));
    Some(match (left.leaf?.token, right.leaf?.token) {
        _ if right.closes() => return None,
        _ if left.has(Role::Block) => Joint::Block,
        _ if right.has(Role::Block) && !right.starts_statement() => return None,
        (Token::Colon, _) if !right.has(Role::Type) && is_heading(pieces, position) => {
            Joint::Heading
        }
        (Token::Assign, _) if left.depth == 0 => Joint::Heading,
        _ if right.is_keyword("by") && right.depth == 0 => Joint::Proof,
        _ if is_clause || right.starts_statement() => Joint::Clause,
        (Token::CloseBrace, Token::Word | Token::Quoted | Token::Number) if follows_formula => {
            Joint::Clause
        }
        (_, Token::OpenBrace) if is_formula(right) && left.leaf?.area == Area::Program => {
            Joint::Clause
        }
        (Token::Semicolon, _) => Joint::Clause,
        (Token::Comma, _) => Joint::Comma,
        (Token::Dot, _) if !left.has(Role::Postfix) => Joint::Operator(Level::Comparison),
        (_, Token::Infix(infix))
            if right.has(Role::Infix) && !pieces.get(position + 1)?.is(Token::Assign) =>
        {
            Joint::Operator(infix.level())
        }
        (Token::OpenParen | Token::OpenBrace, _) => Joint::Bracket,
        _ => return None,
    })
}

/// Whether the `:` before `position` ends the heading of a theorem or of a state, and starts no type.
fn is_heading(pieces: &[Piece<'_>], position: usize) -> bool {
    !pieces[position..]
        .iter()
        .find(|piece| !piece.is(Token::OpenParen))
        .is_some_and(|it| it.has(Role::Type))
}

/// Where to cut the line that starts at `start`, if it is too long: at the last of the loosest joints
/// that leave a line that fits, or else at the first joint.
fn joint_to_cut(pieces: &[Piece<'_>], start: usize, indent: usize) -> Option<(usize, Joint)> {
    let mut width = indent + pieces[start].text.chars().count();
    let mut best: Option<((usize, Joint), usize)> = None;
    // The depth of the outermost block that is open and was opened on this line.
    let mut block = pieces[start].has(Role::Block).then_some(pieces[start].depth);
    for (position, piece) in
        pieces.iter().enumerate().skip(start + 1).take_while(|(_, it)| it.breaks == 0)
    {
        let is_first_inside =
            pieces[position - 1].has(Role::Block) && block == Some(pieces[position - 1].depth);
        block = block.filter(|depth| piece.depth > *depth);
        if let Some(joint) =
            joint_at(pieces, position).filter(|_| block.is_none() || is_first_inside)
            && (width <= WIDTH || best.is_none())
        {
            let rank = (piece.depth - usize::from(joint == Joint::Block), joint);
            // A joint that leaves a short line gains little, unless it parts a heading or a block.
            let rank = (
                rank.0 + 2 * usize::from(joint > Joint::Block && width < indent + WIDTH / 8),
                joint,
            );
            if best.is_none_or(|(least, _)| rank <= least) {
                best = Some((rank, position));
            }
        }
        block = block.or(piece.has(Role::Block).then_some(piece.depth));
        width += usize::from(piece.is_spaced) + piece.text.chars().count();
        if let Some(((_, joint), position)) = best.filter(|_| width > WIDTH && piece.leaf.is_some())
        {
            return Some((position, joint));
        }
    }
    None
}

fn cut(pieces: &mut [Piece<'_>], (position, joint): (usize, Joint)) {
    pieces[position].breaks = 1;
    if joint == Joint::Block {
        expand(pieces, position - 1);
    } else if joint == Joint::Heading && pieces[position].depth == 0 {
        let mut rest =
            pieces[position..].iter_mut().take_while(|it| it.depth > 0 || !it.starts_statement());
        if let Some(by) = rest.find(|piece| piece.depth == 0 && piece.is_keyword("by")) {
            by.breaks = by.breaks.max(1);
        }
    }
}

/// The brackets that are open, and the item around them.
#[derive(Default)]
struct Nesting {
    open: Vec<Bracket>,
}

struct Bracket {
    /// The indentation of a line that starts by closing it.
    indent: usize,
    is_block: bool,
    /// The indentation of the line on which the present statement of a block starts.
    statement: usize,
}

impl Nesting {
    /// The indentation of the line that begins with `start`, where `first` is the next token.
    fn indent(&self, start: &Piece<'_>, first: &Piece<'_>) -> usize {
        match self.open.last() {
            None if first.starts_statement() || first.is_keyword("by") => 0,
            None => STEP,
            Some(bracket) if start.closes() => bracket.indent,
            Some(bracket) if !bracket.is_block || first.starts_statement() || first.closes() => {
                bracket.indent + STEP
            }
            Some(bracket) => bracket.indent + 2 * STEP,
        }
    }

    /// Takes note of `piece`, whose line has `indent`.
    fn pass(&mut self, piece: &Piece<'_>, indent: usize) {
        if let Some(block) = self.open.last_mut().filter(|_| piece.starts_statement()) {
            block.statement = indent;
        }
        if piece.closes() {
            self.open.pop();
        } else if piece.opens() {
            let is_block = piece.has(Role::Block);
            // A block closes under the start of its statement, however many lines its head takes.
            let indent = match self.open.last() {
                Some(outer) if is_block && outer.is_block => outer.statement,
                None if is_block && piece.leaf.is_some_and(|it| it.area == Area::Proof) => 0,
                _ => indent,
            };
            self.open.push(Bracket { indent, is_block, statement: indent + STEP });
        }
    }
}
