"""The stability zone in the sediment of many sites at once, and the gradient that a seismic reflector implies."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hydratekit.joint import seawater
from hydratelib.calls.models import ModelLike, get_model
from hydratelib.calls.text import takes_text
from hydratelib.composition import fractions
from hydratelib.core.arrays import flat, in_blocks
from hydratelib.core.constants import ATM, MPA, Array, Index
from hydratelib.core.errors import InputError, checked, temperatures
from hydratelib.core.feed import Composition, Feed
from hydratelib.core.status import flagged
from hydratelib.physics.model import Model
from hydratelib.physics.result import Sealed
from hydratelib.physics.solver import solve

from . import layers

_BLOCK = 2048  # sites solved together
_DEPTHS = 24  # at which a site is searched: a buried layer that fits between two is stable by less than 0.1 K
_LN_P_STEP = 0.01  # of a tabulated boundary
_ALIKE = 2e-4  # solutions whose mass fractions are this near share a table, which moves T by about 0.01 K at most


@dataclass(frozen=True, eq=False, repr=False)
class Sites(Sealed):
    """The zone below the seabed of each site. The 95 % intervals are the model's; what was given has none."""

    water_depth: Any  #: In m.
    T: Any  #: Of the bottom water, in K.
    gradient: Any  #: In K/m.
    gradient_low: Any  #: The low end of its interval.
    gradient_high: Any  #: The high end.
    thickness: Any  #: Of the zone in the sediment, in m; 0 if there is none.
    thickness_low: Any  #: The thin end of its interval.
    thickness_high: Any  #: The thick end.
    base: Any  #: The depth of the zone's base below the sea surface, in m.
    T_base: Any  #: The temperature there, in K.
    p_base: Any  #: The pressure there, in Pa.
    #: "ok", or what else there is to know: "no zone", "no gradient", "marginal", "extrapolated" and the like.
    status: Any
    notes: tuple[str, ...] = ()  #: How the minor components of the gas were treated, and whether sea water was assumed.

    def _columns(self) -> dict[str, Any]:
        columns = {"water_depth_m": self.water_depth, "T_K": self.T, "gradient_K_per_km": 1e3 * self.gradient}
        columns |= {f"{name}_m": getattr(self, name) for name in ("thickness", "thickness_low", "thickness_high")}
        columns |= {f"{name}_K_per_km": 1e3 * getattr(self, name) for name in ("gradient_low", "gradient_high")}
        columns |= {"base_m": self.base, "T_base_K": self.T_base, "p_base_MPa": self.p_base / MPA}
        return columns | {"status": self.status}


