"""For load balancers, supervisors and Prometheus."""

from fastapi import Request, Response
from fastapi.responses import PlainTextResponse
from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, Gauge, generate_latest
from sqlalchemy import func, select

from app.core.actor import EVERYONE
from app.core.context import Context
from app.core.errors import Unavailable
from app.incidents import service as incidents
from app.incidents.models import Incident
from app.operations.context import OperationContext
from app.operations.service import visible_operations
from app.planning.store.plans import plan_status
from app.web.routing import PUBLIC, Router, allow
from app.web.runtime import runtime_of

router = Router(tags=["Health"])


@router.head("/healthz", include_in_schema=False)
@router.get("/healthz")
@allow(PUBLIC)
async def is_alive() -> dict[str, str]:
    """The process answers."""
    return {"status": "ok"}


@router.head("/readyz", include_in_schema=False)
@router.get("/readyz")
@allow(PUBLIC)
def is_ready(request: Request, planning: bool = True) -> dict[str, str]:
    """The centre can write and plan. Otherwise 503.

    A load balancer should ask with `planning=false`: dispatching by hand needs no planner.
    """
    runtime = runtime_of(request)
    if runtime.stopping.is_set():
        raise Unavailable("This process is stopping.")
    troubles = runtime.readiness.troubles()
    if trouble := troubles.writing or (planning and troubles.planning):
        raise Unavailable(trouble)
    return {"status": "ready"}


@router.get("/metrics", response_class=PlainTextResponse)
@allow(EVERYONE)
def metrics(ctx: Context, request: Request) -> Response:
    """For Prometheus: this process's requests, and the state of each operation."""
    registry, troubles = CollectorRegistry(), runtime_of(request).readiness.troubles()
    for deed, trouble in (("write", troubles.writing), ("plan", troubles.planning)):
        able = Gauge(f"turnout_can_{deed}", f"1 if the centre can {deed}", registry=registry)
        able.set(trouble is None)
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
