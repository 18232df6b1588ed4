"""Every route, with every role and with none."""

import pytest
from starlette.routing import Mount

from app.core.actor import Role
from app.web.routing import PUBLIC, Router, rule_of
from tests.support.databases import sqlite_only
from tests.support.routes import all_routes, readable_paths, text_of
from tests.support.situations import PATIENT_SECRET, fill_operation

pytestmark = sqlite_only

# Written out, so that widening anyone's access takes a change here too.
OPEN_TO_ALL = {
    "GET /docs",
    "GET /field-worker.js",
    "GET /healthz",
    "GET /openapi.json",
    "GET /readyz",
    "GET /setup/{secret}",
    "GET /sign-in",
    "GET /sign-in/{secret}",
    "GET /track",
    "GET /trust",
    "GET /trust/turnout.crt",
    "GET OP/field.webmanifest",
    "HEAD /healthz",
    "HEAD /readyz",
    "POST /setup/{secret}",
    "POST /sign-in",
    "POST /track",
}
OWN_ACCOUNT = {"POST /sign-out", "POST /me/password"}
MAY_SEND = {
    Role.VIEWER: OWN_ACCOUNT,
    Role.HOSPITAL: OWN_ACCOUNT | {"PATCH OP/hospitals/{hospital_id}"},
    Role.FIELD: OWN_ACCOUNT
    | {
        "DELETE OP/closures/{closure_id}",
        "PATCH OP/assignments/{assignment_id}",
        "PATCH OP/closures/{closure_id}",
        "PATCH OP/patients/{patient_id}",
        "PATCH OP/units/{unit_id}",
        "POST OP/assignments/{assignment_id}/acknowledge",
        "POST OP/assignments/{assignment_id}/backup",
        "POST OP/assignments/{assignment_id}/status",
        "POST OP/assignments/{assignment_id}/undo",
        "POST OP/assignments/{assignment_id}/worse",
        "POST OP/closures",
        "POST OP/closures/preview",
        "POST OP/field/messages",
        "POST OP/incidents",
        "POST OP/journal",
        "POST OP/messages/{message_id}/delivered",
        "POST OP/messages/{message_id}/read",
        "POST OP/patients",
        "POST OP/patients/batch",
        "PUT OP/units/{unit_id}/position",
        "POST OP/units/{unit_id}/check-in",
        "POST OP/units/{unit_id}/emergency",
    },
}
ADMIN_AREAS = (
    "/accounts",
    "/users",
    "/tokens",
    "/webhooks",
    "OP/channels",
    "/admin",
    "/maps/imports",
)


@pytest.fixture
def routes(http):
    return all_routes(http.app)


def test_a_route_without_a_rule_cannot_be_added(shared_app, routes):
    with pytest.raises(TypeError, match="has no rule"):
        Router().get("/forgotten")(lambda: None)
    assert all(rule_of(route.endpoint) for route in routes)
    assert [each.path for each in shared_app.routes if isinstance(each, Mount)] == ["/static"]


def test_the_rules_are_the_intended_ones(routes):
    assert {route.name for route in routes if route.roles is PUBLIC} == OPEN_TO_ALL
    guarded = [route for route in routes if route.roles is not PUBLIC]
    for role, intended in MAY_SEND.items():
        sends = {each.name for each in guarded if role in each.roles and each.method != "GET"}
        assert sends == intended
    for route in guarded:
        if route.name.split()[1].startswith(ADMIN_AREAS):
            assert route.roles == {Role.ADMIN}, route.name


@pytest.mark.parametrize("role", [None, *Role])
def test_every_route_admits_its_roles_and_no_others(http, api, routes, role):
    headers = {"Authorization": f"Bearer {api.acting_as(role).token}"} if role else {}
    for route in routes:
        if route.roles is PUBLIC:
            continue
        # Nothing by this name or id exists, so an admitted request is refused later and harmless.
        path = route.filled({"slug": "nowhere"}, otherwise="999")
        response = http.request(route.method, path, headers=headers, follow_redirects=False)
        if role in route.roles:
            assert response.status_code not in (401, 403), route.name
            assert response.status_code < 500, route.name
        else:
            assert response.status_code == (403 if role else 401), route.name


def test_an_account_of_one_operation_gets_nothing_of_another(http, api, routes):
    ids = fill_operation(api, "Faraway")
    api.patch(f"/capabilities/{ids['capability_id']}", name="Shared by all")
    api.patch(f"/call-types/{ids['call_type_id']}", name="Shared by all")
    api.post("/operations", slug="own", name="Own")
    headers = {"Authorization": f"Bearer {api.acting_as('admin', operation='own').token}"}
    for route in routes:
        if route.roles is PUBLIC or route.name in OWN_ACCOUNT:
            continue
        response = http.request(route.method, route.filled(ids), headers=headers)
        if "{slug}" in route.path or route.roles == {Role.ADMIN}:
            assert response.status_code == 403, route.name
        else:
            assert "Faraway" not in response.text, route.name


@pytest.mark.parametrize("role", ["viewer", "hospital"])
def test_patient_details_are_in_nothing_that_others_can_read(http, api, routes, role):
    ids = fill_operation(api)
    grant = {"hospital_id": api.hospital(name="Other")["id"]} if role == "hospital" else {}
    outsider = api.acting_as(role, **grant)

    def leaks(reader):
        headers = {"Authorization": f"Bearer {reader.token}"}
        answers = {path: http.get(path, headers=headers) for path in readable_paths(routes, ids)}
        return [path for path, answer in answers.items() if PATIENT_SECRET in text_of(answer)]

    assert len(leaks(api)) > 5
    assert leaks(outsider) == []
    assert outsider.items("journal", q=PATIENT_SECRET) == []


def test_crews_and_hospitals_act_only_for_themselves(api):
    own, other = api.unit(), api.unit(name="Engine 2")
    crew, job = api.acting_as("field", unit_ids=[own["id"]]), api.send(other, api.incident())
    crew.patch(f"units/{own['id']}", lat=47.1, lon=9.1)
    crew.patch(f"units/{own['id']}", capabilities=[], expect=403)
    crew.patch(f"units/{other['id']}", lat=47.1, lon=9.1, expect=403)
    crew.report(job, "en_route", expect=403)
    crew.patch(f"assignments/{job['id']}", minutes_left=1, expect=403)
    crew.post(f"assignments/{job['id']}/undo", expect=403)
    crew.incident(first=True, expect=403)

    mine, theirs = (f"hospitals/{api.hospital()['id']}" for _ in range(2))
    desk = api.acting_as("hospital", hospital_id=api.get(mine)["id"])
    desk.patch(mine, beds=3)
    desk.patch(mine, lat=1, expect=403)
    desk.patch(theirs, beds=3, expect=403)
    desk.get(f"{theirs}/inbound", expect=403)
