"""The gas and the solution of each row, in the clean text form, from whichever form the file has."""

import re

import pandas as pd

from hydratelib.core.errors import InputError
from hydratelib.core.feed import SUM_TOLERANCE, fractions
from hydratelib.core.species import GASES, SOLUTES, canonical, format_composition, molar_mass, recognise

from .numbers import BLANKS
from .sheet import Sheet


def clean(text: str, argument: str) -> str:
    """Any text that the library understands as a composition, checked and in the clean form."""
    if argument == "promoter":
        return canonical(text, argument)
    if argument == "aqueous" and text.lower() in ("0", "water", "h2o", "pure water"):
        return ""
    return format_composition({name: float(value) for name, value in fractions(text, argument).items()})


def compositions(sheet: Sheet, given: dict[str, str | None]) -> dict[str, pd.Series]:
    """The columns gas, aqueous and promoter. What the user has `given` fills the rows that state none."""
    for column in sheet.columns("stranger"):
        if (used := _numeric(sheet, column) > 0).any():
            raise sheet.refuse(
                column,
                f"may be a component that is not known, or is in a unit that is not. Known are "
                f"{', '.join([*GASES, *SOLUTES])}, as fractions or per cent. Rename or remove the column.",
                used.idxmax(),
            )
    named = _named_compounds(sheet)
    from_columns = {"gas": _gas_columns(sheet), "aqueous": _solute_columns(sheet)}
    result = {}
    for argument, option in given.items():
        stated = [
            sheet.convert(sheet.cells[column], lambda text, a=argument: clean(text, a), "")  # type: ignore[misc]
            for column in sheet.columns(argument)
        ]
        if (spread := from_columns.get(argument)) is not None:
            stated.append(spread)
        if option:
            stated.append(pd.Series(clean(option, argument), sheet.cells.index, name=f"--{argument}"))
        merged = pd.Series("", sheet.cells.index, dtype=object)
        for texts in stated:
            clash = (merged != "") & (texts != "") & (merged != texts)
            sheet.blame(
                merged.index[clash], str(stated[0].name), f"differs from {texts.name}. Give the {argument} once."
            )
            merged = merged.where(merged != "", texts)
        result[argument] = merged
    _use_named(sheet, named, result)
    return result


def _numeric(sheet: Sheet, column: str) -> pd.Series:
    return pd.to_numeric(sheet.cells[column].str.replace(",", ".").str.rstrip("% "), errors="coerce").fillna(0)


def _as_text(shares: pd.DataFrame, label: str) -> pd.Series:
    names = list(shares)
    texts = [format_composition(dict(zip(names, row, strict=True))) for row in shares.to_numpy()]  # type: ignore[arg-type]
    return pd.Series(texts, shares.index, name=label, dtype=object)


def _by_species(sheet: Sheet, role: str) -> dict[str, str]:
    columns: dict[str, str] = {}
    for column in sheet.columns(role):
        (species,) = sheet.headings[column].species
        if columns.setdefault(species, column) != column:
            raise sheet.refuse(column, f"{species} also has the column {columns[species]!r}. Keep one.")
    return columns


def _named_compounds(sheet: Sheet) -> pd.Series:
    """The system as NIST's database names it, "CH4 + H2O in Hydrate + ...", in a column or the title."""
    texts = pd.Series(next((c for c in sheet.preamble if re.search(r"H2O.* in Hydrate", c)), ""), sheet.cells.index)
    for column in sheet.columns("compounds"):
        texts = sheet.cells[column]
    names = {text: re.split(r"\s*\+\s*", text.split(" in ")[0]) for text in texts.unique()}
    water = ("H2O", "water", *BLANKS)
    return texts.map({text: tuple(_species(sheet, n) for n in names[text] if n not in water) for text in names})


def _species(sheet: Sheet, formula: str) -> str:
    """A formula, or the isomer that the block above the table names, as in "2-methylpropane(C4H10)"."""
    isomers = [cell.removesuffix(f"({formula})") for cell in sheet.preamble if cell.endswith(f"({formula})")]
    return recognise(formula) or (len(isomers) == 1 and recognise(isomers[0])) or formula


def _use_named(sheet: Sheet, named: pd.Series, result: dict[str, pd.Series]) -> None:
    """A lone named gas is the gas. Any other named compound must have an amount, or it would be ignored."""
    for compounds, rows in named.groupby(named).groups.items():
        assert isinstance(compounds, tuple)
        gases = [name for name in compounds if name not in SOLUTES]
        if len(gases) == 1 and gases[0] in GASES:
            result["gas"].loc[rows] = result["gas"].loc[rows].replace("", f"{gases[0]}=1")
        stated = result["gas"].loc[rows] + ";" + result["aqueous"].loc[rows] + ";" + result["promoter"].loc[rows]
        in_columns = {name for heading in sheet.headings.values() for name in heading.species}
        for name in sorted(set(compounds) - in_columns):
            message = f"names {name}, but no amount of it is given. Add a column for it, or --gas or --aqueous."
            sheet.blame(stated.index[~stated.str.contains(rf"(?:^|;){re.escape(name)}(?:=|$)")], "Compounds", message)


