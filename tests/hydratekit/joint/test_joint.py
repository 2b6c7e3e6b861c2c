"""The joint model against measurements, and the faults that other hydrate packages are known for."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import hydratelib as hl
from hydratekit.cli import refit
from hydratekit.joint import Joint
from hydratekit.joint.fit import Points, fit_guest, fit_shifts
from hydratekit.joint.phases import phases
from hydratekit.joint.validation import COOLPROP_SOLUTIONS, LONE, accuracy, classify, freezing_points
from hydratekit.joint.validity import LIMITS
from hydratekit.questions.predictions import predict
from hydratelib.composition import make_feed
from hydratelib.core.constants import R
from hydratelib.core.parameters import DATA
from hydratelib.physics import solver

MEASURED = hl.read_table(DATA / "measurements/equilibria.csv").query("gas != 'c-C3H6=1'")


def test_measurements_lie_within_the_intervals():
    rows = MEASURED[MEASURED.note == ""]
    result = predict(rows)
    assert result.subcooling_K.abs().mean(skipna=False) < 0.4
    assert rows.T_K.between(result.T_low_K, result.T_high_K).mean() > 0.9


def test_hydrogen_sulfide_against_a_table_that_was_not_fitted():
    assert predict(MEASURED[MEASURED.gas == "H2S=1"]).subcooling_K.abs().max() < 1.5


def test_methane_with_isobutane_is_not_too_cold():
    """Every fifth point of Wu et al. (1976), second-hand and fitted. One is 4 K off its series, hence the median."""
    share = np.array([0.636, 0.286, 0.152, 0.06, 0.025, 0.012, 0.012, 0.0082, 0.0037, 0.0023])
    p = np.array([0.159, 0.477, 1.03, 2.82, 1.74, 1.39, 6.95, 10.04, 9.69, 3.44]) * 1e6
    T = [273.8, 279.2, 283.4, 288.5, 285.2, 277.7, 290.0, 290.9, 288.0, 279.7]
    assert np.median(np.abs(hl.equilibrium({"CH4": 1 - share, "i-C4H10": share}, p=p).T - T)) < 0.6


def test_sour_gas_lies_between_its_components():
    share = np.linspace(0, 1, 11)
    T = hl.equilibrium({"CH4": 1 - share, "H2S": share}, p=2e6).T
    assert (np.diff(T) > 0).all()


def test_ice_and_not_supercooled_water_below_the_ice_point():
    ice = MEASURED.query("gas == 'CH4=1' and T_K < 271")
    curve = hl.equilibrium("CH4", T=ice.T_K)
    assert set(curve.phases) == {"I-H-V"} and curve.p == pytest.approx(ice.p_MPa * 1e6, rel=0.03)


def test_a_failed_solve_is_nan_and_never_a_plausible_number():
    class Broken(Joint):
        def state(self, feed, T, p):
            state = super().state(feed, T, p)
            return replace(state, liquid=state.liquid + np.where(state.drive() > 0, 0.01, -0.01))

    point = hl.equilibrium("CH4", p=1e7, model=Broken())
    assert np.isnan(point.T) and point.status == "no equilibrium: the solver did not converge"


def test_each_guest_has_its_own_curve_and_structure():
    structures = dict.fromkeys(["CH4", "C2H6", "CO2", "H2S", "Xe"], "sI") | dict.fromkeys(
        ["C3H8", "i-C4H10", "N2", "O2"], "sII"
    )
    curves = {guest: hl.equilibrium(guest, T=[160, 220, 274]) for guest in structures}
    assert {guest: "".join(set(curve.structure)) for guest, curve in curves.items()} == structures
    assert np.diff(np.log(sorted(curve.p[-1] for curve in curves.values()))).min() > 0.05


def test_methane_and_ethane_pass_from_si_to_sii_and_back():
    share = np.array([0, 0.58, 0.8, 0.95, 0.999, 1])
    assert hl.equilibrium({"CH4": share, "C2H6": 1 - share}, T=274.2).structure.tolist() == [
        "sI",
        "sI",
        "sII",
        "sII",
        "sI",
        "sI",
    ]


def test_the_transition_of_methane_and_ethane_lies_where_it_was_measured():
    share = np.array([0.71, 0.73])
    assert hl.equilibrium({"CH4": share, "C2H6": 1 - share}, T=274.2).structure.tolist() == ["sI", "sII"]


def test_n_butane_needs_a_help_gas():
    assert np.isnan(hl.equilibrium("n-C4H10", T=[260, 274]).p).all()
    mixed = hl.equilibrium({"CH4": 0.97, "n-C4H10": 0.03}, p=3e6)
    assert (mixed.structure, mixed.status) == ("sII", "ok") and hl.equilibrium("CH4", p=3e6).T + 2 < mixed.T


def test_promoters_against_measurements():
    assert pytest.approx(279.6, abs=0.5) == hl.equilibrium("H2", p=5e6, aqueous={"THF": 0.19}).T
    khan = hl.read_table(DATA / "published/khan_table5.csv")
    result = predict(khan)
    assert set(result.structure) == {"sH"} and result.subcooling_K.abs().mean() < 0.45


@pytest.mark.parametrize("bystander", ["He", "n-C5H12", "i-C5H12", "n-C6H14"])
def test_a_fluid_component_only_dilutes(bystander):
    point = hl.equilibrium({"CH4": 0.9, bystander: 0.1}, p=1e7)
    assert 0 < hl.equilibrium("CH4", p=1e7).T - point.T < 2 and list(point.occupancy["large"]) == ["CH4"]


def test_quadruple_points_against_measurements():
    """The ends of Larson's liquid-water line."""
    points = hl.quadruple_points("CO2")
    line = MEASURED.query("source == 'larson1955' and phases == 'Lw-H-V' and note == ''")
    assert points.phases.tolist() == ["I-Lw-H-V", "Lw-H-L-V"]
    assert pytest.approx([line.T_K.min(), line.T_K.max()], abs=0.4) == points.T
    assert points.p == pytest.approx([line.p_MPa.min() * 1e6, line.p_MPa.max() * 1e6], rel=0.03)
    assert len(hl.quadruple_points("C2H6").p) == 2  # passing ethane's critical temperature is no third
    assert len(hl.quadruple_points("CH4", p_range=(5e6, 1e7)).p) == 0


