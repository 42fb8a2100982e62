import json
from datetime import timedelta

import pytest
from django.core.mail.backends.base import BaseEmailBackend
from django.utils import timezone

from labsite.mail import outbox
from labsite.mail.models import Mail
from labsite.reports import issuing
from tests.mailbox import page_of, text_of


@pytest.fixture
def smtp(db, settings, mailbox):
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT, settings.EMAIL_USE_TLS = "127.0.0.1", mailbox.port, False
    return mailbox


def tried(mail):
    outbox.send_next()
    mail.refresh_from_db()
    return mail.state


@pytest.mark.parametrize(
    ("command", "reply", "state"),
    [
        ("RCPT", "550 5.1.1 The email account that you tried to reach does not exist", "refused"),
        ("RCPT", "550 5.1.1 User unknown in relay recipient table", "refused"),
        ("RCPT", "550 No such user here", "refused"),
        ("RCPT", "450 4.2.0 Greylisted", "waiting"),
        ("RCPT", "554 5.7.1 Relay access denied", "waiting"),
        ("RCPT", "550 relay not permitted", "waiting"),
        ("RCPT", "550 5.4.5 Daily user sending limit exceeded", "waiting"),
        ("RCPT", "550 5.1.90 You've reached your daily limit for message recipients", "waiting"),
        ("RCPT", "550 5.1.0 Sender address rejected: User unknown", "waiting"),
        ("RCPT", "552 Too many recipients", "waiting"),
        ("DATA", "550 5.4.5 Daily user sending quota exceeded", "waiting"),
        ("DATA", "554 5.2.0 SubmissionQuotaExceededException", "waiting"),
        ("MAIL", "530 5.7.57 Client not authenticated", "waiting"),
        ("QUIT", "421 Going down", "sent"),
    ],
)
def test_only_a_bad_address_marks_its_recipient_refused(smtp, command, reply, state):
    smtp.replies[command] = reply
    smtp.start()
    mail = outbox.queue_mail("pat@example.com", "Hello", "Text")
    assert (tried(mail), mail.last_error) == (state, "" if state == "sent" else reply)


@pytest.mark.parametrize(("command", "state"), [("DATA", "refused"), ("MAIL", "waiting")])
def test_after_five_days_a_message_is_given_up_unless_the_fault_is_the_labs_own(smtp, command, state):
    smtp.replies[command] = "554 5.7.1 No"
    smtp.start()
    mail = outbox.queue_mail("pat@example.com", "Hello", "Text")
    Mail.objects.update(queued_at=timezone.now() - timedelta(days=5, minutes=1))
    assert tried(mail) == state


def test_a_server_gets_the_ten_minutes_that_rfc_5321_allows_and_one_copy(smtp, monkeypatch):
    waits, connect = [], outbox.get_connection
    monkeypatch.setattr(outbox, "get_connection", lambda: waits.append((backend := connect()).timeout) or backend)
    smtp.seconds_to_answer = 0.3
    smtp.start()
    assert tried(outbox.queue_mail("pat@example.com", "Hello", "Text")) == "sent"
    assert (outbox.send_next(), waits, len(smtp.messages)) == (False, [600], 1)


def test_a_report_that_is_over_the_servers_size_goes_as_a_link(bench, smtp):
    smtp.most_bytes = 8000
    smtp.start()
    bench.project.recipients.create(name="Pat", email="pat@example.com")
    bench.shot(2005)
    report = bench.issue()
    (message,) = smtp.messages
    assert (list(message.iter_attachments()), report.deliveries.get().mail.state) == ([], "sent")
    assert f"download the report: http://testserver{report.get_absolute_url()}" in text_of(message)
    assert page_of(message).xpath("//a/@href")[0] == f"http://testserver{report.get_absolute_url()}"
    assert "is attached" not in text_of(message) + page_of(message).text_content()


def test_a_closed_account_gets_no_report_no_notice_and_nothing_that_was_waiting(bench, smtp):
    smtp.start()
    for email in ("Contractor@example.com", "pat@example.com"):
        bench.project.recipients.create(name=email[:3], email=email)
    bench.shot(2005)
    first = bench.issue()
    outbox.queue_mail("contractor@example.com", "Waiting", "Text")
    bench.contractor.is_active = False
    bench.contractor.save()
    amended = issuing.amend(bench.supervisor, first, "A slip.")
    bench.finish_jobs()
    issuing.void(bench.supervisor, amended, "Wrong day.")
    bench.finish_jobs()
    assert [message["To"] for message in smtp.messages] == ["Contractor@example.com", *["pat@example.com"] * 3]
    assert amended.as_issued["copies"] == ["pat"]


def test_a_report_that_is_replaced_or_voided_while_its_mail_waits_is_never_sent(bench, smtp):
    smtp.replies["DATA"] = "554 5.7.1 Held by a filter"
    smtp.start()
    bench.project.recipients.create(name="Pat", email="pat@example.com")
    bench.shot(2005)
    amended = issuing.amend(bench.supervisor, bench.issue(), "A slip.")
    bench.finish_jobs()
    issuing.void(bench.supervisor, amended, "Wrong day.")
    smtp.replies.clear()
    outbox.try_again(Mail.objects.all())
    bench.finish_jobs()
    assert [message["Subject"] for message in smtp.messages] == ["Report P-1-R2 is void"]


class Unwilling(BaseEmailBackend):
    answers = [KeyError("token"), 0, 1]

    def send_messages(self, messages):
        if isinstance(answer := self.answers.pop(0), Exception):
            raise answer
        return answer


def test_any_failure_of_another_backend_is_tried_again(db, settings):
    settings.EMAIL_BACKEND = settings.MAIL_BACKEND = f"{__name__}.Unwilling"
    mail, states = outbox.queue_mail("pat@example.com", "Hello", "Text"), []
    for _ in range(3):
        states.append(tried(mail))
        outbox.try_again(Mail.objects.all())
    assert states == ["waiting", "waiting", "sent"]


def test_a_lab_names_its_backend_and_that_backends_settings(stocked_site, tmp_path):
    stocked_site.environment |= {
        "HARDPAN_MAIL_BACKEND": "django.core.mail.backends.filebased.EmailBackend",
        "HARDPAN_MAIL_SETTINGS": json.dumps({"EMAIL_FILE_PATH": str(tmp_path / "sent")}),
    }
    stocked_site.shell("from labsite.mail.outbox import *; queue_mail('pat@example.com', 'Hello', 'Text'); send_next()")
    assert "Subject: Hello" in next((tmp_path / "sent").iterdir()).read_text()