def _gas_columns(sheet: Sheet) -> pd.Series | None:
    columns = _by_species(sheet, "component")
    if ratios := sheet.columns("ratio"):
        if columns:
            raise sheet.refuse(ratios[0], "mole ratios stand beside fractions. Keep one of the two.")
        return _gas_ratios(sheet, ratios)
    if not columns:
        return None
    for column in columns.values():
        if "mass" in sheet.headings[column].unit:
            raise sheet.refuse(column, "the gas is given by mass. Give mole fractions or mol %.")
    shares = pd.DataFrame({species: sheet.shares(column) for species, column in columns.items()})
    total = shares.sum(axis=1)
    unmarked = not any(re.search("percent|fraction", sheet.headings[c].unit) for c in columns.values())
    scale = total.between(50, 150).map({True: 100.0 if unmarked else 1.0, False: 1.0})
    gap = 1 - total / scale
    for column in sheet.columns(""):  # a column that closes the gap is a component too
        if not (lacking := (gap > 1e-6) & (total > 0)).any():
            break
        for factor in (1, 100):
            share = _numeric(sheet, column) / factor
            if (share > 0)[lacking].any() and ((gap - share).abs() < 0.05 * gap + 1e-9)[lacking].mean() > 0.5:
                message = "completes the gas, but is not a known component. Rename it, or remove it and rescale."
                raise sheet.refuse(column, message, lacking.idxmax())
    label = ", ".join(columns.values())
    for value, rows in total[(gap.abs() > SUM_TOLERANCE + 1e-12) & (total > 0)].groupby(total).groups.items():
        sheet.blame(rows, label, f"the fractions add up to {value:g}, not 1. Give every component of the gas.")
    return _as_text(shares.div(scale, axis=0), label)


def _gas_ratios(sheet: Sheet, columns: list[str]) -> pd.Series:
    """Columns such as nC2H6/nCH4. A blank cell of an export that joins several data sets is no ratio."""
    pairs = {column: [_species(sheet, name) for name in sheet.headings[column].species] for column in columns}
    moles = pd.DataFrame(0.0, sheet.cells.index, list(GASES))
    base = pd.Series("", sheet.cells.index, dtype=object)
    for column, (top, bottom) in pairs.items():
        if stranger := [name for name in (top, bottom) if name not in GASES]:
            raise sheet.refuse(column, f"{stranger[0]} is no single known gas. Use a name such as i-C4H10.")
        used = sheet.cells[column] != ""
        clash = used & (base != "") & (base != bottom)
        sheet.blame(base.index[clash], column, "the ratios have different denominators. Use one.")
        base[used] = bottom
        moles.loc[used, top], moles.loc[used, bottom] = sheet.shares(column)[used], 1.0
    return _as_text(moles.div(moles.sum(axis=1), axis=0).fillna(0), ", ".join(columns))


def _solute_columns(sheet: Sheet) -> pd.Series | None:
    columns = _by_species(sheet, "solute")
    if not columns:
        return None
    shares = pd.DataFrame({species: sheet.shares(column) for species, column in columns.items()})
    by_mole = {"mole" in sheet.headings[column].unit for column in columns.values()}
    for species, column in columns.items():
        if not sheet.headings[column].unit and ((shares[species] > 0) & ~sheet.cells[column].str.endswith("%")).any():
            raise sheet.refuse(column, f"has no unit. Write {species} (wt %) or {species} (mass fraction).")
        if len(by_mole) > 1:
            raise sheet.refuse(column, "mole and mass fractions are mixed. Give all solutes by mass.")
    label, water = ", ".join(columns.values()), 1 - shares.sum(axis=1)
    sheet.blame(shares.index[water < 0], label, "the solutes add up to more than 1. Put % in the heading if meant.")
    if True in by_mole:
        masses = shares * [molar_mass(species) for species in columns]
        shares = masses.div(masses.sum(axis=1) + water * molar_mass("H2O"), axis=0)
    return _as_text(shares, label)


def require_gas(sheet: Sheet, gas: pd.Series) -> None:
    if (gas == "").all() and not sheet.problems:
        raise InputError(
            "does not say which gas it is for. Give it with --gas or gas=, as CH4 or CH4=0.9;C3H8=0.1, "
            "or add a column 'gas'."
        )
    sheet.blame(gas.index[gas == ""], "gas", "is empty. Name the gas.")
