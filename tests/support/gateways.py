"""A real mail server and a real MQTT broker, each on a free port of the loopback."""

import shutil
import socket
import subprocess
from contextlib import contextmanager
from email import message_from_bytes, policy
from threading import Event

from aiosmtpd.controller import Controller
from paho.mqtt.client import CallbackAPIVersion, Client

from tests.support.api import eventually
from tests.support.postgres import free_port
from tests.support.requirements import unavailable


class MailServer:
    """It is down except inside `running`."""

    def __init__(self):
        self.port, self.mails = free_port(), []
        self.url = f"mailto://127.0.0.1:{self.port}?from=desk@post.test&to=crew@post.test"

    @contextmanager
    def running(self):
        controller = Controller(
            self, "127.0.0.1", self.port, server_hostname="mail.test", ready_timeout=60
        )
        controller.start()
        try:
            yield self
        finally:
            controller.stop()

    async def handle_DATA(self, _server, _session, envelope):  # noqa: N802
        self.mails.append(message_from_bytes(envelope.content, policy=policy.default))
        return "250 OK"


@contextmanager
def broker(folder, *, admits=True):
    """Yields its port."""
    program = shutil.which("mosquitto") or shutil.which("mosquitto", path="/usr/sbin")
    port = free_port()
    config = folder / f"mosquitto-{port}.conf"
    config.write_text(f"listener {port} 127.0.0.1\nallow_anonymous {str(admits).lower()}\n")

    def is_up():
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    with subprocess.Popen([program or unavailable("Mosquitto"), "-c", config]) as process:
        try:
            eventually(is_up)
            yield port
        finally:
            process.terminate()


@contextmanager
def subscribed(port, topic):
    """Yields the list that the messages' texts arrive in."""
    client, texts, is_ready = Client(CallbackAPIVersion.VERSION2), [], Event()
    client.on_connect = lambda *_: client.subscribe(topic, qos=1)
    client.on_subscribe = lambda *_: is_ready.set()
    client.on_message = lambda _client, _data, message: texts.append(message.payload.decode())
    client.connect("127.0.0.1", port)
    client.loop_start()
    try:
        eventually(is_ready.is_set)
        yield texts
    finally:
        client.disconnect()
        client.loop_stop()
