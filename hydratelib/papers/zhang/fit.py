"""Δμ0 and Δh0 of one guest from measured equilibria, by the method of Zhang, Holder and Warzinski."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from hydratelib.core.constants import MPA, T0, Array, R
from hydratelib.core.errors import InputError, name_rows, pressures, temperatures, unknown
from hydratelib.core.parameters import parameters
from hydratelib.core.roots import find_root
from hydratelib.core.species import canonical
from hydratelib.core.statistics import Estimate, estimates
from hydratelib.physics import water
from hydratelib.physics.cages import Constants, stabilisation
from hydratelib.physics.fluids.cubic import peng_robinson
from hydratelib.physics.fluids.flash import one_phase
from hydratelib.physics.lattice import STRUCTURES, reference_sizes
from hydratelib.physics.reference import Radii, heat_of_fusion, usual_reference

from .langmuir_sets import FIXED_SETS, lee_holder
from .model import Zhang

MIN_POINTS = 3  # a side: a line and one degree of freedom
# The paper sets no limits. These two part the guests that it calls suspect from those that it does not.
MISMATCH = 1000.0  # J/mol between the two Δh0
OUTLYING = 2.0  # a factor from the median of the other guests

_NONE = Estimate(np.nan, np.nan, np.nan)


@dataclass(frozen=True, eq=False)
class Extraction:
    """Estimates in J/mol and J/(mol K); NaN for a side of the ice point that has too few points."""

    guest: str
    structure: str
    constants: Constants
    dmu0: Estimate  # from the liquid line, as in the paper; from the ice line if there is no other
    dh0_above: Estimate  # from the liquid line, converted to ice by the heat of fusion
    dh0_below: Estimate
    dcp_above: Estimate  # −2aRT at 273.15 K, against liquid water
    dcp_below: Estimate
    points: pd.DataFrame  # T_K, p_MPa, ice, dU and its residual from the line
    notes: tuple[str, ...]

    def suspicions(self, others: Iterable["Extraction"] | None = None) -> list[str]:
        """The paper's signs of bad data, against `others`, or else against what is usual with these constants."""
        peers = [(other.dmu0.value, other.dh0) for other in others or () if other is not self] or self._usual()
        found = [
            f"outlying {name}: {value:.0f} J/mol against a median of {usual:.0f}"
            for name, value, usual in zip(
                ("Δμ0", "Δh0"), (self.dmu0.value, self.dh0), np.median(peers, axis=0), strict=True
            )
            if not 1 / OUTLYING <= value / usual <= OUTLYING
        ]
        if (gap := abs(self.dh0_above.value - self.dh0_below.value)) > MISMATCH:
            found.append(f"mismatch: Δh0 differs by {gap:.0f} J/mol across the ice point")
        return found

    def _usual(self) -> list[tuple[float, float]]:
        """The paper's column for these constants. Other sets were made for the classical reference state."""
        printed = parameters("published/zhang_tables").values()
        if self.constants is FIXED_SETS["klauda_sandler"]:
            return [(row["dmu0_klauda_sandler"], row["dh0_klauda_sandler"]) for row in printed if len(row) > 3]
        if getattr(self.constants, "func", None) is lee_holder:
            return [(row["dmu0"], row["dh0_above"]) for row in printed]
        classical = parameters("reference_state")[self.structure]
        return [(classical["dmu0"], classical["dh0"])]

    @property
    def dh0(self) -> float:
        """The better value: that from above the ice point, if there is one."""
        return self.dh0_below.value if np.isnan(self.dh0_above.value) else self.dh0_above.value

    def model(self) -> Zhang:
        """For `equilibrium(model=...)`. A side without points takes the other's Δh0."""
        T = self.points["T_K"][self.points["residual"].notna()]
        values = self.dmu0.value, self.dh0_above.value, self.dh0_below.value
        return Zhang.linear(self.guest, self.structure, self.constants, *values, (float(T.min()), float(T.max())))

    def usual_model(self) -> Zhang:
        """The rival of `model`: the customary Δcp, with Δμ0 and Δh0 fitted to the same liquid line."""
        if np.isnan(self.dh0_above.value):
            raise InputError("the usual form is fitted to the liquid line, which has too few points. Add points.")
        above = self.points[~self.points["ice"]]
        T = above["T_K"].to_numpy()
        rest = above["dU"] - usual_reference(self.structure, 0, 0, ice=False).potential(T, 0)
        dmu0, dh0 = np.linalg.lstsq(np.column_stack([0 * T + 1 / T0, 1 / T - 1 / T0]) / R, rest)[0]
        return replace(self.model(), liquid=usual_reference(self.structure, dmu0, dh0, ice=False))

    def to_frame(self) -> pd.DataFrame:
        units = {
            "dmu0": "J/mol",
            "dh0_above": "J/mol",
            "dh0_below": "J/mol",
            "dcp_above": "J/(mol K)",
            "dcp_below": "J/(mol K)",
        }
        rows = [(name, *getattr(self, name), unit) for name, unit in units.items()]
        return pd.DataFrame(rows, columns=["quantity", "value", "standard_error", "half_95_interval", "unit"])


