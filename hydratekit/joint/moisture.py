"""Water in the guest fluid: its fugacity coefficient at infinite dilution in the joint model's Peng-Robinson.

tools/fit_water.py fits water's covolume and its k_ij, in which ln φ is linear. docs/water.md has the equations.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hydratelib.core.constants import T0, Array, R
from hydratelib.core.feed import Feed
from hydratelib.core.parameters import parameters
from hydratelib.physics.fluids.cubic import peng_robinson
from hydratelib.physics.model import Caveat, State, outside

from .amounts import share, two_phases
from .fluid import tuned_cubic
from .interval import real_gas

MEASURED = ("CH4", "C2H6", "C3H8", "N2", "CO2", "H2S")  # any other gas has the k_ij of "other"
DILUTE = 0.05  # the mole fraction up to which water leaves the fluid as it is
CLASSES = ("natural gases", "liquid hydrocarbons", "CO2 vapour", "CO2 liquid", "H2S")


class Solvent(NamedTuple):
    """The fluid's two phases, (phase, n), in each of which a trace has ln φ = `fixed` + `terms` @ (b, k0..., k1...)."""

    share: Array
    fixed: Array
    terms: Array
    x: Array  # the mole fractions, (phase, n, gas)
    Z: Array
    liquid: Array

    def ln_phis(self, coefficients: Array) -> Array:
        return self.fixed + self.terms @ coefficients

    def ln_phi(self, coefficients: Array) -> Array:
        """ln(f/yp), where y counts what is in both phases."""
        return -np.log((self.share * np.exp(-self.ln_phis(coefficients))).sum(axis=0))


def solvent(feed: Feed, T: Array, p: Array, fluid: Array | None = None) -> Solvent:
    """`fluid` is that of the State, if known. A single phase stands twice, with no share one of the times."""
    eos, x, second = tuned_cubic(feed.gases), np.stack([feed.y, feed.y]), np.zeros(len(T))
    may_split = np.full(len(T), len(feed.gases) > 1) if fluid is None else np.isin(fluid, ["L-V", "L-L"])
    if (i := np.flatnonzero(may_split)).size:
        x[0, i], x[1, i], second[i] = two_phases(eos, T[i], p[i], feed.y[i])
    both, T, p = np.concatenate(x), np.tile(T, 2), np.tile(p, 2)
    a, b, _ = eos.mix(T, both)
    _, Z, liquid = eos.phase(T, p, both)
    repulsion, attraction = eos.energy(b * p / (Z * R * T), a / (b * R * T))
    # Water keeps its a of the ice point: how the attraction changes with T is left to k1.
    pairs = (2 * attraction / a)[:, None] * both * eos.sqrt_a(T) * peng_robinson(("H2O",)).sqrt_a(np.array([T0]))
    fixed = repulsion - np.log(Z) + pairs.sum(axis=1)
    terms = np.column_stack([(Z - 1 - attraction) / b, -pairs, -pairs * (T0 / T - 1)[:, None]])
    fixed, terms, Z, liquid = (np.stack(np.split(values, 2)) for values in (fixed, terms, Z, liquid))
    packing = x @ eos.b / Z
    liquid |= (packing > packing[::-1]) & (second > 0) & (second < 1)  # of two phases, the denser one
    return Solvent(np.stack([1 - second, second]), fixed, terms, x, Z, liquid)


def coefficients(gases: tuple[str, ...]) -> Array:
    table = parameters("water_fitted")
    rows = [table[name if name in MEASURED else "other"] for name in gases]
    return np.array([table["H2O"]["b"], *(row["k0"] for row in rows), *(row["k1"] for row in rows)])


def ice_terms(T: Array) -> Array:
    return np.column_stack([np.ones(len(T)), T0 / T, np.log(T / T0), T / T0, (T / T0) ** 2])


def ln_ice_fugacity(T: Array) -> Array:
    """ln(f/Pa) of ice at 1 bar, from which the model counts its potentials, also above the melting point."""
    return ice_terms(T) @ [parameters("water_fitted")["ice"][f"f{n}"] for n in range(5)]


def ln_capacity(feed: Feed, T: Array, p: Array, state: State) -> Array:
    """ln y − μ/RT: what turns a potential of water into its mole fraction y in the fluid, and back."""
    return ln_ice_fugacity(T) - np.log(p) - solvent(feed, T, p, state.fluid).ln_phi(coefficients(feed.gases))


def condensed(state: State) -> tuple[Array, Array]:
    """The potential of water in its stable condensed phase, and the name of that phase."""
    potentials = np.stack([state.liquid, state.ice, state.hydrate().min(axis=0)])
    return potentials.min(axis=0), np.array(["Lw", "I", "H"])[potentials.argmin(axis=0)]


def saturation(feed: Feed, T: Array, p: Array, state: State) -> tuple[Array, Array]:
    """The mole fraction of water in the fluid over that phase, and its name."""
    potential, phase = condensed(state)
    return np.exp(potential + ln_capacity(feed, T, p, state)), phase


def classify(feed: Feed, state: State) -> Array:
    """Which of CLASSES each point belongs to. They are scored apart, and each has its own interval."""
    liquid = np.isin(state.fluid, ["L", "L-L"]) & (share(feed, ["CH4", "N2"]) < 0.5)
    carbonic = share(feed, ["CO2"]) > 0.5
    rules = {"H2S": share(feed, ["H2S"]) > 0.2, "CO2 liquid": carbonic & liquid, "CO2 vapour": carbonic}
    return np.select([*rules.values(), liquid], [*rules, "liquid hydrocarbons"], "natural gases")


def exposure(classes: Array, T: Array, p: Array) -> Array:
    """How the doubt in ln y varies. It fades in a thin gas, and triples where cold leaves little to measure."""
    cold = np.where(np.isin(classes, ["CO2 liquid", "H2S"]), 1, np.interp(T, [250, 280], [3, 1]))
    return cold * np.sqrt(np.clip(p / 2e6, 0.1, 1))


def spread(feed: Feed, T: Array, p: Array, state: State, side: str = "warm") -> Array:
    """Half the 95 % interval of ln y, from the errors on studies left out of the fit.

    A gas known by its gravity adds the scatter of real gases. On their "warm" side hydrate leaves less water.
    """
    sizes, classes = parameters("water_fitted")["spread"], classify(feed, state)
    own = np.array([sizes[name] for name in classes]) * exposure(classes, T, p)
    return np.hypot(own, condensed(real_gas(feed, state, side))[0] - condensed(state)[0]) if feed.assumed else own


def caveats(feed: Feed, T: Array, p: Array, state: State) -> Iterator[Caveat]:
    """Where no measured water content backs the result."""
    for where, text in outside(T, p, (232, 315), 6e7):
        yield where, f"for water in the gas, {text}"
    yield 1 - share(feed, MEASURED) > 0.05, f"water in the gas is validated for {', '.join(MEASURED)} only"
    vapour = ~np.isin(state.fluid, ["L", "L-L"])
    yield (share(feed, ["H2S"]) > 0.05) & vapour, "water in H2S is validated for the liquid only"
    acid = share(feed, ["CO2", "H2S"])
    yield (acid > 0.2) & (acid < 0.95), "water in a mixture this rich in CO2 or H2S is unvalidated"
    yield (acid >= 0.95) & (T > 305), "water in CO2 and H2S is validated up to 305 K"
