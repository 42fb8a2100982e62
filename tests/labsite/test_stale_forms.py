"""Two people have the same settings form open. A new form fails here until it checks its version, or is excused."""

from dataclasses import dataclass
from io import BytesIO

import pytest
from django import forms
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.urls import get_resolver, reverse
from lxml import html
from PIL import Image

from density.models import Wording
from equipment.models import Tare
from labsite.accounts.models import Lab, User
from labsite.backups.archive import OWN_PACKAGES
from labsite.backups.verifying import all_faults
from labsite.history import versions
from labsite.history.models import Seal
from tests.bench import signed_in

CHANGE_NO_SETTING = {
    *("FirstAdminForm", "ForgottenPasswordForm", "TokenForm", "IncidentForm", "IssueForm", "NoticeForm", "PersonForm"),
    *("SearchForm", "UploadForm", "AnswersForm", "SendForm", "RescueForm", "WordsForm", "LetterForm"),
    *("PrerequisitesForm", "StatementForm"),
}
HAVE_REVISIONS = {"SpecificationForm"}


@dataclass
class Case:
    route: str
    theirs: dict
    mine: dict
    names: tuple = ()


CASES = {
    "ProjectForm": Case("project_edit", {"client": "Their client"}, {"agency": "My agency"}, ("project",)),
    "UserForm": Case("user_edit", {"email": "theirs@example.com"}, {"name": "My name"}, ("person",)),
    "LabForm": Case("lab_details", {"address": "Their road\r\nTown"}, {"name": "My lab"}),
    "SignatureForm": Case("own_signature", {"title": "Their title"}, {"licence_number": "My number"}),
    "AreaForm": Case("area_edit", {"finished": "on"}, {"name": "My pad"}, ("project", "area")),
    "FrequencyForm": Case("area_frequency", {"longest_gap": "90"}, {"end_station": "1+200"}, ("project", "area")),
    "LotForm": Case("lot_edit", {"surface": "440"}, {"name": "7A"}, ("project", "area", "lot")),
    "WordingForm": Case("wording_edit", {"name": "Their name"}, {"opinion": "My opinion"}, ("wording",)),
    "ItemForm": Case("item_edit", {"retired_on": "2026-01-02"}, {"description": "My words"}, ("item",)),
    "TareForm": Case("tare_edit", {"weight": "38.4"}, {"number": "My pan"}, ("tare",)),
    "CertificationForm": Case("certification_edit", {"until": "2027-02-03"}, {"name": "My card"}, ("certification",)),
    "SettingsForm": Case("calibration_settings", {"mold-volume.months": "7"}, {"leak-test.months": "5"}),
}
ONLY_ADD = {"DistributionForm", "NewLotsForm", "OutlinesForm"}
"""These show no stored value in a field, so each has a test of its own."""
BASES = {"SizesForm"}


def address(bench, case):
    dates = {"since": "2026-01-01", "until": "2027-01-01"}
    named = {
        "project": lambda: bench.project.pk,
        "person": lambda: bench.contractor.pk,
        "area": lambda: bench.project.areas.create(name="Pad", curve=bench.curve).pk,
        "lot": lambda: bench.project.areas.get().lots.create(name="7").pk,
        "wording": lambda: Wording.objects.create(name="Pad", opinion="It is sound.").pk,
        "item": lambda: bench.mold.pk,
        "tare": lambda: Tare.objects.create(number="A", weight="38.2", weighed_on="2026-01-01").pk,
        "certification": lambda: bench.technician.certifications.create(name="Card", methods=["ATT-8"], **dates).uid,
    }
    return reverse(case.route, args=[named[name]() for name in case.names])


class Page:
    """Holds the last form of a page, and posts it as a browser does."""

    def __init__(self, user, url):
        self.client, self.url = signed_in(user), url
        self.read(self.client.get(url))

    def read(self, response):
        self.response, self.fields = response, {}
        if response.status_code != 302:
            self.document = html.fromstring(response.text)
            for name, value in self.document.xpath("//main//form")[-1].form_values():
                self.fields.setdefault(name, []).append(value.removeprefix("\n"))

    def save(self, typed=None, **more):
        self.read(self.client.post(self.url, self.fields | (typed or {}) | more))
        return self.response.status_code

    def holds(self, typed):
        return all(
            [text.replace("\r", "") for text in self.fields.get(name, [])] == [value.replace("\r", "")]
            for name, value in typed.items()
        )

    @property
    def compared(self):
        rows = self.document.xpath("//table[contains(@class, 'changes')]/tbody/tr")
        return {row[0].text: (row[1].text, row[2].text) for row in rows}


