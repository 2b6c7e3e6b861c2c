"""Zele's α and β, in R = α + β Δμ0: a user's own, or a variant of the stand-in, and the cages that they give."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from hydratelib import _kit
from hydratelib.core.constants import ANGSTROM
from hydratelib.core.errors import InputError
from hydratelib.core.parameters import parameters

from .cages import Shells, shells_of
from .lattice import STRUCTURES
from .reference import Radii, distorted_shells

LAYOUT = "Follow data/parameters/distortion.csv."


def softened(factor: float) -> Radii:
    """The stand-in with `factor` times its β. The cages keep their size at the classical Δμ0."""
    radii = {cage: dict(row) for cage, row in parameters("distortion").items()}
    for cage, row in radii.items():
        rest = parameters("reference_state")[cage.split()[0]]["dmu0"]
        for n in "123":
            row[f"alpha{n}"] += (1 - factor) * row[f"beta{n}"] * rest
            row[f"beta{n}"] *= factor
    return radii


def resolved_shells(structure: str, dmu0: float, radii: Radii | None = None) -> list[Shells]:
    """`distorted_shells`, with the first shell split into the distances that its waters have in the crystal.

    Their mean stays at R = α + β Δμ0. This matters most for the large cage of sI, which is far from round.

    Examples
    --------
    >>> [(round(1e10 * radius, 2), round(z)) for radius, z in resolved_shells("sI", 1264.0)[0]]  # Å, waters
    [(3.83, 8), (3.96, 12), (6.59, 20), (8.09, 50)]
    """
    cages: list[Shells] = []
    for shells, wall in zip(distorted_shells(structure, dmu0, radii), shells_of("ballard2002", structure), strict=True):
        (mean, waters), *outer = shells
        count = sum(z for _, z in wall)
        scale = mean * count / sum(radius * z for radius, z in wall)
        cages.append([(scale * radius, waters * z / count) for radius, z in wall] + outer)
    return cages


def read_radii(source: Radii | str | Path, structures: Iterable[str] = ("sI", "sII")) -> Radii:
    """From a CSV file or a mapping in SI, checked to hold three shells for each cage of these structures."""
    radii = source if isinstance(source, Mapping) else _kit.module("kit.reader.radii").read(Path(source).expanduser())
    names = [f"{name}{n}" for n in "123" for name in ("alpha", "beta", "z")]
    for structure in structures:
        for cage in (f"{structure} {cage}" for cage in STRUCTURES[structure].cages):
            if missing := [name for name in names if name not in radii.get(cage, ())]:
                raise InputError(f"radii: {cage} lacks {', '.join(missing)}. {LAYOUT}")
        for shells in distorted_shells(structure, parameters("reference_state")[structure]["dmu0"], radii):
            if odd := [radius / ANGSTROM for radius, _ in shells if not 2 < radius / ANGSTROM < 20]:
                raise InputError(f"radii: a shell of {structure} comes out at {odd[0]:.3g} Å. Check the units.")
    return radii
