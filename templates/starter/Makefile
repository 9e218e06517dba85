# make             builds every case in cases/ into build/, with and without its solutions
# make variants    writes 30 variants of one problem, with an answer key

CAYLEY ?= cayley
JOBS ?= $(shell getconf _NPROCESSORS_ONLN)
CASES := $(shell find cases -type f \( -name '*.yaml' -o -name '*.md' \) ! -name '.*')
STEMS := $(patsubst cases/%,build/%,$(basename $(CASES)))

.PHONY: all variants clean
.SUFFIXES:

BUILD = $(CAYLEY) build $(2) --mirror cases -o build --to pdf,html --depend --edition $(1) -j $(JOBS)
# For all, a stale case is only noted, and one run for each edition then builds those.
NOTE_OR_BUILD = $(if $(TOGETHER),$(eval STALE_$(1) += $<),$(call BUILD,$(1),$<))
STALE_worked :=
STALE_problems :=

all: TOGETHER := yes
all: $(addsuffix .pdf,$(STEMS)) $(addsuffix -problems.pdf,$(STEMS))
	$(if $(STALE_worked),$(call BUILD,worked,$(STALE_worked)))
	$(if $(STALE_problems),$(call BUILD,problems,$(STALE_problems)))

define rules
build/%-problems.pdf: cases/%.$(1)
	$$(call NOTE_OR_BUILD,problems)
build/%.pdf: cases/%.$(1)
	$$(call NOTE_OR_BUILD,worked)
endef
$(foreach suffix,yaml md,$(eval $(call rules,$(suffix))))

variants:
	$(CAYLEY) vary cases/gain.yaml --count 30 --seed 1 -o build/variants

clean:
	rm -rf build

-include $(foreach stem,$(STEMS),$(dir $(stem)).$(notdir $(stem)).d $(dir $(stem)).$(notdir $(stem))-problems.d)
