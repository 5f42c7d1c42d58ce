// A store pays in the token that the write before it lacks. By the slip, which token that is depends on
// that write. A second thread takes the token and names it. A third reads the name, and gains the same
// token by an update that comes before the store.
pcm Tokens {
    carrier Nat;
    unit 0;
    compose(a, b) = if a == 0 { b } else if b == 0 { a } else if a + b == 3 { 3 } else { 4 };
    valid(a) = a <= 3;
}

protocol Pot(x, y: Loc) {
    state Holds(k: Int) total Tokens(k): value == 0 ** 1 <= k ** k <= <<1 not:either 2>>;
    state Full total Tokens(3):
        value == 1 ** uninit(y) ** (exists j. stake(x, Pot(x, y), Tokens(j)) ** 1 <= j ** j <= 2);
    state Empty total Tokens(3): value == 2 ** uninit(y);
    order Holds(k) <= Holds(l);
    order Holds(k) <= Full <= Empty;
    order Holds(k) <= Empty;
}

protocol Name {
    state Blank: value == 0;
    state Named(n: Int): value == 1 ** 1 <= n ** n <= 2;
    order Blank <= Named(n);
}

protocol Post(x, y, z: Loc) {
    state Down: value == 0;
    state Up(j: Int): value == 1 ** stake(x, Pot(x, y), Tokens(j)) ** at(z, Name, Named(j));
    state Taken: value == 2;
    order Down <= Up(j) <= Taken;
    order Down <= Taken;
}
---
let x = alloc(1)
let y = alloc(1)
store(x, 0, rlx) starting at(x, Pot(x, y), Holds(1))
let z = alloc(1)
store(z, 0, rlx) starting at(z, Name, Blank)
let f = alloc(1)
store(f, 0, rlx) starting at(f, Post(x, y, z), Down)
fork uninit(y) {
    store(x, 1, rel) paying stake(x, Pot(x, y), Tokens(<<2 not:either if k == 1 { 2 } else { 1 }>>))
}
fork emp {
    let a = cas(x, 1, 2, acq, rlx)
    if a == 1
    let b = cas(z, 0, 1, rlx, rlx) at Named(j)
    if b == 1
    cas(f, 0, 1, rel, rlx) at Up(j)
}
let c = load(z, rlx)
if c == 1
<<not:either let d = cas(x, 0, 0, rlx, rlx) at Holds(n) gaining stake(x, Pot(x, y), Tokens(n)); if d == 1>>
let e = cas(f, 1, 2, acq, rlx)
if e == 1
load(x, rlx)
<<not:either never>>
