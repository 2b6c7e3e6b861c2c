"""Root finding for many independent points at once.

Each function takes `f(x, index)`, which evaluates only the points `index` that are still open. No point
sees another, so an array gives the same answers as single calls. A point without an answer is NaN.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .constants import Array, Index

Function = Callable[[Array, Index], Array]


def find_root(
    f: Function,
    start: Array,
    low: ArrayLike,
    high: ArrayLike,
    slope: ArrayLike,
    max_step: float = np.inf,
    tolerance: float = 1e-10,
) -> Array:
    """Where |f| < `tolerance` between `low` and `high`, by secant steps held inside a bracket.

    `slope` is a typical df/dx. Its size sets the first step, and its sign says on which side the root lies.
    """
    root = np.full(len(start), np.nan)
    index = np.arange(len(start))
    low, high, slope = (np.broadcast_to(np.asarray(v, float), root.shape) for v in (low, high, slope))
    x, sign, slope = np.clip(start, low, high), np.sign(slope), np.abs(slope)
    below, above = np.full_like(root, -np.inf), np.full_like(root, np.inf)
    x_old = g_old = root.copy()
    for iteration in range(100):
        if not index.size:
            break
        g = sign * f(x, index)  # rises with x
        found = np.abs(g) < tolerance
        root[index[found]] = x[found]
        if found.all():
            break
        below, above = np.where(g < 0, x, below), np.where(g > 0, x, above)
        with np.errstate(all="ignore"):
            secant = (g - g_old) / (x - x_old) if iteration else slope
            step = np.where(secant > 0, -g / secant, -np.sign(g) * np.minimum(max_step, high - low))
            new = np.clip(x + np.clip(step, -max_step, max_step), low, high)
            stalled = (np.abs(g) > 0.7 * np.abs(g_old)) & (iteration > 3)
            halve = np.isfinite(above - below) & (stalled | (new <= below) | (new >= above))
            new = np.where(halve, (below + above) / 2, new)
        x_old, g_old, x = x, g, new
        if not (keep := ~found & np.isfinite(g) & (x != x_old)).all():
            index, x, x_old, g_old, below, above, low, high, sign = (
                v[keep] for v in (index, x, x_old, g_old, below, above, low, high, sign)
            )
    return root


def guess_root(f: Function, start: Array, low: float, high: float, slope: float) -> Array:
    """The root of a smooth f in the fewest calls: x as a polynomial in f, taken at zero (Neville).

    Nothing is bracketed and the last x is not evaluated, so `find_root` must confirm it.
    """
    root, index, x = np.full(len(start), np.nan), np.arange(len(start)), start
    values: list[Array] = []  # of f, the newest first
    guesses: list[Array] = []  # through the newest one, two, ... points
    while index.size and len(values) < 8:
        g, newer = f(x, index), [x]
        for old_g, old in zip(values[:3], guesses, strict=False):
            newer.append(newer[-1] + (old - newer[-1]) * g / (g - old_g))
        values, guesses = [g, *values], newer
        x = np.minimum(np.maximum(newer[-1] if len(newer) > 1 else x - g / slope, low), high)
        if len(values) > 2 and (done := np.abs(g * values[1]) < 3e-8).any():
            root[index[done]] = np.where(np.isnan(x), newer[0], x)[done]
            index, x = index[~done], x[~done]
            values, guesses = [v[~done] for v in values], [v[~done] for v in guesses]
    return root


def first_root(
    f: Function,
    low: Array,
    high: float,
    max_slope: float,
    min_step: float,
    leap: float = 0.0,
    at_low: Array | None = None,
) -> Array:
    """The lowest x at which f, negative at `low`, rises through zero. `at_low` is f there, if known.

    The search walks up. A stride of -f/`max_slope` cannot pass a root, nor can one along the last secant,
    of at most `leap`, where f bends down. Where f turns down it examines the peak, so a narrow window above
    zero is not stepped over.
    """
    index, size = np.arange(len(low)), len(low)
    left, right, start, slope = np.full((4, size), np.nan)
    x = before = low.astype(float)
    if not size:
        return x
    value = f(x, index) if at_low is None else at_low
    secant, keep = np.full(size, max_slope), value < 0
    while keep.any():
        index, before, x, value, secant = (v[keep] for v in (index, before, x, value, secant))
        along = np.minimum(-value / np.maximum(secant, 1e-9) + min_step / 4, leap)
        new = np.minimum(x + np.maximum(np.maximum(-value / max_slope, along), min_step), high)
        new_value, rose = f(new, index), secant > 0
        secant, crossed = (new_value - value) / (new - x), new_value >= 0
        i = index[crossed]
        left[i], right[i], slope[i] = x[crossed], new[crossed], secant[crossed]
        start[i] = new[crossed] - new_value[crossed] / secant[crossed]
        turned = (rose & (secant < 0)) | ((new == high) & (secant > 0))
        peak = np.flatnonzero(turned & ~crossed & (value > -max_slope * (new - before) / 2))
        if peak.size:
            i, top = index[peak], _above_zero(f, before[peak], new[peak], index[peak])
            left[i], right[i], start[i], slope[i] = before[peak], top, top, max_slope
            crossed[peak] = np.isfinite(top)
        before, x, value = x, new, new_value
        keep = ~crossed & (x < high) & np.isfinite(value)
    root, i = np.full(size, np.nan), np.flatnonzero(np.isfinite(right))
    root[i] = find_root(lambda x, j: f(x, i[j]), start[i], left[i], right[i], slope[i])
    return root


def _above_zero(f: Function, a: Array, b: Array, index: Index) -> Array:
    """A point where f >= 0 on its one peak between `a` and `b`, by golden section; NaN if it stays below."""
    found, open_ = np.full(len(a), np.nan), np.arange(len(a))
    best = a + 0.381966 * (b - a)
    height = f(best, index)
    for _ in range(30):
        trial = np.where(best - a > b - best, best - 0.381966 * (best - a), best + 0.381966 * (b - best))
        value = f(trial, index[open_])
        loser = np.where(value > height, best, trial)
        best, height = np.where(value > height, trial, best), np.maximum(value, height)
        a, b = np.where(loser < best, loser, a), np.where(loser > best, loser, b)
        found[open_[height >= 0]] = best[height >= 0]
        open_, a, b, best, height = (v[height < 0] for v in (open_, a, b, best, height))
        if not open_.size:
            break
    return found


def fixed_point(update: Function, start: Array, tolerance: float = 1e-11, iterations: int = 400) -> tuple[Array, Array]:
    """Solve x = update(x) for rows of `start`, (n, m). Returns the last x and the size of its last step.

    Near a critical point plain substitution crawls. So every fourth step leaps ahead: at first along the
    dominant eigenvector, which is free, and for the points still open after that by Newton's method.
    A point that comes back to where it was is in a cycle, as across a jump of `update`, and is given up.
    """
    result, error = start.astype(float), np.zeros(len(start))
    index, x, old = np.arange(len(start)), result.copy(), np.zeros(start.shape)
    visited: list[Array] = []
    for iteration in range(1, iterations + 1):
        if not index.size:
            break
        step = update(x, index) - x
        size = np.abs(step).max(axis=1)
        x = result[index] = x + step
        error[index] = size
        keep = size > tolerance
        if iteration % 4 == 0 and iteration > 16:
            for earlier in visited[-8:]:
                keep &= ~(np.abs(x - earlier[index]).max(axis=1) < 1e-8 * size)
            visited.append(result.copy())
            x = x - step + _newton(update, x - step, step, index)
        elif iteration % 4 == 0:
            with np.errstate(all="ignore"):
                ratio = (step * step).sum(axis=1) / (step * old).sum(axis=1)
                leap = np.where(ratio < 1, np.minimum(ratio / (1 - ratio), 0.5 / size), 0)
            x = x + np.nan_to_num(leap)[:, None] * step
        old = step
        if not keep.all():
            index, x, old = index[keep], x[keep], old[keep]
    return result, error


def _newton(update: Function, x: Array, step: Array, index: Index) -> Array:
    """Newton's step for x = update(x), at most 0.5 long; the plain `step` where the point repels."""
    size = x.shape[1]
    nudged = update((x + 1e-6 * np.eye(size)[:, None]).reshape(-1, size), np.tile(index, size))  # all in one call
    slopes = np.moveaxis((nudged.reshape(size, -1, size) - x - step) / 1e-6, 0, -1)
    matrix = np.eye(size) - np.nan_to_num(slopes)
    matrix[np.linalg.det(matrix) < 1e-12] = np.eye(size)
    leap = np.linalg.solve(matrix, step[..., None])[..., 0]
    return leap / np.maximum(1, 2 * np.abs(leap).max(axis=1, keepdims=True))


