"""The hydrate stability zone of a water column and the sediment below it, or of a borehole on land."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from hydratekit.joint import seawater
from hydratelib.calls.boundary import equilibrium
from hydratelib.calls.models import ModelLike, get_model
from hydratelib.calls.text import takes_text
from hydratelib.composition import fractions
from hydratelib.core.arrays import each_array
from hydratelib.core.constants import ATM, MPA, Array
from hydratelib.core.errors import InputError, common_shape, pressures, temperatures
from hydratelib.core.feed import Composition
from hydratelib.core.status import NOT_CONVERGED, Caveat, flagged
from hydratelib.physics.model import Model
from hydratelib.physics.result import Sealed, table_of

from . import layers
from .layers import GROUND as GROUND
from .layers import WATER as WATER

if TYPE_CHECKING:
    import pandas as pd

_PERMAFROST = "For a borehole in permafrost give land=True, or seabed= if it lies under water."
_FLATTEST = 0.002  # K/m: a log that rises less shows no geothermal gradient


@dataclass(frozen=True, eq=False, repr=False)
class Zone(Sealed):
    """Where hydrate is stable if there is enough gas. Depths are in m below the surface, and NaN where unknown.

    Hydrate is stable all the way from `top` to `base`. Of several layers, that is the one which holds the
    seabed, or else the thickest. For several cases each field gains their axes in front, padded with NaN.
    """

    top: Any  #: The top of the zone, as a rule in the water.
    base: Any  #: Its base, as a rule in the sediment.
    #: The shallow end of the top's 95 % interval, which is that of the model and not of the cast or the gradient.
    top_low: Any
    top_high: Any  #: Its deep end.
    base_low: Any  #: The shallow end of the base's interval.
    base_high: Any  #: Its deep end.
    seabed: Any  #: Its depth: by default the greatest of the cast, and 0 on land.
    thickness: Any  #: Of the part of the zone that lies in the sediment; 0 if none does.
    layers: Any  #: The top and the base of every stable layer, (layer, 2).
    #: "ok", or what else there is to know: "no zone", "several layers", "no top", "extrapolated" and the like.
    status: Any
    #: Down through water and sediment: depth, p and T, and the boundary's T_hydrate, T_low and T_high.
    profile: Mapping[str, Any]
    notes: tuple[str, ...] = ()  #: How the minor components of the gas were treated, and whether sea water was assumed.
    gradient: Any = np.nan  #: Below the deepest row, in K/m; NaN if the cast ends above the seabed.
    land: bool = False  #: Whether the depths count from the ground.

    def _summary(self) -> pd.DataFrame:
        names = "top", "base", "seabed", "thickness", "top_low", "top_high", "base_low", "base_high"
        return table_of({f"{name}_m": getattr(self, name) for name in names} | {"status": self.status})

    def to_frame(self) -> pd.DataFrame:
        """The profile, one row a depth. Several cases are numbered in a column `case`."""
        depth, p, T, *boundary = (np.ravel(values) for values in self.profile.values())
        case = np.repeat(np.arange(np.size(self.seabed)), len(depth) // np.size(self.seabed))
        frame = table_of({"case": case, "depth_m": depth, "p_MPa": p / MPA, "T_K": T})
        frame["T_hydrate_K"], frame["T_low_K"], frame["T_high_K"] = boundary
        frame["medium"] = np.where(self.land | (depth > np.ravel(self.seabed)[case]), "sediment", "water")
        frame["stable"] = boundary[0] > T
        return frame[np.isfinite(depth)].drop(columns=[] if np.ndim(self.seabed) else "case").reset_index(drop=True)


@takes_text
def stability_zone(
    gas: Composition,
    *,
    T: ArrayLike,
    gradient: ArrayLike | None = None,
    depth: ArrayLike | None = None,
    p: ArrayLike | None = None,
    aqueous: Composition | None = None,
    latitude: ArrayLike = 45.0,
    model: ModelLike = None,
    seabed: ArrayLike | None = None,
    pore_water: Composition | None = None,
    land: bool = False,
) -> Zone:
    """The depths between which hydrate is stable, from temperatures measured down the sea or a borehole.

    The last axis of `T`, `depth`, `p` and `aqueous` runs along the cast, in any order; repeated depths are
    averaged. Axes before it are cases, and broadcast with the other numbers and fractions.

    Parameters
    ----------
    gas, model
        As for `equilibrium`.
    T : array_like
        The temperature in situ. [K]
    gradient : array_like, optional
        The geothermal gradient below the deepest row. A log that goes into the sediment or the ground has
        its own by default, the slope of its deepest third. [K/m]
    depth, p : array_like
        Give one: the depth below the surface [m], or the absolute pressure [Pa].
    aqueous : str or mapping, optional
        Mass fractions in the water. The default is a salinity of 35, and on land fresh water, which is {}.
    latitude : array_like, default 45
        For gravity. [degrees]
    seabed : array_like, optional
        Its depth, by default the deepest row's. Deeper rows are a log of the sediment. A cast that ends well
        above it gives only the top. [m]
    pore_water : str or mapping, optional
        Mass fractions below the seabed, if not those of `aqueous`.
    land : bool, default False
        The rows are of a borehole, with depths below the ground. The pores hold ice where it is cold enough.

    Returns
    -------
    Zone
        The top and the base with their intervals, and the profile.

    Notes
    -----
    Hydrate is stable where T lies below the phase boundary T_H. The pressure is hydrostatic, with the density of
    TEOS-10. On land it is that of liquid water from the ground down, also through permafrost::

        T(z) < T_H(p(z)),    p(z) = p_atm + ∫ ρ g dz

    Examples
    --------
    >>> import hydratelib as hl
    >>> sea = hl.stability_zone("CH4", depth=[0, 300, 600, 1200], T=[288, 281, 277.6, 276], gradient=0.04)
    >>> round(sea.top, -2), round(sea.base, -2)
    (500.0, 1500.0)
    >>> well = hl.stability_zone("CH4", depth=[0, 600], T=[263, 273], gradient=0.03, land=True)
    >>> round(well.top, -2), round(well.base, -2)
    (200.0, 1000.0)
    """
    level, T = _checked_level(depth, p), temperatures(T)
    if np.ndim(land) or land not in (True, False, None):
        raise InputError("land: give one True or False for all cases. Make one call for land and one for the sea.")
    if land and seabed is not None:
        raise InputError("seabed, land: give only one of them. For permafrost under the sea, give seabed.")
    assumed = [layers.SEA_WATER] if aqueous is None and not land else []
    if aqueous is None:
        aqueous = {} if land else {"seawater": seawater.STANDARD}
    solutes, pores = fractions(aqueous, "aqueous"), fractions({} if pore_water is None else pore_water, "aqueous")
    shares = fractions(gas, "gas") if isinstance(gas, Mapping) else {}
    scalars = {"latitude": layers.checked_latitude(latitude)}
    if gradient is not None:
        scalars["gradient"] = layers.checked_gradient(gradient)
    if land or seabed is not None:
        scalars["seabed"] = layers.checked_depth("seabed", 0.0 if seabed is None else seabed)
    *front, length = common_shape(**{"depth" if p is None else "p": level}, T=T, **solutes)
    shape = common_shape(casts=np.empty(front), **scalars, **shares, **pores)
    if not length * np.prod(shape):
        raise InputError("depth, T: the cast is empty. Give at least the seabed and its temperature.")

    def at(case: tuple[int, ...], arrays: Mapping[str, Any]) -> dict[str, float]:
        return {name: float(np.broadcast_to(values, shape)[case]) for name, values in arrays.items()}

    solver, cases = get_model(model), []
    for case in np.ndindex(shape):
        rows = np.array([np.broadcast_to(values, (*shape, length))[case] for values in (level, T, *solutes.values())])
        column = _column(rows, tuple(solutes), p is not None, **at(case, scalars))
        if pore_water is not None:
            column = column.with_pore_water(at(case, pores))
        cases.append(_zone(at(case, gas) if isinstance(gas, Mapping) else gas, column, solver, land))
    notes = tuple(dict.fromkeys(note for case in cases for note in case.pop("notes")))
    return Zone(**each_array(partial(_stacked, shape), *cases), notes=(*notes, *assumed), land=bool(land))


def _checked_level(depth: ArrayLike | None, p: ArrayLike | None) -> Array:
    """The depth, or the pressure above that of the atmosphere."""
    if depth is not None and p is None:
        return np.atleast_1d(layers.checked_depth("depth", depth))
    if depth is not None or p is None:
        raise InputError("depth, p: give exactly one of them, the depth in m or the absolute pressure in Pa.")
    level = np.atleast_1d(pressures(p) - ATM)
    if ((level < 0) | (level > 1.1e4 * layers.DEEPEST)).any():
        raise InputError("p: give the absolute pressure in Pa, which is 101325 + 1e4 × the sea pressure in dbar.")
    return level


def _integral(y: Array, x: Array) -> Array:
    return np.append(0, np.cumsum(np.diff(x) * (y[1:] + y[:-1]) / 2))


@dataclass(frozen=True, eq=False)
class _Column:
    """From the surface down, finely enough for straight lines between rows. The cast spans `start` to `end`."""

    depth: Array
    T: Array
    solutes: dict[str, Array]
    latitude: float
    start: float
    end: float
    seabed: float
    gradient: float  # NaN if the column ends above the seabed

    def with_pore_water(self, pores: dict[str, float]) -> _Column:
        below = (self.depth > self.seabed) | (self.seabed == 0)
        names = self.solutes | pores
        return replace(self, solutes={n: np.where(below, pores.get(n, 0), self.solutes.get(n, 0)) for n in names})

    def pressure(self) -> Array:
        p = ATM + 1e4 * self.depth
        for _ in range(3):  # the density hardly depends on p
            p = ATM + _integral(seawater.weight(seawater.salt(self.solutes), self.T, p, self.latitude), self.depth)
        return p


def _column(
    rows: Array,
    names: tuple[str, ...],
    by_pressure: bool,
    latitude: float,
    gradient: float | None = None,
    seabed: float | None = None,
) -> _Column:
    """`rows` are the depth or the sea pressure, T, and the solutes of `names`."""
    level, group = np.unique(rows[0], return_inverse=True)
    means = [np.bincount(group, row) / np.bincount(group) for row in rows[1:]]

    def sample(points: Array) -> tuple[Array, dict[str, Array]]:
        T, *w = (np.interp(points, level, mean) for mean in means)
        return T, dict(zip(names, w, strict=True))

    fine = np.union1d(level, level[-1] * np.linspace(0, 1, 301) ** 2)
    if by_pressure:
        T, solutes = sample(fine)
        depth = _integral(1 / seawater.weight(seawater.salt(solutes), T, fine + ATM, latitude), fine)
        level, fine = np.interp(level, fine, depth), depth
    seabed = level[-1] if seabed is None else seabed
    in_water = (level[group] <= seabed) & (seabed > 0)
    layers.check_temperatures(rows[1], in_water, seawater.salt(dict(zip(names, rows[2:], strict=True))), _PERMAFROST)
    if not seawater.reaches(level[-1], seabed):
        return _Column(fine, *sample(fine), latitude, level[0], level[-1], seabed, np.nan)

    if gradient is None:
        gradient = _own_gradient(level[level >= seabed], means[0][level >= seabed])
    end = max(level[-1], seabed)
    beyond = end + layers.search_depths(means[0][-1], np.asarray(gradient), 401)
    fine = np.union1d(np.append(fine, beyond), [seabed, seabed + 1e-3])  # the pore water may differ at once
    T, solutes = sample(fine)
    T = T + gradient * np.maximum(fine - end, 0)
    return _Column(fine, T, solutes, latitude, level[0], level[-1], seabed, gradient)


def _own_gradient(depth: Array, T: Array) -> float:
    """The slope of the deepest third of a log, or of its last two rows."""
    if len(depth) > 1:
        deep = depth >= min(depth[-1] - np.ptp(depth) / 3, depth[-2])
        if (slope := float(np.polyfit(depth[deep], T[deep], 1)[0])) > _FLATTEST:
            return slope
    raise InputError("gradient: give it in K/m, since no rows below the seabed or the ground show a rise in T.")


def _zone(gas: Composition, column: _Column, model: Model, land: bool) -> dict[str, Any]:
    seabed, cast = column.seabed, column.depth >= column.start
    depth, T, p = column.depth[cast], column.T[cast], column.pressure()[cast]
    curve = equilibrium(gas, p=p, aqueous={name: w[cast] for name, w in column.solutes.items()}, model=model)
    excess = np.array([curve.T, curve.T_low, curve.T_high]) - T
    found = layers.find_crossings(depth[None], excess[:, None], np.array([seabed]))
    surface = 0.0 if depth[0] == 0 else -np.inf  # a layer that is open at the surface has its top there
    stable, zone, inner, outer = (np.maximum(ends[0], surface) for ends in found[:4])
    stable = stable[~np.isnan(stable[:, 0])]

    short = np.isnan(column.gradient)
    above_seabed = f"no base: the cast ends at {depth[-1]:.0f} m, above the seabed at {seabed:.0f} m"
    caveats: list[Caveat] = [(short, above_seabed)]
    if len(stable):
        decisive = np.minimum(np.searchsorted(depth, zone), len(depth) - 1)
        caveats += [
            _other_layers(stable, zone if np.isnan(outer[0]) else outer),
            (np.isinf(zone[0]), "no top: hydrate is stable at the first depth of the cast"),
            (np.isinf(zone[1]) and not short, layers.NO_BASE),
            *([] if short else found.caveats),
        ]
    else:
        decisive = np.nan_to_num(excess[0], nan=-np.inf).argmax(keepdims=True)
        caveats.append((True, _no_zone(depth, excess, decisive[0], short)))
    of_model = [*curve.status[decisive], *curve.status[curve.status == NOT_CONVERGED]]
    caveats += [(text != "ok", text) for text in dict.fromkeys(of_model)]
    caveats += layers.slips(np.asarray(seabed), np.asarray(column.gradient))

    unknown = short or (land and np.isinf(zone[0]))
    thickness = np.nan if unknown else layers.in_sediment(zone, np.asarray(seabed))
    shown = depth <= seabed + max(1.5 * (np.nanmax([zone[1], outer[1], seabed]) - seabed), 0.2 * seabed, 50)
    shown |= depth <= column.end
    depths = {"top": zone[0], "base": zone[1], "thickness": thickness, "layers": stable}
    depths |= {"top_low": outer[0], "top_high": inner[0], "base_low": inner[1], "base_high": outer[1]}
    profile = {"depth": depth, "p": p, "T": T, "T_hydrate": curve.T, "T_low": curve.T_low, "T_high": curve.T_high}
    return {name: np.where(np.isinf(value), np.nan, value) for name, value in depths.items()} | {
        "seabed": seabed,
        "gradient": column.gradient,
        "notes": curve.notes,
        "status": flagged(np.full(1, "ok", object), caveats, None)[0],
        "profile": {name: values[shown] for name, values in profile.items()},
    }


def _no_zone(depth: Array, excess: Array, nearest: int, short: bool) -> str:
    if np.isnan(gap := -excess[0, nearest]):
        return "no zone: this gas forms no hydrate at these pressures"
    reason = "no top" if short else "no zone"
    doubt = ", which is within the model's interval" if (excess[2] > 0).any() else ""
    return f"{reason}: at its nearest, at {depth[nearest]:.0f} m, it is {gap:.2f} K too warm{doubt}"


def _other_layers(stable: Array, reach: Array) -> Caveat:
    """Layers inside the `reach` of the zone's interval are noise."""
    apart = stable[(stable[:, 1] < reach[0]) | (stable[:, 0] > reach[1])]
    spans = [_span(top, base) for top, base in apart]
    more = " and more" if len(spans) > 5 else ""
    return bool(spans), f"several layers: hydrate is also stable at {', '.join(spans[:5])}{more}"


def _span(top: float, base: float) -> str:
    if np.isinf(base):
        return f"{top:.0f} m and below"
    return f"to {base:.0f} m" if np.isinf(top) else f"{top:.0f}-{base:.0f} m"


def _stacked(shape: tuple[int, ...], *cases: Any) -> Array:
    """One field of all cases. Those of unequal length are padded with NaN."""
    if isinstance(cases[0], str):
        return np.array(cases, dtype=object).reshape(shape)
    size = max(np.shape(case) for case in cases)
    padded = np.full((len(cases), *size), np.nan)
    for number, case in enumerate(cases):
        padded[(number, slice(len(case))) if size else number] = case
    return padded.reshape(shape + size)
