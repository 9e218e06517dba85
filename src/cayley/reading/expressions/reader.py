"""Read an expression: parse it, report its ambiguities, and evaluate it."""

from collections.abc import Sequence

from cayley._errors import CaseError
from cayley.algebra.field.scalar import Scalar
from cayley.reading.expressions.ambiguities import find_ambiguities
from cayley.reading.expressions.evaluation import Evaluator
from cayley.reading.expressions.parser import parse
from cayley.reading.expressions.scope import Scope
from cayley.reading.expressions.syntax import Expression
from cayley.reading.expressions.tokens import Token
from cayley.reading.expressions.value_tree import VALUE_ONLY, PruningRule, ValueTree
from cayley.reading.text.nodes import Node, as_text
from cayley.reading.text.source import Text


def read_expression(node: Node, scope: Scope) -> Scalar:
    """Return the exact value of an expression. A decimal is the fraction that it denotes.

    >>> from cayley.reading.text.nodes import Source, parse_yaml
    >>> read_expression(parse_yaml(Source("case.yaml", "2(0.1 + 0.2)²")), Scope()) == Scalar.of(9) / 50
    True
    """
    return read_value_tree(node, scope, VALUE_ONLY).value


def read_value_tree(node: Node, scope: Scope, pruning: PruningRule) -> ValueTree:
    text = as_text(node, "a number or an expression")
    return Evaluator(text, scope, pruning).evaluate(read_syntax_tree(text, scope))


def read_syntax_tree(text: Text, scope: Scope, tokens: Sequence[Token] | None = None) -> Expression:
    """Return the syntax tree, after a warning for each ambiguity. An ambiguity with no usual reading is an error."""
    tree = parse(text, scope, tokens)
    ambiguities = list(find_ambiguities(tree, text.value, scope))
    if error := next((ambiguity for ambiguity in ambiguities if ambiguity.is_error), None):
        raise text.error(error.message, error.position)
    for ambiguity in ambiguities:
        text.warn(ambiguity.message, ambiguity.position)
    return tree


def try_parse(text: Text, scope: Scope) -> Expression | None:
    """Return the syntax tree, or None if `read_syntax_tree` would reject the text. Nothing is reported."""
    try:
        tree = parse(text, scope)
    except CaseError:
        return None
    return None if any(ambiguity.is_error for ambiguity in find_ambiguities(tree, text.value, scope)) else tree
