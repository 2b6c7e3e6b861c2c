"""Δμ0 and Δh0 of one guest from measured equilibria, by the method of Zhang, Holder and Warzinski."""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from hydratelib.composition.names import COMPONENTS, canonical, recognise, unmodelled
from hydratelib.core.constants import MPA, T0, Array, R
from hydratelib.core.errors import InputError, name_rows, pressures, temperatures, unknown
from hydratelib.core.parameters import parameters
from hydratelib.core.roots import find_root
from hydratelib.core.species import OwnName, row_of
from hydratelib.core.statistics import Estimate, estimates
from hydratelib.physics.cages import Constants, Kihara, checked_potential, stabilisation
from hydratelib.physics.lattice import STRUCTURES, reference_sizes
from hydratelib.physics.reference import Radii, heat_of_fusion, read_radii
from hydratelib.physics.species import Species

from .extraction import MISMATCH, Extraction  # noqa: F401
from .langmuir_sets import FIXED_SETS, SWELLING_SETS
from .points import gas_and_water, of_structure, screen, usable_points  # noqa: F401

MIN_POINTS = 3  # a side: a line and one degree of freedom


def extract_reference(
    guest: str | Species,
    structure: str,
    T: ArrayLike,
    p: ArrayLike,
    *,
    constants: str | Constants = "klauda_sandler",
    phases: Collection[str] | None = None,
    radii: Radii | str | None = None,
    potential: Kihara | None = None,
) -> Extraction:
    """Δμ0 and Δh0 of one guest's empty lattice, from points of water or ice + hydrate + gas.

    Parameters
    ----------
    guest : str or Species
        Such as "CH4". A `Species` needs a critical point, and its `kihara` goes into the cages of the named set.
    structure : {"sI", "sII"}
    T, p : array_like
        In K and Pa. Messages name a point by the index of T if it is a pandas Series, and else count from 1.
    constants : str or callable
        The Langmuir constants: "klauda_sandler", "ballard_sloan", "munck", or a function of (guest, structure, T)
        that returns them in 1/Pa, shaped (point, cage). Two stand-ins for the paper's own have cages that swell
        with Δμ0: "lee_holder", from gas properties alone, and "calibrated", which also meets Handa's hydration numbers.
    phases : collection of str, optional
        Labels such as "I-H-V" and "Lw-H-V". Without them, T and p decide which points lie on ice.
    radii : str or mapping, optional
        α and β of swelling cages: a file laid out like data/parameters/distortion.csv, or a mapping in SI.
    potential : Kihara, optional
        Between guest and water, to be used in the cages of the named set in place of its own.

    Returns
    -------
    Extraction
        `dmu0`, `dh0_above` and `dh0_below` in J/mol with their errors, and a `model()` for `equilibrium`.

    Notes
    -----
    On each side of the ice point that has three points, a line is fitted to::

        ΔU = Σ ν ln(1 + C f) − Δv p/RT + ln x_w = Δμ0/RT0 − Δh0 (T − T0)/RT0²

    Δh0 is given against ice on both sides. The results hold only together with the same constants.

    References
    ----------
    Zhang, Holder and Warzinski, A comparison of variable reference potential models for gas hydrates.

    Examples
    --------
    >>> import hydratelib as hl
    >>> found = hl.extract_reference("CH4", "sI", [275, 280, 285], [3.1e6, 5.2e6, 8.9e6], constants="munck")
    >>> round(found.dmu0.value, -1)
    1240.0
    """
    guest = _guest(guest)
    reference_sizes(structure)  # refuses all but sI and sII
    chosen = _chosen_set(guest, structure, constants, potential)
    points = _points(guest, T, p, phases)
    sides = {"above": points[~points["ice"]], "below": points[points["ice"]]}
    notes = []
    for name, side in sides.items():
        if not _enough(side["T_K"].to_numpy()):
            rows = name_rows(side.index) if len(side) else "no points"
            notes.append(f"too few points {name} the ice point ({rows}): a line needs {MIN_POINTS}, not all at one T")
    if len(notes) == len(sides):
        raise InputError(f"{'; '.join(notes)}. Add points.")
    if not row_of("henry", guest):
        notes.append(f"no Henry constant is at hand for {guest}, so its solubility is left out")
    extract = partial(_extract, guest, structure, points, tuple(notes))
    if isinstance(constants, str) and constants in SWELLING_SETS:
        return _self_consistent(extract, partial(chosen, radii=read_radii(radii, [structure]) if radii else None))
    return extract(chosen)


def _guest(guest: str | Species) -> str:
    if isinstance(guest, Species):
        return guest.label
    name = isinstance(guest, str) and (recognise(guest) or unmodelled(guest))
    if name and name not in COMPONENTS:
        raise InputError(
            f"guest: {name} is none of our gases. For a gas of your own, give an hl.Species with `kihara`."
        )
    return canonical(guest, "gas")


