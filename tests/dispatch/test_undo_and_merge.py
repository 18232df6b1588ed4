from tests.support.databases import sqlite_only


def undo(api, job, **options):
    return api.post(f"assignments/{job['id']}/undo", **options)


def test_undoing_done_restores_the_incident_the_queue_and_the_position(api):
    unit, incident = api.unit(), api.incident()
    job, queued = api.send(unit, incident), api.send(unit, api.incident(lat=47.05))
    api.report(job, "en_route")
    api.report(job, "done")

    assert undo(api, job)["status"] == "en_route"
    assert api.get(f"incidents/{incident['id']}")["status"] == "open"
    now = api.get(f"units/{unit['id']}")
    assert (now["assignment_id"], now["queued_assignment_ids"]) == (job["id"], [queued["id"]])
    assert now["lat"] == unit["lat"]
    actions = [e["action"] for e in api.items("journal", kind="assignment", record_id=job["id"])]
    assert actions == ["created", "en_route", "done", "undone"]


def test_done_cannot_be_undone_once_the_next_job_is_under_way(api):
    unit = api.unit()
    job, second = api.send(unit, api.incident()), api.send(unit, api.incident())
    api.report(job, "done")
    api.report(second, "en_route")
    assert undo(api, job, expect=409)["reason"] == "unit_busy"


def test_a_double_tap_on_undo_takes_back_one_step(api):
    job = api.send(api.unit(), api.incident())
    api.report(job, "en_route")
    api.report(job, "on_scene")
    undo(api, job, status="on_scene")
    assert undo(api, job, status="on_scene", expect=409)["reason"] == "moved_on"


def test_undoing_an_arrival_turns_the_bed_back_into_a_reservation(api):
    hospital = api.hospital(beds=2)
    job = api.collect(api.ambulance(), api.patient(), hospital)
    api.report(job, "at_hospital")
    undo(api, job)
    now = api.get(f"hospitals/{hospital['id']}")
    assert (now["beds_reserved"], now["beds_arrived"]) == (1, 0)


def test_a_recall_cannot_be_undone_once_the_bed_is_taken(api):
    hospital = api.hospital(beds=1)
    job = api.collect(api.ambulance(), api.patient(), hospital)
    api.report(job, "recalled")
    api.collect(api.ambulance(), api.patient(), hospital)
    assert undo(api, job, expect=409)["reason"] == "no_bed"


def test_a_near_and_recent_incident_is_flagged_as_a_possible_duplicate(api, clock):
    first = api.incident()
    assert api.incident(lat=47.01)["possible_duplicate_ids"] == []
    assert api.incident(lat=47.0005)["possible_duplicate_ids"] == [first["id"]]
    clock.advance(180)
    assert api.items("incidents/similar", lat=47, lon=9) == []


def test_a_merge_keeps_the_graver_facts_and_can_be_undone(api):
    survivor = api.incident(severity=2, requires={"fire": 2})
    duplicate = api.incident(severity=5, requires=["fire", "medical"], first=True)
    job, patient = api.send(api.unit(), duplicate), api.patient(incident_id=duplicate["id"])

    def owners():
        paths = f"assignments/{job['id']}", f"patients/{patient['id']}"
        return {api.get(path)["incident_id"] for path in paths}

    api.post(f"incidents/{duplicate['id']}/merge", into_id=survivor["id"])
    merged = api.get(f"incidents/{survivor['id']}")
    assert (merged["severity"], merged["needs_left"]) == (5, {"fire": 1, "medical": 1})
    assert (merged["first"], owners()) == (True, {survivor["id"]})

    api.patch(f"incidents/{survivor['id']}", severity=4)
    assert api.post(f"incidents/{duplicate['id']}/unmerge")["status"] == "open"
    apart = api.get(f"incidents/{survivor['id']}")
    assert (apart["severity"], apart["requires"]) == (4, {"fire": 2})
    assert owners() == {duplicate["id"]}


@sqlite_only
def test_merging_stops_at_the_most_needs_that_can_be_planned(api):
    keys = [api.post("/capabilities", key=f"k{n}", name=f"K{n}")["key"] for n in range(64)]
    survivor, *others = (api.incident(requires=keys[at : at + 16]) for at in range(0, 64, 16))
    for other, status in zip(others, (200, 200, 409), strict=True):
        api.post(f"incidents/{other['id']}/merge", status, into_id=survivor["id"])


def test_a_unit_sent_to_both_halves_of_a_merge_goes_once(api):
    unit, survivor, duplicate = api.unit(), api.incident(), api.incident()
    api.send(unit, duplicate)
    api.send(unit, survivor)
    api.post(f"incidents/{duplicate['id']}/merge", into_id=survivor["id"])
    assert [job["status"] for job in api.items("assignments")] == ["dispatched", "recalled"]


def test_work_done_before_a_mistaken_merge_does_not_close_the_other_incident(api, clock):
    untouched, half_done = api.incident(requires=["fire"]), api.incident(requires={"fire": 2})
    api.report(api.send(api.unit(), half_done), "done")
    clock.advance(1)
    api.post(f"incidents/{half_done['id']}/merge", into_id=untouched["id"])
    api.post(f"incidents/{half_done['id']}/unmerge")
    assert [each["needs_left"] for each in api.items("incidents")] == [{"fire": 1}] * 2


def test_an_unmerge_reopens_what_the_other_incidents_unit_closed(api, clock):
    untouched, in_hand = api.incident(requires=["fire"]), api.incident(requires=["fire"])
    job = api.send(api.unit(), in_hand)
    api.report(job, "on_scene")
    clock.advance(1)
    api.post(f"incidents/{in_hand['id']}/merge", into_id=untouched["id"])
    api.report(job, "done")
    api.post(f"incidents/{in_hand['id']}/unmerge")
    assert [each["status"] for each in api.items("incidents")] == ["open", "closed"]
