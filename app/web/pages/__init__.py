"""Server-rendered pages. They only read: their forms and buttons call the API."""

from fastapi import APIRouter

from app.web.pages import sign_in

router = APIRouter(include_in_schema=False)
router.include_router(sign_in.router)
