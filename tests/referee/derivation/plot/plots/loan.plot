// A cell is frozen for the life of a flag. The reader gives its part of that life back, and the lender
// ends the life, and frees both.
protocol Done(life: Life) {
    state Down: value == 0;
    state Up: value == 1 ** alive(life, 1/2);
    order Down <= Up <= Down;
}
---
ghost other
let g = alloc(1)
store(g, 0, rlx) starting at(g, Done(other), Down)
ghost life
let f = alloc(1)
store(f, 0, STORE) starting at(f, Done(life), Down)
let x = alloc(1)
store(x, 7, na)
by Freeze x |->[1] 7 and life
fork alive(life, 1/2) ** alive(other, 1) {
    let a = load(x, <<na or LOAD>>)
    expect a == 7
    << store(f, 1, <<rel or sc>>)
    or swap(f, 1, RELEASING)
    not fence(rel) with alive(life, 1/2); store(f, 1, rlx)
    >>
    <<
    not load(x, na) with frozen(x, 7, life)
    not load(x, na) with frozen(x, 7, life) ** alive(life, 0)
    not load(x, na) with frozen(x, 7, life) ** alive(other, 1)
    not load(f, rlx)
    not load(f, rlx) with at(f, Done(life), Up) ** alive(life, 0)
    >>
}
<< let b = cas(f, 1, 0, ACQUIRING, LOAD); if b == 1; end at(f, Done(life), Down); free(f)
not end at(f, Done(life), Down); free(f)
not
>>
by Reclaim loan(x, 7, life, 1)
store(x, 8, na)
free(x)
