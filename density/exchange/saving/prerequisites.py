"""The gauges, curves and specifications that a file of tests needs and the lab lacks, and the form that adds them."""

from collections import defaultdict
from typing import Any

from django import forms

from density.exchange.parsing.comparing import required_pct
from density.exchange.parsing.sheets import ParsedSheet
from density.exchange.saving.importer import Import
from density.models import FieldTest
from density.specifications import SpecificationForm, save_specification
from equipment.methods.mold_volume import MOLD_SIZES
from equipment.models import Item
from labsite.accounts.models import Lab, User
from labsite.projects.models import Project
from labsite.records.life import moves
from labsite.records.life.refusals import Invalid, Refused
from labsite.records.life.starting import new_record
from labsite.records.models import Family
from labsite.records.showing.lists import DATE
from labsite.records.working.registry import KINDS
from labsite.tables.headings import plain
from labsite.worksheet.units import UNITS, density_unit
from proctor.methods import effort, supplied
from proctor.models import Curve

MOST_OF_EACH = 10
GAUGE = "gauge"


def prerequisites(work: Import) -> dict[str, list[Any]]:
    """For the preview, as JSON. It is empty where nothing is missing."""
    project, found = work.project, work.found
    if project is None or project.closed or found.what != "tests":
        return {}
    skipped = {*found.left_out, *work.known}
    sheets = [sheet for sheet in found.sheets if sheet.place not in skipped]
    needed: dict[str, list[Any]] = {"gauges": _gauges(sheets), "curves": _curves(sheets, project, work)}
    if not project.specifications.exists():
        percents = (required_pct(sheet) for sheet in sheets if not sheet.entry.get("specification"))
        needed["specifications"] = sorted({each.text(1).removesuffix(".0") for each in percents if each.known})
    return {name: each[:MOST_OF_EACH] for name, each in needed.items() if each}


def _gauge_names() -> set[str]:
    return {plain(code) for code in Item.objects.filter(type=GAUGE).values_list("code", flat=True)}


def _gauges(sheets: list[ParsedSheet]) -> list[list[Any]]:
    """Each one's number, and how many rows name it."""
    rows, known = defaultdict(list), _gauge_names()
    for code in filter(None, (sheet.entry.get(GAUGE) for sheet in sheets)):
        rows[plain(code)].append(code)
    return [[codes[0], len(codes)] for name, codes in rows.items() if name and name not in known]


def _curve_names(project: Project) -> set[str]:
    curves = Curve.objects.listed().filter(project=project, family=Family.CURVE)
    return {plain(name) for names in curves.values_list("reference", "source") for name in names}


def _curves(sheets: list[ParsedSheet], project: Project, work: Import) -> list[dict[str, Any]]:
    """Those that have a name and one peak. A name with two peaks is a mistake, and a peak with rock is corrected."""
    named, known, unit = defaultdict(list), _curve_names(project), density_unit(project.units)
    for sheet in (sheet for sheet in sheets if "record_id" not in sheet.about):
        named[plain(sheet.entry.get("curve", ""))].append(sheet)
    found = []
    for rows in (rows for name, rows in named.items() if name and name not in known):
        peaks = {(row.peak.get(f"max_dry_density_{unit}"), row.peak.get("optimum_moisture_pct")) for row in rows}
        maximum, optimum = peaks.pop()
        if peaks or not (maximum and optimum) or any(row.entry.get("oversize_pct") for row in rows):
            continue
        if work.linker.find_curve(FieldTest(kind=rows[0].kind, project=project), rows[0])[0] is None:
            entry = {"peak_max_dry_density": maximum, "peak_optimum_moisture_pct": optimum}
            entry |= dict.fromkeys(("reference", "source"), rows[0].entry["curve"])
            entry["tested_on"] = min(row.entry["tested_on"] for row in rows)
            peak = f"{_tenths(maximum) if unit == 'pcf' else maximum} {UNITS[unit].symbol} at {_tenths(optimum)} %"
            found.append({"entry": entry, "peak": peak, "rows": len(rows)})
    return found


def _tenths(figure: str) -> str:
    return figure if "." in figure else f"{figure}.0"


def _rows(count: int) -> str:
    return "1 row" if count == 1 else f"{count} rows"


