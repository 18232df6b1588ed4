"""Recovers the entries of an index in bundle format 1, so that today's search can serve them."""

import sqlite3
from collections import defaultdict

from app.geo.place_words import spellings
from app.geo.search.entries import SETTLEMENTS, Place
from app.geo.search.index import place_of


def read_entries(database: sqlite3.Connection) -> list[Place]:
    """It kept road numbers, other names and postcodes only as loose words beside the towns'."""
    from app.geo.search.areas import with_localities  # scipy is slow to import

    places = {row[0]: place_of(row[1:]) for row in database.execute("SELECT rowid, * FROM place")}
    settlements = (place.name for place in places.values() if place.kind in SETTLEMENTS)
    town_words = {word for name in settlements for word in spellings(name).split()}
    database.execute("CREATE VIRTUAL TABLE temp.terms USING fts5vocab (main, word, instance)")
    loose = defaultdict(list)
    for word, row in database.execute("SELECT term, doc FROM terms WHERE col = 'context'"):
        if word not in town_words:
            loose[row].append(word)
    for row, words in loose.items():
        if places[row].kind == "address":
            town = " ".join(word.title() for word in words if word.isalpha())
            places[row] = places[row]._replace(town=town, areas=tuple(filter(str.isdigit, words)))
        else:
            places[row] = places[row]._replace(also=_other_names(words))
    return with_localities(list(places.values()), [])


def _other_names(words: list[str]) -> str:
    """The order of the words is lost, but a road number is a few letters and then digits."""
    letters = [word for word in words if word.isalpha() and len(word) < 3] or [""]
    numbers = [f"{start} {word}" for start in letters for word in words if word.isdigit()]
    numbers += [word for word in words if not word.isalpha() and not word.isdigit()]
    name = " ".join(word for word in words if word.isalpha() and len(word) > 2)
    return ";".join([*map(str.upper, numbers), name.title()])
