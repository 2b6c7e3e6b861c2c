"""The one door to `hydratekit`, which holds what goes past the papers. The kit is imported on first use."""

import sys
from functools import partial
from importlib import import_module
from importlib.abc import MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:  # for editors and type checkers, which cannot follow `module`
    from hydratekit.calls import *  # noqa: F403


def full_name(name: str) -> str:
    """The module that a table of this package names: "kit.joint" is in the kit, and "physics.cages" is here."""
    return f"hydratekit.{name.removeprefix('kit.')}" if name.startswith("kit.") else f"hydratelib.{name}"


def module(name: str) -> ModuleType:
    """Import a module of either package, named as for `full_name`."""
    return import_module(full_name(name))


def released_name(path: str, name: str) -> Any:
    """What a release had under this name in the module `path`. The kit has the table of what has moved."""
    if not name.startswith("_"):
        try:
            released = module("kit.released")
        except ImportError:
            pass
        else:
            return released.find(path, name)
    raise AttributeError(f"module {path!r} has no attribute {name!r}")


def forward(path: str) -> None:
    """Let a module go on offering the names that it has given away."""
    vars(sys.modules[path])["__getattr__"] = partial(released_name, path)


def keep_released() -> None:
    """Serve the released module paths, and `forward` each module that is loaded by now, but for the packages."""
    sys.meta_path.insert(0, ReleasedPaths())
    for path in list(sys.modules):
        if path.startswith("hydratelib.") and not hasattr(sys.modules[path], "__path__"):
            forward(path)


class ReleasedPaths(MetaPathFinder):
    """Imports the modules of earlier releases. A folder of stale bytecode, which has no origin, cannot pass for one."""

    def find_spec(self, fullname: str, path: Any = None, target: object = None) -> ModuleSpec | None:
        if not fullname.startswith("hydratelib.") or getattr(PathFinder.find_spec(fullname, path), "origin", None):
            return None
        return module("kit.released").spec_of(fullname)
