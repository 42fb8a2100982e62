"""Uploaded pictures. They are decoded and saved anew, so that nothing but pixels is kept."""

from io import BytesIO

from django.core.files import File
from PIL import Image, ImageOps

MOST_BYTES = 5 * 1024 * 1024
MOST_PIXELS = 25_000_000


class PictureError(ValueError):
    """The message says what is wrong, for the person who chose the file."""


def open_picture(upload: File) -> Image.Image:
    if upload.size > MOST_BYTES:
        raise PictureError("This picture is larger than 5 MB. Choose a smaller one.")
    try:
        picture = Image.open(upload, formats=["PNG", "JPEG"])
        if picture.width * picture.height <= MOST_PIXELS:
            return ImageOps.exif_transpose(picture)
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError) as problem:
        raise PictureError("This is not a PNG or JPEG picture, or it is damaged.") from problem
    raise PictureError("This picture has more than 25 million pixels. Choose a smaller one.")


def as_jpeg(picture: Image.Image, most_pixels_across: int) -> bytes:
    """On white, where it is transparent."""
    picture = picture.convert("RGBA")
    picture.thumbnail((most_pixels_across, most_pixels_across))
    on_white = Image.alpha_composite(Image.new("RGBA", picture.size, "white"), picture)
    on_white.convert("RGB").save(jpeg := BytesIO(), "JPEG", quality=85)
    return jpeg.getvalue()
