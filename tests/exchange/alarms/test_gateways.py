import signal

from app.exchange.alarms import sender
from tests.support.api import eventually
from tests.support.databases import sqlite_only
from tests.support.gateways import MailServer, broker, subscribed

pytestmark = sqlite_only


def test_an_alarm_arrives_at_a_broker_and_a_refusal_is_a_failure(api, deliver, tmp_path):
    with (
        broker(tmp_path) as port,
        broker(tmp_path, admits=False) as closed_port,
        subscribed(port, "station/alarm") as texts,
    ):
        for each in (port, closed_port):
            api.post(
                "channels",
                url=f"mqtt://127.0.0.1:{each}/station/alarm?rto={60 if each == port else 1}",
            )
        api.send(api.unit(), api.incident(title="Brand in der Mühle"))
        deliver()
        assert eventually(lambda: texts)[0].splitlines()[:2] == [
            "Dispatch: Engine 1",
            "#1 Brand in der Mühle",
        ]
    assert [each["state"] for each in api.items("alarms")] == ["pending", "sent"]


def test_a_killed_server_sends_its_alarm_after_the_restart(web_server):
    api, mail = web_server.api, MailServer()
    api.post("channels", url=mail.url)
    api.send(api.unit(), api.incident(title="<b>Fire</b> & smoke"))
    eventually(lambda: any(each["attempt_count"] for each in api.items("alarms")))
    web_server.stop(signal.SIGKILL)
    with mail.running():
        web_server.start()
        (arrived,) = eventually(lambda: mail.mails, 120)
    assert arrived["Subject"] == "Dispatch: Engine 1"
    assert "#1 <b>Fire</b> & smoke" in arrived.get_body(["plain"]).get_content()
    assert "crew@post.test" not in web_server.log.read_text()


def test_a_sender_that_has_frozen_is_replaced(backend, gateway, monkeypatch):
    own = sender.Sender()
    frozen = own.start()
    frozen.send_signal(signal.SIGSTOP)
    with monkeypatch.context() as patch:
        patch.setattr(sender, "PATIENCE_SECONDS", 0.1)
        assert "No answer" in own.send(gateway.channel_url, "Title", "Body")
    frozen.wait()
    assert own.send(gateway.channel_url, "Title", "Body") is None
    own.start().kill()
