import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Self

from django.db import models

from labsite.fields import ReadingField
from labsite.records.models import IN_FORCE, Record, Row
from labsite.worksheet.exact import Exact
from labsite.worksheet.findings import Finding, warning
from labsite.worksheet.numbers import plain_text
from labsite.worksheet.sieves import typed_name, us_sieve
from labsite.worksheet.units import US
from proctor.index_plots import grading_svg
from proctor.methods import grading, sieve
from proctor.methods.sieve_stack import STANDARD_STACKS
from proctor.models.bench import AASHTO, ASTM, HALF_PAGE, AgsRow, IndexTest, ReportBlock, cells_named
from proctor.models.gradings import claimed_by, fractions_of, grading_of, most_apart, parting_of, sieves_of
from proctor.models.soil import Soil

AGS_FRACTIONS = {
    f"reported_{line.name}": f"GRAG_{code}"
    for line, code in zip(sieve.FRACTIONS, ("VCRE", "GRAV", "SAND", "FINE"), strict=True)
}
STACKS_OFFERED, STACKS_FROM_LAST = 4, 100


def _fractions_replaced(summary: Record, printed: Soil, now: Soil) -> bool:
    """Each of its fractions is set against the latest test that can tell that one, unless that is printed too."""
    parting = parting_of(summary)
    told = [(test, fractions_of(test, parting)) for test in reversed(now.tests)]
    for name, share in fractions_of(summary, parting).items():
        latest, theirs = next(((test, shares[name]) for test, shares in told if shares[name].known), (summary, share))
        if latest not in printed.tests and abs(theirs - share) > most_apart(latest):
            return True
    return False


