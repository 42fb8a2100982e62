"""A real SMTP server on loopback."""

from email import message_from_bytes, policy

from aiosmtpd.controller import Controller

from tests.sites import free_port


class Mailbox:
    def __init__(self):
        self.port, self.messages, self.server = free_port(), [], None

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address.startswith("nobody"):
            return "550 No such mailbox"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        self.messages.append(message_from_bytes(envelope.content, policy=policy.default))
        return "250 OK"

    def start(self):
        self.server = Controller(self, hostname="127.0.0.1", port=self.port, ready_timeout=30)
        self.server.start()

    def stop(self):
        if self.server:
            self.server.stop()


def attached(message):
    return next(message.iter_attachments()).get_content()
