"""What each kind of e-mail holds, as a real SMTP server receives it."""

import re
from io import BytesIO

import pytest
from PIL import Image

from density.demo.figures import FIGURE_2
from density.notices import give_preliminary
from labsite.accounts.models import User
from labsite.files import read_stored
from labsite.mail import outbox
from labsite.mail.models import Mail
from labsite.records.life import moves
from labsite.records.models import State
from labsite.reports import alerts, issuing
from labsite.status.alerts import take_note
from labsite.status.conditions import Condition, Part
from tests.bench import signed_in
from tests.mailbox import attached, page_of, text_of


@pytest.fixture
def received(bench, settings, mailbox):
    """Sends what waits, and gives the messages that arrived since it was last asked."""
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT, settings.EMAIL_USE_TLS = "127.0.0.1", mailbox.port, False
    mailbox.start()
    bench.project.recipients.create(name="Pat", email="pat@example.com")

    def received():
        bench.finish_jobs()
        messages, mailbox.messages = mailbox.messages, []
        return messages

    return received


def change(row, **values):
    for name, value in values.items():
        setattr(row, name, value)
    row.save()


def give_logo(bench):
    Image.new("RGB", (600, 120), "navy").save(png := BytesIO(), "PNG")
    change(bench.lab, logo_png=png.getvalue())
    return png.getvalue()


def invite(bench, user):
    typed = {"name": "Sam Roy", "email": "sam@example.com", "invite": "on"}
    signed_in(user).post(f"/projects/{bench.project.pk}/distribution/", typed)


def sample_report(bench):
    sample = bench.enter("sample", bench.project, 3, {"source": "Pit 5", "description": "Brown clay"})
    bench.enter("ATT-23", bench.project, 2, {"mold": bench.mold, **FIGURE_2}, sample=sample.uid)
    return issuing.issue_about(bench.supervisor, sample)


def every_kind(bench, received):
    """By name, the last message of each kind."""
    kinds = {}

    def note(name):
        kinds[name] = received()[-1]

    def retype(test, wet_density):
        draft = bench.move("recall", test, by=bench.technician)
        moves.save(bench.technician, draft, {"wet_density": wet_density}, draft.version)

    test, _ = bench.shot("2005"), bench.shot("1806", station="1200")
    waiting = bench.shot("1806", State.SUBMITTED, station="1400", lift="3")
    report = bench.issue(comment="Lift 2 was rolled again in the afternoon.")
    note("report")
    draft = bench.move("revise", test, "Perhaps wrong.")
    note("review-to-supervisors")
    alerts.tell_recipients(bench.supervisor, report)
    note("review-to-recipients")
    bench.move("discard", draft)
    note("current-again")
    amended = issuing.amend(bench.supervisor, report, "The client's name was misspelled.")
    note("amendment")
    issuing.void(bench.supervisor, amended, "Issued for the wrong day.")
    note("void")
    sample_report(bench)
    note("lab-report")
    give_preliminary(bench.technician, waiting, waiting.version, "Pat", "pat@example.com")
    note("preliminary")
    retype(waiting, "2005")
    note("correction")
    bench.move("discard", waiting, "Entered on the wrong project.")
    note("withdrawn")
    on_paper = bench.shot("2005", State.SUBMITTED)
    give_preliminary(bench.technician, on_paper, on_paper.version, "The foreman", "")
    retype(on_paper, "1806")
    note("reminder")
    invite(bench, bench.supervisor)
    note("invitation")
    signed_in(bench.admin).post("/password/forgotten/", {"email": bench.technician.email})
    note("password")
    take_note([Condition(Part.BACKUP, "It failed. The disk is full.", True)], bench.lab)
    note("trouble")
    signed_in(bench.admin).post("/status/", {"do": "test"})
    note("test")
    return kinds


def test_the_two_parts_of_every_kind_say_the_same_and_link_to_the_portal(bench, received):
    kinds = every_kind(bench, received)
    for name, message in kinds.items():
        text, page = text_of(message), page_of(message)
        shown = " ".join(page.xpath("body/table/tr[position() > 1]//text()"))
        assert re.findall(r"\w+", shown) == re.findall(r"\w+", re.sub(r"http://\S+", "", text)), name
        assert page.xpath("//a/@href") == re.findall(r"http://\S+", text), name
        assert (page.xpath("//a/@href")[-1], page.xpath("//*[@src]")) == ("http://testserver/", []), name
    replies = {name: message["Reply-To"] for name, message in kinds.items()}
    assert replies == dict.fromkeys(kinds, "supervisor@example.com") | dict.fromkeys(
        ("preliminary", "correction"), "technician@example.com"
    )


