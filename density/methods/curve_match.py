"""Whether a field point looks more like another curve's soil than its own."""

import math
from collections.abc import Mapping
from typing import TypeVar

Key = TypeVar("Key")
Peak = tuple[float, float]
"""Optimum moisture and maximum dry density."""

# Where a well-rolled lift usually lands, and how far it usually strays.
USUAL_COMPACTION_PCT, COMPACTION_SPREAD_PCT, MOISTURE_SPREAD_PCT = 98, 3, 2
NEAR, FAR = 1, 2


def distance(moisture_pct: float, dry_density: float, peak: Peak) -> float:
    compaction = (100 * dry_density / peak[1] - USUAL_COMPACTION_PCT) / COMPACTION_SPREAD_PCT
    return math.hypot(compaction, (moisture_pct - peak[0]) / MOISTURE_SPREAD_PCT)


def is_far(moisture_pct: float, dry_density: float, peak: Peak) -> bool:
    return distance(moisture_pct, dry_density, peak) > FAR


def nearest(moisture_pct: float, dry_density: float, peaks: Mapping[Key, Peak]) -> Key | None:
    """Only one that the point is plainly near."""
    distances = {key: distance(moisture_pct, dry_density, peak) for key, peak in peaks.items()}
    best = min(distances, key=distances.__getitem__, default=None)
    return best if best is not None and distances[best] <= NEAR else None
