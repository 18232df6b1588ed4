import json

from tests.support.databases import sqlite_only
from tests.support.streams import events, next_entry


def test_a_stream_is_live_resumes_after_a_restart_and_ends_when_revoked(web_server):
    api, viewer = web_server.api, web_server.api.acting_as("viewer")
    with events(api) as full, events(viewer) as limited:
        api.patient(tag="SECRET-7")
        assert "SECRET-7" in json.dumps(next_entry(full, "patient"))
        seen = next_entry(limited, "patient")
        assert "SECRET-7" not in json.dumps(seen)

    missed = [api.incident()["id"] for _ in range(3)]
    web_server.stop()
    web_server.start()
    with events(viewer, **{"Last-Event-ID": str(seen["id"])}) as resumed:
        missed.append(api.incident()["id"])
        assert [next_entry(resumed, "incident")["record_id"] for _ in missed] == missed

        api.post(f"/accounts/{viewer.get('/me')['id']}/revoke")
        api.incident()
        assert [data for _, data in resumed if data.get("kind") == "incident"] == []


@sqlite_only
def test_a_flood_of_entries_arrives_whole_and_an_idle_stream_has_heartbeats(web_server):
    with events(web_server.api) as stream:
        batch = [{"lat": 47, "lon": 9, "triage": "black"}] * 500
        made = [web_server.api.post("patients/batch", patients=batch)["items"] for _ in range(3)]
        ids = [patient["id"] for patients in made for patient in patients]
        assert [next_entry(stream, "patient")["record_id"] for _ in ids] == ids
        assert "now" in next(data for name, data in stream if name == "heartbeat")
    with events(web_server.api, **{"Last-Event-ID": "0"}) as stream:
        assert [next_entry(stream, "patient")["record_id"] for _ in ids] == ids


@sqlite_only
def test_a_revoked_page_gets_no_more_pictures(web_server):
    viewer = web_server.api.acting_as("viewer")

    def status():
        bearer = {"Authorization": f"Bearer {viewer.token}"}
        return web_server.http.get("/operations/flood/board/picture", headers=bearer).status_code

    assert [status(), status()] == [200, 200]
    with events(viewer) as stream:
        web_server.api.post(f"/accounts/{viewer.get('/me')['id']}/revoke")
        list(stream)  # it ends once the feed has told this process
    assert status() == 401
