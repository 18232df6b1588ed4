"""The calls of any day, which do not stop for a disaster."""

from app.exercise.scenarios.recipe import CallType, Casualties

EVERYDAY = (
    CallType(
        "Road collision",
        "Two cars. One driver cannot get out.",
        share=2,
        severity=(3, 4),
        work_minutes=(20, 45),
        needs={"fire": 1, "police": 1},
        casualties=Casualties(1, 2, (1, 2, 3), trapped=0.5, speciality="trauma"),
    ),
    CallType(
        "Kitchen fire",
        "Smoke from a ground-floor window. Everyone is out.",
        share=2,
        severity=(3, 3),
        work_minutes=(20, 40),
        needs={"fire": 1},
    ),
    CallType(
        "Collapse behind a locked door",
        "A neighbour can see someone on the floor.",
        share=2,
        severity=(3, 4),
        work_minutes=(10, 20),
        needs={"access": 1},
        casualties=Casualties(1, 1, (1, 2, 0), trapped=1),
    ),
    CallType(
        "Alarm sounding",
        "Automatic fire alarm. No smoke seen.",
        share=2,
        severity=(1, 2),
        work_minutes=(10, 20),
        needs={"fire": 1},
    ),
)
