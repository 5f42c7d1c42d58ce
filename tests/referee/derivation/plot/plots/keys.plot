// Two threads race by a relaxed update for a stake, which is the key to a cell.
pcm Wins { carrier Nat; unit 0; compose(a, b) = a + b; valid(a) = a <= <<1 not:twice 2>>; }

protocol Race {
    state Open total Wins(0): value == 0;
    state Won total Wins(1): value == 1;
    order Open <= Won;
    <<not:twice state Again total Wins(2): value == 2; order Won <= Again;>>
}

escrow Prize(l, x: Loc) = stake(l, Race, Wins(1)) ~> x |-> 0;
<<not:pays stakes pay;>>
---
let x = alloc(1)
store(x, 0, na)
let l = alloc(1)
store(l, 0, STORE) starting at(l, Race, Open)
by Pack Prize(l, x)
fork emp {
    let a = cas(l, 0, 1, UPDATE, LOAD) gaining stake(l, Race, Wins(1))
    if a == 1
    <<by Unpack Prize(l, x) or later Unpack Prize(l, x); fence(acq)>>
    store(x, 1, na)
}
let b = cas(l, <<0, 1 not:twice 1, 2>>, rlx, rlx) gaining stake(l, Race, Wins(1))
if b == 1
by Unpack Prize(l, x)
// The slip opens the escrow again, with a stake that the update has yet to earn.
<<not:unearned:pays
swap(l, 1, rel) paying stake(l, Race, Wins(1)) giving packed(Prize(l, x)) ** x |-> 0 leaving false {
    by Unpack Prize(l, x)
}
never
>>
store(x, 2, na)
