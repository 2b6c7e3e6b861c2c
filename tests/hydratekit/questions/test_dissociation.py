"""Synthetic logs of the closed cell of `hydrate_amount`. The right answer is where its hydrate vanishes."""

import pickle
from functools import cache

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy.signal import lfilter

import hydratelib as hl

CELLS = {
    "methane": {"gas": "CH4", "water": 3, "p": 8e6},
    "little water": {"gas": "CH4", "water": 0.5, "p": 8e6},
    "CO2": {"gas": "CO2", "water": 10, "p": 3.3e6},
    "mixture": {"gas": "CH4=0.9;C3H8=0.1", "water": 3, "p": 4e6},
    "two structures": {"gas": "CH4=0.99;C3H8=0.01", "water": 3, "p": 7e6},
    "glycol": {"gas": "CH4", "water": 3, "p": 10e6, "aqueous": "MEG=0.3"},
}
STEP = 60  # s between samples


@cache
def cell(name):
    """The point, the line without hydrate, and what hydrate takes of the pressure, against the distance in K."""
    filling = dict(CELLS[name])
    p, water = filling.pop("p"), filling.pop("water")
    near = hl.equilibrium(**filling, p=p).T
    volume = hl.hydrate_amount(**filling, water=water, T=near + 1, p=p).volume
    T = near + np.concatenate([np.arange(-12, -2, 0.5), np.arange(-2, 1, 0.05), np.arange(1, 8)])
    closed = hl.hydrate_amount(**filling, water=water, T=T, volume=volume)
    free = closed.conversion == 0
    point = T[free][0] - 0.025
    line = np.poly1d(np.polyfit(T[free] - point, closed.p[free], 2))
    return point, line, lambda x: np.interp(x, T - point, line(T - point) - closed.p)


def lagged(values, lag):
    keep = np.exp(-STEP / lag) if lag else 0
    return values[0] + lfilter([1 - keep], [1, -keep], values - values[0])


def log(name="methane", tops=(5,), rate=0.3, step=0, hold=2, lag=0, sensor=0, subcooling=5, noise=1, heat=0):
    """T, p and time. `lag` is the hydrate's and `sensor` the thermometer's, in s; `heat` is the K of the exotherm."""
    point, line, taken = cell(name)
    legs = [(0, 5), (1, 5)]  # hours, and where they end
    for top in tops:
        legs += [(4, -9), (3, -9)]
        stairs = [leg for x in np.arange(-8.87, top, step or 99) for leg in ((0.05, x), (hold, x))]
        legs += stairs if step else [((top + 9) / rate, top), (1, top)]
    hours, ends = np.transpose(legs)
    time = np.arange(0, 3600 * hours.sum(), STEP)
    x = np.interp(time, 3600 * hours.cumsum(), ends)
    last_cold, last_warm = (np.maximum.accumulate(np.where(here, time, 0)) for here in (x < -subcooling, x > 0))
    present = last_cold > last_warm
    young = np.exp(-(time - np.maximum.accumulate(np.where(present, 0, time))) / 1500)
    p = line(x) - lagged(taken(x) * (1 - young), lag)
    T = point + lagged(x + heat * present * young, sensor)
    random = np.random.default_rng(1)
    return T + noise * random.normal(0, 0.02, len(T)), p + noise * random.normal(0, 2e3, len(T)), time


def check(run, name="methane", cycles=1):
    point, line, _ = cell(name)
    assert run.status.tolist() == ["ok"] * cycles
    assert np.abs(run.T - point).max() < 0.1 and run.p == pytest.approx(line(0), rel=0.002)


@pytest.mark.parametrize("name", CELLS)
@pytest.mark.parametrize("how", [{"lag": 300}, {"step": 0.25, "lag": 900}, {"noise": 0, "subcooling": 0}])
def test_the_point_is_found_to_a_tenth_of_a_kelvin(name, how):
    check(hl.dissociation_point(*log(name, **how)), name)


@pytest.mark.parametrize("how", [{"noise": 4}, {"heat": 3}, {"step": 1, "lag": 900}, {"tops": [0.6]}, {"sensor": 200}])
def test_other_ways_to_run_the_cell(how):
    check(hl.dissociation_point(*log(**how)))


def test_each_cycle_has_its_entry_and_a_partial_melting_spoils_no_other():
    run = hl.dissociation_point(*log(tops=[5, -1, 4]))
    assert run.ok.tolist() == [True, False, True] and "never all melted" in run.status[1] and np.isnan(run.T[1])
    assert run.T[::2] == pytest.approx(cell("methane")[0], abs=0.05)
    assert run.rate[0] == pytest.approx(0.3 / 3600, rel=0.1)


