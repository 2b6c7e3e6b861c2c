"""Five models of liquid water + THF (Ghorbanzadeh et al., section 2-1), with their printed parameters, and a sixth."""

from hydratelib import _kit
from hydratelib.core.errors import unknown

from .base import Liquid
from .cubics import DPTG, PengRobinson, WongSandler
from .nrtl import NRTL, PoyntingNRTL
from .saft import SAFT

_kit.forward(__name__)

LIQUIDS: dict[str, Liquid] = {model.name: model for model in (NRTL(), PengRobinson(), WongSandler(), DPTG(), SAFT())}
ALL_LIQUIDS = LIQUIDS | {PoyntingNRTL.name: PoyntingNRTL()}


def get_liquid(liquid: str | Liquid) -> Liquid:
    """The model of this name, in upper or lower case. A model is returned as it is."""
    if isinstance(liquid, Liquid):
        return liquid
    for name, model in ALL_LIQUIDS.items():
        if name.upper() == str(liquid).upper():
            return model
    raise unknown("liquid", liquid, ALL_LIQUIDS)
