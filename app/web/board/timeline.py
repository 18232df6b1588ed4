"""The timeline's scale. Positions are percentages, so the page can stretch it as it likes."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from markupsafe import Markup

from app.planning.schemas import Stop
from app.web.board.items import UnitRoute

QUARTER = timedelta(minutes=15)
HOUR = timedelta(hours=1)
SHORTEST = 2 * HOUR
LONGEST = 12 * HOUR
# In a row, and in all rows together. A unit's details list its whole route.
MOST_STOPS_A_ROW = 30
MOST_STOPS = 200


@dataclass(frozen=True)
class Scale:
    start: datetime
    end: datetime
    stops_a_row: int

    @property
    def hours(self) -> float:
        return (self.end - self.start) / HOUR

    @property
    def ticks(self) -> list[datetime]:
        return [self.start + step * QUARTER for step in range(int(self.hours * 4))]

    def at(self, time: datetime) -> float:
        return max(0, min(100, 100 * ((time - self.start) / (self.end - self.start))))

    def bars(self, stop: Stop) -> tuple[Markup, Markup]:
        """The SVG attributes that place its travel and its work."""
        depart, arrive, finish = self.at(stop.depart), self.at(stop.arrive), self.at(stop.finish)
        return _span(depart, arrive), _span(arrive, finish)


def scale_for(crews: list[UnitRoute], now: datetime) -> Scale:
    """It moves in whole steps, so that most redraws leave most bars where they were."""
    start = now.replace(minute=now.minute // 15 * 15, second=0, microsecond=0) - QUARTER
    stops_a_row = min(MOST_STOPS_A_ROW, max(4, MOST_STOPS // max(1, len(crews))))
    visits = (visit for crew in crews for visit in crew.visits[:stops_a_row])
    stops = filter(None, (visit.handover or visit.stop for visit in visits))
    last = max((stop.finish for stop in stops), default=now)
    length = ((last - start) // HOUR + 1) * HOUR
    return Scale(start, start + max(SHORTEST, min(LONGEST, length)), stops_a_row)


def _span(left: float, right: float) -> Markup:
    return Markup(f'x="{left:.2f}%" width="{max(0, right - left):.2f}%"')
