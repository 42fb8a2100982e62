"""The hash chain. Each approval, history line and report is sealed in the transaction that writes it.

A seal's digest is the SHA-256 of the fact. Its link is the SHA-256 of the link before it and of the seal's own columns,
so the last link, the head, stands for every fact so far.
"""

import hashlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet

from labsite.history.columns import as_text, columns_of
from labsite.history.models import Seal
from labsite.progress import Progress, counted, unwatched

BATCH = 500


@dataclass(frozen=True)
class Sort:
    """One sort of fact."""

    key: str
    rows: Callable[[], QuerySet]
    """All that must have a seal."""
    name: Callable[[Any], str] = str
    content: Callable[[Any], Any] = columns_of
    load: Callable[[QuerySet], Iterable[Any]] = list

    def digest(self, row: Any) -> str:
        return hashlib.sha256(as_text(self.content(row)).encode()).hexdigest()

    def batches(self) -> Iterator[list[Any]]:
        keys = list(self.rows().order_by("pk").values_list("pk", flat=True))
        for start in range(0, len(keys), BATCH):
            yield list(self.load(self.rows().filter(pk__in=keys[start : start + BATCH]).order_by("pk")))


SORTS: dict[str, Sort] = {}


def register(sort: Sort) -> Sort:
    SORTS[sort.key] = sort
    return sort


def head() -> Seal | None:
    return Seal.objects.order_by("-position").first()


def seal(sort: Sort, rows: Sequence[Any]) -> list[Seal]:
    """Under the lab's lock."""
    last, seals = head() if rows else None, []
    for row in rows:
        name = sort.name(row)[:200]
        made = Seal(position=last.position + 1 if last else 1, sort=sort.key, key=row.pk, name=name)
        made.digest = sort.digest(row)
        made.link = _link(last, made)
        seals.append(last := made)
    return Seal.objects.bulk_create(seals)


def _link(before: Seal | None, made: Seal) -> str:
    parts = [before.link if before else "", made.position, made.sort, made.key, made.name, made.digest]
    return hashlib.sha256(as_text(parts).encode()).hexdigest()


def seal_what_is_there(progress: Progress = unwatched) -> None:
    """Once, for a lab from before the chain."""
    for sort in counted(SORTS.values(), progress):
        sealed = set(Seal.objects.filter(sort=sort.key).values_list("key", flat=True))
        for rows in sort.batches():
            seal(sort, [row for row in rows if row.pk not in sealed])


def chain_faults() -> Iterator[str]:
    last = None
    while seals := list(Seal.objects.filter(position__gt=last.position if last else 0).order_by("position")[:BATCH]):
        for each in seals:
            if each.position != (last.position if last else 0) + 1:
                yield f"{each}: the seals just before its own, no. {each.position}, were removed."
            elif each.link != _link(last, each) or each.sort not in SORTS:
                yield f"{each}: its seal, no. {each.position}, or the one before it was changed."
            last = each
    for sort in SORTS.values():
        yield from _faults_of(sort)


def _faults_of(sort: Sort) -> Iterator[str]:
    seals = Seal.objects.filter(sort=sort.key)
    unseen = set(seals.values_list("key", flat=True))
    for rows in sort.batches():
        of_these = {each.key: each for each in seals.filter(key__in=[row.pk for row in rows])}
        for row in rows:
            unseen.discard(row.pk)
            if row.pk not in of_these:
                yield f"{sort.name(row)}: it has no seal, so it was added outside Hardpan."
            elif of_these[row.pk].digest != sort.digest(row):
                yield f"{of_these[row.pk]}: it was changed after it was sealed."
    for key in sorted(unseen):
        yield f"{seals.get(key=key)}: it was sealed, and has been removed."
