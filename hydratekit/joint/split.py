"""The split of a vessel's contents that has the least Gibbs energy, or at a given volume the least Helmholtz energy.

Every species balances, and each phase has either no amount or no gap: amount × gap = 0, with neither negative.
An interior-point method solves this without guessing the phases: Newton's method on amount × gap = τ, as τ falls.
"""

from typing import NamedTuple

import numpy as np

from hydratelib.core.constants import Array, R

from .vessel import Vessel

_NUDGE = 1e-6  # of an unknown, for its derivatives
_LAST_TAU = 1e-14


class Split(NamedTuple):
    unknowns: Array  # of the Vessel; NaN where none was found
    moles: Array  # (n, phase, species + 1) as in a Trial, but with the guest fluid in two rows: vapour and liquid


def at_pressure(vessel: Vessel, p: Array) -> Split:
    return _solve(vessel, np.log(p), None)


def at_volume(vessel: Vessel, volume: Array, room: Array) -> Split:
    """`room` is what the water leaves of the volume."""
    split = _solve(vessel, np.log(np.minimum(R * vessel.T / room, 5e7)), volume)
    if (i := np.flatnonzero(np.isnan(split.unknowns[:, -1]))).size:
        split.unknowns[i], split.moles[i] = _by_lever_rule(vessel.take(i), volume[i])
    return split


def _by_lever_rule(vessel: Vessel, volume: Array) -> Split:
    """Close in on p from both sides. Newton's method fails where a pure guest condenses, as the volume jumps there."""
    points, cuts = np.arange(len(volume)), 9
    low, high = (np.full(len(volume), np.log(p)) for p in vessel.model.p_limits)
    for _ in range(10):
        ln_p = np.linspace(low, high, cuts, axis=1)
        found = at_pressure(vessel.take(points.repeat(cuts)), np.exp(ln_p.ravel()))
        spare = volume[:, None] - found.moles[..., -1].sum(axis=1).reshape(-1, cuts)
        upper = np.maximum((spare > 0).argmax(axis=1), 1)
        low, high = ln_p[points, upper - 1], ln_p[points, upper]
    lever = spare[points, upper] / (spare[points, upper] - spare[points, upper - 1])
    lever[~((lever >= 0) & (lever <= 1))] = np.nan
    ends, weights = points * cuts + np.stack([upper - 1, upper]), np.stack([lever, 1 - lever])
    return Split(*(np.einsum("en,en...->n...", weights, values[ends]) for values in found))


def _solve(vessel: Vessel, ln_p: Array, volume: Array | None) -> Split:
    """With a volume, `ln_p` is only where to start."""
    moles, gases = np.maximum(vessel.moles, 1e-30), len(vessel.feed.gases)
    water = moles[:, -1:]
    x = np.column_stack([np.log(moles[:, :gases]), np.log(moles[:, gases:-1] / water), np.zeros(len(ln_p)), ln_p])
    x[:, :gases] -= np.log(moles[:, :gases].sum(axis=1, keepdims=True))
    gap = vessel.trial(x).gap  # the start: all as it was put in, and water at the potential of ice or the solution
    x[:, -2] = gap[:, 1:3].min(axis=1)
    gap[:, 1:] -= x[:, -2:-1]
    scale = np.where(np.arange(gap.shape[1]) < 3, water, np.minimum(water, 6))
    scale[:, 0] = 1
    amount, slack = scale * 0.1, np.maximum(gap, 0.1)
    amount[:, :2] = scale[:, :2]
    wanted = np.log(np.column_stack([moles, np.ones(len(x)) if volume is None else volume]))
    free = np.full(x.shape[1], True)
    free[-1], free[gases - 1] = volume is not None, not vessel.excess
    low, high = np.log(vessel.model.p_limits)
    solved, i = np.full(len(x), False), np.arange(len(x))
    for _ in range(150):
        if not i.size:
            break
        error, (dx, d_amount, d_slack) = _newton(vessel.take(i), x[i], amount[i], slack[i], scale[i], wanted[i], free)
        solved[i] = (error < 1e-9) & ((amount[i] * slack[i] / scale[i]).max(axis=1) < 2 * _LAST_TAU)
        # No unknown moves by more than 1, and no amount or gap reaches zero.
        shrink = np.maximum(-d_amount / amount[i], -d_slack / slack[i]).max(axis=1)
        length = 1 / np.maximum(1, np.maximum(shrink / 0.99, np.abs(dx).max(axis=1)))[:, None]
        length[solved[i]] = 0
        x[i] += length * dx
        amount[i] += length * d_amount
        slack[i] += length * d_slack
        x[i, -1] = np.clip(x[i, -1], low, high)
        i = i[~solved[i] & np.isfinite(x[i]).all(axis=1)]
    x[~solved], amount[~solved] = np.nan, np.nan
    return _amounts(vessel, x, amount)


def _amounts(vessel: Vessel, x: Array, amount: Array) -> Split:
    """A phase that holds under a billionth of every species is absent."""
    trial = vessel.trial(x)
    held, liquid = amount[..., None] * trial.holds, amount[:, :1] * trial.liquid
    held = np.concatenate([np.stack([held[:, 0] - liquid, liquid], axis=1), held[:, 1:]], axis=1)
    share = held[..., :-1] / np.where(vessel.moles > 0, vessel.moles, np.inf)[:, None]
    held[share.max(axis=2) < 1e-9] = 0
    return Split(x, held)


def _newton(
    vessel: Vessel, x: Array, amount: Array, slack: Array, scale: Array, wanted: Array, free: Array
) -> tuple[Array, tuple[Array, Array, Array]]:
    """The largest residual, and the step in the `free` unknowns x, in each phase's amount and in its gap.

    `slack` is the gap as an unknown that stays positive. `wanted` has the logs of the moles and of the volume,
    and `scale` a usual amount of each phase.
    """
    n, m = len(x), free.sum()
    nudges = _NUDGE * np.vstack([np.zeros(len(free)), np.eye(len(free))[free]])
    trial = vessel.take(np.arange(n).repeat(m + 1)).trial((x[:, None] + nudges).reshape(-1, len(free)))
    holds, gap = trial.holds[..., free].reshape(n, m + 1, -1, m), trial.gap.reshape(n, m + 1, -1)
    total = np.einsum("nk,njks->njs", amount, holds)
    residuals = np.concatenate([np.log(total) - wanted[:, None, free], gap - slack[:, None]], axis=2)
    error = np.abs(residuals[:, 0]).max(axis=1)
    mean = (amount * slack / scale).mean(axis=1)
    lowered = np.maximum(mean * np.clip(error, 0.02, 0.3), np.minimum(mean, error / 10))  # τ waits for the balances
    tau = np.maximum(lowered, _LAST_TAU)[:, None] * scale
    by_x = (residuals[:, 1:] - residuals[:, :1]) / _NUDGE
    shares = amount[..., None] * holds[:, 0] / total[:, :1]
    by_amount = np.concatenate([shares, slack[:, None] * np.eye(gap.shape[2])], axis=2)
    matrix = np.concatenate([by_x, by_amount], axis=1).mT
    right = -residuals[:, 0]
    right[:, m:] += tau / amount - slack
    matrix[~(np.abs(np.linalg.det(matrix)) > 0)] = np.nan
    step = np.linalg.solve(matrix, right[..., None])[..., 0]
    dx = np.zeros(x.shape)
    dx[:, free] = step[:, :m]
    return error, (dx, amount * step[:, m:], tau / amount - slack * (1 + step[:, m:]))
