"""Crews that do not answer, do not move, or stay too long."""

from tests.support.databases import sqlite_only


def test_a_silent_crew_is_flagged_with_the_next_best_unit(api, clock, flags, follow):
    silent = api.unit()
    api.unit(name="Police", capabilities=["police"], lat=47.001)
    barred = api.unit(name="Barred", lat=47.001)
    api.post(f"units/{api.unit(name='Resting', lat=47.001)['id']}/rest")
    api.send(api.unit(name="Busy", lat=47.001), api.incident(severity=1))
    api.unit(name="Slow", lat=47.02, speed_kmh=5)
    best = api.unit(name="Engine 2", lat=47.03)
    fire = api.incident(severity=5, forbidden_unit_ids=[barred["id"]])
    job, queued = api.send(silent, fire), api.send(silent, api.incident())

    clock.advance(minutes=1.75)
    assert flags() == {}
    clock.advance(minutes=0.25)
    flag, other = (each for each in api.items("attention") if each["reason"] == "no_response")
    assert (flag["grave"], other["grave"]) == (True, False)
    assert (flag["unit_id"], flag["incident_id"]) == (silent["id"], fire["id"])
    assert flag["action"]["body"] == {"unit_id": best["id"]} != other["action"]["body"]
    assert "takes Engine 1 out of service" in flag["detail"]

    new = follow(flag["action"])
    assert (new["unit_id"], new["incident_id"]) == (best["id"], fire["id"])
    for ended in (job, queued):
        assert api.get(f"assignments/{ended['id']}")["status"] == "recalled"
    assert api.get(f"units/{silent['id']}")["status"] == "out_of_service"

    clock.advance(minutes=2)
    assert "recall_unheard" not in flags()
    back = flags()["unreached"]["action"]
    assert api.patch(back["path"], **back["body"])["status"] == "free"
    assert "unreached" not in flags()


@sqlite_only
def test_a_silent_crew_that_the_board_only_counts_has_its_offer_too(api, clock, http, monkeypatch):
    monkeypatch.setattr("app.web.board.attention.MOST_LISTED_WITHOUT_FILTER", 1)
    units = [api.unit(name=f"Engine {number}") for number in range(4)]
    api.send(units[0], api.incident(severity=5))
    api.send(units[1], api.incident(severity=1))
    clock.advance(minutes=2)
    silent = [each for each in api.items("attention") if each["reason"] == "no_response"]
    assert [each["action"]["path"].endswith("replace") for each in silent] == [True, True]
    http.get(api.sign_in_path())
    assert http.get("/operations/flood").text.count("instead</button>") == 1
    assert (
        "instead</button>" in http.get(f"/operations/flood/board/record/unit/{units[1]['id']}").text
    )


def test_a_recall_is_flagged_until_the_crew_is_heard_or_has_another_job(api, clock, flags, follow):
    unit = api.unit()

    def recall_on_the_way():
        job = api.report(api.send(unit, api.incident()), "en_route")
        clock.advance(minutes=1)
        return api.report(job, "recalled")

    api.report(api.send(unit, api.incident()), "recalled")  # a slip
    clock.advance(minutes=2)
    assert flags() == {}

    job = recall_on_the_way()
    clock.advance(minutes=1.75)
    assert flags() == {}
    clock.advance(minutes=0.25)
    flag = flags()["recall_unheard"]
    assert flag["assignment_id"] == job["id"]
    follow(flag["action"])
    assert flags() == {}

    recall_on_the_way()
    api.send(unit, api.incident())
    clock.advance(minutes=2)
    assert list(flags()) == ["no_response"]


