from labsite.records.models.history import Action, Event
from labsite.records.models.record import FROZEN, OPEN, USABLE, Family, Record, Row, Stage, State, Use

__all__ = ["FROZEN", "OPEN", "USABLE", "Action", "Event", "Family", "Record", "Row", "Stage", "State", "Use"]
