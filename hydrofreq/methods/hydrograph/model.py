"""Shaping a hydrograph to its volumes. Time is counted in steps, and a volume is a sum of flows."""

from __future__ import annotations

import numpy as np

from hydrofreq.core.arrays import Array, Integers

_MOST_PASSES = 2000
_BALANCED = 1e-3
_TRICKLE = 1e-6


def window_sums(flows: Array, steps: int) -> Array:
    running = np.r_[0, np.cumsum(flows)]
    return running[steps:] - running[:-steps]


def largest_means(flows: Array, durations: Integers) -> Array:
    return np.array([window_sums(flows, steps).max() / steps for steps in durations])


def attainable(durations: Integers, volumes: Array, base_flow: float = 0.0) -> Array:
    """The least volumes, none below those given, that one hydrograph can have together.

    A longer window adds at least the `base_flow`, and no more than the window before it added. So
    the volumes must rise ever more slowly, which curves fitted apart need not do.
    """
    steps = np.r_[0, durations]
    reached = np.maximum.accumulate(np.r_[0, volumes] - base_flow * steps) + base_flow * steps
    corners = [0]
    while (last := corners[-1]) < len(durations):
        slopes = (reached[last + 1 :] - reached[last]) / (steps[last + 1 :] - steps[last])
        corners.append(last + 1 + int(slopes.argmax()))
    return np.interp(durations, steps[corners], reached[corners])


def alternating_blocks(durations: Integers, volumes: Array, base_flow: float = 0.0) -> Array:
    """What each further step adds: the largest in the middle, the next after it, then before it.

    Between the `durations`, and down to one step, volume is a power of duration.
    """
    steps = np.arange(1, durations[-1] + 1)
    logs = np.log(durations), np.log(np.maximum(attainable(durations, volumes), 1e-300))
    between = np.exp(np.interp(np.log(steps), *logs)) * np.minimum(1, steps / durations[0])
    blocks = np.maximum(np.diff(attainable(steps, between, base_flow), prepend=0), 0)
    flows = np.empty(len(steps))
    flows[(len(steps) - 1) // 2 + np.where(steps % 2, -1, 1) * (steps // 2)] = blocks
    return flows


def nested_windows(flows: Array, durations: Integers, peak: slice | None = None) -> list[slice]:
    """For each duration, the window with the most flow that holds the one before.

    The first holds `peak`, if that is given. A window with a NaN in it is a last resort.
    """
    windows = []
    for steps in durations.tolist():
        sums = window_sums(np.nan_to_num(flows), steps)
        sums[window_sums(np.isnan(flows), steps) > 0] = -np.inf
        first, last = (max(0, peak.stop - steps), peak.start) if peak else (0, len(sums))
        start = first + int(sums[first : last + 1].argmax())
        windows.append(peak := slice(start, start + steps))
    return windows


def balanced(observed: Array, durations: Integers, volumes: Array) -> Array:
    """An observed flood as long as the last duration, scaled to all the volumes (USACE, 1993).

    The innermost of its nested windows is scaled to its volume, and each ring around it to the
    volume still owed. That can leave some other window with too much, which is then scaled down.
    Since flat rings would meet every condition, these passes settle.
    """
    volumes = attainable(durations, volumes)
    ring = np.zeros(len(observed), np.intp)
    for index, window in reversed(list(enumerate(nested_windows(observed, durations)))):
        ring[window] = index
    owed = np.maximum(np.diff(volumes, prepend=0), 0)
    flows = np.maximum(observed, _TRICKLE * observed.max())
    for _ in range(_MOST_PASSES):
        held = np.bincount(ring, flows)
        flows = flows * np.divide(owed, held, out=np.zeros_like(held), where=held > 0)[ring]
        if (largest_means(flows, durations) * durations <= volumes * (1 + _BALANCED)).all():
            break
        for steps, volume in zip(durations.tolist(), volumes, strict=True):
            sums = window_sums(flows, steps)
            start = int(sums.argmax())
            flows[start : start + steps] *= min(1, volume / sums[start])
    return flows
