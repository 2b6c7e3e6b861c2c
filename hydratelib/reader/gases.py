"""The gas of each row, from a column for each component or from mole ratios."""

import numpy as np
import pandas as pd

from hydratelib.core.constants import Array
from hydratelib.core.errors import InputError, name_rows
from hydratelib.core.species import GASES, format_composition, parse_composition, recognise

from .amounts import Part, mole_fractions
from .conditions import mend
from .numbers import BLANKS, MISSING
from .sheet import Sheet
from .units import Share, share_name


def as_text(sheet: Sheet, shares: dict[str, Array], label: str) -> pd.Series:
    """The clean form of each row, written once for each distinct one."""
    if not shares:
        return pd.Series("", sheet.cells.index, name=label, dtype=object)
    rows, places = np.unique(np.column_stack(list(shares.values())), axis=0, return_inverse=True)
    texts = np.array([format_composition(dict(zip(shares, row, strict=True))) for row in rows.tolist()], object)
    return pd.Series(texts[places.ravel()], sheet.cells.index, name=label, dtype=object)


def one_a_species(sheet: Sheet, columns: list[str], preferred: tuple[str, ...]) -> tuple[list[Part], list[Part]]:
    """The parts to use; and those of a species that the row gives on a second basis too, which are spare."""
    used: list[Part] = []
    spare: list[Part] = []
    filled: dict[str, dict[str, np.ndarray]] = {}
    for column in sorted(columns, key=lambda column: sheet.headings[column].share.basis not in preferred):
        heading = sheet.headings[column]
        (species,), here = heading.species, ~sheet.cells[column].str.lower().isin(BLANKS).to_numpy()
        taken = np.zeros(len(here), bool)
        for other, there in filled.setdefault(species, {}).items():
            if (here & there).any() and sheet.headings[other].share == heading.share:
                raise sheet.refuse(column, f'{species} also has the column {other!r}. Keep one: --ignore "{column}".')
            taken |= there
        filled[species][column] = here
        for part in sheet.parts(column, species):
            used.append(part._replace(values=part.values * ~taken))
            spare += [part._replace(values=part.values * taken)] * bool((here & taken).any())
        if (here & ~taken).any() or not here.any():
            sheet.read_as[column] = f"{species} in {share_name(heading.share)}" if any(heading.share) else species
    return used, spare


def gas_columns(sheet: Sheet, base: pd.Series) -> tuple[pd.Series | None, bool]:
    """The gas that the columns give; and whether they are only traces, which have been added to the `base` gas."""
    columns = sheet.columns("component")
    if ratios := sheet.columns("ratio"):
        if columns:
            raise sheet.refuse(ratios[0], "mole ratios stand beside fractions. Keep one of the two.")
        return _ratios(sheet, ratios), False
    if not columns:
        return None, False
    label = ", ".join(columns)
    only_traces = all(sheet.headings[column].share.trace for column in columns) and (base != "").any()
    if not only_traces:
        columns += [column for column in sheet.columns("water") if _is_vapour(sheet, column)]
        columns += [column for column in sheet.columns("total") if _is_gas_total(sheet, column)][:1]
    finest = sorted(columns, key=lambda column: not sheet.headings[column].share.trace)  # 8 ppm before 0.00 %
    parts, _ = one_a_species(sheet, finest, ("mole", "volume", ""))
    if only_traces:
        return _with_traces(sheet, base, mole_fractions(parts, sheet.blamer(label), np.ones(len(base))), label), True
    before = dict(sheet.problems)
    gas = mole_fractions(parts, sheet.blamer(label))
    _find_missing(sheet, parts, before)
    return as_text(sheet, gas, label), False


def _is_vapour(sheet: Sheet, column: str) -> bool:
    """Water among the components of a gas is a small share. A large one is of the solution or the whole stream."""
    share, amounts = sheet.headings[column].share, sheet.numbers(column)
    percent = share.name in ("", "fraction") and max(sheet.numbers(c).max() for c in sheet.columns("component")) > 1.5
    scale = 0.01 if percent else share.scale or 1
    if "/" in share.basis and share.basis != "mass/gas":
        return False
    with_it = sum(
        sheet.numbers(c) * (0.01 if percent else sheet.headings[c].share.scale or scale)
        for c in sheet.columns("component")
    )
    return bool((amounts * scale).max() < 0.1 or ((with_it + amounts * scale - 1).abs() < 0.01).all())


