"""The "smooth flowing curve" of ATT-23 3.5: a modified Akima spline. The one place that uses floats."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

TRACE_STEPS = 12
LEVEL = 1e-6


@dataclass(frozen=True)
class Fit:
    moisture: float
    density: float
    trace: list[tuple[float, float]]


def fit_curve(points: Sequence[tuple[float, float]]) -> Fit:
    """The curve through three or more points of rising moisture, and its peak.

    Unlike a natural spline it does not swing far above the top point; unlike a parabola it follows a lopsided curve.
    """
    from scipy.interpolate import Akima1DInterpolator

    moistures, densities = zip(*points, strict=True)
    curve = Akima1DInterpolator(moistures, densities, method="makima")
    # A level stretch reports its root as NaN, which fails the comparison.
    turns = [float(x) for x in curve.derivative().roots(extrapolate=False) if moistures[0] < x < moistures[-1]]
    heights = [(x, float(curve(x))) for x in sorted({*moistures, *turns})]
    top = max(height for _, height in heights)
    flat: list[float] = []
    for x, height in heights:
        if height >= top - LEVEL:
            flat.append(x)
        elif flat:
            break
    optimum = (flat[0] + flat[-1]) / 2
    steps = [
        low + (high - low) * step / TRACE_STEPS for low, high in pairwise(moistures) for step in range(TRACE_STEPS)
    ]
    along = sorted({*steps, moistures[-1], optimum})
    return Fit(optimum, top, [(x, float(y)) for x, y in zip(along, curve(along), strict=True)])
