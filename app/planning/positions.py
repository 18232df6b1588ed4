"""Where to draw the units that are on their way."""

from app.closures.journeys import journeys_of
from app.closures.service import terrain_of
from app.dispatch.jobs import live_jobs
from app.geo.point import Point
from app.geo.travel import Travel
from app.maps.service import travel_for
from app.operations.context import OperationContext


def unit_positions(ctx: OperationContext, travel: Travel | None = None) -> dict[int, Point]:
    """By unit id, reckoned along the route from the last known position. Others are left out."""
    jobs = live_jobs(ctx)
    journeys = journeys_of(ctx, jobs)
    travel = travel or travel_for(terrain_of(ctx))
    return {
        job.unit_id: journeys[job.id].position(travel, ctx.now)
        for job in jobs
        if job.id in journeys and journeys[job.id].since
    }
