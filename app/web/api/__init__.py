"""The REST API. Pages make their changes through it too."""

from fastapi import APIRouter

from app.web.api import (
    accounts,
    after_action,
    alerts,
    assignments,
    attention,
    call_types,
    capabilities,
    channels,
    closures,
    contact,
    erasure,
    events,
    exercises,
    exports,
    field,
    hospitals,
    imports,
    incidents,
    journal,
    maps,
    operations,
    patients,
    places,
    plans,
    questions,
    shifts,
    solve,
    tablets,
    times,
    tracking,
    units,
    webhooks,
)

router = APIRouter(prefix="/api/v1")
router.include_router(operations.router)
router.include_router(erasure.router)
router.include_router(capabilities.router)
router.include_router(call_types.router)
router.include_router(incidents.router)
router.include_router(units.router)
router.include_router(tracking.router)
router.include_router(hospitals.router)
router.include_router(patients.router)
router.include_router(plans.router)
router.include_router(attention.router)
router.include_router(questions.router)
router.include_router(solve.router)
router.include_router(assignments.router)
router.include_router(contact.router)
router.include_router(shifts.router)
router.include_router(closures.router)
router.include_router(places.router)
router.include_router(maps.router)
router.include_router(exercises.router)
router.include_router(after_action.router)
router.include_router(times.router)
router.include_router(imports.router)
router.include_router(alerts.router)
router.include_router(journal.router)
router.include_router(events.router)
router.include_router(accounts.router)
router.include_router(webhooks.router)
router.include_router(channels.router)
router.include_router(field.router)
router.include_router(tablets.router)
router.include_router(exports.router)
