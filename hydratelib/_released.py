"""The module paths of released versions, which users' notebooks and pickles name.

Each old path imports as a view of the modules that hold its names now. A module that moves, or gives a
name away, needs a row here; tests/test_released.py fails without it.
"""

import sys
from functools import partial
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import CodeType, ModuleType
from typing import Any

MOVED = {
    "cages": "physics.cages",
    "compendium.reference_survey": "papers.zhang.survey compendium.reference_plots",
    "constants": "core.constants",
    "core.analysis": "composition.analysis",
    "diagrams": "compendium.diagrams",
    "errors": "core.errors",
    "explorer": "compendium.explorer",
    "feed": "core.feed composition",
    "fits": "",
    "fits.excess": "papers.ghorbanzadeh.fit",
    "fits.joint": "joint.fit",
    "fits.lattice": "papers.vins.fit",
    "fits.liquids": "papers.ghorbanzadeh.liquids.fit physics.fluids.saturation",
    "fits.reference": "papers.zhang.extraction papers.zhang.points papers.zhang.fit",
    "fits.statistics": "core.statistics",
    "fits.validation": "joint.validation",
    "fluids": "physics.fluids",
    "fluids.corrected": "joint.fluid",
    "fluids.cubic": "physics.fluids.cubic",
    "fluids.flash": "physics.fluids.flash",
    "gallery": "compendium.gallery",
    "langmuir_sets": "papers.zhang.langmuir_sets",
    "lattice": "physics.lattice",
    "lattice_rivals": "papers.vins.rivals",
    "liquids": "papers.ghorbanzadeh.liquids",
    "liquids.base": "papers.ghorbanzadeh.liquids.base",
    "liquids.cubics": "papers.ghorbanzadeh.liquids.cubics",
    "liquids.nrtl": "papers.ghorbanzadeh.liquids.nrtl",
    "liquids.saft": "papers.ghorbanzadeh.liquids.saft",
    "models": "questions.models",
    "models.base": "physics.model",
    "models.joint": "joint",
    "models.joint.model": "joint.model",
    "models.joint.phases": "joint.phases",
    "models.joint.published": "joint.published",
    "models.joint.shifts": "joint.shifts",
    "models.joint.validity": "joint.validity joint.interval",
    "models.khan": "papers.khan.model",
    "models.klauda_sandler": "papers.zhang.klauda_sandler",
    "models.lattice_distortion": "papers.ghorbanzadeh.model",
    "models.saved": "questions.saved",
    "models.zhang": "papers.zhang.model",
    "output": "core.writing",
    "papers.zhang.radii": "physics.radii",
    "parameters": "core.parameters",
    "plots": "compendium.style",
    "reference": "physics.reference",
    "refit": "cli.refit",
    "report": "compendium.report compendium.scorecard",
    "result": "physics.result",
    "roots": "core.roots",
    "runner": "compendium.runner",
    "solution": "joint.solution",
    "solver": "physics.solver physics.properties questions.boundary",
    "species": "core.species composition.names",
    "tables": "questions.predictions",
    "water": "physics.water",
}
# Modules that stay, and where their other names went
GAVE_AWAY = {"core.feed": "composition", "core.species": "composition.names"}


def _homes(old: str) -> list[str]:
    return [f"hydratelib.{new}" for new in MOVED[old.removeprefix("hydratelib.")].split()]


class _View(ModuleType):
    """Reads and sets the names of the modules that an old one became."""

    def _home(self, name: str) -> ModuleType | None:
        return next((home for home in map(import_module, _homes(self.__name__)) if hasattr(home, name)), None)

    def __getattr__(self, name: str) -> Any:
        if name == "__all__":
            return [name for name in dir(self) if not name.startswith("_")]
        if (child := f"{self.__name__}.{name}").removeprefix("hydratelib.") in MOVED:
            return import_module(child)
        if not name.startswith("__") and (home := self._home(name)):
            return getattr(home, name)
        raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")

    def __setattr__(self, name: str, value: Any) -> None:
        if not name.startswith("__") and not isinstance(value, _View) and (home := self._home(name)):
            setattr(home, name, value)
        else:
            super().__setattr__(name, value)

    def __dir__(self) -> list[str]:
        return sorted({name for home in _homes(self.__name__) for name in dir(import_module(home))})


class _Finder(MetaPathFinder, Loader):
    def find_spec(self, fullname: str, path: object = None, target: object = None) -> ModuleSpec | None:
        package, _, old = fullname.partition(".")
        if package != "hydratelib" or old not in MOVED:
            return None
        return ModuleSpec(fullname, self, is_package=any(other.startswith(f"{old}.") for other in MOVED))

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _View(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        pass

    def get_code(self, fullname: str) -> CodeType:
        """What `python -m` runs."""
        return compile(
            f"import runpy; runpy.run_module({_homes(fullname)[0]!r}, run_name='__main__')", fullname, "exec"
        )


def _given_away(home: str, name: str) -> Any:
    if name.startswith("__"):
        raise AttributeError(name)
    return getattr(import_module(f"hydratelib.{home}"), name)


def install() -> None:
    """First in line, so that a folder of stale bytecode from an old checkout cannot pass for a package."""
    sys.meta_path.insert(0, _Finder())
    for old, new in GAVE_AWAY.items():
        vars(import_module(f"hydratelib.{old}"))["__getattr__"] = partial(_given_away, new)
