"""hydratelib fit

examples:
  hydratelib fit lattice cells.csv --out lattice.json
  hydratelib fit reference measured.xlsx --gas CO2 --out reference.json
  hydratelib fit guest measured.xlsx --gas CO2 --out co2.json
  hydratelib fit guest krypton.csv --gas krypton --structure sII --out krypton.json
  hydratelib fit solute freezing.csv --solute DEG --molar-mass 106.12 --out deg.json
  hydratelib predict --gas CO2 --pressure "3 MPa" --model co2.json

Where the file states its gases, --gas selects the rows of one.
"""

import os
import re
from argparse import ArgumentParser, Namespace

import pandas as pd

from hydratekit.joint import Joint
from hydratekit.joint.errors import about
from hydratekit.joint.fit import fit_guest
from hydratekit.joint.published import GUESTS
from hydratekit.questions import saved
from hydratekit.questions.own_data import gas_notes, read_points, refuse_dried, stable_points, structure_of
from hydratekit.questions.predictions import only_guest, predict, shift_changes, summary, unit_slip
from hydratekit.reader import is_file, read
from hydratelib.calls.models import get_model
from hydratelib.cli import tell
from hydratelib.composition.names import recognise
from hydratelib.core.constants import ANGSTROM
from hydratelib.core.errors import InputError
from hydratelib.core.writing import writable, write_whole
from hydratelib.papers.vins.fit import fit_lattice
from hydratelib.papers.zhang.fit import extract_from
from hydratelib.papers.zhang.points import usable_points
from hydratelib.physics.lattice import structure_name

from .fit_species import CONSTANTS, add_constants, fit_species
from .options import add_feed_options, add_file_options, reader_options, refuse, write_result

Outcome = tuple[pd.DataFrame, str]  # what to print, and the text of the parameter file


def add_arguments(parser: ArgumentParser) -> None:
    text = "Vinš's correlation, Zhang's Δμ0 and Δh0, a guest or promoter that is ours or new, or a new solute"
    parser.add_argument("kind", choices=["lattice", "reference", "guest", "solute"], help=text)
    parser.add_argument("file", help="CSV, text or Excel")
    parser.add_argument("--out", help="the parameter file to write, as JSON")
    add_feed_options(parser)
    parser.add_argument("--guest", help="the guest to fit, if the file holds several or it is new")
    parser.add_argument("--solute", help="the name of the new solute")
    text = "by default the file's, or that of a guest of ours"
    parser.add_argument("--structure", choices=["sI", "sII", "sH"], help=text)
    text = "reference: klauda_sandler (default), ballard_sloan, munck, lee_holder or calibrated"
    parser.add_argument("--constants", help=text)
    add_constants(parser)
    add_file_options(parser)


def run(options: Namespace) -> int:
    new = _new_species(options)
    why = f"has no part in a fit of kind {options.kind}"
    if options.kind == "guest" and not new:
        why += ", unless --guest names a new one"
    unused = {
        "lattice": ("aqueous", "promoter", "model", "guest", "constants", "solute", *CONSTANTS),
        "reference": ("model", "solute", *CONSTANTS),
        "guest": ("constants", "solute", "ions") if new else ("structure", "constants", "solute"),
        "solute": ("promoter", "guest", "structure", "constants", "Tc", "pc", "omega", "core", "henry"),
    }
    refuse(options, unused[options.kind], why)
    out = None if options.out is None else writable(options.out)
    inputs = [os.path.expanduser(name) for name in (options.file, options.gas) if name]
    if out and out.exists() and any(os.path.isfile(name) and out.samefile(name) for name in inputs):
        raise InputError("--out is the data file itself. Choose another name, such as fit.json.")
    shown, text = fit_species(new, options) if new else _fit_ours(options)
    if out:
        write_whole(out, text)
    write_result(shown, options, digits=8)
    tell(f"Saved. Use it with --model {options.out}" if options.out else "Not saved: --out FILE would keep it.")
    return 0


