"""Transform a system to observable canonical form."""

from functools import partial

from cayley.analyses.canonical_forms.companion import ANSWERS, canonical_form
from cayley.analyses.declaration import Analysis, Topic
from cayley.analyses.steps.new_systems import transformed_system

ANALYSIS = Analysis(
    listing=(Topic.COORDINATES, 30),
    summary="The observable canonical form and its basis, or why there is none.",
    derive=partial(canonical_form, dual=True),
    needs=("AC",),
    realises_observable=True,
    produces=transformed_system,
    asked=("P", "A"),
    answers=ANSWERS,
)
