from labsite.api.base import api
from labsite.api.records import family_router
from labsite.records.models import Family

api.add_router("/curves", family_router(Family.CURVE), tags=["curves"])
