"""The project's own points that every fit of the joint model holds, and that no accuracy table scores."""

import pandas as pd

from hydratelib.core.constants import MPA
from hydratelib.core.parameters import DATA, parameters
from hydratelib.papers.ghorbanzadeh.model import STOICHIOMETRIC, mass_fraction


def anchors() -> pd.DataFrame:
    """Points for what tables of gas hydrates lack: sH, THF and pure H2.

    Some state a structure and nothing else: that on either side of methane + ethane's transition, and
    that N2 and O2 are still sII when cold, as their lattice parameters show. H2S is assumed to stay sI.
    """
    rows = []
    for name, point in parameters("measurements/thf_hydrogen").items():
        if "T" in point:  # helium, which enters no cage, supplies the pressure of THF + water alone
            x = 0 if name.startswith("H2") else point.get("x_THF", STOICHIOMETRIC)
            solution = f"THF={mass_fraction(x)}" if x else ""
            rows.append(("He=1" if "x_THF" in point else "H2=1", solution, point["T"], point["p"] / MPA, name))
    few = pd.DataFrame(rows, columns=["gas", "aqueous", "T_K", "p_MPa", "study"])
    cold = pd.DataFrame(
        [("N2=1", 150.0, 0.1, "sII"), ("O2=1", 150.0, 0.1, "sII"), ("H2S=1", 150.0, 1e-5, "sI")],
        columns=["gas", "T_K", "p_MPa", "known_structure"],
    )
    seen = pd.read_csv(DATA / "measurements/equilibria.csv").query("source == 'subramanian2000'")
    parts = [
        few,
        cold.assign(study="structures when cold"),
        pd.read_csv(DATA / "published/khan_table5.csv").assign(study="Khan et al. 2015"),
        seen.assign(study="Subramanian et al. 2000", known_structure=seen["structure"], aqueous="", note=""),
    ]
    return pd.concat(parts).fillna({"aqueous": "", "promoter": ""})
