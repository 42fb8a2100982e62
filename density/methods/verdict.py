"""Pass or fail: a test's printed results against a specification."""

import math
from dataclasses import dataclass
from functools import cached_property

from labsite.worksheet.exact import BLANK, Exact

PASS, FAIL = "pass", "fail"


@dataclass(frozen=True)
class Limits:
    least_pct: Exact
    most_pct: Exact = BLANK
    most_dry_pct: Exact = BLANK
    """Points of moisture below optimum. Negative where the soil must be wetter than optimum."""
    most_wet_pct: Exact = BLANK
    whole_percent: bool = False
    most_dry_share_pct: Exact = BLANK
    """The same as a share of optimum: 20 allows 12.0 % where optimum is 15.0."""
    most_wet_share_pct: Exact = BLANK
    least_moisture_pct: Exact = BLANK
    """Whatever the optimum."""
    most_moisture_pct: Exact = BLANK
    effort: str = ""

    @cached_property
    def requirement(self) -> str:
        least = self.least_pct.text(1)
        compaction = f"{least} to {self.most_pct.text(1)} %" if self.most_pct.known else f"At least {least} %"
        windows = (
            _window(_signed(0 - self.most_dry_pct), _signed(self.most_wet_pct), "optimum ", ""),
            _window(_signed(0 - self.most_dry_share_pct), _signed(self.most_wet_share_pct), "optimum ", " % of it"),
            _window(self.least_moisture_pct.text(1), self.most_moisture_pct.text(1), "", " %"),
        )
        return "; ".join(filter(None, [compaction + (f" of {self.effort} Proctor" if self.effort else ""), *windows]))

    @property
    def rounding(self) -> str:
        if self.whole_percent:
            return "Percent compaction is rounded once, to a whole percent; moisture is judged to 0.1 %."
        return "Percent compaction and moisture are judged as printed, to 0.1 %."

    def moistures(self, optimum_pct: Exact) -> tuple[Exact, Exact]:
        """The driest and the wettest printed moisture that pass. Blank where that side is open."""
        driest = _tenth(optimum_pct * (100 - self.most_dry_share_pct) / 100, up=True)
        wettest = _tenth(optimum_pct * (100 + self.most_wet_share_pct) / 100, up=False)
        lows = [each for each in (optimum_pct - self.most_dry_pct, driest, self.least_moisture_pct) if each.known]
        highs = [each for each in (optimum_pct + self.most_wet_pct, wettest, self.most_moisture_pct) if each.known]
        return max(lows, default=BLANK), min(highs, default=BLANK)


@dataclass(frozen=True)
class Verdict:
    word: str
    why: str


def _signed(points: Exact) -> str:
    return f"{'−' if points < 0 else '+'}{abs(points).text(1)}" if points.known else ""


def _window(dry: str, wet: str, before: str, after: str) -> str:
    if dry and wet:
        return f"moisture from {before}{dry} to {wet}{after}"
    return f"moisture no {'drier' if dry else 'wetter'} than {before}{dry or wet}{after}" if dry or wet else ""


def _tenth(value: Exact, *, up: bool) -> Exact:
    return BLANK if value.fraction is None else Exact((math.ceil if up else math.floor)(10 * value.fraction)) / 10


def judge(limits: Limits, compaction_pct: Exact, moisture_pct: Exact, optimum_pct: Exact) -> Verdict:
    """For a whole percent, give the compaction unrounded or already whole, so that it is rounded only once."""
    compaction = compaction_pct.rounded(0 if limits.whole_percent else 1)
    driest, wettest = limits.moistures(optimum_pct)
    misses = (
        (limits.least_pct - compaction, f"under the {limits.least_pct.text(1)} % minimum"),
        (compaction - limits.most_pct, f"over the {limits.most_pct.text(1)} % maximum"),
        (driest - moisture_pct, "too dry"),
        (moisture_pct - wettest, "too wet"),
    )
    reasons = [f"{by.text(1)} % {how}" for by, how in misses if by > 0]
    judged_as = [f"judged as {compaction.text(0)} %"] if limits.whole_percent else []
    if reasons:
        return Verdict(FAIL, ", ".join(reasons + judged_as))
    return Verdict(PASS, ", ".join(["Within the specification", *judged_as]))
