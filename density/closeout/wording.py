"""The fields that a narrative or an opinion may hold. Hardpan fills in these facts, and writes nothing else there."""

import re

from django.db.models import QuerySet

from density.closeout.scope import Scope
from density.methods.coverage import listed, rules_sentence
from density.models import FieldTest, Specification
from labsite.records.life.refusals import Refused
from labsite.regions import date_text
from labsite.reports.models import Report

FIELD = re.compile(r"\{+\s*([^{}]*?)\s*\}+")
FIELDS = {
    "project": "the project's name",
    "project_number": "the project's number",
    "client": "the client",
    "contractor": "the contractor",
    "site_address": "the site's address",
    "lots": "the lots and areas covered",
    "first_date": "the date of the first test",
    "last_date": "the date of the last test",
    "test_count": "the number of tests",
    "specification": "the compaction required",
    "frequency": "the test frequency",
}


def field_name(typed: str) -> str:
    return "_".join(typed.lower().split())


def wording_problem(text: str) -> str:
    if unknown := [name for name in FIELD.findall(text) if field_name(name) not in FIELDS]:
        return (
            f"There is no field {{{unknown[0][:30]}}}. The fields are: {', '.join(f'{{{name}}}' for name in FIELDS)}."
        )
    return (
        "A field has lost one of its braces. Type it like {client}." if re.search("[{}]", FIELD.sub("", text)) else ""
    )


def facts_of(report: Report, scope: Scope, records: QuerySet) -> dict[str, str]:
    project, tests = report.project, FieldTest.objects.filter(pk__in=records.values("pk"))
    used = Specification.objects.filter(pk__in=tests.values("specification"))
    limits = {each.limits.requirement: each.name for each in used}
    required = [f"{words} ({name})" for words, name in limits.items()] if len(limits) > 1 else list(limits)
    rules = [rules_sentence(lot.area.rules, project.units).removesuffix(".") for lot in scope.lots]

    def in_a_sentence(clauses: list[str]) -> str:
        return listed([each[0].lower() + each[1:] for each in dict.fromkeys(clauses) if each])

    return {name: getattr(project, name) for name in ("client", "contractor", "site_address")} | {
        "project": project.name,
        "project_number": project.number,
        "lots": scope.contents,
        "first_date": date_text(report.since or report.until),
        "last_date": date_text(report.until),
        "test_count": str(tests.count()),
        "specification": in_a_sentence(required),
        "frequency": in_a_sentence(rules).replace(". In all", "; in all"),
    }


def filled(text: str, facts: dict[str, str]) -> str:
    def fact(found: re.Match[str]) -> str:
        if not facts[name := field_name(found[1])]:
            raise Refused(
                f"The wording has {{{name}}}, but {FIELDS[name]} is not given. Enter it, or remove the field."
            )
        # The full stop of “Ltd.” also ends a sentence.
        return facts[name].removesuffix("." if text.startswith(".", found.end()) else "")

    if problem := wording_problem(text):
        raise Refused(problem)
    return FIELD.sub(fact, text)
