"""The fit of Vinš et al. (2017), eqs. 12-15: one thermal expansion a structure, one a0 a guest."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from hydratelib.composition.names import recognise
from hydratelib.core.constants import ANGSTROM, MPA, T0, Array
from hydratelib.core.errors import InputError, name_rows
from hydratelib.core.parameters import Frozen
from hydratelib.core.statistics import Estimate, estimates, full_rank
from hydratelib.core.status import Reason
from hydratelib.physics import lattice
from hydratelib.physics.lattice import alphas, compression, expansion, reference_sizes, relative_size
from hydratelib.physics.result import Displayed

_SCALE = np.array([1e-4, 1e-7, 1e-10])  # the sizes of α1-α3, so that the solver sees numbers near 1


@dataclass(frozen=True, eq=False, repr=False)
class LatticeFit(Displayed):
    """α1-α3 in 1/K, 1/K², 1/K³ and each guest's a0 in m. A coefficient that was held has a NaN error."""

    structure: str
    alpha: tuple[Estimate, ...]
    a0: Mapping[str, Estimate]
    points: pd.DataFrame  #: The rows used, with weight and residual_angstrom (measured minus fitted).
    notes: tuple[str, ...]  #: Rows left out, and what the data could not determine.

    @property
    def status(self) -> str:
        """ "ok" if the data determine every coefficient."""
        held = [f"alpha{number}" for number, alpha in enumerate(self.alpha, 1) if np.isnan(alpha.margin)]
        return Reason.DOUBTFUL.because(f"the data cannot determine {', '.join(held)}") if held else "ok"

    @property
    def AD(self) -> float:
        """The average deviation in m (eq. 14)."""
        return float(self.points["residual_angstrom"].mean() * ANGSTROM)

    @property
    def AAD(self) -> float:
        """The average absolute deviation in m (eq. 15)."""
        return float(self.points["residual_angstrom"].abs().mean() * ANGSTROM)

    def size(self, guest: str, T: Array, p: Array | float = 1.0) -> Array:
        """The fitted lattice parameter in m."""
        return self.a0[guest].value * expansion([a.value for a in self.alpha], T - T0) * compression(p)

    def to_frame(self) -> pd.DataFrame:
        rows = [*self.alpha, *(value.scaled(1 / ANGSTROM) for value in self.a0.values())]
        return pd.DataFrame(rows, _names(self.a0), ["value", "standard_error", "half_95_interval"])


def _names(guests: Iterable[str]) -> pd.Index:
    sizes = [f"a0 of {guest} (angstrom)" for guest in guests]
    return pd.Index(["alpha1 (1/K)", "alpha2 (1/K2)", "alpha3 (1/K3)", *sizes], name="coefficient")


def beside_published(structure: str, fit: LatticeFit | None) -> pd.DataFrame:
    """α1-α3 and each a0 as printed in Tables 4-6, and as fitted. One that the fit held is blank."""
    sizes = reference_sizes(structure)
    published = pd.Series([*alphas(structure), *(a0 / ANGSTROM for a0 in sizes.values())], _names(sizes))
    fitted = fit.to_frame() if fit else pd.DataFrame(np.nan, _names([]), ["value", "half_95_interval"])
    held = fitted.index.str.startswith("alpha") & fitted["half_95_interval"].isna()
    columns = {"published": published, "fitted": fitted["value"].mask(held)}
    return pd.concat(columns | {"half_95_interval": fitted["half_95_interval"]}, axis=1)


def paper_weights(
    table: pd.DataFrame,
    *,
    heavy_water: float = 0.25,
    above_700_MPa: float = 0.25,
    simulated: float = 1e-4,
    hansens_heavy_water: float = 0.0,
) -> pd.Series:
    """Eq. 13's rules, from the columns host, p_MPa, method and reference or source; `weight` overrides."""

    def says(columns: str, pattern: str) -> pd.Series:
        cells = table.reindex(columns=columns.split())
        return cells.map(lambda cell: bool(re.search(pattern, str(cell), re.I))).any(axis=1)

    heavy = says("host", "D2O|D₂O|deuter|heavy")
    weights = pd.Series(1.0, table.index).mask(table["p_MPa"] > 700, above_700_MPa).mask(heavy, heavy_water)
    weights = weights.mask(heavy & says("reference source", "Hansen"), hansens_heavy_water)
    weights = weights.mask(says("method", "simulat") | says("reference source", "Docherty"), simulated)
    if "weight" not in table:
        return weights
    given = table["weight"].fillna("").astype(str).str.replace(",", ".")
    own = pd.to_numeric(given, errors="coerce")
    if (bad := (given != "") & ~own.between(0, 1e300)).any():
        raise InputError(f"weight: {name_rows(table.index[bad])} must hold a number, zero or more.")
    return own.fillna(weights)


