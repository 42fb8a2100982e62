from uuid import UUID

from ninja import Field

from labsite.api.base import api
from labsite.api.records import NewIn, family_router
from labsite.records.models import Family


class NewCurveIn(NewIn):
    test: UUID | None = Field(None, description="For a one-point: its field test.")
    sample: UUID | None = Field(None, description="The sample that it is made from.")
    library: UUID | None = Field(None, description="With the method `curve`: another project's curve to copy.")


class NewIndexTestIn(NewIn):
    sample: UUID | None = Field(None, description="The sample that it is made from.")


api.add_router("/curves", family_router(Family.CURVE, new_in=NewCurveIn), tags=["curves"])
api.add_router("/samples", family_router(Family.SAMPLE), tags=["samples"])
api.add_router("/index-tests", family_router(Family.INDEX_TEST, new_in=NewIndexTestIn), tags=["index tests"])