@pytest.mark.parametrize(
    "row", list(pd.read_csv(DATA / "measurements/calorimetry.csv").itertuples()), ids=lambda r: f"{r.gas} {r.quantity}"
)
def test_calorimetry_which_was_not_fitted(row):
    point = hl.equilibrium(row.gas, T=row.T_K if row.T_K >= 274 else min(row.T_K, 272.5))
    assert (point.hydration_number if row.unit == "1" else point.enthalpy / 1e3) == pytest.approx(row.value, rel=0.05)


def test_enthalpy_obeys_clapeyron():
    curve = hl.equilibrium("C3H8", T=[229.9, 230, 230.1])
    assert curve.enthalpy[1] == pytest.approx(R * 230**2 * np.log(curve.p[2] / curve.p[0]) / 0.2, rel=0.015)


def test_density_follows_from_cell_and_filling():
    point = hl.equilibrium("CH4", T=275)
    grams = 46 * 18.015 + 16.043 * (2 * point.occupancy["small"]["CH4"] + 6 * point.occupancy["large"]["CH4"])
    assert point.density == pytest.approx(
        grams / 1e3 / 6.02214e23 / hl.lattice_parameter("CH4", "sI", 275, point.p) ** 3, rel=1e-4
    )


@pytest.mark.parametrize("solute", COOLPROP_SOLUTIONS)
def test_freezing_points_are_within_1_kelvin_over_the_validated_range(solute):
    ours, theirs = freezing_points(solute, np.linspace(0.005, LIMITS[solute], 25))
    assert np.abs(ours - theirs).max() < 1


def test_salt_drives_out_carbon_dioxide():
    def dissolved(aqueous):
        at = np.array([278.0]), np.array([3e6])
        return (
            phases(make_feed("He", aqueous)[0], *at).liquid - phases(make_feed("CO2", aqueous)[0], *at).liquid
        ).item()

    assert 0.7 < dissolved({"NaCl": 0.2}) / dissolved(None) < 0.9


@pytest.mark.parametrize("inhibitor", ["MEG", "methanol", "ethanol", "NaCl", "CaCl2"])
def test_the_dose_puts_the_boundary_at_the_given_point(inhibitor):
    gas, T = {"CH4": 0.95, "C3H8": 0.05}, np.array([280, 285, 300])
    dose = hl.inhibitor_dose(gas, inhibitor, T=T, p=6e6).mass_fraction
    assert dose[2] == 0
    assert pytest.approx(T[:2], abs=1e-6) == hl.equilibrium(gas, p=6e6, aqueous={inhibitor: dose[:2]}).T


def test_the_dose_dilutes_the_brine_and_can_be_out_of_reach():
    w = hl.inhibitor_dose("CH4", "MEG", T=262, p=1e7, aqueous={"NaCl": 0.035}).mass_fraction
    assert pytest.approx(262, abs=1e-6) == hl.equilibrium("CH4", p=1e7, aqueous={"NaCl": 0.035 * (1 - w), "MEG": w}).T
    none = hl.inhibitor_dose("CH4", "NaCl", T=250, p=1e7)
    assert np.isnan(none.mass_fraction) and "no amount of NaCl" in none.status
    with pytest.raises(hl.InputError, match="inhibitor"):
        hl.inhibitor_dose("CH4", "THF", T=280, p=1e7)


