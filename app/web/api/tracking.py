from fastapi import Request, Response
from fastapi.concurrency import run_in_threadpool

from app.core.actor import DISPATCHERS, RESPONDERS
from app.core.errors import NotSignedIn, Refusal
from app.field.tablets import NewCode, qr_code
from app.geo.point import Point
from app.operations.context import OperationContext
from app.operations.service import enter
from app.tracking import keys
from app.tracking.fixes import Fix
from app.tracking.models import Track, Tracker
from app.tracking.protocols import read_report
from app.tracking.schemas import FixOut, NewFix, TrackerKey, TrackerOut
from app.units.models import Unit
from app.web.addresses import address_for_devices
from app.web.identity import actor_of
from app.web.limits import require_shallow
from app.web.problems import problem_response
from app.web.routing import OPERATION, PUBLIC, RecordId, Router, allow
from app.web.runtime import runtime_of

router = Router(prefix=f"{OPERATION}/units/{{unit_id}}", tags=["Positions"])
# Outside /api/v1. A fleet calls it all the time, so the application tries it early.
trackers = Router(include_in_schema=False)

MOST_BYTES = 64 * 1024


@trackers.api_route("/track", methods=["GET", "POST"])
@allow(PUBLIC, max_body=MOST_BYTES, writes=False)
async def track(request: Request) -> Response:
    """A fix that is ignored gets 200 too: a tracker would repeat it for ever, and send no other."""
    runtime, authorization = runtime_of(request), request.headers.get("authorization", "")
    try:
        require_shallow(body := await request.body())
        report = read_report(request.url.query, body, authorization)
        if not report.key:
            raise NotSignedIn("Send the unit's tracker key as id.")
        verdict = await runtime.fixes.post(runtime.database, report.key, report.fix)
        if verdict is None:
            raise NotSignedIn("This tracker key is unknown or was revoked.")
    except Refusal as refusal:
        # Never the sign-in page, which Java's clients would ask for, and take for success.
        return problem_response(refusal)
    headers = {"Turnout-Verdict": verdict.value}
    if report.is_owntracks:
        return Response("[]", headers=headers, media_type="application/json")
    return Response(headers=headers)


# As with /track, `writes=False` keeps pages from waiting while the fix waits for others.
@router.put("/position")
@allow(RESPONDERS, writes=False, polled=True)
async def report_fix(request: Request, slug: str, unit_id: RecordId, new: NewFix) -> FixOut:
    """For a device that reports all the time. PATCH on the unit is for a position that a person
    gives: it is always believed, and journalled."""
    runtime, actor = runtime_of(request), actor_of(request)

    def require_own_unit() -> None:
        with runtime.database.peek() as ctx:
            enter(ctx, slug).get(Unit, unit_id)

    await run_in_threadpool(require_own_unit)
    actor.require_unit(unit_id)
    fix = Fix(Point(new.lat, new.lon), new.at, new.accuracy_m)
    return FixOut(verdict=await runtime.fixes.post(runtime.database, unit_id, fix))


@router.get("/tracker")
@allow(DISPATCHERS)
def get_tracker(ctx: OperationContext, unit_id: RecordId) -> TrackerOut:
    unit = ctx.get(Unit, unit_id)
    tracker, track = ctx.session.get(Tracker, unit.id), ctx.session.get(Track, unit.id) or Track()
    return TrackerOut(
        unit_id=unit.id,
        key_created_at=tracker and tracker.created_at,
        fixed_at=track.fixed_at,
        accuracy_m=track.accuracy_m,
        ignored=track.ignored,
    )


@router.post("/tracker", status_code=201)
@allow(DISPATCHERS, secrets=("key", "url", "qr"))
def issue_tracker_key(
    ctx: OperationContext, request: Request, unit_id: RecordId, new: NewCode | None = None
) -> TrackerKey:
    """A tracker then calls `/track?id=KEY&lat=..&lon=..&timestamp=..`. An earlier key ends."""
    key = keys.issue_key(ctx, ctx.get(Unit, unit_id))
    address = (new and new.address) or address_for_devices(request)
    url = f"{address.rstrip('/')}/track?id={key}"
    return TrackerKey(unit_id=unit_id, key=key, url=url, qr=qr_code(url))


@router.delete("/tracker", status_code=204)
@allow(DISPATCHERS)
def revoke_tracker_key(ctx: OperationContext, unit_id: RecordId) -> None:
    keys.revoke_key(ctx, ctx.get(Unit, unit_id))
