"""The field tablet, a hospital's own page, and signing their tablets in."""

from typing import Annotated

from fastapi import Path, Request, Response
from fastapi.responses import FileResponse, JSONResponse

from app.accounts.models import Account
from app.capabilities.service import catalogue
from app.core.actor import DISPATCHERS, RESPONDERS, Role
from app.core.paths import resource_folder
from app.core.schemas import Key
from app.dispatch.views import hospital_views
from app.field import tablets
from app.field.inbound import inbound
from app.hospitals.models import Hospital
from app.operations.context import OperationContext
from app.units.models import Unit
from app.web.api.tablets import own_address
from app.web.basemap import allow_online_tiles
from app.web.pages.trust import trust_for
from app.web.rendering import render_in
from app.web.routing import OPERATION, PUBLIC, RecordId, Router, allow

router = Router()


@router.get(f"{OPERATION}/field")
@allow(RESPONDERS)
def field_page(ctx: OperationContext, request: Request) -> Response:
    allow_online_tiles(request, ctx)
    hospitals = ctx.all(Hospital, ~Hospital.closed)
    return render_in(
        ctx,
        request,
        "field/tablet.html",
        capabilities=[(key, each.name) for key, each in catalogue(ctx).items()],
        specialities=sorted({name for each in hospitals for name in each.specialities}),
    )


@router.get(f"{OPERATION}/field.webmanifest")
@allow(PUBLIC)
def field_manifest(slug: Annotated[Key, Path()]) -> Response:
    """Browsers fetch it without cookies, so it says nothing that its own address does not."""
    icons = [
        {"src": f"/static/icons/{size}.png", "sizes": f"{size}x{size}", "purpose": "any maskable"}
        for size in (192, 512)
    ]
    manifest = {
        "name": "Turnout",
        "start_url": f"/operations/{slug}/field",
        "scope": "/",
        "display": "standalone",
        "background_color": "#ffffff",
        "theme_color": "#ffffff",
        "icons": icons,
    }
    return JSONResponse(manifest, media_type="application/manifest+json")


@router.get("/field-worker.js")
@allow(PUBLIC)
def field_worker() -> Response:
    """A service worker serves only pages at or below its own address, so not from /static."""
    script = resource_folder("static") / "js/field/worker.js"
    return FileResponse(script, media_type="text/javascript")


@router.get(f"{OPERATION}/hospitals/{{hospital_id}}")
@allow(DISPATCHERS | {Role.HOSPITAL})
def hospital_page(ctx: OperationContext, request: Request, hospital_id: RecordId) -> Response:
    hospital = ctx.get(Hospital, hospital_id)
    view, coming = hospital_views(ctx, [hospital])[0], inbound(ctx, hospital)
    return render_in(ctx, request, "field/hospital.html", hospital=view, inbound=coming)


@router.get(f"{OPERATION}/tablets")
@allow(DISPATCHERS)
def tablets_page(ctx: OperationContext, request: Request) -> Response:
    in_force_first = (Account.revoked_at.is_not(None), Account.id.desc())
    accounts = ctx.session.scalars(tablets.tablets(ctx).order_by(*in_force_first)).all()
    address = own_address(ctx, request)
    return render_in(
        ctx,
        request,
        "field/tablets.html",
        tablets=[tablets.describe_tablet(ctx, account) for account in accounts],
        units={unit.id: unit.name for unit in ctx.all(Unit, ~Unit.retired)},
        hospitals={each.id: each.name for each in ctx.all(Hospital, ~Hospital.closed)},
        address=address,
        trust=trust_for(request),
        warning=tablets.loopback_warning(address),
    )
