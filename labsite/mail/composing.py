"""Making the message for a queued e-mail: its text, its HTML, the lab's logo and the address for replies."""

from email.mime.image import MIMEImage
from email.mime.multipart import MIMEMultipart
from typing import Any

from django.core.mail import EmailMultiAlternatives
from django.template.loader import render_to_string

from labsite.accounts.models import REVIEWERS, Lab, Role, User
from labsite.direction import fenced
from labsite.files import read_stored
from labsite.mail.blocks import Block, as_blocks, as_text
from labsite.mail.models import Mail

LOGO_ID = "logo@hardpan"
LOGO_WIDTH_PX, LOGO_HEIGHT_PX = 200, 56


class MessageWithLogo(EmailMultiAlternatives):
    """The logo is its first attachment, which is where a backend that calls a provider's API looks for it."""

    def message(self, **options: Any) -> Any:
        """In MIME the logo goes with the HTML (RFC 2387), or mail programs would list it as a file beside the PDF."""
        whole: Any = super().message(**options)
        parts = whole.get_payload()
        versions = parts[0].get_payload()
        versions[-1] = MIMEMultipart("related", _subparts=[versions[-1], parts.pop(1)], type="text/html")
        return whole


def compose(mail: Mail) -> EmailMultiAlternatives:
    lab = Lab.current()
    logo, portal = bytes(lab.logo_png), lab.link("/")
    blocks = [Block(**each) for each in mail.blocks] or as_blocks(mail.body)
    foot = [Block("small", lab.name), *([Block("link", "Open the portal", portal)] if portal != "/" else [])]
    message = (MessageWithLogo if logo else EmailMultiAlternatives)(
        fenced(mail.subject),
        fenced(as_text([*blocks, *foot])),
        to=[mail.recipient],
        reply_to=_reply_to(mail),
        # A fixed Message-ID lets a mailbox drop the second copy if a worker died between sending and noting it.
        headers={"Message-ID": mail.message_id},
    )
    context = {
        "subject": message.subject,
        "lab_name": fenced(lab.name),
        "logo": logo and {"id": LOGO_ID, **_logo_size(logo)},
        "blocks": map(_shown, blocks),
        "foot": map(_shown, foot),
    }
    message.attach_alternative(render_to_string("mail/message.html", context), "text/html")
    if logo:
        picture = MIMEImage(logo, "png")
        picture["Content-ID"] = f"<{LOGO_ID}>"
        picture.add_header("Content-Disposition", "inline", filename="logo.png")
        message.attach(picture)
    if mail.attachment:
        message.attach(mail.attachment_name, read_stored(mail.attachment), "application/pdf")
    return message


def _reply_to(mail: Mail) -> list[str]:
    """The sender if they can still answer, or else the lab's first supervisor who can, or else its first admin."""
    reachable = User.objects.filter(is_active=True).exclude(email="").order_by("pk")
    sender = reachable.filter(pk=mail.sender_id).first() if mail.sender_id else None
    person = sender or min(reachable.filter(role__in=REVIEWERS), key=lambda each: each.role == Role.ADMIN, default=None)
    return [person.email] if person else []


def _shown(block: Block) -> dict[str, Any]:
    """A lab with no web address has only paths, and those cannot be links."""
    if block.url and not block.url.lower().startswith(("http://", "https://")):
        block = Block("paragraph", str(block))
    rows = [[fenced(each) for each in row] for row in block.rows]
    return {"kind": block.kind, "lines": fenced(block.text).splitlines(), "url": block.url, "rows": rows}


def _logo_size(png: bytes) -> dict[str, int]:
    """Outlook ignores a maximum size, so the picture is given its own. A PNG states its size in bytes 16 to 24."""
    width, height = int.from_bytes(png[16:20]), int.from_bytes(png[20:24])
    scale = max(width / LOGO_WIDTH_PX, height / LOGO_HEIGHT_PX, 1)
    return {"width": round(width / scale) or 1, "height": round(height / scale) or 1}
