"""From amounts in any unit to the library's own: mole fractions of a gas and mass fractions of a solution."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from hydratekit.joint.analysis import without_subtotals
from hydratelib.composition import IF_MISSING, SUM_TOLERANCE
from hydratelib.core.constants import Array
from hydratelib.core.parameters import parameters
from hydratelib.core.species import SALTS, OwnName, molar_mass, row_of

from .units import Share, share_name

Reject = Callable[[np.ndarray, str], None]  # takes a mask of the rows at fault, and what is wrong with them

HIGHEST_LIMIT = {"gas": 1e-3, "aqueous": 1e-2}  # "<0.01 %" counts as zero, but "<5 %" could be a great deal
NEGLIGIBLE = 50e-6  # of an unknown component; as much H2S moves the boundary of methane by under 0.1 K
UNNORMALISED = 0.05  # how far from 100 % a stated total may lie
SCALED_UP = f"The gas is scaled up. {IF_MISSING}"


class Part(NamedTuple):
    """One species in one unit, in each row."""

    species: str
    share: Share
    values: Array
    kind: str = ""  # as in Amount; the values of a "balance" are 1 where the cell says so


def unknown_fraction(value: float, share: Share) -> float:
    """The mole fraction of a component whose molar mass is not known, as if it were sulfur. `value` is in SI."""
    return value / (0.032 if share.basis == "mass/gas" else 1)


def mole_fractions(parts: Sequence[Part], reject: Reject, rest: Array | None = None) -> dict[str, Array]:
    """The gas. A part may be a stated `total`. In rows that have a `rest`, that makes up what the parts do not."""
    zero = np.zeros(len(parts[0].values))
    stated = sum((part.values * (part.share.scale or 1) for part in parts if part.species == "total"), zero)
    stated = np.where(stated > 50, stated / 100, stated)
    balance = [part for part in parts if part.kind == "balance" and part.species != "total"]
    open_ended = sum((part.values for part in balance), zero if rest is None else rest)
    reject(open_ended > 1, "more than one component is the balance. Give all amounts but one.")
    parts = [part for part in parts if part.species != "total" and part.kind != "balance"]

    moles, masses = _by_basis(parts, open_ended > 0, reject, zero)
    moles = without_subtotals(moles)
    y, w = sum(moles.values(), zero), sum(masses.values(), zero)
    for part in balance:
        left = part.values * np.maximum(1 - y - w, 0)
        for group, here in ((moles, y >= w), (masses, y < w)):
            group[part.species] = group.get(part.species, zero) + left * here
    gas, total = _on_one_basis(moles, masses, zero)
    if rest is not None:
        reject((rest > 0) & (w > 0), "a trace by mass cannot be added to a gas that is given apart. Give it by mole.")
        total = np.where(rest > 0, np.maximum(total, 1), total)

    traces = {part.species for part in parts if part.share.trace} | {"H2O"}
    main = total - sum((amount for name, amount in gas.items() if name in traces), zero)
    dry = total - gas.get("H2O", zero)
    near = np.abs(stated - 1) < 0.1  # any other total is of something else

    def meets(goal: Array | float) -> np.ndarray:
        return np.abs(np.array([total, dry, main]) - goal).min(axis=0) <= SUM_TOLERANCE + 1e-12

    unnormalised = near & meets(stated) & (np.abs(stated - 1) <= UNNORMALISED)
    wrong = (total > 0) & ((near & ~meets(stated)) | ~(meets(1) | unnormalised))
    for value in np.unique(total[wrong].round(6))[:1000]:
        message = f"the fractions add up to {value:g}, not 1 or the stated total. Give every component of the gas."
        reject(wrong & (total.round(6) == value), message)
    reject(wrong, "the fractions do not add up to 1. Give every component of the gas.")
    reject((total > 0) & (dry <= 0), "the gas holds nothing but water. Give the gas that forms the hydrate.")
    # Traces that were measured apart from a complete analysis dilute it. A total that is off scales all.
    off = (np.abs(total - 1) > SUM_TOLERANCE) & (np.abs(dry - 1) > SUM_TOLERANCE)
    apart = (total - main > 1e-4) & (np.abs(main - 1) < 0.1 * (total - main)) & (dry > main)
    scale = np.where(apart, (1 - total + main) / np.maximum(main, 1e-9), 1 / np.where(off & (total > 0), total, 1))
    return {name: amount * np.where(apart & (name in traces), 1, scale) for name, amount in gas.items()}


def _by_basis(parts: Sequence[Part], open_ended: np.ndarray, reject: Reject, zero: Array) -> tuple[dict, dict]:
    """Mole fractions and mass fractions. Numbers with no unit are fractions or per cent, whichever adds up."""
    free = [part.share.name in ("", "fraction") for part in parts]
    counted = [(part, is_free) for part, is_free in zip(parts, free, strict=True) if not part.kind]
    bare = sum((part.values for part, is_free in counted if is_free), zero)
    fixed = sum((part.values * (part.share.scale or 1) for part, is_free in counted if not is_free), zero)
    nearer = np.abs(fixed + bare / 100 - 1) < np.minimum(np.abs(fixed + bare - 1), 0.5)
    percent = np.where(open_ended, bare > 1, nearer)
    if any(part.share.scale is None for part in parts):
        unclear = open_ended & (bare > 0) & ~percent
        reject(unclear, "beside a balance, amounts need a unit. Write mol % or mole fraction.")
    bases = {part.share.basis for part in parts if not part.share.trace} - {""}
    moles: dict[str, Array] = {}
    masses: dict[str, Array] = {}
    for part, is_free in zip(parts, free, strict=True):
        values = part.values * (np.where(percent, 0.01, 1) if is_free else part.share.scale or 1)
        if part.share.basis == "mass/gas":
            values = values / molar_mass(part.species)
        elif "/" in part.share.basis or part.share.name == "‰":
            reject(values > 0, f"{part.share.name} is no unit for a gas. Give {part.species} in mol % or ppm.")
        if part.kind == "below":
            reject(values > HIGHEST_LIMIT["gas"] * 1.001, _too_high(part.species))
            continue
        by_mass = part.share.basis == "mass" or (not part.share.basis and not part.share.trace and bases == {"mass"})
        group = masses if by_mass else moles
        group[part.species] = group.get(part.species, zero) + values
    return moles, masses


def _too_high(species: str) -> str:
    return f"the limit of {species} is too high to count as zero. Give a number."


def _on_one_basis(moles: dict[str, Array], masses: dict[str, Array], zero: Array) -> tuple[dict[str, Array], Array]:
    """Mole fractions, and what they add up to on the basis that most of the gas is given in."""
    y, w = sum(moles.values(), zero), sum(masses.values(), zero)
    if not w.any():
        return moles, y
    mass_of_moles = sum((amount * molar_mass(name) for name, amount in moles.items()), zero)
    moles_of_masses = sum((amount / molar_mass(name) for name, amount in masses.items()), zero)
    with np.errstate(all="ignore"):
        mean = np.where(y >= w, mass_of_moles / (1 - w), (1 - y) / moles_of_masses)
        mean = np.where(np.isfinite(mean) & (mean > 0), mean, 1)
    gas = {name: moles.get(name, zero) + masses.get(name, zero) * mean / molar_mass(name) for name in moles | masses}
    total = np.where(y >= w, sum(gas.values()), w + mass_of_moles / mean)
    return {name: np.where(y >= w, amount, amount * total) for name, amount in gas.items()}, total


def density(solutes: Sequence[str], w: Array) -> Array:
    """Of a solution at 20 °C, in kg/m³, from mass fractions (n, solute). Each solute adds its own change of volume."""
    water = parameters("densities")["H2O"]["d0"]
    volume = np.full(len(w), 1 / water)
    for name, share in zip(solutes, np.clip(w, 0, 1).T, strict=True):
        alone = water + sum(row_of("densities", name).get(f"d{n}", 0.0) * share**n for n in (1, 2, 3))
        volume += 1 / alone - 1 / water
    return 1 / volume


def mass_fractions(parts: Sequence[Part], reject: Reject) -> dict[str, Array]:
    """The solution. Per cent with no basis is by mass, and a share by volume is of the liquids before mixing."""
    solutes, n = sorted({part.species for part in parts}), len(parts[0].values)
    given = {basis: np.zeros((n, len(solutes))) for basis in ("mass", *(part.share.basis for part in parts)) if basis}
    for part in parts:
        values, salt = part.values * (part.share.scale or 1), part.species in (*SALTS, "seawater")
        basis = part.share.basis or "mass"
        if part.kind == "balance":
            reject(values > 0, "only water can be the balance of a solution. Give a number.")
        elif part.kind == "below":
            limit = HIGHEST_LIMIT["aqueous"] * (1e3 if basis.endswith("/volume") else 1)
            reject(values > limit, _too_high(part.species))
        elif part.share.scale is None:
            reject(values > 0, f"has no unit. Write {part.species} (wt %) or {part.species} (mass fraction).")
        elif "volume" in basis and (own := [name for name in solutes if isinstance(name, OwnName)]):
            reject(values > 0, f"the density of solutions of {own[0]} is not known. Give every solute in wt %.")
        elif basis == "mass/gas" or (basis == "volume" and salt):
            reject(values > 0, f"{part.species} cannot be given in {share_name(part.share)}. Give it in wt % or g/L.")
        else:
            given[basis][:, solutes.index(part.species)] += values
    too_much = np.sum([amounts for basis, amounts in given.items() if "/" not in basis], axis=(0, 2)) > 1
    w = given.pop("mass")
    others = {basis: np.where(too_much[:, None], 0, amounts) for basis, amounts in given.items() if amounts.any()}
    if others:
        w = _solve(solutes, w, others)
    one_liquid = (np.abs(w[:, _liquids(solutes)] - 1) < 1e-12).any(axis=1)
    neat = one_liquid & (w.sum(axis=1) < 1 + 1e-12)  # as a binary's table ends
    too_much |= ~((w.sum(axis=1) < 1) | neat) | (w < -1e-12).any(axis=1)
    reject(too_much, "the solutes add up to more than 1, or leave no water. Put % in the heading if meant.")
    return {name: np.where(too_much | (w[:, i] < 1e-15), 0, w[:, i]) for i, name in enumerate(solutes)}


def _liquids(solutes: Sequence[str]) -> np.ndarray:
    return np.array([name not in (*SALTS, "seawater") for name in solutes])


def _solve(solutes: list[str], by_mass: Array, given: dict[str, Array]) -> Array:
    """A kilogram of solution holds water, moles and unmixed volume that are linear in w, so w = a + B w."""
    M, M_water = np.array([molar_mass(name) for name in solutes]), molar_mass("H2O")
    liquid = _liquids(solutes)
    neat = density(solutes, np.eye(len(solutes)))
    none = np.zeros_like(by_mass)
    per_water = given.get("mass/water", none) + given.get("mole/water", none) * M
    per_volume = given.get("mass/volume", none) + given.get("mole/volume", none) * M
    per_mole, per_unmixed = given.get("mole", none) * M, given.get("volume", none) * neat
    w = by_mass
    for _ in range(25 if per_volume.any() or per_unmixed.any() else 1):  # the densities depend on w, weakly
        salts = np.where(liquid, 0, w)
        brine = density(solutes, salts / np.maximum(1 - w @ liquid, 1e-9)[:, None])[:, None]
        a = by_mass + per_water + per_mole / M_water + per_unmixed / brine + per_volume / density(solutes, w)[:, None]
        B = per_mole[:, :, None] * (1 / M - 1 / M_water) - per_water[:, :, None]
        B += per_unmixed[:, :, None] * (liquid * (1 / neat - 1 / brine))[:, None, :]
        w, before = np.linalg.solve(np.eye(len(solutes)) - B, a[:, :, None])[:, :, 0], w
        if np.abs(w - before).max() < 1e-13:
            break
    return w
