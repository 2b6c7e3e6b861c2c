"""The models, by name."""

from importlib import import_module
from os import PathLike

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
    """The model that a name stands for; None is the default, "joint"."""
    if isinstance(model, Model):
        return model
    name = "joint" if model is None else model
    if isinstance(name, str) and name.startswith("lattice_distortion:"):
        from .lattice_distortion import LatticeDistortion

        return LatticeDistortion(name.partition(":")[2])
    if not isinstance(name, str) or name not in MODELS:
        raise unknown("model", model, MODELS)
    return getattr(import_module(f".{name}", __name__), MODELS[name])()
