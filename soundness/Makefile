# Checks every proof, and then the assumptions on which the results rest. Needs Coq 8.16 and std++.

SOURCES := $(wildcard statement/*.v model/*.v rules/*.v examples/*.v)
FLAGS := -R . Palisade
COQC := coqc -q -noglob -w -notation-overridden $(FLAGS)

.PHONY: check clean
.DELETE_ON_ERROR:

check: assumptions.out
	@cat assumptions.out
	@./check-assumptions assumptions.out

# One term mentions every theorem and every rule's lemma, so one report covers them all.
assumptions.out: $(SOURCES:.v=.vo) Makefile
	@{ echo 'From Palisade Require $(basename $(notdir $(SOURCES))).'; \
	   echo 'Definition everything :='; \
	   grep -E '^ *(Theorem|Corollary|(Lemma|Definition) [A-Za-z]+_sound\b)' $(SOURCES) \
	     | sed -E 's|^([a-z]+)/([A-Za-z]+)\.v: *[A-Za-z]+ ([A-Za-z_]+).*|let _ := @Palisade.\1.\2.\3 in|'; \
	   echo 'tt.'; \
	   echo 'Print Assumptions everything.'; } > Everything.v
	$(COQC) Everything.v > $@

%.vo: %.v
	$(COQC) $<

.dependencies: $(SOURCES)
	coqdep $(FLAGS) $(SOURCES) > $@

clean:
	rm -f .dependencies assumptions.out Everything.* */*.vo */*.vo[ks] .*.aux */.*.aux .lia.cache

ifneq ($(MAKECMDGOALS),clean)
include .dependencies
endif
