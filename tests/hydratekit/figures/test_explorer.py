import html

import pytest

import hydratelib as hl
from hydratekit.figures.explorer import Explorer, judgement


def test_sliders_redraw_the_explorer():
    explorer = Explorer({})
    picture = explorer.image.value
    assert set(explorer.curve.structure) == {"sI"}
    explorer.gas["C3H8"].value = 5
    assert "sII" in explorer.curve.structure and explorer.image.value != picture
    warm = explorer.curve.T[-1]
    explorer.dose.value = 30
    assert explorer.curve.T[-1] < warm - 5


def test_the_baseline_is_the_curve_without_inhibitor():
    explorer = Explorer({"C3H8": 5})
    before = explorer.curve
    assert explorer.baseline is None
    explorer.dose.value = 30
    assert pytest.approx(before.T[::2], abs=1e-4) == explorer.baseline.T
    assert "no inhibitor" in explorer.figure.axes[0].get_legend_handles_labels()[1]
    explorer.dose.value = 0
    assert "no inhibitor" not in explorer.figure.axes[0].get_legend_handles_labels()[1]


def test_the_text_claims_sh_only_where_the_model_finds_it():
    explorer = Explorer({})
    explorer.mch.value = True
    assert "sH" in explorer.curve.structure and "form is sH" in explorer.answer.value
    explorer.gas["C3H8"].value = 20
    assert "sH" not in explorer.curve.structure and "MCH gives no sH" in explorer.answer.value


def test_the_users_point_is_judged_against_the_boundary():
    explorer, boundary = Explorer({}), hl.equilibrium("CH4", p=7e6).T
    explorer.own_p.value = 7
    for shift, words in [(-5, "is stable: that is 5.0 K below"), (5, "no hydrate forms: that is 5.0 K above")]:
        explorer.own_T.value = boundary + shift
        assert words in explorer.answer.value and "too close" not in explorer.answer.value
    explorer.own_T.value = boundary + 0.01
    assert "too close to call" in explorer.answer.value
    explorer.own_T.value = 4
    assert "kelvins" in explorer.message.value and explorer.image.layout.visibility == "hidden"
    explorer.mch.value = True
    assert "MCH" not in explorer.mixture + " ".join(explorer.text()) and "your 4 K" not in explorer.text()[1]


def test_every_warning_is_shown_whole():
    explorer = Explorer({})
    explorer.thf.value = 35
    explorer.dose.value = 10
    reasons = {why for status in explorer.curve.status for why in status.partition(": ")[2].split("; ") if why}
    assert len(reasons) > 1 and all(why in html.unescape(explorer.message.value) for why in reasons)


def test_a_gas_of_over_100_percent_is_said_to_be_scaled():
    explorer = Explorer({"CO2": 90, "N2": 60})
    assert "add up to 150 %" in explorer.answer.value and explorer.mixture == "CO2=0.6;N2=0.4"
    explorer.gas["N2"].value = 10
    assert "add up" not in explorer.answer.value
    with pytest.raises(hl.InputError, match="start: 120"):
        Explorer({"CO2": 120})


def test_the_interval_is_stated_however_far_the_point_is():
    point = hl.equilibrium("CH4", p=5e6)
    assert f"95 % interval of {point.T_low:.1f}-{point.T_high:.1f} K" in judgement(260, point)
    assert "no known interval" in judgement(260, hl.equilibrium("CH4", p=5e6, model="klauda_sandler"))
