"""A record on a page, in a list and on paper."""
