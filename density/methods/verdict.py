"""Pass or fail: a test's printed results against a specification."""

from dataclasses import dataclass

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

    @property
    def requirement(self) -> str:
        least = self.least_pct.text(1)
        compaction = f"{least} to {self.most_pct.text(1)} %" if self.most_pct.known else f"At least {least} %"
        dry, wet = _signed(0 - self.most_dry_pct), _signed(self.most_wet_pct)
        if dry and wet:
            return f"{compaction}; moisture from optimum {dry} to {wet}"
        if dry or wet:
            return f"{compaction}; moisture no {'drier' if dry else 'wetter'} than optimum {dry or wet}"
        return compaction

    @property
    def rounding(self) -> str:
        if self.whole_percent:
            return "The printed percent compaction is rounded half up to a whole percent; moisture is judged to 0.1 %."
        return "Percent compaction and moisture are judged as printed, to 0.1 %."


@dataclass(frozen=True)
class Verdict:
    word: str
    why: str


def _signed(points: Exact) -> str:
    return f"{'−' if points < 0 else '+'}{abs(points).text(1)}" if points.known else ""


def judge(limits: Limits, compaction_pct: Exact, moisture_pct: Exact, optimum_pct: Exact) -> Verdict:
    compaction = compaction_pct.rounded(0) if limits.whole_percent else compaction_pct
    from_optimum = moisture_pct - optimum_pct
    misses = (
        (limits.least_pct - compaction, f"under the {limits.least_pct.text(1)} % minimum"),
        (compaction - limits.most_pct, f"over the {limits.most_pct.text(1)} % maximum"),
        (0 - limits.most_dry_pct - from_optimum, "too dry"),
        (from_optimum - limits.most_wet_pct, "too wet"),
    )
    reasons = [f"{by.text(1)} % {how}" for by, how in misses if by > 0]
    judged_as = [f"judged as {compaction.text(0)} %"] if compaction != compaction_pct else []
    if reasons:
        return Verdict(FAIL, ", ".join(reasons + judged_as))
    return Verdict(PASS, ", ".join(["Within the specification", *judged_as]))
