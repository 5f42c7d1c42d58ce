// Store buffering with SC fences, where one side knows its write only by having read it. That side tells
// the other if it missed, and the other cannot have missed too.
protocol Flag {
    state Down: value == 0;
    state Up: value == 1;
    order Down <= Up;
}

protocol Board(x, y: Loc) {
    state Blank: value == 0;
    state Told(n: Int): value == 1 ** before(x, Flag, Up, n) ** after(y, Flag, Down, n);
    order Blank <= Told(n);
}
---
let x = alloc(1); store(x, 0, rlx) starting at(x, Flag, Down)
let y = alloc(1); store(y, 0, rlx) starting at(y, Flag, Down)
let z = alloc(1); store(z, 0, rlx) starting at(z, Flag, Down)
let f = alloc(1); store(f, 0, rlx) starting at(f, Board(x, y), Blank)
fork emp {
    store(x, 1, rlx)
}
fork emp {
    let a = load(x, rlx)
    if a == 1
    <<fence(sc) not fence(acq); fence(rel)>>
    let b = load(y, <<rlx or acq>>)
    if b == 0
    cas(f, 0, 1, <<rel or acq_rel>>, rlx)
}
<< store(<<y not z>>, 1, STORE); fence(sc); let c = load(<<x not z>>, LOAD)
not store(y, 1, sc); let c = load(x, sc)
not fence(sc); store(y, 1, rlx); let c = load(x, rlx)
not store(y, 1, rlx); let c = load(x, rlx); fence(sc)
>>
if c == 0
let d = load(f, acq)
if d == 1
never
