// One address has two lives, and what is known of the first says nothing of the second.
protocol Flag(life: Life) {
    state Down: value == 0;
    state Up: value == 1;
    order Down <= Up;
}

protocol Other(life: Life) { state Any: value == 0; }
---
ghost old
let x = alloc(1)
store(x, 0, STORE) starting at(x, Flag(old), Down)
store(x, 1, STORE)
fence(sc)
end at(x, Flag(old), Up)
let a = load(x, na)
expect a == 1
<<
not never
not let y = alloc(1); store(y, 0, rlx) starting at(y, Other(old), Any) by FirstStore; never
>>
ghost new
store(x, 0, STORE) starting at(x, Flag(<<new not:reborn old>>), Down)
let b = load(x, LOAD)
<<not expect b == 1 not:reborn expect b == 1>>
