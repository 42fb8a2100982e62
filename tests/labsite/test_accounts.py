import re
from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from labsite.accounts.links import setup_path
from labsite.accounts.models import Lab, User
from tests.bench import signed_in

NEW_PASSWORD = {"new_password1": "gravel-and-clay-7", "new_password2": "gravel-and-clay-7"}
DETAILS = {"name": "Lab", "time_zone": "UTC", "paper": "A4", "site_url": "http://lab"}


def choose_password(client, link):
    return client.post(client.get(link).url, NEW_PASSWORD)


def test_the_setup_link_needs_its_token_and_an_empty_lab(db, client):
    assert [client.get(path).status_code for path in (setup_path(), "/setup/guess/")] == [200, 404]
    User.objects.create(username="someone", name="Someone")
    assert client.get(setup_path()).status_code == 404


def test_a_new_person_chooses_a_password_through_a_link_that_works_once(bench, client):
    details = {"name": "New Hand", "username": "New", "role": "technician", "projects": [bench.project.pk]}
    link = signed_in(bench.admin).post("/people/new/", details).context["link"]
    assert choose_password(client, link).url == "/"
    assert "Hwy 1" in client.get("/").text
    assert "no longer works" in client.get(link).text
    assert client.post("/login/", {"username": "NEW", "password": "gravel-and-clay-7"}).status_code == 302


def test_a_forgotten_password_is_reset_by_mail(bench, client, settings, mailoutbox):
    settings.EMAIL_HOST = "127.0.0.1"
    for _ in range(2):
        client.post("/password/forgotten/", {"email": "Technician@example.com"}, headers={"host": "forged.example"})
        bench.finish_jobs()
    (mail,) = mailoutbox
    assert choose_password(client, re.search(r"http://testserver\S+", mail.body)[0]).url == "/"


def test_without_a_mail_server_the_page_says_whom_to_ask(bench, client):
    assert "Ask its admin" in client.get("/password/forgotten/").text


def test_five_wrong_passwords_lock_the_user_out_until_an_admin_steps_in(bench, client):
    bench.technician.set_password("right")
    bench.technician.save()
    for name in ("technician", "Technician", "TECHNICIAN", " technician", "technician"):
        client.post("/login/", {"username": name, "password": "wrong"})
    right = {"username": "technician", "password": "right"}
    assert client.post("/login/", right).status_code == 429
    signed_in(bench.admin).post(f"/people/{bench.technician.pk}/reset/")
    assert client.post("/login/", right).status_code == 302


def test_an_admin_cannot_demote_themselves(bench):
    details = {"name": "A", "username": "admin", "role": "technician", "is_active": "on"}
    assert "your own access" in signed_in(bench.admin).post(f"/people/{bench.admin.pk}/", details).text


def test_a_logo_is_kept_as_pixels_and_anything_else_is_refused(bench):
    admin = signed_in(bench.admin)
    assert "not a PNG" in admin.post("/lab/", DETAILS | {"logo": SimpleUploadedFile("a.png", b"<svg/>")}).text
    Image.new("RGB", (1200, 300)).save(jpeg := BytesIO(), "JPEG")
    admin.post("/lab/", DETAILS | {"logo": SimpleUploadedFile("a.jpg", jpeg.getvalue())})
    assert Image.open(BytesIO(Lab.current().logo_png)).size == (600, 150)


def test_a_projects_units_are_fixed_once_it_has_a_record(bench):
    assert bench.curve
    details = {
        "number": "P-1",
        "name": "Hwy",
        "units": "us",
        "least_plausible_pct": "75",
        "most_plausible_pct": "104,5",
    }
    signed_in(bench.supervisor).post(f"/projects/{bench.project.pk}/edit/", details)
    bench.project.refresh_from_db()
    assert (bench.project.units, bench.project.most_plausible_pct) == ("si", 104.5)


@pytest.mark.parametrize(("asked", "lands"), [("", "/field/"), ("/", "/field/"), ("/equipment/", "/equipment/")])
def test_a_technician_lands_in_the_field_app_unless_they_asked_for_a_page(bench, client, asked, lands):
    bench.technician.set_password("a long password")
    bench.technician.save()
    typed = {"username": "technician", "password": "a long password", "next": asked}
    assert client.post("/login/", typed).url == lands
