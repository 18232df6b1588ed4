"""Addresses as callers say them, and how sure the search is of each."""

from pathlib import Path

import pytest

from app.geo.bundle import Bundle
from app.geo.importer import build_bundle
from app.geo.point import distance_km
from app.geo.travel import Mover
from tests.geo.sketch import Sketch, at

HERE = Path(__file__).parent


def two_towns():
    """Oberau lies 6 km north of Niederau, and each has a Landstrasse."""
    sketch = (
        Sketch()
        .road((0, 0), (0, 1000), name="Landstrasse")
        .road((0, 1000), (0, 5000), name="Talweg", ref="L 12;E 60")
        .road((0, 5000), (0, 6000), name="Landstrasse")
        .road((0, 0), (600, 0), name="Feldweg", name__fr="Chemin des Champs")
        .road((0, 6000), (600, 6000), name="Felsweg")
        .road((0, 1000), (600, 1000), name="North 21st Street")
        .road((0, 1000), (-600, 1000), name="South 21st Street")
        .road((0, 5000), (600, 5000), name="Sankt-Mühlen-Gasse")
        .node((100, 400), place="village", name="Niederau")
        .node((100, 5600), place="village", name="Oberau")
        .node((300, 100), amenity="place_of_worship")
        .node((300, 5900), amenity="place_of_worship", name="St. Gallus")
    )
    houses = [((10, 5500), "Landstrasse", "40"), ((10, 5600), "Landstrasse", "42a;44")]
    for point, street, number in [*houses, ((500, 6010), "Felsweg", "3")]:
        sketch.node(point, addr__street=street, addr__housenumber=number, addr__postcode="9001")
    return sketch


def load(source, folder):
    build_bundle(source, folder)
    return Bundle(folder)


@pytest.fixture(scope="module", params=["format 1", "format 2"])
def village(request, tmp_path_factory):
    if request.param == "format 1":
        return Bundle(HERE / "village-format-1")
    return load(HERE / "village.osm", tmp_path_factory.mktemp("village"))


@pytest.fixture(scope="module")
def towns(tmp_path_factory):
    source = tmp_path_factory.mktemp("source") / "towns.osm"
    source.write_text(two_towns().xml(), encoding="utf-8")
    return load(source, tmp_path_factory.mktemp("towns")).places


@pytest.mark.parametrize(
    ("typed", "name", "sureness"),
    [
        ("2nd St & Wexcombe Rd", "2nd Street", "guess"),
        ("100 Alder Rd, Wexcombe, MD 21201", "Alder Road 100", "sure"),
        ("Wexcombe Rd & Alder Rd", "Alder Road", "guess"),
        ("Alder Rd between Quarry and 2nd", "Alder Road & Quarry Road", "likely"),
        ("nearest hospitals", "Hospital", "likely"),
        ("B 7", "Top Way", "sure"),
        ("b7 / quarry rd", "Quarry Road & Top Way", "sure"),
        ("Second Street", "2nd Street", "sure"),
        ("bd des Saules", "Boulevard des Saules", "sure"),
        ("7, boulevard saules", "Boulevard des Saules 7", "sure"),
        ("rue Ste Odile", "Rue Sainte-Odile", "sure"),
        ("Erlenerstraße", "Erlener Straße", "sure"),
        ("100 block of Alder Rd", "Alder Road", "likely"),
        ("Aldr Road", "Alder Road", "likely"),
        ("Alder Raod 100", "Alder Road 100", "likely"),
        ("Alder Avenue", "Alder Road", "guess"),
        ("corner of second and alder", "2nd Street & Alder Road", "sure"),
        ("opposite 100 Alder Road", "Alder Road 100", "likely"),
        ("100 Alder Road, Farawick", "Alder Road 100", "guess"),
    ],
)
def test_a_village_in_both_formats(village, typed, name, sureness):
    first = village.places.find(typed)[0]
    assert (first.place.name, first.sureness) == (name, sureness)
    assert bool(first.reason) == (sureness != "sure")


def test_both_formats_give_roads_and_the_nearest_of_a_kind(village):
    assert village.roads.travel().route(at(0, 0), at(1000, 0), Mover()).minutes < 3
    for east in (0, 1500):
        first = village.places.search("hospital", near=at(east, 0))[0]
        assert distance_km(first.point, at(east, 0)) < 0.5


@pytest.mark.parametrize(
    ("typed", "name", "locality", "doubts"),
    [
        ("Landstrasse 40, Niederau", "Landstrasse", "Niederau", "no_house"),
        ("niederau landstr 40", "Landstrasse", "Niederau", "no_house"),
        ("Landstrasse 40 in Niedrau", "Landstrasse", "Niederau", "no_house spelling"),
        ("Landstrasse 40, 9001 Oberau", "Landstrasse 40", "Oberau", ""),
        ("Land Strasse Nr. 42 A (Oberau)", "Landstrasse 42a", "Oberau", ""),
        ("Landstrasse 44, Oberau, 2. Stock", "Landstrasse 44", "Oberau", ""),
        ("Landstrasse 40, 9002", "Landstrasse", "Niederau", "no_house several"),
        ("Landstrasse 40", "Landstrasse 40", "Oberau", "several"),
        ("Felsweg, Niederau", "Feldweg", "Niederau", "spelling"),
        ("Feldweg 3", "Feldweg", "Niederau", "no_house several"),
        ("ch des champs", "Feldweg", "Niederau", ""),
        ("st muehlengasse", "Sankt-Mühlen-Gasse", "Oberau", ""),
        ("st muehlengasse, Niederau", "Niederau", "", "only_locality"),
        ("n twenty-first st", "North 21st Street", "Niederau", ""),
        ("21st St", "North 21st Street", "Niederau", "several"),
        ("Kirche Niederau", "Place of worship", "Niederau", "by_kind"),
        ("church Oberau", "St. Gallus", "Oberau", "by_kind"),
        ("church saint gallus", "St. Gallus", "Oberau", ""),
    ],
)
def test_a_named_locality_is_never_traded(towns, typed, name, locality, doubts):
    first = towns.find(typed, near=at(50, 0))[0]
    assert (first.place.name, first.place.locality) == (name, locality)
    assert " ".join(first.doubts) == doubts


def test_a_wrong_digit_is_no_slip(towns):
    assert towns.find("North 31st Street") == []
    assert [each.found_as for each in towns.find("e60")] == ["E 60"]


def test_a_border_outranks_the_nearer_village(imported):
    ring = [(-900, -900), (900, -900), (900, 5800), (-900, 5800), (-900, -900)]
    sketch = two_towns().way(*ring, boundary="administrative", admin_level="8", name="Taldorf")
    places = imported(sketch).places
    assert places.find("Landstrasse 40, Taldorf")[0].sureness == "sure"
    assert places.find("Felsweg 3, Taldorf")[0].sureness != "sure"


@pytest.mark.parametrize("typed", ["&", ", ,", "12", "nr 5", "at", "(", "block", '" OR *', "½ 号"])
def test_scraps_of_text_are_never_sure(towns, typed):
    assert all(each.sureness != "sure" for each in towns.find(typed))