def _new_species(options: Namespace) -> str | None:
    """The name of the species to fit, if it is none of the joint model's guests."""
    if options.kind == "solute" and not options.solute:
        raise InputError("--solute: name the new solute, as in --solute DEG --molar-mass 106.12.")
    if options.kind != "guest":
        return options.solute if options.kind == "solute" else None
    lone_gas = options.gas and not is_file(options.gas) and not re.search(r"[=:;%]", options.gas)
    names = [options.guest] if options.guest else [options.promoter, lone_gas and options.gas]
    new = [name for name in names if name and recognise(name) not in GUESTS]
    if not new and any(getattr(options, name) is not None for name in CONSTANTS):
        raise InputError("--guest: constants are for a new species. Name it, with a name that no guest of ours has.")
    return new[0] if new else None


def _fit_ours(options: Namespace) -> Outcome:
    if options.kind == "lattice":
        table = read(options.file, "lattice", need=("a",), **reader_options(options)).checked()
    else:
        table = read_points(options.file, **reader_options(options))
    tell(table.account, *table.notes)
    fit = {"lattice": _lattice, "reference": _reference, "guest": _guest}[options.kind]
    with about(table.name):
        return fit(table.frame(), table.name, options)


def _lattice(rows: pd.DataFrame, source: str, options: Namespace) -> Outcome:
    if not options.structure and "structure" not in rows:
        raise InputError("the structure is not stated. Add a column 'structure', or give --structure.")
    named = set(rows["structure"].map(structure_name)) if "structure" in rows else set()
    structures = [options.structure] if options.structure else sorted(named & {"sI", "sII"}) or ["sI"]
    if others := sorted(named - {*structures, ""}):
        tell(f"The rows of {' and '.join(others)} are not fitted.")
    fits = [fit_lattice(rows, structure) for structure in structures]
    for fit in fits:
        errors = f"AD {fit.AD / ANGSTROM:.4f} Å, AAD {fit.AAD / ANGSTROM:.4f} Å"
        tell(*fit.notes, f"{fit.structure}: {len(fit.points)} points, {errors}.")
    shown = pd.concat({fit.structure: fit.to_frame() for fit in fits}, names=["structure"]).reset_index()
    return shown, saved.lattice_text(fits, source)


def _refuse_slip(rows: pd.DataFrame) -> None:
    if slip := unit_slip(rows):
        raise InputError(f"{slip} Correct the heading.")


def _reference(rows: pd.DataFrame, source: str, options: Namespace) -> Outcome:
    guest, constants = only_guest(rows, options.guest), options.constants or "klauda_sandler"
    structure = options.structure or structure_of(rows, guest)
    usable, notes = usable_points(rows, guest, structure)
    tell(*notes, f"{len(usable)} of {len(rows)} rows are of {guest} gas alone with water or ice, taken as {structure}.")
    refuse_dried(usable)
    _refuse_slip(usable)
    found = extract_from(usable, guest, structure, constants=constants)
    tell(*found.notes, *(f"Suspect, by the paper's rule: {text}." for text in found.suspicions()))
    return found.to_frame(), saved.reference_text(found, constants, source)


def _guest(rows: pd.DataFrame, source: str, options: Namespace) -> Outcome:
    guest, start = only_guest(rows, options.guest), get_model(options.model)
    if guest not in GUESTS:
        raise InputError(f"{guest} is no guest of the joint model. To fit it as a new one, give --guest {guest}.")
    if not isinstance(start, Joint):
        raise InputError("--model: a refit starts from the joint model, or from a file of kind guest.")
    _refuse_slip(rows)
    rows, notes = stable_points(rows, start)
    tell(*notes, *gas_notes(rows))
    shifts = fit_guest(rows, guest, start.shifts)
    for label, model in (("Before", start), ("Fitted", Joint(shifts))):
        tell(f"{label}: {summary(predict(rows, model)['subcooling_K'])}")
    return shift_changes(start.shifts, shifts, guest), saved.guest_text(shifts, guest, source)
