"""Repeats and limits."""

from concurrent.futures import ThreadPoolExecutor

from app.core.paths import resource_folder
from app.web.limits import MEGABYTE
from tests.support.databases import sqlite_only

KEY = {"Idempotency-Key": "tap-1"}
JSON = {"Content-Type": "application/json"}


def test_nine_sendings_at_once_store_one_note(api):
    def send(_):
        return api.request("POST", "journal", json={"text": "Gas off"}, headers=KEY)

    with ThreadPoolExecutor(9) as pool:
        answers = {(answer.status_code, answer.text) for answer in pool.map(send, range(9))}

    assert [status for status, _ in answers] == [201]
    assert len(api.items("journal", q="gas")) == 1


def test_a_key_belongs_to_one_request_of_one_account(api):
    api.request("POST", "journal", json={"text": "One"}, headers=KEY)
    other = {"json": {"text": "Two"}, "headers": KEY}
    assert api.request("POST", "journal", **other).status_code == 422
    assert api.acting_as("dispatcher").request("POST", "journal", **other).status_code == 201


def test_a_refused_request_does_not_use_up_its_key(api):
    assert api.request("POST", "units", json={"name": "E1"}, headers=KEY).status_code == 422
    whole = {"name": "E1", "lat": 47, "lon": 9}
    assert api.request("POST", "units", json=whole, headers=KEY).status_code == 201


@sqlite_only
def test_a_large_body_is_refused_whether_or_not_it_declares_its_size(api):
    for body in (b" " * 2 * MEGABYTE, iter([b" " * MEGABYTE] * 2)):
        response = api.request("POST", "incidents", content=body, headers=JSON)
        assert (response.status_code, response.json()["status"]) == (413, 413)


@sqlite_only
def test_unreadable_bodies_say_what_is_wrong(api):
    causes = {b"[" * 50_000: "nested", b'{"title":': "not JSON"}
    for body, cause in causes.items():
        assert cause in api.expecting(422, "POST", "units", content=body, headers=JSON)["detail"]
    as_form = api.expecting(422, "POST", "units", data={"name": "E1"})
    assert "Content-Type" in as_form["detail"]
    assert api.incident(description="[" * 100)["description"] == "[" * 100


@sqlite_only
def test_the_limit_on_open_incidents_leaves_out_closed_ones(api, settings):
    settings.max_open_incidents = 1
    first = api.incident()
    assert api.incident(expect=409)["reason"] == "limit_reached"
    api.patch(f"incidents/{first['id']}", status="closed")
    api.incident(expect=201)


@sqlite_only
def test_static_files_are_revalidated_and_stay_inside_their_folder(http):
    packed = http.get("/static/js/page.js")
    plain = http.get("/static/js/page.js", headers={"Accept-Encoding": "identity"})
    assert packed.text == plain.text == (resource_folder("static") / "js/page.js").read_text()
    unchanged = {"If-None-Match": packed.headers["etag"]}
    assert http.get("/static/js/page.js", headers=unchanged).status_code == 304
    assert http.get("/static/%2e%2e/pyproject.toml").status_code == 404


@sqlite_only
def test_a_style_sheet_comes_with_those_that_it_imports(http):
    joined = http.get("/static/css/board.css").text
    assert "@import" not in joined
    assert http.get("/static/css/board/timeline.css").text in joined
