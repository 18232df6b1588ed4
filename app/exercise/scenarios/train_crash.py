"""One scene with more casualties than ambulances, in a town that still has its ordinary day."""

from app.exercise.scenarios.everyday import EVERYDAY
from app.exercise.scenarios.recipe import (
    CallType,
    Casualties,
    Focus,
    Obstruction,
    Scenario,
    UnitType,
    Wave,
)

WRECK = (
    CallType(
        "Carriage crushed",
        "Passengers are pinned between the seats and must be cut free.",
        share=2,
        severity=(5, 5),
        work_minutes=(60, 150),
        needs={"debris": 1, "access": 1, "medical": 1},
        casualties=Casualties(3, 5, (4, 3, 1), trapped=0.7, speciality="trauma"),
    ),
    CallType(
        "Carriage on its side",
        "The doors are out of reach. Passengers are calling for help.",
        share=3,
        severity=(4, 5),
        work_minutes=(30, 75),
        needs={"access": 1, "medical": 1},
        casualties=Casualties(3, 5, (1, 3, 4), trapped=0.4, speciality="trauma"),
    ),
    CallType(
        "Passenger pinned",
        "One person is caught under a table.",
        share=3,
        severity=(4, 5),
        work_minutes=(15, 35),
        needs={"access": 1},
        casualties=Casualties(1, 1, (1, 1, 0), trapped=1, speciality="trauma"),
    ),
    CallType(
        "Diesel fire",
        "Fuel is burning beside the track.",
        share=1.5,
        severity=(4, 5),
        work_minutes=(25, 70),
        needs={"fire": 2},
        casualties=Casualties(0, 2, (1, 2, 1), speciality="burns"),
    ),
    CallType(
        "Overhead line down",
        "It must be earthed before anyone works near it.",
        share=1,
        severity=(4, 4),
        work_minutes=(15, 40),
        needs={"utilities": 1},
        deadline=150,
    ),
    CallType(
        "Injured beside the track",
        "Passengers have climbed out and are sitting on the embankment.",
        share=3,
        severity=(3, 3),
        work_minutes=(15, 35),
        needs={"medical": 1},
        casualties=Casualties(2, 4, (0, 1, 4)),
    ),
)

AROUND = (
    CallType(
        "Passenger missing",
        "Seen walking away from the train, confused.",
        share=2,
        severity=(3, 4),
        work_minutes=(25, 90),
        needs={"search": 1},
        casualties=Casualties(0, 1, (0, 1, 2)),
    ),
    CallType(
        "Wreckage hit a house",
        "A wheelset has gone through the back wall.",
        share=1,
        severity=(3, 4),
        work_minutes=(40, 90),
        needs={"search": 1, "debris": 1},
    ),
    CallType(
        "Onlookers block access",
        "Ambulances can hardly get through.",
        share=3,
        severity=(2, 3),
        work_minutes=(10, 30),
        needs={"police": 1},
    ),
    CallType(
        "Fuel in the drains",
        "Residents can smell diesel indoors.",
        share=2,
        severity=(2, 3),
        work_minutes=(25, 70),
        needs={"fire": 1},
    ),
    CallType(
        "Passengers need shelter",
        "Unhurt, but cold and with nowhere to go.",
        share=2,
        severity=(1, 2),
        work_minutes=(30, 75),
        needs={"logistics": 1},
    ),
)

TRAIN_CRASH = Scenario(
    key="train-crash",
    name="Train crash",
    summary="Some fifty casualties at one scene, too few beds, and the town's ordinary calls.",
    focus=Focus.RAILWAY,
    rescue_units=(
        UnitType("Engine", 4, ("fire", "access"), 38),
        UnitType("Heavy Rescue", 2, ("search", "debris", "access", "medical"), 34, pace=0.8),
        UnitType("Civil Defence", 1, ("search", "debris", "logistics"), 32, pace=1.4),
        UnitType("Utility Crew", 1, ("utilities",), 38),
        UnitType("Medic", 2, ("medical",), 44, station="ambulance_station"),
        UnitType("Patrol", 2, ("police",), 44, station="police"),
    ),
    ambulances=UnitType("Ambulance", 8, (), 42, station="ambulance_station"),
    beds=(12, 7, 5),
    waves=(
        Wave(13, -5, 0, WRECK, spread_km=0.15, on_site=True),
        Wave(6, 4, 60, WRECK, spread_km=0.15, on_site=True),
        Wave(13, -3, 120, AROUND, spread_km=0.5),
        Wave(10, 5, 240, EVERYDAY, spread_km=4),
    ),
    obstructions=(
        Obstruction("traffic at a standstill", 10, 150, "area", speed_factor=0.5),
        Obstruction("kept clear for a crane", 45, 210, "street"),
    ),
)
