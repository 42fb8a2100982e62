import hashlib
from datetime import UTC, datetime, timedelta
from io import BytesIO
from uuid import uuid4

import pytest
from asn1crypto.x509 import Certificate
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from django.urls import reverse
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.validation import SignatureCoverageLevel, validate_pdf_signature
from pyhanko_certvalidator import ValidationContext

from labsite.files import read_stored
from labsite.jobs.models import Job
from labsite.jobs.running import start_job
from labsite.records.life.refusals import Refused
from labsite.records.models import State
from labsite.reports import issuing
from labsite.reports.models import Report
from tests.bench import pdf_pages, signed_in

PASSWORD = "pâss word"


def write_certificate(path, *, days=(-1, 30), key=None, signs=True, with_key=True):
    """Self-signed. Returns it as a root of trust."""
    key, name = key or ec.generate_private_key(ec.SECP256R1()), x509.Name.from_rfc4514_string("CN=Test Lab")
    start, end = (datetime.now(UTC) + timedelta(each) for each in days)
    builder = x509.CertificateBuilder(name, name, key.public_key(), x509.random_serial_number(), start, end)
    usage = x509.KeyUsage(signs, signs, False, False, False, True, False, False, False)
    certificate = builder.add_extension(usage, critical=True).sign(key, hashes.SHA256())
    locked = serialization.BestAvailableEncryption(PASSWORD.encode())
    path.write_bytes(pkcs12.serialize_key_and_certificates(b"lab", key if with_key else None, certificate, [], locked))
    return Certificate.load(certificate.public_bytes(serialization.Encoding.DER))


@pytest.fixture
def file(tmp_path, settings):
    settings.SIGNING_CERTIFICATE, settings.SIGNING_PASSWORD = str(tmp_path / "lab.p12"), PASSWORD
    return tmp_path / "lab.p12"


@pytest.fixture
def root(file):
    return write_certificate(file)


def signatures(content):
    return PdfFileReader(BytesIO(content)).embedded_signatures


def is_accepted(content, root):
    (signature,) = signatures(content)
    status = validate_pdf_signature(signature, ValidationContext(trust_roots=[root], allow_fetching=False))
    return status.bottom_line and status.coverage == SignatureCoverageLevel.ENTIRE_FILE


def sheet(bench, record):
    return signed_in(bench.supervisor).get(f"{record.get_absolute_url()}sheet.pdf")


@pytest.mark.parametrize("kind", ["daily", "book"])
def test_an_issued_report_is_signed_and_its_hash_is_of_the_signed_bytes(bench, file, kind):
    root = write_certificate(file, key=rsa.generate_private_key(65537, 2048))
    bench.passing()
    report = bench.issue(kind=kind)
    content = read_stored(report.file)
    assert is_accepted(content, root)
    assert report.sha256 == hashlib.sha256(content).hexdigest()
    assert "End of report" in pdf_pages(content)[-1]
    assert not is_accepted(content.replace(b"Test Lab", b"Best Lab", 1), root)


def test_only_approved_sheets_are_signed(bench, root):
    test, client = bench.passing(), signed_in(bench.supervisor)
    whole_list = reverse("test_sheets", args=[bench.project.pk])
    assert is_accepted(sheet(bench, test).content, root)
    assert is_accepted(client.get(whole_list).content, root)
    for state in (State.DRAFT, State.SUBMITTED):
        assert not signatures(sheet(bench, bench.passing(state)).content)
    assert not signatures(client.get(whole_list).content)
    bench.move("void", test, "Wrong road.")
    assert not signatures(sheet(bench, test).content)


def test_the_calibration_book_is_signed(bench, root):
    bench.passing()
    job = start_job(bench.supervisor, "calibration-book", "Book")
    bench.finish_jobs()
    job.refresh_from_db()
    assert is_accepted(read_stored(job.file), root)


def test_a_preview_is_not_signed(bench, root):
    bench.passing()
    typed = {"uid": uuid4(), "kind": "book", "preview": ""}
    response = signed_in(bench.supervisor).post(f"/projects/{bench.project.pk}/reports/new/", typed)
    assert not signatures(bench.download(bench.supervisor, response))


def test_without_a_certificate_nothing_is_signed(bench):
    assert not signatures(sheet(bench, bench.passing()).content)
    assert not signatures(read_stored(bench.issue().file))


@pytest.mark.parametrize(
    ("cause", "spoil"),
    [
        ("does not exist", lambda file, settings: file.unlink()),
        ("is not a PKCS#12 file", lambda file, settings: file.write_text("-----BEGIN CERTIFICATE-----")),
        ("is not a PKCS#12 file", lambda file, settings: file.write_text("")),
        ("is not the password", lambda file, settings: setattr(settings, "SIGNING_PASSWORD", "wrong")),
        ("is not the password", lambda file, settings: setattr(settings, "SIGNING_PASSWORD", "")),
        ("expired on", lambda file, settings: write_certificate(file, days=(-9, -1))),
        ("is not valid until", lambda file, settings: write_certificate(file, days=(1, 9))),
        ("does not allow signatures", lambda file, settings: write_certificate(file, signs=False)),
        ("with its private key", lambda file, settings: write_certificate(file, with_key=False)),
    ],
)
def test_a_bad_certificate_is_named_and_takes_no_number(bench, file, root, settings, cause, spoil):
    test = bench.passing()
    spoil(file, settings)
    with pytest.raises(Refused, match=cause):
        bench.issue()
    assert not Report.objects.exists()
    page = sheet(bench, test)
    assert (page.status_code, cause in page.text) == (503, True)


def test_a_certificate_lost_after_issue_leaves_the_report_waiting_for_it(bench, file, root):
    bench.passing()
    report = issuing.issue(bench.supervisor, bench.project, "book", None, bench.day(0), uuid4())
    file.unlink()
    bench.finish_jobs()
    assert "does not exist" in Job.objects.get().message
    assert Report.objects.get().state == Report.State.PREPARING
    root = write_certificate(file)
    issuing.start_rendering(bench.supervisor, report)
    bench.finish_jobs()
    assert is_accepted(read_stored(Report.objects.get().file), root)