def test_the_logo_goes_with_the_html_and_the_pdf_is_the_only_file(bench, received):
    png = give_logo(bench)
    bench.shot("2005")
    report = bench.issue()
    (message,) = received()
    assert [part.get_content_type() for part in message.walk()] == [
        *("multipart/mixed", "multipart/alternative", "text/plain"),
        *("multipart/related", "text/html", "image/png", "application/pdf"),
    ]
    logo, (picture,) = list(message.walk())[5], page_of(message).xpath("//img")
    assert (logo.get_content(), logo.get_content_disposition()) == (png, "inline")
    assert picture.get("src") == f"cid:{logo['Content-ID'].strip('<>')}"
    assert [picture.get(name) for name in ("width", "height", "alt")] == ["200", "40", "Test Lab"]
    assert attached(message) == read_stored(report.file)


def test_a_lab_with_no_web_address_gets_no_links(bench, received):
    change(bench.lab, site_url="")
    bench.shot("2005"), bench.issue()
    (message,) = received()
    assert (page_of(message).xpath("//a"), "portal" in text_of(message)) == ([], False)


def test_replies_go_to_the_sender_or_a_supervisor_or_an_admin(bench, received):
    def reply_to():
        outbox.queue_mail("pat@example.com", "Hello", "Text", sender=bench.technician)
        return received()[0]["Reply-To"]

    second = bench.person("second", "supervisor")
    assert reply_to() == "technician@example.com"
    change(bench.technician, is_active=False)
    assert reply_to() == "supervisor@example.com"
    change(bench.supervisor, email="")
    assert reply_to() == "second@example.com"
    change(second, is_active=False)
    assert reply_to() == "admin@example.com"
    change(bench.admin, email="")
    assert reply_to() is None


def test_replies_to_a_report_go_to_its_issuer(bench, received):
    bench.shot("2005")
    bench.supervisor = bench.admin
    bench.issue()
    assert received()[0]["Reply-To"] == "admin@example.com"


def test_an_invitation_names_its_project_and_its_link_is_not_kept(bench, received):
    invite(bench, bench.admin)
    (message,) = received()
    assert (message["Subject"], message["Reply-To"]) == ("Test Lab has invited you to P-1 Hwy 1", "admin@example.com")
    assert "Project: P-1 Hwy 1" in text_of(message)
    assert list(Mail.objects.values_list("body", "blocks")) == [("", [])]
    assert not User.objects.get(username="sam@example.com").has_usable_password()


def test_a_lab_report_names_its_sample(bench, received):
    sample_report(bench)
    (message,) = received()
    assert message["Subject"] == "Report P-1-R1: Hwy 1. Sample 1, Pit 5, Brown clay"
    assert "Sample 1: Pit 5, Brown clay" in text_of(message)
    assert "\nSampled: " in text_of(message).replace("\r", "")


def test_dates_are_in_the_order_of_the_labs_region(bench, received):
    change(bench.lab, region="us")
    bench.shot("2005"), bench.issue()
    test = bench.shot("2005", State.SUBMITTED)
    give_preliminary(bench.technician, test, test.version, "Pat", "pat@example.com")
    assert [f": {bench.day(2):%m/%d/%Y}" in text_of(message) for message in received()] == [True, True]


def test_mail_that_an_earlier_release_queued_is_sent(received):
    Mail.objects.create(recipient="pat@example.com", subject="Old", body="One <b>\n\nTwo\n", message_id="<1@lab>")
    (message,) = received()
    assert text_of(message).splitlines()[:3] == ["One <b>", "", "Two"]
    assert page_of(message).xpath("//p/text()") == ["One <b>", "Two"]


def test_what_users_type_stays_text(bench, received):
    typed = '"><a href=x>{{ 7 }}&amp;'
    give_logo(bench)
    change(bench.lab, name=f"{typed}\r\nBcc: x@example.com")
    change(bench.project, name=f"{typed}\r\nBcc: x@example.com \u202e")
    bench.shot("1806", location=typed), bench.issue(comment=f"{typed}\n{typed}")
    (message,) = received()
    page = page_of(message)
    assert (message["Bcc"], typed in message["Subject"], page.xpath("//a[@href='x']")) == (None, True, [])
    assert page.body.text_content().count(typed) == text_of(message).count(typed) == 6
    assert "\u202e" not in page.text_content()
