// A reference count with two handles. Each holder drops its own, and the last frees the count.
pcm Count { carrier Nat; unit 0; compose(a, b) = a + b; }

protocol Handles(life: Life, c: Loc) {
    state Two total Count(2): value == 2 ** block(c, 1);
    state One total Count(1): value == 1 ** block(c, 1) ** alive(life, 1/2);
    state Zero total Count(0): value == 0;
    order Two <= One <= Zero;
}
---
ghost life
let c = alloc(1)
store(c, 2, STORE) starting at(c, Handles(life, c), Two)
fork alive(life, 1/2) ** stake(c, Handles(life, c), Count(1)) {
    <<load(c, LOAD) or>>
    << let a = fetch_sub(c, 1, RELEASING) gaining emp
    not fence(rel) with alive(life, 1/2); let a = fetch_sub(c, 1, rlx) gaining emp
    >>
    if a == 1
    fence(acq)
    end at(c, Handles(life, c), Zero)
    free(c)
}
<< let b = fetch_sub(c, 1, <<acq_rel or sc not rel>>) gaining emp; if b == 1
or let b = fetch_sub(c, 1, rel) gaining emp; <<if b == 1 not>>; fence(acq)
>>
end at(c, Handles(life, c), Zero)
free(c)
