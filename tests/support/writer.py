"""A client that keeps reporting incidents while something else happens."""

import threading
from contextlib import contextmanager

import httpx

from tests.support.api import TOWN, eventually

MOST_WRITES = 2000


class Writer:
    def __init__(self, api):
        self.api = api
        self.acknowledged, self.refusals, self.unanswered = [], [], []
        self.stopping = threading.Event()

    def run(self):
        for number in range(MOST_WRITES):
            if self.stopping.wait(0.1):
                return
            self.send(f"Call {number}")

    def send(self, title):
        body = TOWN | {"title": title, "severity": 3, "requires": ["fire"]}
        try:
            key = {"Idempotency-Key": title}
            response = self.api.request("POST", "incidents", json=body, headers=key)
        except httpx.TransportError:
            self.unanswered.append(title)
            return
        if response.status_code == 201:
            self.acknowledged.append(title)
        else:
            self.refusals.append((title, response))

    def wait_for_more(self, writes=5):
        wanted = len(self.acknowledged) + writes
        eventually(lambda: len(self.acknowledged) >= wanted)


@contextmanager
def writing(api):
    writer = Writer(api)
    thread = threading.Thread(target=writer.run)
    thread.start()
    try:
        yield writer
    finally:
        writer.stopping.set()
        thread.join()
