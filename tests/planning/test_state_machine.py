"""Random commands and re-plans, with the rules checked after each. Try other SEED and STEPS."""

import os
import random
from collections import Counter
from contextlib import suppress
from datetime import datetime
from typing import NamedTuple

from app.core.errors import Refusal
from app.dispatch.beds import beds_at, ledger
from app.dispatch.jobs import live_jobs, needs_left, work_at_incidents
from app.dispatch.models import ACTIVE, WITH_PATIENT_ABOARD, Assignment, Review
from app.dispatch.reviews import IS_PENDING
from app.hospitals.models import Hospital
from app.incidents.models import Incident
from app.incidents.service import merge_chain
from app.operations.schemas import NewOperation
from app.operations.service import create_operation, enter
from app.patients.models import Patient
from app.planning.worker.replan import plan_now
from app.units.models import Unit
from tests.planning.commands import WEIGHTS, Commands

SEED, STEPS = os.environ.get("SEED", "1"), int(os.environ.get("STEPS", "200"))


def jobs_of(ctx):
    return {
        job.id: (job.unit_id, job.incident_id, job.patient_id, job.hospital_id, job.status)
        for job in live_jobs(ctx)
    }


class Bookings(NamedTuple):
    report: int
    over: int
    overflows: set
    arrivals: set


def bookings(ctx):
    jobs = ctx.all(Assignment, Assignment.status != "recalled")
    return [
        Bookings(
            hospital.bed_report,
            beds_at(ctx, hospital).over,
            {job.id for job in jobs if job.hospital is hospital and job.overflow},
            {job.id for job in jobs if job.hospital is hospital and job.has_arrived},
        )
        for hospital in ctx.all(Hospital)
    ]


def check_jobs(ctx):
    live = live_jobs(ctx)
    active = Counter(job.unit_id for job in live if job.status in ACTIVE)
    assert all(active[job.unit_id] == 1 for job in live)
    assert all(job.unit.is_usable for job in live)
    assert all(job.incident.is_open for job in live if job.incident)
    assert len({(job.unit_id, job.target) for job in live}) == len(live)
    taken = sorted(job.patient_id for job in live if job.patient)
    assert taken == [each.id for each in ctx.all(Patient, Patient.status == "assigned")]


def check_times(ctx):
    for job in ctx.all(Assignment):
        times = [datetime.fromisoformat(step["at"]) for step in job.steps]
        assert [job.created_at, *times, ctx.now] == sorted([job.created_at, *times, ctx.now])
        assert job.ended_at == (None if job.is_live else times[-1])


def check_calls(ctx, calls):
    """What each call asked for stands at its survivor, which closes only when that is met."""
    work = work_at_incidents(ctx)
    for incident in ctx.all(Incident):
        (severity, needs), survivor = calls[incident.id], merge_chain(ctx, incident)[-1]
        assert survivor.severity >= severity
        assert not Counter(needs) - Counter(survivor.requires)
        if incident.status == "closed" and not incident.closed_by_hand:
            assert not needs_left(incident, work[incident.id])


def check_patients(ctx, before):
    """Nobody who needs care leaves the plan, or waits for a rescue that is off, unseen."""
    pending = {(each.reason, each.patient_id) for each in ctx.all(Review, IS_PENDING)}
    sites, jobs = {each.id: each for each in ctx.all(Incident)}, ctx.all(Assignment)
    aboard = {job.patient_id for job in jobs if job.status in WITH_PATIENT_ABOARD}
    for patient in ctx.all(Patient):
        site, own = sites[patient.incident_id], [job for job in jobs if job.patient is patient]
        assert site.status != "merged"
        needs_care = patient.closed_at is None and patient.triage != "black"
        if needs_care and patient.trapped and site.closed_by_hand and patient.id not in aboard:
            was_collected = any(job.arrived_at for job in own)
            assert was_collected or ("trapped_at_closed", patient.id) in pending
        if patient.status == "done" and patient.triage.is_transported:
            assert any(job.has_arrived for job in own)
        if before is not None and patient.triage == "black" != before[patient.id]:
            assert ("field_change", patient.id) in pending


