"""Write data/parameters/densities.csv: the density of each solute's solution at 20 °C and 1 atm.

The reader needs them for amounts given by volume. They are tabulated because CoolProp takes seconds to load.
Salts follow Laliberté's model in thermo, sea water gsw, and the organics CoolProp, joined to the pure liquid.
"""

import gsw
import numpy as np
from CoolProp.CoolProp import PropsSI
from table_writer import Row, write
from thermo import Chemical
from thermo.electrochem import Laliberte_density

from hydratelib.core.constants import ATM

T = 293.15
SALTS = {"NaCl": ("7647-14-5", 0.27), "KCl": ("7447-40-7", 0.26), "CaCl2": ("10043-52-4", 0.42)}
SALTS |= {"MgCl2": ("7786-30-3", 0.35)}
ORGANICS = {"methanol": "MMA", "ethanol": "MEA", "MEG": "MEG"}
WATER = PropsSI("D", "T", T, "P", ATM, "Water")


def fit(name: str, w: np.ndarray, density: list[float], source: str, degree: int = 3) -> list[Row]:
    """The density less that of water, as d1 w + d2 w² + d3 w³."""
    powers = w[:, None] ** np.arange(1, degree + 1)
    weight = np.where(w == 1, 1e3, 1.0)  # the pure liquid is met exactly
    terms = np.linalg.lstsq(powers * weight[:, None], (np.array(density) - WATER) * weight)[0]
    note = f"{source}; within {np.abs(WATER + powers @ terms - density).max():.1f} kg/m3"
    rows = [(name, f"d{n}", value, "kg/m3", note) for n, value in enumerate(terms, 1)]
    return [*rows, (name, "w_max", w.max(), "1", "the end of the range")]


def main() -> None:
    rows: list[Row] = [("H2O", "d0", WATER, "kg/m3", "CoolProp")]
    for name, (number, most) in SALTS.items():
        w = np.linspace(0.01, most, 20)
        rows += fit(name, w, [Laliberte_density(T, [share], [number]) for share in w], "fitted to thermo's Laliberté")
    w = np.linspace(0.002, 0.07, 20)
    rows += fit("seawater", w, list(gsw.rho_t_exact(1000 * w, 20, 0)), "fitted to gsw", degree=1)
    for name, fluid in ORGANICS.items():
        w = np.linspace(0.03, 0.6, 20)
        density = [PropsSI("D", "T", T, "P", ATM, f"INCOMP::{fluid}[{share}]") for share in w]
        pure = Chemical("ethylene glycol" if name == "MEG" else name, T=T).rhol
        rows += fit(name, np.append(w, 1), [*density, pure], "fitted to CoolProp and thermo's pure liquid")
    rows += fit("THF", np.ones(1), [Chemical("tetrahydrofuran", T=T).rhol], "a line to thermo's pure liquid", degree=1)
    write("densities", rows)


if __name__ == "__main__":
    main()
