"""The module paths of released versions, which users' notebooks and pickles name.

Each old path imports as the module that it became, or as a view of several. A module that moves, or gives a name
away, needs a row here; tests/test_released.py fails without it.
"""

import sys
from importlib import import_module
from importlib.abc import Loader
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import CodeType, ModuleType
from typing import Any

from hydratelib import _kit

MOVED = {
    "cages": "physics.cages",
    "cli.curve": "kit.cli.curve",
    "cli.fit": "kit.cli.fit",
    "cli.inject": "kit.cli.inject",
    "cli.options": "kit.cli.options",
    "cli.parser": "cli",
    "cli.predict": "kit.cli.predict",
    "cli.refit": "kit.cli.refit",
    "cli.water": "kit.cli.water",
    "cli.zone": "kit.cli.zone",
    "compendium.cell_plots": "papers.vins.figures",
    "compendium.diagrams": "kit.figures.diagrams papers.zhang.figures",
    "compendium.explorer": "kit.figures.explorer",
    "compendium.plotting": "kit.figures.plotting",
    "compendium.reference_plots": "papers.zhang.figures",
    "compendium.reference_survey": "papers.zhang.survey papers.zhang.figures",
    "compendium.residuals": "kit.figures.residuals",
    "compendium.seabed": "kit.figures.seabed",
    "compendium.thf_figures": "papers.ghorbanzadeh.figures",
    "composition.analysis": "composition kit.joint.analysis",
    "composition.gravity": "kit.joint.gravity",
    "constants": "core.constants",
    "core.analysis": "composition kit.joint.analysis",
    "diagrams": "kit.figures.diagrams papers.zhang.figures",
    "errors": "core.errors",
    "explorer": "kit.figures.explorer",
    "feed": "core.feed composition",
    "fits": "papers",
    "fits.excess": "papers.ghorbanzadeh.fit",
    "fits.joint": "kit.joint.fit",
    "fits.lattice": "papers.vins.fit",
    "fits.liquids": "papers.ghorbanzadeh.liquids.fit physics.water",
    "fits.reference": "papers.zhang.extraction papers.zhang.points papers.zhang.fit",
    "fits.statistics": "core.statistics",
    "fits.validation": "kit.joint.validation",
    "fluids": "physics.fluids",
    "fluids.corrected": "kit.joint.fluid",
    "fluids.cubic": "physics.fluids.cubic",
    "fluids.flash": "physics.fluids.flash",
    "gallery": "compendium.gallery",
    "joint": "kit.joint",
    "langmuir_sets": "papers.zhang.langmuir_sets",
    "lattice": "physics.lattice",
    "lattice_rivals": "papers.vins.rivals",
    "liquids": "papers.ghorbanzadeh.liquids",
    "liquids.base": "papers.ghorbanzadeh.liquids.base",
    "liquids.cubics": "papers.ghorbanzadeh.liquids.cubics",
    "liquids.nrtl": "papers.ghorbanzadeh.liquids.nrtl",
    "liquids.saft": "papers.ghorbanzadeh.liquids.saft",
    "models": "calls.models",
    "models.base": "physics.model",
    "models.joint": "kit.joint",
    "models.joint.model": "kit.joint.model",
    "models.joint.phases": "kit.joint.phases",
    "models.joint.published": "kit.joint.published",
    "models.joint.shifts": "kit.joint.shifts",
    "models.joint.validity": "kit.joint.validity kit.joint.interval",
    "models.khan": "papers.khan.model",
    "models.klauda_sandler": "papers.zhang.klauda_sandler",
    "models.lattice_distortion": "papers.ghorbanzadeh.model",
    "models.saved": "kit.questions.saved",
    "models.zhang": "papers.zhang.model",
    "output": "core.writing",
    "papers.zhang.radii": "physics.reference",
    "parameters": "core.parameters",
    "physics.doubts": "physics.model kit.joint.stand_ins kit.joint.amounts",
    "physics.fluids.saturation": "physics.water",
    "physics.radii": "physics.reference",
    "plots": "compendium.style",
    "questions": "kit.questions kit.questions.dose kit.questions.lattice calls.boundary kit.questions.quadruple",
    "questions.boundary": "calls.boundary kit.questions.quadruple",
    "questions.models": "calls.models",
    "questions.text": "calls.text",
    "reader": "kit.reader",
    "reference": "physics.reference",
    "refit": "kit.cli.refit",
    "report": "compendium.report compendium.scorecard",
    "result": "physics.result",
    "roots": "core.roots",
    "runner": "compendium.runner",
    "solution": "kit.joint.solution",
    "solver": "physics.solver physics.properties calls.boundary kit.questions.quadruple",
    "species": "core.species composition.names",
    "tables": "kit.questions.predictions",
    "water": "physics.water",
}
MOVED_WHOLE = ("joint.", "questions.", "reader.")  # their other modules have the same paths in the kit
GAVE_AWAY = {  # modules that stay, and where their other names went. See `_kit.forward`.
    "compendium": "papers.zhang.figures",
    "compendium.changes": "kit.questions.same_file",
    "compendium.runner": "kit.cli.refresh",
    "compendium.scorecard": "kit.questions.retired",
    "composition": "kit.joint.rows",
    "composition.names": "kit.joint.rows",
    "core.errors": "kit.joint.errors",
    "core.feed": "composition",
    "core.species": "composition.names",
    "core.status": "kit.questions.doubts",
    "papers.ghorbanzadeh.figures": "kit.figures.retired",
    "papers.ghorbanzadeh.liquids": "kit.questions.version1",
    "papers.zhang.langmuir_sets": "kit.questions.version1",
    "physics.fluids.flash": "kit.joint.amounts",
    "physics.lattice": "kit.joint.cell",
    "physics.solver": "kit.questions.retired",
}


