"""Simulated hospitals, which make room when they are full."""

from collections.abc import Collection
from dataclasses import replace
from datetime import datetime, timedelta
from typing import NamedTuple

from app.core.actor import Actor, Role
from app.dispatch.beds import beds_at, ledger
from app.dispatch.updates import update_hospital
from app.hospitals.models import Hospital
from app.hospitals.schemas import HospitalChange
from app.operations.context import OperationContext

BETWEEN_REPORTS = timedelta(minutes=45)
BEDS_FOUND = 3


class Discharge(NamedTuple):
    at: datetime
    hospital_id: int
    after_report: int


def coming_discharges(ctx: OperationContext, real_ids: Collection[int]) -> list[Discharge]:
    hospitals = [each for each in ctx.all(Hospital) if each.is_receiving]
    beds = ledger(ctx, hospitals)
    return [
        Discharge(each.beds_reported_at + BETWEEN_REPORTS, each.id, each.bed_report)
        for each in hospitals
        if beds[each.id].free == 0 and each.id not in real_ids
    ]


def make_room(ctx: OperationContext, discharge: Discharge) -> None:
    hospital = ctx.get(Hospital, discharge.hospital_id)
    if hospital.bed_report != discharge.after_report:
        return  # a dispatcher or another server was quicker
    staff = Actor(f"{hospital.name} (simulated)", Role.HOSPITAL, hospital_id=hospital.id)
    empty = beds_at(ctx, hospital).reserved + BEDS_FOUND
    update_hospital(replace(ctx, actor=staff), hospital, HospitalChange(beds=empty))
