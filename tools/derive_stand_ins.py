"""Write the stand-ins that the paper notebooks use, as tables of data/parameters."""

import numpy as np
import pandas as pd
from scipy import optimize
from table_writer import Row, write

import hydratelib as hl
from hydratelib.core.constants import ANGSTROM, T0, Array
from hydratelib.core.parameters import DATA, parameters
from hydratelib.papers.zhang.fit import extract_from
from hydratelib.papers.zhang.langmuir_sets import calibrated_kihara, gas_phase_kihara
from hydratelib.papers.zhang.survey import extract_all, points_by_hydrate
from hydratelib.physics.cages import cage_constants, shells_of
from hydratelib.physics.lattice import STRUCTURES, reference_sizes
from hydratelib.physics.water import reference_saturation


def measured_points() -> dict[str, pd.DataFrame]:
    tables = [hl.read_table(DATA / f"measurements/{name}.csv") for name in ("equilibria", "cyclopropane")]
    return points_by_hydrate(pd.concat(tables, ignore_index=True).query("p_MPa <= 12"))[0]


def rigid(guest: str, structure: str, T: Array) -> Array:
    return cage_constants(gas_phase_kihara(guest), shells_of("klauda2000", structure), T)


def distortion() -> list[Row]:
    """R = α + β Δμ0, with no more strain than diffraction finds.

    At the classical Δμ0 the cages have their tabulated radii. At the largest Δμ0 that any guest has in rigid
    cages, they have grown by as much as the largest cell of Vinš's Tables 5 and 6 exceeds the smallest.
    """
    found = extract_all(measured_points(), constants=rigid).values()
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


def calibration() -> list[Row]:
    """The two factors of `calibrated_kihara` that give Handa's hydration numbers of methane and ethane at 273.15 K.

    The search starts from no correction, and ends at the solution nearest to that. It uses no result of Zhang et al.
    """
    points = measured_points()
    calorimetry = pd.read_csv(DATA / "measurements/calorimetry.csv")
    handa = calorimetry.query("source == 'handa1986' and quantity == 'hydration_number'").set_index("gas")["value"]

    def miss(guest: str, factors: Array) -> float:
        rows = points[f"sI {guest}"].query("source == 'deaton1946'")
        found = extract_from(rows, guest, "sI", constants="calibrated", potential=calibrated_kihara(guest, *factors))
        return float(hl.equilibrium(guest, T=T0, model=found.model()).hydration_number) - handa[guest]

    fit = optimize.root(lambda x: [miss("CH4", x), miss("C2H6", x)], [1.0, 1.0], options={"eps": 1e-10})
    if not fit.success:
        raise RuntimeError(fit.message)
    note = "stand-in: fitted to Handa's hydration numbers of CH4 and C2H6; a factor on"
    size, depth = fit.x.round(5)
    return [
        ("all guests", "size", size, "1", f"{note} the distance between the centres of guest and water"),
        ("all guests", "depth", depth, "1", f"{note} the depth of their well"),
    ]


def steam_table() -> list[Row]:
    """True water in the form of Zhang's eq. 5, which spares notebook 02 the seconds that CoolProp takes to load."""
    T = np.linspace(T0, T0 + 20, 21)
    design = np.column_stack([np.log(T), 1 / T, np.ones(len(T)), T])
    best = np.linalg.lstsq(design, np.log(reference_saturation("H2O", T)[0]))[0]
    note = "stand-in for Zhang's steam table: ln(p/Pa) = A ln T + B/T + C + D T fitted to CoolProp at 273-293 K"
    return [("H2O", *item, note) for item in zip("ABCD", best, ("1", "K", "1", "1/K"), strict=True)]


def liquids() -> list[Row]:
    from hydratelib.papers.ghorbanzadeh.liquids.fit import fit_dptg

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
    write("calibrated_kihara", calibration())
    write("steam_table", steam_table())
    write("liquids_fitted", liquids())