def checked(table: pd.DataFrame) -> pd.DataFrame:
    """The table with p_MPa and the library's names of guests and structures. Wrong units are refused."""
    if missing := [column for column in ("guest", "structure", "T_K", "a_angstrom") if column not in table]:
        raise InputError(f"table: the column {missing[0]} is missing. It needs guest, T_K and a_angstrom.")
    table = table.assign(
        p_MPa=table.get("p_MPa", np.nan),
        guest=[recognise(guest) or guest for guest in table["guest"]],
        structure=table["structure"].map(lattice.structure_name),
    )
    for column, high, remedy in (("T_K", 500, "kelvin"), ("p_MPa", 1e4, "the absolute pressure in MPa")):
        if (odd := (table[column] < 0) | (table[column] > high)).any():
            raise InputError(f"{column}: outside 0-{high:g} in {name_rows(table.index[odd])}. Give {remedy}.")
    if (odd := table["structure"] == "").any():
        raise InputError(f"structure: {name_rows(table.index[odd])} must say sI, sII or sH.")
    for structure in ("sI", "sII"):
        typical = lattice.typical_size(structure) / ANGSTROM
        if (odd := (table["structure"] == structure) & ((table["a_angstrom"] / typical - 1).abs() > 0.15)).any():
            raise InputError(
                f"a_angstrom: {name_rows(table.index[odd])} cannot be {structure}, whose cell is near "
                f"{typical:.0f} Å. Check the unit and the structure."
            )
    return table


def _usable(table: pd.DataFrame, structure: str) -> tuple[pd.DataFrame, list[str]]:
    """The rows of this structure that can enter the fit, and a note on each kind that cannot."""
    table = checked(table.assign(structure=table.get("structure", structure))).fillna({"p_MPa": 0.0})
    table = table[table["structure"] == structure].assign(weight=paper_weights)
    blank, weightless = table[["T_K", "a_angstrom"]].isna().any(axis=1), table["weight"] == 0
    reasons = {"T or a is not stated": blank, "the weight is zero": weightless & ~blank}
    rows = {why: name_rows(table.index[out]) for why, out in reasons.items() if out.any()}
    notes = [f"{structure}: {named} left out, because {why}." for why, named in rows.items()]
    if (blank | weightless).all():
        raise InputError(f"table: no row gives T and a for {structure}. Check the column structure.")
    return table[~blank & ~weightless], notes


def fit_lattice(table: pd.DataFrame, structure: str, *, joint: bool = False, prune: bool = True) -> LatticeFit:
    """Fit one thermal expansion, and a size for each guest, to measured lattice parameters.

    Parameters
    ----------
    table : DataFrame
        Columns guest, T_K in K and a_angstrom in Å; optionally p_MPa in MPa, structure, host and weight.
    structure : {"sI", "sII"}
    joint : bool
        Fit everything at once, in place of the paper's two nested Levenberg-Marquardt stages.
    prune : bool
        Hold an α at its published value if its 95 % interval includes zero, as is one that the data cannot fix.

    Returns
    -------
    LatticeFit
        `alpha`, each guest's `a0` in m, the `points` with their residuals, and `notes` on what was held or left out.

    Notes
    -----
    With a(T, p) of `lattice_parameter`, and a weight w of 0.25 for heavy water or above 700 MPa, it minimises::

        Σ w (a_measured − a(T, p))²

    References
    ----------
    Vinš et al., EPJ Web Conf. 143, 02141 (2017), eq. 13.

    Examples
    --------
    >>> import hydratelib as hl
    >>> from hydratelib.physics import DATA
    >>> fit = hl.fit_lattice(hl.read_table(DATA / "measurements/lattice.csv", "lattice"), "sI")
    >>> print(f"{fit.a0['Xe'].value:.3e}")
    1.198e-09
    """
    if not isinstance(table, pd.DataFrame):
        raise InputError(f"table: give a DataFrame, as from hl.read_table(path, 'lattice'), not {table!r:.60}.")
    reference_sizes(structure)
    points, notes = _usable(table, structure)
    for free in (3, 2, 1, 0):
        fit = _fit(points, structure, free, joint)
        includes_zero = fit and free > 0 and fit.alpha[free - 1].margin > abs(fit.alpha[free - 1].value)
        if fit and not (prune and includes_zero):
            break
        why = "its 95 % interval includes zero" if fit else "the guests have too few distinct temperatures"
        notes.append(f"{structure}: the data cannot determine alpha{free} ({why}); it is held at Table 4.")
    assert fit  # with no α free there always is one
    if len(points) == len(fit.a0):
        notes.append(f"{structure}: one point a guest leaves nothing to estimate the errors from.")
    return replace(fit, notes=tuple(notes))


