"""How closely a study follows its own curves. The fit does not use this: scatter says little of an offset."""

import numpy as np
import pandas as pd

TYPICAL = 0.07  # K: the scatter of the median study
_PRIOR_POINTS = 4  # a study's own scatter is pooled with this many points of the typical one
_WIDEST_STEP = 0.7  # in ln p: neighbours farther apart than this show the curve's bend, not its scatter


def roughness(table: pd.DataFrame) -> pd.Series:
    """For each point inside a curve of its study, how far it lies from the line through its two neighbours, in K.

    A curve is T against ln p for one gas and one solution. No model enters, and no other study.
    """
    rows = table.assign(ln_p=np.log(table["p_MPa"])).sort_values("ln_p")
    curves = rows.groupby(["study", "gas", "aqueous", "promoter"])[["ln_p", "T_K"]]
    before, after = curves.shift(1), curves.shift(-1)
    step = after["ln_p"] - before["ln_p"]
    share = (rows["ln_p"] - before["ln_p"]) / step.where(step.between(1e-6, _WIDEST_STEP))
    line = (1 - share) * before["T_K"] + share * after["T_K"]
    spread = np.sqrt(1 + share**2 + (1 - share) ** 2)  # the neighbours scatter too
    return ((rows["T_K"] - line).abs() / spread).reindex(table.index)


def study_weights(table: pd.DataFrame) -> pd.Series:
    """By study, the typical scatter over its own. A study without curves has 1, and none has more than 4."""
    own = roughness(table).groupby(table["study"]).agg(["median", "count"]).fillna(TYPICAL)
    trust = own["count"] / (own["count"] + _PRIOR_POINTS)
    return (TYPICAL / own["median"].clip(lower=TYPICAL / 4)) ** trust
