"""The hydrate at any T and p: whether it is stable, and what it holds."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hydratelib.core.arrays import flat, in_blocks
from hydratelib.core.constants import ATM, MPA, T0, Array, Index, R
from hydratelib.core.errors import pressures, temperatures
from hydratelib.core.feed import Composition, Feed
from hydratelib.core.roots import find_root
from hydratelib.core.species import molar_mass
from hydratelib.core.status import NOT_CONVERGED, Caveat, flagged
from hydratelib.physics.model import Model
from hydratelib.physics.properties import contents, statuses
from hydratelib.physics.result import Equilibrium, Sealed
from hydratelib.physics.solver import among_blanks, solve

from .models import ModelLike, get_model
from .text import takes_text

_ON_BOUNDARY = 2e-9  # a balance this near zero, about 1e-7 K, is that of a point from `equilibrium`


@dataclass(frozen=True, eq=False, repr=False)
class Hydrate(Sealed):
    """The answer of `hydrate_at`. The fields that `Equilibrium` has too mean the same."""

    T: Any
    p: Any
    stable: Any
    subcooling: Any
    structure: Any
    status: Any
    occupancy: Mapping[str, Mapping[str, Any]]
    mass_fraction: Mapping[str, Any]
    gas_volume: Mapping[str, Any]
    hydration_number: Any
    density: Any
    notes: tuple[str, ...] = ()

    def _columns(self) -> dict[str, Any]:
        columns = {"T_K": self.T, "p_MPa": self.p / MPA, "stable": self.stable, "subcooling_K": self.subcooling}
        columns |= {"structure": self.structure, "status": self.status}
        columns |= {f"mass_fraction_{guest}": value for guest, value in self.mass_fraction.items()}
        columns |= {f"gas_volume_{gas}_m3_per_m3": value for gas, value in self.gas_volume.items()}
        for cage, guests in self.occupancy.items():
            columns |= {f"occupancy_{cage}_{guest}": value for guest, value in guests.items()}
        return columns | {"hydration_number": self.hydration_number, "density_kg_per_m3": self.density}


@takes_text
def hydrate_at(
    gas: Composition,
    *,
    T: ArrayLike,
    p: ArrayLike,
    aqueous: Composition | None = None,
    promoter: str | None = None,
    model: ModelLike = None,
) -> Hydrate:
    """Whether hydrate is stable at T and p, and what it holds, with the gas and the solution in excess.

    Parameters
    ----------
    gas, aqueous, promoter, model
        As for `equilibrium`.
    T, p : array_like
        The temperature [K] and the absolute pressure [Pa]. They broadcast with each other and with every fraction.

    Returns
    -------
    Hydrate
        `stable` is true inside the boundary and on it. `subcooling` is the warming that would melt the hydrate [K],
        or minus the cooling that would form one; it is infinite if none within the model's limits would.
        `structure`, `occupancy`, `mass_fraction`, `hydration_number` and `density` are as in `Equilibrium`, and
        `gas_volume` has the m³ of each gas, ideal at 0 °C and 1 atm, in a m³ of hydrate. They are empty or NaN where
        `status` begins "no hydrate", or "no answer", which leaves `stable` false and `subcooling` NaN.

    Notes
    -----
    A guest with the Langmuir constant C and the fugacity f fills the share θ = C f / (1 + Σ_guests C f) of a cage.

    References
    ----------
    van der Waals and Platteeuw, Adv. Chem. Phys. 2, 1-57 (1959).

    Examples
    --------
    >>> import hydratelib as hl
    >>> held = hl.hydrate_at("CH4", T=275.0, p=10e6)
    >>> held.structure, round(held.subcooling), round(held.gas_volume["CH4"], -1), held.status
    ('sI', 11, 170.0, 'ok')
    """
    model, given = get_model(model), {"T": temperatures(T), "p": pressures(p)}
    feed, shape = model.feed(gas, aqueous, promoter, **given)
    T, p = flat(given, shape).values()
    with np.errstate(all="ignore"):  # a state far from the boundary may overflow, and then has no answer
        fields = in_blocks(lambda part: _hydrate(model, feed.take(part), T[part], p[part]), shape, 4096)
    return Hydrate(**fields, notes=feed.notes)


def _hydrate(model: Model, feed: Feed, T: Array, p: Array) -> dict[str, Any]:
    boundary, T_in, p_in = solve(model, feed, "p", p), np.clip(T, *model.T_limits), np.clip(p, *model.p_limits)
    state = model.state(feed, T_in, p_in)
    drive = np.where(np.abs(state.drive()) < _ON_BOUNDARY, 0, state.drive())
    beyond = (T_in != T) | (p_in != p)
    melted = (T_in < T) & (p_in == p) & (drive < 0)  # beyond the limits, only this is known: it stays so when warmer
    drive[beyond & ~melted] = np.nan
    stable = drive >= 0

    fields = contents(model, feed, T_in, p_in, state)[0]
    moles = {name: w * fields["density"] / molar_mass(name) for name, w in fields["mass_fraction"].items()}  # in a m³
    fields["gas_volume"] = {name: n * R * T0 / ATM for name, n in moles.items() if name in feed.gases}
    status = statuses(model, feed, T_in, p_in, state, *_untested(fields["gas_volume"], p))
    status[~stable] = "no hydrate: none is stable here"
    status[np.isnan(drive)] = "no answer: the balance cannot be computed"
    limits = "{:g}-{:g} K and {:g}-{:g} MPa".format(*model.T_limits, *np.divide(model.p_limits, MPA))
    caveats = [
        *_of_boundary(np.where(np.isnan(drive), "", boundary.status), status),
        (beyond, f"T or p is beyond the model's limits, {limits}"),
        ((drive < 0) & (boundary.T > T), "hydrate is stable when warmer, so take it as stable here: the model fails"),
        ((p < ATM / 2) & (~stable | (T > 250)), "p is under half an atmosphere. Is it in Pa?"),  # real if cold
    ]
    fields = among_blanks(fields, np.flatnonzero(stable), len(T), stable) | {"status": flagged(status, caveats)}
    return fields | {"T": T, "p": p, "stable": stable, "subcooling": _subcooling(model, feed, T, drive, boundary)}


def _subcooling(model: Model, feed: Feed, T: Array, drive: Array, boundary: Equilibrium) -> Array:
    """The distance to the boundary. If that is not on the side that the balance points to, another is sought there."""
    melts = np.where(drive * (boundary.T - T) > 0, boundary.T, np.nan)
    i = np.flatnonzero(np.isnan(melts) & (np.abs(drive) > 0))

    def balance(T: Array, j: Index) -> Array:
        return model.state(feed.take(i[j]), T, boundary.p[i[j]]).drive()

    melts[i] = find_root(balance, T[i], *model.T_limits, slope=-0.016, max_step=model.T_step)
    endless = np.isnan(melts) & (boundary.status != NOT_CONVERGED)
    return np.select([drive == 0, endless], [0, drive * np.inf], melts - T)


def _untested(volumes: dict[str, Array], p: Array) -> Iterator[Caveat]:
    """Where a model may have the boundary right and the amount wrong. A guest counts from 1 % of the caged gas."""
    counts = {name: volume > 0.01 * sum(volumes.values()) for name, volume in volumes.items()}
    yield counts.get("H2", False), "the capacity for H2 may be too low, as it is beside THF, where it was measured"
    yield counts.get("N2", False) & (p > 100 * MPA), "the capacity for N2 is too low, since two can share a cage"


def _of_boundary(boundary: Array, status: Array) -> Iterator[Caveat]:
    """The subcooling rests on the boundary, so it takes those doubts of the boundary that `status` lacks."""
    for theirs, own in set(zip(boundary, status, strict=True)):
        if new := [why for why in theirs.partition(": ")[2].split("; ") if why not in own]:
            yield (boundary == theirs) & (status == own), f"for the subcooling, {'; '.join(new)}"
