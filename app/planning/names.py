"""Records by the names that they have in solver problems: u7, i12, p3, h1."""

from app.planning.schemas import PlanBody, Stop, Target

UNIT, INCIDENT, PATIENT, HOSPITAL = "uiph"


def unit_name(unit_id: int) -> str:
    return f"{UNIT}{unit_id}"


def hospital_name(hospital_id: int) -> str:
    return f"{HOSPITAL}{hospital_id}"


def target_name(target: Target) -> str:
    if target.incident_id:
        return f"{INCIDENT}{target.incident_id}"
    return f"{PATIENT}{target.patient_id}"


def id_of(name: str) -> int:
    return int(name[1:])


def is_hospital(name: str) -> bool:
    return name[0] == HOSPITAL


def target_of(name: str) -> Target:
    return Target(id_of(name), None) if name[0] == INCIDENT else Target(None, id_of(name))


def planned_routes(plan: PlanBody) -> dict[str, list[str]]:
    return {
        unit_name(route.unit_id): [_stop_name(stop) for stop in route.stops if stop.is_planned]
        for route in plan.routes
    }


def _stop_name(stop: Stop) -> str:
    return hospital_name(stop.hospital_id) if stop.hospital_id else target_name(stop.target)
