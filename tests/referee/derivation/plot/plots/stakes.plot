// An update of any order gains a stake. Whoever then gets that stake cannot miss the update.
pcm Count { carrier Nat; unit 0; compose(a, b) = a + b; }

protocol Drawn {
    state Zero total Count(0): value == 0;
    state One total Count(1): value == 1;
    state Broken total Count(0 - 1): value == 2;
    order Zero <= One;
}

protocol Post(x: Loc) {
    state Empty: value == 0;
    state Full: value == 1 ** stake(x, Drawn, Count(1));
    order Empty <= Full <= Empty;
}
---
let x = alloc(1)
store(x, 0, STORE) starting at(x, Drawn, Zero)
let y = alloc(1)
store(y, 0, STORE) starting at(y, Post(x), Empty)
let w = alloc(1)
<< store(w, 1, rlx) starting at(w, Drawn, One)
not store(w, 2, rlx) starting at(w, Drawn, Broken); load(w, rlx); never
not store(w, 2, rlx) starting at(w, Drawn, Broken) by FirstStore; load(w, rlx); never
>>
fork emp {
    <<not:fenced fence(rel)>>
    let a = cas(x, 0, 1, UPDATE, LOAD) gaining stake(x, Drawn, Count(1))
    if a == 1
    << store(y, 1, <<rel or sc>>)
    or fence(rel) with stake(x, Drawn, Count(1)); store(y, 1, rlx)
    not:fenced store(y, 1, rlx)
    >>
}
// Each slip comes by a stake in some other way.
<< let b = cas(y, 1, 0, ACQUIRING, rlx); if b == 1
not:split
not:borrowed
not by GhostUpdate stake(x, Drawn, Count(0)) and stake(x, Drawn, Count(1))
not fetch_add(x, 0, UPDATE) gaining stake(x, Drawn, Count(1))
not fetch_add(x, 0, acq) paying stake(x, Drawn, Count(1)) leaving stake(x, Drawn, Count(1))
not fetch_add(x, 0, rlx) paying stake(x, Drawn, Count(0 - 1)) gaining stake(x, Drawn, Count(1))
not store(w, 1, rlx) gaining stake(x, Drawn, Count(1))
not store(y, 0, rlx) gaining stake(x, Drawn, Count(1))
>>
<< let c = load(x, LOAD)
not:split let c = load(x, LOAD) with at(x, Drawn, Zero) ** stake(x, Drawn, Count(1))
not:borrowed let c = load(x, LOAD) with at(x, Drawn, Zero) ** stake(w, Drawn, Count(1))
>>
expect c == 1
