//! Random programs that end, with exits, assignments and threads in every kind of place.

use fastrand::Rng;

/// `note` folds its argument into a cell, so the result tells which effects ran, and in what order.
/// `coin` reads a flag that another thread sets, so a program has several executions.
const PRELUDE: &str = "
    struct Shared { log, flag }
    def three: Int = 1 + 2;
    fn note(s, v) { store(s.log, (load(s.log, na) * 31 + v + 1) % 1000003, na); v }
    fn coin(s) { load(s.flag, rlx) }
    fn main() {
        let s = alloc(Shared);
        store(s.log, 0, na);
        store(s.flag, 0, na);
        fork { store(s.flag, 1, rlx) };
        note(s, f(s, 2));
        load(s.log, na)
    }";

pub(super) fn script(seed: u64) -> String {
    let variables = vec![("a".to_owned(), false)];
    let mut generator =
        Generator { random: Rng::with_seed(seed), variables, loops: 0, is_child: false };
    format!("{PRELUDE}\nfn f(s, a) {}", generator.block(4))
}

struct Generator {
    random: Rng,
    /// Each with whether it may be assigned here. A later one hides an earlier one of its name.
    variables: Vec<(String, bool)>,
    loops: u32,
    is_child: bool,
}

impl Generator {
    fn block(&mut self, depth: u32) -> String {
        let outer = self.variables.len();
        let statements: String =
            (0..self.random.u32(0..4)).map(|_| self.statement(depth) + "; ").collect();
        let last = if self.random.u8(..4) == 0 { String::new() } else { self.expr(depth) };
        self.variables.truncate(outer);
        format!("{{ {statements}{last} }}")
    }

    fn statement(&mut self, depth: u32) -> String {
        let (name, is_mutable) = self.variable();
        match self.random.u8(..8) {
            0..=2 => {
                let (name, value) = (format!("x{}", self.random.u8(..4)), self.expr(depth));
                let is_mutable = self.random.u8(..3) > 0;
                self.variables.push((name.clone(), is_mutable));
                format!("let {}{name} = {value}", if is_mutable { "mut " } else { "" })
            }
            3 | 4 if is_mutable => {
                format!("{name} {} {}", self.pick(&["=", "+=", "^="]), self.expr(depth))
            }
            5 => format!("if {} {{ {} }}", self.expr(depth.min(1)), self.exit(depth)),
            _ => self.expr(depth),
        }
    }

    fn expr(&mut self, depth: u32) -> String {
        let Some(depth) = depth.checked_sub(1) else {
            return match self.random.u8(..24) {
                0..=12 => self.variable().0,
                13 => "coin(s)".to_owned(),
                _ => self.pick(&["0", "1", "2", "three", "(-1)"]).to_owned(),
            };
        };
        let inner = match self.random.u8(..16) {
            0..=2 => {
                let signs = ["+", "-", "<", "==", ">=", "&&", "||", "&&", "||", "&", "|", "^"];
                format!("{} {} {}", self.expr(depth), self.pick(&signs), self.expr(depth))
            }
            3 => format!(
                "{} {} ({} % 5 + 1)",
                self.expr(depth),
                self.pick(&["/", "%", ">>"]),
                self.expr(depth)
            ),
            4 => format!("{}({})", self.pick(&["!", "-", "~"]), self.expr(depth)),
            5 => format!(
                "{}({}, {})",
                self.pick(&["min", "max"]),
                self.expr(depth),
                self.expr(depth)
            ),
            6 | 7 if !self.is_child => format!("note(s, {})", self.expr(depth)),
            8 | 9 => {
                format!("if {} {} else {}", self.expr(depth), self.block(depth), self.block(depth))
            }
            10 | 11 => self.turns(depth),
            12 if self.random.bool() => self.exit(depth),
            13 if !self.is_child && self.loops == 0 => self.thread(depth),
            _ => self.block(depth),
        };
        format!("({inner})")
    }

    fn exit(&mut self, depth: u32) -> String {
        match self.random.u8(..if self.loops > 0 { 6 } else { 2 }) {
            0 => "return".to_owned(),
            1 => format!("return {}", self.expr(depth.min(1))),
            2 | 3 => "break".to_owned(),
            _ => "continue".to_owned(),
        }
    }

    /// A loop that counts its own turns, out of reach of its body.
    fn turns(&mut self, depth: u32) -> String {
        let (outer, test) = (self.variables.len(), self.expr(depth.min(1)));
        let (head, tail) = match self.random.u8(..3) {
            0 => {
                self.variables.push(("i".to_owned(), false));
                (format!("{{ for i in {test} % 3..3 {{"), "} }")
            }
            1 => (format!("{{ let mut n = 0; while n < 2 && (n == 0 || {test}) {{ n += 1;"), "} }"),
            _ => ("{ let mut n = 0; repeat { n += 1; if n > 2 { 7 } else {".to_owned(), "} } }"),
        };
        self.loops += 1;
        let body = self.block(depth);
        self.loops -= 1;
        self.variables.truncate(outer);
        format!("{head} {body} {tail}")
    }

    /// A thread that shows what it computed from its copies by whether its assertion fails.
    fn thread(&mut self, depth: u32) -> String {
        let copies = self.variables.iter().map(|(name, _)| (name.clone(), false)).collect();
        let outer = std::mem::replace(&mut self.variables, copies);
        self.is_child = true;
        let body = self.block(depth.min(2));
        (self.variables, self.is_child) = (outer, false);
        format!("fork {{ assert({body} % 4 != 3) }}")
    }

    fn variable(&mut self) -> (String, bool) {
        let name = &self.variables[self.random.usize(..self.variables.len())].0;
        self.variables.iter().rfind(|(other, _)| other == name).unwrap().clone()
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.random.usize(..choices.len())]
    }
}
