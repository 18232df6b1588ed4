"""Remember how a file was imported, for the next one with the same headers."""

from collections.abc import Iterable
from hashlib import sha256

from sqlalchemy import select

from app.exchange.importing.guessing import JOINED
from app.exchange.importing.models import ImportRecipe
from app.exchange.importing.schemas import ImportOptions, Kind
from app.exchange.importing.words import plain
from app.operations.context import OperationContext

# The others are about one file, not about its source.
LASTING = {"columns", "defaults", "values", "filters", "day_first", "lon_first", "time_zone"}
LASTING |= {"crs"}


def remember(
    ctx: OperationContext, kind: Kind, headers: Iterable[str], options: ImportOptions
) -> None:
    recipe = ImportRecipe(
        operation_id=ctx.operation_id,
        kind=kind,
        headers_digest=_digest(headers),
        options=options.model_dump(include=LASTING, exclude_defaults=True),
        used_at=ctx.wall_time,
    )
    ctx.session.merge(recipe)


def recall(
    ctx: OperationContext, kind: Kind, headers: Iterable[str], options: ImportOptions
) -> ImportOptions | None:
    """These options laid over the remembered ones: this operation's, or else the latest."""
    is_own = ImportRecipe.operation_id == ctx.operation_id
    query = select(ImportRecipe).filter_by(kind=kind, headers_digest=_digest(headers))
    if ctx.actor.operation_id is not None:
        query = query.where(is_own)
    recipe = ctx.session.scalar(query.order_by(is_own.desc(), ImportRecipe.used_at.desc()).limit(1))
    if recipe is None or not recipe.options:
        return None
    given = options.model_dump(exclude_defaults=True)
    for name in ("columns", "defaults", "values"):
        given[name] = recipe.options.get(name, {}) | given.get(name, {})
    return ImportOptions.model_validate(recipe.options | given)


def _digest(headers: Iterable[str]) -> str:
    own = (header for header in headers if JOINED not in header)
    return sha256("\n".join(sorted(map(plain, own))).encode()).hexdigest()
