"""The joint model's validated range: what stands between a point and the status ok.

A species is flagged where its amount can move T by more than `physics.model.MATTERS`, and not for being present.
"""

from collections.abc import Iterator

import numpy as np

from hydratelib.composition.names import MINOR
from hydratelib.core.constants import MPA, Array, R
from hydratelib.core.feed import Feed
from hydratelib.core.species import ORGANICS, SALTS
from hydratelib.physics.cages import occupancy
from hydratelib.physics.fluids.cubic import peng_robinson
from hydratelib.physics.model import Caveat, State, matters, mixed_promoter, outside, rescaled
from hydratelib.physics.parts import Assembled

from . import gravity, seawater, solution
from .amounts import share

# Mass fractions up to which the freezing point is within 1 K of CoolProp's; the tests hold them to it.
# docs/models.md says what ends each. CoolProp has no KCl or THF.
LIMITS = {
    "NaCl": 0.23,
    "KCl": 0.15,
    "CaCl2": 0.20,
    "MgCl2": 0.20,
    "methanol": 0.6,
    "ethanol": 0.6,
    "MEG": 0.6,
    "THF": 0.375,
}
DEEP = ("CH4", "C2H6", "CO2", "N2", "Xe", "H2")  # the guests with data far beyond P_COMMON, each alone over pure water
P_COMMON = 100 * MPA  # the data on mixtures, solutions and O2 end between 50 and 95 MPa
P_PROMOTER = 15 * MPA  # the range of the papers on THF and MCH
# K: 20 to 35 K below the coldest data on each guest. CH4 has data over the whole range.
COLDEST = {"C2H6": 170, "CO2": 165, "C3H8": 215, "i-C4H10": 210} | dict.fromkeys(
    ["n-C4H10", "H2S", "N2", "O2", "Xe", "H2", "MCH"], 240
)
CYCLIC = 0.1  # the part of a cut or a plus fraction that is assumed to form structure H
CAGES = 3 / 17  # a water: the most that the balance can change with the log of all fugacities


def caveats(feed: Feed, T: Array, p: Array, state: State) -> Iterator[Caveat]:
    """All of them."""
    yield from of_hydrate(feed, T, p, state)
    yield from of_solution(feed, T, p, state)
    yield mixed_promoter(feed, state)


def of_hydrate(feed: Feed, T: Array, p: Array, state: State) -> Iterator[Caveat]:
    assert isinstance(state, Assembled)
    yield from outside(T, p, (140, 350), 5e8)
    yield (p > 2e8) & (T < 270), "a high-pressure ice may form"
    yield from _gases(feed, T, p, state)
    yield from _left_out(feed, T, p, state)
    if feed.assumed:
        yield from gravity.caveats(dict(zip(feed.gases, feed.y.T, strict=True)))
    if "THF" in feed.solutes:
        yield from _thf(feed, T, p, state)
    if feed.promoter == "MCH":
        yield _others_matter(feed, state, "CH4", "H2"), "MCH is validated with CH4 and CH4 + H2 only"
        yield share(feed, ["H2"]) > 7 / 8 + 1e-9, "MCH is validated with CH4 and CH4 + H2 only, to an H2:CH4 of 7"
        yield p > P_PROMOTER, f"MCH is validated to {P_PROMOTER / MPA:g} MPa"
        yield COLDEST["MCH"] > T, f"MCH is validated down to {COLDEST['MCH']} K"


def of_solution(feed: Feed, T: Array, p: Array, state: State) -> Iterator[Caveat]:
    yield from seawater.caveats(feed, T, p, state)
    if feed.solutes:
        yield from _solutes(seawater.as_nacl(feed, T, p), T, p, state)


def _caged(state: State, *guests: str) -> Array:
    """Where it matters that these guests enter the cages."""
    return matters(rescaled(state, dict.fromkeys(guests, 0.0)), state)


def _others_matter(feed: Feed, state: State, *known: str) -> Array:
    """Where the gases beyond these matter, as guests or by diluting them."""
    others = [name for name in feed.gases if name not in known]
    return _caged(state, *others) | matters(CAGES * share(feed, others), state)


