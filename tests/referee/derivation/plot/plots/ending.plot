// A life ends after a store. Inside the store's payment, it would end with the value from before.
protocol Once(life: Life, y: Loc) {
    state Down: value == 0;
    state Up: value == 1 ** uninit(y);
    order Down <= Up;
}
---
ghost life
let x = alloc(1)
let y = alloc(1)
store(x, 0, STORE) starting at(x, Once(life, y), Down)
<< store(x, 1, rel)
   end at(x, Once(life, y), Up)
not:inside store(x, 1, rel) giving at(x, Once(life, y), Down) ** alive(life, 1) leaving x |-> 0 {
    end at(x, Once(life, y), Down)
}
>>
let a = load(x, na)
expect a == <<1 not:inside 0>>
