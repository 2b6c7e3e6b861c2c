"""The quadruple points of a phase boundary."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from functools import partial

import numpy as np

from hydratelib.calls.boundary import equilibrium
from hydratelib.calls.models import ModelLike, get_model
from hydratelib.calls.text import takes_text
from hydratelib.core.constants import MPA, Array
from hydratelib.core.errors import InputError, pressures
from hydratelib.core.feed import Composition
from hydratelib.physics.result import Equilibrium


@takes_text
def quadruple_points(
    gas: Composition,
    *,
    p_range: tuple[float, float] = (1e3, 500 * MPA),
    aqueous: Composition | None = None,
    promoter: str | None = None,
    model: ModelLike = None,
) -> Equilibrium:
    """Where a further phase joins the boundary: ice melts, the guest condenses, or the structure changes.

    Parameters
    ----------
    gas, aqueous, promoter, model
        As for `equilibrium`, but of one composition.
    p_range : (float, float), optional
        Where to search. It samples 300 pressures, so it can miss a phase that comes and goes between two. [Pa]

    Returns
    -------
    Equilibrium
        `phases` and `structure` name both sides, as "I-Lw-H-V" and "sI+sII". The rest is of the low-pressure side.

    Examples
    --------
    >>> import hydratelib as hl
    >>> hl.quadruple_points("CO2").phases[:2].tolist()
    ['I-Lw-H-V', 'Lw-H-L-V']
    """
    model = get_model(model)
    if model.feed(gas, aqueous, promoter)[1]:
        raise InputError("gas, aqueous: give one composition, not arrays.")
    if (ends := pressures(p_range)).shape != (2,) or ends[0] >= ends[1]:
        raise InputError("p_range: give the lowest and the highest pressure, in Pa.")
    boundary = partial(equilibrium, gas, aqueous=aqueous, promoter=promoter, model=model)

    def labels(p: Array) -> Array:
        curve = boundary(p=p)
        return np.char.add(curve.structure, curve.phases)

    def changes(names: Array) -> Array:
        return np.flatnonzero((names[1:] != names[:-1]) & (names[1:] != "") & (names[:-1] != ""))

    p = np.geomspace(ends[0], ends[1], 300)
    names = labels(p)
    for _ in range(7):  # cut each interval with a change in eight
        i = changes(names)
        more = np.linspace(p[i], p[i + 1], 9)[1:-1].ravel()
        order = np.argsort(np.append(p, more))
        p, names = np.append(p, more)[order], np.append(names, labels(more))[order]
    i = changes(names)
    low, high = boundary(p=p[i] * (1 - 1e-5)), boundary(p=p[i + 1] * (1 + 1e-5))
    # A dense fluid that merely changes its name, from liquid to supercritical, leaves the enthalpy smooth.
    real = (np.abs(low.enthalpy / high.enthalpy - 1) > 1e-3) | (low.structure != high.structure)
    real |= np.char.str_len(low.phases) != np.char.str_len(high.phases)
    phases = [_both_sides(first, second) for first, second in zip(low.phases[real], high.phases[real], strict=True)]
    structures = ["+".join(sorted({*pair})) for pair in zip(low.structure[real], high.structure[real], strict=True)]
    return replace(boundary(p=p[i][real]), phases=np.array(phases, str), structure=np.array(structures, str))


def _both_sides(first: str, second: str) -> str:
    """The phases of either side: "I-H-V" and "Lw-H-V" make "I-Lw-H-V"."""
    counts = Counter(first.split("-")) | Counter(second.split("-"))
    return "-".join(sorted(counts.elements(), key=["I", "Lw", "H", "L", "V"].index))
