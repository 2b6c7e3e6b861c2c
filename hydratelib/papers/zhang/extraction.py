"""What an extraction yields: Δμ0 and Δh0, the models that they make, and the paper's signs of bad data."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from hydratelib.core.constants import T0, R
from hydratelib.core.errors import InputError
from hydratelib.core.parameters import Versioned, parameters
from hydratelib.core.statistics import Estimate
from hydratelib.core.status import Reason
from hydratelib.physics.cages import Constants
from hydratelib.physics.reference import ReferenceState, usual_reference
from hydratelib.physics.result import Displayed
from hydratelib.physics.species import Species

from .langmuir_sets import SWELLING_SETS, klauda_sandler
from .model import Zhang

# The paper sets no limits. These two part the guests that it calls suspect from those that it does not.
MISMATCH = 1000.0  # J/mol between the two Δh0
OUTLYING = 2.0  # a factor from the median of the other guests


@dataclass(frozen=True, eq=False, repr=False)
class Extraction(Versioned, Displayed):
    """Estimates in J/mol and J/(mol K); NaN for a side of the ice point that has too few points."""

    guest: str
    structure: str
    constants: Constants
    dmu0: Estimate  #: From the liquid line, as in the paper; from the ice line if there is no other.
    dh0_above: Estimate  #: From the liquid line, converted to ice by the heat of fusion.
    dh0_below: Estimate  #: From the ice line.
    dcp_above: Estimate  #: −2aRT at 273.15 K, against liquid water.
    dcp_below: Estimate  #: The same against ice.
    points: pd.DataFrame  #: T_K, p_MPa, ice, dU and its residual from the line.
    notes: tuple[str, ...]
    species: Species | None = None  #: The guest, if it is the user's own.

    @property
    def status(self) -> str:
        """ "ok" unless there are `suspicions`."""
        found = self.suspicions()
        return Reason.DOUBTFUL.because("; ".join(found)) if found else "ok"

    @property
    def dh0(self) -> float:
        """The paper's choice: the value from above the ice point, if there is one."""
        return self.dh0_below.value if np.isnan(self.dh0_above.value) else self.dh0_above.value

    def model(self) -> Zhang:
        """For `equilibrium(model=...)`. A side without points takes the other's Δh0."""
        T = self.points.dropna()["T_K"]
        values = self.dmu0.value, self.dh0_above.value, self.dh0_below.value
        guest = self.species.label if self.species else self.guest
        return Zhang.linear(guest, self.structure, self.constants, *values, (float(T.min()), float(T.max())))

    def usual_model(self, dcp_factor: float = 1.0) -> Zhang:
        """The rival of `model`: `dcp_factor` times the customary Δcp, with Δμ0 and Δh0 fitted to the liquid line."""
        if np.isnan(self.dh0_above.value):
            raise InputError("the usual form is fitted to the liquid line, which has too few points. Add points.")
        T, dU = self.points.query("not ice")[["T_K", "dU"]].to_numpy().T
        usual = usual_reference(self.structure, 0, 0, ice=False)
        fixed = ReferenceState(0, 0, dcp_factor * usual.dcp, dcp_factor * usual.dcp_slope, usual.dv)
        design = np.column_stack([np.full(len(T), 1 / T0), 1 / T - 1 / T0]) / R
        dmu0, dh0 = np.linalg.lstsq(design, dU - fixed.potential(T, 0))[0]
        return replace(self.model(), liquid=replace(fixed, dmu0=dmu0, dh0=dh0))

    def suspicions(self, others: Iterable["Extraction"] | None = None) -> list[str]:
        """The paper's signs of bad data, against `others`, or else against what is usual with these constants."""
        peers = [(other.dmu0.value, other.dh0) for other in others or () if other is not self] or self._usual_values()
        dmu0, dh0 = np.median(peers, axis=0)
        found = [
            f"outlying {name}: {value:.0f} J/mol against a median of {usual:.0f}"
            for name, value, usual in (("Δμ0", self.dmu0.value, dmu0), ("Δh0", self.dh0, dh0))
            if not 1 / OUTLYING <= value / usual <= OUTLYING
        ]
        if (gap := abs(self.dh0_above.value - self.dh0_below.value)) > MISMATCH:
            found.append(f"mismatch: Δh0 differs by {gap:.0f} J/mol across the ice point")
        return found

    def _usual_values(self) -> list[tuple[float, float]]:
        """The paper's column for these constants. Other sets were made for the classical reference state."""
        printed = parameters("published/zhang_tables").values()
        named = getattr(self.constants, "func", self.constants)
        if named is klauda_sandler:
            theirs = [row for row in printed if "dmu0_klauda_sandler" in row]
            return [(row["dmu0_klauda_sandler"], row["dh0_klauda_sandler"]) for row in theirs]
        if named in SWELLING_SETS.values():
            return [(row["dmu0"], row["dh0_above"]) for row in printed]
        classical = parameters("reference_state")[self.structure]
        return [(classical["dmu0"], classical["dh0"])]

    def to_frame(self) -> pd.DataFrame:
        names = ["dmu0", "dh0_above", "dh0_below", "dcp_above", "dcp_below"]
        rows = [(name, *getattr(self, name), "J/(mol K)" if "dcp" in name else "J/mol") for name in names]
        return pd.DataFrame(rows, columns=["quantity", "value", "standard_error", "half_95_interval", "unit"])
