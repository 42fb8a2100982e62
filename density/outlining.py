"""Saving the outlines of an area's lots."""

from itertools import combinations
from typing import Any

from django import forms

from density.methods import outline
from density.models import Area, FieldTest, Lot
from density.models.lot import in_order
from labsite.history.versions import VersionedForm
from labsite.records.life import moves
from labsite.records.models import IN_FORCE


class OutlineField(forms.CharField):
    widget = forms.HiddenInput

    def clean(self, value: Any) -> list[list[float]]:
        text = super().clean(value)
        try:
            return outline.read_corners(text) if text else []
        except ValueError as problem:
            raise forms.ValidationError(f"{problem} Outline it again.") from problem


class OutlinesForm(VersionedForm):
    """A field for each lot, which holds its outline on the area's plan. An outline on an earlier plan is not in it."""

    def __init__(self, data: Any = None, *, area: Area) -> None:
        self.area, self.plan = area, area.plan
        self.lots = {f"lot-{lot.pk}": lot for lot in in_order(area.lots.all())}
        self.base_fields = {
            name: OutlineField(label=str(lot), required=False, initial=outline.corners_text(self._on_plan(lot)))
            for name, lot in self.lots.items()
        }
        if data is not None:
            # A lot that was added after the page was opened keeps what it has.
            data = data.copy()
            data.update({name: field.initial for name, field in self.base_fields.items() if name not in data})
        super().__init__(data)

    def _on_plan(self, lot: Lot) -> outline.Corners:
        return lot.outline if self.plan and lot.plan_id == self.plan.pk else []

    def reopened(self, **kwargs: Any) -> "OutlinesForm":
        return OutlinesForm(area=Area.objects.get(pk=self.area.pk))

    def beside_fields(self) -> dict[str, str]:
        return {"Plan": f"{self.plan} (file {self.plan.sha256[:8]})" if self.plan else ""}

    def for_the_page(self) -> dict[str, Any]:
        """What static/js/outlines.js draws from."""
        neighbours = Lot.objects.filter(plan=self.plan).exclude(area=self.area)
        return {
            "lots": [
                {"field": name, "label": str(lot), "name": lot.name, "earlier": [] if on_plan else lot.outline}
                for name, lot in self.lots.items()
                for on_plan in [self._on_plan(lot)]
            ],
            "others": list(neighbours.values_list("outline", flat=True)),
            "mostCorners": outline.MOST_CORNERS,
        }

    @property
    def on_earlier_plan(self) -> int:
        return sum(bool(lot.outline) and not self._on_plan(lot) for lot in self.lots.values())

    @property
    def placed_by_earlier_plan(self) -> int:
        """How many tests may owe their lot to an outline on an earlier plan."""
        earlier = {lot.plan_id for lot in self.lots.values() if lot.outline and not self._on_plan(lot)}
        return FieldTest.objects.filter(IN_FORCE, area=self.area, lot=None, plan__in=earlier).count()

    def save(self) -> None:
        changed = {lot.pk: self.cleaned_data[name] for name, lot in self.lots.items() if name in self.changed_data}
        with moves.locked():
            self.check_version()
            # They are read again, since a save writes every column.
            for lot in self.area.lots.filter(pk__in=changed):
                lot.plan, lot.outline = self.plan if changed[lot.pk] else None, changed[lot.pk]
                lot.save()
            if changed:
                moves.refresh_soon(FieldTest.objects.filter(area=self.area))

    def overlaps(self) -> list[tuple[Lot, Lot]]:
        """Pairs of which one covers the other's middle. Neighbours that overlap by a hair are no slip."""
        drawn = [
            (lot, corners, outline.middle(corners))
            for name, lot in self.lots.items()
            if (corners := self.cleaned_data[name])
        ]
        return [
            (one, other)
            for (one, corners, middle), (other, its_corners, its_middle) in combinations(drawn, 2)
            if outline.encloses(corners, *its_middle) or outline.encloses(its_corners, *middle)
        ]
