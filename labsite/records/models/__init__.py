from labsite.records.models.attachment import Attachment
from labsite.records.models.doubt import Doubt
from labsite.records.models.history import Action, Event
from labsite.records.models.record import FROZEN, IN_FORCE, OPEN, USABLE, Family, Record, Row, Stage, State, Use
from labsite.records.models.rework import Rework

__all__ = [
    "FROZEN",
    "IN_FORCE",
    "OPEN",
    "USABLE",
    "Action",
    "Attachment",
    "Doubt",
    "Event",
    "Family",
    "Record",
    "Rework",
    "Row",
    "Stage",
    "State",
    "Use",
]
