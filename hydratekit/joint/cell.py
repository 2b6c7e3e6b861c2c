"""A unit cell whose coefficients may be a user's own, and the work of compressing it."""

from dataclasses import dataclass

from hydratelib.core.constants import T0, Array
from hydratelib.core.parameters import Frozen
from hydratelib.physics.lattice import B0, B0_PRIME, alphas, compression, expansion, reference_sizes, typical_size


@dataclass(frozen=True)
class Cell:
    """The coefficients of eq. 12 for one structure: α1-α3, and a0 in m by guest."""

    structure: str
    alpha: tuple[float, ...]
    a0: Frozen[float]

    @classmethod
    def published(cls, structure: str) -> "Cell":
        sizes = Frozen(reference_sizes(structure))  # refuses an unknown structure
        return cls(structure, alphas(structure), sizes)

    def size(self, guest: str, T: Array, p: Array | float = 1.0) -> Array:
        """Eq. 12, in m. A guest without an a0 gets `typical_size`."""
        a0 = self.a0.get(guest) or typical_size(self.structure, guest)
        return a0 * expansion(self.alpha, T - T0) * compression(p)


def compression_work(p: Array) -> Array:
    """∫ v dp/v(0) from zero pressure, in Pa, for the volume of eq. 11."""
    return B0 / (B0_PRIME - 1) * ((1 + B0_PRIME * p / B0) ** (1 - 1 / B0_PRIME) - 1)
