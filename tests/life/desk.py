"""People at the lab's pages and API. A refusal is an answer like any other, and only a crash is a fault."""

import traceback
from collections.abc import Callable
from html.parser import HTMLParser
from pathlib import Path
from typing import Any

from django.test import Client

from labsite.accounts.models import User
from labsite.api.models import Token
from tests.bench import signed_in

Complain = Callable[[str, str], None]
"""Takes the kind of a fault, and its particulars."""


def crash_words(problem: BaseException) -> str:
    last = traceback.extract_tb(problem.__traceback__)[-1]
    return f"{problem!r} in {Path(last.filename).name}, {last.name}"


class Person:
    def __init__(self, username: str, complain: Complain) -> None:
        self.user, self.complain = User.objects.get(username=username), complain
        self.has_sent_a_setting = False
        """Such a change leaves no line in any record's history."""
        self.browser = signed_in(self.user)
        self.program = Client(headers={"Authorization": f"Bearer {Token.issue(self.user, 'A walk')}"})
        self.browser.raise_request_exception = self.program.raise_request_exception = False

    def get(self, path: str) -> Any:
        return self._seen(self.browser.get(path))

    def post(self, path: str, /, **fields: Any) -> Any:
        self.has_sent_a_setting |= path.startswith(("/projects/", "/equipment/")) and "/reports/" not in path
        return self._seen(self.browser.post(path, fields))

    def fill_in(self, path: str, having: str, **changes: Any) -> bool:
        """Sends the page's form that has this field, with all else as it stood. Says whether it was taken."""
        forms = Forms()
        forms.feed(self.get(path).content.decode())
        fields = next((form for form in forms.found if having in form), None)
        return fields is not None and self.post(path, **fields | changes).status_code == 302

    def api(self, method: str, path: str, /, **body: Any) -> Any:
        """The answer, or None for a refusal."""
        more = {} if method == "get" else {"data": body, "content_type": "application/json"}
        response = self._seen(getattr(self.program, method)(f"/api/v1/{path}", **more))
        return response.json() if response.status_code < 300 else None

    def _seen(self, response: Any) -> Any:
        if response.status_code >= 500:
            why = crash_words(response.exc_info[1]) if response.exc_info else response.status_code
            self.complain("crash", f"{response.request['REQUEST_METHOD']} {response.request['PATH_INFO']}: {why}")
        return response


class Forms(HTMLParser):
    """What a browser would send of each form, hidden versions included."""

    def __init__(self) -> None:
        super().__init__()
        self.found: list[dict[str, list[str]]] = []
        self.select = self.textarea = ""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name: value or "" for name, value in attrs}
        if tag == "form":
            self.found.append({})
        elif tag == "option" and self.select and ("selected" in given or not self.found[-1][self.select]):
            self.found[-1][self.select] = [given.get("value", "")]
        elif tag in ("input", "select", "textarea") and self.found and "name" in given:
            values, sort = self.found[-1].setdefault(given["name"], []), given.get("type")
            if tag != "input":
                setattr(self, tag, given["name"])
            elif sort in ("checkbox", "radio"):
                values += [given.get("value", "on")] if "checked" in given else []
            elif sort not in ("file", "submit"):
                values.append(given.get("value", ""))

    def handle_data(self, data: str) -> None:
        if self.textarea:
            self.found[-1][self.textarea] = [data.strip()]

    def handle_endtag(self, tag: str) -> None:
        if tag in ("select", "textarea"):
            setattr(self, tag, "")