def check_ledger(ctx):
    every_job = ctx.all(Assignment)
    for hospital in ctx.all(Hospital):
        jobs = [job for job in every_job if job.hospital is hospital]
        beds = beds_at(ctx, hospital)
        assert beds.reserved == sum(job.is_live and not job.has_arrived for job in jobs)
        assert beds.arrived <= sum(job.has_arrived for job in jobs)
        if hospital.beds is not None:
            assert beds.free - beds.over == hospital.beds - beds.reserved - beds.arrived


def check_beds(before, after):
    """More are without a bed only by a new count, a confirmed overflow, or an arrival undone."""
    for old, new in zip(before, after, strict=True):
        excused = (new.overflows - old.overflows) | (old.arrivals - new.arrivals)
        assert new.report != old.report or new.over <= old.over + len(excused)


def check_plan(ctx, plan, jobs):
    stops = [(route.unit_id, stop) for route in plan.routes for stop in route.stops]
    fixed = {stop.assignment_id: (unit, stop.state) for unit, stop in stops if stop.assignment_id}
    assert fixed == {key: (job[0], job[-1]) for key, job in jobs.items()}
    for route in plan.routes:
        planned = [stop.is_planned for stop in route.stops]
        assert planned == sorted(planned)
        times = [time for stop in route.stops for time in (stop.depart, stop.arrive, stop.finish)]
        assert times == sorted(times), route.model_dump_json()
        assert all(stop.finish >= ctx.now for stop in route.stops)

    planned = [(unit, stop) for unit, stop in stops if stop.is_planned]
    waiting = ctx.all(Patient, Patient.status == "waiting", Patient.triage != "black")
    listed = [each.patient_id for each in (*plan.unserved, *(stop for _, stop in planned))]
    assert sorted(filter(None, listed)) == [each.id for each in waiting]
    for hospital_id, beds in ledger(ctx, ctx.all(Hospital)).items():
        bedded = sum(it.hospital_id == hospital_id and not it.over_capacity for _, it in planned)
        assert beds.free is None or bedded <= beds.free

    work, missing = work_at_incidents(ctx), {it.incident_id: it.missing for it in plan.unserved}
    for incident in ctx.all(Incident, Incident.status == "open"):
        coming = [ctx.get(Unit, unit) for unit, it in planned if it.incident_id == incident.id]
        assert {unit.id for unit in coming}.isdisjoint(incident.forbidden_unit_ids)
        brought = Counter(key for unit in coming for key in unit.offers)
        left = Counter(needs_left(incident, work[incident.id]))
        assert left - brought == missing.get(incident.id, {})
        assert left or any(job.is_live for job in work[incident.id]), "met, but still open"


def test_random_commands_break_no_rule(database, backend, clock):
    rng, accepted = random.Random(f"{backend} {SEED}"), Counter()
    calls = {}
    with database.write() as outer:
        ctx = create_operation(outer, NewOperation(slug="chaos", name="Chaos"))
        Commands(ctx, rng, calls).set_up()
        operation_id, beds = ctx.operation_id, bookings(ctx)
    for _ in range(STEPS):
        (command,) = rng.choices(list(WEIGHTS), WEIGHTS.values())
        with suppress(Refusal), database.write() as ctx:
            ctx = enter(ctx, operation_id)
            triages = {each.id: each.triage for each in ctx.all(Patient)}
            command(Commands(ctx, rng, calls))
            accepted[command] += 1
        with database.read() as outer:
            ctx = enter(outer, operation_id)
            jobs, may_reassign = jobs_of(ctx), ctx.operation.auto_reassign
        plan = plan_now(database, operation_id, rounds=20) if rng.random() < 0.3 else None
        with database.read() as outer:
            ctx = enter(outer, operation_id)
            _held = ctx.all(Assignment)  # so that each check need not build them again
            check_jobs(ctx)
            check_times(ctx)
            check_calls(ctx, calls)
            check_patients(
                ctx, triages if command is Commands.edit_patient_from_the_field else None
            )
            check_ledger(ctx)
            check_beds(beds, beds := bookings(ctx))
            assert may_reassign or jobs.items() <= jobs_of(ctx).items(), "dispatched work changed"
            if plan and plan.current:  # auto-dispatch may have acted on it
                check_plan(ctx, plan, jobs)
        clock.advance(rng.choice([0, 1, 7]))
    assert len(accepted) >= len(WEIGHTS) - 2