@takes_text
def sediment_zone(
    gas: Composition,
    *,
    water_depth: ArrayLike,
    T: ArrayLike,
    gradient: ArrayLike | None = None,
    thickness: ArrayLike | None = None,
    aqueous: Composition | None = None,
    pore_water: Composition | None = None,
    latitude: ArrayLike = 45.0,
    model: ModelLike = None,
) -> Sites:
    """How far below the seabed hydrate is stable, or the geothermal gradient that puts the base at a reflector.

    Parameters
    ----------
    gas, model
        As for `equilibrium`.
    water_depth : array_like
        The depth of the seabed. [m]
    T : array_like
        The temperature of the bottom water. [K]
    gradient, thickness : array_like
        Give one: the geothermal gradient [K/m], or the depth of a bottom-simulating reflector below the seabed [m].
    aqueous, pore_water : str or mapping, optional
        Mass fractions in the sea, by default at a salinity of 35, and in the pores, by default the same.
    latitude : array_like, default 45
        For gravity. [degrees]

    Returns
    -------
    Sites
        `thickness` and `gradient` with their intervals, in the shape that all numbers and fractions broadcast to.

    Notes
    -----
    The base lies at the depth h below the seabed where the geotherm meets the phase boundary T_H::

        T + gradient h = T_H(p_atm + ρ g water_depth + ρ_pore g h)

    The densities are those of TEOS-10 [1]_ at the temperature of the bottom water.

    References
    ----------
    .. [1] IOC, SCOR and IAPSO (2010). The international thermodynamic equation of seawater - 2010. UNESCO.

    Examples
    --------
    >>> import hydratelib as hl
    >>> sites = hl.sediment_zone("CH4", water_depth=[1000, 2000], T=276.0, gradient=0.04)
    >>> sites.thickness.round(-2)
    array([300., 400.])
    >>> round(hl.sediment_zone("CH4", water_depth=2000, T=276.0, thickness=400).gradient, 2)
    0.04
    """
    given = _checked(water_depth, T, gradient, thickness) | {"latitude": layers.checked_latitude(latitude)}
    sea = fractions({"seawater": seawater.STANDARD} if aqueous is None else aqueous, "aqueous")
    given["salinity"] = seawater.salt(sea)
    solver = get_model(model)
    feed, shape = solver.feed(gas, sea if pore_water is None else pore_water, None, **given)
    given = flat(given, shape)
    depth, bottom, place = given["water_depth"], given["T"], given["latitude"]
    layers.check_temperatures(bottom, depth > 0, given["salinity"], "For permafrost on land give water_depth=0.")
    p = ATM + depth * seawater.weight(given["salinity"], bottom, ATM + 1.01e4 * depth / 2, place)
    pore_salt = seawater.salt(dict(zip(feed.solutes, feed.w.T, strict=True)))
    sediment = _Sediment(solver, feed, depth, bottom, p, seawater.weight(pore_salt, bottom, p, place))

    def answer(part: slice) -> dict[str, Array]:
        site = np.arange(*part.indices(len(depth)))
        if thickness is None:
            return _from_gradient(sediment, site, given["gradient"][site])
        return _from_reflector(sediment, site, given["thickness"][site])

    found = in_blocks(answer, shape, _BLOCK)
    notes = (*feed.notes, layers.SEA_WATER) if aqueous is None else feed.notes
    return Sites(water_depth=depth.reshape(shape), T=bottom.reshape(shape), **found, notes=notes)


def _checked(
    water_depth: ArrayLike, T: ArrayLike, gradient: ArrayLike | None, thickness: ArrayLike | None
) -> dict[str, Array]:
    given = {"water_depth": layers.checked_depth("water_depth", water_depth), "T": temperatures(T)}
    if gradient is not None and thickness is None:
        return given | {"gradient": layers.checked_gradient(gradient)}
    if gradient is not None or thickness is None:
        raise InputError("gradient, thickness: give exactly one of them, in K/m or in m, to find the other.")
    fault = f"is out of range. Give the metres from the seabed down to the reflector, 0 to {layers.REACH:g}."
    return given | {"thickness": checked("thickness", thickness, lambda h: (h > 0) & (h < layers.REACH), fault)}


class _Sediment:
    """The phase boundary below each site. Where many sites share a composition, it is solved once, as a table."""

    def __init__(self, model: Model, feed: Feed, seabed: Array, T: Array, p: Array, weight: Array) -> None:
        self.model, self.feed, self.seabed = model, feed, seabed
        self.T, self.p, self.weight = T, p, weight  # at the seabed
        compositions = np.column_stack([feed.y, *feed.minor.values(), np.round(feed.w / _ALIKE)])
        _, first, self.kind = np.unique(compositions, axis=0, return_index=True, return_inverse=True)
        highest = np.max(p + weight * layers.REACH, initial=ATM)
        self.ln_p = np.arange(np.log(p.min(initial=highest)), np.log(highest) + 2 * _LN_P_STEP, _LN_P_STEP)
        self.table = None
        if len(first) * len(self.ln_p) < min(_DEPTHS * len(p), 500_000):
            self.table = self._solve(np.tile(np.exp(self.ln_p), len(first)), np.repeat(first, len(self.ln_p)))

    def _solve(self, p: Array, site: Index) -> tuple[Array, Array]:
        curve = solve(self.model, self.feed.take(site.ravel()), "p", p)
        return np.array([curve.T, curve.T_low, curve.T_high]), curve.status

    def pressure(self, depth: Array, site: Index) -> Array:
        return self.p[site] + self.weight[site] * (depth - self.seabed[site])

    def _row(self, p: Array, site: Index) -> tuple[Index, Array]:
        """The table's row at or below each pressure, and how far it is from there to the next."""
        place = np.maximum(np.log(p) - self.ln_p[0], 0) / _LN_P_STEP
        row = place.astype(int)
        return self.kind.ravel()[site] * len(self.ln_p) + row, place - row

    def boundary(self, depth: Array, site: Index) -> Array:
        """Its T, T_low and T_high at these depths below the sea surface."""
        p = self.pressure(depth, site)
        if self.table is None:
            return self._solve(p, np.broadcast_to(site, p.shape))[0]
        row, share = self._row(p, site)
        return self.table[0].take(row, axis=1) * (1 - share) + self.table[0].take(row + 1, axis=1) * share

    def status(self, depth: Array, site: Index) -> Array:
        p = self.pressure(depth, site)
        return self._solve(p, site)[1] if self.table is None else self.table[1][self._row(p, site)[0] + 1]


