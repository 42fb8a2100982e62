"""Where a row was made: its work area, its lot and its pin on a plan. An import adds missing areas and lots."""

from collections import defaultdict
from functools import cached_property
from typing import TypeVar

from density.exchange.parsing.places import plan_name
from density.exchange.parsing.sheets import ParsedFile, ParsedSheet
from density.models import Area, FieldTest, Lot, Plan
from density.models.lot import in_order
from labsite.accounts.models import User
from labsite.history.tracking import lab_locked
from labsite.projects.models import Project
from labsite.records.showing.repeats import named
from labsite.records.working.entry import apply_entry
from labsite.tables.problems import Problem

MOST_LETTERS = {"Work area": 60, "Lot": 40}
AREA_OF_LOTS = "Lots"
MOST_ROWS_NAMED = 5
Row = TypeVar("Row", Area, Lot)


def _key(name: str) -> str:
    return " ".join(name.casefold().split())


def _checked(label: str, name: str) -> str:
    if len(name) > MOST_LETTERS[label]:
        raise ValueError(f"{label}: This has {len(name)} characters; the maximum is {MOST_LETTERS[label]}.")
    return name


class Areas:
    """`chosen` is the user's area for the rows that have a lot and no area."""

    def __init__(self, project: Project | None, found: ParsedFile, chosen: str = "") -> None:
        self.project, self.found, self.chosen = project, found, chosen
        self.known = {_key(area.name): area for area in project.areas.all()} if project else {}
        lots = Lot.objects.filter(area__project=project).select_related("area") if self.known else []
        self.lots = {(_key(lot.area.name), _key(lot.name)): lot for lot in lots}
        # These are not saved until the whole file is known to import.
        self.new: dict[str, Area] = {}
        self.new_lots: dict[tuple[str, str], Lot] = {}
        self._rows: dict[tuple[str, str], list[str]] = defaultdict(list)
        self._plans: dict[int, list[Plan]] = {}

    def lacks_any(self) -> bool:
        places = ((_key(self._area_named(sheet)), _key(sheet.entry.get("lot", ""))) for sheet in self.found.sheets)
        return any((area, lot) not in self.lots if lot else area and area not in self.known for area, lot in places)

    @cached_property
    def _possible_homes(self) -> list[str]:
        """The areas that have any of the lots which the file gives with no area, here or on another of its rows."""
        rows = [(sheet.entry.get("area", ""), _key(sheet.entry.get("lot", ""))) for sheet in self.found.sheets]
        homeless = {lot for area, lot in rows if lot and not area}
        rows += [(lot.area.name, name) for (_, name), lot in self.lots.items()]
        return sorted({_key(area): area for area, lot in rows if area and lot in homeless}.values())

    def _area_named(self, sheet: ParsedSheet) -> str:
        if sheet.entry.get("area") or not sheet.entry.get("lot"):
            return sheet.entry.get("area", "")
        return self.chosen or next(iter(self._possible_homes), AREA_OF_LOTS)

    def choices(self) -> list[tuple[str, str]]:
        names = {*(area.name for area in self.known.values()), *self._possible_homes}
        return [(name, name) for name in sorted(names)]

    def place(self, test: FieldTest, sheet: ParsedSheet) -> None:
        if name := self._area_named(sheet):
            test.area = self.known.get(_key(name)) or self._new_area(name)
            key = _key(name), _key(sheet.entry.get("lot", ""))
            self._rows[key].append(sheet.place)
            if key[1]:
                test.lot = self.lots.get(key) or self._new_lot(key, test.area, sheet.entry["lot"])
            if not sheet.entry.get("area"):
                self._say_where_lots_go(test.area)
        test.plan = self._plan(test.area, sheet.entry.get("plan", ""))
        if test.plan is None and (test.pin_x is not None or test.pin_y is not None):
            apply_entry(test, {"pin_x": "", "pin_y": ""})
            self.found.note(
                "A pin is not kept where its work area here does not have the very plan that it was put on."
            )

    def _say_where_lots_go(self, area: Area) -> None:
        if self.chosen or len(self._possible_homes) < 2:
            self.found.note(f"Rows that have a lot and no work area go to “{area.name}”.")
            return
        problem = Problem(
            f"More than one work area has this file's lots: {', '.join(self._possible_homes)}. "
            "Choose the work area for the rows that name none."
        )
        self.found.problems += [] if problem in self.found.problems else [problem]

    def _new_area(self, name: str) -> Area:
        assert self.project
        area = self.new.setdefault(_key(name), Area(project=self.project, name=_checked("Work area", name)))
        self.found.note(f"The project has no work area “{area.name}”, so the import adds it.")
        return area

    def _new_lot(self, key: tuple[str, str], area: Area, name: str) -> Lot:
        return self.new_lots.setdefault(key, Lot(area=area, name=_checked("Lot", name)))

    def _plan(self, area: Area | None, text: str) -> Plan | None:
        if not (area and area.pk and text):
            return None
        if area.pk not in self._plans:
            self._plans[area.pk] = area.plans_used()[::-1]
        return next((plan for plan in self._plans[area.pk] if text.endswith(plan_name("", plan.sha256))), None)

    def say_what_is_added(self) -> list[str]:
        """Once every row is placed. Returns the notes that must stand out, since they may show a typing mistake."""
        divided, cautions = {area for area, _ in self.lots}, []
        for key, area in (self.known | self.new).items():
            added = in_order(lot for (its_area, _), lot in self.new_lots.items() if its_area == key)
            if added and key in divided:
                listed = "; ".join(f"{lot} ({self._rows_of(key, _key(lot.name))})" for lot in added)
                cautions.append(
                    f"“{area.name}” has its lots already, but not {'these' if added[1:] else 'this one'}: {listed}. "
                    f"The import adds {'them' if added[1:] else 'it'}. If that is a typing mistake, correct the file."
                )
            elif added:
                self.found.note(f"The import adds to “{area.name}”: {named(map(str, added))}.")
            if added and self._rows[key, ""]:
                cautions.append(f"“{area.name}” gains lots, but these rows name none: {self._rows_of(key, '')}.")
        self.found.notes += [each for each in cautions if each not in self.found.notes]
        return cautions

    def _rows_of(self, area: str, lot: str) -> str:
        rows = self._rows[area, lot]
        more = f" and {len(rows) - MOST_ROWS_NAMED} more" if len(rows) > MOST_ROWS_NAMED else ""
        return ", ".join(rows[:MOST_ROWS_NAMED]) + more

    def add_new(self, user: User) -> None:
        with lab_locked():
            now = Areas(self.project, self.found)
            for key in (key for key in self.new if key not in now.known):
                now.known[key] = _saved(self.new[key], user)
            for place, lot in self.new_lots.items():
                if place not in now.lots:
                    _saved(Lot(area=now.known[place[0]], name=lot.name), user)


def _saved(row: Row, user: User) -> Row:
    vars(row)["_history_user"] = user
    row.save()
    return row
