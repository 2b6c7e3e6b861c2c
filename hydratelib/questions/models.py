"""The models, by name."""

from importlib import import_module
from os import PathLike, sep
from pathlib import Path

from ..errors import unknown
from .base import Model

MODELS = {  # name: class, in the module of that name
    "joint": "Joint",
    "khan": "Khan",
    "klauda_sandler": "KlaudaSandler",
    "lattice_distortion": "LatticeDistortion",
}

ModelLike = str | PathLike[str] | Model | None


def get_model(model: ModelLike) -> Model:
    """The model that a name or a parameter file stands for; None is the default, "joint"."""
    if isinstance(model, Model):
        return model
    name = "joint" if model is None else model
    if isinstance(name, str) and name.startswith("lattice_distortion:"):
        from .lattice_distortion import LatticeDistortion

        return LatticeDistortion(name.partition(":")[2])
    if isinstance(name, PathLike) or (isinstance(name, str) and name not in MODELS and _looks_like_path(name)):
        from .saved import load

        return load(Path(name))
    if not isinstance(name, str) or name not in MODELS:
        raise unknown("model", model, MODELS)
    return getattr(import_module(f".{name}", __name__), MODELS[name])()


def _looks_like_path(name: str) -> bool:
    return "." in name or sep in name or Path(name).is_file()
