import re

import pytest

from app.accounts.sign_in import TRIES_PER_NAME, invite_first_admin
from app.web.identity import SESSION_COOKIE, csrf_token
from tests.support.databases import sqlite_only
from tests.support.service import turnout

PASSWORD = "correct horse battery"


def submit(http, path, **fields):
    form = http.get(path).text
    fields["csrf_token"] = re.search(r'name="csrf_token" value="(\w+)"', form)[1]
    return http.post(path, data=fields, follow_redirects=False)


def sign_in(http, password=PASSWORD, **more):
    return submit(http, "/sign-in", name="Desk One", password=password, **more)


@pytest.fixture
def user(api):
    return api.post("/users", name="desk one", password=PASSWORD, role="dispatcher")


@sqlite_only
def test_an_unattended_session_cannot_guess_its_password_without_end(http, user):
    headers = {"X-CSRF-Token": csrf_token(sign_in(http).cookies[SESSION_COOKIE])}
    guess = {"current": "a wrong guess", "password": PASSWORD.upper()}
    answers = [
        http.post("/api/v1/me/password", json=guess, headers=headers).status_code
        for _ in range(TRIES_PER_NAME + 1)
    ]
    assert answers == [422] * TRIES_PER_NAME + [429]


def test_a_session_writes_only_with_its_csrf_token_and_ends_at_sign_out(http, api, user):
    cookie = sign_in(http).headers["set-cookie"]
    assert "HttpOnly" in cookie
    token = {"X-CSRF-Token": csrf_token(session := http.cookies[SESSION_COOKIE])}
    note = {"url": api.url("journal"), "json": {"text": "Hello"}}
    assert http.post(**note).status_code == 403
    assert http.post(**note, headers={"X-CSRF-Token": csrf_token("other")}).status_code == 403
    assert http.post(**note, headers=token).status_code == 201

    http.post("/sign-out", headers=token)
    http.cookies.set(SESSION_COOKIE, session)
    assert http.get("/api/v1/me").status_code == 401


def test_guessing_is_slowed_down(http, user, clock):
    assert {sign_in(http, "wrong").status_code for _ in range(TRIES_PER_NAME)} == {401}
    assert sign_in(http).status_code == 429
    clock.advance(6)
    assert sign_in(http).status_code == 303


@sqlite_only
def test_sign_in_is_neither_forged_nor_used_to_redirect_elsewhere(http, user):
    forged = http.post("/sign-in", data={"name": "desk one", "password": PASSWORD})
    assert forged.status_code == 403
    targets = {"/operations/flood": "/operations/flood", "//a.test": "/", "/\\a.test": "/"}
    for asked, allowed in targets.items():
        assert sign_in(http, next=asked).headers["location"] == allowed


@sqlite_only
def test_the_setup_link_works_once(http, database):
    with database.write() as ctx:
        path = f"/setup/{invite_first_admin(ctx)}"
    assert submit(http, path, name="chief", password="short").status_code == 422
    assert submit(http, path, name="chief", password=PASSWORD).status_code == 303
    admin = http.get("/api/v1/me").json()
    assert admin["role"] == "admin"

    assert submit(http, path, name="second", password=PASSWORD).status_code == 401
    with database.write() as ctx:
        assert invite_first_admin(ctx) is None


@sqlite_only
def test_no_secret_is_stored_as_given(http, api, user, database):
    new = {"json": {"name": "feed", "role": "viewer"}, "headers": {"Idempotency-Key": "k"}}
    token = api.expecting(201, "POST", "/tokens", **new)["token"]
    assert api.expecting(201, "POST", "/tokens", **new)["token"] is None
    sign_in(http)

    stored = b"".join(path.read_bytes() for path in database.settings.data_dir.glob("turnout.db*"))
    assert b"desk one" in stored
    for secret in (token, api.token, PASSWORD, http.cookies[SESSION_COOKIE]):
        assert secret.encode() not in stored


def test_the_last_admin_cannot_be_locked_out(api):
    admin = api.post("/users", name="chief", password=PASSWORD, role="admin")
    api.post(f"/accounts/{admin['id']}/revoke", expect=409)
    api.patch(f"/accounts/{admin['id']}", role="viewer", expect=409)
    api.patch(f"/accounts/{admin['id']}", operation="flood", expect=409)

    api.post("/users", name="local", password=PASSWORD, role="admin", operation="flood")
    api.post(f"/accounts/{admin['id']}/revoke", expect=409)
    api.post("/users", name="deputy", password=PASSWORD, role="admin")
    api.patch(f"/accounts/{admin['id']}", operation="flood")


@sqlite_only
@pytest.mark.parametrize("name", ["Desk\N{NO-BREAK SPACE}2", "Ali\N{ZERO WIDTH NON-JOINER}reza"])
def test_any_name_that_a_user_can_have_signs_in(http, api, name):
    api.post("/users", name=name, password=PASSWORD, role="viewer")
    assert SESSION_COOKIE in submit(http, "/sign-in", name=name, password=PASSWORD).cookies
    assert submit(http, "/sign-in", name=f"{name}\0", password=PASSWORD).status_code == 401


@sqlite_only
def test_commands_make_tokens_and_reset_passwords(http, api, user, settings):
    unit = api.unit()
    made = turnout(settings, "token", "create", "crew", "--role", "field", "--unit", unit["id"])
    api.token = made.stdout.splitlines()[-1]
    assert api.get("/me")["unit_ids"] == [unit["id"]]

    sign_in(http)
    password = turnout(settings, "user", "reset", "desk one").stdout.strip()
    assert http.get("/api/v1/me").status_code == 401
    assert (sign_in(http).status_code, sign_in(http, password).status_code) == (401, 303)

    refused = turnout(settings, "token", "create", "x", "--role", "viewer", "--operation", "nope")
    assert (refused.returncode, refused.stderr) == (
        2,
        "Error: operation: there is no operation 'nope'\n",
    )
