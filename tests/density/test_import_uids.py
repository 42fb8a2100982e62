"""A row that a release imported is known again. The uids were taken by running that release's own code."""

import json
from base64 import b64decode
from pathlib import Path

import pytest

from density.exchange.parsing.files import parse_file
from density.exchange.saving.duplicates import identities
from labsite.tables.columns import Answers

PINNED = Path(__file__).parents[1] / "stored/import_uids.jsonl"
CASES = [json.loads(line) for line in PINNED.read_text(encoding="utf-8").rstrip("\n").split("\n")]


def content_of(case):
    return case["text"].encode() if "text" in case else b64decode(case["base64"])


@pytest.mark.parametrize(
    ("case", "release"),
    [
        pytest.param(case, release, id=f"{release}-line-{number}")
        for number, case in enumerate(CASES, 1)
        for release in ("af7c6f7", "d269c12")
        if case[release]
    ],
)
def test_no_row_that_a_release_imported_would_be_added_again(case, release):
    found = parse_file(case["what"], content_of(case), Answers(**case["answers"]))
    owners, given = (None, 1) if case["what"] == "chart" else (1, None), set(case[release])
    refused = {problem.row for problem in found.problems}
    assert found.sheets or refused
    for sheet, identity in zip(found.sheets, identities(found, owners), strict=True):
        # The second release took no curve with a file's samples.
        if not refused & {"", sheet.place} and not (sheet.sample and sheet.kind == "curve"):
            assert given & set(map(str, [identity.uid, *identity.legacy_uids])), sheet
            assert not sheet.sample or given & set(map(str, identity.legacy_sample_uids)), sheet
