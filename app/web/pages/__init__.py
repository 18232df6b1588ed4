"""Server-rendered pages. They only read: their forms and buttons call the API."""

from fastapi import APIRouter

from app.web.pages import (
    admin,
    after_action,
    board,
    board_records,
    channels,
    contact,
    exercises,
    exports,
    field,
    handover,
    imports,
    journal,
    maps,
    operations,
    printing,
    sign_in,
    trackers,
    trust,
    webhooks,
    what_if,
)

router = APIRouter(include_in_schema=False)
router.include_router(sign_in.router)
router.include_router(operations.router)
router.include_router(journal.router)
router.include_router(admin.router)
router.include_router(maps.router)
router.include_router(exercises.router)
router.include_router(after_action.router)
router.include_router(imports.router)
router.include_router(contact.router)
router.include_router(field.router)
router.include_router(board.router)
router.include_router(board_records.router)
router.include_router(what_if.router)
router.include_router(exports.router)
router.include_router(handover.router)
router.include_router(printing.router)
router.include_router(webhooks.router)
router.include_router(channels.router)
router.include_router(trackers.router)
router.include_router(trust.router)