def own_forms(base=forms.BaseForm):
    for each in base.__subclasses__():
        if each.__module__.partition(".")[0] in OWN_PACKAGES and each.__module__ != versions.__name__:
            yield each
        yield from own_forms(each)


def test_every_form_checks_its_version_or_is_excused():
    assert get_resolver().url_patterns
    found = {each.__name__: each for each in own_forms()}
    checked = {name for name, each in found.items() if issubclass(each, versions.VersionedForm)}
    assert (set(found) - checked, checked) == (CHANGE_NO_SETTING | HAVE_REVISIONS, set(CASES) | ONLY_ADD | BASES)


@pytest.mark.parametrize("name", CASES)
def test_a_stale_form_is_refused_and_saving_again_keeps_both_changes(bench, name):
    case = CASES[name]
    url = address(bench, case)
    mine = Page(bench.admin, url)
    assert Page(bench.admin, url).save(case.theirs) == 302
    seals = Seal.objects.count()
    assert (mine.save(case.mine), Seal.objects.count()) == (409, seals)
    assert (len(mine.compared), mine.holds(case.theirs | case.mine)) == (2, True)
    assert mine.save() == 302
    assert (Page(bench.admin, url).holds(case.theirs | case.mine), all_faults()) == (True, [])


@pytest.mark.parametrize("name", CASES)
def test_a_change_that_comes_after_the_form_is_checked_and_before_it_is_saved_is_seen(bench, name, monkeypatch):
    case = CASES[name]
    url = address(bench, case)
    mine, theirs, depths = Page(bench.admin, url), Page(bench.admin, url), []
    check, outside = versions.VersionedForm.check_version, len(connection.savepoint_ids)

    def late(form):
        monkeypatch.undo()
        depths.append(len(connection.savepoint_ids) - outside)
        assert theirs.save(case.theirs) == 302
        check(form)

    monkeypatch.setattr(versions.VersionedForm, "check_version", late)
    assert (mine.save(case.mine), depths) == (409, [1])


@pytest.mark.parametrize("name", CASES)
def test_a_program_that_posts_no_version_saves_and_so_does_a_second_press(bench, name):
    case = CASES[name]
    url = address(bench, case)
    page, twice = Page(bench.admin, url), Page(bench.admin, url)
    del page.fields["version"]
    assert (page.save(case.mine), Page(bench.admin, url).holds(case.mine)) == (302, True)
    assert twice.save(case.mine) == 302


def members(bench):
    return set(bench.project.members.values_list("username", flat=True))


@pytest.mark.parametrize("removed_on", ["ProjectForm", "UserForm"])
def test_a_stale_project_form_does_not_give_a_removed_contractor_access_again(bench, removed_on):
    mine = Page(bench.supervisor, address(bench, CASES["ProjectForm"]))
    Page(bench.admin, address(bench, CASES[removed_on])).save(members=[bench.technician.pk], projects=[])
    assert mine.save(members=[*mine.fields["members"], bench.outsider.pk]) == 409
    assert mine.compared["Members"] == (
        "Technician (technician)",
        "Contractor (contractor), Outsider (technician), Technician (technician)",
    )
    assert members(bench) == {"technician"}
    assert (mine.save(), members(bench)) == (302, {"technician", "outsider"})


def test_a_stale_persons_form_neither_gives_a_project_back_nor_opens_a_closed_account(bench):
    url = address(bench, CASES["UserForm"])
    mine = Page(bench.admin, url)
    Page(bench.supervisor, address(bench, CASES["ProjectForm"])).save(members=[bench.technician.pk])
    assert mine.save(name="New name") == 409
    Page(bench.admin, url).save(is_active=[])
    assert [mine.save(), mine.save()] == [409, 302]
    person = User.objects.get(username="contractor")
    assert (person.name, person.is_active, members(bench)) == ("New name", False, {"technician"})


def test_where_both_changed_one_field_both_are_shown_and_mine_stays_in_the_form(bench):
    url = address(bench, CASES["ProjectForm"])
    mine = Page(bench.supervisor, url)
    Page(bench.admin, url).save(name="Theirs", prints_worksheets="false")
    assert mine.save(name="Mine") == 409
    assert mine.compared == {
        "Name": ("Theirs", "Mine"),
        "Worksheets in a daily report": ("Never", "If it uses an agency's own forms"),
    }
    assert mine.holds({"name": "Mine", "prints_worksheets": "false"})


def test_a_slip_in_a_field_does_not_make_a_stale_form_current(bench):
    url = address(bench, CASES["ProjectForm"])
    mine = Page(bench.supervisor, url)
    Page(bench.admin, url).save(members=[])
    assert [mine.save(name=""), mine.save(name="Mine"), mine.save()] == [200, 409, 302]
    assert members(bench) == set()


