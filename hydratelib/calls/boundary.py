"""The phase boundary."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from hydratelib import _kit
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
