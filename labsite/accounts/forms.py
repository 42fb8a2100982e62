from io import BytesIO
from typing import Any
from zoneinfo import available_timezones

from django import forms
from django.contrib.auth.forms import BaseUserCreationForm
from django.core.files.uploadedfile import UploadedFile

from labsite.accounts.models import Lab, Role, Signature, User
from labsite.history.versions import VersionedForm, file_words
from labsite.pictures import PictureError, open_picture
from labsite.projects.models import Project
from labsite.regions import REGIONS, current_region

LOGO_PIXELS, SIGNATURE_PIXELS = (600, 240), (500, 300)


def time_zones() -> list[tuple[str, str]]:
    names = sorted(name for name in available_timezones() if "/" in name and not name.startswith("Etc"))
    return [(name, name.replace("_", " ")) for name in ("UTC", *names)]


def _png(upload: UploadedFile | None, most_pixels: tuple[int, int]) -> bytes:
    if not upload:
        return b""
    try:
        picture = open_picture(upload).convert("RGBA")
    except PictureError as problem:
        raise forms.ValidationError(str(problem)) from problem
    picture.thumbnail(most_pixels)
    picture.save(png := BytesIO(), "PNG")
    return png.getvalue()


class LabForm(VersionedForm, forms.ModelForm):
    time_zone = forms.ChoiceField(choices=time_zones, help_text="It decides which day a test falls on.")
    logo = forms.FileField(required=False, help_text="PNG or JPEG, for the letterhead.")
    remove_logo = forms.BooleanField(required=False)
    site_url = forms.RegexField(
        r"^https?://[^\s/]+/?$",
        max_length=200,
        label="Web address",
        help_text="Where people reach Hardpan. Links in e-mail and on reports use it.",
        error_messages={"invalid": "Type an address such as https://lab.example.com, with nothing after it."},
    )

    class Meta:
        model = Lab
        fields = ["name", "address", "logo", "remove_logo", "region", "time_zone", "paper", "self_approval"]
        fields += ["warns_of_certification", "needs_second_factor", "disclaimer"]
        widgets = {name: forms.Textarea(attrs={"rows": 3}) for name in ("address", "disclaimer")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial.setdefault("site_url", self.instance.site_url)
        self.fields["region"].required = self.fields["paper"].required = False
        self.fields["paper"].help_text = "It follows a change of region, unless you change it too."
        if not self.instance.logo_png:
            del self.fields["remove_logo"]
        if self.instance._state.adding:
            del self.fields["warns_of_certification"], self.fields["needs_second_factor"], self.fields["disclaimer"]
            self.fields["paper"].widget = forms.HiddenInput()

    def clean_region(self) -> str:
        return str(self.cleaned_data["region"] or self.instance.region)

    def clean_paper(self) -> str:
        chosen, region = self.cleaned_data["paper"] or self.instance.paper, self.cleaned_data.get("region")
        follows = region and region != self.instance.region and chosen == self.instance.paper
        return REGIONS[str(region)].paper if follows else str(chosen)

    def beside_fields(self) -> dict[str, str]:
        return {"Logo": file_words(self.instance.logo_png)}

    def clean_logo(self) -> bytes:
        return _png(self.cleaned_data["logo"], LOGO_PIXELS)

    def save(self, commit: bool = True) -> Any:
        self.instance.site_url = self.cleaned_data["site_url"]
        if self.cleaned_data["logo"] or self.cleaned_data.get("remove_logo"):
            self.instance.logo_png = self.cleaned_data["logo"]
        return super().save(commit)


class SignatureForm(VersionedForm, forms.ModelForm):
    picture = forms.FileField(label="Signature or seal", required=False, help_text="PNG or JPEG, dark on white.")
    remove = forms.BooleanField(label="Remove the one that is there now", required=False)

    class Meta:
        model = User
        fields = ["title", "licence_number"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["licence_number"].label = f"{current_region().licence} number"
        if not Signature.objects.filter(user=self.instance).exists():
            del self.fields["remove"]

    def beside_fields(self) -> dict[str, str]:
        png = Signature.objects.filter(user=self.instance).values_list("png", flat=True).first()
        return {"Signature or seal": file_words(bytes(png or b""))}

    def clean_picture(self) -> bytes:
        return _png(self.cleaned_data["picture"], SIGNATURE_PIXELS)

    def save(self, commit: bool = True) -> Any:
        if png := self.cleaned_data["picture"]:
            Signature.objects.update_or_create(user=self.instance, defaults={"png": png})
        elif self.cleaned_data.get("remove"):
            Signature.objects.filter(user=self.instance).delete()
        return super().save(commit)


class FirstAdminForm(BaseUserCreationForm):
    class Meta:
        model = User
        fields = ["name", "username", "email"]


class UserForm(VersionedForm, forms.ModelForm):
    projects = forms.ModelMultipleChoiceField(
        Project.objects.all(),
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text="Technicians and contractors see only these. Supervisors and admins see every project.",
    )

    class Meta:
        model = User
        fields = ["name", "username", "email", "role", "is_active"]

    def __init__(self, *args: Any, editor: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.editor, self.own = editor, self.instance.pk == editor.pk
        if self.instance.pk:
            self.initial["projects"] = list(self.instance.projects.all())
        else:
            del self.fields["is_active"]
            self.instance.set_unusable_password()

    def reopened(self, **kwargs: Any) -> VersionedForm:
        return super().reopened(editor=self.editor)

    def clean_username(self) -> str:
        return User.normalize_username(self.cleaned_data["username"])

    def clean(self) -> None:
        super().clean()
        if self.own and (self.cleaned_data.get("role") != Role.ADMIN or not self.cleaned_data.get("is_active")):
            self.add_error("role", "You cannot take away your own access. Ask another admin.")

    def save(self, commit: bool = True) -> Any:
        user = super().save(commit)
        user.projects.set(self.cleaned_data["projects"])
        return user


class ForgottenPasswordForm(forms.Form):
    email = forms.EmailField(label="E-mail")
