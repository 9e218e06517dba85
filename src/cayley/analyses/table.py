"""All analyses, by name."""

from cayley.analyses.dynamics import lyapunov, response, stability
from cayley.analyses.feedback import cyclic_feedback, normalising_feedback, observer, place_poles
from cayley.analyses.forms import controllable_form, jordan_form, kalman_decomposition, observable_form, smith_form
from cayley.analyses.functions import discretise, exponential, matrix_power
from cayley.analyses.identities import cayley_hamilton, pencil
from cayley.analyses.planar import cayley_hamilton_2d, response_2d
from cayley.analyses.structure import controllability, cyclicity, normality, observability
from cayley.analyses.transfer import mcmillan_form, poles_zeros, realisation, transfer_matrix

ANALYSES = {
    module.ANALYSIS.name: module.ANALYSIS
    for module in (
        cayley_hamilton,
        transfer_matrix,
        controllable_form,
        observable_form,
        smith_form,
        mcmillan_form,
        place_poles,
        controllability,
        observability,
        matrix_power,
        exponential,
        discretise,
        cyclicity,
        normality,
        cyclic_feedback,
        normalising_feedback,
        cayley_hamilton_2d,
        response_2d,
        pencil,
        jordan_form,
        kalman_decomposition,
        realisation,
        poles_zeros,
        stability,
        lyapunov,
        response,
        observer,
    )
}
