from django.dispatch import Signal

moved = Signal()
"""Sent inside a move's transaction, with `record`, `user` and `action`. Whatever is derived from records listens."""
reworked = Signal()
"""Sent under the lock, with an unapproved `record` whose results changed because what it rests on did."""
doubt_changed = Signal()
"""Sent under the lock, with an approved `record` whose doubt was raised, replaced or ended."""
migrated = Signal()
"""Sent under the lock after any upgrade, before approved records are compared. Each receiver can safely run again."""
