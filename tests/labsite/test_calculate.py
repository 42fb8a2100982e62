import dataclasses
import json
from datetime import datetime
from decimal import Decimal
from typing import get_args, get_origin

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from labsite.records.working.calculating import calculate
from labsite.records.working.registry import KINDS, METHODS
from labsite.worksheet.exact import Exact
from tests.sheets import FIGURE_3, Worked

NUMBERS = st.one_of(
    st.decimals(0, 9000, places=1),
    st.sampled_from([0, 1, 102, 152, Decimal("2.7"), Decimal("0.000001"), 999_999]),
    st.sampled_from([None, -1, "x", "2,716", Decimal("NaN"), Decimal("1e999999"), Decimal("1e-999999"), [], True]),
)


def readings_of(kind, method):
    def values(name, wanted):
        if wanted is Exact:
            return NUMBERS
        if wanted is bool:
            return st.booleans()
        if wanted is str:
            return st.sampled_from(["", "x", *dict(method.lines[name].choices if name in method.lines else ())])
        if get_origin(wanted) is tuple:
            return st.lists(values(name, get_args(wanted)[0]), max_size=6)
        if datetime in get_args(wanted):
            return st.sampled_from([None, "x", "2026-05-14 13:30", "2026-05-14T15:00+00:00", "0001-01-01T00:00+05:00"])
        return readings_of(wanted, method)

    return st.fixed_dictionaries({field.name: values(field.name, field.type) for field in dataclasses.fields(kind)})


@pytest.mark.parametrize("key", METHODS)
@settings(max_examples=80)
@given(data=st.data())
def test_no_readings_crash_a_method(key, data):
    readings = data.draw(readings_of(METHODS[key].readings, METHODS[key]))
    answer = calculate({"method": key, "readings": readings, "units": data.draw(st.sampled_from(["si", "us"]))})
    assert "nan" not in json.dumps(list(answer["results"].values())).lower()
    assert all(found["message"] for found in answer["findings"])


@pytest.mark.parametrize("key", METHODS)
def test_an_empty_sheet_is_never_clean(key):
    assert Worked(key, {}).serious


@pytest.mark.parametrize("key", KINDS)
def test_every_typed_line_has_a_column(key):
    kind = KINDS[key]
    for line in kind.lines({"units": "si"}):
        if line.typed:
            model = kind.model.row_set.field.model if line.per_row else kind.model
            assert model._meta.get_field(line.column).concrete


def test_a_mass_may_be_given_in_kilograms():
    assert Worked("ATT-8", FIGURE_3, container_g=None, container_kg="0.2868")["wet_soil_g"] == "2403.3"


def test_the_command_needs_no_database_and_answers_in_the_shape_it_was_asked(site):
    sheet = {"method": "ATT-8", "readings": FIGURE_3}
    assert (
        json.loads(site.run("calculate", "-", input=json.dumps(sheet)).stdout)["results"]["compaction_pct"] == "100.8"
    )
    assert len(json.loads(site.run("calculate", "-", input=json.dumps([sheet, sheet])).stdout)) == 2
    assert not site.folder.exists()


@pytest.mark.parametrize(
    ("given_text", "named"),
    [
        ("{", "JSON"),
        ('{"method": "ATT-99", "readings": {}}', "ATT-99"),
        ('{"method": "ATT-23", "readings": {"runs": [{"soil_mould_g": 1}]}}', "soil_mould_g"),
    ],
)
def test_the_command_exits_2_and_names_what_it_cannot_read(site, given_text, named):
    done = site.run("calculate", "-", input=given_text, check=False)
    assert (done.returncode, named in done.stderr, done.stdout) == (2, True, "")
