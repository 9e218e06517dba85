"""Read a YAML or Markdown case file, and the cases that it includes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from cayley._errors import Position, case_error
from cayley.reading.case import CaseFile, Conventions, FencedBlock, Parameters, System
from cayley.reading.course import SHARED_KEYS, Course, find_course
from cayley.reading.expressions.scope import Scope
from cayley.reading.expressions.tokens import normalise_name
from cayley.reading.keys.claims import read_claim_pairs
from cayley.reading.keys.conventions import read_conventions
from cayley.reading.keys.derive import EntryReader
from cayley.reading.keys.layout import read_fonts, read_header, read_images, read_name_line
from cayley.reading.keys.parameters import read_parameters
from cayley.reading.keys.system import read_system
from cayley.reading.options import DEFAULT_DIGITS, read_digits
from cayley.reading.prose.literate import read_literate
from cayley.reading.prose.questions import QUESTION_KEYS, read_passage, read_question
from cayley.reading.text.nodes import Node, as_text, is_empty, parse_yaml, read_bool, read_choice, read_keys
from cayley.reading.text.source import ErrorCollector, Source, Text, Value, read_source

SUFFIXES = (".yaml", ".yml", ".md")
DETAILS = ("full", "brief")
NUMBERS = ("auto", "exact", "decimal")
MAX_INCLUDE_DEPTH = 10
MAX_INCLUDES = 500
HEADING = ("title", "course", "author", "student", "date", "source")
CHOICES = {"paper": ("a4", "letter"), "detail": DETAILS, "numbers": NUMBERS, "includes": ("problems", "examples")}
_SHEET_KEYS = ("name-line", "numbered", "contents", "includes", "bibliography", "images")
_PROBLEM_KEYS = ("parameters", "system", "derive", "claims", "vary")
KEYS = tuple(dict.fromkeys((*HEADING, *SHARED_KEYS, "intro", *QUESTION_KEYS, *_SHEET_KEYS, *_PROBLEM_KEYS)))


def read_case_file(
    path: Path, errors: ErrorCollector, course: Course | None = None, drafts: Sequence[Source] | None = None
) -> CaseFile:
    """Read a case file. Where reading can continue after an error, the error is added to `errors`.

    The `drafts` replace the text of the file, and then of the included files in order. Further includes are skipped.
    """
    return _CaseReader(course or find_course(path), errors, None if drafts is None else list(drafts)).read(path, ())


@dataclass
class _CaseReader:
    course: Course
    errors: ErrorCollector
    drafts: list[Source] | None
    includes: int = 0

    def read(self, path: Path, outer: tuple[Path, ...]) -> CaseFile:
        if path.suffix.lower() not in SUFFIXES:
            raise case_error(Position(str(path)), f"found a file ending in '{path.suffix}', expected .yaml or .md")
        source = self.drafts.pop(0) if self.drafts else read_source(path)
        literate = read_literate(source) if path.suffix.lower() == ".md" else None
        top = literate.front_matter if literate else parse_yaml(source)
        attempt, error_count = self.errors.attempt, len(self.errors.diagnostics)
        own = read_keys(top, KEYS, "a key of a case", self.errors)
        keys, has_stray_key = self.course.defaults | own, len(self.errors.diagnostics) > error_count
        stated = [layer["conventions"] for layer in (self.course.defaults, own) if "conventions" in layer]
        conventions = attempt(lambda: read_conventions(stated)) or Conventions()
        declared = attempt(lambda: read_parameters(keys.get("parameters"), Scope()))
        parameters, scope = declared or (Parameters({}, {}), Scope())
        scope = replace(scope, aliases={normalise_name(new): old for old, new in conventions.symbols.items()})

        def system_of(node: Node) -> System | None:
            return attempt(lambda: read_system(node, parameters, scope)) if declared else None

        def setting(key: str, read: Callable[[Node], Value]) -> Value | None:
            return attempt(lambda: read(keys[key])) if key in keys else None

        def choice(key: str) -> str | None:
            return setting(key, lambda node: read_choice(node, CHOICES[key], f"a choice for {key}"))

        def text(key: str) -> Text | None:
            return setting(key, lambda node: as_text(node, f"text; put the {key} in quotes"))

        system = system_of(keys["system"]) if "system" in keys else None
        question = read_question(keys, self.errors)
        reader = EntryReader(system, "system" in keys or has_stray_key, system_of, self.errors)
        entries = setting("derive", reader.read_list) or ()
        if not (entries or literate or question.statement) and len(self.errors.diagnostics) == error_count:
            raise keys.get("derive", top).error("nothing to derive; expected derive: and a list of analyses")
        blocks = []
        for fence in literate.fences if literate else ():
            with self.errors.collect():
                if isinstance(fence.content, list):
                    names = (name for name in fence.content if self.drafts != [])
                    included = tuple(self.read_included(name, path, (*outer, path.resolve())) for name in names)
                    blocks.append(FencedBlock(fence.span, (), included))
                else:
                    blocks.append(FencedBlock(fence.span, reader.read_block(fence.content)))
        bibliography = text("bibliography")
        return CaseFile(
            path=path,
            course=self.course,
            keys=keys,
            heading={key: found for key in HEADING if (found := text(key)) and not is_empty(found)},
            intro=setting("intro", lambda node: read_passage(node, "intro")),
            question=question,
            header=setting("header", read_header) or (),
            name_line=setting("name-line", read_name_line) or False,
            is_numbered=setting("numbered", read_bool),
            fonts=setting("fonts", lambda node: read_fonts(node, self.course)) or (),
            bibliography=attempt(lambda: self.course.resolve_file(bibliography, path)) if bibliography else None,
            images=setting("images", read_images) or {},
            paper=choice("paper") or "a4",
            detail=choice("detail"),
            numbers=choice("numbers") or "auto",
            digits=setting("digits", read_digits) or DEFAULT_DIGITS,
            includes=choice("includes") or "problems",
            figures=setting("figures", read_bool),
            ideas=setting("ideas", read_bool),
            checks=setting("checks", read_bool),
            contents=bool(setting("contents", read_bool)),
            fold=bool(setting("fold", read_bool)),
            conventions=conventions,
            parameters=parameters,
            scope=scope,
            system=system,
            entries=entries,
            claims=setting("claims", read_claim_pairs) or (),
            prose=literate.prose if literate else None,
            blocks=tuple(blocks),
        )

    def read_included(self, name: Text, beside: Path, outer: tuple[Path, ...]) -> CaseFile:
        path = self.course.resolve_file(name, beside)
        if path.resolve() in outer:
            cycle = [*outer[outer.index(path.resolve()) :], path]
            raise name.error(f"this include makes a cycle: {' → '.join(step.name for step in cycle)}")
        self.includes += 1
        if len(outer) > MAX_INCLUDE_DEPTH or self.includes > MAX_INCLUDES:
            raise name.error(f"the includes pass the limit of {MAX_INCLUDE_DEPTH} levels, or of {MAX_INCLUDES} files")
        return self.read(path, outer)
