"""A real Chromium. A test fails if a page calls another host, throws, or breaks its policy."""

import shutil
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from app.core.paths import resource_folder
from tests.support.api import eventually
from tests.support.requirements import unavailable

DESKTOP = {"width": 1920, "height": 1080}
TABLET = {"width": 1024, "height": 768}
TABLET_UPRIGHT = {"width": 768, "height": 1024}
PHONE = {"width": 390, "height": 800}

# Not a loopback name, so browsers treat it as they do plain HTTP on a LAN: not a secure context.
LAN_HOST = "turnout.test"
OWN_HOSTS = (None, "127.0.0.1", "localhost", LAN_HOST)
FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    f"--host-resolver-rules=MAP {LAN_HOST} 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
PATIENCE_MS = 45_000


def find_chromium():
    """The headless shell first: a whole browser spends seconds on each window that nobody sees."""
    names = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None) or unavailable("Chromium")


@pytest.fixture(scope="module")
def chromium():
    program = find_chromium()
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=FLAGS)
        yield browser
        browser.close()


@pytest.fixture
def new_page(chromium):
    """`new_page(url)` opens a page in a browser profile of its own."""
    contexts, faults = [], []

    def check_request(request):
        if not request.url.startswith("blob:") and urlsplit(request.url).hostname not in OWN_HOSTS:
            faults.append(f"request to {request.url}")

    def check_message(message):
        if "Content Security Policy" in message.text:
            faults.append(message.text)

    def open_page(url, viewport=DESKTOP, **options):
        context = chromium.new_context(viewport=viewport, **options)
        contexts.append(context)
        context.set_default_timeout(PATIENCE_MS)
        context.on("request", check_request)
        context.on("console", check_message)
        context.on("weberror", lambda error: faults.append(str(error.error)))
        page = context.new_page()
        page.goto(url)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not faults


def cut_off(page):
    """Chromium may tell the page before its requests fail, and leaves a worker's stream open."""
    page.context.set_offline(True)
    eventually(lambda: page.evaluate("fetch('/healthz').then(() => false, () => true)"))
    page.evaluate("dispatchEvent(new Event('offline'))")


def accessibility_faults(page):
    """What axe-core finds serious or critical."""
    page.evaluate((resource_folder("static") / "vendor/axe/axe.min.js").read_text())
    options = '{ preload: false, resultTypes: ["violations"] }'
    violations = page.evaluate(f"axe.run({options}).then((results) => results.violations)")
    return [
        (violation["id"], [node["html"][:200] for node in violation["nodes"][:3]])
        for violation in violations
        if violation["impact"] in ("serious", "critical")
    ]
