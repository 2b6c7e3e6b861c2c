import numpy as np
import pandas as pd
import pytest

from hydratekit.questions.own_data import read_points
from hydratekit.questions.own_file import error_bars, read_log

TIME = np.arange(300) * 600.0
T = np.interp(TIME, [0, 2e4, 18e4], [290, 276, 290])
P = np.where(TIME < 2e4, 1, np.minimum(1, np.exp(0.1 * (T - 284)))) * 0.028 * T  # a loop that closes at 284 K
DATES = pd.Timestamp("2024-01-11 20:00") + pd.to_timedelta(TIME, "s")
CLOCKS = [
    {"time (s)": TIME},
    {"t/min": TIME / 60},
    {"Elapsed_h": TIME / 3600},
    {"Timestamp": DATES},
    {"Date": DATES.strftime("%d.%m.%Y"), "Time": DATES.strftime("%H:%M:%S")},
    {"Date": DATES.strftime("%m/%d/%Y %I:%M %p")},
    {"Time": DATES.strftime("%H:%M")},
]


@pytest.mark.parametrize("clock", CLOCKS)
def test_a_log_needs_no_gas_and_has_its_time_in_any_form(write, clock):
    found = read_log(write(pd.DataFrame(clock | {"T_K": T, "p_MPa": P}).to_csv(index=False)), None, None)
    assert found.points.T_K.tolist() == pytest.approx([284], abs=0.02) and "which gas" in found.no_feed
    assert found.run.rate == pytest.approx(14 / 16e4, rel=0.01)


def test_a_log_with_its_newest_row_first_and_one_whose_time_has_no_unit(write):
    rows = pd.DataFrame({"time (s)": TIME, "T_K": T, "p_MPa": P})
    assert read_log(write(rows[::-1].to_csv(index=False)), "CH4", None).points.gas.tolist() == ["CH4=1"]
    found = read_log(write(rows.rename(columns={"time (s)": "time"}).to_csv(index=False)), "CH4", None)
    assert found.run.ok.all() and "not checked" in found.notes[-1]


def test_many_points_are_no_log(write):
    T = np.tile(np.linspace(274, 286, 40), 3)
    rows = pd.DataFrame({"T_K": T, "p_MPa": 2.9 * np.exp(0.1 * (T - 274))})
    assert read_log(write(rows.to_csv(index=False)), "CH4", None) is None


@pytest.mark.parametrize(
    ("text", "T_error", "p_error"),
    [
        ("T_K,p_MPa,u(T)/K,u(p)/kPa\n280,5.3,0.1,20", 0.1, 0.02),
        ("T (°F),p (bar),T_error,p_error\n44,53,0.18,0.2", 0.1, 0.02),
        ("T (K),± (K),p (MPa),± (MPa)\n280,0.1,5.3,0.02", 0.1, 0.02),
        ("T ± 0.1 (K),p (barg)\n280,52 ± 0.2", 0.1, 0.02),
        ("T_K,p_MPa,ΔT (K),u(p) (%)\n280,5.3,2.5,0.5", np.nan, np.nan),
        ("T_K,p_MPa,u(T),u_r(p)\n280,5.3,0.1,0.02", 0.1, np.nan),
        ("T_K,p_MPa,rel. error T,p error (bar)\n280,5.3,0.001,0.2", np.nan, 0.02),
    ],
)
def test_error_bars(write, text, T_error, p_error):
    file = read_points(write(text), "CH4")
    assert [error_bars(file, name).item() for name in "Tp"] == pytest.approx([T_error, p_error], nan_ok=True)
