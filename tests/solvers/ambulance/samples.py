"""Small problems for the tests: one written out, and random ones with every awkward feature."""

import random


def document(patients, hospitals=(), ambulances=None, **fields):
    """A problem on a line: a location is its distance from 0."""
    return {
        "problem": "ambulance",
        "weights": {"red": 5, "yellow": 2, "green": 1},
        "patients": [{"id": f"p{n}", "service": 1, **p} for n, p in enumerate(patients)],
        "hospitals": [{"id": f"h{n}", "location": 0, **h} for n, h in enumerate(hospitals)],
        "ambulances": [
            {"id": f"a{n}", "location": 0, "profile": "road", **a}
            for n, a in enumerate([{}] if ambulances is None else ambulances)
        ],
        "travel": {"road": {"matrix": [[abs(a - b) for b in range(21)] for a in range(21)]}},
        **fields,
    }


def red(location, **fields):
    return {"triage": "red", "location": location, **fields}


def yellow(location, **fields):
    return {"triage": "yellow", "location": location, **fields}


def green(location, **fields):
    return {"triage": "green", "location": location, **fields}


def awkward(seed, size=4, fleet=2, *, closures=True, plain=False):
    """Non-metric matrices with zeros. Unless `plain`: every optional field, and too few beds."""
    rng = random.Random(seed)

    def sometimes(chance, **fields):
        return fields if not plain and rng.random() < chance else {}

    places = rng.randint(3, size + 3)
    closed = rng.choice([0, 0, 0.15, 0.4]) if closures and not plain else 0
    longest = rng.choice([0, 3, 30, 30, 30])

    def matrix():
        return [
            [None if rng.random() < closed else rng.randint(0, longest) for _ in range(places)]
            for _ in range(places)
        ]

    names = [f"a{n}" for n in range(rng.randint(1, fleet))]
    patients = [
        {
            "id": f"p{n}",
            "location": rng.randrange(places),
            "triage": rng.choice(["red", "green"] if plain else ["red", "yellow", "green"]),
            "service": rng.choice([0, rng.uniform(0, 12)]),
            **sometimes(0.25, ready_at=rng.randint(0, 60)),
            **sometimes(0.15, first=True),
            **sometimes(0.25, requires=["burns"]),
            **sometimes(0.25, **{rng.choice(["pinned", "forbidden"]): [rng.choice(names)]}),
        }
        for n in range(size)
    ]
    hospitals = [
        {
            "id": f"h{n}",
            "location": rng.randrange(places),
            "capacity": (size + 1) // 2 if plain else rng.choice([0, 1, size // 2, size, None]),
            "handover": rng.choice([0, 4]),
            **sometimes(0.6, specialities=["burns"]),
        }
        for n in range(2)
    ]
    ambulances = [
        {
            "id": name,
            "location": rng.randrange(places),
            "profile": "road" if plain else rng.choice(["road", "track"]),
            "available_at": rng.choice([0, 9]),
            **sometimes(0.3, travel_factor=1.5),
            **sometimes(0.3, available_until=rng.randint(10, 90)),
        }
        for name in names
    ]
    return {
        "problem": "ambulance",
        "weights": {"red": rng.choice([1, 5, 20]), "yellow": 3, "green": 1},
        "patients": patients,
        "hospitals": hospitals,
        "ambulances": ambulances,
        "travel": {"road": {"matrix": matrix()}, "track": {"matrix": matrix()}},
        **sometimes(0.5, objective="total"),
        **sometimes(0.5, overflow=True),
        **sometimes(0.5, lateness_penalty=2),
    }
