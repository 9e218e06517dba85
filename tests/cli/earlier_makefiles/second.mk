# make             builds what has changed in cases/ into build/, with and without its solutions
# make variants    writes 30 variants of one problem, with an answer key
# Without make, type the commands below yourself.

CAYLEY ?= cayley
JOBS ?= $(or $(shell getconf _NPROCESSORS_ONLN),1)

.PHONY: all variants clean
.SUFFIXES:

all:
	$(CAYLEY) build cases -o build --to pdf,html --edition worked,problems --changed -j $(JOBS)

build/%: all
	@test -e "$@" || { echo "No case in cases/ gives $@" >&2; exit 2; }

variants:
	$(CAYLEY) vary cases/gain.yaml --count 30 --seed 1 -o build/variants

clean:
	rm -rf build
