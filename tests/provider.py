"""An OpenID Connect provider on loopback. It signs in whoever `claims` describes."""

import base64
import hashlib
import json
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

import jwt
from cryptography.hazmat.primitives.asymmetric import rsa

CLIENT, SECRET = "hardpan", "a-client-secret"
KEY = rsa.generate_private_key(65537, 2048)


class Provider(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url, self.claims, self.challenge = f"http://127.0.0.1:{self.server_port}", {}, ""
        self.environment = {
            "HARDPAN_OIDC_ISSUER": self.url,
            "HARDPAN_OIDC_CLIENT_ID": CLIENT,
            "HARDPAN_OIDC_CLIENT_SECRET": SECRET,
            "HARDPAN_OIDC_NAME": "Acme",
        }
        threading.Thread(target=self.serve_forever, args=[0.02], daemon=True).start()

    def __exit__(self, *problem):
        self.shutdown()
        self.server_close()


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        provider, asked = self.server, dict(parse_qsl(urlsplit(self.path).query))
        if self.path.startswith("/authorize"):
            provider.challenge = asked["code_challenge"]
            back = f"{asked['redirect_uri']}?{urlencode({'code': 'one-code', 'state': asked['state']})}"
            return self.answer({}, 302, Location=back)
        if self.path == "/userinfo":
            return self.answer(provider.claims)
        if self.path == "/jwks":
            return self.answer({"keys": [jwt.algorithms.RSAAlgorithm.to_jwk(KEY.public_key(), True) | {"kid": "1"}]})
        paths = {"authorization_endpoint": "authorize", "token_endpoint": "token", "userinfo_endpoint": "userinfo"}
        named = {name: f"{provider.url}/{path}" for name, path in (paths | {"jwks_uri": "jwks"}).items()}
        self.answer(named | {"issuer": provider.url})

    def do_POST(self):
        given = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        proof = base64.urlsafe_b64encode(hashlib.sha256(given["code_verifier"].encode()).digest()).decode().rstrip("=")
        if (given["client_secret"], given["code"], proof) != (SECRET, "one-code", self.server.challenge):
            return self.answer({"error": "invalid_grant"}, 400)
        claims = {"iss": self.server.url, "aud": CLIENT, "exp": time.time() + 60} | self.server.claims
        self.answer({"access_token": "access", "id_token": jwt.encode(claims, KEY, "RS256", {"kid": "1"})})

    def answer(self, body, status=200, **headers):
        self.send_response(status)
        for name, value in (headers | {"Content-Type": "application/json"}).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(json.dumps(body).encode())

    def log_message(self, *line):
        pass
