"""Saving a work area, and taking its plan from a picture or a page of a PDF."""

import hashlib
import threading
from io import BytesIO
from typing import Any, cast

from django import forms
from django.db.models import QuerySet
from django.template.defaultfilters import pluralize
from django.utils import timezone
from PIL import Image

from density.models import Area, FieldTest, Plan
from labsite.accounts.models import User
from labsite.files import store
from labsite.history import chain
from labsite.history.versions import VersionedForm
from labsite.pictures import PictureError, as_jpeg, open_picture
from labsite.records.life import moves
from labsite.records.working.entry import clean_text
from labsite.regions import date_text

MOST_PDF_BYTES = 30 * 1024 * 1024
MOST_PIXELS_ACROSS = 2400
# PDFium may be used by one thread at a time.
PDFIUM = threading.Lock()
PLANS = chain.register(
    chain.Sort("plan", lambda: Plan.objects.select_related("area"), lambda plan: f"{plan.area}, plan {plan}")
)


def page_picture(content: bytes, number: int) -> Image.Image:
    import pypdfium2

    with PDFIUM:
        try:
            document = pypdfium2.PdfDocument(content)
        except pypdfium2.PdfiumError as problem:
            raise PictureError("This PDF cannot be opened: it is damaged, or has a password.") from problem
        try:
            page = document[number - 1]
            return page.render(scale=MOST_PIXELS_ACROSS / max(page.get_size())).to_pil().copy()  # type: ignore[no-any-return]
        except (pypdfium2.PdfiumError, ValueError, ZeroDivisionError) as problem:
            if number > len(document):
                raise PictureError(f"This PDF has no page {number}: it ends at page {len(document)}.") from problem
            raise PictureError(f"Page {number} of this PDF cannot be drawn. Save it as a picture.") from problem
        finally:
            document.close()


class PlanChoice(forms.ModelChoiceField):
    def label_from_instance(self, plan: Plan) -> str:
        """Each issue of a drawing may have the same file name."""
        return f"{plan} ({plan.area}, {date_text(timezone.localdate(plan.added_at))}, file {plan.sha256[:8]})"