def _is_gas_total(sheet: Sheet, column: str) -> bool:
    totals = sheet.numbers(column)
    near = totals.between(0.9, 1.1) | totals.between(90, 110)
    return bool(near.any() and (near | (totals == 0)).all())


def _find_missing(sheet: Sheet, parts: list[Part], before: dict[int, str]) -> None:
    """A column that closes the gap in the sum is a component too, however small."""
    counted = [part.values * (part.share.scale or 1) for part in parts if part.species != "total" and not part.kind]
    raw = sum(counted, np.zeros(len(sheet.cells)))
    gap = 1 - np.where(raw > 50, raw / 100, raw)
    lacking = (gap > 1e-6) & (gap < 1) & ~sheet.cells.index.isin(list(before))
    if not lacking.any() or any(part.kind == "balance" for part in parts):
        return
    short = lacking & (gap > 1e-3) & (not any(part.species == "total" and part.values.any() for part in parts))
    for column in sheet.columns("component"):
        unknown = short & sheet.cells[column].str.lower().isin(MISSING)
        sheet.blame(unknown, column, "is not given, and the rest falls short of the whole. Give its amount.")
    if len(rows := sheet.cells.index[short & (gap > 2e-3)].difference(list(sheet.problems))):
        sheet.notes.append(f"has a gas that falls short of 100 % in {name_rows(rows)}: scaled up. Is a part missing?")
    for column in sheet.columns("", "gas?"):
        for factor in (1, 100) if column not in sheet.said else ():
            share = sheet.numbers(column).to_numpy()[lacking] / factor
            if (share > 0).any() and (np.abs(gap[lacking] - share) < 0.05 * gap[lacking] + 1e-9).mean() > 0.5:
                message = f"completes the gas, but is not a known component. {mend(column)}"
                raise sheet.refuse(column, message, sheet.cells.index[lacking][0])


def _with_traces(sheet: Sheet, base: pd.Series, traces: dict[str, Array], label: str) -> pd.Series:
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
    sheet.blame(texts.isna(), label, "differs from the amount in the gas. Give it once.")
    return texts.fillna("")


def nist_species(sheet: Sheet, formula: str) -> str:
    """A formula, or the isomer that the block above the table names, as in "2-methylpropane(C4H10)"."""
    above = [cell for remark in sheet.remarks for cell in remark.cells]
    isomers = [cell.removesuffix(f"({formula})") for cell in above if cell.endswith(f"({formula})")]
    found = (len(isomers) == 1 and recognise(isomers[0])) or recognise(formula)
    return found if found and found not in ("C4", "C5", "propylene" * (not isomers)) else formula


def _ratios(sheet: Sheet, columns: list[str]) -> pd.Series:
    """Columns such as nC2H6/nCH4. A blank cell of an export that joins several data sets is no ratio."""
    moles = pd.DataFrame(0.0, sheet.cells.index, list(GASES))
    base = pd.Series("", sheet.cells.index, dtype=object)
    for column in columns:
        top, bottom = (nist_species(sheet, name) for name in sheet.headings[column].species)
        if stranger := [name for name in (top, bottom) if name not in GASES]:
            raise sheet.refuse(column, f"{stranger[0]} is no single known gas. Use a name such as i-C4H10.")
        used = sheet.cells[column] != ""
        sheet.blame(used & (base != "") & (base != bottom), column, "the ratios have different denominators. Use one.")
        base[used] = bottom
        parts = [part for part in sheet.parts(column, top, Share("mole", 1.0, "fraction")) if not part.kind]
        ratio = sum((part.values * (part.share.scale or 1) for part in parts), np.zeros(len(used)))
        moles.loc[used, top], moles.loc[used, bottom] = ratio[used], 1.0
        sheet.read_as[column] = f"moles of {top} a mole of {bottom}"
    moles = moles.div(moles.sum(axis=1), axis=0).fillna(0)
    return as_text(sheet, {name: moles[name].to_numpy() for name in GASES}, ", ".join(columns))


def require_gas(sheet: Sheet, gas: pd.Series) -> None:
    if (
        (gas == "").all()
        and len(sheet.problems) < len(gas)
        and not (sheet.problems and sheet.columns("gas", "component"))
    ):
        raise InputError(
            "does not say which gas it is for. Give it with --gas or gas=, as CH4, as CH4=0.9;C3H8=0.1 or as the "
            "file of a gas analysis (which may be this file, or FILE#SHEET), or add a column 'gas'."
        )
    sheet.blame(gas == "", "gas", "is empty. Name the gas.")
