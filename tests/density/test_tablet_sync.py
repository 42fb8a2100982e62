import json
from uuid import uuid4

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from density.models import FieldTest
from labsite.records.life import moves
from labsite.records.models import State
from tests.bench import signed_in


class Tablet:
    def __init__(self, bench, user=None):
        self.bench, self.uid, self.user = bench, uuid4(), user or bench.technician

    def fields(self, version=0, submit=True, **changes):
        entry = json.dumps(self.bench.figure_3(**changes))
        fixed = {"kind": "ATT-8", "project": self.bench.project.pk, "begun_at": "2026-01-01T00:00:00Z"}
        return fixed | {"send": uuid4(), "version": version, "submit": submit, "entry": entry}

    def post(self, fields, path="", signed_in_as=None):
        client, headers = signed_in(signed_in_as or self.user), {"X-Hardpan-User": str(self.user.uid)}
        return client.post(f"/field/sheets/{self.uid}/{path}", fields, headers=headers).json()


def test_a_repeated_send_writes_nothing_even_after_the_sheet_was_returned(bench):
    tablet = Tablet(bench)
    fields = tablet.fields()
    assert tablet.post(fields)["server"]["headline"] == "100.8 %"
    bench.move("send_back", FieldTest.objects.get(), "Look again.")
    assert tablet.post(fields)["server"]["state"] == FieldTest.objects.get().state == State.DRAFT


def test_a_sheet_with_an_error_is_saved_and_says_why_it_is_not_submitted(bench):
    tablet = Tablet(bench)
    answer = tablet.post(tablet.fields(rocks_g="400"))
    assert (answer["outcome"], answer["server"]["state"]) == ("saved", "draft")
    assert "allows 7.0 %" in answer["message"]


def test_a_conflict_gives_both_versions(bench):
    tablet = Tablet(bench)
    version = tablet.post(tablet.fields(submit=False))["version"]
    moves.save(bench.supervisor, FieldTest.objects.get(), {"rocks_g": "11"}, version)
    answer = tablet.post(tablet.fields(version, rocks_g="22"))
    assert (answer["outcome"], answer["changes"][0]) == (
        "conflict",
        ["H. Weight of rocks from hole", "11.0 g", "22.0 g"],
    )


def test_one_users_entry_is_never_taken_under_anothers_sign_in(bench):
    tablet = Tablet(bench)
    assert tablet.post(tablet.fields(), signed_in_as=bench.supervisor) == {"outcome": "other-user"}
    outsider = Tablet(bench, bench.outsider)
    assert "not a member" in outsider.post(outsider.fields())["message"]
    assert not FieldTest.objects.exists()


@pytest.mark.parametrize(
    "broken", [{"entry": "[1]"}, {"entry": "{"}, {"kind": "ATT-23"}, {"version": "x"}, {"project": 10**30}]
)
def test_a_send_that_cannot_be_read_is_refused(bench, broken):
    tablet = Tablet(bench)
    assert tablet.post(tablet.fields() | broken)["outcome"] == "refused"


@pytest.mark.parametrize(
    ("content", "words"),
    [(b"<svg/>", "not a PNG or JPEG"), (b"\xff\xd8" + bytes(6_000_000), "larger than 5 MB")],
    ids=["type", "size"],
)
def test_a_photos_type_and_size_are_checked(bench, content, words):
    tablet = Tablet(bench)
    tablet.post(tablet.fields())
    assert words in tablet.post({"file": SimpleUploadedFile("photo.jpg", content)}, "photos/")["message"]


def test_the_kit_holds_own_projects_and_drafts_alone(bench):
    draft = bench.balloon(State.DRAFT)
    assert [each["uid"] for each in signed_in(bench.technician).get("/field/kit/").json()["drafts"]] == [str(draft.uid)]
    assert signed_in(bench.supervisor).get("/field/kit/").json()["drafts"] == []
    assert "Hwy 1" not in signed_in(bench.outsider).get("/field/kit/").text


def test_signing_out_with_no_signal_ends_the_session_at_the_next_request(bench):
    client = signed_in(bench.technician)
    client.cookies["hardpan_user"] = "out"
    assert client.get("/field/kit/").status_code == 302


def test_a_correction_to_a_sheet_that_was_just_submitted_corrects_that_record(bench):
    tablet = Tablet(bench)
    version = tablet.post(tablet.fields(rocks_g="62"))["version"]
    assert tablet.post(tablet.fields(version, rocks_g="x"))["outcome"] == "refused"
    assert FieldTest.objects.get().state == State.SUBMITTED
    answer = tablet.post(tablet.fields(version, rocks_g="26"))
    assert (answer["server"]["state"], FieldTest.objects.get().headline) == ("submitted", "100.8 %")
    bench.approve(FieldTest.objects.get())
    assert tablet.post(tablet.fields(answer["version"], rocks_g="0"))["outcome"] == "conflict"
