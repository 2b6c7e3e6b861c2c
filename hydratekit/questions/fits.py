"""A new guest, promoter or inhibitor from a few of the user's points."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from hydratelib.calls.models import ModelLike, get_model
from hydratelib.composition import fractions
from hydratelib.composition.names import knowing
from hydratelib.core.arrays import flat
from hydratelib.core.constants import ANGSTROM, ATM, MPA, Array
from hydratelib.core.errors import InputError, checked, pressures, temperatures
from hydratelib.core.feed import Composition, Feed
from hydratelib.core.species import molar_mass
from hydratelib.core.statistics import Estimate
from hydratelib.core.status import Reason
from hydratelib.core.writing import writable, write_whole
from hydratelib.physics.hydrate_model import HydrateModel
from hydratelib.physics.lattice import structure_name
from hydratelib.physics.model import matters, rescaled
from hydratelib.physics.result import Displayed
from hydratelib.physics.species import Species

from . import fitting
from .fitted import Fitted, FittedGuest, FittedLiquid, FittedSolute
from .saved_species import species_text

MIN_POINTS = 3  # two numbers, and one degree of freedom
MISFIT = 0.5  # K: a mean miss beyond this makes a fit doubtful


@dataclass(frozen=True, eq=False, repr=False)
class SpeciesFit(Displayed):
    """A fitted species. It shows itself, `hl.plot` draws it, and `model()` is the model that holds it."""

    species: Fitted
    base: HydrateModel  #: The model that it joins.
    estimates: tuple[Estimate, ...]  #: The two numbers with their standard errors, as `to_frame()` names them.
    points: pd.DataFrame  #: T_K, p_MPa, the structure or the mass fraction, and residual_K: computed minus measured.
    notes: tuple[str, ...]  #: Each default that was taken, and what the points leave open.

    @property
    def status(self) -> str:
        """ "ok", or "doubtful: <why>"."""
        return Reason.DOUBTFUL.because(self.species.doubt) if self.species.doubt else "ok"

    def model(self) -> HydrateModel:
        """For `model=`. It takes the species' name wherever a gas, a promoter or a solute goes."""
        return self.base.replace(species=[*self.base.species, self.species])

    def save(self, path: str | PathLike[str], source: str = "") -> None:
        """Write a parameter file for `model=` and `--model`. `source` says where the points are from."""
        write_whole(writable(Path(path)), species_text(self.model(), source or f"{len(self.points)} points"))

    def to_frame(self) -> pd.DataFrame:
        units = self.species.quantities
        rows = [(name, *estimate, units[name]) for name, estimate in zip(units, self.estimates, strict=True)]
        return pd.DataFrame(rows, columns=["quantity", "value", "standard_error", "half_95_interval", "unit"])

    def _headline(self) -> str:
        miss = self.points["residual_K"].abs().mean()
        return f"Fit of {self.species} to {len(self.points)} points, mean miss {miss:.2f} K: {self.status}"

    def __repr__(self) -> str:
        return "\n".join([super().__repr__(), *self.notes])


