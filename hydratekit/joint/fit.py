"""The joint model's shifts from measured equilibria: robust least squares, held near the published values."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from hydratelib.composition import make_feed
from hydratelib.core.constants import MPA, Array, Index
from hydratelib.core.errors import InputError, name_rows
from hydratelib.core.parameters import parameters
from hydratelib.physics.lattice import STRUCTURES

from . import Joint
from .model import JointState
from .phases import Phases, guests_of
from .published import GUESTS
from .rows import group_rows
from .shifts import Shifts
from .solution import SHIFTED

# Each guest's structure when alone (Vinš's Tables 5 and 6, Zhang's Tables 1 and 2, Ghorbanzadeh's text).
# T and p alone cannot tell which structure was measured.
OWN_STRUCTURE = dict.fromkeys(["CH4", "C2H6", "CO2", "H2S", "Xe"], "sI") | dict.fromkeys(
    ["C3H8", "i-C4H10", "N2", "O2", "H2"], "sII"
)

SIGMA = 0.3  # K: the error of a lone point at low pressure
CORNER = 0.15  # K: residuals beyond this count by their size, not by their square
FAR = 2.0  # K: beyond this their pull fades, once the fit has settled
SHARING = 0.6  # the n points of one study on one system share errors, and each has 1/n to this power of a weight
# Ballard & Sloan's potential shuts propane out of sI so firmly that a search from zero feels no slope.
FIRST_GUESS = {"C3H8 sI large dmu": -1e4}
_STEP = 1e-3  # K


def priors() -> dict[str, float]:
    """The standard deviation of each shift about zero, in SI."""
    table = parameters("joint_priors")
    return {f"{subject} {name}": value for subject, row in table.items() for name, value in row.items()}


def _widths(shifts: Shifts) -> Array:
    """The priors, in the order of these shifts. One that only an older file has is held."""
    widths = priors()
    return np.array([widths.get(name, 0.0) for name in shifts.names])


@dataclass(frozen=True, eq=False)
class Points:
    """Measured points with their fluid and water, which no shift changes, at T and a little above."""

    T: Array
    p: Array
    others: tuple[Phases, ...]
    weight: Array
    structure: Array  # the number of the structure, where it is known; else −1
    measured: Array  # false for a point that states the structure and nothing else

    @classmethod
    def of(cls, table: pd.DataFrame, series: float = 1, model: Joint | None = None) -> "Points":
        """From the columns gas, aqueous, promoter, T_K, p_MPa and study; and known_structure, if there is one.

        The points of a study count in full up to about `series`. `model` gives the solution.
        """
        T, p = table["T_K"].to_numpy(float), table["p_MPa"].to_numpy(float) * MPA
        model, structure = model or Joint(unfitted()), np.full(len(T), -1)
        others = _blank(len(T)), _blank(len(T))
        for i, arguments in group_rows(table[["gas", "aqueous", "promoter"]].to_numpy()):
            feed, _ = make_feed(**arguments, p=p[i])
            model.check(feed)
            if feed.assumed:
                rows = name_rows(table.index[i])
                raise InputError(f"table: the gas of {rows} is a gravity. A fit needs its analysis.")
            guests = guests_of(feed)
            for target, step in zip(others, (0, _STEP), strict=True):
                _fill(target, i, guests, model.phases(feed, T[i] + step, p[i]))
            if known := _known_structure(guests):
                structure[i] = list(STRUCTURES).index(known)
        stated = table.get("known_structure", pd.Series("", table.index)).fillna("").to_numpy()
        for number, name in enumerate(STRUCTURES):
            structure[stated == name] = number
        (T_low, T_high), p_high = Joint.T_limits, Joint.p_limits[1]
        if (bad := ~np.isfinite(others[0].liquid + others[1].liquid) | (T_low > T) | (T_high < T) | (p > p_high)).any():
            raise InputError(f"table: {name_rows(table.index[bad])} lie beyond the model's limits. Check the units.")
        shared = (1 + (series_sizes(table) - 1) / series) ** SHARING
        return cls(T, p, others, 1 / (SIGMA**2 * shared * (1 + (p / 5e8) ** 2)), structure, stated == "")


def _known_structure(guests: tuple[str, ...]) -> str | None:
    if "MCH" in guests and "CH4" in guests:
        return "sH"
    if "THF" in guests:
        return "sII"
    return OWN_STRUCTURE.get(guests[0]) if len(guests) == 1 else None


def series_sizes(table: pd.DataFrame) -> Array:
    """For each row, how many its study has of the same gases, kind of solution and range of pressure."""
    gases, solutes = (table[column].str.replace(r"=[^;]*", "", regex=True) for column in ("gas", "aqueous"))
    solutes = solutes.mask(solutes.str.contains("Cl"), "brine")
    return table.groupby([table["study"], gases, solutes, table["p_MPa"] > 100])["T_K"].transform("size").to_numpy()


def _blank(n: int) -> Phases:
    """Room for the phases of n points, with a column for every guest."""
    ice, liquid, ln_salts, ln_solutes = np.zeros((4, n))
    fugacity, solute_terms = np.zeros((n, len(GUESTS))), np.zeros((n, len(SHIFTED)))
    return Phases(fugacity, ice, liquid, ln_salts, ln_solutes, np.full(n, "   "), None, solute_terms)


def _fill(target: Phases, i: Index, guests: tuple[str, ...], found: Phases) -> None:
    target.fugacity[i[:, None], [GUESTS.index(guest) for guest in guests]] = found.fugacity
    for column, values in zip(target[1:], found[1:], strict=True):
        if column is not None and values is not None:
            column[i] = values


def unfitted() -> Shifts:
    """The published model: no shift, and the priors as its covariance."""
    widths = priors()
    return Shifts(tuple(widths), np.zeros(len(widths)), np.diag(np.square(list(widths.values()))), {})


class _Equations(NamedTuple):
    """A row for each point, then one for each rival structure that must stay behind. Residuals are in K."""

    residual: Array
    jacobian: Array
    weight: Array
    rival: Array

    def weights(self, residual: Array, far: float) -> Array:
        """Those of least squares that give the robust loss at these residuals."""
        robust = 1 / (np.hypot(1, residual / CORNER) * (1 + (residual / far) ** 2))
        return self.weight * np.where(self.rival, residual > 0, robust)


def _equations(shifts: Shifts, points: Points) -> _Equations:
    """A residual is the balance at the measured point over its slope in T.

    Where the structure is known, its best rival must stay 0.3 K behind. A point that states the structure and
    nothing else asks for 0.05 K, and asks firmly.
    """
    model, n = Joint(shifts), np.arange(len(points.T))

    def drives(step: int) -> tuple[Array, JointState]:
        state = model.assemble(GUESTS, points.others[step], points.T + step * _STEP, points.p)
        offered = np.where((np.arange(3)[:, None] < 2) | (points.others[0].fugacity[:, -1] > 0), 0, -np.inf)
        return np.minimum(state.ice, state.liquid) - state.hydrate() + offered, state

    drive, state = drives(0)
    best = np.where(points.structure < 0, drive.argmax(axis=0), points.structure)
    slopes = np.maximum((drive[best, n] - drives(1)[0][best, n]) / _STEP, 2e-3)
    residual, jacobian = drive[best, n] / slopes, model.gradient(state, points.T, points.p, best) / slopes[:, None]
    drive[best, n] = -np.inf
    lead = drive.max(axis=0) / slopes - residual + np.where(points.measured, 0.3, 0.05)
    near = (points.structure >= 0) & (lead > np.where(points.measured, -0.3, -5))
    gap = model.gradient(state, points.T, points.p, np.where(near, drive.argmax(axis=0), -1))
    firmness = np.where(points.measured, 0.3, 300) * points.weight
    return _Equations(
        np.append(residual, lead[near]),
        np.vstack([jacobian, gap[near] / slopes[near, None] - jacobian[near]]),
        np.append(points.measured * points.weight, firmness[near]),
        np.arange(len(n) + near.sum()) >= len(n),
    )


def _descend(
    start: Shifts, centre: Array, widths: Array, points: Points, tolerance: float, far: float = np.inf
) -> tuple[Shifts, Array]:
    """Gauss-Newton with reweighting. A shift of zero width stays. Returns the optimum and JᵀWJ there, in SI."""
    shifts, free = start, widths > 0
    for iteration in range(300):
        equations = _equations(shifts, points)
        jacobian = equations.jacobian[:, free] * widths[free]  # in units of the priors
        offset, step = (shifts.values - centre)[free] / widths[free], np.zeros(free.sum())
        for _ in range(4):  # the weights settle on the linear problem, which is cheaper
            residual = equations.residual + jacobian @ step
            weight = equations.weights(residual, far)
            scaled = jacobian * np.sqrt(weight)[:, None]
            slope = jacobian.T @ (weight * residual) + offset + step
            step -= np.linalg.solve(scaled.T @ scaled + np.eye(len(step)), slope)
        step /= max(1, np.abs(step).max()) * max(1, iteration / 10)  # a rival at the edge can make it cycle
        values = shifts.values.copy()
        values[free] += widths[free] * step
        shifts = replace(shifts, values=values)
        if np.abs(jacobian @ step).mean() < tolerance:
            return shifts, equations.jacobian.T @ (equations.jacobian * weight[:, None])
    raise InputError("table: the fit does not converge. Check the units and the composition.")


def _posterior(information: Array, widths: Array) -> Array:
    """The covariance that JᵀWJ leaves of priors of these widths."""
    scale = np.outer(widths, widths)
    return np.linalg.inv(information * scale + np.eye(len(widths))) * scale


def fit_shifts(points: Points, start: Shifts | None = None, tolerance: float = 2e-5) -> Shifts:
    """Fit every shift. `start` only saves time: the priors are centred on zero whatever it is.

    The first pass lets every point pull, so that it forgets the start, and holds the shifts of FIRST_GUESS, which
    an unsettled fit would lose. The second frees them, and lets far points go.
    """
    if start is None:
        start = replace(unfitted(), values=np.array([FIRST_GUESS.get(name, 0.0) for name in priors()]))
    widths, centre = _widths(start), np.zeros(len(start.names))
    held = np.isin(start.names, list(FIRST_GUESS))
    settled, _ = _descend(start, centre, np.where(held, 0, widths), points, 5 * tolerance)
    shifts, information = _descend(settled, centre, widths, points, tolerance, FAR)
    return replace(shifts, covariance=_posterior(information, widths))


def fit_guest(table: pd.DataFrame, guest: str, start: Shifts) -> Shifts:
    """Refit one guest's shifts to a table; all others stay. The priors are centred on `start`."""
    subjects = np.array([name.split()[0] for name in start.names])
    if guest not in GUESTS or guest not in subjects:
        known = ", ".join(name for name in GUESTS if name in subjects)
        raise InputError(f"guest: {guest} has no shifts of its own. Choose from {known}.")
    points = Points.of(table.assign(study=""), series=np.inf, model=Joint(start))
    if (present := (points.others[0].fugacity[:, GUESTS.index(guest)] > 0).sum()) < 3:
        raise InputError(f"table: {present} rows hold {guest}, and a refit needs 3 or more. Add points.")
    # A prior that was wide for want of knowledge would undo what other data have since taught.
    widths = np.where(subjects == guest, np.minimum(_widths(start), 4 * np.sqrt(np.diag(start.covariance))), 0)
    shifts, information = _descend(start, start.values, widths, points, 2e-5)
    # The guest's shifts follow the data, and so make up for any error of the others that the data feel.
    own = _posterior(information, widths)
    follow = np.eye(len(widths)) - own @ information
    return replace(shifts, covariance=follow @ start.covariance @ follow.T + own)
