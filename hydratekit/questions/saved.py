"""Parameter files: what `hydratelib fit` writes and `model=` reads. docs/files.md describes the format.

Files of every version must stay readable. The numbers of kind "guest" are shifts from the joint model's
published part, so a change to that part needs a new version and a migration.
"""

import csv
import json
import math
from collections.abc import Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from hydratekit.joint import Joint, interval, published
from hydratekit.joint.cell import Cell
from hydratekit.joint.shifts import UNITS, Shifts
from hydratelib.composition.names import canonical
from hydratelib.core.constants import ANGSTROM, Array
from hydratelib.core.errors import InputError
from hydratelib.core.parameters import DATA, Frozen, si_factor
from hydratelib.core.species import ORGANICS
from hydratelib.core.writing import significant
from hydratelib.papers.zhang.langmuir_sets import FIXED_SETS, SWELLING_SETS, lee_holder
from hydratelib.papers.zhang.model import Zhang
from hydratelib.physics.lattice import reference_sizes
from hydratelib.physics.model import Model

from .version1 import lee_holder_version1

if TYPE_CHECKING:
    from hydratelib.core.statistics import Estimate
    from hydratelib.papers.vins.fit import LatticeFit
    from hydratelib.papers.zhang.fit import Extraction

FORMAT, VERSION = "hydratelib-parameters", 3
VERSIONS = {"lattice": 1, "reference": 1, "guest": 2, "species": 3}  # of each kind, the last version that changed it


def _entry(value: float, error: float, unit: str) -> dict[str, Any]:
    numbers = (None if math.isnan(number) else significant(number / si_factor(unit), 10) for number in (value, error))
    return dict(zip(("value", "standard_error"), numbers, strict=True)) | {"unit": unit}


def file_text(kind: str, source: str, parameters: Mapping[str, Any], **more: Any) -> str:
    """JSON with one parameter, or one row of a matrix, a line."""
    head = {"format": FORMAT, "version": VERSIONS[kind], "kind": kind, "fitted_to": source, "parameters": parameters}

    def lines(value: Any) -> str:
        if isinstance(value, dict):
            return "{\n" + ",\n".join(f"    {json.dumps(k)}: {json.dumps(v)}" for k, v in value.items()) + "\n  }"
        return json.dumps(value).replace("], [", "],\n    [")

    return "{\n" + ",\n".join(f"  {json.dumps(key)}: {lines(value)}" for key, value in (head | more).items()) + "\n}\n"


def lattice_text(fits: Iterable["LatticeFit"], source: str) -> str:
    entries = {}
    for fit in fits:
        for n, (alpha, unit) in enumerate(zip(fit.alpha, ("1/K", "1/K2", "1/K3"), strict=True), 1):
            entries[f"{fit.structure} alpha{n}"] = _entry(alpha.value, alpha.error, unit)
        for guest, a0 in fit.a0.items():
            entries[f"{fit.structure} a0 {guest}"] = _entry(a0.value, a0.error, "angstrom")
    return file_text("lattice", source, entries)


def reference_text(found: "Extraction", constants: str, source: str) -> str:
    values: dict[str, Estimate] = {name: getattr(found, name) for name in ("dmu0", "dh0_above", "dh0_below")}
    entries = {name: _entry(estimate.value, estimate.error, "J/mol") for name, estimate in values.items()}
    constants = "lee_holder_2" if constants == "lee_holder" else constants  # the bare name is that of release 0.1.0
    about = {"guest": found.guest, "structure": found.structure, "constants": constants}
    return file_text("reference", source, entries, **about, T_range_K=found.model().T_range)


def guest_text(shifts: Shifts, guest: str, source: str) -> str:
    """All shifts, not only the guest's, so that the file means the same after the shipped ones change."""
    return file_text("guest", source, guest=guest, **shifts_content(shifts))


def shifts_content(shifts: Shifts) -> dict[str, Any]:
    errors = np.sqrt(np.diag(shifts.covariance))
    rows = zip(shifts.names, shifts.values, errors, shifts.units, strict=True)
    lower = (shifts.covariance / np.outer(errors, errors)).round(10)
    entries = {name: _entry(value, error, unit) for name, value, error, unit in rows}
    about = {"parameters": entries, "scatter_K": dict(shifts.scatter), "order": list(shifts.names)}
    return about | {"correlation": [row[: i + 1].tolist() for i, row in enumerate(lower)]}