def fit_guest(
    species: Species | str,
    structure: ArrayLike,
    T: ArrayLike,
    p: ArrayLike,
    *,
    gas: Composition | None = None,
    aqueous: Composition | None = None,
    model: ModelLike = None,
) -> SpeciesFit:
    """Fit a new guest or promoter to points of a hydrate's boundary.

    Parameters
    ----------
    species : Species or str
        With a critical point, σ and ε of its Kihara potential are fitted. Without, it is a pure liquid in excess.
    structure : str or sequence of str
        "sI", "sII" or "sH", for all points or for each. T and p alone cannot tell it.
    T, p : array_like
        Three points or more. [K, Pa]
    gas : str or mapping, optional
        By default the species alone. A gas that holds it makes it one of a mixture, and one that does not is its
        help gas, over the species as a liquid in excess.
    aqueous, model
        As for `equilibrium`.

    Returns
    -------
    SpeciesFit
        With `model()`, `save(path)`, `to_frame()`, `points`, `notes` and `status`.

    Notes
    -----
    Least squares in the balance, which also favours the stated structure. Points over a few kelvin fix
    only one combination of σ and ε, so σ is also drawn to that of known guests with such a critical point.
    Without a critical point, in the large cage::

        ln(C f) = a + b/T + v p/RT

    Examples
    --------
    >>> import hydratelib as hl
    >>> T = [274.0, 276.0, 278.0]  # synthetic points: the model's own propane
    >>> mine = hl.Species("my guest", Tc=369.9, pc=4.25e6, omega=0.152, molar_mass=0.0441)
    >>> fit = hl.fit_guest(mine, "sII", T=T, p=hl.equilibrium("C3H8", T=T).p)
    >>> hl.equilibrium({"CH4": 0.9, "my guest": 0.1}, p=5e6, model=fit.model()).structure
    'sII'
    """
    species, base = species_and_base(species, model)
    start, widths, notes = first_guess(species)
    notes += _unused(species, ("density", "ions") if species.Tc else ("henry", "kij", "core", "kihara", "ions"))
    with knowing([*base.species, start]):
        is_gas = gas is None or start.label in fractions(gas, "gas")
    if is_gas and not species.Tc:
        raise InputError(f"species: as a gas, {species} needs Tc, pc and omega. For a promoter, give its help `gas`.")
    if not is_gas and "promoter" not in start.arguments:
        raise InputError(f"gas: {species} cannot be a liquid here, so it is no promoter. Give its share of the gas.")
    named = np.vectorize(structure_name, otypes=[object])(np.asarray(structure, dtype=object))
    if (named == "").any():
        raise InputError(f"structure: give 'sI', 'sII' or 'sH', for all points or for each, not {structure!r:.60}.")
    start = replace(start, structures=tuple(sorted(set(named.flat))))
    if len(start.structures) > 1 and not species.Tc:
        raise InputError("structure: without a critical point, a promoter can be fitted in one structure only.")
    composition = start.label if gas is None else gas, aqueous, None if is_gas else start.label
    feed, given = _points(base, start, composition, T=temperatures(T), p=pressures(p), structure=named)
    T, p = given["T"], given["p"]
    found = fitting.fit(base, start, feed, T, p, partial(fitting.structure_balance, given["structure"]), widths)
    doubt = _guest_doubts(start, found, widths, p)
    if not doubt and (count := np.sum(found.lead > 0)):
        notes.append(f"The model finds another structure more stable at {count} of the points.")
    if found.unsettled[0 if species.Tc else 1]:
        why = "σ from ε, so σ is mostly that of similar guests" if species.Tc else "a from b, so b is mostly zero"
        notes.append(f"The points cannot tell {why}. Points over a wider range of T, or in another gas, would.")
    fitted = replace(found.species, doubt=doubt)
    fitted = _within_its_points(fitted, base, fitted.in_place_of(start, feed), T, p)
    table = pd.DataFrame({"T_K": T, "p_MPa": p / MPA, "structure": given["structure"], "residual_K": found.residual})
    return SpeciesFit(fitted, base, found.estimates, table, (*notes, *feed.notes))