class PrerequisitesForm(forms.Form):
    """It asks only what the file cannot say. An effort is never assumed, since the wrong one would pass loose fill."""

    def __init__(self, data: Any, needed: dict[str, list[Any]], user: User, lab: Lab) -> None:
        super().__init__(data)
        self.user = user
        self.questions: dict[str, list[str]] = {}
        self.gauges, self.curves = needed.get("gauges", []), needed.get("curves", [])
        self.specifications = needed.get("specifications", []) if user.reviews else []
        for number, (code, rows) in enumerate(self.gauges):
            self._offer(f"gauge-{number}", f"Gauge {code} ({_rows(rows)})")
        for number, curve in enumerate(self.curves):
            self._offer(
                f"curve-{number}",
                f"Curve {curve['entry']['source']}: {curve['peak']} ({_rows(curve['rows'])})",
                effort=_choice("Its effort", effort.EFFORTS),
                mold_diameter_mm=_choice("Its mold", MOLD_SIZES),
                supplier=forms.CharField(label="Tested by", initial=lab.name, max_length=150, required=False),
                standard=forms.CharField(label="Its standard, if known", max_length=40, required=False),
                tested_on=forms.DateField(label="Date tested, if known", widget=DATE, required=False),
            )
        for number, percent in enumerate(self.specifications):
            words = f"Specification: at least {percent} %, with no moisture limits"
            self._offer(f"specification-{number}", words, effort=_choice("The contract's effort", effort.EFFORTS))

    def _offer(self, key: str, label: str, **questions: forms.Field) -> None:
        self.fields[key] = forms.BooleanField(label=label, initial=True, required=False)
        self.fields |= {f"{key}-{name}": field for name, field in questions.items()}
        self.questions[key] = list(questions)

    @property
    def offers(self) -> list[tuple[Any, list[Any]]]:
        return [(self[key], [self[f"{key}-{name}"] for name in names]) for key, names in self.questions.items()]

    def clean(self) -> None:
        for key in (key for key in self.questions if self.cleaned_data.get(key)):
            for name in (f"{key}-{name}" for name in self.questions[key]):
                if self.cleaned_data.get(name) == "" and not name.endswith("-standard"):
                    self.add_error(name, "The file does not say this, so give it here.")

    def _selected(self, what: str, offered: list[Any]) -> list[tuple[Any, dict[str, str]]]:
        keyed = ((f"{what}-{number}", each) for number, each in enumerate(offered))
        return [
            (each, {name: self.cleaned_data[f"{key}-{name}"] for name in self.questions[key]})
            for key, each in keyed
            if self.cleaned_data[key]
        ]

    def save(self, project: Project, source: str) -> bool:
        """All or nothing. What has been added since the preview is passed over, so a second press adds nothing."""
        try:
            with moves.locked():
                for (code, _), _ in self._selected("gauge", self.gauges):
                    self._add_gauge(code)
                for curve, answers in self._selected("curve", self.curves):
                    self._add_curve(project, curve["entry"], answers, source)
                for percent, answers in self._selected("specification", self.specifications):
                    self._add_specification(project, percent, answers["effort"])
        except Refused as refusal:
            self.add_error(None, f"Nothing was added. {refusal}")
        return not self.errors

    def _add_gauge(self, code: str) -> None:
        if len(code) > (most := Item._meta.get_field("code").max_length or 0):
            raise Refused(f"The gauge's number “{code[:40]}” has {len(code)} characters; the maximum is {most}.")
        if plain(code) not in _gauge_names():
            Item.objects.create(type=GAUGE, code=code)

    def _add_curve(self, project: Project, entry: dict[str, str], answers: dict[str, Any], source: str) -> None:
        if plain(entry["source"]) in _curve_names(project):
            return
        standard, day = answers.pop("standard"), answers.pop("tested_on")
        remarks = f"Made to {standard}. " * bool(standard) + f"Its peak is from {source}"
        remarks += "." if day else ", which does not date it, so the date is that of its first field test."
        entry = entry | answers | ({"tested_on": str(day)} if day else {})
        sheet = new_record(self.user, KINDS[supplied.METHOD.key], project)
        try:
            curve = moves.save(self.user, sheet, entry | {"remarks": remarks}, 0)
        except Invalid as refusal:
            raise Refused(f"Curve {entry['source'][:40]}: {' '.join(refusal.problems.values())}") from refusal
        moves.submit(self.user, curve, curve.version)

    def _add_specification(self, project: Project, percent: str, its_effort: str) -> None:
        form = SpecificationForm({"name": f"{percent} % compaction", "least_pct": percent, "effort": its_effort})
        if not form.is_valid():
            raise Refused(f"The file requires {percent} %. {form.sentence}")
        if not project.specifications.filter(name=form.cleaned_data["name"]).exists():
            save_specification(self.user, project, form.cleaned_data)


def _choice(label: str, choices: Any) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices=[("", "Choose one"), *choices], required=False)