def _gas_and_water(guest: str, T: Array, p: Array) -> tuple[Array, Array]:
    fugacity = peng_robinson((guest,)).fugacity(T, p, np.ones((len(T), 1)), "vapour")
    return fugacity, water.ln_water_fraction(water.dissolved([guest], fugacity, T, p))


def screen(guest: str, T: Array, p: Array, phases: Collection[str] | None = None) -> tuple[Array, dict[str, Array]]:
    """Which points lie on the ice line, and, by reason, which cannot be used.

    Dissolved gas and pressure lower the ice point. A label may disagree with it by 0.5 K, and a gas may
    exceed its vapour pressure by 3 %, before the point counts as wrong.
    """
    ln_x = _gas_and_water(guest, T, p)[1]
    thaw = (water.ice_potential(T, p) - water.liquid_potential(T, p) - ln_x) * R * T**2 / heat_of_fusion()  # in K
    tokens = [
        set(str(label).lower().replace("+", "-").replace(" ", "").split("-"))
        for label in ([""] * len(T) if phases is None else phases)
    ]
    says_ice, says_liquid = (
        np.array([bool(t & names) for t in tokens], bool) for names in ({"i", "ih", "ice"}, {"lw", "aq", "laq"})
    )
    condensed = one_phase(peng_robinson((guest,)), T, p / 1.03, np.ones((len(T), 1))).phases == "L"
    faults = {
        "labelled ice, but above the ice point": says_ice & ~says_liquid & (thaw > 0.5),
        "labelled liquid water, but below the ice point": says_liquid & ~says_ice & (thaw < -0.5),
        f"{guest} is liquid there, and the method takes it for a gas": condensed,
    }
    return np.where(says_ice != says_liquid, says_ice, thaw < 0), {why: bad for why, bad in faults.items() if bad.any()}


def extract_reference(
    guest: str,
    structure: str,
    T: ArrayLike,
    p: ArrayLike,
    *,
    constants: str | Constants = "klauda_sandler",
    phases: Collection[str] | None = None,
    radii: Radii | None = None,
) -> Extraction:
    """Fit ΔU = Δμ_H/RT − Δv p/RT + ln x_w as a line in T, on each side of the ice point.

    T in K and p in Pa are points of water or ice + hydrate + gas. Messages name them by the index of T if
    it is a pandas Series, and count from 1 if not.
    constants: "klauda_sandler", "ballard_sloan", "munck", "lee_holder", or a function of (guest,
        structure, T) that returns the constants of the small and the large cage in 1/Pa, (point, cage).
    phases: labels such as "I-H-V" and "Lw-H-V". Without them, T and p decide.
    radii: α and β for "lee_holder", laid out like data/parameters/distortion.csv.
    """
    guest, rows = canonical(guest, "gas"), T.index if isinstance(T, pd.Series) else None
    reference_sizes(structure)
    T, p = np.ravel(temperatures(T)), np.ravel(pressures(p))
    if len(p) != len(T) or (phases is not None and len(phases) != len(T)):
        raise InputError("T, p, phases: their lengths differ. Give one of each for every point.")
    ice, faults = screen(guest, T, p, phases)
    points = pd.DataFrame(
        {"T_K": T, "p_MPa": p / MPA, "ice": ice}, pd.RangeIndex(1, len(T) + 1) if rows is None else rows
    )
    if faults:
        listed = "; ".join(f"{name_rows(points.index[bad])}: {why}" for why, bad in faults.items())
        raise InputError(f"{listed}. Correct these points or leave them out.")
    sides, notes = [], []
    for on_ice, name in ((False, "above"), (True, "below")):
        side = ice == on_ice
        if side.sum() >= MIN_POINTS and np.ptp(T[side]) > 0:
            sides.append(on_ice)
        else:
            have = name_rows(points.index[side]) if side.any() else "no points"
            notes.append(f"too few points {name} the ice point ({have}): a line needs {MIN_POINTS}, not all at one T")
    if not sides:
        raise InputError(f"{'; '.join(notes)}. Add points.")
    if constants == "lee_holder":
        constants = _self_consistent(lambda trial: _extract(guest, structure, trial, points, sides), radii)
    elif isinstance(constants, str):
        if constants not in FIXED_SETS:
            raise unknown("constants", constants, [*FIXED_SETS, "lee_holder"])
        constants = FIXED_SETS[constants]
    if guest not in parameters("henry"):
        notes.append(f"no Henry constant is at hand for {guest}, so its solubility is left out")
    return replace(_extract(guest, structure, constants, points, sides), notes=tuple(notes))


