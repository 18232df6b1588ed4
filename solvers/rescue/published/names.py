"""The names of the papers' heuristics."""

CONSTRUCTIONS = ("greedy", "sched", *(f"sched{number}" for number in range(1, 8)))

# How many incidents an exchange rotates, and whether it does so across units.
IMPROVEMENTS = {
    "2nsu": (2, False),
    "3nsu": (3, False),
    "2nmu": (2, True),
    "3nmu": (3, True),
    "loadbal": (0, True),
}

COMPOSED = tuple(f"{rule}+{improvement}" for rule in CONSTRUCTIONS for improvement in IMPROVEMENTS)
