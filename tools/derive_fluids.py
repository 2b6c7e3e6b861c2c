"""Write parameters/fluids_fitted.csv: the default model's fluid, fitted to reference equations of state.

The references are CoolProp's pure fluids and mixture models, evaluated through teqp. No hydrate data enter.
Beyond hexane those mixture models are erratic, so the k_ij there are predicted by E-PPR78, as thermo has it.
"""

from dataclasses import replace
from itertools import combinations

import numpy as np
import teqp
from CoolProp.CoolProp import PropsSI
from scipy.optimize import least_squares, minimize_scalar
from table_writer import Row, write
from thermo.group_contribution.ppr78 import PPR78_kij

from hydratekit.joint.fluid import TERMS, work_terms
from hydratelib.core.constants import Array, R
from hydratelib.physics.fluids.cubic import Cubic, peng_robinson
from hydratelib.physics.fluids.flash import flash

NAMES = {
    "CH4": "Methane", "C2H6": "Ethane", "C3H8": "n-Propane", "i-C4H10": "IsoButane", "n-C4H10": "n-Butane",
    "i-C5H12": "Isopentane", "n-C5H12": "n-Pentane", "n-C6H14": "n-Hexane", "CO2": "CarbonDioxide",
    "H2S": "HydrogenSulfide", "N2": "Nitrogen", "O2": "Oxygen", "H2": "Hydrogen", "He": "Helium", "Xe": "Xenon",
}  # fmt: skip
ALKANES = list(NAMES)[:8]
LIGHT = ("CH4", "N2", "O2", "H2", "He")
HEAVY = {
    "n-C7H16": "n-Heptane",
    "n-C8H18": "n-Octane",
    "n-C9H20": "n-Nonane",
    "n-C10H22": "n-Decane",
    "toluene": "Toluene",
}
HEAVIER = ("n-C14H30", "n-C20H42", "n-C30H62")  # these have no reference equation
FLUIDS = NAMES | HEAVY
GROUPS = {name: {name: 1} for name in ("C2H6", "CO2", "H2S", *LIGHT)} | {
    "C3H8": {"CH3": 2, "CH2": 1},
    "i-C4H10": {"CH3": 3, "CH": 1},
    "i-C5H12": {"CH3": 3, "CH2": 1, "CH": 1},
    "MCH": {"CH3": 1, "CH2cyclic": 5, "CHcyclic": 1},
    "toluene": {"CH3": 1, "CHaro": 5, "Caro": 1},
    **{f"n-C{n}H{2 * n + 2}": {"CH3": 2, "CH2": n - 2} for n in range(4, 31)},
}


def grid(*axes: Array) -> list[Array]:
    return [values.ravel() for values in np.meshgrid(*axes)]


def reference_ln_phi(names: tuple[str, ...], T: Array, p: Array, x: Array, rho: Array) -> Array:
    """On the density root next to `rho`; NaN where Newton's method finds none."""
    model = teqp.build_multifluid_model([FLUIDS[name] for name in names], teqp.get_datapath())
    result = np.full(x.shape, np.nan)
    for i, density in enumerate(rho):
        for _ in range(60):
            _, first, second = model.get_Ar02n(T[i], density, x[i])
            stiffness = 1 + 2 * first + second
            step = (density * (1 + first) - p[i] / (R * T[i])) / stiffness if stiffness > 0 else np.nan
            if not np.isfinite(step):
                break
            density -= np.clip(step, -0.1 * density, 0.1 * density)
            if abs(step) < 1e-10 * density:
                result[i] = np.log(model.get_fugacity_coefficients(T[i], density * x[i]))
                break
    return result


def alpha_function(name: str) -> tuple[float, float]:
    """m and s2 that meet the vapour pressure at hydrate temperatures."""
    eos = peng_robinson((name,))
    if name in LIGHT:
        return float(eos.m[0]), 0.0
    T = np.linspace(225, min(330, 0.99 * eos.Tc[0]), 15)
    p, x = PropsSI("P", "T", T, "Q", 0, FLUIDS[name]), np.ones((len(T), 1))

    def gap(values: Array) -> Array:
        trial = replace(eos, m=values[:1], s2=values[1:])
        return (trial.ln_phi(T, p, x, "liquid")[0] - trial.ln_phi(T, p, x, "vapour")[0]).ravel()

    m, s2 = least_squares(gap, [eos.m[0], 0.0]).x
    return m, s2


def ridge(terms: Array, target: Array, weights: Array, size: float) -> Array:
    """Weighted least squares, with coefficients of `size` in m³/mol as cheap as a unit residual."""
    design = np.vstack([terms * weights[:, None], np.eye(len(TERMS)) / size])
    return np.linalg.lstsq(design, np.append(target * weights, np.zeros(len(TERMS))))[0]


def volume_shift(name: str, eos: Cubic) -> Array:
    T, p = grid(np.linspace(200, 350, 31), np.geomspace(5e4, 1e9, 50))
    keep = p < 1e6 * 10 ** ((T - 190) / 25)  # hydrate lines lie at low pressure when cold
    T, p, x = T[keep], p[keep], np.ones((keep.sum(), 1))
    ln_phi, Z = eos.ln_phi(T, p, x)
    error = (reference_ln_phi((name,), T, p, x, p / (Z * R * T)) - ln_phi)[:, 0]
    T, p, error = (values[np.isfinite(error)] for values in (T, p, error))
    weights = np.where((T > 265) & (T < 325), 1, 0.3) / (0.003 + p / 3e10)
    shift = ridge(work_terms(T, p), error, weights, 5e-6)
    left = error - work_terms(T, p) @ shift
    print(f"{name:8} mean error of ln f: {np.abs(error).mean():.4f} before, {np.abs(left).mean():.4f} after")
    return shift


