import re
from datetime import timedelta

import pytest
import requests
from axes.models import AccessAttempt
from django.core.management import call_command
from django.db.models import F
from django.test import Client

from labsite import environment
from labsite.accounts.links import password_link
from labsite.accounts.models import User
from labsite.api.models import Token
from tests.authenticator import code_for
from tests.bench import signed_in
from tests.provider import Provider
from tests.sites import PASSWORD

NEW = dict.fromkeys(("new_password1", "new_password2"), "another-long-password")


@pytest.fixture
def pat(bench):
    bench.supervisor.set_password(PASSWORD)
    bench.supervisor.save()
    return bench.supervisor


def sign_in(password=PASSWORD):
    client = Client()
    client.page = client.post("/login/", {"username": "Supervisor", "password": password}, follow=True)
    return client


def is_in(client):
    return client.get("/projects/").status_code == 200


def token_works(token):
    return Client().get("/api/v1/projects", headers={"Authorization": f"Bearer {token}"}).status_code == 200


def set_up_app(client):
    """Returns the app's secret, and the recovery codes."""
    page = client.get("/sign-in/app/", follow=True)
    page = client.post("/sign-in/confirm/?next=/sign-in/app/", {"password": PASSWORD}, follow=True)
    secret = re.search(r'id="secret">(\w+)', page.text)[1]
    page = client.post("/sign-in/app/", {"code": code_for(secret)}, follow=True)
    return secret, re.findall(r'<li class="hash">(\d+)', page.text)


def test_a_try_during_a_lockout_does_not_restart_it(pat):
    def pass_time(minutes):
        AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=minutes))

    assert [sign_in("wrong").page.status_code for _ in range(5)] == [200] * 4 + [429]
    pass_time(10)
    assert [sign_in(each).page.status_code for each in ("wrong", PASSWORD)] == [429, 429]
    pass_time(6)
    assert is_in(sign_in())


@pytest.mark.parametrize("way", ["the page", "a link"])
def test_a_new_password_revokes_tokens(bench, pat, way):
    token, other = Token.issue(pat, "own"), Token.issue(bench.admin, "another's")
    client = sign_in()
    assert token_works(token)
    if way == "the page":
        client.post("/password/", NEW | {"old_password": PASSWORD})
    else:
        client.post(client.get(password_link(User.objects.get(pk=pat.pk), bench.lab)).url, NEW)
    assert (token_works(token), token_works(other), is_in(client)) == (False, True, True)


def test_a_stronger_hash_or_a_new_name_revokes_nothing(pat, settings):
    token = Token.issue(pat, "own")
    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.ScryptPasswordHasher", *settings.PASSWORD_HASHERS]
    client, pat = sign_in(), User.objects.get(pk=pat.pk)
    pat.name = "Pat"
    pat.save()
    assert (pat.password[:6], token_works(token), is_in(client)) == ("scrypt", True, True)


def test_opening_an_account_again_brings_back_no_token_and_no_session(bench, pat):
    token, client = Token.issue(pat, "own"), sign_in()
    details = {"name": "Pat", "username": "supervisor", "role": "supervisor"}
    for active in ({}, {"is_active": "on"}):
        assert signed_in(bench.admin).post(f"/people/{pat.pk}/", details | active).status_code == 302
    assert (token_works(token), is_in(client), is_in(sign_in())) == (False, False, True)


def test_with_a_second_factor_a_password_alone_opens_nothing_and_a_code_works_once(pat):
    secret, spare = set_up_app(sign_in())
    for code in (code_for(secret, 30), spare[0]):
        first, second = sign_in(), sign_in()
        assert not is_in(first)
        for client in (first, second):
            client.post("/login/code/", {"code": code})
        assert (is_in(first), is_in(second)) == (True, False)


def test_five_wrong_codes_stop_even_the_right_one(pat):
    secret, _ = set_up_app(sign_in())
    for _ in range(5):
        sign_in().post("/login/code/", {"code": "12345"})
    page = (client := sign_in()).post("/login/code/", {"code": code_for(secret, 30)})
    assert (is_in(client), "Too many" in page.text) == (False, True)


