"""`hydratelib fit guest` of a new species, and `hydratelib fit solute`."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from typing import Any

import pandas as pd

from hydratekit.joint.errors import about
from hydratekit.questions import fits
from hydratekit.questions.own_data import read_points, refuse_dried
from hydratekit.questions.saved_species import species_text
from hydratekit.reader import Table, read
from hydratelib.cli import tell
from hydratelib.composition.names import identity, knowing, parse_composition, recognise
from hydratelib.core.constants import ANGSTROM, MPA
from hydratelib.core.errors import InputError, within
from hydratelib.physics.species import Species

from .options import quantity, reader_options

CONSTANTS = {  # an option: its help, and its unit in SI or the kind of quantity whose unit it states
    "Tc": ('the critical temperature, as "369.9 K"', "T"),
    "pc": ('the critical pressure, as "42.5 bar"', "p"),
    "omega": ("the acentric factor", 1.0),
    "molar_mass": ("in g/mol", 1e-3),
    "core": ("the Kihara core radius in Å", ANGSTROM),
    "henry": ('fugacity over mole fraction in water, as "90 MPa"', "p"),
    "density": ("of the liquid, in kg/m³", 1.0),
    "ions": ("the particles that a salt makes: 2 for NaBr", 1.0),
}


def add_constants(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("for a new species; without --molar-mass, CoolProp is asked by its name")
    for name, (text, unit) in CONSTANTS.items():
        group.add_argument(f"--{name.replace('_', '-')}", type=str if isinstance(unit, str) else float, help=text)


def fit_species(name: str, options: Namespace) -> tuple[pd.DataFrame, str]:
    """What to print, and the text of the parameter file."""
    constants: dict[str, Any] = {}
    for key, (_, unit) in CONSTANTS.items():
        if (given := getattr(options, key)) is not None:
            constants[key] = quantity(options, f"--{key}", given, unit) if isinstance(unit, str) else given * unit
    if options.molar_mass is not None:
        within("--molar-mass", options.molar_mass, 1, 1000, "g/mol")
    species, base = fits.species_and_base(Species(name, **constants) if constants else name, options.model)
    is_solute = options.kind == "solute"
    if not is_solute and not species.Tc and name == options.gas:
        raise InputError("--Tc, --pc, --omega: a gas needs them. Or leave out --molar-mass, so that CoolProp is asked.")
    with knowing([*base.species, fits.ideal_solute(species) if is_solute else fits.first_guess(species)[0]]):
        if is_solute and not options.gas:
            table = read(options.file, "solution", need=("T",), **reader_options(options)).checked()
        elif options.promoter:
            table = _rows_with_promoter(read(options.file, need=("T", "p"), **reader_options(options)), name).checked()
        else:
            table = read_points(options.file, **reader_options(options))
        tell(table.account, *table.notes)
        with about(table.name):
            refuse_dried(table.values)
            fit = (_solute if is_solute else _guest)(table.frame(), species, base, options)
    tell(*fit.notes, fit._headline())
    return fit.to_frame(), species_text(fit.model(), table.name)


def _rows_with_promoter(table: Table, name: str) -> Table:
    """Where the file states its promoters, --promoter selects the rows of one."""
    stated = table.cells.rename(columns=str.lower).get("promoter", pd.Series("", table.cells.index))
    others = stated.index[(stated != "") & (stated.map(identity) != identity(name))]
    problems = {row: why for row, why in table.problems.items() if row not in others}
    return replace(table, cells=table.cells.drop(others), values=table.values.drop(others), problems=problems)


def _amounts(rows: pd.DataFrame, argument: str) -> dict[str, Any]:
    """The fraction of each species in each row."""
    found = [parse_composition(text, argument) if text else {} for text in rows[argument].fillna("")]
    return {name: [row.get(name, 0.0) for row in found] for row in found for name in row}


def _guest(rows: pd.DataFrame, species: Species, base: Any, options: Namespace) -> fits.SpeciesFit:
    own, gas = recognise(species.name), _amounts(rows, "gas")
    if {recognise(name) if name else None for name in rows["promoter"]} != {None if own in gas else own}:
        raise InputError(f"every row must hold {species}: as the promoter, or in the gas with no promoter.")
    if not options.structure and "structure" not in rows:
        raise InputError("the structure is not stated. Add a column 'structure', or give --structure.")
    structure, T, p = options.structure or rows["structure"], rows["T_K"], rows["p_MPa"] * MPA
    return fits.fit_guest(species, structure, T, p, gas=gas, aqueous=_amounts(rows, "aqueous"), model=base)


def _solute(rows: pd.DataFrame, species: Species, base: Any, options: Namespace) -> fits.SpeciesFit:
    solutes, gas = _amounts(rows, "aqueous"), _amounts(rows, "gas")
    if list(solutes) != [recognise(species.name)] or rows["promoter"].any():
        raise InputError(f"the rows must hold {species} alone in the water, as in a column '{species} (wt %)'.")
    if not gas and (rows["p_MPa"] > 0.2).any():
        raise InputError("these pressures are not those of freezing points. Name the hydrate's gas with --gas.")
    (w,) = solutes.values()
    return fits.fit_solute(species, w, rows["T_K"], rows["p_MPa"] * MPA if gas else None, gas=gas or None, model=base)
