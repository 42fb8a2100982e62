"""A record's life: every move, and the doubts that moves raise."""
