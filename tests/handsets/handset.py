"""A phone in either engine, used as a person uses one: pages are reached by tapping, so the page cache is in play."""

import time

from selenium.common import InvalidSessionIdException, TimeoutException, WebDriverException
from selenium.webdriver.common.by import By
from urllib3.exceptions import ReadTimeoutError

from tests.handsets.engines import ENGINES

PATIENCE_S = 40
# The browser itself has died, or hangs.
CRASHES = (InvalidSessionIdException, TimeoutException, ReadTimeoutError)
# In one go, as a bar that appears may move the page between finding a button and pressing it.
TAP = """
const [words] = arguments;
const shown = (node) => node.getClientRects().length && !node.closest("[aria-hidden=true], [inert]");
const node = [...document.querySelectorAll("a, button, summary, label")]
    .find((each) => shown(each) && each.textContent.trim().startsWith(words));
if (!node) return false;
node.scrollIntoView({ block: "center", behavior: "instant" });
const { x, y, width, height } = node.getClientRects()[0];
if (!node.contains(document.elementFromPoint(x + width / 2, y + height / 2))) return false;
window.tapped = true;
node.click();
return true;
"""
FILL = """
const [name, value] = arguments;
const control = document.querySelector(`[name="${name}"], [id="${name}"]`);
control.value = value;
if (control.value !== value) throw new Error(`${name} cannot be ${value}`);
for (const kind of ["input", "change"]) control.dispatchEvent(new Event(kind, { bubbles: true }));
"""
MODULE = """
const app = document.querySelector('script[src$="app.js"]').src;
const module = (name) => import(app.replace("app.js", name));
"""


def until(condition, what=lambda: ""):
    """A page that is being replaced answers with errors, which count as "not yet"."""
    deadline, last_error = time.monotonic() + PATIENCE_S, ""
    while time.monotonic() < deadline:
        try:
            if found := condition():
                return found
        except CRASHES:
            raise
        except WebDriverException as error:
            last_error = error.msg
        time.sleep(0.05)
    raise AssertionError(f"It never happened. {last_error} {what()}")


class Handset:
    def __init__(self, engine, network, profile, display):
        self.engine, self.network, self.profile, self.display = engine, network, profile, display
        profile.mkdir()
        self.switch_on()

    def switch_on(self):
        self.driver = ENGINES[self.engine](self.profile, self.display)
        self.driver.set_page_load_timeout(PATIENCE_S)
        self.driver.set_script_timeout(PATIENCE_S)
        # WebKit's driver may never answer for a script whose page has just left, and Selenium would wait for ever.
        self.driver.command_executor.client_config.timeout = PATIENCE_S + 10

    def switch_off(self):
        self.driver.quit()

    close = switch_off

    def restart(self):
        self.switch_off()
        self.switch_on()

    def put_away(self):
        """Whether it is fit for another user. Cookies belong to the host, whatever the port."""
        try:
            self.driver.delete_all_cookies()
            had_a_page = self.js("return location.protocol") == "http:"
            self.driver.get("about:blank")
        except WebDriverException:
            return False
        return had_a_page

    def sign_in(self, site, name):
        browser = site.browser(name)
        browser.token()  # A session that began by signing in has its CSRF secret from the start.
        cookie = browser.client.get_cookie("fieldqa").value
        self.open("/healthz")
        self.driver.add_cookie({"name": "fieldqa", "value": cookie, "httpOnly": True, "expiry": 2**31 - 1})

    def open(self, path):
        self.driver.get(self.network.url + path)

    def scan(self, path):
        """Open it, even if the page before is just moving on by itself."""

        def opened():
            self.open(path)
            return self.js("return location.pathname") == path

        self.until(opened)

    def js(self, script, *values):
        return self.driver.execute_script(script, *values)

    def wait_js(self, script, *values):
        """`script` is the body of an async function, which may load the app's files with `module(name)`."""
        wrapped = f"return (async () => {{ {MODULE} {script} }})()"
        return self.driver.execute_script(wrapped, *values)

    def words(self, selector="body"):
        script = (
            "const node = document.querySelector(arguments[0]); return node?.getClientRects().length && node.innerText"
        )
        return " ".join((self.js(script, selector) or "").split())

    def until(self, condition):
        return until(condition, lambda: f"{self.driver.current_url} shows: {self.words()}")

    def sees(self, words, selector="body"):
        until(lambda: words in self.words(selector), lambda: f"No {words!r} in: {self.words()}")

    def tap(self, words):
        self.until(lambda: self.js(TAP, words))

    def follow(self, words):
        """Tap, and wait for the next page."""
        self.tap(words)
        self.until(lambda: self.js("return !window.tapped && document.readyState === 'complete'"))

    def open_form(self, words):
        self.follow(words)
        self.form_is_ready()

    def form_is_ready(self):
        self.until(lambda: self.js("return Boolean(document.querySelector('form[data-ready]'))"))

    def fill(self, **values):
        for name, value in values.items():
            self.js(FILL, name.replace("__", "."), value)

    def value(self, name):
        return self.js("return document.getElementsByName(arguments[0])[0].value", name)

    def add_readings(self, *standoffs):
        for digits in standoffs:
            self.fill(keypad=str(digits))
            self.tap("Add, checks pass")

    def add_photo(self, content):
        def count():
            return self.js("return document.querySelectorAll('.photo-picker .thumbs img').length")

        before = count()
        path = self.profile.parent / f"{time.monotonic_ns()}.jpg"
        path.write_bytes(content)
        self.driver.find_element(By.CSS_SELECTOR, "input[type=file][multiple]").send_keys(str(path))
        self.until(lambda: count() > before)

    def stored(self, name):
        script = "return (await (await module('outbox/db.js')).all(arguments[0])).map(({ bytes, ...rest }) => rest)"
        return self.until(lambda: [self.wait_js(script, name)])[0]

    def keeps(self, *paths):
        script = (
            "return navigator.serviceWorker.controller && !!(await caches.match(arguments[0], { ignoreVary: true }))"
        )
        for path in (*paths, "/phone"):
            self.until(lambda path=path: self.wait_js(script, path))

    def finds_signal(self):
        self.network.mend()
        self.js("dispatchEvent(new Event('online'))")

    def has_sent_all(self):
        self.until(lambda: not self.stored("items"))
