"""Empty the outbox in the background. Every serving process runs one of these."""

import logging
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager

from app.core.background import Chore
from app.core.database import Database
from app.exchange.webhooks import outbox
from app.exchange.webhooks.targets import Resolver, look_up
from app.exchange.webhooks.transport import Outcome, post, signed_headers

logger = logging.getLogger(__name__)

POLL_SECONDS = 0.5
# No new message is begun later than this into a batch, so that it ends within its claim.
BATCH_SECONDS = 2
GRACE_SECONDS = 2


class BaseCourier(ABC):
    """A thread for each subscriber with work, so that a slow receiver delays only its own."""

    name: str

    def __init__(self, database: Database) -> None:
        self._database = database
        self._stopping = threading.Event()
        self._senders: dict[int, threading.Thread] = {}

    @contextmanager
    def running(self) -> Iterator[None]:
        try:
            with Chore(self.name, self._start_senders, POLL_SECONDS).running():
                yield
        finally:
            self._stopping.set()
            end = time.monotonic() + GRACE_SECONDS
            for sender in self._senders.values():
                sender.join(max(0, end - time.monotonic()))

    @abstractmethod
    def due(self) -> list[int]:
        """Ids of the subscribers that have something to do now."""

    @abstractmethod
    def drain(self, subscriber_id: int, /) -> None:
        """Send until its outbox is empty, or it has to wait."""

    def _start_senders(self) -> None:
        for subscriber_id in self.due():
            if subscriber_id not in self._senders or not self._senders[subscriber_id].is_alive():
                sender = threading.Thread(target=self._run, args=[subscriber_id], daemon=True)
                self._senders[subscriber_id] = sender
                sender.start()

    def _run(self, subscriber_id: int) -> None:
        try:
            self.drain(subscriber_id)
        except Exception:
            logger.exception(
                "Sending failed (%s %d), and will be retried", self.name, subscriber_id
            )


class Courier(BaseCourier):
    name = "webhooks"

    def __init__(self, database: Database, resolve: Resolver = look_up) -> None:
        super().__init__(database)
        self._resolve = resolve

    def due(self) -> list[int]:
        with self._database.read() as ctx:
            return outbox.due(ctx)

    def drain(self, webhook_id: int) -> None:
        while not self._stopping.is_set():
            with self._database.write() as ctx:
                batch = outbox.claim(ctx, webhook_id)
            if batch is None:
                return
            outcomes = self._send(batch)
            with self._database.write() as ctx:
                outbox.record(ctx, batch, outcomes)

    def _send(self, batch: outbox.Batch) -> list[Outcome]:
        outcomes, end = [], time.monotonic() + BATCH_SECONDS
        for message in batch.messages:
            now = self._database.clock.now()
            headers = signed_headers(batch.secret, message.message_id, message.body, now)
            outcomes.append(post(batch.url, headers, message.body, now, self._resolve))
            if outcomes[-1].error or time.monotonic() > end or self._stopping.is_set():
                break
        return outcomes
