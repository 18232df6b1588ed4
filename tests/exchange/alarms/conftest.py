import pytest

from app.exchange.alarms.courier import AlarmCourier
from tests.support.receiver import receiving


@pytest.fixture
def deliver(database):
    """Does at once what the background would."""
    courier = AlarmCourier(database)

    def run():
        for channel_id in courier.due():
            courier.drain(channel_id)

    return run


@pytest.fixture
def gateway():
    """It takes alarms as JSON. `channel_url` has a secret in its path."""
    with receiving() as server:
        server.channel_url = f"json://127.0.0.1:{server.server_port}/s3cretpath"
        yield server