def load(path: Path) -> Model:
    try:
        content = json.loads(path.expanduser().read_bytes())
        if content["format"] != FORMAT:
            raise ValueError(f"its format is not {FORMAT}")
        version, newest = content["version"], VERSIONS.get(content.get("kind"), VERSION)
        if version not in range(1, newest + 1):
            raise InputError(f"has format version {version}, and this release reads to {newest}. Upgrade hydratelib.")
        if content["kind"] == "species":
            from .saved_species import with_species

            return with_species(content)
        return {"lattice": _lattice, "reference": _reference, "guest": _guest}[content["kind"]](content)
    except OSError as error:
        raise InputError(f"model: {path} cannot be opened ({error.strerror}). Check the path.") from None
    except InputError as error:
        raise InputError(f"model: {path.name} {error}") from None
    except (ValueError, KeyError, TypeError, AttributeError, IndexError) as error:
        why = f"{error} is missing or not known" if isinstance(error, KeyError) else error
        remedy = "Write it again with hydratelib fit."
        raise InputError(f"model: {path.name} is not a sound parameter file ({why}). {remedy}") from None


def _finite(value: Any) -> float:
    if isinstance(value, bool) or not math.isfinite(value):
        raise ValueError(f"{value} is not a number")
    return float(value)


def _si(entry: Mapping[str, Any], unit: str, key: str = "value") -> float:
    if entry["unit"] != unit:
        raise ValueError(f"a value is in {entry['unit']}, not {unit}")
    return _finite(entry[key]) * si_factor(unit)


def _lattice(content: Mapping[str, Any]) -> Model:
    entries, cells = content["parameters"], {}
    for structure in {name.split()[0] for name in entries}:
        alpha = tuple(_si(entries[f"{structure} alpha{n}"], unit) for n, unit in enumerate(("1/K", "1/K2", "1/K3"), 1))
        sizes = [name for name in entries if name.startswith(f"{structure} a0 ")]
        own = {name.split(" ", 2)[2]: _si(entries[name], "angstrom") for name in sizes}
        if not own or min(own.values()) < ANGSTROM:
            raise ValueError(f"{structure} has no positive a0")
        cells[structure] = Cell(structure, alpha, Frozen(reference_sizes(structure) | own))
    return Joint(cells=Frozen(cells))


def _reference(content: Mapping[str, Any]) -> Model:
    entries, name = content["parameters"], content["constants"]
    dmu0 = _si(entries["dmu0"], "J/mol")
    above, below = (
        math.nan if entries[key]["value"] is None else _si(entries[key], "J/mol") for key in ("dh0_above", "dh0_below")
    )
    if math.isnan(above) and math.isnan(below):
        raise ValueError("it has no dh0")
    reference_sizes(content["structure"])
    swelling = SWELLING_SETS | {"lee_holder": lee_holder_version1, "lee_holder_2": lee_holder}
    constants = partial(swelling[name], dmu0=dmu0) if name in swelling else FIXED_SETS[name]
    low, high = map(_finite, content["T_range_K"])
    guest = canonical(content["guest"], "gas")
    return Zhang.linear(guest, content["structure"], constants, dmu0, above, below, (low, high))


def _migrate(content: Mapping[str, Any]) -> Mapping[str, Any]:
    """A file of kind guest in version 2.

    Version 1 has no `order`: its correlations follow the order in which its release wrote the shifts, whatever a
    JSON tool has since done to the keys. Its solution and its scatter need no change: see `Shifts.table`.
    """
    if content["version"] > 1:
        return content
    with (DATA / "parameters/joint_version1.csv").open(encoding="utf-8", newline="") as file:
        order = [row["shift"] for row in csv.DictReader(file) if row["shift"] in content["parameters"]]
    return {**content, "version": 2, "order": order}


def _check_shift(name: str) -> None:
    who, where, cage, _ = name.split()
    subjects = ("*", "lattice", "brine", "organic", *ORGANICS, *published.GUESTS)
    if who not in subjects or where not in ("*", "sI", "sII", "sH") or cage not in ("*", "small", "large"):
        raise ValueError(f"{name} is no shift")


def _correlation(rows: list[list[float]], size: int) -> Array:
    if [len(row) for row in rows] != list(range(1, size + 1)):
        raise ValueError("its correlation is no lower triangle with a row a shift")
    lower = np.zeros((size, size))
    lower[np.tril_indices(size)] = [_finite(cell) for row in rows for cell in row]
    if np.linalg.eigvalsh(lower).min() < -1e-6:
        raise ValueError("its correlation would make a variance negative")
    return lower + np.tril(lower, -1).T


def _guest(content: Mapping[str, Any]) -> Model:
    return Joint(read_shifts(_migrate(content)))


def read_shifts(content: Mapping[str, Any]) -> Shifts:
    entries, names, scatter = content["parameters"], tuple(content["order"]), content["scatter_K"]
    for name in entries:
        _check_shift(name)
    if sorted(names) != sorted(entries):
        raise ValueError(f"the order of its shifts does not match them: {sorted({*names} ^ {*entries})[:3]}")
    units = {name: UNITS[name.split()[-1]] for name in names}
    values = np.array([_si(entries[name], units[name]) for name in names])
    errors = np.array([_si(entries[name], units[name], "standard_error") for name in names])
    covariance = _correlation(content["correlation"], len(names)) * np.outer(errors, errors)
    return Shifts(names, values, covariance, {key: _finite(scatter[key]) for key in interval.sources(scatter)})
