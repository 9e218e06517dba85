# make             builds what has changed in cases/ into build/, with and without its solutions
# make variants    writes 30 variants of one problem into variants/, with an answer key
# make clean       deletes the documents in build/, but not those in a folder that has a key or marks
# Without make, type the commands below yourself.

CAYLEY ?= cayley
JOBS ?= $(or $(shell getconf _NPROCESSORS_ONLN),1)
# Variants that were issued in build/variants stay there until you move that folder.
VARIANTS ?= $(or $(wildcard build/variants),variants)

HAS_RECORDS = -type d -exec sh -c 'ls -A "$$0" | grep -Eq "(-key\.csv|\.variants\.json|^marks\.csv)$$"' {} \;
IS_OUTPUT = -type f \( -name '*.pdf' -o -name '*.html' -o -name '.*.d' -o -path '*/.cayley/*' \)

.PHONY: all variants clean
.SUFFIXES:

all:
	$(CAYLEY) build cases -o build --to pdf,html --edition worked,problems --changed -j $(JOBS)

build/%: all
	@test -e "$@" || { echo "No case in cases/ gives $@" >&2; exit 2; }

variants:
	$(CAYLEY) vary cases/gain.yaml --count 30 --seed 1 -o $(VARIANTS)

clean:
	@test ! -d build || find build $(HAS_RECORDS) -prune -exec echo Kept {} for its key or marks \; \
		-o $(IS_OUTPUT) -exec rm {} +
	@test ! -d build || find build -type d -empty -delete
