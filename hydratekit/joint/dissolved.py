"""Gas in the water, against the guest fluid or against hydrate."""

from collections.abc import Iterator

import numpy as np

from hydratelib.core.constants import Array, Index, R
from hydratelib.core.feed import Feed
from hydratelib.core.parameters import parameters
from hydratelib.core.roots import find_root
from hydratelib.core.species import row_of
from hydratelib.physics.fluids.flash import Fluid, flash
from hydratelib.physics.model import Caveat

from .fluid import tuned_cubic
from .model import Joint, JointState
from .phases import guests_of

# The gases whose solubility is scored, each with the highest T in K and p in Pa of its measurements.
MEASURED = {"CH4": (325.0, 4e7), "CO2": (352.0, 1e7), "C3H8": (277.0, 4e5)}


def saturated(model: Joint, feed: Feed, T: Array, p: Array) -> tuple[JointState, Array]:
    """The state of water that holds all the gas it can, and whether it is hydrate that sets the limit.

    Hydrate draws gas from the water until their potentials of water agree. All fugacities fall by one factor.
    """
    free = flash(tuned_cubic(feed.gases), T, p, feed.y)

    def state(ln_factor: Array, i: Index) -> JointState:
        thinned = Fluid(free.fugacity[i] * np.exp(ln_factor)[:, None], free.phases[i])
        return model.assemble(guests_of(feed), model.phases(feed.take(i), T[i], p[i], lambda *_: thinned), T[i], p[i])

    def drive(ln_factor: Array, i: Index) -> Array:
        trial = state(ln_factor, i)
        return trial.liquid - trial.hydrate().min(axis=0)

    ln_factor, everywhere = np.zeros(len(T)), np.arange(len(T))
    hydrate = drive(ln_factor, everywhere) > 0
    i = np.flatnonzero(hydrate)
    ln_factor[i] = find_root(lambda x, j: drive(x, i[j]), ln_factor[i], -40, 0, slope=0.15, max_step=3)
    return state(ln_factor, everywhere), hydrate


def correction(gases: tuple[str, ...], T: Array, p: Array) -> Array:
    """The factor on the model's dissolved gas, (n, gas): a fitted addition to methane's partial molar volume."""
    volumes = np.array([parameters("water_fitted")["CH4"]["dv"] if name == "CH4" else 0.0 for name in gases])
    return np.exp(-np.outer(p / (R * T), volumes))


def mole_fractions(feed: Feed, T: Array, p: Array, state: JointState) -> Array:
    """The gas that lowers the activity of the model's water, (n, gas), times `correction`."""
    known = [bool(row_of("henry", name)) for name in feed.gases]
    return np.where(known | (feed.y == 0), state.others.dissolved * correction(feed.gases, T, p), np.nan)


def caveats(feed: Feed, T: Array, p: Array, state: JointState, hydrate: Array) -> Iterator[Caveat]:
    """Where no measured solubility backs the result."""
    yield state.ice < state.liquid, "ice is stable, and the water is taken as supercooled"
    yield feed.w.sum(axis=1) > 0, "solubility is validated in pure water only"
    yield hydrate & (feed.y.max(axis=1) < 1), "against a mixed hydrate, the fugacities keep the ratios of the gas given"
    for name, y in zip(feed.gases, feed.y.T, strict=True):
        if name in MEASURED:
            warmest, highest = MEASURED[name]
            beyond = (warmest < T) | (y * p > highest)
            yield (y > 0) & beyond, f"the solubility of {name} is validated to {warmest:g} K and {highest / 1e6:g} MPa"
        elif row_of("henry", name):
            yield y > 0, f"the solubility of {name} is unvalidated"
        else:
            yield y > 0, f"{name} has no Henry constant"
