from datetime import date
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from ninja import Field, Router, Schema, Status
from ninja.pagination import paginate

from equipment.due import statuses
from equipment.forms import ItemForm
from equipment.models import Item
from labsite.accounts.access import Request
from labsite.accounts.models import STAFF
from labsite.api.base import Id, Paging, api, require_role, saved
from labsite.api.records import NewIn, family_router
from labsite.records.models import Family

router = Router()


class NewCalibrationIn(NewIn):
    item: Id | None = Field(None, description="The item that it calibrates.")


class ItemIn(Schema):
    type: str
    code: str
    description: str = ""
    model: str = ""
    serial_number: str = ""


class ItemOut(ItemIn):
    id: int
    retired_on: date | None


@router.get("", response=list[ItemOut])
@paginate(Paging)
def list_equipment(request: Request) -> QuerySet:
    require_role(request, STAFF)
    return Item.objects.order_by("pk")


@router.post("", response={201: ItemOut})
def create_item(request: Request, item: ItemIn) -> Any:
    require_role(request, STAFF)
    return Status(201, saved(ItemForm(item.dict())))


@router.get("/{int:id}/standing")
def item_standing(request: Request, id: Id) -> list[dict[str, Any]]:
    """Each of the item's calibrations, as it stands today."""
    require_role(request, STAFF)
    return [
        {
            "method": status.kind.key,
            "standing": status.word,
            "calibration": status.calibration and status.calibration.uid,
            "due": status.calibration and status.calibration.valid_until,
        }
        for status in statuses([get_object_or_404(Item, pk=id)], request.lab.today())
    ]


api.add_router("/equipment", router, tags=["equipment"])
api.add_router("/calibrations", family_router(Family.CALIBRATION, new_in=NewCalibrationIn), tags=["calibrations"])
