"""What every test of a sample shares. A kind adds its method, its columns, and any plot or AGS4 group."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

from django.db import models

from equipment.models.items import lab_limits
from equipment.models.using import BENCH_LINES
from labsite.accounts.models import User
from labsite.records.facts.basis import Basis
from labsite.records.models import IN_FORCE, Family, Record, State
from labsite.records.models.record import DATE_TESTED
from labsite.worksheet.exact import Exact
from labsite.worksheet.findings import INCOMPLETE, Finding, error, warning
from labsite.worksheet.lines import Line, Section, flag
from labsite.worksheet.method import Method
from labsite.worksheet.numbers import NumberError, parse_number
from proctor.methods.reported import PREFIX
from proctor.methods.specific_gravity import WATER_AT_20_G_CM3
from proctor.models.curve import Curve
from proctor.models.sample import SAMPLE_LINE, FromASample, UsesEquipmentAndSample
from proctor.models.soil import Soil

ASTM, AASHTO = "ASTM", "AASHTO"
HALF_PAGE = {"width": 3.6, "height": 1.85}
NOT_USED = "(not used: it was repeated)"
AgsRow = Mapping[str, str]


@dataclass(frozen=True)
class ReportBlock:
    """What a lab report prints of a test."""

    title: str
    sources: Sequence[tuple[Record, str]]
    """Each record that it tells of, and the standard by which that was calculated."""
    results: str
    details: str = ""
    plot: str = ""
    table: Sequence[Sequence[str]] = ()
    """Its rows, each with its heading first. It is printed across the page, under the plots."""


class IndexTest(UsesEquipmentAndSample, FromASample, Record):
    FAMILY = Family.INDEX_TEST
    PLOT_ON_PAPER = APPROVED_IN_BULK = True

    METHOD: ClassVar[Method]
    STANDARDS: ClassVar[Mapping[str, str]] = {}
    """What a lab report cites, by the family of standards that the project works to."""
    WANTED_AS: ClassVar[str] = ""
    """The sample's column that asks for it, where that does not follow from its method's key."""
    AGS_GROUPS: ClassVar[Mapping[str, tuple[str, ...]]] = {}
    """By group: its own headings, as NAME:unit:type. The first has a row to each test, and a second has its points.

    A kind with none is left out of an AGS4 file.
    """
    REPEATS_AGREE: ClassVar[Mapping[str, Exact | int]] = {}
    """By result: how far it may lie from that of the sample's last such test, whose place it takes."""

    _earlier: Iterable[Record] = ()
    """Its sample's earlier tests of this kind. They are fetched only by a kind that compares them."""

    class Meta:
        abstract = True

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        cls.NOUN = cls.METHOD.name

    @classmethod
    def wanted_line(cls) -> Line:
        return flag(cls.WANTED_AS or f"wants_{cls.METHOD.key.replace('-', '_')}", cls.METHOD.name)

    @classmethod
    def heading(cls, method: Method, units: str) -> tuple[Section, ...]:
        return (
            Section("Sample", (replace(SAMPLE_LINE, optional=False), DATE_TESTED)),
            Section("Equipment", BENCH_LINES[:2], folded=True),
        )

    def start(self, user: User, asked: Mapping[str, str]) -> None:
        self.start_from_sample(user, asked)

    def follow_revisions(self) -> None:
        self.follow_sample()

    def gather(self) -> Basis:
        basis = Basis()
        self.take_sample(basis)
        self.take_bench_calibrations(basis)
        if self.logged_sample is None:
            basis.findings.append(error(INCOMPLETE, "The sample is not chosen.", SAMPLE_LINE.name))
        return basis

    def apply_rules(self, basis: Basis) -> None:
        basis.readings |= lab_limits(self.method)
        basis.findings += self.tare_findings()
        made = self.logged_sample.made_from_it() if self.logged_sample else Record.objects.none()
        made = made.filter(kind=self.kind, **({"number__lt": self.number} if self.number else {}))
        then = models.Q(approved_at__lte=self.approved_at) & ~models.Q(state=State.VOID)
        self._earlier = made.filter(then if basis.as_approved else IN_FORCE)

    def conclude(self) -> None:
        shown = [line for line in self.registered.lines(self.units) if line.key_result]
        self.headline = ", ".join(
            # A test that is named for its result does not say the name twice.
            f"{(line.letter or line.label).removeprefix(self.method.name)} {text} {line.symbol}".strip()
            for line in shown
            if (text := self.values.get(line.printed_name))
        )
        self.subject = f"{self.logged_sample.label}, {self.logged_sample.subject}" if self.logged_sample else ""
        for finding in self.disagreements(self._earlier):
            self.worked.add_finding(finding)

    def disagreements(self, earlier: Iterable[Record]) -> Iterator[Finding]:
        """Gives a warning if it disagrees with the last of these tests of its kind, whose place it takes."""
        for other in Soil.of(earlier).tests[-1:] if self.REPEATS_AGREE else ():
            if apart := [name for name in self.REPEATS_AGREE if self.differs(other, name)]:
                label = self.method.lines[apart[0]].label
                fact = f"{label} is not as in {other.label} ({other.headline}), which this test replaces."
                remedy = "Void the one that is wrong, or check that both are of this sample."
                yield warning("repeat-disagrees", fact, apart[0], remedy, causes=str(other.lineage))

    def differs(self, other: Record, name: str) -> bool:
        """A finished test also differs if it lacks a result that the other gave."""
        ours, theirs = self.figures.exact(name), other.figures.exact(name)
        return abs(ours - theirs) > self.REPEATS_AGREE[name] if ours.known else bool(self.headline) and theirs.known

    @classmethod
    def overturns(cls, printed: Soil, now: Soil) -> bool:
        """Says whether a lab report's figures no longer hold. Each soil has only the tests of this kind."""
        return any(now.tests[-1].specific().differs(printed.tests[-1], name) for name in cls.REPEATS_AGREE)

    def curves(self) -> models.QuerySet:
        """Those of its sample."""
        sample = self.logged_sample
        return Curve.objects.filter(logged_sample__lineage=sample.lineage) if sample else Curve.objects.none()

    def may_affect(self) -> models.QuerySet:
        """Also its sample's curves and other tests."""
        if self.logged_sample is None:
            return super().may_affect()
        others = self.logged_sample.made_from_it().exclude(lineage=self.lineage).values("pk")
        return Record.objects.filter(pk__in=others.union(super().may_affect().values("pk")))

    def plot(self, width: float = 7.4, height: float = 3.2) -> str:
        return ""

    def small_plot(self) -> str:
        return self.plot(4.4, 3.2)

    def panel(self, user: User) -> dict[str, Any]:
        return {"has_plot": bool(self.plot())}

    def cited(self, standards: str) -> str:
        """Hardpan vouches for the arithmetic, and knows nothing of how another lab found its figures."""
        lines = {name for each in (self.figures, *self.worked.row_figures) for name in each.stored}
        if any(name.startswith(PREFIX) for name in lines) and not any(name.endswith("_g") for name in lines):
            return "As reported by another lab"
        return f"Calculated to {self.STANDARDS[standards]}" if self.STANDARDS else self.method_title

    @classmethod
    def report_blocks(cls, tests: Sequence[Self], standards: str) -> list[ReportBlock]:
        """`tests` are those of this kind that the report holds, oldest first."""
        blocks = []
        for test in tests:
            block = ReportBlock(cls.METHOD.name, [(test, test.cited(standards))], test.headline)
            is_replaced = cls.REPEATS_AGREE and test is not tests[-1]
            blocks.append(
                replace(block, details=NOT_USED) if is_replaced else replace(block, plot=test.plot(**HALF_PAGE))
            )
        return blocks

    def ags_rows(self) -> dict[str, list[list[str]]]:
        """Gives, by group, the cells under its own headings."""
        return {}

    @classmethod
    def entry_from_ags(cls, row: AgsRow, points: Sequence[AgsRow]) -> dict[str, str]:
        """Gives the entry for a row of its first group. It is empty if the row holds no result."""
        return {}


def cells_named(row: AgsRow, **headings: str) -> dict[str, str]:
    """Gives each field the cell under its heading, and leaves out the blank ones."""
    return {name: row[heading] for name, heading in headings.items() if row.get(heading)}


def gravity_from_density(cell: str) -> str:
    """Reads Mg/m³ or kg/m³, which no solid leaves in doubt. What is no number is left for the sheet to refuse."""
    try:
        density = Exact(parse_number(cell, decimal_mark="."))
    except NumberError:
        return cell
    return (density / (1000 if density > 100 else 1) / WATER_AT_20_G_CM3).text(3)