def _self_consistent(extract: Callable[[Constants], Extraction], radii: Radii | None) -> Constants:
    """Lee and Holder's loop: the Δμ0 whose cage radii give back that Δμ0."""

    def gap(dmu0: Array, _: Any) -> Array:
        return extract(partial(lee_holder, dmu0=dmu0[0], radii=radii)).dmu0.value - dmu0

    (dmu0,) = find_root(gap, np.array([1500.0]), 0, 6000, slope=-1, max_step=300, tolerance=1e-7)
    if np.isnan(dmu0):
        raise InputError(
            "constants: no Δμ0 from 0 to 6000 J/mol agrees with its own cage radii. Check α, β and the structure."
        )
    return partial(lee_holder, dmu0=float(dmu0), radii=radii)


def _extract(guest: str, structure: str, constants: Constants, points: pd.DataFrame, sides: list[bool]) -> Extraction:
    T, p, ice = points["T_K"].to_numpy(), points["p_MPa"].to_numpy() * MPA, points["ice"].to_numpy()
    C = np.asarray(constants(guest, structure, T), dtype=float)
    if C.shape != (len(T), len(STRUCTURES[structure].cages)) or not (np.isfinite(C) & (C >= 0)).all():
        raise InputError("constants: the function must return finite values of zero or more, shaped (point, cage).")
    fugacity, ln_x = _gas_and_water(guest, T, p)
    dv = np.where(ice, usual_reference(structure, 0, 0, True).dv, usual_reference(structure, 0, 0, False).dv)
    dU = stabilisation(structure, (C * fugacity)[..., None]) - dv * p / (R * T) + np.where(ice, 0, ln_x)
    lines, residual = {False: [_NONE, _NONE], True: [_NONE, _NONE]}, np.full(len(T), np.nan)
    for on_ice in sides:
        side = ice == on_ice
        design = np.column_stack([np.ones(side.sum()), T[side] - T0])
        best = np.linalg.lstsq(design, dU[side])[0]
        residual[side] = dU[side] - design @ best
        lines[on_ice] = estimates(best, design, residual[side])
    above, below = lines[False][1], lines[True][1]
    return Extraction(
        guest,
        structure,
        constants,
        dmu0=lines[sides[0]][0].scaled(R * T0),
        dh0_above=above.scaled(-R * T0**2, heat_of_fusion()),
        dh0_below=below.scaled(-R * T0**2),
        dcp_above=above.scaled(-2 * R * T0),
        dcp_below=below.scaled(-2 * R * T0),
        points=points.assign(dU=dU, residual=residual),
        notes=(),
    )


def usable_points(table: pd.DataFrame, guest: str) -> tuple[pd.DataFrame, list[str]]:
    """The rows of a table that the extraction can use for this guest, and a note on each kind that it cannot."""
    pure = table["gas"] == f"{guest}=1"
    rows, notes = table[pure], []
    other = (rows["aqueous"] != "") | (rows["promoter"] != "")
    blank = rows[["T_K", "p_MPa"]].isna().any(axis=1)
    faults = {"the water is not pure": rows.index[other], "T or p is empty": rows.index[blank & ~other]}
    rows = rows[~other & ~blank]
    wrong = screen(guest, rows["T_K"].to_numpy(), rows["p_MPa"].to_numpy() * MPA, rows.get("phases"))[1]
    faults |= {why: rows.index[bad] for why, bad in wrong.items()}
    for why, index in faults.items():
        if len(index):
            rows = rows.drop(index=index, errors="ignore")
            notes.append(f"{guest}: {name_rows(index)} left out: {why}.")
    return rows, notes


def extract_from(rows: pd.DataFrame, guest: str, structure: str, **options: Any) -> Extraction:
    """`extract_reference` on the columns T_K, p_MPa and, if there is one, phases."""
    return extract_reference(guest, structure, rows["T_K"], rows["p_MPa"] * MPA, phases=rows.get("phases"), **options)
