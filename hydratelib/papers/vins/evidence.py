"""What eq. 12 is judged by: a row for each measured point, and for each sample of a curve that was fitted to some."""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd
from scipy.integrate import cumulative_trapezoid

from hydratelib.core.constants import ANGSTROM, ATM, MPA, Array
from hydratelib.core.parameters import DATA, parameters
from hydratelib.physics.lattice import matching_guest, reference_sizes, relative_size, tse

from .fit import checked

_SERIES = ["structure", "series", "squeezed"]


def measured_points(table: pd.DataFrame) -> pd.DataFrame:
    """The cubic rows of a table from the reader, each with its `series` and its guest's printed `a0` in Å, if any.

    A series is one guest and host in one study. An unstated pressure is one atmosphere, as is typical in the paper.
    """
    by_size = pd.Series(np.where(table["a_angstrom"] < 14.5, "sI", "sII"), table.index)  # the cells differ by 5 Å
    table = checked(table.assign(structure=table.get("structure", by_size))).fillna({"p_MPa": ATM / MPA})
    table = table[table["structure"] != "sH"]
    sizes = [reference_sizes(structure) for structure in table["structure"]]
    guests = [matching_guest(guest, known) or guest for guest, known in zip(table["guest"], sizes, strict=True)]
    labels = table.assign(guest=guests).reindex(columns=["guest", "host", "reference", "source"])
    series = [", ".join(word for word in row.dropna() if word not in ("", "H2O")) for _, row in labels.iterrows()]
    a0 = [known.get(guest, np.nan) / ANGSTROM for guest, known in zip(guests, sizes, strict=True)]
    return table.assign(guest=guests, series=series, a0=a0, curve=False)


def with_curves(points: pd.DataFrame, T_assumed: float) -> pd.DataFrame:
    """`measured_points` and `published_curves` together. Rows above 1 MPa are `squeezed`, and get `T_assumed` if none.

    Left out are other rows without T, and a `lone` point of a guest without a printed a0, which tests nothing.
    """
    rows = pd.concat([points, published_curves()], ignore_index=True)
    rows = rows.assign(T_stated=rows["T_K"].notna(), squeezed=rows["p_MPa"] > 1).query("T_stated or squeezed")
    rows = rows.assign(lone=~rows.duplicated(_SERIES, keep=False)).fillna({"T_K": T_assumed})
    return rows[rows["a0"].notna() | ~rows["lone"]]


def deviation(rows: pd.DataFrame, form: Callable[..., Array] = relative_size, own_a0: bool = False) -> pd.Series:
    """Measured minus computed in Å, with a/a0 = form(structure, T, p). Without a printed a0, a series takes its own."""
    T, p = rows["T_K"], rows["p_MPa"] * MPA
    shape = np.where(rows["structure"] == "sI", form("sI", T, p), form("sII", T, p))
    best = rows.assign(best=rows["a_angstrom"] / shape).groupby(_SERIES)["best"].transform("mean")
    return rows["a_angstrom"] - shape * (best if own_a0 else rows["a0"].fillna(best))


def published_curves() -> pd.DataFrame:
    """The same columns for the curves of Tse, Ikeda, Hansen and Manakov. Manakov's T is not stated, and so NaN."""
    parts = []
    for structure, guest, name, T, p, a in _curves():
        a0 = np.nan if name.startswith("Hansen") else reference_sizes(structure)[guest] / ANGSTROM
        labels = {"structure": structure, "guest": guest, "series": f"{guest}, {name}", "curve": True}
        parts.append(pd.DataFrame(labels | {"T_K": T, "p_MPa": p / MPA, "a_angstrom": a / ANGSTROM, "a0": a0}))
    return pd.concat(parts, ignore_index=True)


def _curves() -> Iterator[tuple[str, str, str, Array | float, Array | float, Array]]:
    fits, T = dict(parameters("measurements/lattice_curves")), np.linspace(20, 260, 13)  # the range of eqs. 3 and 4
    yield "sI", "EtO", "Tse's fit", T, ATM, tse("sI", T)
    yield "sII", "THF", "Tse's fit", T, ATM, tse("sII", T)
    yield "sI", "Xe", "D2O, Ikeda's fit", T, ATM, np.polynomial.polynomial.polyval(T, list(fits.pop("Ikeda").values()))

    # Hansen's expansivity gives a only up to a factor. It is drawn through eq. 12, and judged with an a0 of its own.
    T, expansivity = pd.read_csv(DATA / "measurements/xenon_expansivity.csv", usecols=[0, 1]).to_numpy().T
    growth = np.exp(cumulative_trapezoid(expansivity, T, initial=0))
    factor = reference_sizes("sI")["Xe"] * np.mean(relative_size("sI", T, ATM) / growth)
    yield "sI", "Xe", "Hansen's curve, scaled", T, ATM, factor * growth

    for name, fit in fits.items():  # Birch-Murnaghan, in the ratio x of a(0) to a(p)
        x, p = np.linspace(1, 1.1, 1001), np.linspace(10 * MPA, fit["p_max"], 21)
        a = np.cbrt(fit["V0"]) / np.interp(p, 1.5 * fit["B0"] * (x**7 - x**5), x)
        structure, guest = name.split()
        yield structure, guest, "Manakov's fit", np.nan, p, a
