"""The cubic equations of Soave-Redlich-Kwong and Peng-Robinson, with van der Waals mixing."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal

import numpy as np

from hydratelib.core.constants import Array, R
from hydratelib.core.parameters import parameters
from hydratelib.core.species import OwnName, row_of

Root = Literal["stable", "liquid", "vapour"]


@dataclass(frozen=True, eq=False)
class Cubic:
    """p = RT/(v − b) − a/((v + δ1 b)(v + δ2 b)), with √α = 1 + (m + s2/√Tr)(1 − √Tr).

    Shapes: T, p and the molar density rho (n,); mole fractions x (n, component).
    """

    Tc: Array
    pc: Array
    acentric: Array
    m: Array
    s2: Array
    kij: Array
    omega_a: float
    omega_b: float
    delta: tuple[float, float]

    @cached_property
    def b(self) -> Array:
        return self.omega_b * R * self.Tc / self.pc

    def sqrt_alpha(self, T: Array) -> Array:
        root = np.sqrt(T[:, None] / self.Tc)
        return 1 + (self.m + self.s2 / root) * (1 - root)

    def sqrt_a(self, T: Array) -> Array:
        return np.abs(self.sqrt_alpha(T)) * (R * self.Tc * np.sqrt(self.omega_a / self.pc))

    def mix(self, T: Array, x: Array) -> tuple[Array, Array, Array]:
        """a and b of the mixture, and Σ_j x_j a_ij."""
        sqrt_a = self.sqrt_a(T)
        partial = sqrt_a * ((x * sqrt_a) @ (1 - self.kij))
        return np.einsum("ni,ni->n", x, partial), x @ self.b, partial

    def energy(self, packing: Array, strength: Array) -> tuple[Array, Array]:
        """The repulsive and the attractive part of A_res/nRT, at packing = b/v and strength = a/bRT."""
        d1, d2 = self.delta
        return -np.log(1 - packing), -strength / (d1 - d2) * np.log((1 + d1 * packing) / (1 + d2 * packing))

    def helmholtz(self, T: Array, rho: Array, x: Array) -> Array:
        """A_res/nRT. Complex rho and x pass through, for derivatives by complex step."""
        a, b, _ = self.mix(T, x)
        return np.add(*self.energy(b * rho, a / (b * R * T)))

    def ln_phi(self, T: Array, p: Array, x: Array, root: Root = "stable") -> tuple[Array, Array]:
        """Log fugacity coefficients, and the compressibility factor."""
        return self.phase(T, p, x, root)[:2]

    def phase(self, T: Array, p: Array, x: Array, root: Root = "stable") -> tuple[Array, Array, Array]:
        """ln φ by the chain rule on `energy`, Z, and whether the phase is a liquid.

        A liquid is both colder and denser than the critical point of a pure fluid like it.
        """
        a, b, partial = self.mix(T, x)
        strength, B = a / (b * R * T), b * p / (R * T)
        Z = self.compressibility(strength, B, root)
        packing = B / Z
        repulsion, attraction = self.energy(packing, strength)
        ln_phi = ((Z - 1 - attraction) / b)[:, None] * self.b + (2 * attraction / a)[:, None] * partial
        Zc = (1 + (1 - sum(self.delta)) * self.omega_b) / 3
        liquid = (strength > self.omega_a / self.omega_b) & (packing > self.omega_b / Zc)
        return ln_phi + (repulsion - np.log(Z))[:, None], Z, liquid

    def ln_phi_slopes(self, T: Array, p: Array, x: Array, Z: Array) -> Array:
        """n ∂ln φ_i/∂n_j at constant T and p, (n, i, j), on the root Z.

        In a unit volume A_res/RT = −n ln(1 − b) − a h(b), whose second derivatives are c_i b_j + b_i c_j − 2 h a_ij.
        """
        (d1, d2), density = self.delta, (p / (Z * R * T))[:, None]
        b_i, sqrt_a = density * self.b, self.sqrt_a(T) * np.sqrt(density / (R * T[:, None]))
        a_i = sqrt_a * ((x * sqrt_a) @ (1 - self.kij))
        a, b = np.vecdot(x, a_i)[:, None], np.vecdot(x, b_i)[:, None]
        q = 1 / ((1 + d1 * b) * (1 + d2 * b))
        h = np.log1p((d1 - d2) * b / (1 + d2 * b)) / ((d1 - d2) * b)
        dh = (q - h) / b
        d2h = -(q * q * (d1 + d2 + 2 * d1 * d2 * b) + 2 * dh) / b
        c_i = 1 / (1 - b) - 2 * dh * a_i + b_i * (1 / (1 - b) ** 2 - a * d2h) / 2
        dp_i = 1 + c_i * b + b_i * np.vecdot(x, c_i)[:, None] - 2 * h * a_i  # ∂p/∂n_i
        expansion = dp_i / np.vecdot(x, dp_i)[:, None]  # the partial molar volumes over the molar one
        products = np.stack([c_i, b_i, -dp_i], axis=2) @ np.stack([b_i, c_i, expansion], axis=1)
        return 1 + products - (2 * h * sqrt_a)[:, :, None] * sqrt_a[:, None, :] * (1 - self.kij)

    def fugacity(self, T: Array, p: Array, x: Array, root: Root = "stable") -> Array:
        """In Pa, (n, component)."""
        return x * np.exp(self.ln_phi(T, p, x, root)[0]) * p[:, None]

    def compressibility(self, strength: Array, B: Array, root: Root) -> Array:
        """The root Z that is asked for, at B = bp/RT; where there is only one, that one."""
        u, w = self.delta[0] + self.delta[1], self.delta[0] * self.delta[1]
        c2, c1, c0 = (u - 1) * B - 1, B * (strength - u + (w - u) * B), -B * B * (strength + w + w * B)
        q = (c2 * c2 - 3 * c1) / 9
        r = (c2 * (2 * c2 * c2 - 9 * c1) + 27 * c0) / 54
        gap = r * r - q * q * q
        s = -np.copysign(np.cbrt(np.abs(r) + np.sqrt(np.abs(gap))) + 1e-100, r)
        Z = s + q / s - c2 / 3
        if (three := gap < 0).any():
            size = np.sqrt(q[three])
            angle = np.arccos(np.clip(-r[three] / size**3, -1, 1)) / 3
            Z[three] = 2 * size * np.cos(angle) - c2[three] / 3
        if root == "vapour" or (gap > 1e-12).all():  # the latter has one root, beyond any doubt of rounding
            return Z
        # Dividing out the largest root keeps the liquid root accurate at low pressure, where it is tiny.
        product = -c0 / Z
        half_sum = (c1 - product) / (2 * Z)
        gap = half_sum * half_sum - product
        i = np.flatnonzero((gap > 0) & (half_sum > B))
        if i.size:
            liquid = product[i] / (half_sum[i] + np.sqrt(gap[i]))
            liquid = np.where((liquid > B[i]) & (liquid < Z[i]), liquid, Z[i])
            if root == "stable":
                both = np.stack([liquid, Z[i]])
                gibbs = np.add(*self.energy(B[i] / both, strength[i])) + both - np.log(both)
                liquid = np.where(gibbs[0] < gibbs[1], liquid, Z[i])
            Z[i] = liquid
        return Z


def own_kij(names: tuple[str, ...]) -> Array:
    """The k_ij that a user's species bring. All others are zero."""
    kij = np.zeros((len(names), len(names)))
    for i, name in enumerate(names):
        for j, other in enumerate(names):
            if isinstance(name, OwnName) and i != j and (k := name.species.interaction(other)):
                kij[i, j] = kij[j, i] = k
    return kij


def _cubic(form: str, names: tuple[str, ...], s2: Array, delta: tuple[float, float]) -> Cubic:
    c, rows = parameters("cubics")[form], [row_of("species", name) for name in names]
    Tc, pc, omega = (np.array([row[quantity] for row in rows]) for quantity in ("Tc", "pc", "acentric"))
    m = c["m0"] + c["m1"] * omega + c["m2"] * omega**2
    return Cubic(Tc, pc, omega, m, s2, own_kij(names), c["omega_a"], c["omega_b"], delta)


@lru_cache(maxsize=256)
def srk(names: tuple[str, ...]) -> Cubic:
    """SRK as Ballard & Sloan use it, with all k_ij = 0."""
    s2 = np.array([parameters("cubics")[name]["S2"] if name in parameters("cubics") else 0.0 for name in names])
    return _cubic("SRK", names, s2, (1.0, 0.0))


@lru_cache(maxsize=256)
def peng_robinson(names: tuple[str, ...]) -> Cubic:
    """Peng & Robinson (1976), with all k_ij = 0."""
    return _cubic("PR", names, np.zeros(len(names)), (1 + 2**0.5, 1 - 2**0.5))


EQUATIONS = {"PR": peng_robinson, "SRK": srk}
