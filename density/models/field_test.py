"""What every field density test has, whatever its method."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, ClassVar

from django.db import models

from density.methods.drying import MICROWAVE
from density.methods.place import level_words
from density.methods.retest import LESS_ROCK_POINTS
from density.methods.trying import corrections_in_words, corrections_taken
from density.methods.verdict import FAIL, PASS, judge
from density.models.checked import check_section
from density.models.corrected import DROPPED
from density.models.correlation import MicrowaveCorrelation
from density.models.failure import Failure
from density.models.judged import VERDICT, Judged
from density.models.notice import Notice
from density.models.pairable import Pairable
from density.models.placed import LEVEL_COLUMNS, PLACE_COLUMNS, PLACE_LINKS, POSITION, place_lines
from density.models.specification import Specification
from density.pictures import with_zone
from density.site_maps import plan_map
from equipment.models.certification import certification_findings
from equipment.models.items import lab_limits
from equipment.models.using import BENCH_LINES, item_key
from labsite.accounts.models import User
from labsite.fields import ReadingField
from labsite.projects.models import Project
from labsite.records.facts.basis import Basis
from labsite.records.life.refusals import Refused
from labsite.records.life.starting import started_from
from labsite.records.models import OPEN, Family, Record, Stage, State
from labsite.records.models.history import in_force_for
from labsite.records.models.record import DATE_TESTED, PROVENANCE, REMARKS
from labsite.records.working.entry import entry_text, stored_value, typed_lines
from labsite.records.working.registry import KINDS
from labsite.worksheet.exact import Exact
from labsite.worksheet.findings import INCOMPLETE, Finding, error, note
from labsite.worksheet.lines import Line, Section, Shape, carried, choice, link, text
from labsite.worksheet.method import Method
from labsite.worksheet.numbers import plain_text
from labsite.worksheet.units import density_unit
from labsite.worksheet.voids import SOIL_CLASSES
from proctor.methods import att_20
from proctor.methods.oversize import LEAST_PCT
from proctor.methods.peak import MAXIMUM, OPTIMUM
from proctor.models.sample import SAMPLE_LINE, UsesEquipmentAndSample
from proctor.plot import CurvePicture, Marks, curve_svg, place_of

VISUAL_DESCRIPTION = Section(
    "Visual description",
    (
        choice("soil_class", "Hand method soils classification", SOIL_CLASSES, clause="ATT-8 3.3 step 4"),
        text("estimated_moisture", "Estimated moisture content", hint="Such as: 2 % below opt."),
        text("estimated_compaction", "Estimated percent compaction"),
    ),
    folded=True,
)
RETEST_TAKES = (*PLACE_COLUMNS, "soil_class", "specification", "curve")
WITHIN_AN_AREA = ("depth", "elevation", "lift", "specification", "curve")
"""What is carried over only from a test in the same area."""
MICROWAVE_LINE = link("microwave", "Microwave", optional=True)
PLANT = Line("compaction_equipment", "Compaction and construction equipment", shape=Shape.NOTES, sticky=True)


def project_limits(project: Project) -> dict[str, str]:
    """As readings."""
    return {name: plain_text(getattr(project, name)) for name in ("least_plausible_pct", "most_plausible_pct")}


class FieldTest(UsesEquipmentAndSample, Pairable):
    FAMILY = Family.FIELD_TEST
    PAPER = "paper/field_tests.html"
    PAPER_TITLE = "SITE LOCATION AND VISUAL DESCRIPTION"
    PRINTED_NOTES = ("one-point", "oversize", "one-point-check")
    PER_PAGE = 5
    PANEL = "density/panel.html"
    QUEUE_TABLE = "density/queue_table.html"
    AGS_TYPE: ClassVar[tuple[str, str]]
    """Its code and description under IDEN_TYPE."""
    IN_A_WORD: ClassVar[str]
    """Its method, in a report's table."""
    TABLE_COLUMNS: ClassVar[tuple[str, ...]] = ()
    """Where a test is short enough to be one row of a table: the fields of that row."""
    TABLE_SHARES: ClassVar[tuple[str, ...]] = ()
    """What is typed once for such a table, besides what is carried over from test to test."""
    RETEST_ALSO_TAKES: ClassVar[tuple[str, ...]] = ()
    """From a failure by the same method."""
    ROUTINE = APPROVED_IN_BULK = True
    CARRIED_ACROSS_METHODS = ("area", *WITHIN_AN_AREA)
    EQUIPMENT: ClassVar[tuple[Line, ...]] = ()
    """The link lines on which this method chooses its apparatus."""
    _basis = Basis()
    """The one that it is being worked on, for the checks that need its result first."""

    microwave = item_key()
    soil_class = models.CharField(max_length=2, blank=True)
    estimated_moisture = models.CharField(max_length=40, blank=True)
    estimated_compaction = models.CharField(max_length=40, blank=True)
    compaction_equipment = models.TextField(max_length=500, blank=True)
    # Copies of printed results, in the project's units, for sorting and plotting.
    compaction_pct = models.FloatField(null=True)
    moisture_pct = models.FloatField(null=True)
    dry_density = models.FloatField(null=True)

    @classmethod
    def heading(cls, method: Method, units: str) -> tuple[Section, ...]:
        retest = carried("", "retest_of_label", "Retest of", shape=Shape.TEXT, optional=True)
        curve = link("curve", "Curve", judged=True, follows=SAMPLE_LINE.name)
        chosen = (*cls.EQUIPMENT, curve, link("specification", "Specification"))
        return (
            Section("Site location", (*place_lines(units), DATE_TESTED, retest)),
            POSITION,
            VISUAL_DESCRIPTION,
            Section("Equipment, curve and specification", chosen),
            Section("Sample for a future curve", (SAMPLE_LINE,), folded=True),
            check_section(units),
            Section("Other equipment", (*BENCH_LINES, *[MICROWAVE_LINE] * ("drying" in method.lines)), folded=True),
        )

    @classmethod
    def closing(cls, method: Method) -> tuple[Section, ...]:
        return (VERDICT, Section("Remarks", (REMARKS, PLANT, *PROVENANCE)))

    def start(self, user: User, asked: Mapping[str, str]) -> None:
        if asked.get("retest"):
            failed = started_from(user, asked["retest"], self.project, Family.FIELD_TEST)
            if failed is None or failed.verdict != FAIL or failed.state in (State.VOID, State.DISCARDED):
                raise Refused("A retest starts from a test that failed.")
            self.retest_of_id = failed.lineage
            self._take_place_of(failed)
        if asked.get("check"):
            gauge_test = started_from(user, asked["check"], self.project, Family.FIELD_TEST)
            self.pair_with(gauge_test)
            self._take_place_of(gauge_test.current())

    def _take_place_of(self, other: "FieldTest") -> None:
        takes = (*RETEST_TAKES, *(self.RETEST_ALSO_TAKES if other.kind == self.kind else ()))
        for name in takes:
            setattr(self, name, getattr(other, name))
        if "own_one_point" in other.outcome["readings"]:
            self.curve = None
        self.preset = frozenset(takes)

    def entry_problems(self) -> dict[str, str]:
        return self.place_problems() | ({"tested_on": problem} if (problem := self.date_problem()) else {})

    def presets(self) -> dict[str, dict[str, dict[str, str]]]:
        """In each area: as on the technician's last test there, or else as is usual there. A check takes none."""
        areas = [] if self.check_of_id else self.offered("area")
        own = self.carried_over_from(Record.objects.filter(technician=self.technician, project=self.project))
        own = own.filter(family=self.FAMILY).exclude(state=State.DISCARDED).order_by("-number", "-revision")
        lines = [line for line in typed_lines(self) if line.column in WITHIN_AN_AREA]
        specifications = self.offered("specification") if areas else []
        only = specifications[0] if len(specifications) == 1 else None
        found = (
            {"": dict.fromkeys(WITHIN_AN_AREA, "") | {"specification": str(only.pk) if only else ""}} if areas else {}
        )
        for area in areas:
            key = own.filter(fieldtest__area=area).values_list("pk", flat=True).first()
            last = FieldTest.objects.defer("outcome").get(pk=key) if key else FieldTest()
            curve = last.curve if last.curve and last.curve.kind != att_20.METHOD.key else area.curve
            specification = last.specification or area.specification or only
            last.curve = curve.current() if curve else None
            last.specification = specification.current() if specification else None
            found[str(area.pk)] = {line.column: entry_text(line, stored_value(last, line), "") for line in lines}
        return {"area": found} if found else {}

    def linkable(self, name: str) -> models.QuerySet:
        if name in PLACE_LINKS:
            return self.place_links(name)
        if name == "curve":
            return self.curves_in_reach()
        if name == "specification":
            return Specification.objects.filter(project=self.project)
        return super().linkable(name)

    def offered(self, name: str) -> list[Any]:
        if name in PLACE_LINKS:
            return self.places_offered(name)
        if name == "curve":
            return sorted(filter(self.suits, self.curve_choices()), key=lambda curve: not self.effort_fits(curve))
        if name == "specification":
            return list(self.linkable(name).filter(latest=True, retired=False))
        return super().offered(name)

    def gather(self) -> Basis:
        basis = Basis()
        self.take_curve(basis)
        self.take_apparatus(basis)
        self.take_correlation(basis)
        self.take_bench_calibrations(basis)
        return basis

    def apply_rules(self, basis: Basis) -> None:
        assert self.project
        basis.readings |= project_limits(self.project) | lab_limits(self.method)
        basis.findings[:0] = self.place_findings()
        self.take_specification(basis)
        among = self._there_for(basis) if self.state == State.APPROVED else None
        found = (
            self.retest_findings(among)
            + self.check_findings()
            + self.tare_findings()
            + self.sample_findings()
            + self._microwave_findings(basis)
        )
        basis.findings += [each for each in found if each not in basis.findings]
        basis.findings += certification_findings(self, ever=basis.as_approved)
        self._basis = basis

    def _microwave_findings(self, basis: Basis) -> list[Finding]:
        """With its microwave left blank, a test would go without that microwave's correlation."""
        assert self.project
        if getattr(self, "drying", "") != MICROWAVE or self.microwave_id or self.project.needs_correlation:
            return []
        made = MicrowaveCorrelation.objects.filter(in_force_for(self, basis))
        if (
            self.curve
            and made.filter(self.curve.of_its_soil("soil")).exclude(item__retired_on__lt=self.tested_on).exists()
        ):
            return [error(INCOMPLETE, "This soil has a microwave correlation. Choose the microwave.", "microwave")]
        return []

    def _check_named_microwave(self, basis: Basis) -> None:
        """A test that names a microwave, with its drying left at the oven, goes without that one's correlation."""
        if not (self.verdict == PASS and self.microwave and self.curve) or self.correlated():
            return
        if MicrowaveCorrelation.take(self, trial := Basis(), self.microwave, self.curve):
            held = [used.pk for used, _ in trial.uses.values()]
            theirs = corrections_taken(self.method, trial.readings, {})
            failure = self._fails_with(theirs)
            if failure and Record.objects.filter(in_force_for(self, basis), pk__in=held).exists():
                fact = f"This passes, but with the correlation of the microwave that it names it would fail: {failure}."
                self._warn(DROPPED, fact, theirs, "Say that it was dried by microwave, or clear the microwave.")

    def take_apparatus(self, basis: Basis) -> None:
        """Pins the calibrations of the method's own equipment, and carries their figures."""
        raise NotImplementedError

    def correlated(self) -> tuple[str, Any] | None:
        """Where a quick method stands in for a direct one: the line that names its item, and its correlation."""
        return ("microwave", MicrowaveCorrelation) if getattr(self, "drying", "") == MICROWAVE else None

    def take_correlation(self, basis: Basis) -> None:
        if self.curve and (found := self.correlated()):
            found[1].take(self, basis, getattr(self, found[0]), self.curve)

    def waits_for(self, errors: list[Finding]) -> Stage:
        return Stage.CURVE if all(error.line == "curve" for error in errors) else super().waits_for(errors)

    def conclude(self) -> None:
        assert self.project
        values, figures, self.notice = self.values, self.figures, ""
        named = (values.get(name) for name in ("area", "lot", "station"))
        self.subject = ", ".join(filter(None, (*named, self.offset, self.location)))
        self.compaction_pct, self.moisture_pct, self.dry_density = (
            float(figures.exact(name)) if name in figures else None
            for name in ("compaction_pct", "moisture_pct", f"dry_density_{density_unit(self.project.units)}")
        )
        if whole := figures.get("whole_compaction_pct"):
            self.headline = f"{whole.number} %"
        if self.retest_of:
            values["retest_of_label"] = f"Test {self.retest_of.number}"
            self.subject = f"{self.subject} (retest of {self.retest_of.number})".strip()
        self.check_point()
        self.give_verdict()
        self.check_corrections(self._basis)
        self._check_named_microwave(self._basis)
        self.check_dryness()
        self.check_area(as_approved=self._basis.as_approved)
        self.suggest_curve()

    def curve_picture(self, *, own_rock: bool = False) -> CurvePicture:
        """Its curve, with the zone that its specification accepts."""
        assert self.curve
        picture, figures = self.curve.picture(), self.figures
        peak = self.curve.peak(corrected=not self.TAKES_ROCK_OUT)
        if own_rock and not self.takes_corrected_peak():
            corrected = place_of(figures, "corrected_", picture.unit)
            picture, peak = replace(picture, corrected=corrected), corrected or picture.peak
        if self.specification is None:
            return picture
        return with_zone(picture, peak, self.specification.limits, self.specification.name)

    def plot(self) -> str:
        if self.curve is None or self.moisture_pct is None or self.dry_density is None:
            return ""
        picture = self.curve_picture(own_rock=True)
        place = self.moisture_pct, float(self.figures.exact(f"dry_density_{picture.unit}"))
        return curve_svg(replace(picture, marks=(Marks(f"{self.label}: {self.headline}", (place,)),)))

    def panel(self, user: User) -> dict[str, Any]:
        has_own, related = "own_one_point" in self.outcome["readings"], FieldTest.objects.visible_to(user).listed()
        failure = Failure.objects.filter(test=self).first() if self.verdict == FAIL else None
        own_retests = related.filter(retest_of__uid=self.lineage).order_by("number")
        is_open = self.verdict == FAIL and (self.state in OPEN or (failure and failure.is_open))
        may_retest = is_open and not own_retests.filter(state__in=OPEN).exists()
        return {
            "has_plot": self.curve_id is not None and self.dry_density is not None,
            "may_start_one_point": self.state == State.DRAFT and self.one_point_mold_mm() and not has_own,
            "may_retest": may_retest and user.in_lab,
            "failure": failure,
            "result_note": corrections_in_words(self.method, self.worked.readings),
            "may_tell": self.state == State.SUBMITTED and self.headline and user.in_lab,
            "misled": Notice.outdated_by(self) if user.in_lab else [],
            "site_map": plan_map(self.plan, [self]) if self.plan and self.place.pin else None,
            "retested": related.filter(lineage=self.retest_of_id).first() if self.retest_of_id else None,
            "retests": own_retests,
        }

    @classmethod
    def queue_details(cls, keys: list[int]) -> dict[int, Any]:
        figures = ("dry_density", "moisture_pct", "curve__number", "curve__revision", "curve__subject")
        limits = ("specification__name", "specification__least_pct")
        noted = ("kind", "verdict", "remarks", "outcome__readings", "outcome__values__verdict_why", "check_of__number")
        found, tests = {}, FieldTest.objects.filter(pk__in=keys)
        for test in tests.values("pk", "project__units", *figures, *LEVEL_COLUMNS, *limits, *noted):
            units, lift = test["project__units"], test["lift_word"] or test["lift"]
            notes = (
                f"{test['outcome__values__verdict_why']}." if test["verdict"] == FAIL else "",
                test["check_of__number"] and f"Check of Test {test['check_of__number']}.",
                corrections_in_words(KINDS[test["kind"]].method, test["outcome__readings"]),
                test["remarks"] and f"“{test['remarks']}”",
            )
            level_text = level_words(lift, test["depth"], test["elevation"], units)
            found[test["pk"]] = {**test, "level": level_text, "notes": list(filter(None, notes))}
        return found


