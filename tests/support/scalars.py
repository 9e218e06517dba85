"""Scalars from text, by way of the case reader."""

from cayley.algebra.field.scalar import parameter
from cayley.algebra.linear.matrix import Matrix
from cayley.reading.expressions.reader import read_expression
from cayley.reading.expressions.scope import Scope
from cayley.reading.text.source import Source, Text

ASSUMPTIONS = {"a": "real", "b": "real", "m": "positive", "c": "nonzero", "omega": "real", "x_1": "real"}
NAMES = {name: parameter(name, assumption, k) for k, (name, assumption) in enumerate(ASSUMPTIONS.items())}


def scalar(text):
    return read_expression(Text(text, Source("test", text), 0), Scope(NAMES, ("s", "t")))


def matrix(rows):
    return Matrix([scalar(str(entry)) for entry in row] for row in rows)
