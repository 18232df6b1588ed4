"""Which of Apprise's services a channel may use, and one sending. For the sender's process only."""

import gc
import logging
import re
from typing import Any
from urllib.parse import parse_qsl, unquote

from apprise import Apprise, AppriseAsset, AppriseAttachment, NotifyBase, NotifyFormat

from app.exchange.alarms.guard import refusals
from app.exchange.webhooks.targets import RefusedTarget, check_host

# They show, print or log on the server itself.
LOCAL_SCHEMES = frozenset(
    {"blink1", "cups", "cupss", "dbus", "gio", "glib", "gnome", "kde", "macosx", "qt"}
    | {"syslog", "windows"}
)
# They name files on the server, or would lead somewhere that the admin has not named.
REFUSED_OPTIONS = ("keyfile", "subfile", "pgp", "wkd", "redirect")
LEAST_SECRET_LETTERS = 3
MOST_ERROR_LETTERS = 300


class RefusedUrl(ValueError):
    """Its message holds no part of the URL that could be secret."""


def service_for(url: str) -> NotifyBase:
    """Contacts nobody, and looks no name up: what stands in a host's place is often a token."""
    scheme, _, rest = url.partition("://")
    if scheme.lower() in LOCAL_SCHEMES:
        raise RefusedUrl(f"{scheme}:// acts on the server itself, and cannot reach a crew")
    options = [name.lower() for name, _ in parse_qsl(rest.partition("?")[2].replace(";", "&"))]
    if refused := [name for name in REFUSED_OPTIONS for each in options if each.startswith(name)]:
        raise RefusedUrl(f"the option {refused[0]} is not allowed")
    service = Apprise.instantiate(url, asset=_asset())
    if service is None:
        raise RefusedUrl("is not a URL that Apprise can use, such as ntfys://ntfy.example/engine-1")
    if any(isinstance(each, AppriseAttachment) and len(each) for each in vars(service).values()):
        raise RefusedUrl("must not name a file, such as a template")
    own_host = service.host if "{host}" in "".join(service.templates) else None
    for host in filter(None, (own_host, getattr(service, "smtp_host", None))):
        try:
            check_host(host)
        except RefusedTarget as refusal:
            raise RefusedUrl(str(refusal)) from None
    return service


def send(url: str, title: str, body: str) -> str | None:
    """Returns why it failed, if it did."""
    service, warnings = service_for(url), list[str]()
    # By default MQTT calls a message sent as soon as it has left, even if the broker refuses it.
    if getattr(service, "qos", None) == 0:
        vars(service)["qos"] = 1
    # With this option, Apprise would call a failure a success.
    service.optional = False
    refusals.set(refused := list[str]())

    def note(entry: Any, _service: object) -> None:
        warnings.append(entry.message)

    result = Apprise(service, asset=service.asset).notify(
        body, title, body_format=NotifyFormat.TEXT, log_callback=note, log_level=logging.WARNING
    )
    is_sent = bool(result)
    del service, result
    gc.collect()  # a service closes its connection only when it is collected
    if is_sent:
        return None
    cause = without_secrets(" ".join(dict.fromkeys(warnings)), url) or "The service did not take it"
    return refused[0] if refused else cause[:MOST_ERROR_LETTERS]


def without_secrets(text: str, url: str) -> str:
    """Any word of the URL after its scheme may be a password, a token or a private topic."""
    rest = url.partition("://")[2]
    words = {word for each in (rest, unquote(rest)) for word in re.findall(r"\w+", each)}
    secrets = sorted((word for word in words if len(word) >= LEAST_SECRET_LETTERS), key=len)
    for word in reversed(secrets):
        text = re.sub(re.escape(word), "…", text, flags=re.IGNORECASE)
    return text


def _asset() -> AppriseAsset:
    """Without the pictures that would have a crew's phone call Apprise's own site."""
    return AppriseAsset(
        app_id="Turnout",
        app_desc="Turnout",
        app_url="",
        image_url_mask="",
        image_url_logo="",
        image_path_mask=False,
        http_redirects=False,
        pgp_autogen=False,
        pem_autogen=False,
        allow_templates=False,
        async_mode=False,
    )
