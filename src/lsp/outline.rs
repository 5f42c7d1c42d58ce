//! The words and items of a script, found without parsing it, since it is seldom whole while typed.

use palisade_kernel::Logic;

use super::text::Bytes;

/// What an item declares.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Theorem,
    Tactic,
    /// Something that assertions mention.
    Symbol,
    /// A function, procedure or program.
    Code,
    Import,
    /// Something that bears on its whole file without being named.
    Setting,
}

impl Kind {
    fn of(keyword: &str) -> Option<Kind> {
        Some(match keyword {
            "theorem" => Kind::Theorem,
            "tactic" => Kind::Tactic,
            "pred" | "def" | "pcm" | "escrow" | "protocol" | "action" => Kind::Symbol,
            "fn" | "proc" | "program" | "table" => Kind::Code,
            "use" => Kind::Import,
            "logic" | "word" => Kind::Setting,
            _ => return None,
        })
    }
}

/// A name, a number, a quotation or one other character.
#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'t> {
    pub(super) text: &'t str,
    start: usize,
}

impl<'t> Token<'t> {
    pub(super) fn bytes(self) -> Bytes {
        self.start..self.start + self.text.len()
    }

    /// The text without its quotes, unless it is a sign.
    pub(super) fn word(self) -> Option<&'t str> {
        let is_word = self.text.starts_with(|c| is_in_word(c) || c == '`' || c == '"');
        is_word.then(|| self.text.trim_matches(['`', '"']))
    }
}

pub(super) struct Item<'t> {
    pub(super) kind: Kind,
    /// The keyword, the name and the rest.
    pub(super) tokens: Vec<Token<'t>>,
}

impl<'t> Item<'t> {
    pub(super) fn name(&self) -> &'t str {
        self.tokens[1].word().unwrap_or_default()
    }

    pub(super) fn name_bytes(&self) -> Bytes {
        self.tokens[1].bytes()
    }

    pub(super) fn bytes(&self) -> Bytes {
        self.tokens[0].start..self.tokens[self.tokens.len() - 1].bytes().end
    }

    /// The item up to its proof or its code.
    pub(super) fn heading(&self) -> Bytes {
        let stop = if matches!(self.kind, Kind::Code | Kind::Tactic) { "{" } else { "by" };
        let last = self.tokens.iter().take_while(|token| token.text != stop).last();
        self.tokens[0].start..last.map_or(0, |token| token.bytes().end)
    }
}

/// The items of `text`. One that lacks its end is ended by a keyword at the start of a line.
pub(super) fn items(text: &str) -> Vec<Item<'_>> {
    let (mut items, mut tokens) = (Vec::<Item>::new(), tokens(text).peekable());
    let (mut depth, mut previous) = (0_usize, ";");
    while let Some(token) = tokens.next() {
        let follows_item = depth == 0 && matches!(previous, ";" | "}");
        let may_start = follows_item || text[..token.start].ends_with(['\n', '\r']);
        if let Some(kind) = Kind::of(token.text).filter(|_| may_start)
            && let Some(name) = tokens.next_if(|name| name.word().is_some())
        {
            items.push(Item { kind, tokens: vec![token, name] });
            depth = 0;
        } else if let Some(item) = items.last_mut() {
            item.tokens.push(token);
        }
        depth = (depth + usize::from(token.text == "{")).saturating_sub((token.text == "}").into());
        previous = token.text;
    }
    items
}

/// The logic that the first line of `text` names.
pub(super) fn logic(text: &str) -> Logic {
    match tokens(text).nth(1).map(|token| token.text) {
        Some("lrg") => Logic::Lrg,
        Some("threads") => Logic::Threads,
        _ => Logic::Gps,
    }
}

/// The word that `offset` is in or just after.
pub(super) fn word_at(text: &str, offset: usize) -> Option<Token<'_>> {
    let reached = tokens(text).take_while(|token| token.start <= offset);
    reached.filter(|token| offset <= token.bytes().end && token.word().is_some()).last()
}

fn tokens(text: &str) -> impl Iterator<Item = Token<'_>> {
    let mut rest = text;
    std::iter::from_fn(move || {
        loop {
            rest = rest.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
            let start = text.len() - rest.len();
            let piece;
            (piece, rest) = rest.split_at(piece_length(rest)?);
            if !piece.starts_with("//") && !piece.starts_with("/*") {
                return Some(Token { text: piece, start });
            }
        }
    })
}

/// The length of the token or comment that starts `text`.
fn piece_length(text: &str) -> Option<usize> {
    let length = match text.chars().next()? {
        '/' if text.starts_with("//") => text.find(['\n', '\r']),
        '/' if text.starts_with("/*") => text[2..].find("*/").map(|inside| inside + 4),
        quote @ ('"' | '`') => text[1..].find([quote, '\n']).map(|inside| inside + 2),
        first if is_in_word(first) => {
            let mut length = 0;
            for segment in text.split_inclusive(|c| !is_in_word(c)) {
                let word = segment.trim_end_matches(|c| !is_in_word(c)).len();
                let is_path = text[length + word..].starts_with("::") || word == 0;
                if !(is_path && segment.ends_with(':')) {
                    return Some(length + word);
                }
                length += segment.len();
            }
            None
        }
        sign => Some(sign.len_utf8()),
    };
    Some(length.unwrap_or(text.len()))
}

fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '\''
}

/// `a::b::c`, `a::b` and `a`: a part of an item depends on the item.
pub(super) fn owners(path: &str) -> impl Iterator<Item = &str> {
    std::iter::successors(Some(path), |path| Some(path.rsplit_once("::")?.0))
}
