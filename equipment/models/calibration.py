from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date
from typing import Any, ClassVar

from dateutil.relativedelta import relativedelta
from django.db import models
from django.db.models import Exists, Max, Min, OuterRef

from equipment.methods import pressure_gauge
from equipment.methods.tolerance import OUT_OF_TOLERANCE
from equipment.models.items import Incident, Item, Setting, calibration_models, interval_setting, lab_limits
from labsite.accounts.models import User
from labsite.reading_once import read_once
from labsite.records.facts.basis import Basis
from labsite.records.life.refusals import Refused
from labsite.records.models import IN_FORCE, OPEN, Doubt, Family, Record, State, Use
from labsite.records.models.record import RecordQuerySet
from labsite.records.working.evaluation import findings_of
from labsite.records.working.registry import KINDS
from labsite.worksheet.lines import Line, Section, Shape, Source, carried
from labsite.worksheet.method import Method
from labsite.worksheet.units import UNITS

CALIBRATED_ON = Line("tested_on", "Date calibrated", shape=Shape.DATE)
DUE_ON = Line("due_on", "Due date", shape=Shape.DATE, hint="Blank: after the lab's usual interval.")
ITEM_NAME = Line("item_name", "Item", shape=Shape.TEXT, source=Source.CARRIED, on_paper=False)


IDENTITY = {"model": "Make and model", "serial_number": "Serial number"}
IDENTITY_LINES = [carried("", name, label, shape=Shape.TEXT, optional=True) for name, label in IDENTITY.items()]


