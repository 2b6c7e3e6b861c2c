"""The kit's public calls, for editors and type checkers. At run time `hydratelib` imports each on first use."""

from .figures.plotting import plot as plot
from .questions.amount import hydrate_amount as hydrate_amount
from .questions.dissociation import dissociation_point as dissociation_point
from .questions.dose import inhibitor_dose as inhibitor_dose
from .questions.fits import fit_guest as fit_guest
from .questions.fits import fit_solute as fit_solute
from .questions.injection import injection_rate as injection_rate
from .questions.lattice import lattice_parameter as lattice_parameter
from .questions.quadruple import quadruple_points as quadruple_points
from .questions.sites import sediment_zone as sediment_zone
from .questions.water import solubility as solubility
from .questions.water import water_content as water_content
from .questions.zone import stability_zone as stability_zone
from .reader import read_table as read_table
