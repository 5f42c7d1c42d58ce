//! Text with choices in it: `<<a or b not c not d>>` is rightly `a` or `b`, and by a *slip* `c` or `d`.
//!
//! An alternative may be empty, span lines, or have choices of its own. Slips that are written
//! `not:name`, with one name, are made together. `//` starts a comment.

use fastrand::Rng;

/// Words that stand for a choice of orders.
const ORDERS: [(&str, &str); 5] = [
    ("LOAD", "<<rlx or acq or sc>>"),
    ("STORE", "<<rlx or rel or sc>>"),
    ("UPDATE", "<<rlx or acq or rel or acq_rel or sc>>"),
    ("ACQUIRING", "<<acq or acq_rel or sc not <<rlx or rel>> >>"),
    ("RELEASING", "<<rel or acq_rel or sc not <<rlx or acq>> >>"),
];

pub(super) struct Choices(Vec<Piece>);

enum Piece {
    Word(String),
    Choice(Vec<Alternative>),
}

struct Alternative {
    /// The slips that take it. A right alternative has none.
    slips: Vec<String>,
    text: Choices,
}

/// A word, and its line and position there.
type Word = (String, [usize; 2]);

impl Choices {
    pub(super) fn parse(text: &str) -> Choices {
        let mut words = Vec::new();
        for (line, number) in text.lines().zip(1..) {
            let code = line.split("//").next().unwrap_or_default().to_owned();
            let code = ORDERS.iter().fold(code, |code, (word, choice)| code.replace(word, choice));
            let code = code.replace("<<", " << ").replace(">>", " >> ");
            let line = code.split_whitespace().chain(["\n"]).zip(1..);
            words.extend(line.map(|(word, position)| (word.to_owned(), [number, position])));
        }
        let (choices, end) = Choices::read(&mut words.into_iter());
        assert_eq!(end, None, "this word is outside any choice");
        choices
    }

    /// Reads one alternative, and gives the word that ends it.
    fn read(words: &mut impl Iterator<Item = Word>) -> (Choices, Option<Word>) {
        let mut pieces = Vec::new();
        while let Some((word, place)) = words.next() {
            match word.split(':').next() {
                Some("or" | "not" | ">>") => return (Choices(pieces), Some((word, place))),
                Some("<<") => pieces.push(Piece::Choice(Choices::alternatives(words))),
                _ => pieces.push(Piece::Word(word)),
            }
        }
        (Choices(pieces), None)
    }

    fn alternatives(words: &mut impl Iterator<Item = Word>) -> Vec<Alternative> {
        let (mut all, mut slips) = (Vec::new(), Vec::new());
        loop {
            let (text, end) = Choices::read(words);
            all.push(Alternative { slips, text });
            let (word, [line, position]) = end.expect("each choice is closed");
            slips = match word.as_str() {
                ">>" => return all,
                "or" => Vec::new(),
                "not" => vec![format!("line {line}, word {position}")],
                named => named.split(':').skip(1).map(str::to_owned).collect(),
            };
        }
    }

    /// The name of each slip.
    pub(super) fn slips(&self) -> Vec<&str> {
        let mut all = Vec::new();
        for piece in &self.0 {
            let Piece::Choice(alternatives) = piece else { continue };
            for Alternative { slips, text } in alternatives {
                for slip in slips.iter().map(String::as_str).chain(text.slips()) {
                    if !all.contains(&slip) {
                        all.push(slip);
                    }
                }
            }
        }
        all
    }

    /// A text that makes `slip`, and otherwise chooses rightly and at random.
    pub(super) fn draw(&self, slip: Option<&str>, random: &mut Rng) -> String {
        let has_slip = |it: &&Alternative| {
            it.slips.iter().map(String::as_str).chain(it.text.slips()).any(|it| Some(it) == slip)
        };
        let mut draw = |piece: &Piece| match piece {
            Piece::Word(word) => format!("{word} "),
            Piece::Choice(alternatives) => {
                let mut open: Vec<_> = alternatives.iter().filter(has_slip).collect();
                if open.is_empty() {
                    open.extend(alternatives.iter().filter(|it| it.slips.is_empty()));
                }
                open[random.u32(..open.len() as u32) as usize].text.draw(slip, random)
            }
        };
        self.0.iter().map(&mut draw).collect()
    }
}

#[test]
fn a_draw_makes_its_slip_and_no_other() {
    let choices = Choices::parse("<<a or <<b not c>> not:both d>> <<not:both e>> // not f");
    assert_eq!(choices.slips(), ["line 1, word 6", "both"]);
    let draws = |slip| {
        let draw = |seed| choices.draw(slip, &mut Rng::with_seed(seed)).trim().to_owned();
        Vec::from_iter((0..20).map(draw).collect::<std::collections::BTreeSet<_>>())
    };
    assert_eq!(draws(None), ["a", "b"]);
    assert_eq!(draws(Some("line 1, word 6")), ["c"]);
    assert_eq!(draws(Some("both")), ["d e"]);
}
