"""Parse the equations of a system into value trees over its signals, and infer which signals are inputs."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from cayley.algebra.field.scalar import Scalar, parameter
from cayley.algebra.models.symbols import FIRST_BLOCK, base_of, is_lone_signal, shift_order, signal, signals_in
from cayley.reading.expressions.evaluation import Evaluator
from cayley.reading.expressions.reader import read_syntax_tree
from cayley.reading.expressions.scope import Scope
from cayley.reading.expressions.tokens import normalise_name, tokenise
from cayley.reading.expressions.value_tree import EVERY_OPERATION, ValueTree
from cayley.reading.models.ambiguities import USUAL_INPUT, EquationSide, check_input, check_quotes, check_side
from cayley.reading.models.derivatives import SignalLexer, is_exponent, to_prime_notation
from cayley.reading.models.model import Sides
from cayley.reading.models.signal_flow import leaves
from cayley.reading.text.nodes import Node, as_items, as_text
from cayley.reading.text.source import Text

MAX_EQUATIONS = 60
MAX_SIGNALS = 200


def split_lines(node: Node | None, what: str, separators: str = "\n;") -> list[Text]:
    """Return the items of a list, or of a text with one item on each line."""
    texts = [as_text(item, f"{what}; put it in quotes") for item in (as_items(node) if node is not None else ())]
    lines = [line for text in texts for line in text.find_all(f"[^{separators}]+") if line.value.strip()]
    if len(lines) > MAX_EQUATIONS:
        raise lines[MAX_EQUATIONS].error(f"this passes the limit of {MAX_EQUATIONS} equations, or signals in a list")
    return lines


class SignalTable:
    """The symbol table of the signals in equations. A signal gets its symbol at its first use."""

    def __init__(
        self,
        scope: Scope,
        blocks: Sequence[str],
        listed: Sequence[Text],
        *,
        discrete: bool,
        known: Sequence[Scalar] = (),
    ) -> None:
        names = {normalise_name(tokens[0].text) for text in listed if (tokens := tokenise(text.value))}
        self.known = {normalise_name(x.generator.name): x for x in known}
        self.scope, self.lexer = scope, SignalLexer(scope.names, blocks, names | set(self.known), discrete)
        self.blocks = {name: parameter(name, position=FIRST_BLOCK + k) for k, name in enumerate(blocks)}
        self.first_uses: dict[str, tuple[Text, int]] = {}
        self.time = "k" if discrete else "t"
        self.parsed: list[EquationSide] = []

    def symbol(self, name: str) -> Scalar:
        base = name.rstrip("'`")
        x = self.known.setdefault(normalise_name(base), signal(base, len(self.known)))
        return shift_order(x, name.count("'") - name.count("`"))

    def error(self, x: Scalar, message: str) -> Exception:
        """Return an error at the first use of the signal x."""
        text, index = self.first_uses[normalise_name(base_of(x).generator.name)]
        return text.error(message, index)

    def read_sides(self, text: Text, *, needs_both: bool = True) -> list[ValueTree]:
        check_quotes(text)
        primed = to_prime_notation(text, discrete=self.lexer.is_discrete).blank_out(r":(?==)|(?<==)=")
        parts = primed.find_all(r"(?:^|=)([^=]*)", 1)
        if len(parts) > 2 or (needs_both and len(parts) < 2):
            raise text.error(
                f"found {'no' if len(parts) < 2 else 'more than one'} =, expected one equation such as y'' + y = u"
            )
        return [self._side(part) for part in parts]

    def _side(self, text: Text) -> ValueTree:
        tokens, names = self.lexer.tokenise(text), {**self.scope.names, **self.blocks}
        for token, following in zip(tokens, [*(t.text for t in tokens[1:]), ""], strict=False):
            if self.lexer.is_signal(replace(token, text=token.text.rstrip("'`")), following):
                self.first_uses.setdefault(normalise_name(token.text.rstrip("'`")), (text, token.start))
                names[token.text] = self.symbol(token.text)
                if len(self.known) > MAX_SIGNALS:
                    raise text.error(f"this passes the limit of {MAX_SIGNALS} signals", token.start)
        if "e" in names and any(a.text == "e" and is_exponent(b.text) for a, b in pairwise(tokens)):
            raise text.error("e is a name here, and the base of a power too; write exp(…) for the one")
        scope = replace(self.scope, names=names, variables=(self.time,), blocks=tuple(self.blocks))
        self.parsed.append(EquationSide(text, scope, tree := read_syntax_tree(text, scope, tokens)))
        return Evaluator(text, scope, EVERY_OPERATION).evaluate(tree)

    def warn_of_ambiguities(self) -> None:
        """Check the sides that were read so far. Some ambiguities depend on the signals of other equations."""
        for side in self.parsed:
            check_side(side, self.known, is_discrete=self.lexer.is_discrete)

    def report_inputs(self, inputs: Sequence[Scalar]) -> None:
        """Report the signals that were taken as inputs only because no equation defines them."""
        names = [*self.scope.names, *self.blocks, *(x.generator.name for x in self.known.values())]
        for name in (x.generator.name for x in inputs):
            check_input(name, *self.first_uses[normalise_name(name)], names, self.time)


def as_signal(tree: ValueTree) -> Scalar | None:
    """Return the signal if the tree is a single signal, and otherwise None."""
    return tree.value if not tree.operands and is_lone_signal(tree.value) else None


def base_signals(equations: Sequence[Sides]) -> list[Scalar]:
    signals = signals_in(leaf for sides in equations for side in sides for leaf in leaves(side))
    return signals_in(map(base_of, signals))


def guess_inputs(equations: Sequence[Sides]) -> list[Scalar]:
    """Choose as inputs the undefined signals named u or r, or else, if their number fits, those only on the right."""
    signals = base_signals(equations)
    defined = [x for left, _ in equations if (x := as_signal(left)) is not None]
    free = [x for x in signals if x not in map(base_of, defined)]
    on_the_left, spare = base_signals([(left, left) for left, _ in equations]), len(signals) - len(equations)
    usual = [x for x in free if USUAL_INPUT.fullmatch(x.generator.name)]
    choices = usual, [x for x in free if x not in on_the_left]
    return natural_sort(next((chosen for chosen in choices if len(chosen) == spare), usual[: max(spare, 0)]))


def natural_sort(signals: Sequence[Scalar]) -> list[Scalar]:
    """Sort numbered signals so that x1 precedes x2, and otherwise keep their order."""
    parts = [re.fullmatch(r"(\D*)(\d{0,6}).*", normalise_name(x.generator.name)) for x in signals]
    stems = [part[1] if part else "" for part in parts]
    keys = [(stems.index(stem), int(part[2] or 0) if part else 0) for stem, part in zip(stems, parts, strict=True)]
    return [x for _, x in sorted(zip(keys, signals, strict=True), key=lambda pair: pair[0])]
