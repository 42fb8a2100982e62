from uuid import UUID

from ninja import Field

from labsite.api.base import api
from labsite.api.records import NewIn, family_router
from labsite.records.models import Family


class NewCurveIn(NewIn):
    test: UUID | None = Field(None, description="For a one-point: its field test.")


api.add_router("/curves", family_router(Family.CURVE, new_in=NewCurveIn), tags=["curves"])