@pytest.mark.parametrize("factor", [1.2, 0.8])
@pytest.mark.parametrize("hour", [48, 55.2])  # while it still warms, and in the warm hold
def test_gas_added_or_let_out_between_cycles(factor, hour):
    T, p, time = log(tops=[5, 5])
    run = hl.dissociation_point(T, p * np.where(time > 3600 * hour, factor, 1), time)
    assert run.ok.all() and run.p[1] / run.p[0] == pytest.approx(factor, abs=0.002)


def test_a_loss_of_gas_in_one_cycle_does_not_spoil_all_that_follow():
    T, p, time = log(tops=[5, 5, 5])
    run = hl.dissociation_point(T, p * np.where(time > 3600 * 7, 0.4, 1), time)
    assert run.ok.tolist() == [False, False, True] and np.abs(run.T[1:] - cell("methane")[0]).max() < 0.05


def test_the_end_of_one_structure_is_not_the_end_of_the_hydrate():
    assert not hl.dissociation_point(*log("two structures", tops=[-0.7])).ok.any()


@pytest.mark.parametrize("ice", [0, 0.02])
def test_no_hydrate(ice):
    T, p, time = log("glycol", subcooling=99)
    frozen = (time > 3600 * 5) & (T < 273.15)
    (status,) = hl.dissociation_point(T, p * (1 + ice * frozen), time).status
    assert "no hydrate formed" in status


@pytest.mark.parametrize("how", [{"lag": 3600}, {"sensor": 1800, "rate": 0.9}, {"step": 0.5, "hold": 0.3, "lag": 1800}])
def test_a_lag_shows_even_without_the_time(how):
    run = hl.dissociation_point(*log(**how)[:2])
    assert "p lags T" in run.status[0] and "not checked" in run.notes[-1] and np.isnan(run.rate[0])


def test_fast_heating_is_doubtful():
    run = hl.dissociation_point(*log(rate=3))
    assert "too fast" in run.status[0] and run.rate == pytest.approx(3 / 3600, rel=0.1)


def test_a_log_that_is_cut_leaks_or_runs_backward_is_not_ok():
    T, p, time = log()
    point = cell("methane")[0]
    for part in (time > 3600 * 5, time < 3600 * 7, time < 3600 * 30, (time < 3600 * 8) | (np.abs(T - point) > 1.5)):
        assert hl.dissociation_point(T[part], p[part], time[part]).ok.tolist() == [False]
    assert pytest.approx(point, abs=0.05) == hl.dissociation_point(T[400:], p[400:]).T
    assert not hl.dissociation_point(T, p * (1 - 2e-7 * time), time).ok.any()
    assert "backward" in hl.dissociation_point(T[::-1], p[::-1]).status[0]


def test_gaps_spikes_coarse_digits_and_dates():
    T, p, time = log()
    T, p = T.round(1), p.round(-4)
    T[::50], p[7::90], p[11::70] = np.nan, -999, 2e7
    run = hl.dissociation_point(T, p, pd.Timestamp("2024-03-30", tz="UTC") + pd.to_timedelta(time, "s"))
    check(run)
    assert "left out" in run.notes[0] and run.rate == pytest.approx(0.3 / 3600, rel=0.2)


def test_mistakes_are_named():
    T, p, time = log()
    mistakes = {"°C": (T - 273.15, p), "MPa or bar": (T, p / 1e6), "one length": (T, p[1:]), "no log": (T[:5], p[:5])}
    mistakes |= {"does not advance": (T, p, time[::-1]), "order of time": (np.random.default_rng(0).permutation(T), p)}
    for message, given in mistakes.items():
        with pytest.raises(hl.InputError, match=message):
            hl.dissociation_point(*given)


def test_the_plot_shows_both_lines_meeting_at_the_point():
    run = pickle.loads(pickle.dumps(hl.dissociation_point(*log())))
    _, cooling, heating, point = (line.get_xydata() for line in hl.plot(run, Figure().subplots(), p_unit="bar").lines)
    assert point[0] == pytest.approx([run.T[0], run.p[0] / 1e5]) and heating[-1] == pytest.approx(point[0])
    assert np.interp(run.T[0], *cooling.T) == pytest.approx(run.p[0] / 1e5, rel=0.001)
