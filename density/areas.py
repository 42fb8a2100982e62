"""Saving a work area, and taking its plan from a picture or a page of a PDF."""

import hashlib
import threading
from io import BytesIO
from typing import Any

from django import forms
from PIL import Image

from density.models import Area, FieldTest, Plan
from labsite.accounts.models import User
from labsite.files import store
from labsite.history import chain
from labsite.history.versions import VersionedForm
from labsite.pictures import PictureError, as_jpeg, open_picture
from labsite.records.life import moves
from labsite.records.working.entry import clean_text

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


class AreaForm(VersionedForm, forms.ModelForm):
    plan = forms.FileField(
        required=False,
        help_text="PNG, JPEG or PDF. A new one is for new tests: pins stay on the plan that they were put on.",
    )
    page = forms.IntegerField(label="Page, if it is a PDF", required=False, min_value=1, initial=1)

    class Meta:
        model = Area
        fields = ["name", "specification", "curve", "plan", "page", "finished"]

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

    def beside_fields(self) -> dict[str, str]:
        plan = self.instance.plan
        return {"Plan": f"{plan} (file {plan.sha256[:8]})" if plan else ""}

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
        plan = (
            stored_plan(self.cleaned_data["plan"].name, as_jpeg(self.picture, MOST_PIXELS_ACROSS))
            if self.picture
            else None
        )
        with moves.locked():
            self.check_version()
            area: Area = self.save()
            if plan:
                add_plan(user, area, plan)
        moves.refresh_soon(FieldTest.objects.filter(area=area))
        return area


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
    return plan
