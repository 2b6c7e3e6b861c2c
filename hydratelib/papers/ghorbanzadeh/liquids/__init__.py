"""Five models of liquid water + THF (Ghorbanzadeh et al., section 2-1), with their printed parameters, and a sixth."""

from hydratelib.core.errors import unknown

from .base import Liquid
from .cubics import COOLPROP_THF, DPTG, PengRobinson, WongSandler, read_shapes
from .nrtl import NRTL, PoyntingNRTL
from .saft import SAFT

LIQUIDS: dict[str, Liquid] = {model.name: model for model in (NRTL(), PengRobinson(), WongSandler(), DPTG(), SAFT())}
ALL_LIQUIDS = LIQUIDS | {PoyntingNRTL.name: PoyntingNRTL()}
RELEASED_LIQUIDS = {  # what these names mean in a pickle of version 0.1
    "NRTL": NRTL(PoyntingNRTL.dg12, PoyntingNRTL.dg21),
    "PR": PengRobinson(thf=COOLPROP_THF),
    "PRSV-WS": WongSandler(thf=COOLPROP_THF),
    "DPTG": DPTG(shapes=read_shapes("liquids"), thf=COOLPROP_THF),
}


def get_liquid(liquid: str | Liquid) -> Liquid:
    """The model of this name, in upper or lower case. A model is returned as it is."""
    if isinstance(liquid, Liquid):
        return liquid
    for name, model in ALL_LIQUIDS.items():
        if name.upper() == str(liquid).upper():
            return model
    raise unknown("liquid", liquid, ALL_LIQUIDS)