class SieveTest(IndexTest):
    METHOD = sieve.METHOD
    STANDARDS = {ASTM: "ASTM D6913", AASHTO: "AASHTO T 88"}
    AGS_GROUPS = {
        "GRAG": tuple(f"{heading}:%:1DP" for heading in AGS_FRACTIONS.values()),
        "GRAT": ("GRAT_SIZE:mm:XN", "GRAT_PERP:%:1DP"),
    }
    PRINTED_NOTES = sieve.PRINTED_NOTES
    # Its fractions do not show its sieves, nor that a coarse part is unchecked.
    APPROVED_IN_BULK = False

    dry_mass_g = ReadingField()
    washed_dry_mass_g = ReadingField()
    pan_g = ReadingField()
    split_size_mm = ReadingField()
    split_dry_mass_g = ReadingField()
    passing_split_g = ReadingField()
    washed_part = models.CharField(max_length=5, blank=True)
    cumulative = models.BooleanField(default=False, blank=True)
    reported_cobbles_pct = ReadingField()
    reported_gravel_pct = ReadingField()
    reported_sand_pct = ReadingField()
    reported_fines_pct = ReadingField()
    reported_parted_at = models.CharField(max_length=4, blank=True)

    @property
    def is_us(self) -> bool:
        return self.units["units"] == US

    def sieve_name(self, size_mm: Exact) -> str:
        return us_sieve(size_mm.text(6)) if self.is_us else f"{plain_text(size_mm.decimal(6))} mm"

    def entry_extras(self) -> dict[str, Any]:
        """Offers the stacks that the lab has used most of late, then the standard ones."""
        units = self.units["units"]
        own = SieveTest.objects.filter(IN_FORCE, project__units=units).exclude(dry_mass_g=None).order_by("-pk")
        rows = SieveRow.objects.filter(record__in=list(own.values_list("pk", flat=True)[:STACKS_FROM_LAST]))
        used = defaultdict(list)
        for key, size in rows.exclude(size_mm=None).order_by("-record", "-size_mm").values_list("record", "size_mm"):
            used[key].append(plain_text(size))

        def named(sizes: Sequence[str]) -> list[str]:
            return [typed_name(size) if self.is_us else size for size in sizes]

        usual = [named(sizes) for sizes, _ in Counter(map(tuple, used.values())).most_common(STACKS_OFFERED)]
        stacks = [[f"This lab's: {', '.join(sizes)}", sizes] for sizes in usual]
        return {"stacks": stacks + [[name, named(sizes.split())] for name, sizes in STANDARD_STACKS[units].items()]}

    def disagreements(self, earlier: Iterable[Record]) -> Iterator[Finding]:
        most, own = most_apart(self), claimed_by(self)
        for other in Soil.of(earlier).gradings:
            clashes = list(grading.clashes(claimed_by(other), own, most))
            for their_size, theirs, size, ours in sorted(clashes, key=lambda it: -float(abs(it[1] - it[3])))[:1]:
                fact = f"{ours.text(1)} % passes {self.sieve_name(size)} here, and {theirs.text(1)} % passes "
                fact += f"{self.sieve_name(their_size)} in {other.label}."
                remedy = "Void the one that is wrong."
                if grading_of(other) and grading_of(self):
                    fact += " The sample's grading joins the two."
                    remedy = f"On a sieve that both have, the later holds. {remedy}"
                yield warning("gradings-disagree", fact, "passing_pct", remedy, causes=str(other.lineage))

    @classmethod
    def overturns(cls, printed: Soil, now: Soil) -> bool:
        """The joined curves are compared first, and then the reported fractions, which may join no curve."""
        latest, was, becomes = now.tests[-1], printed.sizes, now.sizes
        most, claimed = most_apart(latest), grading.joined(*map(claimed_by, printed.tests))
        return (
            grading.has_moved(printed.grading, now.grading, most)
            or any(abs(becomes[name] - was[name]) > was[name] / 2 for name in ("cu", "cc"))
            or (latest not in printed.tests and grading.clashes_anew(claimed, claimed_by(latest), most))
            or any(_fractions_replaced(test, printed, now) for test in printed.tests if not sieves_of(test))
        )

    def plot(self, width: float = 7.4, height: float = 3.2) -> str:
        return grading_svg(self.worked, grading_of(self), width, height)

    @classmethod
    def report_blocks(cls, tests: Sequence[Self], standards: str) -> list[ReportBlock]:
        """A sample's gradings are printed as one curve. A summary that gives no points has a block of its own."""
        summaries, joined = [it for it in tests if not grading_of(it)], [it for it in tests if grading_of(it)]
        blocks = super().report_blocks(summaries, standards)
        if not joined:
            return blocks
        soil, last = Soil.of(joined), joined[-1]
        shares, cu, cc = grading.fractions(soil.grading), soil.sizes["cu"], soil.sizes["cc"]
        results = [f"{it.label} {shares[it.name].text(1)} %" for it in sieve.FRACTIONS if shares[it.name].known]
        names = [last.sieve_name(size) for size, _ in soil.grading]
        table = [
            ["Sieve", *names] if last.is_us else ["Opening, mm", *(name.removesuffix(" mm") for name in names)],
            ["Passing, %", *(passing.text(1) for _, passing in soil.grading)],
        ]
        block = ReportBlock(
            "Gradation",
            [(test, test.cited(standards)) for test in joined],
            ", ".join(results),
            f"Cu {cu.text(1)}, Cc {cc.text(2)}" if cu.known else "",
            grading_svg(joined[0].worked, soil.grading, **HALF_PAGE),
            table,
        )
        return [block, *blocks]

    def ags_rows(self) -> dict[str, list[list[str]]]:
        """AGS4 parts the fractions at other sizes than Hardpan does, so only those that came parted so go out."""
        is_theirs = self.reported_parted_at == sieve.BS
        shares = [self.figures.exact(name).text(1) * is_theirs for name in AGS_FRACTIONS]
        points = [[plain_text(size.decimal(6), 3), passing.text(1)] for size, passing in grading_of(self)]
        return {"GRAG": [shares], "GRAT": points}

    @classmethod
    def entry_from_ags(cls, row: AgsRow, points: Sequence[AgsRow]) -> dict[str, str]:
        """Beside points, the fractions are kept to be compared with them, and so only where they are figures."""
        entry: dict[str, str] = {}
        for number, point in enumerate((each for each in points if each.get("GRAT_PERP")), 1):
            cells = cells_named(point, size_mm="GRAT_SIZE", reported_passing_pct="GRAT_PERP")
            if cells["reported_passing_pct"].replace(" ", "") == "<1":
                cells["reported_passing_pct"], entry["remarks"] = "0", "A share passing of “<1” is read as 0."
            entry |= {f"sieves-{number}-{name}": cell for name, cell in cells.items()}
        summary = cells_named(row, **AGS_FRACTIONS)
        summary = {name: cell for name, cell in summary.items() if not entry or re.fullmatch(r"\d+(\.\d)?", cell)}
        return entry | summary | ({"reported_parted_at": sieve.BS} if summary else {})


class SieveRow(Row):
    record = models.ForeignKey(SieveTest, models.PROTECT, related_name="row_set", db_index=False)
    size_mm = ReadingField()
    retained_g = ReadingField()
    least_passing_pct = ReadingField()
    most_passing_pct = ReadingField()
    reported_passing_pct = ReadingField()
