"""Who may make which move, and from which state."""

from dataclasses import dataclass

from labsite.accounts.models import REVIEWERS, STAFF, Lab, User
from labsite.records.life.refusals import Forbidden, Refused
from labsite.records.models import OPEN, Action, Record, State
from labsite.records.models.record import SUMMARY
from labsite.records.working.evaluation import BASIS_IN_DOUBT, findings_of, in_doubt_among


@dataclass(frozen=True)
class Rule:
    roles: tuple[str, ...]
    state: State
    done: str


RULES = {
    "save": Rule(STAFF, State.DRAFT, "changed"),
    "submit": Rule(STAFF, State.DRAFT, "submitted"),
    "discard": Rule(STAFF, State.DRAFT, "discarded"),
    "recall": Rule(STAFF, State.SUBMITTED, "recalled"),
    "approve": Rule(REVIEWERS, State.SUBMITTED, "approved"),
    "return": Rule(REVIEWERS, State.SUBMITTED, "returned"),
    "revise": Rule(REVIEWERS, State.APPROVED, "revised"),
    "void": Rule(REVIEWERS, State.APPROVED, "voided"),
    "keep": Rule(REVIEWERS, State.APPROVED, "kept"),
    "accept": Rule(REVIEWERS, State.APPROVED, "accepted"),
}


def open_moves(user: User, record: Record) -> list[str]:
    found = [move for move, rule in RULES.items() if user.role in rule.roles and record.state == rule.state]
    return [move for move in found if move != "discard" or not discard_bar(user, record)]


def check_role(user: User, move: str) -> None:
    if not user.is_active or user.role not in RULES[move].roles:
        raise Forbidden(f"A {user.role} may not {move} a record.")


def check_state(record: Record, move: str) -> None:
    rule = RULES[move]
    if record.state != rule.state:
        state = "a draft" if record.state == State.DRAFT else record.state
        raise Refused(f"{record.label} is {state}. Only a record that is {rule.state} can be {rule.done}.")


def check_no_open_revision(record: Record) -> None:
    if revision := Record.objects.filter(lineage=record.lineage, state__in=OPEN).first():
        raise Refused(f"{revision.label} is already under way. Finish or discard it first.")


def is_author(user: User, record: Record) -> bool:
    """Whoever started the sheet, or changed what is typed on this revision."""
    typed = record.events.filter(user=user, action__in=[Action.CREATED, Action.CHANGED])
    return record.technician_id == user.pk or typed.exists()


def was_submitted(record: Record) -> bool:
    return record.events.filter(action=Action.SUBMITTED).exists()


def discard_bar(user: User, record: Record) -> str:
    """Why this user cannot discard this draft."""
    if user.reviews:
        return ""
    if was_submitted(record) or record.replaces_id or record.technician_id != user.pk:
        return "A technician may discard only their own draft, before it is first submitted."
    return "This test has failed. Submit it, or ask a supervisor to discard it." if record.failed_as else ""


def approval_bar(user: User, record: Record, lab: Lab) -> str:
    """Why this user cannot approve this record yet, whatever they acknowledge."""
    if not lab.self_approval and is_author(user, record):
        return "This is your own work, so another supervisor must approve it."
    for use in record.uses.exclude(used__state=State.APPROVED).select_related("used").defer("used__outcome"):
        return f"It relies on {use.used.label} ({use.role.lower()}), which must be approved first."
    if any(found.code == BASIS_IN_DOUBT for found in findings_of(record)):
        used = list(record.uses.values_list("used", flat=True))
        for doubtful in Record.objects.filter(pk__in=in_doubt_among(*used)).only(*SUMMARY):
            return f"It relies on {doubtful.label}, which is under review. Revise or keep that first."
    return ""
