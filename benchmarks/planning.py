"""What planning costs at a given size: python benchmarks/planning.py INCIDENTS UNITS PATIENTS

Half the units are at work. Times are CPU seconds of one process, the median of five runs, except
that a search by the clock takes its time whatever the machine does meanwhile.
"""

import argparse
import random
import resource
import statistics
import tempfile
import time
from functools import partial
from pathlib import Path

import solvers
from app.core.database import SYSTEM, Database
from app.core.settings import Settings
from app.hospitals.schemas import NewHospital
from app.hospitals.service import create_hospitals
from app.incidents.schemas import NewIncident
from app.incidents.service import create_incidents
from app.operations.schemas import NewOperation
from app.operations.service import create_operation, enter
from app.patients.schemas import NewPatient
from app.patients.service import create_patients
from app.planning.dispatching import DispatchNext, dispatch_next
from app.planning.questions.asking import HelpQuestion, advise
from app.planning.questions.preview import OverrideQuestion, preview
from app.planning.questions.suppositions import WhatIf
from app.planning.questions.what_if import compare
from app.planning.questions.why import WhyQuestion, explain
from app.planning.store.plans import latest_plan
from app.planning.worker.replan import SHORT_SEARCH_SECONDS, plan_now
from app.units.schemas import NewUnit
from app.units.service import create_units

SLUG, RUNS = "city", 5
SKILLS = ["police", "fire", "medical", "search", "debris", "utilities", "logistics", "access"]
rng = random.Random(1)


def place():
    return {"lat": rng.uniform(47.5, 47.7), "lon": rng.uniform(-122.4, -122.2)}


def call():
    needs = rng.sample(SKILLS, rng.choice([1, 1, 2]))
    return NewIncident(title="Call", severity=rng.randint(1, 5), requires=needs, **place())


def unit(number):
    kind = "rescue" if number % 4 else "ambulance"
    return NewUnit(name=f"U{number}", kind=kind, capabilities=rng.sample(SKILLS, 2), **place())


def set_up(database, incidents, units, patients):
    with database.write() as outer:
        ctx = create_operation(outer, NewOperation(slug=SLUG, name="City"))
        create_incidents(ctx, [call() for _ in range(incidents)])
        create_units(ctx, [unit(number) for number in range(units)])
        triage = rng.choices(["red", "yellow", "green"], k=patients)
        create_patients(ctx, [NewPatient(triage=each, **place()) for each in triage])
        beds = patients // 8
        create_hospitals(ctx, [NewHospital(name="H", beds=beds, **place()) for _ in range(8)])
        return ctx.operation_id


def put_to_work(database, plan):
    with database.write() as outer:
        ctx = enter(outer, SLUG)
        for route in plan.routes[: len(plan.routes) // 2]:
            if route.stops:
                dispatch_next(ctx, DispatchNext(unit_id=route.unit_id, overflow=True))


def add_call_and_plan(database, operation_id):
    with database.write() as ctx:
        create_incidents(enter(ctx, SLUG), [call()])
    plan_now(database, operation_id, time_limit=SHORT_SEARCH_SECONDS)


def measure(label, work, runs=RUNS):
    seconds = []
    for _ in range(runs):
        began = time.process_time()
        result = work()
        seconds.append(time.process_time() - began)
    print(f"{label:<28}{statistics.median(seconds):6.2f} s", flush=True)
    return result


def ask_questions(database):
    with database.read() as ctx:
        route = next(it for it in latest_plan(enter(ctx, SLUG)).routes[1:] if it.next_stop)
    subject = route.next_stop.target._asdict()
    more = [{"type": "add_units", "capabilities": ["fire"]}, {"type": "add_hospital", **place()}]
    for label, answer, question in (
        ("Why?", explain, WhyQuestion(unit_id=route.unit_id, **subject)),
        ("Cost of an override", preview, OverrideQuestion(**subject, first=True)),
        ("What if", compare, WhatIf(changes=more)),
        ("What to ask for", advise, HelpQuestion()),
    ):
        measure(label, partial(answer, database, SYSTEM, SLUG, question))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("incidents", "units", "patients"):
        parser.add_argument(name, type=int)
    parser.add_argument("--no-questions", action="store_true")
    size = parser.parse_args()
    solvers.warm_up(print)
    with tempfile.TemporaryDirectory() as folder:
        database = Database.open(Settings(data_dir=Path(folder), max_open_incidents=10**6))
        operation_id = set_up(database, size.incidents, size.units, size.patients)
        first = partial(plan_now, database, operation_id, time_limit=SHORT_SEARCH_SECONDS)
        put_to_work(database, measure("First plan", first, runs=1))
        plan_now(database, operation_id, time_limit=2)
        measure("A change, until published", partial(add_call_and_plan, database, operation_id))
        if not size.no_questions:
            ask_questions(database)
        database.close()
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


if __name__ == "__main__":
    main()
