import json
import re
from urllib.parse import urljoin
from uuid import uuid4

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from density.demo.figures import FIGURE_2
from density.models import FieldTest
from equipment.models import Item
from labsite.records.life import moves
from labsite.records.life.refusals import Refused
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
    "broken", [{"entry": "[1]"}, {"entry": "{"}, {"kind": "mold-volume"}, {"version": "x"}, {"project": 10**30}]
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


def send(bench, kind, entry, /, **more):
    tablet = Tablet(bench)
    typed = {name: str(getattr(value, "pk", value)) for name, value in entry.items()}
    fields = {"kind": kind, "project": bench.project.pk, "begun_at": timezone.now(), "send": uuid4(), "version": 0}
    return tablet.post(fields | {"submit": True, "entry": json.dumps(typed)} | more)


def test_records_made_offline_name_one_another_by_uid(bench):
    curve = send(bench, "ATT-23", {"mold": bench.mold, **FIGURE_2})["server"]
    test = send(bench, "ATT-8", bench.figure_3(curve=f"uid:{curve['uid']}"))["server"]
    assert (test["headline"], test["links"]) == ("94.8 %", {"curve": curve["uid"]})  # 1692.8 / 1785
    assert "curve" in send(bench, "ATT-8", bench.figure_3(curve=f"uid:{uuid4()}"))["problems"]
    assert "volutester" in send(bench, "ATT-8", bench.figure_3(volutester=f"uid:{curve['uid']}"))["problems"]


def test_a_calibration_comes_with_its_item_and_no_project(bench):
    answer = send(bench, "pressure-gauge", {"gauge_reading": "3"}, project="", item=bench.volutester.pk)
    assert (answer["server"]["state"], answer["server"]["asked"]) == ("submitted", {"item": str(bench.volutester.pk)})
    assert "belongs to a project" in send(bench, "ATT-8", bench.figure_3(), project="")["message"]


def test_a_sheet_sent_again_is_not_submitted_if_its_result_has_changed(bench):
    assert send(bench, "ATT-8", bench.figure_3(), expects="100.8 %")["server"]["state"] == "submitted"
    answer = send(bench, "ATT-8", bench.figure_3(), expects="93.0 % fail")
    assert answer["server"]["state"] == "draft"
    assert "gives 100.8 % where it gave 93.0 % fail" in answer["message"]


@pytest.mark.parametrize(
    "changes", [{"entry": "[" * 100_000}, {"entry": "1" * 9999}, {"begun_at": "0001-01-01T00:00+14:00"}]
)
def test_a_send_that_makes_no_sense_gets_an_answer(bench, changes):
    assert send(bench, "ATT-8", bench.figure_3(), **changes)["outcome"] == (
        "refused" if "entry" in changes else "saved"
    )


def bring_in(bench, content):
    upload = SimpleUploadedFile("unsent.json", content if isinstance(content, bytes) else json.dumps(content).encode())
    return signed_in(bench.supervisor).post("/field/rescue/", {"file": upload})


def saved(bench, tablet, *sends):
    sheet = {"uid": str(tablet.uid), "user": str(tablet.user.uid), "name": "ATT-8", "photos": []}
    return {"format": 1, "sheets": [sheet | {"sends": [each | {"send": str(each["send"])} for each in sends]}]}


def test_a_file_brings_in_a_deactivated_technicians_sheet_once_under_their_name(bench):
    tablet = Tablet(bench)
    content = saved(bench, tablet, tablet.fields(rocks_g="11", submit=False), tablet.fields())
    bench.technician.is_active = False
    bench.technician.save()
    for _ in range(2):
        assert "Test 1" in bring_in(bench, content).text
    test = FieldTest.objects.get()
    assert (test.technician, test.state, test.headline) == (bench.technician, "submitted", "100.8 %")
    with pytest.raises(Refused, match="your own work"):
        bench.approve(test)


def test_a_file_overwrites_nothing_and_shows_what_it_could_not_bring_in(bench):
    tablet = Tablet(bench)
    tablet.post(tablet.fields(submit=False, rocks_g="11"))
    page = bring_in(bench, saved(bench, tablet, tablet.fields(rocks_g="22"))).text
    assert all(words in page for words in ("another version", "11.0 g", "22.0 g"))
    other = Tablet(bench)
    assert "2716.1" in bring_in(bench, saved(bench, other, other.fields(curve="999999"))).text
    for content in (b"\xff", b"[]", b'{"format": 1, "sheets": [3]}', b"[" * 100_000):
        assert "it is damaged" in bring_in(bench, content).text
    assert FieldTest.objects.get().specific().rocks_g == 11


def test_the_kit_names_only_the_technicians_own_work_of_today(bench):
    Tablet(bench).post(Tablet(bench).fields(tested_on=str(timezone.localdate())))
    own, others = (signed_in(user).get("/field/kit/").json()["today"] for user in (bench.technician, bench.supervisor))
    assert {"kind": "ATT-8", "project": bench.project.pk, "item": ""} in own["sheets"]
    assert (own["day"], others["sheets"]) == (str(timezone.localdate()), [])


def test_the_kit_ends_with_the_gauge_that_was_counted_last(bench):
    first, second = bench.nuclear_gauge, Item.objects.create(type="gauge", code="G-8")
    for gauge in (first, second, first):
        bench.calibrate("standard-count", gauge, 0, density_count=2500, moisture_count=600)
    sheets = signed_in(bench.technician).get("/field/kit/").json()["today"]["sheets"]
    assert [each["item"] for each in sheets if each["kind"] == "standard-count"] == [str(second.pk), str(first.pk)]


def test_the_worker_keeps_all_that_the_app_loads_and_no_unused_weight(db, client, settings):
    kept = json.loads(re.search(r"FILES = (.*);", client.get("/field/worker.js").text)[1])
    needed = set(re.findall(r'"(/static/[^"]+)"', client.get("/field/").text))
    for script in (each for each in kept if each.endswith(".js")):
        imports = re.findall(r'from "([./][^"]+)"', (settings.ASSETS / script[1:]).read_text())
        needed |= {urljoin(script, each) for each in imports}
    assert needed - set(kept) == set()
    assert [each.rpartition("-")[2] for each in kept if "/fonts/" in each] == ["Regular.ttf", "Semibold.ttf"]