def _fit(points: pd.DataFrame, structure: str, free: int, joint: bool) -> LatticeFit | None:
    """Eq. 13 with the first `free` of α1-α3 varied. None if the points cannot tell them apart."""
    which, guests = pd.factorize(points["guest"])
    member = np.eye(len(guests))[which]  # (point, guest)
    a, T, p_MPa, weight = points[["a_angstrom", "T_K", "p_MPa", "weight"]].to_numpy(float).T
    root_w, scale, held = np.sqrt(weight), _SCALE[:free], alphas(structure)[free:]

    def shape(x: Array) -> Array:
        return expansion([*(x * scale), *held], T - T0) * compression(p_MPa * MPA)

    def residuals(x: Array, a0: Array) -> Array:
        return root_w * (a0[which] * shape(x) - a)

    def jacobian(x: Array, a0: Array) -> Array:
        powers = (T - T0)[:, None] ** np.arange(1, free + 1) * scale
        return (root_w * shape(x))[:, None] * np.column_stack([a0[which, None] * powers, member])

    def inner(x: Array) -> Array:
        """The nested stage: each guest's a0 for given α. It is linear, so it needs no iteration."""
        return (weight * shape(x) * a) @ member / ((weight * shape(x) ** 2) @ member)

    x = np.zeros(free)
    if free and (len(a) <= free + len(guests) or not full_rank(jacobian(x, inner(x)))):
        return None
    if joint:
        both = _lm(lambda v: residuals(v[:free], v[free:]), np.append(x, inner(x)))
        x, a0 = both[:free], both[free:]
    else:
        x = _lm(lambda x: residuals(x, inner(x)), x) if free else x
        a0 = inner(x)
    found = estimates(np.append(x, a0), jacobian(x, a0), residuals(x, a0))
    alpha = [value.scaled(size) for value, size in zip(found[:free], scale, strict=True)]
    alpha += [Estimate(value, np.nan, np.nan) for value in held]
    sizes = {guest: value.scaled(ANGSTROM) for guest, value in zip(guests, found[free:], strict=True)}
    points = points.assign(residual_angstrom=a - a0[which] * shape(x))
    return LatticeFit(structure, tuple(alpha), Frozen(sizes), points, ())


def _lm(residuals: Callable[..., Array], start: Array) -> Array:
    return least_squares(residuals, start, jac="3-point", method="lm", xtol=1e-14, ftol=1e-14, gtol=1e-14).x


def synthetic_points(counts: pd.DataFrame, structure: str, noise: float = 0.0, seed: int = 0) -> pd.DataFrame:
    """Synthetic points from Tables 4-6, as many for each guest as `counts` (Table 1 or 2) lists.

    T-data spread over 10-290 K. p-data lie at 273.15 K and spread to 2 GPa, closer at low pressure.
    `noise` is the standard deviation in Å of a point of weight 1.
    """
    parts = []
    for guest, n_T, n_p in counts[["guest", "n_T", "n_p"]].to_numpy():
        T = np.append(10 + 280 * (np.arange(n_T) + 0.5) / max(n_T, 1), np.full(n_p, T0))
        p = np.append(np.full(n_T, 0.1), np.geomspace(10, 2000, n_p))
        a = reference_sizes(structure)[guest] * relative_size(structure, T, p * MPA) / ANGSTROM
        parts.append(pd.DataFrame({"guest": guest, "T_K": T, "p_MPa": p, "a_angstrom": a, "origin": "synthetic"}))
    table = pd.concat(parts, ignore_index=True)
    table["a_angstrom"] += np.random.default_rng(seed).normal(0, noise / np.sqrt(paper_weights(table)))
    return table
