"""What a channel may be. Refused addresses are only ever judged as text: nothing is sent there."""

import inspect
import re
import socket
import sys
from types import SimpleNamespace

import pytest
from apprise import NotifyBase
from apprise.manager_plugins import NotificationManager
from apprise.utils.parse import parse_list

from app.exchange.alarms import sender
from app.exchange.alarms.guard import guard
from app.exchange.alarms.services import LOCAL_SCHEMES, RefusedUrl, service_for, without_secrets
from tests.support.databases import sqlite_only

NETWORK_LIBRARIES = "requests|socket|paho|smtplib|slixmpp|smpplib|gntp|pika|[.]+utils.socket"
ON_THE_NETWORK = SimpleNamespace(family=socket.AF_INET)


@pytest.mark.parametrize(
    ("url", "cause"),
    [
        ("syslog://", "the server itself"),
        ("DBUS://", "the server itself"),
        ("nonsense", "not a URL"),
        ("file:///tmp/alarms", "not a URL"),
        ("json://169.254.7.7/hook", "link-local"),
        ("mqtt://[fe80::7]/topic", "link-local"),
        ("mailto://post.test?from=desk@post.test&smtp=169.254.7.7", "link-local"),
        ("json://post.test?redirect=yes", "redirect"),
        ("mailto://post.test?pgpkey=/tmp/key", "pgp"),
        ("tgram://123456789:abcdefg_hijklmnop/7?template=/tmp/card.json", "a file"),
    ],
)
def test_urls_that_are_refused(url, cause):
    with pytest.raises(RefusedUrl, match=cause):
        service_for(url)


def test_the_examples_on_the_page_and_in_the_manual_are_accepted(pytestconfig):
    files = ("templates/alarms/parts.html", "docs/alarms.md")
    text = "".join((pytestconfig.rootpath / name).read_text() for name in files)
    examples = re.findall(r"[>`]((?!http)\w+://[^<`]+)", text)
    assert len(examples) >= 10
    assert all(service_for(url) is not None for url in examples)


def test_every_service_that_is_offered_uses_the_network():
    """It fails when a new Apprise brings a local service that is not listed."""
    networking = re.compile(rf"^\s*(import|from) ({NETWORK_LIBRARIES})", re.M)
    for plugin in NotificationManager().plugins():
        schemes = set(parse_list(plugin.protocol, plugin.secure_protocol))
        if schemes <= LOCAL_SCHEMES:
            continue
        packages = {
            each.__module__.split(".")[2]
            for each in plugin.__mro__
            if each not in NotifyBase.__mro__
        }
        modules = [
            module
            for name, module in sys.modules.items()
            if name.startswith("apprise.plugins.") and name.split(".")[2] in packages
        ]
        assert any(networking.search(inspect.getsource(each)) for each in modules), plugin


def test_the_guard_judges_the_address_that_a_name_leads_to():
    def connect(stream, address, leads_to="192.168.1.5"):
        guard("socket.connect", (stream, address), lambda _name: [leads_to])

    connect(ON_THE_NETWORK, ("gateway.test", 80))
    for arguments in (
        (ON_THE_NETWORK, ("gateway.test", 80), "169.254.7.7"),
        (ON_THE_NETWORK, ("::ffff:169.254.7.7", 80, 0, 0)),
        (SimpleNamespace(family=None), "not on the network"),
    ):
        with pytest.raises(PermissionError):
            connect(*arguments)


def test_the_senders_process_is_guarded(gateway, monkeypatch):
    """With the rules changed to refuse our own receiver, which is given by name."""
    program = (
        "from ipaddress import ip_network;"
        "from app.exchange.webhooks.targets import REFUSED_NETWORKS as refused;"
        "refused |= dict.fromkeys(map(ip_network, ['127.0.0.1/32', '::1/128']), 'forbidden');"
        "from app.exchange.alarms.sender_main import main; main()"
    )
    monkeypatch.setattr(sender, "COMMAND", [sys.executable, "-c", program])
    guarded = sender.Sender()
    error = guarded.send(gateway.channel_url.replace("127.0.0.1", "localhost"), "Title", "Body")
    guarded.start().kill()
    assert "is forbidden, so nothing is sent there" in error
    assert gateway.requests == []


@sqlite_only
def test_a_refusal_names_its_cause_and_not_the_url(api):
    problem = api.post("channels", 422, url="nosuch://user:hunter2@post.test")
    assert problem["errors"][0]["field"] == "url"
    assert "hunter2" not in str(problem)
    said = without_secrets(
        "Login as Anna with p@ssword failed", "mailto://anna:p%40ssword@post.test"
    )
    assert said == "Login as … with p@… failed"
