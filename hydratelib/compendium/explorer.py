"""Sliders for gas, inhibitor and promoter that redraw the phase boundary and the occupancies."""

import io
from collections.abc import Mapping
from typing import Any

import ipywidgets as widgets
import numpy as np

from hydratelib.core.constants import MPA
from hydratelib.core.errors import InputError, unknown
from hydratelib.core.species import ORGANICS, SALTS, format_composition
from hydratelib.questions.boundary import equilibrium
from hydratelib.questions.models import ModelLike, get_model

from .diagrams import draw_boundary, draw_occupancy
from .style import panels

GASES = ("C2H6", "C3H8", "i-C4H10", "CO2", "H2S", "N2", "H2")


class Explorer:
    """`start` sets the gas sliders, in mol %. Display `widget`; `curve` and `figure` are what it shows now."""

    def __init__(
        self, start: Mapping[str, float], model: ModelLike = None, p_range: tuple[float, float] = (0.1 * MPA, 100 * MPA)
    ) -> None:
        for name in set(start) - set(GASES):
            raise unknown("start", name, GASES)
        self.model, self.p = get_model(model), np.geomspace(*p_range, 120)
        options = {
            "step": 0.5,
            "readout_format": ".1f",
            "continuous_update": False,
            "layout": {"width": "440px"},
            "style": {"description_width": "10em"},
        }
        self.gas = {
            name: widgets.FloatSlider(start.get(name, 0), max=100, description=f"{name}, mol %", **options)
            for name in GASES
        }
        self.inhibitor = widgets.Dropdown(
            options=[*ORGANICS, *SALTS], value="MEG", description="inhibitor", style=options["style"]
        )
        self.dose = widgets.FloatSlider(max=60, description="inhibitor, mass %", **options)
        self.thf = widgets.FloatSlider(max=35, description="THF, mass %", **options)
        self.mch = widgets.Checkbox(description="MCH in excess", style=options["style"])
        self.message, self.image = widgets.Label(), widgets.Image(format="png", layout={"max_width": "900px"})
        others = [self.inhibitor, self.dose, self.thf, self.mch]
        controls = widgets.HBox([widgets.VBox(list(self.gas.values())), widgets.VBox(others)])
        self.widget = widgets.VBox([controls, self.message, self.image])
        for control in (*self.gas.values(), *others):
            control.observe(self.redraw, "value")
        self.redraw()

    def feed(self) -> dict[str, Any]:
        """Methane makes up the rest of the gas; sliders that add up to more than 100 % are scaled down."""
        shares = {name: slider.value for name, slider in self.gas.items()}
        shares["CH4"] = max(0, 100 - sum(shares.values()))
        return {
            "gas": {name: round(share / sum(shares.values()), 4) for name, share in shares.items()},
            "aqueous": {self.inhibitor.value: self.dose.value / 100, "THF": self.thf.value / 100},
            "promoter": "MCH" if self.mch.value else None,
        }

    def redraw(self, _: object = None) -> None:
        feed = self.feed()
        try:
            self.curve = equilibrium(**feed, p=self.p, model=self.model)
        except InputError as error:
            self.message.value, self.image.layout.visibility = str(error), "hidden"
            return
        self.figure, (left, right) = panels(1, 2)
        draw_boundary(left, self.curve)
        draw_occupancy(right, self.curve)
        self.figure.savefig(buffer := io.BytesIO(), format="png", dpi=100)
        self.image.value, self.image.layout.visibility = buffer.getvalue(), "visible"
        reasons = dict.fromkeys(
            why for status in self.curve.status for why in status.partition(": ")[2].split("; ") if why
        )
        parts = [format_composition(feed["gas"]), format_composition(feed["aqueous"]), feed["promoter"], *reasons]
        self.message.value = " | ".join(filter(None, parts))
