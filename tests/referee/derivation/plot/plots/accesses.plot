// Store buffering with SC accesses. One side tells the other if it missed.
protocol Flag {
    state Down: value == 0;
    state Up: value == 1;
    order Down <= Up;
}

protocol Board(x, y: Loc) {
    state Blank: value == 0;
    state Told(m, n: Int): value == 1 ** sc_before(x, Flag, Up, m) ** sc_after(y, Flag, Down, n) ** m < n;
    order Blank <= Told(m, n);
}
---
let x = alloc(1); store(x, 0, rlx) starting at(x, Flag, Down)
let y = alloc(1); store(y, 0, rlx) starting at(y, Flag, Down)
let f = alloc(1); store(f, 0, rlx) starting at(f, Board(x, y), Blank)
<<
not let u = swap(x, 1, sc); if u == 0; never
not store(x, 1, sc) naming stamp; store(x, 1, sc); never
not fence(sc) naming stamp; fence(sc); never
>>
fork emp {
    <<store(x, 1, <<sc not rel>>) or swap(x, 1, <<sc not acq_rel>>)>>
    << let a = load(y, <<sc not acq>>)
    or let a = cas(y, 1, 1, sc, <<sc not acq>>)
    >>
    if a == 0
    cas(f, 0, 1, rel, rlx)
}
store(y, 1, sc)
let b = load(x, sc)
if b == 0
let c = load(f, acq)
if c == 1
never
