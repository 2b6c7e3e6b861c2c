"""The gas of each row, from a column for each component or from mole ratios."""

import numpy as np
import pandas as pd

from hydratekit.joint.rows import format_composition
from hydratelib.composition.names import parse_composition
from hydratelib.core.constants import Array
from hydratelib.core.errors import InputError, name_rows
from hydratelib.core.species import GASES

from .amounts import SCALED_UP, Part, mole_fractions
from .cells import as_text, blank, parts_of, rejecter
from .column import Column, Role
from .formats import nist
from .ledger import remedy
from .numbers import MISSING, amount
from .page import Page
from .units import Share, share_name


def one_a_species(page: Page, columns: list[Column], preferred: tuple[str, ...]) -> tuple[list[Part], list[Part]]:
    """The parts to use; and those of a species that the row gives on a second basis too, which are spare."""
    used: list[Part] = []
    spare: list[Part] = []
    filled: dict[str, dict[Column, np.ndarray]] = {}
    for column in sorted(columns, key=lambda column: column.share.basis not in preferred):
        (species,), here = column.species, ~blank(page, column)
        taken = np.zeros(len(here), bool)
        for other, there in filled.setdefault(species, {}).items():
            if (here & there).any() and other.share == column.share:
                message = f'{species} also has the column {other.name!r}. Keep one: --ignore "{column.name}".'
                raise page.refusal(column, message)
            taken |= there
        filled[species][column] = here
        for part in parts_of(page, column, species):
            used.append(part._replace(values=np.where(taken, 0, part.values)))
            if (here & taken).any():
                spare.append(part._replace(values=np.where(taken, part.values, 0)))
        unit = f" in {share_name(column.share)}" if any(column.share) else ""
        page.ledger.used[column.name] = f"{species}{unit}" if (here & ~taken).any() or not here.any() else "a check"
    return used, spare


def gas_columns(page: Page, base: pd.Series) -> tuple[pd.Series | None, bool]:
    """The gas that the columns give; and whether they are only traces, which have been added to the `base` gas."""
    columns = page.having(Role.COMPONENT)
    if ratios := page.having(Role.RATIO):
        if columns:
            raise page.refusal(ratios[0], "mole ratios stand beside fractions. Keep one of the two.")
        return _ratios(page, ratios), False
    if not columns:
        return None, False
    label = ", ".join(column.name for column in columns)
    only_traces = all(column.share.trace for column in columns) and (base != "").any()
    if not only_traces:
        columns += [column for column in page.having(Role.WATER) if _is_vapour(page, column)]
        columns += [column for column in page.having(Role.TOTAL) if _is_gas_total(page, column)][:1]
    finest = sorted(columns, key=lambda column: not column.share.trace)  # 8 ppm before 0.00 %
    parts, _ = one_a_species(page, finest, ("mole", "volume", ""))
    if only_traces:
        return _with_traces(page, base, mole_fractions(parts, rejecter(page, label), np.ones(len(base))), label), True
    before = dict(page.ledger.problems)
    gas = mole_fractions(parts, rejecter(page, label))
    _find_missing(page, parts, before)
    return as_text(page, gas, label), False


def by_gravity(page: Page, column: Column) -> pd.Series:
    """A natural gas known by its gravity, with the mole fractions of CO2, N2 and H2S where columns give them."""
    shares = {"gravity": page.convert(column, lambda text: amount(text, Share()).value, 0.0).to_numpy()}
    page.reject(shares["gravity"] == 0, column.name, "is empty. Give the gravity.")
    page.ledger.used[column.name] = "the gravity of the gas"
    for part in one_a_species(page, page.having(Role.COMPONENT), ("mole", "volume", ""))[0]:
        by_mole = part.share.basis in ("", "mole", "volume") and part.kind != "balance"
        page.reject((part.values > 0) & (not by_mole), column.name, f"needs {part.species} by mole. Give it in mol %.")
        shares[part.species] = shares.get(part.species, 0) + (0 if part.kind else part.share.scale or 1) * part.values
    return as_text(page, shares, column.name)


def _is_vapour(page: Page, column: Column) -> bool:
    """Water among the components of a gas is a small share. A large one is of the solution or the whole stream."""
    share, amounts = column.share, page.rough(column)
    percent = share.name in ("", "fraction") and max(page.rough(c).max() for c in page.having(Role.COMPONENT)) > 1.5
    scale = 0.01 if percent else share.scale or 1
    if "/" in share.basis and share.basis != "mass/gas":
        return False
    with_it = sum(page.rough(c) * (0.01 if percent else c.share.scale or scale) for c in page.having(Role.COMPONENT))
    return bool((amounts * scale).max() < 0.1 or (np.abs(with_it + amounts * scale - 1) < 0.01).all())


def _is_gas_total(page: Page, column: Column) -> bool:
    totals = page.rough(column)
    near = (np.abs(totals - 1) <= 0.1) | (np.abs(totals - 100) <= 10)
    return bool(near.any() and (near | (totals == 0)).all())


