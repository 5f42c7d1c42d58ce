// Two threads read one cell. One sends its half back, and the other then writes the cell and frees it.
protocol Back(x: Loc) {
    state Down: value == 0;
    state Up: value == 1 ** x |->[1/2] 7;
    order Down <= Up <= Down;
}
---
let x = alloc(1)
store(x, 7, <<na or STORE>>)
let f = alloc(1)
store(f, 0, STORE) starting at(f, Back(x), Down)
fork x |->[1/2] 7 {
    let a = load(x, na)
    expect a == 7
    <<not let w = load(f, rlx) with x |->[1/2] 7; expect w == 7>>
    << store(f, 1, <<rel or sc not rlx>>)
    or fence(<<rel or sc>>) with x |->[1/2] 7; store(f, 1, rlx) >>
    <<
    not load(x, na) with x |->[0] 7
    not by Freeze x |->[0] 7; load(x, na)
    >>
}
let b = load(x, <<na or LOAD>>)
expect b == 7
<<
not store(x, 8, na)
not store(x, 7, na) with x |->[1/2] 7
>>
let c = cas(f, 1, 0, ACQUIRING, LOAD)
if c == 1
store(x, 8, na)
free(x)
<<
not load(x, na)
not free(x) with block(x, 0)
>>
