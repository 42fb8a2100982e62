"""Every route is opened as each role and as a stranger. A new one fails here until it is given a line."""

import pytest
from django.core.files.base import ContentFile
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse

from density.demo.building import sketch_jpeg
from density.models import FieldTest, Lot, Plan, Wording
from equipment.models import Calibration, Incident, Item, Tare
from labsite.accounts.models import User
from labsite.files import store
from labsite.jobs.models import Job
from labsite.jobs.running import run_next
from labsite.projects.models import Project
from labsite.records.life.attaching import attach
from labsite.records.models import Record, State
from labsite.reports.models import Report
from labsite.status import pulse
from tests.bench import signed_in

ADMIN = {"admin"}
REVIEWERS = ADMIN | {"supervisor"}
STAFF = REVIEWERS | {"technician"}
MEMBERS = STAFF | {"contractor"}
OUTSIDERS = {"other-technician", "other-contractor"}
ALL_STAFF = STAFF | {"other-technician"}
SIGNED_IN = MEMBERS | OUTSIDERS
ANYONE = SIGNED_IN | {"stranger"}

# Each route: who gets in, and what its address names.
ROUTES = {
    "health": (ANYONE,),
    "web_health": (ANYONE,),
    "status": (ADMIN,),
    "account_login": (ANYONE,),
    "mfa_authenticate": (ANYONE,),
    "mfa_index": (SIGNED_IN,),
    "account_reauthenticate": (SIGNED_IN,),
    "mfa_activate_totp": (SIGNED_IN,),
    "mfa_generate_recovery_codes": (SIGNED_IN,),
    # Nobody here has a second factor, and this lab has no provider.
    "mfa_deactivate_totp": (set(),),
    "mfa_view_recovery_codes": (set(),),
    "openid_connect_login": (set(), "word"),
    "openid_connect_callback": (set(), "word"),
    "setup": (set(), "word"),
    "login": (ANYONE,),
    "logout": (ANYONE,),
    "password_change": (SIGNED_IN,),
    "password_forgotten": (ANYONE,),
    "password_set": (ANYONE, "word", "word"),
    "lab_details": (ADMIN,),
    # This lab has no logo.
    "lab_logo": (set(),),
    "user_list": (ADMIN,),
    "user_new": (ADMIN,),
    "user_edit": (ADMIN, "user"),
    "user_reset": (ADMIN, "user"),
    "home": (SIGNED_IN,),
    "project_list": (SIGNED_IN,),
    "project_new": (REVIEWERS,),
    "project_edit": (REVIEWERS, "project"),
    "project": (MEMBERS, "project"),
    "test_list": (MEMBERS, "project"),
    "test_sheets": (MEMBERS, "project"),
    "curve_list": (MEMBERS, "project"),
    "review_queue": (REVIEWERS,),
    "review_next": (REVIEWERS, "approved"),
    "affected": (REVIEWERS,),
    "record_new": (STAFF, "method"),
    "record": (MEMBERS, "approved"),
    "record_edit": (STAFF, "draft"),
    "record_move": (STAFF, "draft"),
    "record_pdf": (MEMBERS, "approved"),
    "record_plot": (MEMBERS, "approved"),
    "item_list": (ALL_STAFF,),
    "item_new": (ALL_STAFF,),
    "item": (ALL_STAFF, "item"),
    "item_edit": (ALL_STAFF, "item"),
    "due_list": (ALL_STAFF,),
    "incident_new": (ALL_STAFF, "item"),
    "incident_withdraw": (REVIEWERS, "incident"),
    "tare_list": (ALL_STAFF,),
    "tare_edit": (ALL_STAFF, "tare"),
    "calibration_book": (ALL_STAFF,),
    "calibration_settings": (REVIEWERS,),
    "calibration_label": (ALL_STAFF, "calibration"),
    "zav_tables": (ALL_STAFF,),
    "record_attach": (STAFF, "draft"),
    "attachment": (STAFF, "attachment"),
    "job": ({"technician"}, "job"),
    "field": (ANYONE,),
    "field_worker": (ANYONE,),
    "field_manifest": (ANYONE,),
    "field_kit": (ALL_STAFF,),
    "field_soil_photo": (STAFF, "photo"),
    "field_held": (ALL_STAFF,),
    "field_rescue": (REVIEWERS,),
    "field_sheet": (ALL_STAFF, "draft"),
    "field_photo": (STAFF, "draft"),
    "import": (STAFF, "what"),
    "import_template": (ALL_STAFF, "what"),
    "import_preview": ({"technician"}, "preview"),
    "submit_drafts": (STAFF, "project"),
    "export": (MEMBERS, "project", "what", "format"),
    "api_tokens": (SIGNED_IN,),
    "table_entry": (STAFF, "project", "short"),
    "area_list": (MEMBERS, "project"),
    "area_new": (REVIEWERS, "project"),
    "area_edit": (REVIEWERS, "project", "area"),
    "outline_lots": (REVIEWERS, "project", "area"),
    "area_frequency": (REVIEWERS, "project", "area"),
    "lot_list": (MEMBERS, "project", "area"),
    "lots_new": (REVIEWERS, "project", "area"),
    "lot_edit": (REVIEWERS, "subdivision", "divided", "lot"),
    "final_report": (REVIEWERS, "project"),
    "lot_letters": (REVIEWERS, "subdivision"),
    "lot_letter": (REVIEWERS, "subdivision", "lot"),
    "lot_letters_zip": (MEMBERS, "subdivision"),
    "closeout_amend": (REVIEWERS, "letter"),
    "wording_list": (REVIEWERS,),
    "wording_new": (REVIEWERS,),
    "wording_edit": (REVIEWERS, "wording"),
    "check_list": (MEMBERS, "project"),
    "earlier_records": (REVIEWERS, "project"),
    "project_close": (REVIEWERS, "project"),
    "plan": (MEMBERS, "plan"),
    "own_signature": (REVIEWERS,),
    "issue_ready": (REVIEWERS,),
    "next_step": (ALL_STAFF,),
    "test_search": (SIGNED_IN,),
    "visit_list": (MEMBERS, "project"),
    "preliminary": (STAFF, "approved"),
    "certification_list": (ALL_STAFF,),
    "certification_new": (REVIEWERS,),
    "certification_edit": (REVIEWERS, "certification"),
    "certification_scan": (STAFF, "certification"),
    "sample_list": (MEMBERS, "project"),
    "import_index_tests": (STAFF, "project"),
    "bench": (ALL_STAFF,),
    "sample_label": (STAFF, "sample"),
    "curve_library": (STAFF,),
    "report_about": (REVIEWERS, "approved"),
    "failure_list": (SIGNED_IN,),
    "failure_accept": (REVIEWERS, "approved"),
    "project_picture": (MEMBERS, "project", "picture"),
    "specification_list": (MEMBERS, "project"),
    "specification_new": (REVIEWERS, "project"),
    "specification_copy": (REVIEWERS, "project"),
    "specification_edit": (REVIEWERS, "project", "specification"),
    "report_list": (MEMBERS, "project"),
    "report_new": (REVIEWERS, "project"),
    "distribution": (REVIEWERS, "project"),
    "report": (MEMBERS, "report"),
    "report_move": (REVIEWERS, "report"),
    "report_file": (MEMBERS, "report"),
    "proof": (ANYONE, "token"),
    "history": (REVIEWERS,),
    "history_of": (REVIEWERS, "tracked"),
    "job_file": ({"technician"}, "job"),
}


