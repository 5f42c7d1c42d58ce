// An SC fence comes before any that it happens before. By the slip, SC accesses are taken to do so too.
protocol Flag {
    state Down: value == 0;
    state Up: value == 1;
    order Down <= Up;
}

protocol Relay(x: Loc) {
    state Start: value == 0;
    state Sent(k: Int): value == 1 **
        <<before(x, Flag, Up, k) ** fenced(k) not:latest sc_before(x, Flag, Up, k) ** latest(k)>>;
    state Taken: value == 2;
    state Last: value == 3;
    order Start <= Sent(k) <= Taken <= Last;
    order Start <= Taken;
    order Sent(k) <= Last;
}

protocol Board(x, y: Loc) {
    state Blank: value == 0;
    state Told(k, n: Int): value == 1 ** k < n **
        << before(x, Flag, Up, k) ** after(y, Relay(x), Taken, n)
        not:latest sc_before(x, Flag, Up, k) ** sc_after(y, Relay(x), Taken, n) >>;
    order Blank <= Told(k, n);
}
---
let x = alloc(1); store(x, 0, rlx) starting at(x, Flag, Down)
let y = alloc(1); store(y, 0, rlx) starting at(y, Relay(x), Start)
let f = alloc(1); store(f, 0, rlx) starting at(f, Board(x, y), Blank)
fork emp {
    <<store(x, 1, STORE); fence(sc) not:latest store(x, 1, sc)>>
    cas(y, 0, 1, rel, rlx) with at(y, Relay(x), Start)
}
fork emp {
    let a = cas(y, 1, 2, acq, rlx)
    if a == 1
    <<fence(sc) not:latest>>
    let b = load(y, sc)
    if b == 2
    cas(f, 0, 1, rel, rlx)
}
store(y, 3, sc)
<<fence(sc) not:latest>>
let c = load(x, sc)
if c == 0
let d = load(f, acq)
if d == 1
never
