from django.dispatch import Signal

upgraded = Signal()
"""Sent once for a lab of the first release, under its lock, when all that it held has been sealed."""
moved = Signal()
"""Sent inside a move's transaction, with `record`, `user` and `action`. Whatever is derived from records listens."""
