"""How well a place fits what was typed: a cost that ranks it, and the doubts that remain."""

from dataclasses import dataclass
from enum import StrEnum


class Sureness(StrEnum):
    SURE = "sure"
    LIKELY = "likely"
    GUESS = "guess"


class Doubt(StrEnum):
    """The gravest comes first."""

    OTHER_LOCALITY = "other_locality"
    ONLY_LOCALITY = "only_locality"
    NO_JUNCTION = "no_junction"
    OTHER_NAME = "other_name"
    UNKNOWN_WORDS = "unknown_words"
    NEXT_LOCALITY = "next_locality"
    OTHER_POSTCODE = "other_postcode"
    NO_HOUSE = "no_house"
    BLOCK = "block"
    NEARBY = "nearby"
    SPELLING = "spelling"
    SEVERAL = "several"
    BY_KIND = "by_kind"
    PARTIAL = "partial"


# Maps lack many houses, so a street without the house beats a house in a street spelt otherwise,
# and both beat a house in another locality than the one named.
COSTS = {
    Doubt.OTHER_LOCALITY: 5.0,
    Doubt.ONLY_LOCALITY: 4.9,
    Doubt.NO_JUNCTION: 3.6,
    Doubt.OTHER_NAME: 2.6,
    Doubt.UNKNOWN_WORDS: 2.0,
    Doubt.NEXT_LOCALITY: 1.6,
    Doubt.OTHER_POSTCODE: 1.3,
    Doubt.SPELLING: 1.2,
    Doubt.PARTIAL: 1.0,
    Doubt.NO_HOUSE: 0.9,
    Doubt.BY_KIND: 0.1,
}
# Each of these contradicts something that was typed.
GUESSES = frozenset(doubt for doubt, cost in COSTS.items() if cost > COSTS[Doubt.SPELLING])
_SEVERAL_SLIPS = 2 * COSTS[Doubt.SPELLING]


@dataclass(frozen=True, slots=True)
class Fit:
    cost: float = 0.0
    doubts: frozenset[Doubt] = frozenset()

    @classmethod
    def of(cls, doubt: Doubt) -> "Fit":
        return cls(COSTS.get(doubt, 0.0), frozenset([doubt]))

    def __add__(self, other: "Fit") -> "Fit":
        return Fit(self.cost + other.cost, self.doubts | other.doubts)

    @property
    def sureness(self) -> Sureness:
        if not self.doubts:
            return Sureness.SURE
        is_guess = self.doubts & GUESSES or self.cost >= _SEVERAL_SLIPS
        return Sureness.GUESS if is_guess else Sureness.LIKELY


PERFECT = Fit()


def misspelt(edits: int) -> Fit:
    return Fit(edits * COSTS[Doubt.SPELLING], frozenset([Doubt.SPELLING])) if edits else PERFECT