class Descent(NamedTuple):
    """A function to minimise at n points, and a residual that vanishes with its gradient, each (n, m)."""

    value: Array
    gradient: Array
    residual: Array  # x − residual is a step of substitution
    coupling: Callable[[Index], Array]  # of these rows: ∂residual/∂x less the unit matrix, (row, m, m)


def minimise(f: Callable[[Array, Index], Descent], start: Array, tolerance: float, plain: int) -> tuple[Array, ...]:
    """A minimum below each row of `start`: x, the value there, and the largest residual left.

    After `plain` steps of substitution come Newton's. A step that raises the value is halved, so no point can cycle.
    """
    x, step = start.copy(), np.zeros(start.shape)
    value, error, index = np.full(len(x), np.inf), np.full(len(x), np.inf), np.arange(len(x))
    for iteration in range(200):
        if not index.size:
            break
        here = f(x[index] + step[index], index)
        lower = here.value <= value[index] + 1e-13
        i = index[lower]
        x[i], value[i], error[i] = x[i] + step[i], here.value[lower], np.abs(here.residual[lower]).max(axis=1)
        step[index[~lower]] /= 2
        if (k := np.flatnonzero(lower & (error[index] > tolerance))).size:
            step[index[k]] = -here.residual[k] if iteration < plain else _downhill(here, k)
        index = index[(error[index] > tolerance) & (np.abs(step[index]).max(axis=1) > 1e-13)]
    return x, value, error


def _downhill(here: Descent, k: Index) -> Array:
    """Newton's step. Where it leads uphill, the negative curvature that causes this is turned round."""
    unit, residual = np.eye(here.residual.shape[1]), here.residual[k, :, None]
    matrix = here.coupling(k) + unit
    step = -np.linalg.solve(matrix, residual)[..., 0]
    if (i := np.flatnonzero(np.vecdot(step, here.gradient[k]) > 0)).size:
        least = np.minimum(np.linalg.eigvals(matrix[i]).real.min(axis=1), 0)
        step[i] = -np.linalg.solve(matrix[i] - 2 * least[:, None, None] * unit, residual[i])[..., 0]
    return step / np.maximum(1, np.abs(step).max(axis=1, keepdims=True) / 3)