def _gases(feed: Feed, T: Array, p: Array, state: State) -> Iterator[Caveat]:
    def large(guest: str) -> Array:
        return occupancy(state.loading["sII"])[:, -1, state.guests.index(guest)]

    if "H2" in feed.gases and "sII" in state.loading:
        text = "H2 alone rests on two points, and its real cages hold more than the one molecule reported"
        yield large("H2") > 0.5, text
    if (cold := (T < 220) & (state.fluid != "V")).any():
        yield cold & _caged(state, "CO2", "H2S", "Xe"), "the guest may freeze"
    for name in feed.gases:
        if (cold := COLDEST.get(name, 0) > T).any():
            yield cold & _caged(state, name), f"{name} is validated down to {COLDEST[name]} K"
    if (beyond := p > P_COMMON).any():
        for name in set(DEEP) & set(feed.gases):
            beyond &= _others_matter(feed, state, name)
        yield beyond, f"this gas is validated to {P_COMMON / MPA:g} MPa"


def _left_out(feed: Feed, T: Array, p: Array, state: Assembled) -> Iterator[Caveat]:
    """Guests that the model keeps out of the cages. Each is tried as a stronger guest of its kind that it has."""

    def gain(guest: str, fugacity: Array) -> Array:
        known = dict(zip(state.guests, state.others.fugacity.T, strict=True))
        known[guest] = known.get(guest, 0) + fugacity
        others = state.others._replace(fugacity=np.column_stack(list(known.values())))
        return state.assemble(tuple(known), others, T, p).drive() - state.drive()

    if "He" in feed.gases:
        fugacity = share(feed, ["He"]) * p * np.exp(peng_robinson(("He",)).b * p / (R * T))
        names = " or ".join(name for name in ("He", "Ne") if name in feed.minor) or "He"
        yield matters(gain("H2", fugacity), state), f"{names} can enter the cages, which the model leaves out"
    parts = {name: {"sH": 1.0, "cut": CYCLIC}.get(MINOR[name].kind, 0.0) for name in feed.minor}
    if (formers := [name for name in parts if parts[name]]) and not feed.promoter:
        one, phi = np.ones((len(T), 1)), np.exp(peng_robinson(feed.gases).ln_phi(T, p, feed.y)[0])

        def neat(name: str) -> Array:
            return peng_robinson((name,)).fugacity(T, p, one, "liquid")[:, 0]

        def activity(name: str) -> Array:
            carrier = MINOR[name].stand_in
            alone = feed.minor[name] * phi[:, feed.gases.index(carrier)] * p / neat(carrier)
            return parts[name] * np.minimum(alone, 1)

        as_mch = neat("MCH") * np.minimum(sum(map(activity, formers)), 1)
        text = f"{', '.join(formers)} can be a guest, as in structure H, which the model leaves out"
        yield matters(gain("MCH", as_mch), state), text


def _solutes(feed: Feed, T: Array, p: Array, state: State) -> Iterator[Caveat]:
    ratio = feed.solute_ratio()

    def moles(*names: str) -> Array:  # a mole of water, which is about what they take from its log activity
        return ratio @ np.isin(feed.solutes, names)

    ions, organics, liquid = 2 * moles(*SALTS) + moles("CaCl2", "MgCl2"), moles(*ORGANICS), state.liquid <= state.ice
    beyond = feed.w @ np.array([1 / LIMITS[name] for name in feed.solutes]) > 1 + 1e-9
    yield beyond, "the solution is stronger than validated"
    yield (ratio - solution.dissolve(feed.solutes, ratio, T)).sum(axis=1) > 0, "salt precipitates"
    yield matters(moles("ethanol"), state), "ethanol has no hydrate data, and as a guest it may inhibit less than this"
    # Salt counted against the water, as here, or against the whole solvent: the two rules differ by this much.
    crossed = ions * organics / (1 + organics)
    yield liquid & matters(crossed, state), "an inhibitor together with salt has no hydrate data"
    yield (p > P_COMMON) & matters(ions + organics, state), f"solutions are validated to {P_COMMON / MPA:g} MPa"
    if "THF" in feed.solutes:
        yield matters(ions + organics, state) & _caged(state, "THF"), "THF is validated without other solutes"


def _thf(feed: Feed, T: Array, p: Array, state: State) -> Iterator[Caveat]:
    amount = feed.w[:, feed.solutes.index("THF")]
    acts = _caged(state, "THF") | matters(feed.solute_ratio()[:, feed.solutes.index("THF")], state)
    foreign = _caged(state, *set(feed.gases) - {"H2"}) | (share(feed, ["H2"]) < 0.5) | bool(feed.promoter)
    yield acts & foreign, "THF is validated with H2 only"
    yield acts & (p > P_PROMOTER), f"THF is validated to {P_PROMOTER / MPA:g} MPa"
    yield acts & (T < 265), "THF is validated down to 265 K"
    trace_on_ice = (amount < 1e-3) & (state.ice < state.liquid)
    yield acts & trace_on_ice, "ice would concentrate so little THF further than modelled"
