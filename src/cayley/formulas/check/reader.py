"""Parse boxes back into a semantic tree, by a reader's rules of precedence. No code is shared with typesetting."""

from functools import lru_cache

from cayley.formulas import boxes as b
from cayley.formulas import nodes as n
from cayley.formulas.boxes import Box


class UnreadableError(Exception):
    """The boxes are not an expression with a value. A sum with dots is an example."""


@lru_cache(maxsize=2**14)
def read_box(box: Box) -> n.Node:
    reader = _BoxReader(_tokens(box))
    node = reader.sum()
    if reader.pending:
        raise UnreadableError
    return node


def _tokens(box: Box) -> list[Box]:
    if isinstance(box, b.Row) and not isinstance(box, b.SemanticBox):
        return [token for item in box.items for token in _tokens(item)]
    return [] if isinstance(box, b.Space) else [box]


def _sign(token: Box) -> str:
    return token.characters if isinstance(token, b.Symbol) and token.role not in ("number", "function") else ""


def _function(token: Box) -> str:
    base = token.base if isinstance(token, b.Scripted) else token
    return base.characters if isinstance(base, b.Symbol) and base.role == "function" else ""


class _BoxReader:
    def __init__(self, tokens: list[Box]) -> None:
        self.pending = tokens[::-1]

    def accept(self, *signs: str) -> str:
        return _sign(self.pending.pop()) if self.pending and _sign(self.pending[-1]) in signs else ""

    @property
    def has_factor(self) -> bool:
        return bool(self.pending) and not _sign(self.pending[-1])

    def sum(self) -> n.Node:
        terms = [(self.accept("+", "-", "±") or "+", self.product())]
        while sign := self.accept("+", "-", "±"):
            terms.append((sign, self.product()))
        return terms[0][1] if len(terms) == 1 and terms[0][0] == "+" else n.Sum(tuple(terms))

    def product(self) -> n.Node:
        """Read a product. A slash divides by the whole implicit product after it."""
        factors = [self.implicit_product()]
        while (sign := self.accept("·", "×", "/")) or self.has_factor:
            following = self.implicit_product()
            factors = [n.Fraction(n.Product(tuple(factors)), following)] if sign == "/" else [*factors, following]
        return factors[0] if len(factors) == 1 else n.Product(tuple(factors))

    def implicit_product(self) -> n.Node:
        """Read factors with no sign between them, up to the next function. A number can only be the first."""
        factors = [self.factor()]
        while self.has_factor and not _function(self.pending[-1]):
            if self.pending[-1].text[0].isdigit():
                raise UnreadableError
            factors.append(self.factor())
        return factors[0] if len(factors) == 1 else n.Product(tuple(factors))

    def factor(self) -> n.Node:
        if not self.has_factor:
            raise UnreadableError
        token = self.pending.pop()
        if not (name := _function(token)):
            return _read_atom(token)
        is_closed = self.pending and isinstance(self.pending[-1], b.Fence)
        call = n.Function(name, (self.factor() if is_closed else self.implicit_product(),))
        return n.Power(call, read_box(token.upper)) if isinstance(token, b.Scripted) and token.upper else call


@lru_cache(maxsize=2**14)
def _read_atom(token: Box) -> n.Node:
    match token:
        case b.SemanticBox():
            return token.node
        case b.Symbol(role="number"):
            return n.Number(token.characters)
        case b.Fence() | b.Framed():
            return read_box(token.body)
        case b.Frac():
            return n.Fraction(read_box(token.arguments[0]), read_box(token.body))
        case b.Radical():
            return n.Root(read_box(token.body), int(token.option.text) if token.option else 2)
        case b.Scripted(lower=None, upper=upper) if upper:
            base = read_box(token.base)
            return n.Transpose(base) if upper.text == b.TRANSPOSED.text else n.Power(base, read_box(upper))
        case b.Grid() if token.brackets:
            matrix = n.Array(tuple(tuple(map(read_box, row)) for row in token.cells))
            return n.Function("det", (matrix,)) if token.brackets == "||" else matrix
    raise UnreadableError
