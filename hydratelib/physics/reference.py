"""The empty lattice against ice or liquid water: the reference state, and cages that swell with it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hydratelib import _kit
from hydratelib.core.constants import ANGSTROM, T0, Array, R
from hydratelib.core.errors import InputError
from hydratelib.core.parameters import parameters

from .cages import Shells, shells_of
from .lattice import STRUCTURES
from .water import T_STANDARD

Radii = Mapping[str, Mapping[str, float]]  # [structure cage][alpha1, beta1, z1, alpha2, ...]
RADII_LAYOUT = "Follow data/parameters/distortion.csv."


@dataclass(frozen=True)
class ReferenceState:
    """Empty lattice minus one form of water, at 273.15 K and zero pressure. SI, a mole of water."""

    dmu0: Array | float
    dh0: Array | float
    dcp: float = 0.0
    dcp_slope: float = 0.0
    dv: float = 0.0

    def potential(self, T: Array, p: Array | float) -> Array:
        """Δμ/RT, with Δh = Δh0 + Δcp ΔT + Δcp' ΔT²/2 (Ghorbanzadeh, eq. 9)."""
        h0 = self.dh0 - self.dcp * T0 + self.dcp_slope * T0**2 / 2
        heat = h0 * (1 / T0 - 1 / T) + (self.dcp - self.dcp_slope * T0) * np.log(T / T0) + self.dcp_slope * (T - T0) / 2
        return (self.dmu0 / T0 - heat + self.dv * p / T) / R


def heat_of_fusion() -> float:
    """Of ice in J/mol: what turns a Δh0 against liquid water into one against ice."""
    return parameters("reference_state")["liquid"]["fusion"]


def usual_reference(structure: str, dmu0: Array | float, dh0: Array | float, ice: bool) -> ReferenceState:
    """The empty lattice against ice or liquid water, with the customary Δcp and Δv.

    Parameters
    ----------
    structure : {"sI", "sII"}
    dmu0, dh0 : float or ndarray
        At 273.15 K and zero pressure. `dh0` is against ice, on either side of the ice point. [J/mol]
    ice : bool
        Whether the water is ice.

    Notes
    -----
    The result's `potential(T, p)` is (Ghorbanzadeh et al., eq. 9)::

        Δμ/RT = Δμ0/RT0 − ∫ Δh/RT² dT + Δv p/RT

    Examples
    --------
    >>> round(float(usual_reference("sI", 1264.0, 1151.0, ice=True).potential(273.15, 0.0)), 3)
    0.557
    """
    table = parameters("reference_state")
    if ice:
        return ReferenceState(dmu0, dh0, dv=table[structure]["dv_ice"])
    dcp, slope = table["liquid"]["dcp"], table["liquid"]["dcp_slope"]
    return ReferenceState(dmu0, dh0 - heat_of_fusion(), dcp, slope, table[structure]["dv_liquid"])


def linear_reference(structure: str, dmu0: float, dh0: float, ice: bool) -> ReferenceState:
    """Zhang's form: Δμ/RT is linear in T, which means that Δh grows as T² and Δcp = −2aRT."""
    dh = dh0 if ice else dh0 - heat_of_fusion()
    return ReferenceState(dmu0, dh, 2 * dh / T0, 2 * dh / T0**2, usual_reference(structure, 0, 0, ice).dv)


def ballard_reference(structure: str) -> tuple[float, float]:
    """Δμ0 and Δh0 of Ballard & Sloan's empty lattice against ice. The two share one heat capacity."""
    ice = parameters("ballard2002")["ice"]
    lattice = parameters("published/khan_table3" if structure == "sH" else "ballard2002")[structure]
    dh0 = lattice["h0"] - ice["h0"]
    return dh0 + (lattice["g0"] - ice["g0"] - dh0) * T0 / T_STANDARD, dh0


def distorted_shells(structure: str, dmu0: Array | float, radii: Radii | None = None) -> list[Shells]:
    """Three shells a cage, at R = α + β Δμ0 (Ghorbanzadeh, eq. 5). By default α and β are stand-ins."""
    rows = [(radii or parameters("distortion"))[f"{structure} {cage}"] for cage in STRUCTURES[structure].cages]
    return [[(row[f"alpha{n}"] + row[f"beta{n}"] * dmu0, row[f"z{n}"]) for n in (1, 2, 3)] for row in rows]


def softened(factor: float) -> Radii:
    """The stand-in with `factor` times its β. The cages keep their size at the classical Δμ0."""
    radii = {cage: dict(row) for cage, row in parameters("distortion").items()}
    for cage, row in radii.items():
        rest = parameters("reference_state")[cage.split()[0]]["dmu0"]
        for n in "123":
            row[f"alpha{n}"] += (1 - factor) * row[f"beta{n}"] * rest
            row[f"beta{n}"] *= factor
    return radii


def resolved_shells(structure: str, dmu0: float, radii: Radii | None = None) -> list[Shells]:
    """`distorted_shells`, with the first shell split into the distances that its waters have in the crystal.

    Their mean stays at R = α + β Δμ0. This matters most for the large cage of sI, which is far from round.

    Examples
    --------
    >>> [(round(1e10 * radius, 2), round(z)) for radius, z in resolved_shells("sI", 1264.0)[0]]  # Å, waters
    [(3.83, 8), (3.96, 12), (6.59, 20), (8.09, 50)]
    """
    cages: list[Shells] = []
    for shells, wall in zip(distorted_shells(structure, dmu0, radii), shells_of("ballard2002", structure), strict=True):
        (mean, waters), *outer = shells
        count = sum(z for _, z in wall)
        scale = mean * count / sum(radius * z for radius, z in wall)
        cages.append([(scale * radius, waters * z / count) for radius, z in wall] + outer)
    return cages


def read_radii(source: Radii | str | Path, structures: Iterable[str] = ("sI", "sII")) -> Radii:
    """From a CSV file or a mapping in SI, checked to hold three shells for each cage of these structures."""
    radii = source if isinstance(source, Mapping) else _kit.module("kit.reader.radii").read(Path(source).expanduser())
    names = [f"{name}{n}" for n in "123" for name in ("alpha", "beta", "z")]
    for structure in structures:
        for cage in (f"{structure} {cage}" for cage in STRUCTURES[structure].cages):
            if missing := [name for name in names if name not in radii.get(cage, ())]:
                raise InputError(f"radii: {cage} lacks {', '.join(missing)}. {RADII_LAYOUT}")
        for shells in distorted_shells(structure, parameters("reference_state")[structure]["dmu0"], radii):
            if odd := [radius / ANGSTROM for radius, _ in shells if not 2 < radius / ANGSTROM < 20]:
                raise InputError(f"radii: a shell of {structure} comes out at {odd[0]:.3g} Å. Check the units.")
    return radii
