from app.commands.demo import demo_settings
from app.exercise.demo import admitting, start_demo
from tests.support.api import Api
from tests.support.databases import sqlite_only


def sign_in(http, path):
    http.cookies.clear()
    return http.get(path, follow_redirects=False).status_code


def test_each_demo_is_fresh_and_its_link_ends_with_it(http, database):
    start_demo(database)
    with admitting(database, start_demo(database)) as path:
        assert path.endswith("/operations/demo-2") and sign_in(http, path) == 303
        assert http.get("/api/v1/operations/demo").status_code == 200
    assert sign_in(http, path) == 401
    api = Api(http, database, slug="demo-2")
    assert len(api.get("plan")["routes"]) == 23 and len(api.items("assignments")) > 15
    operations = api.items("/operations")
    states = {each["slug"]: (each["archived"], each["clock_speed"]) for each in operations}
    assert states == {"demo": (True, 0), "demo-2": (False, 15)}


@sqlite_only
def test_beside_a_real_operation_the_link_opens_only_the_demo(api):
    with admitting(api.database, start_demo(api.database)) as path:
        sign_in(api.http, path)
        assert api.http.get("/api/v1/operations/demo").status_code == 200
        assert api.http.get(f"/api/v1/operations/{api.slug}").status_code == 403


def test_the_demo_keeps_to_its_own_data_unless_told_where(monkeypatch, tmp_path):
    monkeypatch.setenv("TURNOUT_DATABASE_URL", "sqlite:///real.db")
    monkeypatch.delenv("TURNOUT_DATA_DIR")
    assert (demo_settings().data_dir.name, demo_settings().database_url) == ("turnout-demo", None)
    monkeypatch.setenv("TURNOUT_DATA_DIR", str(tmp_path))
    assert (demo_settings().data_dir, demo_settings().database_url) == (
        tmp_path,
        "sqlite:///real.db",
    )
