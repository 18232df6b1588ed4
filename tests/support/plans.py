"""Reading plans, as the API gives them."""

from datetime import datetime

from tests.support.databases import NOON


def route(plan, unit):
    return next(each for each in plan["routes"] if each["unit_id"] == unit["id"])


def stops(plan, unit):
    return route(plan, unit)["stops"]


def visits(plan, unit):
    """The ids of its incidents or patients, in order."""
    ids = (stop.get("incident_id") or stop.get("patient_id") for stop in stops(plan, unit))
    return [each for each in ids if each]


def ids(*records):
    return [record["id"] for record in records]


def minute(time):
    """Minutes after the test clock's start."""
    return (datetime.fromisoformat(time) - NOON).total_seconds() / 60


def north(minutes):
    """The place that a unit of the usual speed reaches from the town in so many minutes."""
    km = minutes * 40 / 60 / 1.3
    return {"lat": 47 + km / 111.195, "lon": 9.0}
