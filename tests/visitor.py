"""A user of a real server, over HTTP with no browser."""

import requests

from tests.sites import PASSWORD


class Visitor(requests.Session):
    def __init__(self, site, username=None, token=None):
        super().__init__()
        self.url, self.trust_env = site.url, False
        if token:
            self.headers["Authorization"] = f"Bearer {token}"
        if username:
            self.get("/login/")
            assert self.send_form("/login/", username=username, password=PASSWORD).status_code == 302

    def request(self, method, url, **more):
        return super().request(method, self.url + url, **more | {"timeout": 120, "allow_redirects": False})

    def send_form(self, path, **fields):
        return self.post(path, data=fields | {"csrfmiddlewaretoken": self.cookies["csrftoken"]})

    def twin(self):
        """The same sign-in, for another thread."""
        twin = Visitor(self)
        twin.cookies.update(self.cookies)
        twin.headers.update(self.headers)
        return twin
