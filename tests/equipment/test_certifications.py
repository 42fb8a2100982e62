import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from equipment.models.certification import certifications_due
from labsite.records.models import State
from tests.bench import codes, signed_in


def certify(bench, first, last, methods=("nuclear",), **more):
    typed = {"person": bench.technician.pk, "name": "CCIL 12", "methods": methods, **more}
    return signed_in(bench.supervisor).post(
        "/certifications/new/", typed | {"since": bench.day(first), "until": bench.day(last)}
    )


@pytest.mark.parametrize(
    ("days", "methods", "warns"),
    [
        ((9, 2), ["nuclear"], False),
        ((9, 3), ["nuclear"], True),
        ((1, -9), ["nuclear"], True),
        ((9, -9), ["ATT-8"], True),
    ],
)
def test_a_certification_is_judged_on_the_tests_date_and_by_its_method(bench, days, methods, warns):
    certify(bench, *days, methods)
    assert "not-certified" not in codes(bench.shot("2005", State.DRAFT))
    bench.lab.warns_of_certification = True
    bench.lab.save()
    assert ("not-certified" in codes(bench.shot("2005", State.DRAFT))) == warns


def test_one_comes_due_until_it_is_renewed_and_keeps_its_scan(bench):
    certify(bench, 300, -30, scan=SimpleUploadedFile("card.pdf", b"%PDF-1.7 card"))
    (due,) = certifications_due(bench.day(0))
    assert "CCIL 12" in signed_in(bench.supervisor).get("/").text.partition("Certifications due")[2]
    assert signed_in(bench.technician).get(f"/certifications/{due.uid}/file/").getvalue() == b"%PDF-1.7 card"
    assert "before the day" in certify(bench, 0, 1).text
    certify(bench, 0, -700)
    assert certifications_due(bench.day(0)) == []
