"""Settings, from the environment. docs/operator/settings.md lists each variable."""

import os
import zoneinfo
from datetime import timedelta
from importlib.resources import files
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import font_source_sans_pro

from labsite import environment
from labsite.data_folder import DATABASE, data_folder, read_secret_key

env = os.environ.get
PACKAGE = Path(__file__).resolve().parent
# A wheel carries templates/ and static/ inside the package; a checkout has them beside it.
ASSETS = PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parent
DATA_FOLDER = data_folder()

SECRET_KEY = read_secret_key(DATA_FOLDER)
DEBUG = False
SITE_URL = environment.site_url()
# Without an address of its own the lab answers to any name, since links never take theirs from a request.
ALLOWED_HOSTS = [urlsplit(SITE_URL).hostname or "", "localhost", "127.0.0.1"] if SITE_URL else ["*"]
CSRF_TRUSTED_ORIGINS = [SITE_URL] if SITE_URL else []
BEHIND_HTTPS = SITE_URL.startswith("https://")
if BEHIND_HTTPS:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = ["^health/"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

INSTALLED_APPS = [
    "density",
    "proctor",
    "equipment",
    "labsite",
    "labsite.accounts",
    "labsite.projects",
    "labsite.records",
    "labsite.history",
    "labsite.mail",
    "labsite.jobs",
    "labsite.reports",
    "labsite.api",
    "labsite.status",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "allauth",
    "allauth.account",
    "allauth.mfa",
    "allauth.socialaccount",
    "allauth.socialaccount.providers.openid_connect",
    "axes",
    "bootstrap",
    "crispy_forms",
    "crispy_bootstrap5",
    "django_filters",
    # Installed, so that its documentation page is served from here and not from a CDN.
    "ninja",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "csp.middleware.CSPMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "labsite.accounts.access.AccessMiddleware",
    "simple_history.middleware.HistoryRequestMiddleware",
    "labsite.direction.NoOverridesMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "labsite.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": [
                "django.templatetags.static",
                "crispy_forms.templatetags.crispy_forms_tags",
                "labsite.templatetags.record_tags",
                "labsite.templatetags.shell",
            ],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    }
]
CRISPY_ALLOWED_TEMPLATE_PACKS = CRISPY_TEMPLATE_PACK = "bootstrap5"
MESSAGE_TAGS = {40: "danger"}

SQLITE = {
    "ENGINE": "django.db.backends.sqlite3",
    "NAME": DATA_FOLDER / DATABASE,
    "OPTIONS": {
        # Taking the write lock at BEGIN lets a second writer wait, where a late upgrade would fail at once.
        "transaction_mode": "IMMEDIATE",
        "timeout": 60,
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
    },
}
DATABASES: dict[str, Any] = {
    "default": {
        **(environment.database() or SQLITE),
        "CONN_MAX_AGE": 600,
        "CONN_HEALTH_CHECKS": True,
    }
}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "login"
LOGIN_REDIRECT_URL = "home"
CSRF_FAILURE_VIEW = "labsite.accounts.views.csrf_failure"
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_USERNAME_CALLABLE = "labsite.accounts.lockout.attempted_username"
AXES_CLIENT_IP_CALLABLE = "labsite.accounts.lockout.client_address"
AXES_LOCKOUT_TEMPLATE = "accounts/locked_out.html"
AXES_RESET_ON_SUCCESS = AXES_DISABLE_ACCESS_LOG = True
AXES_ENABLE_ADMIN = AXES_VERBOSE = AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False

ACCOUNT_ADAPTER = "labsite.accounts.signing_in.AccountAdapter"
ACCOUNT_EMAIL_VERIFICATION = SOCIALACCOUNT_EMAIL_VERIFICATION = "none"
ACCOUNT_REAUTHENTICATION_METHODS = ["password"]
# Of wrong codes, for each user. axes counts wrong passwords.
ACCOUNT_RATE_LIMITS = {"login_failed": "5/15m/key"}
MFA_SUPPORTED_TYPES = ["totp", "recovery_codes"]
MFA_ALLOW_UNVERIFIED_EMAIL = True
MFA_TOTP_ISSUER = "Hardpan"
MFA_TOTP_TOLERANCE = 1
SOCIALACCOUNT_ADAPTER = "labsite.accounts.single_sign_on.ProviderAdapter"
SOCIALACCOUNT_REAUTHENTICATION_REQUIRED = True
SOCIALACCOUNT_PROVIDERS = environment.identity_provider()
# Every process must know which codes were wrong, and which are used up.
CACHES = {"default": {"BACKEND": "django.core.cache.backends.db.DatabaseCache", "LOCATION": "sign_in_cache"}}

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "img-src": ["'self'", "data:", "blob:"],
        "object-src": ["'none'"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}

USE_I18N = False
TIME_ZONE = "UTC"
# A system's zone files can be older than the pinned ones, and the server would then disagree with a tablet on the day.
zoneinfo.reset_tzpath([str(files("tzdata") / "zoneinfo"), *zoneinfo.TZPATH])
FORMAT_MODULE_PATH = "labsite.formats"

STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS / "static", ("fonts", font_source_sans_pro.font_directory)]
WHITENOISE_USE_FINDERS = True
# A paste is as large as a file may be.
DATA_UPLOAD_MAX_MEMORY_SIZE = 11 * 1024 * 1024
MEDIA_ROOT = DATA_FOLDER / "files"
STORAGES = {
    "default": environment.storage(),
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}

EMAIL_HOST = env("HARDPAN_SMTP_HOST", "")
EMAIL_PORT = environment.smtp_port()
EMAIL_HOST_USER = env("HARDPAN_SMTP_USER", "")
EMAIL_HOST_PASSWORD = env("HARDPAN_SMTP_PASSWORD", "")
SMTP_SECURITY = environment.smtp_security(EMAIL_PORT)
EMAIL_USE_TLS, EMAIL_USE_SSL = SMTP_SECURITY == "starttls", SMTP_SECURITY == "tls"
# RFC 5321 4.5.3.2.6. To give up sooner on a message that the server has is to send it twice.
EMAIL_TIMEOUT = 600
DEFAULT_FROM_EMAIL = env("HARDPAN_MAIL_FROM") or EMAIL_HOST_USER or "hardpan@localhost"
MAIL_BACKEND = environment.mail_backend()
EMAIL_BACKEND = MAIL_BACKEND or "django.core.mail.backends.smtp.EmailBackend"

BACKUP_FOLDER = environment.backup_folder(DATA_FOLDER)
BACKUP_COPY = environment.backup_copy()

SIGNING_CERTIFICATE = env("HARDPAN_SIGNING_CERTIFICATE", "").strip()
SIGNING_PASSWORD = env("HARDPAN_SIGNING_PASSWORD", "")

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "django.request": {"level": "ERROR"},
        "fontTools": {"level": "ERROR"},
        "waitress.queue": {"level": "ERROR"},
    },
}

globals().update(environment.mail_settings(taken=set(globals())))
