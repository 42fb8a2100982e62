"""How the lab looks after itself: the nightly backup, and telling its admins of trouble."""
