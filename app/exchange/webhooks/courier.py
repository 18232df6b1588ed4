"""Empty the outbox in the background. Every serving process runs one of these."""

import logging
import threading
import time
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


class Courier:
    def __init__(self, database: Database, resolve: Resolver = look_up) -> None:
        self._database = database
        self._resolve = resolve
        self._stopping = threading.Event()
        # A thread a webhook, so that a slow receiver delays only its own events.
        self._senders: dict[int, threading.Thread] = {}

    @contextmanager
    def running(self) -> Iterator[None]:
        try:
            with Chore("webhooks", self._start_senders, POLL_SECONDS).running():
                yield
        finally:
            self._stopping.set()
            for sender in self._senders.values():
                sender.join(GRACE_SECONDS)

    def drain(self, webhook_id: int) -> None:
        """Send until the outbox is empty, or the webhook has to wait."""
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

    def _start_senders(self) -> None:
        with self._database.read() as ctx:
            for webhook_id in outbox.due(ctx):
                self._start_sender(webhook_id)

    def _start_sender(self, webhook_id: int) -> None:
        def run() -> None:
            try:
                self.drain(webhook_id)
            except Exception:
                logger.exception("Sending for webhook %d failed, and will be retried", webhook_id)

        if webhook_id not in self._senders or not self._senders[webhook_id].is_alive():
            self._senders[webhook_id] = threading.Thread(target=run, daemon=True)
            self._senders[webhook_id].start()
