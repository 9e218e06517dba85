# make           builds every case into build/; ENGINE=latex makes the PDFs with pdflatex
# make test      make lint      make bench      make fuzz      make sweep      make clean

PYTHON ?= python3
ENGINE ?= typst
JOBS ?= $(shell getconf _NPROCESSORS_ONLN)
BIN := .venv/bin
INSTALLED := .venv/installed
ENGINE_STAMP := build/.engine-$(ENGINE)

CASES := $(sort $(shell find cases -type f \( -name '*.yaml' -o -name '*.md' \) ! -name '.*' ! -name 'README.*' ! -name cayley.yaml))
STEMS := $(patsubst cases/%,build/%,$(basename $(CASES)))
OUTPUTS := $(foreach format,pdf html tex,$(addsuffix .$(format),$(STEMS)))
COMMON := $(INSTALLED) $(ENGINE_STAMP) $(shell find src -name '*.py')

.PHONY: all test lint bench fuzz sweep lock clean
.DELETE_ON_ERROR:
.SUFFIXES:

BUILD = $(BIN)/cayley build $(1) --mirror cases -o build --engine $(ENGINE) --depend -j $(JOBS)
# For all, a stale case is only noted, and one run then builds those. A file that is asked for by name is built at once.
NOTE_OR_BUILD = $(if $(TOGETHER),$(eval STALE += $<),$(call BUILD,$<))
STALE :=

all: TOGETHER := yes
all: $(OUTPUTS) build/index.html
	$(if $(STALE),$(call BUILD,$(sort $(STALE))))

build/%.pdf build/%.html build/%.tex: cases/%.yaml $(COMMON)
	$(NOTE_OR_BUILD)

build/%.pdf build/%.html build/%.tex: cases/%.md $(COMMON)
	$(NOTE_OR_BUILD)

# The folders are prerequisites so that removing a case removes its entry.
build/index.html: $(CASES) $(shell find cases -type d) templates/page/index.html templates/page/page.css $(COMMON)
	$(BIN)/python -m cayley.commands.index cases build

$(ENGINE_STAMP):
	rm -f build/.engine-*
	touch $@

$(INSTALLED): requirements.txt pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --requirement requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --no-build-isolation --editable .
	touch $@

test: $(INSTALLED)
	$(BIN)/python -m pytest --numprocesses auto

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

# Also needs PythonTeX: Debian's texlive-extra-utils, texlive-latex-extra and python3-pygments.
bench: $(INSTALLED)
	$(BIN)/python -m pip install --quiet --no-build-isolation --editable '.[bench]'
	$(BIN)/python benchmarks/run.py

fuzz: $(INSTALLED)
	$(BIN)/python -m pip install --quiet --no-build-isolation --editable '.[fuzz]'
	$(BIN)/python tests/fuzz_readers.py build/.corpus -max_total_time=600 -timeout=10 -max_len=400 -artifact_prefix=build/

# SEED names the first of the cases.
sweep: $(INSTALLED)
	PYTHONPATH=tests $(BIN)/python -m sweep.running 2000 $(SEED)

# Pins the newest versions that pyproject.toml allows.
lock:
	$(PYTHON) -m venv --clear build/.lock
	build/.lock/bin/python -m pip install --quiet '.[dev]'
	build/.lock/bin/python -m pip list --format freeze --exclude cayley --exclude pip --exclude setuptools > requirements.txt
	rm -rf build/.lock

clean:
	find build -mindepth 1 ! -name .gitignore -delete

# Each build lists the templates and the other files that it read.
-include $(foreach stem,$(STEMS),$(dir $(stem)).$(notdir $(stem)).d)
