from datetime import timedelta

import pytest


class Vehicle:
    """A unit with a tracker, a kilometre north of the town."""

    def __init__(self, api, clock, **fields):
        self.api, self.clock, self.unit = api, clock, api.unit(**fields)
        self.path = f"units/{self.unit['id']}"
        self.key = api.post(f"{self.path}/tracker", expect=201)["key"]

    def fix(self, lat, lon=9.0, *, after=5, age=0, **more):
        """Lets `after` seconds pass, reports, and returns the verdict."""
        self.clock.advance(after / 60)
        time = int((self.clock.now() - timedelta(seconds=age)).timestamp())
        query = {"id": self.key, "lat": lat, "lon": lon, "timestamp": time, **more}
        response = self.api.http.get("/track", params=query)
        assert response.status_code == 200, response.text
        return response.headers["Turnout-Verdict"]

    @property
    def place(self):
        unit = self.api.get(self.path)
        return unit["lat"], unit["lon"]


@pytest.fixture
def new_vehicle(api, clock):
    return lambda **fields: Vehicle(api, clock, **fields)


@pytest.fixture
def vehicle(new_vehicle):
    return new_vehicle()
