"""For load balancers, supervisors and Prometheus."""

from fastapi import Request, Response
from fastapi.responses import PlainTextResponse
from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, Gauge, generate_latest
from sqlalchemy import func, select

from app.core.actor import EVERYONE
from app.core.context import Context
from app.core.errors import Unavailable
from app.core.migrations import current_revision, known_revisions
from app.incidents import service as incidents
from app.incidents.models import Incident
from app.operations.context import OperationContext
from app.operations.service import visible_operations
from app.planning.store.plans import plan_status
from app.web.routing import PUBLIC, Router, allow
from app.web.runtime import runtime_of

router = Router(tags=["Health"])


@router.get("/healthz")
@allow(PUBLIC)
async def is_alive() -> dict[str, str]:
    """The process answers."""
    return {"status": "ok"}


@router.get("/readyz")
@allow(PUBLIC)
def is_ready(request: Request) -> dict[str, str]:
    """The database answers, and has the schema that this process knows. Otherwise 503."""
    runtime = runtime_of(request)
    if runtime.stopping.is_set():
        raise Unavailable("This process is stopping.")
    try:
        with runtime.database.read() as ctx:
            revision = current_revision(ctx.session.connection())
    except Unavailable:
        raise Unavailable("The database does not answer.") from None  # its address stays private
    if revision != known_revisions()[-1]:
        raise Unavailable("The database was upgraded by a newer Turnout. Upgrade this one too.")
    return {"status": "ready"}


@router.get("/metrics", response_class=PlainTextResponse)
@allow(EVERYONE)
def metrics(ctx: Context) -> Response:
    """For Prometheus: this process's requests, and the state of each operation."""
    registry = CollectorRegistry()
    gauges = {
        Gauge(f"turnout_{name}", read.__doc__ or "", ["operation"], registry=registry): read
        for name, read in OPERATION_GAUGES.items()
    }
    for operation in ctx.session.scalars(visible_operations(ctx).filter_by(archived=False)):
        for gauge, read in gauges.items():
            gauge.labels(operation.slug).set(read(OperationContext.within(ctx, operation)))
    return Response(generate_latest() + generate_latest(registry), media_type=CONTENT_TYPE_LATEST)


def _open_incidents(ctx: OperationContext) -> float:
    """Open incidents"""
    query = ctx.select(Incident, incidents.IS_OPEN)
    return ctx.session.scalar(select(func.count()).select_from(query.subquery())) or 0


def _plan_is_current(ctx: OperationContext) -> float:
    """1 if the plan includes every change"""
    return plan_status(ctx).current


def _plan_is_stale(ctx: OperationContext) -> float:
    """1 if planning has failed, or no worker is running"""
    return plan_status(ctx).stale


def _plan_version(ctx: OperationContext) -> float:
    """Plans made so far"""
    return plan_status(ctx).version


OPERATION_GAUGES = {
    "open_incidents": _open_incidents,
    "plan_current": _plan_is_current,
    "plan_stale": _plan_is_stale,
    "plan_version": _plan_version,
}
