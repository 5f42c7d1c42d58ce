//! Scripts of any size.

/// What is counted, the smaller size at which to try it, and the script of a size.
pub(crate) type Family = (&'static str, usize, fn(usize) -> String);

pub(crate) const FAMILIES: [Family; 3] =
    [("cells", 200, cells), ("relay threads", 20, relay), ("theorems", 100, theorems)];

/// `item` of each number below `count`, with `separator` between them.
pub(crate) fn joined(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

/// The start of a script in which a flag hands over `content`, an assertion about `a`.
pub(crate) fn handing(content: &str) -> String {
    format!(
        "logic gps;
        use tokens;
        escrow Parcel(a: Loc, key: Ghost) = own(key, Token::Held) ~> {content};
        protocol Flag(a: Loc, key: Ghost) {{
            state Down: value == 0;
            state Up: value == 1 ** packed(Parcel(a, key));
            order Down <= Up;
        }}\n"
    )
}

/// One function writes `count` cells, and shares them with another thread.
pub(crate) fn cells(count: usize) -> String {
    let stores = joined(count, "\n", |i| format!("store(a + {i}, {i}, na);"));
    handing(&joined(count, " ** ", |i| format!("a + {i} |-> {i}")))
        + &format!(
            "fn send(a, flag) {{ {stores} fence(rel); store(flag, 1, rlx) }}
            fn main() {{
                let a = alloc({count});
                let flag = alloc(1);
                store(flag, 0, rel);
                fork {{ send(a, flag) }};
                repeat {{ load(flag, rlx) }};
                fence(acq);
                load(a + 7, na)
            }}
            theorem delivers: {{ true }} main() {{ result == 7 }}
            by {{ ghost key = Token::Held; init Flag(a, key) at Down; auto }}"
        )
}

/// A cell passes through `count` threads, each with its two fences.
pub(crate) fn relay(count: usize) -> String {
    let flags = joined(count + 1, "\n", |i| format!("let f{i} = alloc(1); store(f{i}, 0, rel);"));
    let forks = joined(count, "\n", |i| format!("fork {{ pass(f{i}, f{}) }};", i + 1));
    let protocols = "init Flag(a, key) at Down;".repeat(count + 1);
    handing("a |-> 1")
        + &format!(
            "fn pass(x, y) {{ repeat {{ load(x, rlx) }}; fence(acq); fence(rel); store(y, 1, rlx) }}
            fn main() {{
                let a = alloc(1);
                {flags}
                fork {{ store(a, 1, na); store(f0, 1, rel) }};
                {forks}
                repeat {{ load(f{count}, acq) }};
                load(a, na)
            }}
            theorem relays: {{ true }} main() {{ result == 1 }}
            by {{ ghost key = Token::Held; {protocols} auto }}"
        )
}

/// `count` senders, each with its theorem.
pub(crate) fn theorems(count: usize) -> String {
    let sender = |i| {
        format!(
            "fn send{i}(a, flag) {{ store(a, {i}, na); store(a, 1, na); fence(rel); store(flag, 1, rlx) }}
            theorem sends{i}(a, flag: Loc, key: Ghost):
                {{ a |-> {i} ** at(flag, Flag(a, key), Down) }} send{i}(a, flag) {{ at(flag, Flag(a, key), Up) }}
            by {{ auto }}"
        )
    };
    handing("a |-> 1") + &joined(count, "\n", sender)
}