def _find_missing(page: Page, parts: list[Part], before: dict[int, str]) -> None:
    """A column that closes the gap in the sum is a component too, however small."""
    counted = [part.values * (part.share.scale or 1) for part in parts if part.species != "total" and not part.kind]
    raw = sum(counted, np.zeros(len(page.cells)))
    gap = 1 - np.where(raw > 50, raw / 100, raw)
    lacking = (gap > 1e-6) & (gap < 1) & ~page.cells.index.isin(list(before))
    if not lacking.any() or any(part.kind == "balance" for part in parts):
        return
    short = lacking & (gap > 1e-3)
    if short.any() and any(part.species == "total" and part.values.any() for part in parts):
        page.ledger.notes.append(f"states a total under 100 % in {name_rows(page.rows(short))}. {SCALED_UP}")
        short[:] = False
    for column in page.having(Role.COMPONENT):
        unknown = short & page.cells[column.name].str.lower().isin(MISSING)
        page.reject(unknown, column.name, "is not given, and the rest falls short of the whole. Give its amount.")
    if len(rows := page.cells.index[short & (gap > 2e-3)].difference(list(page.ledger.problems))):
        text = f"the gas falls short of 100 % in {name_rows(rows)}, and is scaled up. Add what is missing, or a total"
        page.ledger.doubt(text, rows.tolist())
    unknown_columns = [column for column in page.having(Role.OTHER) if not column.given]
    for column in unknown_columns:
        for factor in (1, 100):
            share = page.rough(column)[lacking] / factor
            if (share > 0).any() and (np.abs(gap[lacking] - share) < 0.05 * gap[lacking] + 1e-9).mean() > 0.5:
                message = f"may be a component that is not known, for it completes the gas. {remedy(column.name)}"
                raise page.refusal(column, message, lacking)


def _with_traces(page: Page, base: pd.Series, traces: dict[str, Array], label: str) -> pd.Series:
    """Such as --gas CH4 with a column of H2S in ppm. A gas that holds the trace already must agree."""

    def mix(text: str, *amounts: float) -> str | None:
        gas = parse_composition(text, "gas") if text else {}
        added = {name: value for name, value in zip(traces, amounts, strict=True) if value}
        if any(abs(gas[name] / value - 1) > 0.01 for name, value in added.items() if name in gas):
            return None
        added = {name: value for name, value in added.items() if name not in gas}
        return text and format_composition({name: y * (1 - sum(added.values())) for name, y in gas.items()} | added)

    rows = list(zip(base, *(values.tolist() for values in traces.values()), strict=True))
    mixed = {row: mix(*row) for row in set(rows)}
    texts = pd.Series([mixed[row] for row in rows], base.index, name=label, dtype=object)
    page.reject(texts.isna(), label, "differs from the amount in the gas. Give it once.")
    return texts.fillna("")


def _ratios(page: Page, columns: list[Column]) -> pd.Series:
    """Columns such as nC2H6/nCH4. A blank cell of an export that joins several data sets is no ratio."""
    moles = pd.DataFrame(0.0, page.cells.index, list(GASES))
    base = pd.Series("", page.cells.index, dtype=object)
    for column in columns:
        top, bottom = (nist.species(page, name) for name in column.species)
        if unknown := [name for name in (top, bottom) if name not in GASES]:
            raise page.refusal(column, f"{unknown[0]} is no single known gas. Use a name such as i-C4H10.")
        used = page.cells[column.name] != ""
        clash = used & (base != "") & (base != bottom)
        page.reject(clash, column.name, "the ratios have different denominators. Use one.")
        base[used] = bottom
        parts = [part for part in parts_of(page, column, top, Share("mole", 1.0, "fraction")) if not part.kind]
        ratio = sum((part.values * (part.share.scale or 1) for part in parts), np.zeros(len(used)))
        moles.loc[used, top], moles.loc[used, bottom] = ratio[used], 1.0
        page.ledger.used[column.name] = f"moles of {top} a mole of {bottom}"
    moles = moles.div(moles.sum(axis=1), axis=0).fillna(0)
    return as_text(page, {name: moles[name].to_numpy() for name in GASES}, ", ".join(column.name for column in columns))


def require_gas(page: Page, gas: pd.Series) -> None:
    problems = page.ledger.problems
    maybe_unread = len(problems) >= len(gas) or (problems and page.having(Role.GAS, Role.COMPONENT))
    if (gas == "").all() and not maybe_unread:
        raise InputError(
            "does not say which gas it is for. Give it with --gas or gas=, as CH4, as CH4=0.9;C3H8=0.1 or as the "
            "file of a gas analysis (which may be this file, or FILE#SHEET), or add a column 'gas'."
        )
    page.reject(gas == "", "gas", "is empty. Name the gas.")
