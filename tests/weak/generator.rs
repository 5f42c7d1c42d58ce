//! Small random programs and tables, as text.

use fastrand::Rng;

/// What a generated program may have in it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Shape {
    Straight,
    /// Loops of two or three turns, which may store.
    Looping,
}

/// A program `p` over `x`, `y` and each thread's `a` and `b`. What lies between `«` and `»` is auxiliary.
pub(crate) fn program(random: &mut Rng, shape: Shape) -> String {
    let threads = if shape == Shape::Straight && random.u8(..4) == 0 { 3 } else { 2 };
    let thread = |index: usize| {
        let mut body =
            Vec::from_iter((0..random.usize(2..=6 - threads)).map(|_| statement(random)));
        if shape == Shape::Looping && index == 0 {
            let (from, turns) = (random.usize(..body.len() - 1), random.u8(2..=3));
            let inner =
                Vec::from_iter(body.drain(from..random.usize(from + 1..=body.len()).min(from + 3)))
                    .concat();
            body.insert(from, format!("while i < {turns} {{ i = i + 1; {inner} }} "));
        }
        format!("thread {{ local a = 0, b = 0, i = 0; {} }}\n", body.concat())
    };
    format!(
        "program p {{ shared x = 0, y = 0; «aux g = 0;» proc put(ref to, v) {{ to = v; }}\n{}}}",
        String::from_iter((0..threads).map(thread))
    )
}

fn statement(random: &mut Rng) -> String {
    let (x, r, n) = (["x", "y"][random.usize(..2)], ["a", "b"][random.usize(..2)], random.u8(1..3));
    match random.u8(..28) {
        0..=3 => format!("{x} = {n} + i; "),
        4..=5 => format!("{x} = {r} + {n}; "),
        6..=11 => format!("{r} = {x}; "),
        12 => format!("release {x} = {n}; "),
        13 => format!("acquire {r} = {x}; "),
        14 => "fence; ".to_owned(),
        15 => format!("{r} = a + {n}; "),
        16 => format!("{r} = {x} + b; "),
        17 => format!("if {r} == {n} {{ {} }} ", statement(random)),
        18 => format!("if {x} == 0 {{ {} }} else {{ {} }} ", statement(random), statement(random)),
        19 => format!("await({x} != {n}); "),
        20 => format!("assert({x} + {r} != 3); "),
        21 => format!("«g = {r}; skip; »"),
        22 => format!("«atomic {{ »{r} = {x}; «g = {r}; }} »"),
        23 => format!("if * {{ {} }} ", statement(random)),
        24 => format!("scope {{ if {r} == {n} {{ break; }} {} }} ", statement(random)),
        25 => format!("while * {{ {r} = {x}; if {r} == {n} {{ break; }} }} "),
        26 => format!("put({x}, {r}); "),
        _ => format!("{x} = {n}; "),
    }
}

/// A table that has each possible cell by chance.
pub(crate) fn table(random: &mut Rng) -> String {
    let accesses = ["load", "acquire", "store", "release", "reflect"];
    let (classes, mut rows) =
        ([&accesses[..], &["move", "fence", "guard"]].concat(), String::new());
    for (earlier, later) in classes.iter().flat_map(|a| classes.iter().map(move |b| (a, b))) {
        match random.u8(..6) {
            _ if *later == "reflect" && *earlier != "reflect" => {}
            0 | 1 => rows += &format!("{earlier}: {later}; "),
            2 if accesses.contains(earlier) && accesses.contains(later) => {
                rows += &format!("{earlier}: same {later}; ")
            }
            _ => {}
        }
    }
    format!("graph({{ {rows} }})")
}

/// `program` as it is, and with its auxiliary parts left out.
pub(crate) fn with_and_without_auxiliaries(program: &str) -> [String; 2] {
    let parts = || program.split(['«', '»']);
    [parts().collect(), parts().step_by(2).collect()]
}