def route_names(patterns):
    for pattern in patterns:
        if isinstance(pattern, URLResolver):
            # The API's routes are walked in test_api.py.
            yield from route_names([] if pattern.namespace == "api" else pattern.url_patterns)
        else:
            yield pattern.name


@pytest.fixture
def people(demo):
    pulse.beat()
    others = {name: User.objects.create(username=name, name=name, role=name.split("-")[1]) for name in OUTSIDERS}
    return {**vars(demo), **others, "stranger": None}


def address(name):
    project = Project.objects.get(number="11123")
    tests = FieldTest.objects.filter(project=project).order_by("pk")
    technician = User.objects.get(username="technician")

    def preview():
        response = signed_in(technician).post(f"/import/curves/?project={project.pk}", {"pasted": "MDD,OMC\n1700,15"})
        run_next()
        return response.url.split("/")[2]

    named = {
        "word": lambda: "word",
        "method": lambda: "ATT-8",
        "user": lambda: User.objects.get(username="other-contractor").pk,
        "project": lambda: project.pk,
        "approved": lambda: tests.filter(state=State.APPROVED)[0].uid,
        "draft": lambda: tests.filter(state=State.DRAFT)[0].uid,
        "incident": lambda: Incident.objects.first().pk,
        "tare": lambda: Tare.objects.first().pk,
        "calibration": lambda: Calibration.objects.first().uid,
        "attachment": lambda: attach(technician, tests[0], ContentFile(b"%PDF-", "note.pdf")).uid,
        "photo": lambda: attach(technician, tests[0], ContentFile(sketch_jpeg(), "soil.jpg")).uid,
        "job": lambda: (
            Job.objects.create(user=technician, state="done", file=store("jobs", b""), file_name="a.pdf").uid
        ),
        "area": lambda: project.areas.create(name="Ramp").pk,
        "subdivision": lambda: Lot.objects.last().area.project_id,
        "divided": lambda: Lot.objects.last().area_id,
        "lot": lambda: Lot.objects.last().pk,
        "letter": lambda: Report.objects.get(kind="letter").uid,
        "wording": lambda: Wording.objects.first().pk,
        "plan": lambda: Plan.objects.first().uid,
        "certification": lambda: (
            technician.certifications.create(
                since="2026-01-01", until="2027-01-01", file=store("scans", b"%PDF-"), extension="pdf"
            ).uid
        ),
        "sample": lambda: Record.objects.get(kind="sample", number=1).uid,
        "picture": lambda: "time",
        "specification": lambda: project.specifications.first().pk,
        "report": lambda: project.reports.first().uid,
        "token": lambda: project.reports.first().token,
        "tracked": lambda: "user",
        "what": lambda: "curves",
        "format": lambda: "csv",
        "preview": preview,
        "short": lambda: "nuclear",
        "item": lambda: Item.objects.get(code="V-1").pk,
    }
    return reverse(name, args=[named[what]() for what in ROUTES[name][1:]]) + f"?project={project.pk}&q=10%2B816"


