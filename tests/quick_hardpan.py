"""The `hardpan` command, with a password hash that takes no time."""

from django.contrib.auth.hashers import PBKDF2PasswordHasher

from labsite.cli import main

PBKDF2PasswordHasher.iterations = 1
main()
