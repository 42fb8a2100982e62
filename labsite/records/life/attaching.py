"""Adding a certificate or a photo to a record."""

import hashlib
from typing import Any

from django.core.files import File

from labsite.accounts.models import User
from labsite.files import store
from labsite.history import chain
from labsite.pages import file_name
from labsite.pictures import PictureError, as_jpeg, open_picture
from labsite.records.guarding.sealing import ATTACHMENTS
from labsite.records.life import moves, rules, storing
from labsite.records.life.refusals import Forbidden, Refused
from labsite.records.models import Action, Attachment, Record
from labsite.records.working.entry import clean_text

MOST_PDF_BYTES = 10 * 1024 * 1024
MOST_PIXELS_ACROSS = 2400
MOST_PER_RECORD = 20
LONGEST_CAPTION = 200


def attach(user: User, record: Record, upload: Any, caption: str = "") -> Attachment:
    """Sending the same file again adds nothing."""
    rules.check_role(user, "save")
    if not Record.objects.visible_to(user).filter(pk=record.pk).exists():
        raise Forbidden("This record is not in one of your projects.")
    if not upload:
        raise Refused("Choose a file first.")
    if len(caption := clean_text(caption, one_line=True)) > LONGEST_CAPTION:
        raise Refused(f"The caption has {len(caption)} characters; the maximum is {LONGEST_CAPTION}.")
    content, extension = checked_file(upload)
    digest = hashlib.sha256(content).hexdigest()
    others = Attachment.objects.filter(record__lineage=record.lineage)
    if same := others.filter(sha256=digest).first():
        return same
    # Before the lock, since storage may be far away.
    file = store("attachments", content) if others.count() < MOST_PER_RECORD else ""
    with moves.locked():
        if same := others.filter(sha256=digest).first():
            return same
        if others.count() >= MOST_PER_RECORD:
            raise Refused(f"A record holds at most {MOST_PER_RECORD} files.")
        name = file_name((upload.name or "").rpartition(".")[0] or "file", extension)
        storing.log(record, user, Action.ATTACHED, name)
        made = Attachment.objects.create(
            record=record, name=name, caption=caption, file=file, sha256=digest, added_by=user
        )
        chain.seal(ATTACHMENTS, [made])
        return made


def checked_file(upload: File) -> tuple[bytes, str]:
    """Its content and its extension."""
    is_pdf = upload.read(5) == b"%PDF-"
    upload.seek(0)
    if is_pdf:
        if upload.size > MOST_PDF_BYTES:
            raise Refused("This PDF is larger than 10 MB. Choose a smaller one.")
        return upload.read(), "pdf"
    try:
        return as_jpeg(open_picture(upload), MOST_PIXELS_ACROSS), "jpg"
    except PictureError as problem:
        raise Refused(f"{problem} A record takes PDF, PNG and JPEG files.") from problem
