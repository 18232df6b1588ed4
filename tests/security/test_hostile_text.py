"""Markup, template syntax and formulas in every text field stay text everywhere."""

import csv
import io

import openpyxl
from playwright.sync_api import expect

from tests.support.browser import accessibility_faults
from tests.support.databases import sqlite_only
from tests.support.routes import all_routes, readable_paths
from tests.support.situations import fill_operation

pytestmark = sqlite_only

# Evaluated anywhere, it would turn into a number.
HOSTILE = "=1+1\"'></script><x-evil onclick=a>{{1669*1997}}${1669*1997}{%x%}"
EVALUATED = str(1669 * 1997)


def cells_of(response):
    if "spreadsheet" in response.headers["content-type"]:
        sheets = openpyxl.load_workbook(io.BytesIO(response.content))
        cells = [cell for sheet in sheets for row in sheet for cell in row]
        return [(str(cell.value), cell.data_type == "f") for cell in cells]
    rows = csv.reader(io.StringIO(response.content.decode("utf-8-sig")))
    return [(cell, cell.startswith("=")) for row in rows for cell in row]


def test_no_page_export_or_header_is_changed_by_it(http, api):
    ids, headers = fill_operation(api, HOSTILE), {"Authorization": f"Bearer {api.token}"}
    pages_with_it, tables_with_it = 0, 0
    for path in readable_paths(all_routes(http.app), ids):
        response = http.get(path, headers=headers)
        kind = response.headers.get("content-type", "")
        assert response.status_code < 500, path
        assert "<x-evil" not in str(response.headers), path
        if "html" in kind:
            assert "<x-evil" not in response.text, path
            assert EVALUATED not in response.text, path
            pages_with_it += "&lt;x-evil" in response.text
        elif "csv" in kind or "spreadsheet" in kind:
            cells = cells_of(response)
            assert not any(is_formula for _, is_formula in cells), path
            tables_with_it += any(HOSTILE in text for text, _ in cells)
    assert pages_with_it > 20
    assert tables_with_it > 10


def test_every_page_shows_it_as_text_and_is_accessible(server, shared_app, new_page):
    api = server.api
    ids = fill_operation(api, HOSTILE)
    page = new_page(server.url + api.sign_in_path("admin"))
    paths = [p for p in readable_paths(all_routes(shared_app), ids) if not p.startswith("/api/")]
    answers = {path: page.request.get(server.url + path) for path in paths}
    whole = [path for path, got in answers.items() if got.ok and b"<html" in got.body()[:200]]
    assert len(whole) > 20
    records = [
        f"{kind}-{ids[f'{kind}_id']}" for kind in ("incident", "unit", "hospital", "patient")
    ]
    views = [*whole, f"/operations/flood/field?unit={ids['unit_id']}"]
    views += [f"/operations/flood?{record}#{record}" for record in records]

    faults = {}
    for path in views:
        page.goto(server.url + path)
        if "#" in path:
            page.locator("#record").get_by_text("History", exact=True).click()
            expect(page.get_by_role("textbox", name="Note", exact=True)).to_be_visible()
        elif path == "/docs":
            # From 150 routes on, Swagger UI draws only those that are in view.
            expect(page.get_by_text("List Operations")).to_be_visible()
        assert page.locator("x-evil").count() == 0, path
        assert EVALUATED not in page.locator("body").inner_text(), path
        faults[path] = accessibility_faults(page)
    assert {path: found for path, found in faults.items() if found} == {}
