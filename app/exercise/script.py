"""Turn a scenario and a seed into everything that will happen, whatever the dispatchers do."""

from collections.abc import Iterator
from random import Random
from typing import Any, NamedTuple

from app.exercise.fleet import Fleet
from app.exercise.models import CueKind
from app.exercise.region import Region, nearest_first, patch, shifted
from app.exercise.scenarios.recipe import CallType, Casualties, Obstruction, Scenario, Wave
from app.geo.places import Place
from app.patients.models import Triage

TRIAGES = (Triage.RED, Triage.YELLOW, Triage.GREEN)
# A copied fleet gets calls in proportion to its size, within these multiples.
FEWEST_CALLS, MOST_CALLS = 0.25, 8
SLOW_AREA_KM = 0.3


class Happening(NamedTuple):
    minute: float
    kind: CueKind
    details: dict[str, Any]


def write_script(scenario: Scenario, seed: int, region: Region, fleet: Fleet) -> list[Happening]:
    """In order of time."""
    writer = _Writer(scenario, seed, region, fleet)
    return sorted([*writer.calls(), *writer.closures()], key=lambda each: each.minute)


class _Writer:
    def __init__(self, scenario: Scenario, seed: int, region: Region, fleet: Fleet) -> None:
        self.scenario, self.region = scenario, region
        self.random = Random(f"{scenario.key} {seed}")
        self.foci = region.foci(scenario.focus, self.random)
        self.capabilities = {key for unit in fleet.rescue_units for key in unit.capabilities}
        self.specialities = {name for each in fleet.hospitals for name in each.specialities}
        size = len(fleet.rescue_units) / sum(each.units for each in scenario.rescue_units)
        self.scale = min(MOST_CALLS, max(FEWEST_CALLS, size))
        self.used: set[Place] = set()
        self.patient_count = 0

    def calls(self) -> Iterator[Happening]:
        drawn = [
            (wave.start + (wave.end - wave.start) * self.random.random() ** 1.5, wave, call_type)
            for wave in self.scenario.waves
            for call_type in self._types_in(wave)
        ]
        for number, (minute, wave, call_type) in enumerate(sorted(drawn, key=lambda d: d[0]), 1):
            details = {
                "incident": self._incident(call_type, wave) | {"external_ref": f"call-{number}"},
                "deadline_minutes": call_type.deadline,
                "patients": self._patients(call_type.casualties) if call_type.casualties else [],
            }
            yield Happening(round(minute, 1), CueKind.CALL, details)

    def closures(self) -> Iterator[Happening]:
        for obstruction in self.scenario.obstructions:
            place, geometry = self._obstructed(obstruction)
            if place and geometry:
                details = {
                    "name": f"{place.name or 'Area'}: {obstruction.reason}",
                    "geometry": geometry,
                    "speed_factor": obstruction.speed_factor,
                    "minutes": obstruction.end - obstruction.start,
                }
                yield Happening(obstruction.start, CueKind.CLOSURE, details)

    def _types_in(self, wave: Wave) -> list[CallType]:
        """Each in proportion to its share, so that no seed has an earthquake without a collapse."""
        calls = round(wave.calls * self.scale)
        step = sum(each.share for each in wave.types) / calls
        types: list[CallType] = []
        reached = self.random.random()
        for call_type in wave.types:
            reached += call_type.share / step
            types += [call_type] * (int(reached) - len(types))
        return types

    def _incident(self, call_type: CallType, wave: Wave) -> dict[str, Any]:
        place = self._place(call_type, wave)
        needs = {key: count for key, count in call_type.needs.items() if key in self.capabilities}
        shortest, longest = call_type.work_minutes
        work = shortest * (longest / shortest) ** self.random.random()
        name, key = place.name, call_type.key
        estimate: dict[str, Any] = (
            {"call_type": key} if key else {"work_minutes": 5 * round(work / 5)}
        )
        return {
            "title": f"{call_type.title}, {name}" if name else call_type.title,
            "description": call_type.description,
            "address": ", ".join(part for part in (name, place.locality) if part),
            "lat": place.point.lat,
            "lon": place.point.lon,
            "severity": self.random.randint(*call_type.severity),
            "requires": needs or call_type.needs,
        } | estimate

    def _place(self, call_type: CallType, wave: Wave) -> Place:
        if wave.on_site:
            along = self.random.uniform(-wave.spread_km, wave.spread_km)
            name = f"track {abs(along) * 1000:.0f} m {'east' if along > 0 else 'west'}"
            return Place(name, "site", shifted(self.foci[0], along, self.random.gauss(0, 0.015)))
        landmarks = self._unused(self.region.landmarks(*call_type.landmarks))
        if not landmarks:
            return self._site(wave.spread_km)
        return self._use(self.random.choice(landmarks))

    def _patients(self, casualties: Casualties) -> list[dict[str, Any]]:
        count = self.random.randint(casualties.fewest, casualties.most)
        triages = self.random.choices(TRIAGES, casualties.triage, k=count)
        return [self._patient(triage, casualties) for triage in triages]

    def _patient(self, triage: Triage, casualties: Casualties) -> dict[str, Any]:
        self.patient_count += 1
        is_trapped = self.random.random() < casualties.trapped
        needs_speciality = triage == Triage.RED and casualties.speciality in self.specialities
        return {
            "tag": f"T-{self.patient_count:03}",
            "triage": triage.value,
            "trapped": is_trapped and (triage.is_transported or casualties.trapped == 1),
            "requires": [casualties.speciality] if needs_speciality else [],
        }

    def _obstructed(self, obstruction: Obstruction) -> tuple[Place | None, dict[str, Any] | None]:
        focus = self.random.choice(self.foci)
        if obstruction.place == "area":
            site = self.region.site_near([focus], SLOW_AREA_KM, self.random)
            area = patch(site.point, SLOW_AREA_KM, self.random)
            return site._replace(name=site.locality), area
        candidates = nearest_first(self._unused(self.region.landmarks(obstruction.place)), focus)
        # The last way across stays open.
        if len(candidates) < 2:
            return None, None
        place = self._use(self.random.choice(candidates[:3]))
        return place, self.region.road_at(place)

    def _site(self, spread_km: float) -> Place:
        """Preferably one that has not called yet."""
        sites = [self.region.site_near(self.foci, spread_km, self.random) for _ in range(3)]
        return self._use((self._unused(sites) or sites)[0])

    def _unused(self, places: list[Place]) -> list[Place]:
        return [place for place in places if place not in self.used]

    def _use(self, place: Place) -> Place:
        self.used.add(place)
        return place
