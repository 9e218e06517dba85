"""All analyses, by name. Each is imported when it is first used."""

from collections.abc import Iterator, Mapping
from importlib import import_module

from cayley.analyses.declaration import Analysis

_MODULES = {
    "cayley-hamilton": "identities.cayley_hamilton",
    "transfer-matrix": "transfer.transfer_matrix",
    "controllable-form": "forms.controllable_form",
    "observable-form": "forms.observable_form",
    "smith-form": "forms.smith_form",
    "mcmillan-form": "transfer.mcmillan_form",
    "place-poles": "controllers.place_poles",
    "controllability": "structure.controllability",
    "observability": "structure.observability",
    "matrix-power": "functions.matrix_power",
    "exponential": "functions.exponential",
    "discretise": "sampling.discretise",
    "cyclicity": "structure.cyclicity",
    "normality": "structure.normality",
    "cyclic-feedback": "feedback.cyclic_feedback",
    "normalising-feedback": "feedback.normalising_feedback",
    "cayley-hamilton-2d": "planar.cayley_hamilton_2d",
    "response-2d": "planar.response_2d",
    "cayley-hamilton-pencil": "identities.pencil",
    "eigenvalues": "matrices.eigenvalues",
    "linear-equations": "matrices.linear_equations",
    "change-basis": "forms.change_basis",
    "matrix-function": "functions.matrix_function",
    "gramian": "steering.gramian",
    "steer": "steering.steer",
    "initial-state": "steering.initial_state",
    "lqr": "controllers.lqr",
    "close-loop": "controllers.close_loop",
    "jordan-form": "forms.jordan_form",
    "kalman-decomposition": "forms.kalman_decomposition",
    "realisation": "transfer.realisation",
    "poles-zeros": "transfer.poles_zeros",
    "stability": "dynamics.stability",
    "lyapunov": "dynamics.lyapunov",
    "response": "dynamics.response",
    "observer": "feedback.observer",
    "state-model": "models.state_model",
    "equilibria": "nonlinear.equilibria",
    "linearise": "nonlinear.linearise",
    "transition-matrix": "functions.transition_matrix",
    "frequency-response": "frequency.frequency_response",
}


class _Table(Mapping[str, Analysis]):
    def __getitem__(self, name: str) -> Analysis:
        analysis: Analysis = import_module(f"cayley.analyses.{_MODULES[name]}").ANALYSIS
        return analysis

    def __iter__(self) -> Iterator[str]:
        return iter(_MODULES)

    def __len__(self) -> int:
        return len(_MODULES)


ANALYSES = _Table()
