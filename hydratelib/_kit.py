"""The one door to `hydratekit`, which holds what goes past the papers. The kit is imported on first use."""

from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

if TYPE_CHECKING:  # for editors and type checkers, which cannot follow `module`
    from hydratekit.figures.plotting import plot as plot
    from hydratekit.questions.amount import hydrate_amount as hydrate_amount
    from hydratekit.questions.dissociation import dissociation_point as dissociation_point
    from hydratekit.questions.dose import inhibitor_dose as inhibitor_dose
    from hydratekit.questions.fits import fit_guest as fit_guest
    from hydratekit.questions.fits import fit_solute as fit_solute
    from hydratekit.questions.injection import injection_rate as injection_rate
    from hydratekit.questions.sites import sediment_zone as sediment_zone
    from hydratekit.questions.water import solubility as solubility
    from hydratekit.questions.water import water_content as water_content
    from hydratekit.questions.zone import stability_zone as stability_zone
    from hydratekit.reader import read_table as read_table


def full_name(name: str) -> str:
    """The module that a table of this package names: "kit.joint" is in the kit, and "physics.cages" is here."""
    return f"hydratekit.{name.removeprefix('kit.')}" if name.startswith("kit.") else f"hydratelib.{name}"


def module(name: str) -> ModuleType:
    """Import a module of either package, named as for `full_name`."""
    return import_module(full_name(name))
