from typing import Any

from django.urls import path
from django.utils.module_loading import autodiscover_modules

from labsite.accounts.access import public
from labsite.api import routes, tokens
from labsite.api.base import api

api.add_router("", routes.router)
# Each app's api.py adds its own routes.
autodiscover_modules("api")
api_urls: Any = api.urls
for route in api_urls[0]:
    # A token opens these, never a session: see TokenAuth.
    public(route.callback)

urlpatterns = [path("api/v1/", api_urls), path("tokens/", tokens.tokens, name="api_tokens")]