def _from_gradient(sediment: _Sediment, site: Index, gradient: Array) -> dict[str, Array]:
    seabed, T = sediment.seabed[site], sediment.T[site]

    def excess(depth: Array, i: Index) -> Array:
        return sediment.boundary(depth, site[i]) - (T[i] + gradient[i] * (depth - seabed[i]))

    depth = seabed[:, None] + layers.search_depths(T, gradient, _DEPTHS)
    lines = excess(depth, np.arange(len(site))[:, None])
    found = layers.find_crossings(depth, lines, seabed, excess)
    none, endless = np.isnan(found.zone[:, 1]), np.isinf(found.zone[:, 1])
    base = np.where(endless, np.nan, found.zone[:, 1])
    at_base, buried = sediment.status(np.fmax(base, seabed), site), np.flatnonzero(found.zone[:, 0] > seabed)
    at_top = at_base.copy()
    at_top[buried] = sediment.status(found.zone[buried, 0], site[buried])
    caveats: list[Any] = [
        (none & np.isnan(found.outer[:, 0]), "no zone: the sediment is too warm for hydrate at its pressure"),
        (none & ~np.isnan(found.outer[:, 0]), "no zone: the sediment is too warm, but within the model's interval"),
        (endless, layers.NO_BASE),
        (~np.isnan(found.layers[:, 1:, 0]).all(axis=1), "several layers: hydrate is also stable at other depths"),
        *found.caveats,
        *(((at_base == text) | (at_top == text), text) for text in sorted({*at_base, *at_top} - {"ok"})),
        *layers.slips(seabed, gradient),
    ]
    has_interval = np.isfinite(lines[1]).any(axis=1)
    return {
        **dict.fromkeys(["gradient", "gradient_low", "gradient_high"], gradient),
        "thickness": layers.in_sediment(found.zone, seabed),
        "thickness_low": np.where(has_interval, layers.in_sediment(found.inner, seabed), np.nan),
        "thickness_high": np.where(has_interval, layers.in_sediment(found.outer, seabed), np.nan),
        "base": base,
        "T_base": T + gradient * (base - seabed),
        "p_base": sediment.pressure(base, site),
        "status": flagged(np.full(len(site), "ok", object), caveats, None),
    }


def _from_reflector(sediment: _Sediment, site: Index, reflector: Array) -> dict[str, Array]:
    """The geotherm through the boundary at the reflector. Solving with it shows whether that crossing is the base."""
    depth = sediment.seabed[site] + reflector
    best, low, high = (sediment.boundary(depth, site) - sediment.T[site]) / reflector
    found = _from_gradient(sediment, site, np.fmax(best, 1e-9))
    is_base = (best > 0) & (best <= layers.STEEPEST) & (np.abs(found["base"] - depth) < 0.5)
    found |= {"gradient_low": np.maximum(low, 0), "gradient_high": high}
    buried = np.abs(found["thickness"] - reflector) > 0.5  # the zone begins below the seabed
    thickness = np.where(buried, found["thickness"], reflector)
    found |= dict.fromkeys(["thickness", "thickness_low", "thickness_high"], thickness)
    status = found.pop("status")
    status[~is_base] = "no gradient: the seabed is too warm for the zone to end at this reflector"
    status[best > layers.STEEPEST] = "no gradient: no sediment warms fast enough for this reflector. Is its depth in m?"
    return {name: np.where(is_base, values, np.nan) for name, values in found.items()} | {"status": status}
