"""What every route of the API shares: its token, its paging and its errors."""

import json
from decimal import Decimal
from typing import Annotated, Any

from django.forms import ModelForm
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.views.defaults import page_not_found
from ninja import Field, NinjaAPI, Schema
from ninja.pagination import LimitOffsetPagination
from ninja.parser import Parser
from ninja.security import HttpBearer

from labsite.accounts.models import User
from labsite.api.models import Token, digest
from labsite.records.life.refusals import Forbidden, Invalid, Refused, Stale
from labsite.worksheet.readings import SheetError

Id = Annotated[int, Field(ge=0, le=2**62)]


class TokenAuth(HttpBearer):
    def authenticate(self, request: HttpRequest, token: str) -> User | None:
        found = (
            Token.objects.filter(sha256=digest(token), revoked_at=None, user__is_active=True)
            .select_related("user")
            .first()
        )
        if found:
            request.user = found.user
        return found.user if found else None


class ExactParser(Parser):
    """A reading must never pass through a float."""

    def parse_body(self, request: HttpRequest) -> Any:
        body = json.loads(request.body, parse_float=Decimal, parse_constant=Decimal)
        # Half a surrogate pair is legal in JSON, and can be neither stored nor printed.
        json.dumps(body, ensure_ascii=False, default=str).encode()
        return body


class Paging(LimitOffsetPagination):
    class Input(Schema):
        limit: int = Field(100, ge=1, le=500)
        offset: int = Field(0, ge=0, le=10**9)


api = NinjaAPI(
    title="Hardpan",
    version="1",
    urls_namespace="api",
    auth=TokenAuth(),
    parser=ExactParser(),
    description=(
        "Make a token under your name, API tokens, and send it as `Authorization: Bearer …`. It has your permissions. "
        "An error has a `detail`: 403 if it is not yours to do, 409 for a stale version or a rule, 422 for a bad value."
    ),
)


@api.exception_handler(Refused)
def refused(request: HttpRequest, refusal: Any) -> HttpResponse:
    body: dict[str, Any] = {"detail": str(refusal)}
    if isinstance(refusal, Invalid):
        body["problems"] = refusal.problems
    if isinstance(refusal, Stale):
        body |= {"version": refusal.stored.version, "values": refusal.stored.values}
    status = 403 if isinstance(refusal, Forbidden) else 422 if isinstance(refusal, Invalid) else 409
    return api.create_response(request, body, status=status)


@api.exception_handler(SheetError)
def unreadable(request: HttpRequest, problem: Any) -> HttpResponse:
    return api.create_response(request, {"detail": str(problem)}, status=422)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    """For the whole site: a program gets JSON, and a person gets the page."""
    if request.path.startswith("/api/"):
        return JsonResponse({"detail": "There is no such route. See /api/v1/docs; none ends in a slash."}, status=404)
    return page_not_found(request, exception)


def require_role(request: Any, roles: tuple[str, ...]) -> None:
    if request.user.role not in roles:
        raise Forbidden(f"This is not for a {request.user.role}.")


def saved(form: ModelForm) -> Any:
    """Through the page's own form, so that both keep the same rules."""
    if not form.is_valid():
        raise Invalid({name: " ".join(map(str, errors)) for name, errors in form.errors.items()})
    return form.save()
