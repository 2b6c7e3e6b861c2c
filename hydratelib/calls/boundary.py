"""The phase boundary, and its quadruple points."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from hydratelib import _kit
from hydratelib.core.constants import MPA, Array
from hydratelib.core.errors import InputError, pressures, temperatures
from hydratelib.core.feed import Composition
from hydratelib.physics.result import Equilibrium
from hydratelib.physics.solver import solve

from .models import ModelLike, get_model
from .text import takes_text


@takes_text
def equilibrium(
    gas: Composition,
    *,
    T: ArrayLike | None = None,
    p: ArrayLike | None = None,
    aqueous: Composition | None = None,
    promoter: str | None = None,
    model: ModelLike = None,
    water_in_gas: ArrayLike | None = None,
) -> Equilibrium:
    """Where hydrate first forms from a gas and free water: give p for T, or T for p.

    Parameters
    ----------
    gas : str, mapping or path
        A name, water-free mole fractions such as {"CH4": 0.9, "C3H8": 0.1}, or the file of a gas analysis. An analysis
        may be given whole, with C6+, water, traces and its total: `notes` says how each was treated. A natural gas may
        be given by its gravity, as {"gravity": 0.65}, with "CO2", "N2" and "H2S" where known.
    T, p : array_like
        Give one: the temperature [K] or the absolute pressure [Pa]. They broadcast with every fraction.
    aqueous : str or mapping, optional
        Mass fractions of the solution, such as {"NaCl": 0.035}, or text with units, such as "30 vol% MEG".
    promoter : str, optional
        A liquid in excess, "MCH". `gas` is then the vapour above it.
    model : str, path or Model, optional
        By default the joint model. Else "khan", "klauda_sandler", "lattice_distortion", or a file from
        `hydratelib fit`.
    water_in_gas : array_like, optional
        The mole fraction of water in a dried gas, which has no free water. If cooling drops liquid or ice before
        hydrate, `status` begins "dew first" or "ice first".

    Returns
    -------
    Equilibrium
        T and p with the 95 % interval, the structure and the status. Where several pressures share one temperature,
        it has the lowest.

    Notes
    -----
    With ν cages of each kind for a water molecule, Langmuir constants C and fugacities f, the boundary lies where::

        μ_empty lattice − RT Σ_cages ν ln(1 + Σ_guests C f) = min(μ_ice, μ_solution)

    References
    ----------
    van der Waals and Platteeuw, Adv. Chem. Phys. 2, 1-57 (1959).

    Examples
    --------
    >>> import hydratelib as hl
    >>> point = hl.equilibrium({"CH4": 0.9, "C3H8": 0.1}, p=5e6)
    >>> round(point.T), point.structure, point.status
    (292, 'sII', 'ok')
    """
    if (T is None) == (p is None):
        raise InputError("T, p: give exactly one of them, p in Pa to find T or T in K to find p.")
    known, given = ("p", pressures(p)) if p is not None else ("T", temperatures(T))  # type: ignore[arg-type]
    if water_in_gas is not None:
        dried = _kit.module("kit.questions.dried")
        return dried.dried_boundary(gas, water_in_gas, known, given, aqueous, promoter, model)
    model = get_model(model)
    feed, shape = model.feed(gas, aqueous, promoter, **{known: given})
    return solve(model, feed, known, np.broadcast_to(given, shape))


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
