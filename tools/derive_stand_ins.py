"""Write the stand-ins that the paper notebooks use: parameters/distortion.csv and liquids_fitted.csv."""

import numpy as np
from table_writer import Row, write

from hydratelib.core.constants import ANGSTROM
from hydratelib.core.parameters import parameters
from hydratelib.physics.cages import shells_of
from hydratelib.physics.lattice import STRUCTURES, compressibility, molar_volume, reference_sizes


def distortion() -> list[Row]:
    """R = α + β Δμ0, from the elastic energy of a stretched lattice.

    At rest the lattice has the tabulated radii and the classical Δμ0. A linear strain e stores 9 B v e²/2.
    β follows the chord of that parabola over the spread of a0 among the guests of Vinš's Tables 5 and 6.
    """
    rows: list[Row] = []
    note = "stand-in for Zele's value: elastic strain over the spread of Vinš's lattice parameters"
    for structure in ("sI", "sII"):
        sizes = list(reference_sizes(structure).values())
        strain = max(sizes) / min(sizes) - 1
        stiffness = 4.5 * molar_volume(structure, min(sizes)) / compressibility(0.0) * strain
        rest = parameters("reference_state")[structure]["dmu0"]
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
    for name, shape in zip(("H2O", "THF"), fit_dptg(np.linspace(280, 350, 8)).shapes, strict=True):
        design = np.column_stack([np.ones(len(T)), 1 / T, np.log(T)])
        antoine = np.linalg.lstsq(design, np.log(reference_saturation(name, T)[0]))[0]
        note = "fitted: ln(p/Pa) = A + B/T + C ln T to CoolProp at 260-370 K"
        rows += [(name, *item, note) for item in zip("ABC", antoine, ("1", "K", "1"), strict=True)]
        volume = 1e6 / reference_saturation(name, np.array([280.0]))[1].item()
        rows.append((name, "v", volume, "cm3/mol", "of the saturated liquid at 280 K, from CoolProp"))
        note = "stand-in for DPTG's temperature functions, fitted by eq. 27 to CoolProp at 280-350 K"
        rows += [(name, key, value, "1", note) for key, value in zip(("m1", "m2", "n1", "n2"), shape, strict=True)]
    return rows


if __name__ == "__main__":
    write("distortion", distortion())
    write("liquids_fitted", liquids())
