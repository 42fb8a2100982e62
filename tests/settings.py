"""The real settings, with a throw-away data folder and a quick password hash."""

import atexit
import os
import shutil
import tempfile

for name in [name for name in os.environ if name.startswith("HARDPAN_") and name != "HARDPAN_CHROMIUM"]:
    del os.environ[name]
# A lab's own DATABASE_URL must never be tested on.
os.environ["DATABASE_URL"] = os.environ.get("TEST_DATABASE_URL", "")
os.environ["HARDPAN_DATA"] = tempfile.mkdtemp(prefix="hardpan-tests-")
atexit.register(shutil.rmtree, os.environ["HARDPAN_DATA"], ignore_errors=True)

from labsite.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# Otherwise every test client scans the static folders anew.
WHITENOISE_AUTOREFRESH = True