def _chosen_set(
    guest: str, structure: str, constants: str | Constants, potential: Kihara | None
) -> Callable[..., Array]:
    """The function that gives the constants. That of a swelling set still needs Δμ0."""
    if not isinstance(constants, str):
        if potential is not None:
            raise InputError("potential: it goes into the cages of a named set. Leave it out, or name the constants.")
        return constants
    named: dict[str, Callable[..., Array]] = FIXED_SETS | SWELLING_SETS
    if constants not in named:
        raise unknown("constants", constants, list(named))
    if constants == "munck" and (potential is not None or isinstance(guest, OwnName)):
        raise InputError("constants: 'munck' is a table of its own guests, and takes no potential. Choose another set.")
    chosen = named[constants]
    if potential is not None:
        chosen = partial(chosen, potential=checked_potential("potential", potential))
    any_dmu0 = {"dmu0": 0.0} if constants in SWELLING_SETS else {}
    chosen(guest, structure, np.array([T0]), **any_dmu0)  # refuses a guest that it lacks, before the points are judged
    return chosen


def extract_from(rows: pd.DataFrame, guest: str, structure: str, **options: Any) -> Extraction:
    """`extract_reference` on the columns T_K, p_MPa and phases, without the rows that state another structure."""
    reference_sizes(structure)
    rows, notes = of_structure(rows, guest, structure)
    if notes and len(rows) < MIN_POINTS:
        raise InputError(f"{' '.join(notes)} Too few are left: choose the structure that the points state.")
    found = extract_reference(guest, structure, rows["T_K"], rows["p_MPa"] * MPA, phases=rows.get("phases"), **options)
    return replace(found, notes=(*notes, *found.notes))


def _points(guest: str, T: ArrayLike, p: ArrayLike, phases: Collection[str] | None) -> pd.DataFrame:
    index = T.index if isinstance(T, pd.Series) else None
    T, p = np.ravel(temperatures(T)), np.ravel(pressures(p))
    if len(p) != len(T) or (phases is not None and len(phases) != len(T)):
        raise InputError("T, p, phases: their lengths differ. Give one of each for every point.")
    index = pd.RangeIndex(1, len(T) + 1) if index is None else index
    ice, faults = screen(guest, T, p, phases)
    if faults:
        listed = "; ".join(f"{name_rows(index[bad])}: {why}" for why, bad in faults.items())
        raise InputError(f"{listed}. Correct these points or leave them out.")
    return pd.DataFrame({"T_K": T, "p_MPa": p / MPA, "ice": ice}, index)


def _enough(T: Array) -> bool:
    return len(T) >= MIN_POINTS and np.ptp(T) > 0


def _line(T: Array, dU: Array) -> tuple[Estimate, Estimate]:
    """ΔU at T0, and the slope a."""
    if not _enough(T):
        return Estimate(np.nan, np.nan, np.nan), Estimate(np.nan, np.nan, np.nan)
    design = np.column_stack([np.ones(len(T)), T - T0])
    best = np.linalg.lstsq(design, dU)[0]
    intercept, slope = estimates(best, design, dU - design @ best)
    return intercept, slope


def _extract(
    guest: str, structure: str, points: pd.DataFrame, notes: tuple[str, ...], constants: Constants
) -> Extraction:
    T, p, ice = points["T_K"].to_numpy(), points["p_MPa"].to_numpy() * MPA, points["ice"].to_numpy()
    C = np.asarray(constants(guest, structure, T), dtype=float)
    if C.shape != (len(T), len(STRUCTURES[structure].cages)) or not (np.isfinite(C) & (C >= 0)).all():
        raise InputError("constants: the function must return finite values of zero or more, shaped (point, cage).")
    fugacity, ln_x = gas_and_water(guest, T, p)
    lattice = parameters("reference_state")[structure]
    dv = np.where(ice, lattice["dv_ice"], lattice["dv_liquid"])
    dU = stabilisation(structure, (C * fugacity)[..., None]) - dv * p / (R * T) + np.where(ice, 0, ln_x)
    on_liquid, above = _line(T[~ice], dU[~ice])
    on_ice, below = _line(T[ice], dU[ice])
    line = np.where(ice, on_ice.value + below.value * (T - T0), on_liquid.value + above.value * (T - T0))
    return Extraction(
        str(guest),
        structure,
        constants,
        dmu0=(on_ice if np.isnan(on_liquid.value) else on_liquid).scaled(R * T0),
        dh0_above=above.scaled(-R * T0**2, heat_of_fusion()),
        dh0_below=below.scaled(-R * T0**2),
        dcp_above=above.scaled(-2 * R * T0),
        dcp_below=below.scaled(-2 * R * T0),
        points=points.assign(dU=dU, residual=dU - line),
        notes=notes,
        species=guest.species if isinstance(guest, OwnName) else None,
    )


def _self_consistent(extract: Callable[[Constants], Extraction], swelling: Callable[..., Array]) -> Extraction:
    """Lee and Holder's loop: the Δμ0 whose cage radii give back that Δμ0."""

    def gap(dmu0: Array, _: Any) -> Array:
        return extract(partial(swelling, dmu0=dmu0[0])).dmu0.value - dmu0

    (dmu0,) = find_root(gap, np.array([1500.0]), 0, 6000, slope=-1, max_step=300, tolerance=1e-7)
    if np.isnan(dmu0):
        raise InputError(
            "constants: no Δμ0 from 0 to 6000 J/mol agrees with its own cage radii. "
            "Check α, β, the structure, and that the guest fits its cages."
        )
    return extract(partial(swelling, dmu0=float(dmu0)))