def test_a_password_link_does_not_pass_by_the_second_factor(bench, pat):
    set_up_app(sign_in())
    client = Client()
    answer = client.post(client.get(password_link(User.objects.get(pk=pat.pk), bench.lab)).url, NEW)
    assert (answer.url, is_in(client)) == ("/login/code/", False)


@pytest.mark.parametrize("way", ["an admin", "the command"])
def test_a_lost_second_factor_is_removed(bench, pat, way):
    set_up_app(sign_in())
    if way == "an admin":
        signed_in(bench.admin).post(f"/people/{pat.pk}/reset/", {"second_factor": ""})
    else:
        call_command("remove_second_factor", "Supervisor")
    assert is_in(sign_in())


def test_a_lab_can_ask_reviewers_for_a_second_factor(bench, pat):
    bench.lab.needs_second_factor = True
    bench.lab.save()
    client = sign_in()
    assert (client.get("/review/").url, is_in(signed_in(bench.technician))) == ("/sign-in/", True)
    set_up_app(client)
    assert is_in(client)


@pytest.fixture
def provider(settings, monkeypatch):
    with Provider() as provider:
        for name, value in provider.environment.items():
            monkeypatch.setenv(name, value)
        monkeypatch.setenv("NO_PROXY", "127.0.0.1")
        settings.SOCIALACCOUNT_PROVIDERS = environment.identity_provider()
        yield provider


def through(provider, client=None, query="", **claims):
    client = client or Client()
    provider.claims = {"sub": "7", "email": "Supervisor@example.com", "email_verified": True} | claims
    back = requests.get(client.post(f"/login/work/{query}").url, allow_redirects=False).headers["Location"]
    client.page = client.get(back, follow=True)
    return client


def test_the_provider_signs_in_by_a_verified_address_first_and_by_its_subject_from_then_on(pat, provider):
    assert "Sign in with Acme" in Client().get("/login/").text
    assert through(provider, query="?next=/review/").page.redirect_chain == [("/review/", 302)]
    assert through(provider, email="married@example.com").page.wsgi_request.user == pat
    assert (is_in(through(provider, sub="a newcomer with that address")), is_in(sign_in())) == (False, True)


@pytest.mark.parametrize(
    ("claims", "said"),
    [
        ({"email_verified": False}, "not linked to anyone"),
        ({"email": "stranger@example.com"}, "not linked to anyone"),
        ({"aud": "another client"}, "did not finish"),
        ({"iss": "https://another.example"}, "did not finish"),
        ({"exp": 1000}, "did not finish"),
    ],
)
def test_the_provider_opens_no_account_on_a_doubtful_answer_and_makes_none(pat, provider, claims, said):
    client = through(provider, **claims)
    assert (is_in(client), said in client.page.text, User.objects.count()) == (False, True, 5)


def test_a_person_links_an_account_whose_address_is_not_verified(pat, provider):
    client = through(provider, sign_in(), "?process=connect", email_verified=False)
    assert not is_in(through(provider, email_verified=False))
    client.post("/sign-in/confirm/", {"password": PASSWORD})
    assert is_in(through(provider, email_verified=False))


def test_the_provider_passes_by_neither_a_closed_account_nor_a_second_factor(pat, provider):
    set_up_app(through(provider))
    assert through(provider).page.redirect_chain == [("/login/code/", 302)]
    pat.is_active = False
    pat.save()
    assert "not linked to anyone" in through(provider).page.text


def test_another_providers_subject_of_the_same_name_is_another_person(pat, provider, settings):
    through(provider)
    with Provider() as other:
        settings.SOCIALACCOUNT_PROVIDERS["openid_connect"]["APPS"][0]["settings"]["server_url"] = other.url
        assert not is_in(through(other, email="stranger@example.com"))
    assert "did not finish" in Client().post("/login/work/", follow=True).text
