"""All analyses, by name."""

from cayley.analyses.feedback import place_poles
from cayley.analyses.forms import controllable_form, observable_form, smith_form
from cayley.analyses.identities import cayley_hamilton
from cayley.analyses.transfer import mcmillan_form, transfer_matrix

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
    )
}
