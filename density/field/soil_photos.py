"""The photo by which a technician knows a curve's soil."""

from io import BytesIO
from uuid import UUID

from django.urls import reverse
from PIL import Image

from labsite.files import read_stored
from labsite.pictures import as_jpeg
from labsite.reading_once import read_once
from labsite.records.models import Attachment, Family
from proctor.models import Curve

PIXELS_ACROSS = 320


def soil_photo_url(curve: Curve) -> str:
    """The curve's newest photo is taken, or else its sample's. A library copy never shows another project's."""
    photos = _newest_photos(curve.project_id)
    uid = photos.get(curve.lineage) or (curve.logged_sample and photos.get(curve.logged_sample.lineage))
    return reverse("field_soil_photo", args=[uid]) if uid else ""


def thumbnail(photo: Attachment) -> bytes:
    picture = Image.open(BytesIO(read_stored(photo.file)))
    picture.draft("RGB", (PIXELS_ACROSS, PIXELS_ACROSS))
    return as_jpeg(picture, PIXELS_ACROSS)


@read_once
def _newest_photos(project: int | None) -> dict[UUID, UUID]:
    """Each photo's uid is keyed by the lineage of its curve or sample."""
    attached = Attachment.objects.filter(record__project=project, record__family__in=(Family.CURVE, Family.SAMPLE))
    return dict(attached.filter(name__endswith=".jpg").order_by("pk").values_list("record__lineage", "uid"))
