"""The hydrate stability zone of a water column and the sediment below it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from hydratelib.core.constants import ATM, MPA, Array
from hydratelib.core.errors import InputError, common_shape, numbers, pressures, temperatures
from hydratelib.core.feed import Composition, fractions
from hydratelib.core.species import SALTS
from hydratelib.joint import seawater
from hydratelib.physics.model import Model
from hydratelib.physics.result import Equilibrium, Sealed

from .boundary import equilibrium
from .models import ModelLike, get_model

if TYPE_CHECKING:
    import pandas as pd

DEEPEST = 11_500.0  # m: no sea is deeper
WATER = (260.0, 373.0)  # K: no water column is colder or warmer
_SEDIMENT = (350.0, 10_000.0)  # the search for the base ends at this T in K, or so many m below the seabed


@dataclass(frozen=True, eq=False, repr=False)
class Zone(Sealed):
    """Where hydrate is stable if there is enough gas. Depths are in m below the surface, and NaN where unknown.

    Hydrate is stable all the way from `top` to `base`. Of several layers, that is the one which holds the
    seabed, or else the thickest. For several cases each field gains their axes in front, padded with NaN.
    """

    top: Any
    """The top of the zone, as a rule in the water."""
    base: Any
    """Its base, as a rule in the sediment."""
    top_low: Any
    """The shallow end of the top's 95 % interval, which is that of the model and not of the cast or the gradient."""
    top_high: Any
    """Its deep end."""
    base_low: Any
    """The shallow end of the base's interval."""
    base_high: Any
    """Its deep end."""
    seabed: Any
    """The greatest depth of the cast."""
    thickness: Any
    """Of the part of the zone that lies in the sediment; 0 if none does."""
    layers: Any
    """The top and the base of every stable layer, (layer, 2)."""
    status: Any
    """ "ok", or what else there is to know: "no zone", "several layers", "no top", "extrapolated" and the like."""
    profile: Mapping[str, Any]
    """Down through water and sediment: depth, p and T, and the boundary's T_hydrate, T_low and T_high."""
    notes: tuple[str, ...] = ()
    """How the minor components of the gas were treated."""

    def to_frame(self) -> "pd.DataFrame":
        """The profile, one row a depth. Several cases are numbered in a column `case`."""
        import pandas as pd

        depth, p, T, *boundary = (np.ravel(values) for values in self.profile.values())
        case = np.repeat(np.arange(np.size(self.seabed)), len(depth) // np.size(self.seabed))
        frame = pd.DataFrame({"case": case, "depth_m": depth, "p_MPa": p / MPA, "T_K": T})
        frame["T_hydrate_K"], frame["T_low_K"], frame["T_high_K"] = boundary
        frame["medium"] = np.where(depth > np.ravel(self.seabed)[case], "sediment", "water")
        frame["stable"] = boundary[0] > T
        return frame[np.isfinite(depth)].drop(columns=[] if np.ndim(self.seabed) else "case").reset_index(drop=True)


def stability_zone(
    gas: Composition,
    *,
    T: ArrayLike,
    gradient: ArrayLike,
    depth: ArrayLike | None = None,
    p: ArrayLike | None = None,
    aqueous: Composition | None = None,
    latitude: ArrayLike = 45.0,
    model: ModelLike = None,
) -> Zone:
    """The depths between which hydrate of this gas is stable, from a cast and the geothermal gradient in K/m.

    T: the in situ temperature of the water in K, at each `depth` in m or each absolute `p` in Pa. The order
        is free, repeated depths are averaged, and the deepest is the seabed.
    aqueous: by default sea water of salinity 35. {} is fresh water, and {"seawater": w} may give a mass
        fraction for each depth. The pore water is that of the seabed, and its pressure is hydrostatic.
    latitude: in degrees, for gravity.

    The last axis of T, depth, p and `aqueous` runs along the cast. Any axes before it are cases, and
    broadcast with `gradient`, `latitude` and the fractions of `gas`.
    """
    level, T, gradient, latitude = _checked(depth, p, T, gradient, latitude)
    solutes = fractions({"seawater": seawater.STANDARD} if aqueous is None else aqueous, "aqueous")
    *front, length = common_shape(**{"depth" if p is None else "p": level}, T=T, **solutes)
    shares = {name: numbers(f"gas[{name!r}]", y) for name, y in gas.items()} if isinstance(gas, Mapping) else {}
    shape = common_shape(casts=np.empty(front), gradient=gradient, latitude=latitude, **shares)
    if not length * np.prod(shape):
        raise InputError("depth, T: the cast is empty. Give at least the seabed and its temperature.")
    solver, cases = get_model(model), []
    for case in np.ndindex(shape):
        rows = np.array([np.broadcast_to(values, (*shape, length))[case] for values in (level, T, *solutes.values())])
        one = {name: np.broadcast_to(y, shape)[case] for name, y in shares.items()} or gas
        slope, where = (float(np.broadcast_to(values, shape)[case]) for values in (gradient, latitude))
        cases.append(_zone(one, _Column.of(rows, tuple(solutes), where, p is not None), slope, solver))
    notes = tuple(dict.fromkeys(note for case in cases for note in case.pop("notes")))
    return Zone(**_stacked(cases, shape), notes=notes)


def _checked(
    depth: ArrayLike | None, p: ArrayLike | None, T: ArrayLike, gradient: ArrayLike, latitude: ArrayLike
) -> tuple[Array, Array, Array, Array]:
    """The first is the depth, or the pressure above that of the atmosphere."""
    if (depth is None) == (p is None):
        raise InputError("depth, p: give exactly one of them, the depth in m or the absolute pressure in Pa.")
    level = np.atleast_1d(numbers("depth", depth) if p is None else pressures(p) - ATM)  # type: ignore[arg-type]
    if (level < 0).any() or (level > DEEPEST * (1 if p is None else 1.1e4)).any():
        if p is None:
            raise InputError(f"depth: give metres below the surface, from 0 to {DEEPEST:g}, and leave out bad values.")
        raise InputError("p: give the absolute pressure in Pa, which is 101325 + 1e4 × the sea pressure in dbar.")
    T, gradient, latitude = temperatures(T), numbers("gradient", gradient), numbers("latitude", latitude)
    if (odd := (WATER[0] > T) | (WATER[1] < T)).any():
        raise InputError(f"T: {T[odd].flat[0]:g} K is not that of liquid water. Leave out bad values.")
    if ((gradient <= 0) | (gradient > 2)).any():
        raise InputError("gradient: give K/m, above 0 and up to 2. A gradient of 40 K/km is 0.04.")
    if (np.abs(latitude) > 90).any():
        raise InputError("latitude: give degrees from -90 to 90.")
    return level, T, gradient, latitude


def _integral(y: Array, x: Array) -> Array:
    return np.append(0, np.cumsum(np.diff(x) * (y[1:] + y[:-1]) / 2))


@dataclass(frozen=True, eq=False)
class _Column:
    """From the surface down, finely enough for straight lines between the rows. The cast begins at `first`."""

    depth: Array
    T: Array
    solutes: dict[str, Array]
    latitude: float
    first: int

    @classmethod
    def of(cls, rows: Array, solutes: tuple[str, ...], latitude: float, by_pressure: bool) -> "_Column":
        """`rows` are the depth or the sea pressure, T, and each solute."""
        level, group = np.unique(rows[0], return_inverse=True)
        fine = np.union1d(level, level[-1] * np.linspace(0, 1, 301) ** 2)
        T, *w = (np.interp(fine, level, np.bincount(group, row) / np.bincount(group)) for row in rows[1:])
        column = cls(fine, T, dict(zip(solutes, w, strict=True)), latitude, int(np.searchsorted(fine, level[0])))
        if by_pressure:
            return cls(_integral(1 / column.weight(fine + ATM), fine), T, column.solutes, latitude, column.first)
        return column

    def with_sediment(self, gradient: float) -> "_Column":
        reach = np.clip((_SEDIMENT[0] - self.T[-1]) / gradient, 1, _SEDIMENT[1])
        below = reach * np.linspace(0, 1, 401)[1:] ** 2
        solutes = {name: np.pad(w, (0, len(below)), "edge") for name, w in self.solutes.items()}
        depth, T = np.append(self.depth, self.depth[-1] + below), np.append(self.T, self.T[-1] + gradient * below)
        return _Column(depth, T, solutes, self.latitude, self.first)

    def weight(self, p: Array) -> Array:
        """Other salts weigh as sea salt does."""
        salinity = sum((w for name, w in self.solutes.items() if name in ("seawater", *SALTS)), 0 * self.T)
        return seawater.weight(salinity, self.T, p, self.latitude)

    def pressure(self) -> Array:
        p = ATM + 1e4 * self.depth
        for _ in range(3):  # the density hardly depends on p
            p = ATM + _integral(self.weight(p), self.depth)
        return p


def _layers(depth: Array, excess: Array) -> Array:
    """The runs of positive `excess`, (layer, 2), with a straight line between rows. An open end is infinite."""
    excess = np.nan_to_num(excess, nan=-1e3)
    i = np.flatnonzero((excess[1:] > 0) != (excess[:-1] > 0))
    crossings = depth[i] + (depth[i + 1] - depth[i]) * excess[i] / (excess[i] - excess[i + 1])
    above, below = [-np.inf if depth[0] else 0.0] * int(excess[0] > 0), [np.inf] * int(excess[-1] > 0)
    return np.concatenate([above, crossings, below]).reshape(-1, 2)


def _main(layers: Array, seabed: float, around: Array | None = None) -> Array:
    """The layer that holds the seabed, or else the thickest, of those that overlap `around`."""
    if around is not None:
        layers = layers[(layers[:, 1] > around[0]) & (layers[:, 0] < around[1])]
    holding = layers[(layers[:, 0] <= seabed) & (seabed <= layers[:, 1])]
    return max(holding if len(holding) else layers, key=np.ptp, default=np.full(2, np.nan))


def _zone(gas: Composition, water: _Column, gradient: float, model: Model) -> dict[str, Any]:
    seabed, column, cast = water.depth[-1], water.with_sediment(gradient), slice(water.first, None)
    depth, T, p = column.depth[cast], column.T[cast], column.pressure()[cast]
    curve = equilibrium(gas, p=p, aqueous={name: w[cast] for name, w in column.solutes.items()}, model=model)
    layers, fewest, most = (_layers(depth, boundary - T) for boundary in (curve.T, curve.T_low, curve.T_high))
    zone = _main(layers, seabed)
    inner, outer = _main(fewest, seabed, zone), _main(most, seabed, zone if len(layers) else None)
    if len(layers):
        remarks = _remarks(zone, layers, inner, outer, seabed, np.isfinite(curve.T_low).any())
        decisive = np.minimum(np.searchsorted(depth, zone), len(depth) - 1)
    else:
        decisive = np.nan_to_num(T - curve.T, nan=np.inf).argmin(keepdims=True)
        remarks = [_no_zone(depth, T, curve, decisive[0])]
    lost = [status for status in curve.status if "converge" in status]
    remarks += dict.fromkeys(status for status in (*curve.status[decisive], *lost) if status != "ok")

    thickness = np.maximum(zone[1], seabed) - np.maximum(zone[0], seabed) if len(layers) else 0.0
    shown = depth <= seabed + max(1.5 * (np.nanmax([zone[1], outer[1], seabed]) - seabed), 0.2 * seabed, 50)
    names = "top", "base", "top_high", "base_low", "top_low", "base_high", "thickness", "layers"
    values = (*zone, *inner, *outer, thickness, layers)
    profile = {"depth": depth, "p": p, "T": T, "T_hydrate": curve.T, "T_low": curve.T_low, "T_high": curve.T_high}
    return {name: np.where(np.isinf(value), np.nan, value) for name, value in zip(names, values, strict=True)} | {
        "seabed": seabed,
        "notes": curve.notes,
        "status": "; ".join(remarks) or "ok",
        "profile": {name: column[shown] for name, column in profile.items()},
    }


def _no_zone(depth: Array, T: Array, curve: Equilibrium, nearest: int) -> str:
    if np.isnan(gap := T[nearest] - curve.T[nearest]):
        return "no zone: this gas forms no hydrate at these pressures"
    doubt = ", which is within the model's interval" if (curve.T_high > T).any() else ""
    return f"no zone: at its nearest, at {depth[nearest]:.0f} m, it is {gap:.2f} K too warm{doubt}"


def _remarks(zone: Array, layers: Array, inner: Array, outer: Array, seabed: float, interval: bool) -> list[str]:
    """What keeps a zone from being one plain layer around the seabed. Layers inside its interval are noise."""
    reach = outer if interval else zone
    apart = layers[(layers[:, 1] < reach[0]) | (layers[:, 0] > reach[1])]
    spans = ", ".join(f"{top:.0f}-{base:.0f} m".replace("-inf-", "to ") for top, base in apart[:5])
    remarks = {
        f"several layers: hydrate is also stable at {spans}{' and more' * (len(apart) > 5)}": len(apart),
        "no top: hydrate is stable at the first depth of the cast": np.isinf(zone[0]),
        f"no base: hydrate is still stable {_SEDIMENT[1] / 1e3:g} km below the seabed": np.isinf(zone[1]),
        "in the water only: the seabed is too warm for hydrate": zone[1] < seabed,
        "in the sediment only: the top lies below the seabed": zone[0] > seabed,
        "marginal: at the cold end of the model's interval there is no zone": interval and np.isnan(inner[0]),
    }
    return [text for text, applies in remarks.items() if applies]


def _stacked(cases: list[Any], shape: tuple[int, ...]) -> Any:
    if isinstance(cases[0], dict):
        return {key: _stacked([case[key] for case in cases], shape) for key in cases[0]}
    if isinstance(cases[0], str):
        return np.array(cases, dtype=object).reshape(shape)
    size = max(np.shape(case) for case in cases)
    padded = np.full((len(cases), *size), np.nan)
    for number, case in enumerate(cases):
        padded[(number, slice(len(case))) if size else number] = case
    return padded.reshape(shape + size)