def test_a_version_that_cannot_be_read_is_stale(bench):
    mine = Page(bench.supervisor, address(bench, CASES["ProjectForm"]))
    assert [mine.save(name="Mine", version="7"), mine.holds({"name": "Mine"}), mine.save()] == [409, True, 302]


def test_a_save_does_not_undo_a_late_change_to_a_column_that_its_form_lacks(bench, monkeypatch):
    mine, check = Page(bench.supervisor, reverse("own_signature")), versions.VersionedForm.check_version

    def late(form):
        bench.supervisor.is_active = False
        bench.supervisor.save()
        check(form)

    monkeypatch.setattr(versions.VersionedForm, "check_version", late)
    assert mine.save(title="P.Eng.") == 302
    assert User.objects.values_list("title", "is_active").get(username="supervisor") == ("P.Eng.", False)


def picture(colour):
    Image.new("RGB", (40, 40), colour).save(png := BytesIO(), "PNG")
    return SimpleUploadedFile(f"{colour}.png", png.getvalue())


@pytest.mark.parametrize(
    ("name", "field"),
    [("LabForm", "logo"), ("SignatureForm", "picture"), ("AreaForm", "plan"), ("CertificationForm", "scan")],
)
def test_a_file_is_not_replaced_unseen_and_the_page_asks_for_mine_again(bench, name, field):
    url = address(bench, CASES[name])
    mine = Page(bench.admin, url)
    Page(bench.admin, url).save({field: picture("red")})
    assert mine.save({field: picture("blue")}) == 409
    assert ("Select blue.png again" in mine.response.text, len(mine.compared)) == (True, 1)
    assert mine.save({field: picture("blue")}) == 302


def test_the_labs_rules_stay_switched_on_after_a_stale_save(bench):
    mine = Page(bench.admin, reverse("lab_details"))
    mine.fields["name"] = ["Mine"]
    lab = Lab.current()
    lab.self_approval = lab.warns_of_certification = True
    lab.save()
    assert mine.save() == 409
    assert mine.compared["Supervisors may approve their own work"] == ("Yes", "No")
    assert (mine.save(), Lab.current().self_approval, Lab.current().warns_of_certification) == (302, True, True)


def test_a_tare_that_was_weighed_again_is_not_removed_unseen(bench):
    url = address(bench, CASES["TareForm"])
    mine = Page(bench.technician, url)
    Page(bench.admin, url).save(weight="38.4")
    assert (mine.save(remove=""), mine.compared["Weight"], Tare.objects.count()) == (409, ("38.4", "38.2"), 1)
    assert (mine.save(remove=""), Tare.objects.count()) == (302, 0)


def test_what_is_typed_for_a_tare_that_was_removed_is_kept(bench):
    url = address(bench, CASES["TareForm"])
    mine = Page(bench.technician, url)
    Page(bench.admin, url).save(remove="")
    assert (mine.save(weight="38.4"), mine.holds({"weight": "38.4"}), Tare.objects.count()) == (409, True, 0)
    mine.url = mine.document.xpath("//main//form")[-1].action
    assert (mine.save(), Tare.objects.get().weight_text) == (302, "38.4")


def test_a_stale_distribution_list_does_not_invite_a_removed_contractor_again(bench):
    mine = Page(bench.supervisor, reverse("distribution", args=[bench.project.pk]))
    bench.project.members.remove(bench.contractor)
    typed = {"name": "Con", "email": "contractor@example.com", "invite": "on"}
    assert (mine.save(typed), mine.holds(typed), members(bench)) == (409, True, {"technician"})
    assert mine.compared == {"Can sign in": ("–", "Contractor")}
    assert (mine.save(invite=[]), bench.project.recipients.count(), members(bench)) == (302, 1, {"technician"})


def test_a_stale_distribution_list_removes_nobody_and_a_program_needs_no_version(bench):
    url = reverse("distribution", args=[bench.project.pk])
    ann = bench.project.recipients.create(name="Ann", email="site@example.com")
    mine = Page(bench.supervisor, url)
    (removal,) = mine.document.xpath("//form[.//button[@name='remove']]")
    assert signed_in(bench.admin).post(url, {"name": "Bob", "email": "site@example.com"}).status_code == 302
    mine.read(mine.client.post(url, dict(removal.form_values()) | {"remove": ann.pk}))
    assert mine.compared == {"Distribution list": ("Bob (site@example.com)", "Ann (site@example.com)")}
    assert ("is required" in mine.response.text, bench.project.recipients.count()) == (False, 1)
    assert (mine.save(remove=ann.pk), bench.project.recipients.count()) == (302, 0)