def fit_solute(
    species: Species | str,
    mass_fraction: ArrayLike,
    T: ArrayLike,
    p: ArrayLike | None = None,
    *,
    gas: Composition | None = None,
    model: ModelLike = None,
) -> SpeciesFit:
    """Fit the activity of water beside a new inhibitor, to freezing points or to one gas's hydrate points.

    Parameters
    ----------
    species : Species or str
        With its `molar_mass`, and for a salt its `ions`. It must stay out of the cages.
    mass_fraction : array_like
        Its share of the solution at each point. Three points or more.
    T : array_like
        Where the last ice melts at 1 atm, or with `p` and `gas` the last hydrate. [K]
    p, gas : optional
        Of hydrate points. [Pa]
    model
        As for `equilibrium`.

    Returns
    -------
    SpeciesFit
        Its `model()` takes the name in `aqueous` and as an inhibitor, with any gas.

    Notes
    -----
    With r moles of it a mole of water, and s the mole fraction of its particles, or for a salt the root of that::

        ln a = −(1 + A s + B s²) ln(1 + ions × r)

    Examples
    --------
    >>> import hydratelib as hl
    >>> glycol = hl.Species("my glycol", molar_mass=0.106)
    >>> fit = hl.fit_solute(glycol, [0.05, 0.1, 0.2], T=[272.2, 271.1, 268.4])  # synthetic freezing points
    >>> hl.equilibrium("CO2", p=3e6, aqueous={"my glycol": 0.1}, model=fit.model()).status
    'ok'
    """
    species, base = species_and_base(species, model)
    if (p is None) != (gas is None):
        raise InputError("p, gas: give both for hydrate points, and neither for freezing points.")
    fault = "is no mass fraction from 0 to below 1. 20 % is 0.2."
    w, freezing = checked("mass_fraction", mass_fraction, lambda w: (w >= 0) & (w < 1), fault), gas is None
    start = ideal_solute(species, freezing)
    solver, balance = base, fitting.solution_balance
    if freezing:  # the joint model's ice, whatever the base, and a gas that does not dissolve
        solver, balance, gas, p = get_model(None), fitting.ice_balance, "H2", ATM
    feed, given = _points(solver, start, (gas, {start.label: w}, None), T=temperatures(T), p=pressures(p), w=w)  # type: ignore[arg-type]
    T, p, ratios = given["T"], given["p"], np.sort(feed.solute_ratio()[feed.w > 0])  # from the weakest solution up

    size = max(species.row("species")["M"] / molar_mass("MEG"), 1)  # a larger molecule departs sooner from the ideal
    widths = np.array([1.0, 5.0] if species.ions > 1 else [3 * size, 5 * size**2])
    found = fitting.fit(solver, start, feed, T, p, balance, widths)
    osmotic = found.species.ln_water_activity(ratios) / start.ln_water_activity(ratios)
    steps = np.diff(found.species.ln_water_activity(np.linspace(0, ratios[-1], 50)))
    if osmotic.min() < 0.4 or osmotic.max() > 5 or (steps > 0).any() or found.miss > 10 * MISFIT:
        check = "the molar mass, the ions, and that T is in K and p in Pa"
        raise InputError(f"species: no solution of {species} has these points. Check {check}.")
    doubts = [f"the fit misses its points by {np.abs(found.residual).mean():.1f} K"] if found.miss > MISFIT else []
    if abs(osmotic[0] - 1) > 0.3 + 10 * species.ions * ratios[0]:
        doubts.append(f"the weakest solution acts {osmotic[0]:.1f} times as its particles should. Check `ions`")
    notes = [f"It makes {species.ions} particle(s) in water, stays out of the cages, and leaves the gas as soluble."]
    notes += _unused(species, ("henry", "kij", "core", "kihara"))
    if not species.density:
        notes.append("No density was given, so `hydrate_amount` takes it to be as dense as water.")
    if freezing:
        notes.append("Freezing points make a strong solution too cold. `status` says where; hydrate points do better.")
    fitted = replace(found.species, ratios=(float(ratios[0]), float(ratios[-1])), doubt="; ".join(doubts))
    table = pd.DataFrame({"T_K": T, "p_MPa": p / MPA, "mass_fraction": given["w"], "residual_K": found.residual})
    return SpeciesFit(fitted, base, found.estimates, table, tuple(notes))


def species_and_base(species: Species | str, model: ModelLike) -> tuple[Species, HydrateModel]:
    if not isinstance(base := get_model(model), HydrateModel):
        raise InputError("model: a fit joins a HydrateModel, such as the default one.")
    if not isinstance(species, Species | str):
        raise InputError(f"species: give an hl.Species or a name, not {species!r:.60}.")
    # A name that the model has is refused as such, before CoolProp is asked for it.
    base.check_new(Species(species, molar_mass=0.1) if isinstance(species, str) else species)
    return Species(species) if isinstance(species, str) else species, base


def _constants(species: Species) -> dict[str, Any]:
    return {field.name: getattr(species, field.name) for field in fields(Species)}


def _unused(species: Species, names: tuple[str, ...]) -> list[str]:
    given = [name for name in names if getattr(species, name) != getattr(Species, name)]
    return [f"This kind of fit has no use for {', '.join(given)}."] if given else []


def _within_its_points(guest: FittedGuest, base: HydrateModel, feed: Feed, T: Array, p: Array) -> FittedGuest:
    """With the range of the points at which it matters. The others say nothing of it."""
    state = base.state(feed, T, p)
    acts = matters(rescaled(state, {guest.label: 0.0}), state)
    if acts.sum() < MIN_POINTS:
        guest = replace(guest, doubt=f"all but {acts.sum()} of the points are met as well without {guest}")
        acts[:] = True
    T, p, y = T[acts], p[acts], feed.y[acts]
    shares = tuple(zip(map(str, feed.gases), y.min(axis=0).tolist(), y.max(axis=0).tolist(), strict=True))
    return replace(guest, T_range=(float(T.min()), float(T.max())), p_max=float(p.max()), shares=shares)


def ideal_solute(species: Species, from_freezing: bool = False) -> FittedSolute:
    return FittedSolute(**_constants(species), values=(0.0, 0.0), ratios=(0.0, np.inf), from_freezing=from_freezing)


