"""Write the stand-ins that the paper notebooks use: parameters/distortion.csv and liquids_fitted.csv."""

import numpy as np
import pandas as pd
from table_writer import Row, write

import hydratelib as hl
from hydratelib.core.constants import ANGSTROM, Array
from hydratelib.core.parameters import DATA, parameters
from hydratelib.papers.zhang.langmuir_sets import gas_phase_kihara
from hydratelib.papers.zhang.survey import extract_all, points_by_hydrate
from hydratelib.physics.cages import cage_constants, shells_of
from hydratelib.physics.lattice import STRUCTURES, reference_sizes


def rigid(guest: str, structure: str, T: Array) -> Array:
    return cage_constants(gas_phase_kihara(guest), shells_of("klauda2000", structure), T)


def distortion() -> list[Row]:
    """R = α + β Δμ0, with no more strain than diffraction finds.

    At the classical Δμ0 the cages have their tabulated radii. At the largest Δμ0 that any guest has in rigid
    cages, they have grown by as much as the largest cell of Vinš's Tables 5 and 6 exceeds the smallest.
    """
    tables = [hl.read_table(DATA / f"measurements/{name}.csv") for name in ("equilibria", "cyclopropane")]
    points, _ = points_by_hydrate(pd.concat(tables, ignore_index=True).query("p_MPa <= 12"))
    found = extract_all(points, constants=rigid).values()
    rows: list[Row] = []
    note = "stand-in for Zele's value: the strain spans that of Vinš's lattice parameters"
    for structure in ("sI", "sII"):
        sizes = list(reference_sizes(structure).values())
        rest = parameters("reference_state")[structure]["dmu0"]
        largest = round(max(each.dmu0.value for each in found if each.structure == structure), -2)
        stiffness = (largest - rest) / (max(sizes) / min(sizes) - 1)
        for cage, shells in zip(STRUCTURES[structure].cages, shells_of("klauda2000", structure), strict=True):
            for n, (radius, z) in enumerate(shells, 1):
                beta = float(radius / ANGSTROM / stiffness)
                rows += [
                    (f"{structure} {cage}", f"alpha{n}", beta * (stiffness - rest), "angstrom", note),
                    (f"{structure} {cage}", f"beta{n}", beta, "angstrom mol/J", note),
                    (f"{structure} {cage}", f"z{n}", z, "1", "Klauda & Sandler's coordination number"),
                ]
    return rows


def liquids() -> list[Row]:
    from hydratelib.papers.ghorbanzadeh.liquids.fit import fit_dptg
    from hydratelib.physics.fluids.saturation import reference_saturation

    rows: list[Row] = []
    T = np.linspace(260, 370, 23)
    for name, shape in zip(("H2O", "THF"), fit_dptg(np.linspace(280, 500, 12), degrees=(1, 1)).shapes, strict=True):
        design = np.column_stack([np.ones(len(T)), 1 / T, np.log(T)])
        antoine = np.linalg.lstsq(design, np.log(reference_saturation(name, T)[0]))[0]
        note = "fitted: ln(p/Pa) = A + B/T + C ln T to CoolProp at 260-370 K"
        rows += [(name, *item, note) for item in zip("ABC", antoine, ("1", "K", "1"), strict=True)]
        volume = 1e6 / reference_saturation(name, np.array([280.0]))[1].item()
        rows.append((name, "v", volume, "cm3/mol", "of the saturated liquid at 280 K, from CoolProp"))
        note = "stand-in for DPTG's temperature functions: straight lines, fitted by eq. 27 to CoolProp at 280-500 K"
        rows += [(name, key, value, "1", note) for key, value in zip(("m1", "m2", "n1", "n2"), shape, strict=True)]
    return rows


if __name__ == "__main__":
    write("distortion", distortion())
    write("liquids_fitted", liquids())
