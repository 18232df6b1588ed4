"""Follow the journal, and say what each entry changed on the map."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from app.dispatch.models import ACTIVE, LIVE, Status

SHOWN_FIELDS = {
    "incident": {"lat", "lon", "title", "severity", "status"},
    "patient": {"lat", "lon", "tag", "triage", "status"},
    "unit": {"lat", "lon", "name", "kind", "in_service", "retired"},
    "hospital": {"lat", "lon", "name", "diverting", "closed"},
    "closure": {"name", "geometry", "speed_factor", "active"},
}

Values = dict[str, Any]
# The kind of record, its id, and its new values.
Change = tuple[str, int, Values]


@dataclass
class _Ward:
    reported: int | None = None
    # The jobs that count against that report.
    job_ids: set[int] = field(default_factory=set)

    @property
    def shown(self) -> Values:
        free = None if self.reported is None else max(0, self.reported - len(self.job_ids))
        return {"beds_free": free}


class Follower:
    """An entry has only the fields that changed, so this remembers the jobs and the beds."""

    def __init__(self) -> None:
        self._jobs: defaultdict[int, Values] = defaultdict(dict)
        self._wards: defaultdict[int, _Ward] = defaultdict(_Ward)

    def follow(self, kind: str, record_id: int, new: Values) -> Iterator[Change]:
        if kind == "assignment":
            yield from self._job_changed(record_id, new)
            return
        shown = {name: value for name, value in new.items() if name in SHOWN_FIELDS[kind]}
        if kind == "hospital" and "bed_report" in new:
            shown |= self._beds_reported(self._wards[record_id], new)
        if shown:
            yield kind, record_id, shown

    def _beds_reported(self, ward: _Ward, new: Values) -> Values:
        ward.reported = new.get("beds", ward.reported)
        ward.job_ids = {each for each in ward.job_ids if _is_inbound(self._jobs[each])}
        return ward.shown

    def _job_changed(self, job_id: int, new: Values) -> Iterator[Change]:
        old = self._jobs[job_id]
        job = self._jobs[job_id] = old | new
        if not (job.get("status") and job.get("unit_id")):
            return  # an imported journal may lack the job's first entry
        if "status" in new and (job["status"] in ACTIVE or old.get("status") in ACTIVE):
            status = job["status"] if job["status"] in ACTIVE else "free"
            yield "unit", job["unit_id"], {"status": status}
        for hospital_id in filter(None, {old.get("hospital_id"), job.get("hospital_id")}):
            ward = self._wards[hospital_id]
            before = ward.shown
            if hospital_id != job.get("hospital_id") or job["status"] == Status.RECALLED:
                ward.job_ids.discard(job_id)
            elif _is_inbound(job):
                ward.job_ids.add(job_id)
            if ward.shown != before:
                yield "hospital", hospital_id, ward.shown


def _is_inbound(job: Values) -> bool:
    return job["status"] in LIVE and job["status"] != Status.AT_HOSPITAL
