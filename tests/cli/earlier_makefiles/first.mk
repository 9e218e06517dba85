# make             builds every case in cases/ into build/, with and without its solutions
# make variants    writes 30 variants of one problem, with an answer key

CAYLEY ?= cayley
CASES := $(shell find cases -type f \( -name '*.yaml' -o -name '*.md' \) ! -name '.*')
STEMS := $(patsubst cases/%,build/%,$(basename $(CASES)))

.PHONY: all variants clean
.SUFFIXES:

all: $(addsuffix .pdf,$(STEMS)) $(addsuffix -problems.pdf,$(STEMS))

define rules
build/%-problems.pdf: cases/%.$(1)
	$$(CAYLEY) build $$< -o $$(@D) --to pdf,html --depend --edition problems
build/%.pdf: cases/%.$(1)
	$$(CAYLEY) build $$< -o $$(@D) --to pdf,html --depend
endef
$(foreach suffix,yaml md,$(eval $(call rules,$(suffix))))

variants:
	$(CAYLEY) vary cases/gain.yaml --count 30 --seed 1 -o build/variants

clean:
	rm -rf build

-include $(foreach stem,$(STEMS),$(dir $(stem)).$(notdir $(stem)).d $(dir $(stem)).$(notdir $(stem))-problems.d)
