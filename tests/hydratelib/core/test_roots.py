import numpy as np
import pytest

from hydratelib.core.roots import find_root, first_root, fixed_point, guess_root


def test_first_root_finds_a_narrow_window_and_reports_none():
    height = np.array([1e-6, -1e-6, 0.3])
    roots = first_root(lambda x, i: height[i] - 0.2 * np.abs(x - 3.21), np.zeros(3), 10, max_slope=0.2, min_step=0.3)
    assert roots == pytest.approx([3.21 - 5e-6, np.nan, 1.71], nan_ok=True, abs=1e-8)


def test_a_jump_is_not_a_root():
    assert np.isnan(find_root(lambda x, _: np.where(x < 1, -1.0, 1.0), np.zeros(1), -5, 5, 1))


def test_a_guess_is_the_root_of_a_smooth_function_and_nan_without_one():
    target = np.array([0.5, 3.0, -1.0])
    with np.errstate(all="ignore"):
        guess = guess_root(lambda x, i: np.exp(x) - target[i], np.zeros(3), -5, 5, slope=1.5)
    assert guess == pytest.approx([np.log(0.5), np.log(3), np.nan], nan_ok=True, abs=1e-9)


def test_fixed_point_gives_up_on_a_cycle_and_not_on_its_neighbour():
    calls = []

    def update(x, index):
        calls.append(index)
        return np.where(index[:, None] == 0, np.where(x > 0, -1.0, 1.0), np.cos(x))

    x, error = fixed_point(update, np.ones((2, 1)))
    assert error[0] > 1 and abs(np.cos(x[1, 0]) - x[1, 0]) < 1e-10 and len(calls) < 60
