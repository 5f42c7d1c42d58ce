// The only writer of a location reads back what it wrote.
pcm Turn { carrier Nat; unit 0; compose(a, b) = if a == 0 { b } else if b == 0 { a } else { -1 }; }

protocol Steps {
    state Zero total Turn(1): value == 0;
    state One total Turn(2): value == 1;
    state Two total Turn(3): value == 2;
    order Zero <= One <= Two;
}
---
let x = alloc(1)
store(x, 0, STORE) starting at(x, Steps, Zero)
fork emp {
    << load(x, LOAD)
    or fetch_add(x, 0, UPDATE)
    not store(x, 2, STORE)
    not swap(x, 2, UPDATE)
    not swap(x, 2, acq_rel) with at(x, Steps, Zero) by Update
    >>
}
<<store(x, 1, STORE) or fetch_add(x, 1, UPDATE)>> gaining stake(x, Steps, Turn(2))
let a = load(x, LOAD)
expect a == 1
