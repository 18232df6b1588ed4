from app.geo.places import Place, Places, write_places
from app.geo.point import Point


def test_the_village_that_was_typed_comes_before_a_nearer_one_that_starts_alike(tmp_path):
    near, far = Point(47, 9), Point(47.1, 9)
    streets = [
        Place("High Street", "street", near, "Ashbyfield"),
        Place("High Street", "street", far, "Ashby"),
    ]
    write_places(tmp_path / "places.db", streets)
    places = Places(tmp_path / "places.db")
    assert places.search("high street ashby", near) == streets[::-1]
    assert places.search("high street ash", near) == streets
