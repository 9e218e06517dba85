"""All analyses, by name and under the question that each answers. Each is imported when it is first used."""

import re
from collections.abc import Iterator, Mapping
from importlib import import_module

from cayley.analyses.declaration import Analysis
from cayley.reading.text.nodes import fold_key

QUESTIONS = {
    "How do I get a model?": {
        "state-model": "modelling.state_model",
        "equilibria": "nonlinear.equilibria",
        "linearise": "nonlinear.linearise",
        "realisation": "transfer.realisation",
        "markov-parameters": "transfer.markov_parameters",
        "discretise": "sampling.discretise",
    },
    "What does this matrix do?": {
        "eigenvalues": "linear_algebra.eigenvalues",
        "linear-equations": "linear_algebra.linear_equations",
        "jordan-form": "canonical_forms.jordan_form",
        "smith-form": "canonical_forms.smith_form",
        "cyclicity": "structure.cyclicity",
        "matrix-power": "matrix_functions.matrix_power",
        "exponential": "matrix_functions.exponential",
        "matrix-function": "matrix_functions.matrix_function",
    },
    "How does the system move?": {
        "response": "dynamics.response",
        "transition-matrix": "matrix_functions.transition_matrix",
        "frequency-response": "frequency.frequency_response",
        "response-2d": "systems_2d.response_2d",
    },
    "Is it stable, and how large is its gain?": {
        "stability": "dynamics.stability",
        "lyapunov": "dynamics.lyapunov",
        "norms": "norms.norms",
    },
    "What does the input reach, and the output see?": {
        "controllability": "structure.controllability",
        "observability": "structure.observability",
        "gramian": "gramians.gramian",
        "steer": "gramians.steer",
        "initial-state": "gramians.initial_state",
        "kalman-decomposition": "canonical_forms.kalman_decomposition",
    },
    "How does it look in other coordinates?": {
        "change-basis": "canonical_forms.change_basis",
        "controllable-form": "canonical_forms.controllable_form",
        "observable-form": "canonical_forms.observable_form",
    },
    "What does its transfer matrix show?": {
        "transfer-matrix": "transfer.transfer_matrix",
        "poles-zeros": "transfer.poles_zeros",
        "mcmillan-form": "transfer.mcmillan_form",
        "coprime-fraction": "transfer.coprime_fraction",
        "normality": "structure.normality",
    },
    "How do I design a controller?": {
        "place-poles": "controllers.place_poles",
        "lqr": "controllers.lqr",
        "observer": "feedback.observer",
        "close-loop": "controllers.close_loop",
        "cyclic-feedback": "feedback.cyclic_feedback",
        "normalising-feedback": "feedback.normalising_feedback",
    },
    "What does the Cayley-Hamilton theorem say of it?": {
        "cayley-hamilton": "identities.cayley_hamilton",
        "cayley-hamilton-pencil": "identities.cayley_hamilton_pencil",
        "cayley-hamilton-2d": "systems_2d.cayley_hamilton_2d",
    },
}
_MODULES = {name: module for group in QUESTIONS.values() for name, module in group.items()}


class _Table(Mapping[str, Analysis]):
    def __getitem__(self, name: str) -> Analysis:
        analysis: Analysis = import_module(f"cayley.analyses.{_MODULES[name]}").ANALYSIS
        return analysis

    def __iter__(self) -> Iterator[str]:
        return iter(_MODULES)

    def __len__(self) -> int:
        return len(_MODULES)


ANALYSES = _Table()


def american_spelling(name: str) -> str:
    return re.sub("is(e|ation|ing|able)", r"iz\1", name)


def canonical_name(typed: str) -> str | None:
    """Of an analysis that is named in any letter case, or in American spelling."""
    return next((name for name in _MODULES if fold_key(typed) in (name, american_spelling(name))), None)
