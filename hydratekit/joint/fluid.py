"""Peng-Robinson, brought onto the reference equations of the pure fluids. The default model's fluid.

Each component's Gibbs energy gets a smooth function of T and p added: a volume shift that varies. It is the
same in every phase, so it leaves the flash alone and corrects the fugacities of dense fluids.
tools/derive_fluids.py fits it, the α functions and the k_ij, without any hydrate data.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from hydratelib.core.constants import T0, Array, R
from hydratelib.core.species import OwnName, row_of
from hydratelib.physics.fluids.cubic import Cubic, peng_robinson

from .shared import once_a_state

_KNEES = np.array([2e6, 2e7, 1e8, 5e8, 1e10])  # Pa: each term of the shift fades above one of these
TERMS = [f"v{k}{n}" for k in range(len(_KNEES)) for n in range(3)]


@once_a_state
def work_terms(T: Array, p: Array) -> Array:
    """∫ v dp/RT, (n, term), for the volumes v = τⁿ/(1 + p/knee) in m³/mol. τ measures T from the ice point."""
    tau = np.tanh(2 * (T / T0 - 1))  # bounded, so that the fit cannot run away
    work, rt = _KNEES[:, None] * np.log1p(p / _KNEES[:, None]), R * T
    return (work[:, None] * np.array([1 / rt, tau / rt, tau * tau / rt])).reshape(len(TERMS), len(T)).T


@lru_cache(maxsize=256)
def volumes(names: tuple[str, ...]) -> Array:
    """The coefficients of `work_terms`, (term, component). For H2O and THF they give the liquid's whole volume."""
    return np.array([[row_of("fluids_fitted", name).get(term, 0.0) for name in names] for term in TERMS])


@lru_cache(maxsize=256)
def tuned_cubic(names: tuple[str, ...]) -> Cubic:
    table, plain = {name: row_of("fluids_fitted", name) for name in names}, peng_robinson(names)
    kij = [[table[i].get(f"k_{j}", table[j].get(f"k_{i}", 0.0)) for j in names] for i in names]
    own = np.array([isinstance(name, OwnName) for name in names])  # a user's species brings its own k_ij
    m = [table[name].get("m", default) for name, default in zip(names, plain.m, strict=True)]
    s2 = [table[name].get("s2", 0.0) for name in names]
    return replace(plain, m=np.array(m), s2=np.array(s2), kij=np.where(own[:, None] | own, plain.kij, kij))
