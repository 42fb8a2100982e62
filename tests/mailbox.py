"""A real SMTP server on loopback."""

import asyncio
from email import message_from_bytes, policy

from aiosmtpd.controller import Controller
from lxml import html

from tests.sites import free_port


class Mailbox:
    def __init__(self):
        self.port, self.messages, self.server = free_port(), [], None
        self.replies, self.seconds_to_answer, self.most_bytes = {}, 0, 30_000_000
        """`replies` has a refusal by command: MAIL, RCPT, DATA or QUIT."""

    async def handle_MAIL(self, server, session, envelope, address, options):
        envelope.mail_from = address
        return self.replies.get("MAIL", "250 OK")

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address.startswith("nobody"):
            return "550 No such mailbox"
        envelope.rcpt_tos.append(address)
        return self.replies.get("RCPT", "250 OK")

    async def handle_DATA(self, server, session, envelope):
        if "DATA" not in self.replies:
            self.messages.append(message_from_bytes(envelope.content, policy=policy.default))
        await asyncio.sleep(self.seconds_to_answer)
        return self.replies.get("DATA", "250 OK")

    async def handle_QUIT(self, server, session, envelope):
        return self.replies.get("QUIT", "221 Bye")

    def start(self):
        limits = {"ready_timeout": 30, "data_size_limit": self.most_bytes}
        self.server = Controller(self, hostname="127.0.0.1", port=self.port, **limits)
        self.server.start()

    def stop(self):
        if self.server:
            self.server.stop()


def text_of(message):
    return message.get_body(["plain"]).get_content()


def page_of(message):
    return html.fromstring(message.get_body(["html"]).get_content())


def attached(message):
    return next(message.iter_attachments()).get_content()
