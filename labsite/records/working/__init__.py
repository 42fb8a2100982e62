"""Working a sheet: from what is typed to its outcome."""
