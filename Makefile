# make           builds every case into build/; ENGINE=latex makes the PDFs with pdflatex
# make test      make quick      make accept      make lint
# make bench     make fuzz       make sweep       make clean

PYTHON ?= python3
ENGINE ?= typst
JOBS ?= $(shell getconf _NPROCESSORS_ONLN)
BIN := .venv/bin
INSTALLED := .venv/installed
INSTALLED_DEV := .venv/installed-dev
CHECK_PYTHON := import sys; sys.version_info >= (3, 11) or sys.exit("Cayley needs Python 3.11 or later, and this is \
	%d.%d. Name a newer one, as in: make PYTHON=python3.13" % sys.version_info[:2])
ENGINE_STAMP := build/.engine-$(ENGINE)

CASES := $(sort $(shell find cases -type f \( -name '*.yaml' -o -name '*.md' \) ! -name '.*' ! -name 'README.*' ! -name cayley.yaml))
STEMS := $(patsubst cases/%,build/%,$(basename $(CASES)))
OUTPUTS := $(foreach format,pdf html tex,$(addsuffix .$(format),$(STEMS)))
COMMON := $(INSTALLED) $(ENGINE_STAMP) $(shell find src -name '*.py')

.PHONY: all test quick accept lint bench fuzz sweep lock clean
.DELETE_ON_ERROR:
.SUFFIXES:

BUILD = $(BIN)/cayley build $(1) --mirror cases -o build --engine $(ENGINE) --depend -j $(JOBS)
GALLERY = $(BIN)/python -m cayley.cli.gallery cases build
# For all, a stale case is only noted, and one run then builds those. A file that is asked for by name is built at once.
NOTE_OR_BUILD = $(if $(TOGETHER),$(eval STALE += $<),$(call BUILD,$<))
STALE :=

all: TOGETHER := yes
all: build/index.html
	$(if $(STALE),$(call BUILD,$(sort $(STALE))))
	$(if $(STALE)$(IS_GALLERY_STALE),$(GALLERY))

build/%.pdf build/%.html build/%.tex: cases/%.yaml $(COMMON)
	$(NOTE_OR_BUILD)

build/%.pdf build/%.html build/%.tex: cases/%.md $(COMMON)
	$(NOTE_OR_BUILD)

# The folders are prerequisites so that removing a case removes its entry.
build/index.html: $(OUTPUTS) $(shell find cases -type d) templates/page/gallery.html templates/page/page.css $(COMMON)
	$(if $(TOGETHER),$(eval IS_GALLERY_STALE := yes),$(GALLERY))

$(ENGINE_STAMP):
	rm -f build/.engine-*
	touch $@

# An environment that works is kept. Any other is made anew, once PYTHON is known to be new enough.
$(INSTALLED): requirements.txt pyproject.toml
	@$(BIN)/python -c '$(CHECK_PYTHON); import pip' 2>/dev/null || \
		{ $(PYTHON) -c '$(CHECK_PYTHON)' && $(PYTHON) -m venv --clear .venv; }
	$(BIN)/python -m pip install --quiet --requirement requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --no-build-isolation --editable .
	touch $@

$(INSTALLED_DEV): requirements-dev.txt $(INSTALLED)
	$(BIN)/python -m pip install --quiet --requirement requirements-dev.txt
	touch $@

test: $(INSTALLED_DEV)
	$(BIN)/python -m pytest --numprocesses auto

# The golden files, the doctests and the unit tests of the core.
QUICK := tests/golden src $(addprefix tests/,algebra equations formulas pandoc answers)
quick: $(INSTALLED_DEV)
	$(BIN)/python -m pytest --numprocesses auto $(QUICK)

# Rewrites the golden files. Read the diff before you commit it.
accept: $(INSTALLED_DEV)
	$(BIN)/python -m pytest --numprocesses auto tests/golden --accept

lint: $(INSTALLED_DEV)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

# Also needs PythonTeX: Debian's texlive-extra-utils, texlive-latex-extra and python3-pygments.
bench: $(INSTALLED)
	$(BIN)/python -m pip install --quiet --no-build-isolation --editable '.[bench]'
	$(BIN)/python benchmarks/run.py

fuzz: $(INSTALLED_DEV)
	$(BIN)/python -m pip install --quiet --no-build-isolation --editable '.[fuzz]'
	$(BIN)/python tests/fuzz_readers.py build/.corpus -max_total_time=600 -timeout=10 -max_len=400 -artifact_prefix=build/

# SEED names the first of the cases.
sweep: $(INSTALLED_DEV)
	PYTHONPATH=tests $(BIN)/python -m sweep.running 2000 $(SEED)

# Pins the newest versions that pyproject.toml allows: what make needs, and then what only developers need.
FREEZE = build/.lock/bin/python -m pip list --format freeze --exclude cayley --exclude pip --exclude setuptools
lock:
	$(PYTHON) -m venv --clear build/.lock
	build/.lock/bin/python -m pip install --quiet . hatchling editables
	$(FREEZE) > requirements.txt
	build/.lock/bin/python -m pip install --quiet --constraint requirements.txt '.[dev]'
	$(FREEZE) | grep -vxFf requirements.txt > requirements-dev.txt
	rm -rf build/.lock

# A folder with a key or marks cannot be built again, so it stays.
HAS_RECORDS = -type d -exec sh -c 'ls -A "$$0" | grep -Eq "(-key\.csv|\.variants\.json|^marks\.csv)$$"' {} \;
clean:
	@find build $(HAS_RECORDS) -prune -exec echo Kept {} for its key or marks \; \
		-o ! -type d ! -name .gitignore -exec rm {} +
	@find build -mindepth 1 -type d -empty -delete

# Each build lists the templates and the other files that it read.
-include $(foreach stem,$(STEMS),$(dir $(stem)).$(notdir $(stem)).d)