@sqlite_only
def test_an_answer_ends_the_flag_and_stops_a_replacement(api, clock, flags, follow):
    api.patch("", response_minutes=0.5)
    unit, _ = api.unit(), api.unit(name="Engine 2")
    crew, job = api.acting_as("field", unit_ids=[unit["id"]]), api.send(unit, api.incident())
    clock.advance(minutes=0.5)
    replacement = flags()["no_response"]["action"]

    path = f"assignments/{job['id']}/acknowledge"
    api.acting_as("field").post(path, expect=403)
    first = crew.post(path, expect=200)["acknowledged_at"]
    clock.advance(minutes=0.5)
    assert crew.post(path)["acknowledged_at"] == first
    assert flags() == {}
    assert follow(replacement, expect=409)["reason"] == "moved_on"
    entries = api.items("journal", kind="assignment", record_id=job["id"])
    assert [each["replans"] for each in entries if each["action"] == "acknowledged"] == [False]

    clock.advance(minutes=10)
    assert list(flags()) == ["not_moving"]


@sqlite_only
def test_the_last_bed_goes_with_the_patient_to_the_other_ambulance(api, clock, flags, follow):
    silent, other = api.ambulance(), api.ambulance(name="Medic 2")
    hospital = api.hospital(beds=1)
    api.collect(silent, api.patient(), hospital)
    clock.advance(minutes=2)
    assert flags(api.acting_as("viewer"))["no_response"]["detail"] == ""

    new = follow(flags()["no_response"]["action"])
    assert (new["unit_id"], new["hospital_id"]) == (other["id"], hospital["id"])
    assert not new["overflow"]


@sqlite_only
def test_a_job_from_the_queue_or_from_an_undone_recall_needs_a_new_answer(api, clock, flags):
    unit = api.unit()
    first, second = api.send(unit, api.incident()), api.send(unit, api.incident())
    api.post(f"assignments/{second['id']}/acknowledge")
    api.report(first, "en_route")
    clock.advance(minutes=3)
    api.report(first, "done")
    assert flags() == {}
    clock.advance(minutes=2)
    assert flags()["no_response"]["assignment_id"] == second["id"]

    api.post(f"assignments/{second['id']}/acknowledge")
    api.report(second, "recalled")
    api.post(f"assignments/{second['id']}/undo")
    assert flags() == {}
    clock.advance(minutes=2)
    assert list(flags()) == ["no_response"]


@sqlite_only
def test_a_crew_is_overdue_by_its_first_estimate_until_it_is_heard(api, clock, flags, follow):
    # 7.2 km by road at 40 km/h take 11 minutes.
    job = api.send(api.unit(lat=47.05), api.incident(work_minutes=40, severity=1))
    api.report(job, "en_route")
    clock.advance(minutes=20)
    assert flags() == {}
    clock.advance(minutes=1)
    assert list(flags()) == ["overdue_arrival"]

    api.report(job, "on_scene")
    clock.advance(minutes=59)
    assert flags() == {}
    clock.advance(minutes=1)
    follow(flags()["overdue_on_scene"]["action"])
    assert flags() == {}
    clock.advance(minutes=20)
    assert list(flags()) == ["overdue_on_scene"]
    api.patch(f"assignments/{job['id']}", minutes_left=10)
    clock.advance(minutes=24)
    assert flags() == {}


@sqlite_only
def test_any_word_from_a_crew_on_a_job_is_a_check_in(api, clock, flags):
    api.patch("", check_in_minutes=10)
    unit, _ = api.unit(), api.unit(name="At the station")
    crew, job = api.acting_as("field", unit_ids=[unit["id"]]), api.send(unit, api.incident())
    api.patch(f"incidents/{job['incident_id']}", work_minutes=600)
    words = [
        lambda: crew.report(job, "on_scene"),
        lambda: crew.post(f"units/{unit['id']}/check-in"),
        lambda: crew.patch(f"assignments/{job['id']}", minutes_left=300),
        lambda: crew.post("field/messages", unit_id=unit["id"], text="Water on"),
    ]
    for word in words:
        word()
        clock.advance(minutes=9)
        assert "no_check_in" not in flags()
        crew.patch(f"units/{unit['id']}", lat=47.0001, lon=9.0)
        clock.advance(minutes=1)
        missed = [each for each in api.items("attention") if each["reason"] == "no_check_in"]
        assert [(each["unit_id"], each["grave"]) for each in missed] == [(unit["id"], True)]