def gets_in(response):
    assert response.status_code < 500
    to_login = response.status_code == 302 and response.url.startswith("/login/?next=")
    return not to_login and response.status_code not in (401, 403, 404)


def test_every_route_has_a_line():
    assert set(route_names(get_resolver().url_patterns)) == set(ROUTES)


@pytest.mark.parametrize("name", ROUTES)
def test_a_route_lets_in_those_it_should_and_nobody_else(people, name):
    url, allowed, let_in = address(name), ROUTES[name][0], set()
    for who, user in people.items():
        client = signed_in(user) if user else Client()
        # A page that answers 405 has not looked at who asks, so the other method decides.
        answers = [response for response in (client.get(url), client.post(url)) if response.status_code != 405]
        if any([gets_in(response) for response in answers]):  # noqa: C419 (each answer is checked)
            let_in.add(who)
    assert let_in == allowed


def test_a_contractor_opens_approved_records_of_their_projects_and_no_others(demo):
    client = signed_in(demo.contractor)
    for record in Record.objects.all():
        response = client.get(record.get_absolute_url())
        if response.status_code == 302:
            assert (record.state, response.url) == (State.SUPERSEDED, record.current().get_absolute_url())
        else:
            assert response.status_code == (200 if record.state == State.APPROVED and record.project else 404)
        assert "History" not in response.text


def test_a_supervisor_opens_every_record_and_every_draft(demo):
    client = signed_in(demo.supervisor)
    for record in Record.objects.all():
        assert client.get(f"{record.get_absolute_url()}edit/", follow=True).status_code == 200