class Calibration(Record):
    FAMILY = Family.CALIBRATION
    APPROVED_IN_BULK = True
    PANEL = "equipment/calibration_panel.html"
    ITEM: ClassVar[tuple[str, str]]
    """The key and the name of the type of item that it calibrates."""
    PARTNER: ClassVar[tuple[str, ...]] = ()
    """The same of a second item that it belongs to."""
    MONTHS: ClassVar[int] = 12
    """The default interval. Zero is the day of the calibration alone."""
    OPTIONAL: ClassVar[bool] = False
    """An item of its type may do without it."""
    ON_SITE: ClassVar[bool] = False
    """It is made where there may be no signal, so a tablet has its form."""
    DATED: ClassVar[str] = CALIBRATED_ON.label
    CITED_FIGURES: ClassVar[dict[str, str]] = {}
    """Those that stand wherever it is cited, and the word for each."""

    item = models.ForeignKey(Item, models.PROTECT, related_name="calibrations")
    partner = models.ForeignKey(Item, models.PROTECT, null=True, blank=True, related_name="+")
    due_on = models.DateField(null=True, blank=True, help_text="As typed. Blank leaves it to the interval.")
    valid_until = models.DateField()
    failed = models.BooleanField(default=False, help_text="A measured value is outside its tolerance.")

    @classmethod
    def heading(cls, method: Method, units: str) -> tuple[Section, ...]:
        dated = replace(CALIBRATED_ON, label=cls.DATED, also_called=(CALIBRATED_ON.label.lower(),))
        return (Section("Calibration", (ITEM_NAME, *IDENTITY_LINES, dated, *([DUE_ON] if cls.MONTHS else []))),)

    @property
    def identity(self) -> dict[str, str]:
        """Its item's, as it noted them; or as they are now, where it noted none."""
        return {name: self.values.get(name) or getattr(self.item, name) for name in IDENTITY}

    @property
    def citation(self) -> str:
        make, serial = self.identity.values()
        marks = ", ".join(filter(None, (make, serial and f"serial {serial}")))
        item = f"{self.subject} ({marks})" if marks else self.subject
        model: Any = self.registered.model
        due = f", due {self.valid_until}" if model.MONTHS else ""
        symbols = {key: unit.symbol for key, unit in UNITS.items()}
        cited = {word: self.figures.get(name) for name, word in model.CITED_FIGURES.items()}
        figures = ", ".join(
            f"{word} {figure.number} {symbols.get(figure.unit, '')}".strip() for word, figure in cited.items() if figure
        )
        return f"{item}, {self.label.lower()} of {self.tested_on}{due}{': ' if figures else ''}{figures}"

    def start(self, user: User, asked: Mapping[str, str]) -> None:
        key = asked.get("item", "")
        item = Item.objects.filter(pk=key).first() if key.isascii() and key.isdigit() and len(key) < 18 else None
        if item is None or item.type != self.ITEM[0]:
            raise Refused(f"Start this from the page of a {self.ITEM[1].lower()}, under Equipment.")
        self.item = item

    def entry_problems(self) -> dict[str, str]:
        if self.due_on and self.due_on < self.tested_on:
            return {"due_on": f"The due date is before the calibration's own, {self.tested_on}."}
        return {}

    def apply_rules(self, basis: Basis) -> None:
        basis.readings |= lab_limits(self.method)

    def alike(self) -> models.Q:
        """Picks out, among its item's calibrations of its kind, those of the very same thing."""
        return models.Q(partner=self.partner)

    def taken_by(self) -> models.Q:
        """Picks out, among the records made with its item, those that could take it."""
        return models.Q()

    def conclude(self) -> None:
        months = Setting.objects.filter(name=interval_setting(self.kind)).values_list("value", flat=True).first()
        self.valid_until = self.due_on or self.tested_on + relativedelta(months=int(months or self.MONTHS))
        self.subject = self.item.name + (
            f" with {self.partner.name[0].lower()}{self.partner.name[1:]}" if self.partner else ""
        )
        self.values.update(item_name=self.item.name, due_on=self.valid_until.isoformat())
        self.values.update({name: text for name in IDENTITY if (text := getattr(self.item, name))})
        self.failed = bool(self.failing_figures())

    def failing_figures(self) -> str:
        return " ".join(found.fact for found in findings_of(self) if found.code == OUT_OF_TOLERANCE)

    def may_affect(self) -> models.QuerySet:
        """Its item's later checks, and of what was made with the item: all that is unapproved or in doubt, and all
        that lies between the item's other calibrations of this thing.
        """
        others = Calibration.objects.filter(self.alike(), item=self.item, kind=self.kind, state=State.APPROVED)
        around = others.exclude(lineage=self.lineage).aggregate(
            before=Max("tested_on", filter=models.Q(tested_on__lt=self.tested_on)),
            after=Min("tested_on", filter=models.Q(tested_on__gt=self.tested_on)),
        )
        days = (self.tested_on, around["after"] or date.max)
        between = Record.objects.filter(state=State.APPROVED, family__in=Family.values, tested_on__range=days)
        unsettled = (
            Record.objects.filter(state__in=OPEN).values("pk"),
            Doubt.objects.filter(ended=None).values("record"),
        )
        found = [records_made_with(self.item, pk__in=between.values("pk").union(*unsettled))]
        if not (around["before"] or self.ROUTINE):
            # A sheet that is older than any calibration takes the first.
            found.append(records_made_with(self.item).filter(self.taken_by(), tested_on__lt=self.tested_on))
        keys = self._later_checks().union(*(each.values("pk") for each in (*found, super().may_affect())), all=True)
        return Record.objects.filter(pk__in=keys).exclude(lineage=self.lineage)

    def dependents(self) -> models.QuerySet:
        """The same, by a shorter way."""
        later_checks = Record.objects.filter(state__in=OPEN, pk__in=self._later_checks())
        return (records_made_with(self.item, state__in=OPEN) | later_checks).exclude(lineage=self.lineage)

    def _later_checks(self) -> models.QuerySet:
        return self.item.calibrations.filter(tested_on__gte=self.tested_on).values("pk")

    @property
    def ended_by(self) -> Incident | None:
        return self.first_to_end(incidents_of(self.item, self.partner))

    def first_to_end(self, incidents: Iterable[Incident]) -> Incident | None:
        """On the calibration's own day, the order in which the two were logged decides."""
        for incident in incidents:
            concerns = incident.what not in Incident.PRESSURE_ONLY or self.kind == pressure_gauge.METHOD.key
            later = (incident.happened_on, incident.logged_at) > (self.tested_on, self.created_at)
            if concerns and later:
                return incident
        return None

    def made_before(self) -> models.Q:
        same_day = models.Q(tested_on=self.tested_on, created_at__lt=self.created_at)
        return models.Q(tested_on__lt=self.tested_on) | same_day

    def panel(self, user: User) -> dict[str, Any]:
        if not self.failed:
            return {}
        earlier = Calibration.objects.filter(IN_FORCE, item=self.item, kind=self.kind, tested_on__lte=self.tested_on)
        last_good = earlier.filter(self.made_before(), failed=False).order_by("tested_on", "created_at").last()
        made = records_made_with(self.item).visible_to(user).listed().filter(tested_on__lte=self.tested_on)
        since = made.filter(tested_on__gte=last_good.tested_on) if last_good else made
        return {"last_good": last_good, "in_doubt": since.select_related("project").order_by("tested_on", "pk")}


@read_once
def incidents_of(*items: Item | None) -> list[Incident]:
    """Oldest first, without those that were withdrawn."""
    found = [each for item in items if item for each in item.incidents.all() if not each.withdrawn_by_id]
    return sorted(found, key=lambda incident: (incident.happened_on, incident.logged_at))


def records_made_with(item: Item, **among: Any) -> RecordQuerySet:
    """Those that pin one of its calibrations, or that name it and had none to pin.

    `among` picks out a few records, from which the search then starts: an item's own may be most of the lab's.
    """
    is_partner = any(item.type in model.PARTNER[:1] for model in calibration_models())
    pins = Use.objects.filter(**{f"used__calibration__{'partner' if is_partner else 'item'}": item})
    naming: list[tuple[Any, str]] = [(pins, "record")]
    for model in {kind.model for kind in KINDS.values()}:
        if any(field.name == item.type and field.related_model is Item for field in model._meta.fields):
            naming.append((model.objects.filter(**{item.type: item}), "pk"))
    found: Any = models.Q()
    for rows, key in naming:
        found |= Exists(rows.filter(**{key: OuterRef("pk")})) if among else models.Q(pk__in=rows.values(key))
    return Record.objects.filter(found, **among)
