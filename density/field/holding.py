"""What the server holds of the sheets that a tablet has."""

from typing import Any

from density.field.options import curve_option
from density.models import Receipt
from density.models.field_test import RETEST_TAKES
from labsite.accounts.models import User
from labsite.records.models import USABLE, Attachment, Record, State
from labsite.records.working.entry import entry_of, typed_lines
from labsite.worksheet.lines import Shape


def held(user: User, asked: dict[str, dict[str, Any]]) -> dict[str, Any]:
    """For each sheet that is here: enough to tell whether a restore has taken back what the tablet sent.

    `asked` has, by uid, the `version` that the tablet last heard of and the ids of its `sends`.
    """
    sends = [send for each in asked.values() for send in each["sends"]]
    known = set(map(str, Receipt.objects.filter(send__in=sends).values_list("send", flat=True)))
    visible = set(Record.objects.visible_to(user).filter(uid__in=asked).values_list("pk", flat=True))
    photos = list(Attachment.objects.filter(record__in=visible).values_list("record", "uid"))
    found = {}
    for record in Record.objects.filter(uid__in=asked).only("uid", "kind", "version", "state"):
        theirs = asked[str(record.uid)]
        has_news = record.state == State.DRAFT or record.version != theirs["version"]
        found[str(record.uid)] = {
            "version": record.version,
            "lost": [send for send in theirs["sends"] if send not in known],
            "visible": record.pk in visible,
            "photos": [str(uid) for owner, uid in photos if owner == record.pk],
            "server": sheet_state(record.specific()) if has_news and record.pk in visible else None,
        }
    return found


def sheet_state(record: Any) -> dict[str, Any]:
    """What the server holds of one sheet."""
    curve = getattr(record, "curve", None)
    links = [line for line in typed_lines(record) if line.shape == Shape.LINK]
    failed = _retested(record)
    return {
        "uid": str(record.uid),
        "lineage": str(record.lineage),
        "kind": record.kind,
        "project": record.project_id,
        "version": record.version,
        "entry": entry_of(record),
        "label": record.label,
        "revision": record.revision,
        "begun_at": record.created_at.isoformat(),
        "asked": _started_from(record),
        "links": {
            line.column: str(each.uid) for line in links if isinstance(each := getattr(record, line.name), Record)
        },
        "retest": str(getattr(record, "retest_of_id", None) or ""),
        "retested": failed and start_of_retest(failed),
        "retested_corrections": failed and failed.corrections_taken,
        "failed_as": record.failed_as_words,
        "state": record.state,
        "stage": record.stage,
        "warnings": record.warnings,
        "note": record.returned_note or record.revision_reason,
        "headline": record.headline,
        "failed": getattr(record, "failed", False),
        "verdict": record.verdict,
        "is_check": bool(getattr(record, "check_of_id", None)),
        "counted_pct": record.figures.exact("whole_compaction_pct")
        .otherwise(record.figures.exact("compaction_pct"))
        .text(1),
        "url": record.get_absolute_url(),
        # A curve that is not on offer, such as the test's own one-point.
        "own_curve": curve_option(record, curve) if curve else None,
    }


def _started_from(record: Any) -> dict[str, str]:
    origins = {"item": getattr(record, "item_id", None), "test": getattr(record, "serves_id", None)}
    return {name: str(key) for name, key in origins.items() if key}


def _retested(record: Record) -> Any:
    lineage = getattr(record, "retest_of_id", None)
    failed = lineage and Record.objects.filter(lineage=lineage, state__in=USABLE).order_by("revision").first()
    return failed.specific() if failed else None


def start_of_retest(test: Any) -> dict[str, str]:
    """What a retest starts from, and is compared with."""
    entry = entry_of(test)
    chosen = {name: getattr(test, name) for name in ("curve", "specification")}
    now = {name: str(each.current().pk) for name, each in chosen.items() if each}
    names = (*RETEST_TAKES, *test.RETEST_ALSO_TAKES, "latitude", "longitude", "tested_on", "oversize_pct")
    return {name: text for name, text in entry.items() if name in names} | now