def _homes(path: str) -> list[str]:
    """The modules that an old one became; none if `path` is not a released path that has moved."""
    package, _, old = path.partition(".")
    if package != "hydratelib":
        return []
    if old in MOVED:
        return MOVED[old].split()
    if old.startswith(MOVED_WHOLE) and _spec(f"kit.{old}"):
        return [f"kit.{old}"]
    return []


def _spec(home: str) -> ModuleSpec | None:
    try:
        return find_spec(_kit.full_name(home))
    except ModuleNotFoundError:
        return None


def _is_package(path: str) -> bool:
    home = _spec(_homes(path)[0])
    has_rows = any(f"hydratelib.{old}".startswith(f"{path}.") for old in MOVED)
    return has_rows or bool(home and home.submodule_search_locations)


def _owner(path: str, name: str) -> ModuleType | None:
    """The module that now holds what the module `path` once held under this name."""
    homes = _homes(path) or GAVE_AWAY.get(path.removeprefix("hydratelib."), "").split()
    return next((home for home in map(_kit.module, homes) if hasattr(home, name)), None)


def find(path: str, name: str) -> Any:
    """A submodule or a name that the module `path` has no longer."""
    if not name.startswith("__"):
        if home := _owner(path, name):
            return getattr(home, name)
        if _homes(f"{path}.{name}"):
            return import_module(f"{path}.{name}")
    raise AttributeError(f"module {path!r} has no attribute {name!r}")


class _View(ModuleType):
    """Reads and sets the names of the modules that an old one became."""

    def __getattr__(self, name: str) -> Any:
        if name == "__all__":
            return [name for name in dir(self) if not name.startswith("_")]
        return find(self.__name__, name)

    def __setattr__(self, name: str, value: Any) -> None:
        if isinstance(value, ModuleType):  # a submodule on import, which `find` gives anyway
            return
        if not name.startswith("__") and (home := _owner(self.__name__, name)):
            setattr(home, name, value)
        else:
            super().__setattr__(name, value)

    def __dir__(self) -> list[str]:
        return sorted({name for home in _homes(self.__name__) for name in dir(_kit.module(home))})


def spec_of(path: str) -> ModuleSpec | None:
    """How to import a released path that has no file of its own."""
    return ModuleSpec(path, _Loader(), is_package=_is_package(path)) if _homes(path) else None


class _Loader(Loader):
    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _View(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        """A module that moved in one piece is imported as itself."""
        homes = _homes(module.__name__)
        if len(homes) == 1 and not _is_package(module.__name__):
            sys.modules[module.__name__] = _kit.module(homes[0])

    def get_code(self, fullname: str) -> CodeType:
        """What `python -m` runs."""
        home = _kit.full_name(_homes(fullname)[0])
        return compile(f"import runpy; runpy.run_module({home!r}, run_name='__main__')", fullname, "exec")
