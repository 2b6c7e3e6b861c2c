"""Five models of liquid water + THF (Ghorbanzadeh et al., section 2-1), with their printed parameters."""

from hydratelib.core.errors import unknown

from .base import Liquid
from .cubics import DPTG, PengRobinson, WongSandler
from .nrtl import NRTL
from .saft import SAFT

LIQUIDS: dict[str, Liquid] = {model.name: model for model in (NRTL(), PengRobinson(), WongSandler(), DPTG(), SAFT())}


def get_liquid(liquid: str | Liquid) -> Liquid:
    if isinstance(liquid, Liquid):
        return liquid
    if str(liquid).upper() not in LIQUIDS:
        raise unknown("liquid", liquid, LIQUIDS)
    return LIQUIDS[liquid.upper()]