@pytest.mark.parametrize(
    "given", [{"gas": "CH4=0.8;C2H6=0.1;C3H8=0.05;CO2=0.05", "aqueous": "NaCl=0.1"}, {"gas": "CH4", "promoter": "MCH"}]
)
def test_gradient_against_differences(given):
    model, (feed, _), T, p = Joint(), make_feed(**given), np.array([285.0]), np.array([2e7])
    state = model.state(feed, T, p)
    steps = np.sqrt(np.diag(model.shifts.covariance)) * 1e-4
    moved = [
        Joint(replace(model.shifts, values=model.shifts.values + step)).state(feed, T, p).drive()
        for step in np.diag(steps)
    ]
    gradient = model.gradient(state, T, p, state.hydrate().argmin(axis=0))[0]
    np.testing.assert_allclose(gradient * steps, np.ravel(moved) - state.drive(), rtol=1e-3, atol=1e-13)


def test_refit_of_one_guest_follows_the_data_and_moves_no_other_guest():
    p = np.geomspace(1.5, 4, 12)
    table = pd.DataFrame(
        {"gas": "CO2=1", "aqueous": "", "promoter": "", "p_MPa": p, "T_K": hl.equilibrium("CO2", p=p * 1e6).T + 0.6}
    )
    model = Joint(fit_guest(table, "CO2", Joint().shifts))
    assert predict(table, model).subcooling_K.abs().max() < 0.05
    before, after = (hl.equilibrium("CH4", p=1e7, model=m) for m in (None, model))
    assert (after.T, after.T_high) == pytest.approx((before.T, before.T_high), abs=1e-7)
    assert np.linalg.eigvalsh(model.shifts.covariance / np.outer(*[model.shifts.unit_sizes] * 2)).min() > -1e-9


def test_a_study_of_zero_weight_has_no_influence():
    rows = MEASURED.query("gas == 'CH4=1'").assign(study=lambda t: t.source)
    shifted = rows.assign(T_K=rows.T_K + 3 * (rows.study == "marshall1964"))
    fits = [
        fit_shifts(replace(points, weight=points.weight * (rows.study != "marshall1964").to_numpy()), tolerance=1e-7)
        for points in map(Points.of, (rows, shifted))
    ]
    T = [solver.temperature(Joint(fit), make_feed("CH4")[0], np.array([1e8])) for fit in fits]
    assert T[0] == pytest.approx(T[1], abs=1e-3)


def test_make_refit_writes_its_files(tmp_path, write):
    rows = MEASURED.query("gas in ('CH4=1', 'C3H8=1', 'N2=1') or gas.str.contains('CH4.*C3H8')")
    rows = rows.assign(source=rows.source + (rows.index % 2).astype(str))
    table = refit.refit(write(rows.to_csv(index=False)), tmp_path).set_index("group")
    assert {path.name for path in tmp_path.glob("*/*.csv")} == {
        "joint.csv",
        "joint_covariance.csv",
        "studies.csv",
        "systems.csv",
        "methane_inhibited.csv",
        "accuracy.csv",
    }
    assert table.failed.sum() == 0 and table.left_out_K["single guest"] < 0.5
    assert set(pd.read_csv(tmp_path / "validation/studies.csv").study) == set(rows.source)


def test_a_lone_guest_stands_apart_and_a_failed_solve_shows():
    table = pd.DataFrame({"gas": ["Xe=1", "CH4=1", "CH4=1"], "aqueous": "", "p_MPa": 5.0, "study": ["a", "a", "b"]})
    table["group"] = classify(table)
    assert table.group.tolist() == [LONE, "single guest", "single guest"]
    row = accuracy(table.assign(fitted_K=0.1, left_out_K=[np.nan, 0.2, np.nan], margin_K=1.0)).loc["single guest"]
    assert row.failed == 1 and np.isnan(row.left_out_K)


def test_reported_occupancies_obey_gibbs_duhem():
    gas, model = {"CH4": 0.9, "C2H6": 0.06, "C3H8": 0.03, "i-C4H10": 0.01}, Joint()
    point = hl.equilibrium(gas, p=5e6)
    at = np.array([point.T]), np.array([5e6])
    others = phases(make_feed(gas)[0], *at)

    def potential(factors):
        return model.assemble(tuple(gas), others._replace(fugacity=others.fugacity * factors), *at).hydrate()[1, 0]

    amounts = [(potential(1 - step) - potential(1 + step)) / 2e-5 for step in 1e-5 * np.eye(4)]
    reported = [(16 * point.occupancy["small"][name] + 8 * point.occupancy["large"][name]) / 136 for name in gas]
    assert reported == pytest.approx(amounts, rel=1e-6)
