// A cell passes along a release sequence, to a thread that takes it without acquiring.
protocol Box(x: Loc) {
    state Empty: value == 0;
    state Full: value == 1 ** x |-> 7;
    state Passed: value == 2 ** x |-> 7;
    state Taken: value == 3;
    order Empty <= Full <= Passed <= Taken;
}
---
let x = alloc(1)
let l = alloc(1)
store(l, 0, STORE) starting at(l, Box(x), Empty)
<<
not fetch_add(l, 0, rlx) knowing uninit(x); never
not fence(rel) with uninit(x); fence(sc) with shareable(uninit(x))
    by Nesting shareable(shareable(uninit(x))); never
>>
fork uninit(x) {
    store(x, 7, na)
    << cas(l, 0, 1, RELEASING, LOAD)
    or fence(rel) with x |-> 7; cas(l, 0, 1, <<rlx or acq>>, LOAD) >>
}
fork emp {
    <<fetch_add(l, 0, UPDATE) or fetch_or(l, 0, UPDATE) or>>
    <<cas(l, 1, 2, UPDATE, LOAD) or compare_exchange(l, 1, 2, UPDATE, LOAD)>>
}
let a = cas(l, 2, 3, <<rlx or rel>>, rlx)
if a == 1
<< fence(acq)
or fence(sc); by Unshare x |-> 7
or later Freeze x |->[1] 7; fence(acq)
not fence(rel)
not later Freeze x |->[1] 7
not:forked
>>
<< let v = load(x, na); expect v == 7
not:forked fork arriving(x |-> 7) {
    fence(acq); load(x, na)
}
>>
