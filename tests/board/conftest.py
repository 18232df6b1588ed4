import re
from html import unescape

import pytest

from app.planning.worker.replan import plan_now
from app.web.board import cache


class Board:
    """The board as one account sees it."""

    def __init__(self, api):
        self.api = api

    def get(self, path="", expect=200, **query):
        headers = {"Authorization": f"Bearer {self.api.token}"}
        url = f"/operations/{self.api.slug}{path}"
        response = self.api.http.get(url, params=query, headers=headers)
        assert response.status_code == expect, response.text
        return response

    def seen_by(self, role, **grant):
        return Board(self.api.acting_as(role, **grant))

    def plan(self):
        plan_now(self.api.database, self.api.get("")["id"], method="greedy")

    def picture(self, **query):
        return self.get("/board/picture", **query).json()

    def html(self, part):
        return self.picture()["parts"][part]

    def text(self, part):
        return self.words(self.html(part))

    def search(self, kind, **query):
        return self.get(f"/board/list/{kind}", **query).json()[f"{kind}s"]

    def features(self, kind):
        parts = self.picture()["parts"].items()
        return [each for name, part in parts if name.startswith(f"map {kind}") for each in part]

    @staticmethod
    def words(html):
        return " ".join(unescape(re.sub(r"<[^>]*>", " ", html)).split())

    @staticmethod
    def rows(html):
        return [int(each) for each in re.findall(r'id="row-\w+-(\d+)"', html)]


@pytest.fixture
def board(api, monkeypatch):
    monkeypatch.setattr(cache, "PERIOD_SECONDS", 0)
    return Board(api)