class WithRock(FieldTest):
    """By a method that leaves the rock in its result. Its own rock, where that is weighed, replaces its curve's."""

    oversize_pct = ReadingField()
    oversize_sieve_mm = ReadingField()
    oversize_relative_density = ReadingField()
    oversize_moisture_pct = ReadingField()

    class Meta:
        abstract = True

    def takes_corrected_peak(self) -> bool:
        return self.oversize_pct is None

    @property
    def rock_pct(self) -> Exact:
        if self.oversize_pct is None:
            return super().rock_pct
        return Exact(self.oversize_pct if self.oversize_pct > LEAST_PCT else 0)

    def differences(self, failed: Judged) -> dict[str, str]:
        """With less rock, the same dry density is a higher percent compaction."""
        found, then, now = super().differences(failed), failed.specific().rock_pct, self.rock_pct
        if then - now > LESS_ROCK_POINTS and "curve" not in found:
            found["oversize_pct"] = (
                f"are corrected for different shares of rock: {then.text(1)} %, then {now.text(1)} %"
            )
        return found

    def conclude(self) -> None:
        super().conclude()
        self._check_own_rock()

    def _check_own_rock(self) -> None:
        """Rock does vary from hole to hole, so this is no warning. But 2 typed for 20 makes such a Pass too."""
        if not (self.verdict == PASS and self.curve and self.specification and self.rock_pct < self.curve.rock_pct):
            return
        own, curves = self.figures, self.curve.figures
        compaction = 100 * own.exact("dry_density_kg_m3") / curves.exact(f"corrected_{MAXIMUM}")
        with_curves = judge(
            self.specification.limits, compaction, own.exact("moisture_pct"), curves.exact(f"corrected_{OPTIMUM}")
        )
        if with_curves.word == FAIL:
            message = f"With its curve's {self.curve.rock_pct.text(1)} % rock, this test would fail: {with_curves.why}."
            self.worked.add_finding(note("passes-by-own-rock", message, "oversize_pct"))
            self.notice = "Check the rock"

    def take_curve(self, basis: Basis) -> None:
        super().take_curve(basis)
        if self.curve and self.oversize_pct is not None and self.curve.sieve_mm:
            basis.readings["curve_sieve_mm"] = self.curve.sieve_mm
