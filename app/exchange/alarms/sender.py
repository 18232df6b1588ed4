"""Apprise, in a process of its own.

Loading it takes over a second of the interpreter that answers dispatchers, and the guard on its
connections would slow every request. The process starts when there is a channel, and not before.
"""

import json
import os
import subprocess
import sys
import threading
from concurrent.futures import Future
from contextlib import suppress
from functools import cache
from itertools import count
from typing import Any

from app.core.cores import give_all_cores
from app.core.errors import Invalid, Unavailable

# Less than a claim on the outbox lasts.
PATIENCE_SECONDS = 30
COMMAND = [sys.executable, "-P", "-m", "app.exchange.alarms.sender_main"]
# As with webhooks, no proxy. Nor may the server's own passwords go along.
VARIABLES = {"NO_PROXY": "*", "no_proxy": "*", "NETRC": os.devnull}

Answer = dict[str, Any]


class Sender:
    """Any number of threads may call it at once. A process that dies or freezes is replaced."""

    def __init__(self) -> None:
        self._lock, self._ids = threading.RLock(), count()
        self._process: subprocess.Popen[str] | None = None
        self._waiting: dict[int, Future[Answer]] = {}
        self._answer_count = 0

    def service_of(self, url: str) -> str:
        """The service's name. Refuses a URL that no alarm could be sent to."""
        answer = self._ask(url=url)
        if "service" not in answer:
            raise Invalid("url", answer["error"])
        return str(answer["service"])

    def send(self, url: str, title: str, body: str) -> str | None:
        """Returns why it failed, if it did."""
        try:
            error: str | None = self._ask(url=url, title=title, body=body)["error"]
        except Unavailable as refusal:
            return refusal.detail
        return error

    def start(self) -> "subprocess.Popen[str]":
        with self._lock:
            if self._process is None or self._process.poll() is not None:
                pipe = subprocess.PIPE
                self._process = subprocess.Popen(
                    COMMAND, stdin=pipe, stdout=pipe, text=True, env=os.environ | VARIABLES
                )
                give_all_cores(self._process.pid)
                self._waiting = {}
                arguments = (self._process, self._waiting)
                threading.Thread(target=self._listen, args=arguments, daemon=True).start()
            return self._process

    def _ask(self, **request: str) -> Answer:
        answer, number = Future[Answer](), next(self._ids)
        try:
            with self._lock:
                process, answers_before = self.start(), self._answer_count
                self._waiting[number] = answer
                print(json.dumps(request | {"id": number}), file=process.stdin, flush=True)
            return answer.result(PATIENCE_SECONDS)
        except TimeoutError:
            if self._answer_count == answers_before:
                process.kill()
            raise Unavailable(f"No answer within {PATIENCE_SECONDS} s") from None
        except OSError:
            raise Unavailable("The process that sends alarms ended unexpectedly") from None
        finally:
            self._waiting.pop(number, None)

    def _listen(self, process: "subprocess.Popen[str]", waiting: dict[int, Future[Answer]]) -> None:
        with suppress(OSError), process:
            for line in process.stdout or ():
                answer = json.loads(line)
                self._answer_count += 1
                if future := waiting.pop(answer["id"], None):
                    future.set_result(answer)
        for future in list(waiting.values()):
            future.set_exception(BrokenPipeError())


@cache
def shared_sender() -> Sender:
    return Sender()
