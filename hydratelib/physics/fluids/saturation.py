"""Water and THF at saturation, by their reference equations."""

from hydratelib.core.constants import Array

COOLPROP = {"H2O": "Water", "THF": "Tetrahydrofuran"}


def reference_saturation(component: str, T: Array) -> tuple[Array, Array]:
    """Vapour pressure in Pa and liquid density in mol/m³ from CoolProp's reference equation."""
    from CoolProp.CoolProp import PropsSI

    return PropsSI("P", "T", T, "Q", 0, COOLPROP[component]), PropsSI("Dmolar", "T", T, "Q", 0, COOLPROP[component])
