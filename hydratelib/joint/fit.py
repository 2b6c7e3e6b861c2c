"""The joint model's shifts from measured equilibria: robust least squares, held near the published values."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from hydratelib.core.constants import MPA, Array
from hydratelib.core.errors import InputError, name_rows
from hydratelib.core.feed import group_rows, make_feed
from hydratelib.core.parameters import parameters
from hydratelib.physics.lattice import STRUCTURES

from . import Joint
from .model import JointState
from .phases import Phases, guests_of, phases
from .published import GUESTS
from .shifts import TWINS, Shifts

# Each guest's structure when alone (Vinš's Tables 5 and 6, Zhang's Tables 1 and 2, Ghorbanzadeh's text).
# T and p alone cannot tell which structure was measured.
OWN_STRUCTURE = dict.fromkeys(["CH4", "C2H6", "CO2", "H2S", "Xe"], "sI") | dict.fromkeys(
    ["C3H8", "i-C4H10", "N2", "O2", "H2"], "sII"
)

SIGMA = 0.3  # K: the error of a lone point at low pressure
CORNER = 0.15  # K: residuals beyond this count by their size, not by their square
SERIES = 5  # the points of one study on one system share errors, and count as at most this many
_STEP = 1e-3  # K


def priors() -> dict[str, float]:
    """The standard deviation of each shift about zero, in SI."""
    return {
        f"{subject} {name}": value for subject, row in parameters("joint_priors").items() for name, value in row.items()
    }


def _widths(shifts: Shifts) -> Array:
    """The priors, in the order of these shifts."""
    widths = priors()
    return np.array([widths[name] for name in shifts.names])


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
    def of(cls, table: pd.DataFrame, series: float = SERIES) -> "Points":
        """From the columns gas, aqueous, promoter, T_K, p_MPa and study; and known_structure, if there is one."""
        T, p = table["T_K"].to_numpy(float), table["p_MPa"].to_numpy(float) * MPA
        blank = [np.zeros((len(T), len(GUESTS))), *np.zeros((4, len(T))), np.full(len(T), "   ")]
        others = tuple(Phases(*(values.copy() for values in blank)) for _ in range(2))
        structure = np.full(len(T), -1)
        for i, arguments in group_rows(table[["gas", "aqueous", "promoter"]].to_numpy()):
            feed, _ = make_feed(**arguments, p=p[i])
            Joint(unfitted()).check(feed)
            guests = guests_of(feed)
            for target, step in zip(others, (0, _STEP), strict=True):
                fugacity, *rest = phases(feed, T[i] + step, p[i])
                target.fugacity[i[:, None], [GUESTS.index(guest) for guest in guests]] = fugacity
                for column, values in zip(target[1:], rest, strict=True):
                    column[i] = values
            known = "sH" if feed.promoter and "CH4" in guests else "sII" if "THF" in guests else None
            if known := known or (OWN_STRUCTURE.get(guests[0]) if len(guests) == 1 else None):
                structure[i] = list(STRUCTURES).index(known)
        stated = table.get("known_structure", pd.Series("", table.index)).fillna("").to_numpy()
        for number, name in enumerate(STRUCTURES):
            structure[stated == name] = number
        (T_low, T_high), p_high = Joint.T_limits, Joint.p_limits[1]
        if (bad := ~np.isfinite(others[0].liquid + others[1].liquid) | (T_low > T) | (T_high < T) | (p > p_high)).any():
            raise InputError(f"table: {name_rows(table.index[bad])} lie beyond the model's limits. Check the units.")
        gases = table["gas"].str.replace(r"=[^;]*", "", regex=True)
        count = (
            table.groupby([table["study"], gases, table["aqueous"] != "", p > 1e8])["T_K"].transform("size").to_numpy()
        )
        return cls(
            T, p, others, 1 / (SIGMA**2 * (1 + (count - 1) / series) * (1 + (p / 5e8) ** 2)), structure, stated == ""
        )


def unfitted() -> Shifts:
    """The published model: no shift, and the priors as its covariance."""
    widths = priors()
    return Shifts(tuple(widths), np.zeros(len(widths)), np.diag(np.square(list(widths.values()))), {})


def _equations(shifts: Shifts, points: Points, slopes: Array | None) -> tuple[Array, Array, Array, Array]:
    """Residuals in K, their derivatives, their weights, and −∂drive/∂T of each point.

    A residual is the balance at the measured point over its slope in T. Where the structure is known, a
    second residual appears if a rival overtakes it, or at a measured point comes within 0.3 K.
    """
    model, n = Joint(shifts), np.arange(len(points.T))

    def drives(step: int) -> tuple[Array, JointState]:
        state = model.assemble(GUESTS, points.others[step], points.T + step * _STEP, points.p)
        offered = np.where((np.arange(3)[:, None] < 2) | (points.others[0].fugacity[:, -1] > 0), 0, -np.inf)
        return np.minimum(state.ice, state.liquid) - state.hydrate() + offered, state

    drive, state = drives(0)
    best = np.where(points.structure < 0, drive.argmax(axis=0), points.structure)
    if slopes is None:
        slopes = np.maximum((drive[best, n] - drives(1)[0][best, n]) / _STEP, 2e-3)
    residual, jacobian = (drive[best, n] / slopes, model.gradient(state, points.T, points.p, best) / slopes[:, None])
    drive[best, n] = -np.inf
    lead = drive.max(axis=0) / slopes - residual + 0.3 * points.measured
    i = np.flatnonzero((points.structure >= 0) & (lead > 0))
    rival = np.where(np.isin(n, i), drive.argmax(axis=0), -1)
    gap = model.gradient(state, points.T, points.p, rival)[i] / slopes[i, None] - jacobian[i]
    weight = np.append(
        points.measured * points.weight / np.hypot(1, residual / CORNER),
        np.where(points.measured[i], 0.3, 3) * points.weight[i],
    )
    return np.append(residual, lead[i]), np.vstack([jacobian, gap]), weight, slopes


def _descend(start: Shifts, centre: Array, free: Array, points: Points, tolerance: float) -> tuple[Shifts, Array]:
    """Gauss-Newton with reweighting, in units of the priors. Returns the optimum and JᵀWJ there, likewise."""
    widths = _widths(start)
    shifts, slopes = start, None
    for iteration in range(300):
        residual, jacobian, weight, slopes = _equations(shifts, points, slopes if iteration % 4 else None)
        jacobian = jacobian * widths
        information = jacobian.T @ (jacobian * weight[:, None])
        slope = jacobian.T @ (weight * residual) + (shifts.values - centre) / widths
        step = np.zeros(len(widths))
        step[free] = np.linalg.solve(information[np.ix_(free, free)] + np.eye(free.sum()), -slope[free])
        damping = max(1, np.abs(step).max()) * max(1, iteration / 20)  # a rival at the edge can make it cycle
        shifts = replace(shifts, values=shifts.values + widths * step / damping)
        if np.abs(jacobian @ step).mean() / damping < tolerance:
            return shifts, information
    raise InputError("table: the fit does not converge. Check the units and the composition.")


def fit_shifts(points: Points, start: Shifts | None = None, tolerance: float = 2e-5) -> Shifts:
    """Fit every shift. `start` only saves time: the priors are centred on zero whatever it is."""
    start = start or unfitted()
    shifts, information = _descend(start, 0 * start.values, np.ones(len(start.names), bool), points, tolerance)
    widths = _widths(start)
    return replace(shifts, covariance=np.linalg.inv(information + np.eye(len(widths))) * np.outer(widths, widths))


def fit_guest(table: pd.DataFrame, guest: str, start: Shifts) -> Shifts:
    """Refit one guest's shifts to a table; all others stay. The priors are centred on `start`."""
    free = np.array([name.split()[0] == TWINS.get(guest, guest) for name in start.names])
    if not free.any() or guest in TWINS:
        known = dict.fromkeys(name for name in GUESTS if name not in TWINS)
        raise InputError(f"guest: {guest} has no shifts of its own. Choose from {', '.join(known)}.")
    points = Points.of(table.assign(study=""), series=np.inf)
    if (present := (points.others[0].fugacity[:, GUESTS.index(guest)] > 0).sum()) < 3:
        raise InputError(f"table: {present} rows hold {guest}, and a refit needs 3 or more. Add points.")
    shifts, information = _descend(start, start.values, free, points, 2e-5)
    # The guest's shifts now follow the data, and so make up for any error of the others that the data feel.
    widths = _widths(start)
    own, follow = np.zeros(information.shape), np.eye(len(widths))
    own[np.ix_(free, free)] = np.linalg.inv(information[np.ix_(free, free)] + np.eye(free.sum()))
    follow -= own @ information
    scale = np.outer(widths, widths)
    return replace(shifts, covariance=(follow @ (start.covariance / scale) @ follow.T + own) * scale)