def first_guess(species: Species) -> tuple[FittedGuest, Array, list[str]]:
    """Where the fit starts, how far each number is expected to lie from there, and the defaults that this takes."""
    blank: dict[str, Any] = {"structures": (), "T_range": (0.0, 0.0), "p_max": 0.0, "shares": ()}
    if not species.Tc or not species.pc:
        squeezed = "Its density gives the Poynting term." if species.density else "No density, so no Poynting term."
        notes = ["No critical point: it is a pure liquid that takes up no gas, and fills large cages only.", squeezed]
        return FittedLiquid(**_constants(species), **blank, values=(8.0, 0.0)), np.array([1e3, 3e4]), notes
    core, reach, epsilon, spread = fitting.typical_potential(species.Tc, species.pc)
    notes = []
    if species.kihara:
        core, reach, epsilon = species.kihara.core, species.kihara.core + species.kihara.sigma, species.kihara.epsilon
    if species.core is not None:
        core = species.core
    elif not species.kihara:
        notes.append(f"No core was given, so it is that of known guests of its size, {core / ANGSTROM:.2f} Å.")
    if species.henry is None:
        notes.append("No Henry constant was given, so it does not dissolve. For a gas as soluble as CO2 that is 1-2 K.")
    if not species.kij:
        notes.append("No k_ij was given, so each is zero.")
    values = (reach - core) / ANGSTROM, epsilon
    start = FittedGuest(**_constants(replace(species, core=core)), **blank, values=values)
    return start, np.array([spread / ANGSTROM, epsilon]), notes


def _points(base: HydrateModel, start: Fitted, composition: tuple[Any, Any, Any], **given: Array) -> tuple[Feed, Any]:
    """The feed and the conditions at each point, checked."""
    model = base.replace(species=[*base.species, start])
    feed, shape = model.feed(*composition, **given)  # type: ignore[arg-type]
    given = flat(given, shape)
    if feed.assumed:
        raise InputError("gas: a fit needs its analysis, and not a gravity.")
    amounts = dict(zip((*feed.gases, *feed.solutes), (*feed.y.T, *feed.w.T), strict=True))
    holds = amounts.get(start.label, np.full(len(feed.y), feed.promoter == start.label)) > 0
    count = len(np.unique(np.column_stack([given["T"], given["p"], feed.y, feed.w])[holds], axis=0))
    if count < MIN_POINTS:
        raise InputError(f"T: a fit needs {MIN_POINTS} different points with {start} or more, and has {count}.")
    if (thin := (given["p"] < (100 if start.label in feed.gases else ATM / 5)) & (given["T"] > 230)).any():
        raise InputError(f"p: {given['p'][thin][0]:g} Pa is all but a vacuum. Give it in Pa: 5 MPa is 5e6.")
    (coldest, warmest), highest = model.T_limits, model.p_limits[1]
    if given["T"].min() < coldest or given["T"].max() > warmest or given["p"].max() > highest:
        limits = f"{coldest:g}-{warmest:g} K and {highest / MPA:g} MPa"
        raise InputError(f"T, p: a point lies beyond the model's {limits}. Give T in K and p in Pa.")
    return feed, given


def _guest_doubts(start: FittedGuest, found: fitting.Found, widths: Array, p: Array) -> str:
    """Why the points do not suit their structure; empty if they do."""
    doubts, (sigma, epsilon), usual = [], found.species.values, start.values
    if start.Tc and (abs(sigma - usual[0]) > 3.5 * widths[0] or abs(epsilon / usual[1] - 1) > 0.3):
        needed = f"σ = {sigma:.2f} Å and ε/k = {epsilon:.0f} K"
        doubts.append(f"they need {needed}, where such a guest has about {usual[0]:.2f} Å and {usual[1]:.0f} K")
        if np.median(p) < ATM / 2 and epsilon > usual[1]:
            raise InputError(f"p: the points are far too low: {doubts[0]}. Give p in Pa: 5 MPa is 5e6.")
    if found.miss > MISFIT:
        doubts.append(f"the fit misses them by {np.abs(found.residual).mean():.1f} K in the mean")
    if np.median(found.lead) > MISFIT / 2:
        doubts.append("another structure is more stable at most of them")
    start_of_text = f"the points do not suit {' and '.join(start.structures)}, or a unit or a constant is wrong: "
    return start_of_text + "; ".join(doubts) if doubts else ""
