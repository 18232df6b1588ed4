"""The application factory."""

from collections.abc import AsyncIterator
from contextlib import ExitStack, asynccontextmanager
from importlib.metadata import version

from fastapi import FastAPI
from starlette.middleware.gzip import GZipMiddleware

from app.closures.keeper import tending_closures
from app.core.database import Database
from app.core.paths import resource_folder
from app.core.rolling_backups import rolling_backups
from app.core.settings import Settings
from app.exchange.alarms.courier import AlarmCourier
from app.exchange.webhooks.courier import Courier
from app.exercise.director import directing
from app.journal.feed import Feed
from app.planning.questions.pools import QuestionPools
from app.planning.worker.runner import Planners, planning
from app.tracking.trail import pruning_trails
from app.web import api, api_docs, health, pages, problems
from app.web.board.render_process import RenderProcess
from app.web.headers import SecurityHeaders
from app.web.monitoring import Monitoring
from app.web.runtime import Runtime
from app.web.static_files import Assets


def create_runtime(database: Database) -> Runtime:
    """Builds the parts. Nothing runs until `lifespan` starts it."""
    return Runtime(database, Feed(database), QuestionPools(database), RenderProcess(database))


@asynccontextmanager
async def lifespan(app: FastAPI) -> AsyncIterator[None]:
    runtime: Runtime = app.state.runtime
    with ExitStack() as background:
        background.enter_context(runtime.feed.running())
        background.enter_context(runtime.feed.listening(runtime.auth_cache.notice))
        if app.state.has_worker:
            background.enter_context(planning(runtime.database, runtime.feed, app.state.planners))
        background.enter_context(runtime.question_pools.running())
        background.enter_context(runtime.render_process.running())
        background.enter_context(tending_closures(runtime.database, runtime.feed))
        background.enter_context(Courier(runtime.database).running())
        background.enter_context(AlarmCourier(runtime.database).running())
        background.enter_context(directing(runtime.database))
        background.enter_context(pruning_trails(runtime.database))
        background.enter_context(rolling_backups(runtime.database))
        runtime.readiness.expect_planning()
        yield


def create_app(database: Database | None = None, *, worker: bool = True) -> FastAPI:
    app = FastAPI(
        title="Turnout",
        version=version("turnout"),
        lifespan=lifespan,
        openapi_url=None,
        telemetry={"tracing": False, "metrics": False, "logs": False, "auto_configure": False},
    )
    app.state.runtime = create_runtime(database or Database.open(Settings()))
    app.state.has_worker = worker
    app.state.planners = Planners(app.state.runtime.database)
    problems.install(app)
    app.add_middleware(GZipMiddleware, minimum_size=4096, compresslevel=1)
    app.add_middleware(SecurityHeaders)
    app.add_middleware(Monitoring)
    # Routes are tried in order, so the busiest come first.
    app.include_router(pages.board.updates)
    app.include_router(api.tracking.trackers)
    app.mount("/static", Assets(resource_folder("static")))
    app.include_router(health.router)
    app.include_router(api.router)
    app.include_router(api_docs.router)
    app.include_router(pages.router)
    return app