def binary(names: tuple[str, str], eos: Cubic, shifts: Array) -> tuple[float, float]:
    """The k_ij that best gives both fugacities in one-phase states of either density, and the mean error."""
    T, p, first = grid(
        np.array([274.0, 286, 298]), np.geomspace(5e5, 6e7, 12), np.array([0.03, 0.1, 0.3, 0.5, 0.7, 0.9, 0.97])
    )
    x, kij = np.column_stack([first, 1 - first]), 0.0

    def with_kij(value: float) -> Cubic:
        return replace(eos, kij=value * (1 - np.eye(2)))

    for _ in range(2):  # which states are one phase depends on k_ij
        single = np.isin(flash(with_kij(kij), T, p, x).phases, ["V", "L"])
        state = T[single], p[single], x[single]
        rho = state[1] / (with_kij(kij).ln_phi(*state)[1] * R * state[0])
        target = reference_ln_phi(names, *state, rho) - work_terms(*state[:2]) @ shifts

        def cost(value: float, state: tuple[Array, ...] = state, target: Array = target) -> float:
            return float(np.nanmean(np.abs(with_kij(value).ln_phi(*state)[0] - target)))

        best = minimize_scalar(cost, bounds=(-0.2, 1.2), method="bounded")
        kij = best.x
    print(f"{'+'.join(names):18} k_ij {kij:7.4f}, mean error of ln f {best.fun:.4f}")
    return kij, best.fun


def liquid_volume(fluid: str) -> Array:
    """Fitted to the volume itself: the derivative of the terms."""
    T, p = grid(np.linspace(255, 370, 24), np.geomspace(5e5, 1e9 if fluid == "Water" else 5e8, 40))
    liquid = 255 + np.maximum(p - 4e8, 0) / 1.4e7 < T  # short of the high-pressure ices
    T, p = T[liquid], p[liquid]
    terms = (work_terms(T, p * 1.0001) - work_terms(T, p * 0.9999)) * (R * T / (0.0002 * p))[:, None]
    volume = 1 / PropsSI("Dmolar", "T|liquid", T, "P", p, fluid)
    known = np.isfinite(volume) & (volume > 0)
    fitted = ridge(terms[known], volume[known], 1e4 / volume[known], 1e-4)
    error = np.abs(terms @ fitted / volume - 1)[known]
    print(f"{fluid}: error of v {error.mean():.5f} on average, {error.max():.5f} at worst")
    return fitted


def heavy_pairs() -> list[Row]:
    """The k_ij of each heavy end with all that is lighter, at a usual hydrate temperature."""
    rows: list[Row] = []
    heavy = [*HEAVY, *HEAVIER]
    for number, name in enumerate(heavy):
        for other in (*NAMES, "MCH", *heavy[:number]):
            if other in GROUPS:  # xenon has no group, and keeps a k_ij of zero
                eos = peng_robinson((name, other))
                critical = np.column_stack([eos.Tc, eos.pc, eos.acentric]).ravel().tolist()
                kij = PPR78_kij(285.0, GROUPS[name], GROUPS[other], *critical, version="extended")
                rows.append((name, f"k_{other}", kij, "1", "predicted by E-PPR78 at 285 K"))
    for name in HEAVIER:
        m = np.polyval([0.016666, -0.164423, 1.48503, 0.379642], peng_robinson((name,)).acentric[0])
        rows.append((name, "m", m, "1", "Peng and Robinson's rule of 1978 for heavy components"))
    return rows


def main() -> None:
    rows: list[Row] = []
    alphas = {name: alpha_function(name) for name in FLUIDS}

    def cubic(*names: str) -> Cubic:
        m, s2 = np.transpose([alphas[name] for name in names])
        return replace(peng_robinson(names), m=m, s2=s2)

    shifts = {name: volume_shift(name, cubic(name)) for name in FLUIDS}
    for name in FLUIDS:
        if name not in LIGHT:
            rows += [
                (name, key, value, "1", "fitted to the vapour pressure")
                for key, value in zip(("m", "s2"), alphas[name], strict=True)
            ]
        rows += [
            (name, term, 1e6 * value, "cm3/mol", "fitted to the fugacity")
            for term, value in zip(TERMS, shifts[name], strict=True)
        ]
    lighter: dict[str, float] = {}  # of each gas with the heaviest alkane so far
    for pair in combinations(NAMES, 2):
        try:
            kij, error = binary(pair, cubic(*pair), np.column_stack([shifts[name] for name in pair]))
        except (RuntimeError, ValueError):
            kij, error = 0.0, np.inf
        note = "fitted to the mixture's fugacities"
        if not error < 0.07:  # no reference model, or one that rests on no data and that no cubic can follow
            kij = lighter.get(pair[1], 0.0) if pair[0] in ALKANES else 0.0
            note = "stand-in: that of the next lighter alkane, or zero"
        lighter[pair[1]] = kij
        rows.append((pair[0], f"k_{pair[1]}", kij, "1", note))
        if "n-C6H14" in pair:
            rows.append(("MCH", f"k_{pair[pair[0] == 'n-C6H14']}", kij, "1", "stand-in: that of n-hexane"))
    for name, fluid in (("H2O", "Water"), ("THF", "Tetrahydrofuran")):
        rows += [
            (name, term, 1e6 * value, "cm3/mol", "fitted to the liquid's volume")
            for term, value in zip(TERMS, liquid_volume(fluid), strict=True)
        ]
    write("fluids_fitted", rows + heavy_pairs())


if __name__ == "__main__":
    main()
