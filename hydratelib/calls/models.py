"""The models, by name."""

from os import PathLike, sep
from pathlib import Path

from hydratelib import _kit
from hydratelib.core.errors import unknown
from hydratelib.physics.model import Model

MODELS = {  # name: module and class, imported when first asked for
    "joint": ("kit.joint", "Joint"),
    "khan": ("papers.khan.model", "Khan"),
    "klauda_sandler": ("papers.zhang.klauda_sandler", "KlaudaSandler"),
    "lattice_distortion": ("papers.ghorbanzadeh.model", "LatticeDistortion"),
}

ModelLike = str | PathLike[str] | Model | None


def get_model(model: ModelLike) -> Model:
    """The model that a name or a parameter file stands for; None is the default, "joint"."""
    if isinstance(model, Model):
        return model
    name = "joint" if model is None else model
    if isinstance(name, str) and name.startswith("lattice_distortion:"):
        from hydratelib.papers.ghorbanzadeh.model import LatticeDistortion

        return LatticeDistortion(name.partition(":")[2])
    if isinstance(name, PathLike) or (isinstance(name, str) and name not in MODELS and _looks_like_path(name)):
        return _kit.module("kit.questions.saved").load(Path(name))
    if not isinstance(name, str) or name not in MODELS:
        raise unknown("model", model, MODELS)
    module, kind = MODELS[name]
    return getattr(_kit.module(module), kind)()


def _looks_like_path(name: str) -> bool:
    return "." in name or sep in name or Path(name).is_file()
