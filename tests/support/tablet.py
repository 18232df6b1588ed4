"""A crew's hands on the field page."""

from playwright.sync_api import expect

from tests.support.browser import LAN_HOST, TABLET, TABLET_UPRIGHT

SMALL_TARGETS = """() => {
  const scope = document.querySelector("dialog[open]") ?? document;
  return [...scope.querySelectorAll("a, button, input, select, textarea, summary")]
    .filter((each) => each.checkVisibility() && !each.matches(".skip-link"))
    .filter((each) => Math.min(each.offsetWidth, each.offsetHeight) < 48)
    .map((each) => each.outerHTML.slice(0, 120));
}"""
STORED_NAMES = """async () => [
  ...(await (await import("/static/js/field/database.js")).readAll()).keys(),
  ...Object.keys(localStorage).filter((key) => key.includes(":field:")),
]"""


def over_lan(url):
    return url.replace("127.0.0.1", LAN_HOST)


def tap(page, name):
    page.get_by_role("button", name=name).click()


def step(page, label):
    page.locator("#actions:not(.is-resting) .next-step", has_text=label).click()


def add_patient(page, triage, tag):
    page.get_by_role("button", name=triage, exact=True).click()
    page.get_by_label("Tag").last.fill(tag)


def answer(page, *texts):
    """Acknowledge the full-screen news, which must say all of these."""
    for text in texts:
        expect(page.locator("#news[open]")).to_contain_text(text)
    page.locator("#news fieldset button").click()


def kept(page):
    """The names of all that the tablet has stored, in either place."""
    return page.evaluate(STORED_NAMES)


def small_targets(page):
    """What is under 48 px, in either orientation."""
    found = []
    for viewport in (TABLET_UPRIGHT, TABLET):
        page.set_viewport_size(viewport)
        found += page.evaluate(SMALL_TARGETS)
    return found
