"""Write the rows of parameters/species.csv for the minor components of a gas analysis, and for sea salt.

Also adds the normal alkanes, cuts and plus fractions from C7 on to gas_components.csv.
"""

import csv

import chemicals
import CoolProp
import gsw
from CoolProp.CoolProp import PropsSI

from hydratelib.core.constants import T0, R
from hydratelib.core.parameters import DATA

ALKANES = [
    "hept",
    "oct",
    "non",
    "dec",
    "undec",
    "dodec",
    "tridec",
    "tetradec",
    "pentadec",
    "hexadec",
    "heptadec",
    "octadec",
    "nonadec",
    "eicos",
]
HEAVIEST = 40
IN_FLUID = {  # by CoolProp's name, or in lower case by that of chemicals
    "n-C7H16": "Heptane", "n-C8H18": "Octane", "n-C9H20": "Nonane", "n-C10H22": "Decane", "toluene": "Toluene",
    "n-C14H30": "tetradecane", "n-C20H42": "eicosane", "n-C30H62": "triacontane",
}  # fmt: skip
# A lump has the molar mass of this member, and a cut or plus fraction that of its first normal alkane.
MEMBERS = {
    "O2+Ar": "oxygen", "C4": "butane", "C4+": "butane", "butenes": "1-butene", "butadiene": "1,3-butadiene",
    "aromatics": "benzene", "mercaptans": "methanethiol", "C5": "pentane", "C5+": "pentane", "pentenes": "1-pentene",
    "hexanes": "hexane", "C6+": "hexane", "xylenes": "o-xylene", "m+p-xylene": "m-xylene",
    "trimethylbenzene": "1,2,4-trimethylbenzene", "NOx": "nitrogen dioxide", "SOx": "sulfur dioxide",
}  # fmt: skip


def heavy_ends() -> tuple[list[list[str]], dict[str, str]]:
    """Their rows of gas_components.csv, and the formula of each."""
    rows, formulas = [], {}
    for n in range(7, HEAVIEST + 1):
        formula, words = f"C{n}H{2 * n + 2}", [f"{stem}ane" for stem in ALKANES[n - 7 : n - 6]]
        for name, kind, spellings in (
            (f"n-{formula}", "heavy", [f"nC{n}", formula, *words, *(f"n-{word}" for word in words)]),
            (f"C{n}", "cut", [f"C{n}s", *(f"{lead}{word}s" for word in words for lead in ("", "other "))]),
            (f"C{n}+", "cut", [f"nC{n}+", *(f"{word}{end}" for word in words for end in ("+", "s+"))]),
        ):
            typical = n + 3 if name.endswith("+") else n  # a plus fraction is heavier than its first member
            nearest = min((7, 8, 9, 10, 14, 20, 30), key=lambda known: abs(known - typical))
            stand_in = f"n-C{nearest}H{2 * nearest + 2}"
            rows.append([name, "bystander" if name == stand_in else kind, stand_in, "1", "|".join(spellings)])
            formulas[name] = formula
    return rows, formulas


def critical_points() -> list[list[str]]:
    """The rows of the heavy ends that the fluid has. CoolProp's alkanes end at dodecane."""
    rows = []
    for name, fluid in IN_FLUID.items():
        if fluid[0].isupper():
            source, via = "coolprop", f"CoolProp {CoolProp.__version__} by tools/"
            Tc, pc, acentric = (PropsSI(key, fluid) for key in ("Tcrit", "pcrit", "acentric"))
        else:
            source, via = "chemicals", f"chemicals {chemicals.__version__} by tools/"
            number = chemicals.CAS_from_any(fluid)
            Tc, pc, acentric = chemicals.Tc(number), chemicals.Pc(number), chemicals.omega(number)
        for quantity, value, unit in (("Tc", Tc, "K"), ("pc", pc / 1e6, "MPa"), ("acentric", acentric, "1")):
            rows.append([name, quantity, f"{value:.6g}", unit, source, via, ""])
    return rows


def sea_salt() -> float:
    """The mean molar mass of its ions in g/mol: at infinite dilution S ∂²g/∂S² is RT/M."""
    salinity = 1e-14
    return float(R * T0 / (salinity * gsw.gibbs(2, 0, 0, salinity, 0, 0)))


def main() -> None:
    paths = DATA / "gas_components.csv", DATA / "parameters/species.csv"
    components, species = (list(csv.reader(path.read_text(encoding="utf-8").splitlines())) for path in paths)
    heavy, formulas = heavy_ends()
    components = [row for row in components if row[0] not in formulas] + heavy
    species = [row for row in species if "tools/" not in row[5]]
    present = {"name", "total", *(row[0] for row in species)}
    via = f"chemicals {chemicals.__version__} by tools/"
    for name, *_, spellings in components:
        if name in present:
            continue
        word = MEMBERS.get(name) or (name if name.islower() else spellings.split("|")[0])
        formula = formulas.get(name) or chemicals.search_chemical(word).formula
        mass = chemicals.molecular_weight(chemicals.simple_formula_parser(formula))
        species.append([name, "M", f"{mass:.6g}", "g/mol", "chemicals", via, f"from the formula {formula}"])
    species += critical_points()
    note = "the mean of the ions of sea salt, from the dilute limit of TEOS-10"
    species.append(
        ["seawater", "M", f"{sea_salt():.6g}", "g/mol", "hydratelib", f"gsw {gsw.__version__} by tools/", note]
    )
    for path, rows in zip(paths, (components, species), strict=True):
        with path.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows(rows)


if __name__ == "__main__":
    main()
