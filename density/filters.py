import django_filters
from django.db.models import Q, QuerySet

from density.methods.verdict import FAIL, PASS
from labsite.records.lists import RecordFilter

VERDICTS = {
    PASS: ("Pass", Q(verdict=PASS)),
    FAIL: ("Fail", Q(verdict=FAIL)),
    "open": ("Open failure", Q(failure__is_open=True)),
    "none": ("No verdict", Q(verdict="")),
}


class FieldTestFilter(RecordFilter):
    verdict = django_filters.ChoiceFilter(
        method="by_verdict",
        label="Verdict",
        empty_label="Any",
        choices=[(key, each[0]) for key, each in VERDICTS.items()],
    )

    SEARCHED = (*RecordFilter.SEARCHED, "depth", "specification__name")
    SORTS = RecordFilter.SORTS | {
        "station": "station",
        "lift": "lift",
        "moisture": "moisture_pct",
        "density": "dry_density",
        "compaction": "compaction_pct",
        "verdict": "verdict",
    }

    def by_verdict(self, tests: QuerySet, name: str, key: str) -> QuerySet:
        return tests.filter(VERDICTS[key][1])
