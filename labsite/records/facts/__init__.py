"""What a record is made of, free of Django and of its model."""
