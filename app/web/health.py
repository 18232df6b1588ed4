"""For load balancers and supervisors."""

from app.web.routing import PUBLIC, Router, allow

router = Router(tags=["Health"])


@router.get("/healthz")
@allow(PUBLIC)
async def is_alive() -> dict[str, str]:
    """The process answers."""
    return {"status": "ok"}
