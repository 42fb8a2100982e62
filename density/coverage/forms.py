"""Typing an area's test frequency, and its lots with their sizes."""

import re
from decimal import Decimal
from typing import Any

from django import forms

from density.coverage import pasting
from density.methods.coverage import RULE_NAMES, SIZE_NAMES, Rules, Sizes, missing_sizes, rules_sentence, symbols
from density.models import Area, FieldTest, Lot
from density.models.lot import lot_label
from labsite.history.versions import VersionedForm
from labsite.records.working.entry import clean_text
from labsite.worksheet.exact import Exact
from labsite.worksheet.stations import StationError, example, parse_station, station_text
from labsite.worksheet.units import US

LABELS = {
    "surface": "Surface, {surface}",
    "volume": "Volume of fill, {volume}",
    "bottom_elevation": "Bottom elevation, {length}",
    "top_elevation": "Top elevation, {length}",
    "test_each_surface": "One test for every … {surface}",
    "test_each_length": "One test for every … {length}",
    "least_per_lift": "Minimum number of tests",
    "longest_gap": "Longest stretch with no test, {length}",
    "least_mean_pct": "Minimum mean compaction, %",
    "test_each_volume": "One test for every … {volume}",
    "longest_rise": "Maximum rise with no test, {length}",
}
THOUSANDS = re.compile(r" *[1-9][0-9]{0,2},[0-9]{3} *")
ENDS = (("start_station", "end_station", "beyond the start"), ("bottom_elevation", "top_elevation", "above the bottom"))


class StationField(forms.CharField):
    def __init__(self, units: str, **kwargs: Any) -> None:
        self.units = units
        super().__init__(required=False, help_text=f"Such as {example(units)}.", **kwargs)

    def prepare_value(self, value: Any) -> Any:
        return station_text(value, self.units) if isinstance(value, Decimal) else value

    def to_python(self, value: Any) -> Any:
        try:
            return parse_station(str(value), self.units) if str(value or "").strip() else None
        except StationError as problem:
            raise forms.ValidationError(str(problem)) from problem


def end_problems(sizes: dict[str, Any]) -> dict[str, str]:
    return {
        high: f"The {high.replace('_', ' ')} must be {words}."
        for low, high, words in ENDS
        if None not in (sizes.get(low), sizes.get(high)) and sizes[high] <= sizes[low]
    }


class SizesForm(VersionedForm, forms.ModelForm):
    """Its fields are labelled in the project's units."""

    def take_units(self, units: str) -> None:
        self.units = units
        if self.is_bound and units == US:
            # Where a comma never marks decimals, a size may be typed as Hardpan prints it.
            self.data = self.data.copy()  # type: ignore[attr-defined]
            for name in (name for name in LABELS if THOUSANDS.fullmatch(self.data.get(name, ""))):
                self.data[name] = self.data[name].replace(",", "")  # type: ignore[index]
        for name in ("start_station", "end_station"):
            self.fields[name] = StationField(units)
        for name in LABELS.keys() & self.fields.keys():
            self.fields[name].label = LABELS[name].format(**symbols(units))

    @property
    def has_rare_sizes(self) -> bool:
        """One is typed, or a rule of the area asks for one."""
        rules = getattr(self.instance, "area", self.instance).rules
        rare = {*SIZE_NAMES} - {"surface", "lift_count"}
        return any(self[name].value() not in (None, "") for name in rare) or not rare.isdisjoint(
            missing_sizes(rules, Sizes())
        )

    def clean(self) -> None:
        super().clean()
        sizes = {name: it for name in SIZE_NAMES if (it := self.cleaned_data.get(name)) is not None}
        problems = {name: pasting.size_problem(name, it, str(self.data.get(name, ""))) for name, it in sizes.items()}
        for name, problem in (problems | end_problems(sizes)).items():
            if problem:
                self.add_error(name, problem)