class AreaForm(VersionedForm, forms.ModelForm):
    uses_plan = PlanChoice(Plan.objects.none(), label="Use one of the project's plans", required=False)
    plan = forms.FileField(
        label="Upload a plan",
        required=False,
        help_text="PNG, JPEG or PDF. A new one is for new tests: pins stay on the plan that they were put on.",
    )
    moves_others = forms.BooleanField(required=False, help_text="Select this for a newer issue of the same drawing.")
    page = forms.IntegerField(label="Page, if it is a PDF", required=False, min_value=1, initial=1)

    class Meta:
        model = Area
        fields = ["name", "specification", "curve", "uses_plan", "plan", "page", "moves_others", "finished"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        instance = self.instance
        blank = FieldTest(project=instance.project)
        for name in ("specification", "curve"):
            field: Any = self.fields[name]
            field.queryset = blank.linkable(name).filter(pk__in=[each.pk for each in blank.offered(name)])
            self.initial[name] = (usual := getattr(instance, name)) and usual.current().pk
        if not instance.pk:
            del self.fields["finished"]
        self._offer_plans()

    def _offer_plans(self) -> None:
        area, field = self.instance, cast(PlanChoice, self.fields["uses_plan"])
        field.queryset = plans = plans_of(area).select_related("area").order_by("-pk")
        # A plan cannot be removed from the area that uploaded it.
        field.empty_label = None if area.pk and area.plans.exists() else "No plan"
        self.initial["uses_plan"] = (plan := area.plan if area.pk else None) and plan.pk
        if not plans.exists():
            del self.fields["uses_plan"]
        if others := ", ".join(map(str, areas_using(plan, but=area))):
            self.fields["moves_others"].label = f"If the plan changes, also change it for {others}"
        else:
            del self.fields["moves_others"]

    def beside_fields(self) -> dict[str, str]:
        plan = self.instance.plan
        return {"Plan": f"{plan} (file {plan.sha256[:8]})" if plan else ""}

    def _was_posted(self, name: str) -> bool:
        """A page that was opened before the project had a plan offered no choice of one."""
        return super()._was_posted(name) and (name != "uses_plan" or name in self.data)

    def clean_name(self) -> str:
        name = clean_text(self.cleaned_data["name"], one_line=True)
        if self.instance.project.areas.filter(name__iexact=name).exclude(pk=self.instance.pk).exists():
            raise forms.ValidationError("This project already has an area of that name.")
        return name

    def clean(self) -> None:
        super().clean()
        upload, curve, specification = (self.cleaned_data.get(name) for name in ("plan", "curve", "specification"))
        if curve and specification and curve.effort and specification.effort not in ("", curve.effort):
            self.add_error(
                "curve", f"This is a {curve.effort} Proctor, and the specification asks for {specification.effort}."
            )
        try:
            self.picture = self._picture(upload) if upload else None
        except PictureError as problem:
            self.add_error("plan", str(problem))

    def _picture(self, upload: Any) -> Image.Image:
        is_pdf = upload.read(5) == b"%PDF-"
        upload.seek(0)
        if is_pdf and upload.size > MOST_PDF_BYTES:
            raise PictureError("This PDF is larger than 30 MB. Save the one page by itself.")
        return page_picture(upload.read(), self.cleaned_data.get("page") or 1) if is_pdf else open_picture(upload)

    def save_by(self, user: User) -> Area:
        """Its `notices` then say what a change of plan leaves to be done."""
        new = None
        if self.picture:
            jpeg = as_jpeg(self.picture, MOST_PIXELS_ACROSS)
            known = plans_of(self.instance).filter(sha256=hashlib.sha256(jpeg).hexdigest()).last()
            new = known or stored_plan(self.cleaned_data["plan"].name, jpeg)
        with moves.locked():
            self.check_version()
            area: Area = self.save()
            old = area.plan
            if new:
                known = plans_of(area).filter(sha256=new.sha256).order_by("pk")
                use_plan(area, old if old in known else known.last() or add_plan(user, area, new))
            elif self._was_posted("uses_plan"):
                use_plan(area, self.cleaned_data["uses_plan"])
            self.notices = self._after_change(area, old) if area.plan != old else []
        moves.refresh_soon(FieldTest.objects.filter(area=area))
        return area

    def _after_change(self, area: Area, old: Plan | None) -> list[str]:
        others, changed, notices = areas_using(old, but=area), [area], []
        if area.plan and self.cleaned_data.get("moves_others"):
            changed += others
            for other in others:
                use_plan(other, area.plan)
        elif area.plan and others:
            names = ", ".join(map(str, others))
            notices.append(f"The earlier plan is still used by {names}. To change that, choose the new one there.")
        for each in changed if area.plan else []:
            if count := each.lots.exclude(plan=None).exclude(plan=area.plan).count():
                notices.append(
                    f"{each} has {count} lot{pluralize(count)} outlined on an earlier plan, so a pin on the new one "
                    "picks no lot. Outline its lots again: you can start from the earlier outlines."
                )
        return notices


def plans_of(area: Area) -> QuerySet:
    """Those of its whole project."""
    return Plan.objects.filter(area__project=area.project)


def areas_using(plan: Plan | None, *, but: Area) -> list[Area]:
    others = but.project.areas.exclude(pk=but.pk).select_related("shared_plan").prefetch_related("plans")
    return [area for area in others if area.plan == plan] if plan else []


def use_plan(area: Area, plan: Plan | None) -> None:
    """Under the lab's lock. An area that shares no plan uses its own newest."""
    area.shared_plan = None if plan == area.plans.order_by("pk").last() else plan
    area.save()


def stored_plan(name: str, jpeg: bytes) -> Plan:
    """Not yet saved. It is made before the lab's lock is taken, since storage may be far away."""
    (width, height), digest = Image.open(BytesIO(jpeg)).size, hashlib.sha256(jpeg).hexdigest()
    name = clean_text(name, one_line=True)[:120]
    return Plan(name=name, file=store("plans", jpeg), sha256=digest, width=width, height=height)


def add_plan(user: User, area: Area, plan: Plan) -> Plan:
    """Under the lab's lock."""
    plan.area, plan.added_by = area, user
    plan.save()
    chain.seal(PLANS, [plan])
    if area.shared_plan_id:
        use_plan(area, plan)
    return plan
