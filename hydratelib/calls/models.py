"""The models and their parts, by name."""

from __future__ import annotations

import inspect
from os import PathLike, sep
from pathlib import Path
from typing import Any

from hydratelib import _kit
from hydratelib.core.errors import InputError, unknown
from hydratelib.physics.fluids.cubic import EQUATIONS
from hydratelib.physics.model import Model
from hydratelib.physics.parts import CubicFluid, PureWater, Reference

MODELS = {  # name: module and class, imported when first asked for
    "joint": ("kit.joint", "Joint"),
    "khan": ("papers.khan.model", "Khan"),
    "klauda_sandler": ("papers.zhang.klauda_sandler", "KlaudaSandler"),
    "lattice_distortion": ("papers.ghorbanzadeh.model", "LatticeDistortion"),
}
_ARGUMENTS = {
    "fluid": ("feed", "T", "p"),
    "constants": ("guest", "structure", "T"),
    "solution": ("feed", "T", "p", "fugacity", "ln_ice"),
}

ModelLike = str | PathLike[str] | Model | None


def get_model(model: ModelLike = None) -> Any:
    """The model that a name or a parameter file stands for.

    Parameters
    ----------
    model : str, path or Model, optional
        "joint", which is the default, "khan", "klauda_sandler" or "lattice_distortion"; or the file of a fit.

    Returns
    -------
    HydrateModel
        With its `fluid`, `constants`, `reference` and `solution`, and `replace` to swap them.

    Examples
    --------
    >>> import hydratelib as hl
    >>> hl.get_model("khan").replace(fluid="PR")
    HydrateModel(khan with another fluid)
    """
    if isinstance(model, Model):
        return model
    name = "joint" if model is None else model
    if isinstance(name, str) and name.startswith("lattice_distortion:"):
        return _kit.module("papers.ghorbanzadeh.model").LatticeDistortion(name.partition(":")[2])
    if isinstance(name, PathLike) or (isinstance(name, str) and name not in MODELS and _looks_like_path(name)):
        return _kit.module("kit.questions.saved").load(Path(name))
    if not isinstance(name, str) or name not in MODELS:
        raise unknown("model", model, MODELS)
    module, kind = MODELS[name]
    return getattr(_kit.module(module), kind)()


def named_parts(role: str) -> dict[str, Any]:
    """The parts that have names of their own. The name of a model stands for its part too."""
    if role == "fluid":
        return {name: CubicFluid(eos) for name, eos in EQUATIONS.items()}
    if role == "constants":
        sets = _kit.module("papers.zhang.langmuir_sets")
        return sets.FIXED_SETS | {"parrish_prausnitz": sets.parrish_prausnitz}
    return {"henry": PureWater(), "pure": PureWater(gas_dissolves=False)} if role == "solution" else {}


def get_part(role: str, part: Any) -> Any:
    """The "fluid", "constants", "reference" or "solution" that a name, a model, a class or an object stands for."""
    if isinstance(part, str):
        named = named_parts(role)
        if found := [value for name, value in named.items() if name.lower() == part.lower()]:
            return found[0]
        if part.partition(":")[0] not in MODELS and not _looks_like_path(part):
            raise unknown(role, part, dict.fromkeys([*named, *MODELS]))
    if isinstance(part, type) and _takes(part, 0):
        part = part()
    if isinstance(part, str | PathLike | Model):
        part = getattr(get_model(part), role, part)
    if role == "fluid" and any(part is eos for eos in EQUATIONS.values()):
        return CubicFluid(part)
    if getattr(part, "role", role) != role:
        raise InputError(f"{role}: this part is a model's {part.role}. Give it as `{part.role}`.")
    if role == "reference" and not isinstance(part, Reference):
        raise InputError(f"reference: give a model's name, such as 'khan', or a Reference, not {part!r:.60}.")
    if role != "reference" and not _takes(part, len(_ARGUMENTS[role])):
        raise InputError(f"{role}: give a name, or a function of ({', '.join(_ARGUMENTS[role])}), not {part!r:.60}.")
    return part


def _takes(function: Any, count: int) -> bool:
    try:
        inspect.signature(function).bind(*range(count))
    except (TypeError, ValueError):
        return False
    return True


def _looks_like_path(name: str) -> bool:
    return "." in name or sep in name or Path(name).is_file()
