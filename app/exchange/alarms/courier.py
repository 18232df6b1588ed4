"""Send alarms in the background, and never inside a write. Every serving process runs one."""

from app.core.database import Database
from app.exchange.alarms import filling, outbox
from app.exchange.alarms.sender import Sender, shared_sender
from app.exchange.webhooks.courier import BaseCourier
from app.exchange.webhooks.transport import Outcome
from app.operations.service import enter


class AlarmCourier(BaseCourier):
    name = "alarms"

    def __init__(self, database: Database, sender: Sender | None = None) -> None:
        super().__init__(database)
        self._sender = sender or shared_sender()
        self._has_started = False

    def due(self) -> list[int]:
        with self._database.peek() as ctx:
            news = filling.operations_with_news(ctx)
        if not news:
            return []
        if not self._has_started:
            self._has_started = True
            self._sender.start()  # now, so that the first alarm need not wait for it
        for operation_id in filter(news.get, news):
            with self._database.write() as ctx:
                filling.fill(enter(ctx, operation_id))
        with self._database.peek() as ctx:
            return outbox.due(ctx)

    def drain(self, channel_id: int) -> None:
        while not self._stopping.is_set():
            with self._database.write() as ctx:
                claimed = outbox.claim(ctx, channel_id)
            if claimed is None:
                return
            outcome = Outcome(ctx.wall_time, error=self._sender.send(claimed.url, *claimed.text))
            with self._database.write() as ctx:
                outbox.record(ctx, claimed, outcome)
