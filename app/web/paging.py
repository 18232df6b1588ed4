"""Lists, a page at a time."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Generic, TypeVar

from fastapi import Depends, Query
from pydantic import BaseModel, Field
from sqlalchemy import Select

from app.core.context import Context
from app.core.errors import Invalid
from app.core.schemas import MAX_ID

Item = TypeVar("Item")
Row = TypeVar("Row")
Schema = TypeVar("Schema", bound=BaseModel)


class Page(BaseModel, Generic[Item]):
    items: list[Item]
    next: str | None = Field(description="Pass it as `cursor` for the next page")


@dataclass(frozen=True)
class Window:
    limit: int
    cursor: int | None

    def page(
        self,
        ctx: Context,
        query: Select[Row],
        present: Callable[[Sequence[Row]], list[Item]],
        *,
        newest_first: bool = False,
    ) -> Page[Item]:
        """By id, so that records added meanwhile neither repeat nor displace others."""
        key = query.column_descriptions[0]["entity"].id
        if self.cursor is not None:
            query = query.where(key < self.cursor if newest_first else key > self.cursor)
        query = query.order_by(key.desc() if newest_first else key).limit(self.limit + 1)
        rows: Sequence[Any] = ctx.session.scalars(query).all()
        cursor = str(rows[self.limit - 1].id) if len(rows) > self.limit else None
        return Page(items=present(rows[: self.limit]), next=cursor)


def each_as(schema: type[Schema]) -> Callable[[Sequence[Any]], list[Schema]]:
    return lambda rows: [schema.model_validate(row) for row in rows]


def parse_cursor(text: str | None, field: str) -> int | None:
    if not text:
        return None
    if not (text.isascii() and text.isdigit() and len(text) <= 10 and int(text) <= MAX_ID):
        raise Invalid(field, "is not one that Turnout gave out")
    return int(text)


async def _window(
    limit: Annotated[int, Query(ge=1, le=1000)] = 100, cursor: str | None = None
) -> Window:
    return Window(limit, parse_cursor(cursor, "cursor"))


Paging = Annotated[Window, Depends(_window)]


def given(**filters: Any) -> dict[str, Any]:
    """The filters that the query string has."""
    return {name: value for name, value in filters.items() if value is not None}
