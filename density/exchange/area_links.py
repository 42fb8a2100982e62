"""The work area that a row names, and its pin on that area's plan."""

from dataclasses import dataclass, field

from density.exchange.parsed_rows import Found, Understanding
from density.models import Area, FieldTest, Plan
from labsite.accounts.models import User
from labsite.history.tracking import lab_locked
from labsite.projects.models import Project
from labsite.records.working.entry import apply_entry

MOST_LETTERS = 60


def plan_name(name: str, sha256: str) -> str:
    """Two pictures may have one name, and a pin means something on only one of them."""
    return f"{name} ({sha256[:12]})"


def _key(name: str) -> str:
    return " ".join(name.casefold().split())


@dataclass
class Areas:
    project: Project | None
    known: dict[str, Area] = field(init=False)
    new: dict[str, Area] = field(default_factory=dict)
    """Not saved until the whole file is known to import."""

    def __post_init__(self) -> None:
        areas = Area.objects.filter(project=self.project).prefetch_related("plans") if self.project else []
        self.known = {_key(area.name): area for area in areas}

    def lacks_any(self, sheets: list[Found]) -> bool:
        return any(_key(name) not in self.known for sheet in sheets if (name := sheet.entry.get("area")))

    def place(self, test: FieldTest, sheet: Found, found: Understanding) -> None:
        if name := sheet.entry.get("area"):
            test.area = self.known.get(_key(name)) or self._new(name, found)
        test.plan = self._plan(test.area, sheet.entry.get("plan", ""))
        if test.plan is None and (test.pin_x is not None or test.pin_y is not None):
            apply_entry(test, {"pin_x": "", "pin_y": ""})
            found.note("A pin is not kept where its work area here does not have the very plan that it was put on.")

    def _new(self, name: str, found: Understanding) -> Area:
        assert self.project
        if len(name) > MOST_LETTERS:
            raise ValueError(f"Work area: This has {len(name)} characters; the maximum is {MOST_LETTERS}.")
        area = self.new.setdefault(_key(name), Area(project=self.project, name=name))
        found.note(f"The project has no work area “{area.name}”, so the import adds it.")
        return area

    def _plan(self, area: Area | None, text: str) -> Plan | None:
        plans = area.plans.all() if area and area.pk and text else []
        return next((plan for plan in plans if text.endswith(plan_name("", plan.sha256))), None)

    def add_new(self, user: User) -> None:
        with lab_locked():
            for key in self.new.keys() - Areas(self.project).known.keys():
                vars(self.new[key])["_history_user"] = user
                self.new[key].save()
