"""What the files and pickles of release 0.1 mean by the names that have since been given other numbers."""

from functools import partial
from typing import Any

from hydratelib.core.constants import Array
from hydratelib.core.parameters import Versioned, parameters
from hydratelib.papers.ghorbanzadeh.liquids import get_liquid
from hydratelib.papers.ghorbanzadeh.liquids.cubics import COOLPROP_THF, DPTG, PengRobinson, WongSandler, read_shapes
from hydratelib.papers.ghorbanzadeh.liquids.nrtl import NRTL, PoyntingNRTL
from hydratelib.papers.ghorbanzadeh.liquids.saft import SAFT
from hydratelib.papers.ghorbanzadeh.model import LatticeDistortion, calibrated
from hydratelib.papers.zhang.langmuir_sets import combined_kihara, lee_holder
from hydratelib.physics.cages import cage_constants
from hydratelib.physics.reference import Radii, distorted_shells

KeepsConstants = Versioned  # its released name
RELEASED_LIQUIDS = {
    "NRTL": NRTL(PoyntingNRTL.dg12, PoyntingNRTL.dg21),
    "PR": PengRobinson(thf=COOLPROP_THF),
    "PRSV-WS": WongSandler(thf=COOLPROP_THF),
    "DPTG": DPTG(shapes=read_shapes("liquids"), thf=COOLPROP_THF),
}


def lee_holder_version1(guest: str, structure: str, T: Array, dmu0: float, radii: Radii | None = None) -> Array:
    """What "lee_holder" means in the files and pickles of release 0.1.0, whose Δμ0 and Δh0 fit no other."""
    shells = distorted_shells(structure, dmu0, radii or parameters("distortion_version1"))
    return cage_constants(combined_kihara(guest), shells, T)


def as_released(unpickled: Versioned, state: dict[str, Any]) -> dict[str, Any]:
    """The fields of an older pickle, with the constants, the liquid and the cages that its numbers were fitted with."""
    if isinstance(unpickled, LatticeDistortion):
        return _lattice_distortion(state)
    if getattr(state["constants"], "func", None) is lee_holder:
        return state | {"constants": partial(lee_holder_version1, **state["constants"].keywords)}
    return state


def _lattice_distortion(state: dict[str, Any]) -> dict[str, Any]:
    released = RELEASED_LIQUIDS | {"GV-SSAFT": SAFT(size_aware="A_h" in state)}  # before A_h, it was one fluid
    liquid = released.get(str(state["liquid"]).upper(), state["liquid"])
    radii = state.get("radii") or parameters("distortion_version1")
    guests = state.get("guests") or calibrated(get_liquid(liquid), radii)
    return state | {"liquid": liquid, "radii": radii, "guests": guests}
