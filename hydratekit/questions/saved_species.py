"""Parameter files of kind "species": a user's species, with the whole of the model that they were fitted on."""

import json
from collections.abc import Mapping
from dataclasses import astuple, fields
from typing import Any

from hydratekit.joint import Joint
from hydratekit.joint.cell import Cell
from hydratelib.calls.models import MODELS, get_model, named_parts
from hydratelib.core.errors import InputError
from hydratelib.core.parameters import Frozen
from hydratelib.papers.ghorbanzadeh import LIQUIDS
from hydratelib.papers.khan import Khan
from hydratelib.physics.fluids.cubic import EQUATIONS
from hydratelib.physics.hydrate_model import ROLES, HydrateModel
from hydratelib.physics.lattice import STRUCTURES
from hydratelib.physics.species import Species

from .fitted import FittedGuest, FittedLiquid, FittedSolute
from .saved import file_text, read_shifts, shifts_content

_KINDS = {"given": Species, "guest": FittedGuest, "liquid promoter": FittedLiquid, "solute": FittedSolute}


def species_text(model: HydrateModel, source: str) -> str:
    """Each part goes by its name. "joint" and "khan" then mean the models that the file holds."""
    owners = [getattr(getattr(model, role), "model", None) for role in ROLES]
    shifts = getattr(model.solution, "shifts", None) or Joint().shifts
    joint = next((owner for owner in owners if type(owner) is Joint), Joint(shifts))
    khan = next((owner for owner in owners if type(owner) is Khan and owner.eos in EQUATIONS.values()), Khan())
    parts = {}
    for role in ROLES:
        names = [name for name, part in _choices(role, joint, khan).items() if part == getattr(model, role)]
        if not names:
            raise InputError(f"model: its {role} is your own, which a parameter file cannot hold. Pickle the model.")
        parts[role] = names[0]
    more: dict[str, Any] = {}
    if "joint" in parts.values():
        cells = {name: [cell.alpha, dict(cell.a0)] for name, cell in joint.cells.items()}
        more["joint"] = shifts_content(joint.shifts) | {"cells": cells}
    if "khan" in parts.values():
        eos = next(name for name, function in EQUATIONS.items() if function is khan.eos)
        more["khan"] = _content(khan, eos=eos)
    kinds = {kind: name for name, kind in _KINDS.items()}
    species = {own.name: {"kind": kinds[type(own)], **_content(own)} for own in model.species}
    return file_text("species", source, species, parts=parts, **more)


def with_species(content: Mapping[str, Any]) -> HydrateModel:
    joint, khan = Joint(), Khan(**content.get("khan", {}))
    if "joint" in content["parts"].values():
        cells = content["joint"]["cells"].items()
        sizes = {name: Cell(name, tuple(alpha), Frozen(a0)) for name, (alpha, a0) in cells}
        joint = Joint(read_shifts(content["joint"]), Frozen(sizes))
    parts = {role: _choices(role, joint, khan)[content["parts"][role]] for role in ROLES}
    return HydrateModel(**parts, species=[_species(name, dict(entry)) for name, entry in content["parameters"].items()])


def _choices(role: str, joint: Joint, khan: Khan) -> dict[str, Any]:
    names = [*MODELS, *(f"lattice_distortion:{liquid}" for liquid in LIQUIDS)]
    models = {name: get_model(name) for name in names} | {"joint": joint, "khan": khan}
    return named_parts(role) | {name: getattr(model, role) for name, model in models.items()}


def _content(item: Any, **instead: Any) -> dict[str, Any]:
    """The fields of a species or of `Khan` as JSON, in SI. A potential is its three numbers."""
    values = {field.name: getattr(item, field.name) for field in fields(item) if field.name != "name"} | instead
    text = json.dumps(values, default=lambda value: dict(value) if isinstance(value, Mapping) else astuple(value))
    return json.loads(text)


def _species(name: str, entry: dict[str, Any]) -> Species:
    def as_tuples(value: Any) -> Any:
        return tuple(map(as_tuples, value)) if isinstance(value, list) else value

    if isinstance(entry["henry"], Mapping):
        entry["henry"] = {float(T): constant for T, constant in entry["henry"].items()}
    kind = _KINDS[entry.pop("kind")]
    given = {field.name: as_tuples(entry[field.name]) for field in fields(kind) if field.name != "name"}
    ranges = [given[key] for key in ("T_range", "ratios") if key in given]
    for least, most in [*ranges, (0, given.get("p_max", 0)), *(share[1:] for share in given.get("shares", ()))]:
        if not least <= most:
            raise ValueError(f"a range of {name} ends below its start")
    if not set(given.get("structures", ())) <= set(STRUCTURES) or given.get("from_freezing") not in (None, True, False):
        raise ValueError(f"the structures or the kind of points of {name} are not known")
    species = kind(name, **given)
    if given["kihara"] != (species.kihara and astuple(species.kihara)):
        raise ValueError(f"the potential of {name} is not that of its values")
    return species