class FrequencyForm(SizesForm):
    class Meta:
        model = Area
        fields = [*RULE_NAMES, *SIZE_NAMES, "takes_unassigned"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        area = self.instance
        self.take_units(area.project.units)
        for name in SIZE_NAMES if area.lots.exists() else ():
            del self.fields[name]
        unassigned = FieldTest.objects.filter(project=area.project, area=None)
        is_taken = area.project.areas.filter(takes_unassigned=True).exists()
        if not area.takes_unassigned and (is_taken or not unassigned.exists()):
            del self.fields["takes_unassigned"]

    def clean(self) -> None:
        super().clean()
        for name, figure in [(name, self.cleaned_data.get(name)) for name in RULE_NAMES]:
            if figure == 0:
                self.add_error(name, "This must be above zero. Leave it blank if the contract has no such rule.")
            elif name == "least_mean_pct" and figure and not (70 <= figure <= 120 and figure == round(figure, 1)):
                self.add_error(name, "This is a percent compaction with one decimal at most, such as 98.")

    @property
    def sentence(self) -> str:
        """What is typed so far, as a report would print it, or what is wrong with it."""
        faults = [errors[0] for name, errors in self.errors.items() if name in RULE_NAMES]
        rules = Rules(*(Exact(self.cleaned_data.get(name)) for name in RULE_NAMES))
        return str(faults[0]) if faults else rules_sentence(rules, self.units)


class LotForm(SizesForm):
    class Meta:
        model = Lot
        fields = ["name", *SIZE_NAMES]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.take_units(self.instance.area.project.units)

    def clean_name(self) -> str:
        try:
            (name,) = pasting.checked_names([clean_text(self.cleaned_data["name"], one_line=True)])
        except ValueError as problem:
            raise forms.ValidationError(str(problem)) from problem
        if any(name.casefold() == lot.name.casefold() for lot in self.instance.area.lots.exclude(pk=self.instance.pk)):
            raise forms.ValidationError(f"This area already has {lot_label(name)}.")
        return name


class NewLotsForm(SizesForm):
    """Once it is valid, `lots` has the sizes by each lot's name."""

    names = forms.CharField(label="Lots", required=False, max_length=2000, help_text="Such as: 1 to 30, or 1-4, 7, 9B.")
    pasted = forms.CharField(
        label="Table",
        required=False,
        strip=False,
        max_length=200_000,
        widget=forms.Textarea(attrs={"rows": 6, "placeholder": "Lot\tSurface\tLifts\n1\t4800\t5\n2\t5200\t6"}),
        help_text=f"Copy it from a spreadsheet, with its headings: {pasting.EXAMPLE_HEADINGS}.",
    )

    class Meta:
        model = Lot
        fields = list(SIZE_NAMES)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.take_units(self.instance.area.project.units)

    def clean(self) -> None:
        super().clean()
        names, pasted = clean_text(self.cleaned_data.get("names", "")), self.cleaned_data.get("pasted", "")
        if self.errors:
            return
        if bool(names) == bool(pasted.strip()):
            self.add_error("names", "Name the lots here or paste a table, but not both." if names else "Name the lots.")
            return
        try:
            own = (
                {name: {} for name in pasting.names_in(names)}
                if names
                else pasting.lots_in(pasted.replace("\0", ""), self.units)
            )
            self.lots = self._with_common_sizes(own)
        except ValueError as problem:
            self.add_error("names" if names else "pasted", str(problem))

    def _with_common_sizes(self, own: dict[str, pasting.TypedSizes]) -> dict[str, pasting.TypedSizes]:
        """The stations are those of all the lots together, and are divided evenly."""
        common = {name: it for name in SIZE_NAMES if (it := self.cleaned_data.get(name)) is not None}
        start, end = common.pop("start_station", None), common.pop("end_station", None)
        if not own:
            raise ValueError("Name the lots.")
        if (start is None) != (end is None):
            raise ValueError("Give both the start station and the end station, or neither.")
        stored = {lot.name.casefold(): lot for lot in self.instance.area.lots.all()}
        found = {}
        for index, (name, sizes) in enumerate(own.items()):
            if start is not None and end is not None:
                ends = (round(start + (end - start) * each / len(own), 1) for each in (index, index + 1))
                common |= zip(("start_station", "end_station"), ends, strict=True)
            found[name] = common | sizes
            for problem in end_problems(vars(stored.get(name.casefold(), self.instance)) | found[name]).values():
                raise ValueError(f"{lot_label(name)}: {problem}")
        return found
