"""What every route of the API shares: its token, its paging and its errors."""

import json
from typing import Annotated, Any

from django.forms import ModelForm
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.views.defaults import page_not_found
from ninja import Field, NinjaAPI, Schema
from ninja.errors import HttpError
from ninja.pagination import LimitOffsetPagination
from ninja.parser import Parser
from ninja.security import HttpBearer

from labsite.accounts.models import User
from labsite.api.models import Token, digest
from labsite.bounded_json import JsonError, read_json
from labsite.records.life.refusals import Forbidden, Invalid, Refused, Stale
from labsite.worksheet.readings import SheetError

Id = Annotated[int, Field(ge=0, le=2**62)]
MOST_BODY_BYTES = 1024 * 1024


class TokenAuth(HttpBearer):
    def authenticate(self, request: HttpRequest, token: str) -> User | None:
        found = (
            Token.objects.filter(sha256=digest(token), revoked_at=None, user__is_active=True)
            .select_related("user")
            .first()
        )
        if found:
            request.user = found.user
            _check_size(request)
        return found.user if found else None


def _check_size(request: HttpRequest) -> None:
    """Before any of the body is read."""
    length = request.META.get("CONTENT_LENGTH", "")
    if length.isdecimal() and int(length) > MOST_BODY_BYTES:
        raise HttpError(413, "The body is larger than 1 MB. Send one sheet to a request.")


class ExactParser(Parser):
    def parse_body(self, request: HttpRequest) -> Any:
        body = read_json(request.body)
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
        "An error has a `detail`: 403 if it is not yours to do, 409 for a stale version or a rule, "
        "413 for a body over 1 MB, 422 for a bad value."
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


@api.exception_handler(HttpError)
def not_taken(request: HttpRequest, error: Any) -> HttpResponse:
    said = error.__cause__ if isinstance(error.__cause__, JsonError) else error
    return api.create_response(request, {"detail": str(said)}, status=error.status_code)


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
