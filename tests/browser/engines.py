"""One tablet in either engine, used through the page alone, so that the same day can be worked in both."""

import os
import signal
import socket
import subprocess
from contextlib import suppress
from pathlib import Path

from selenium import webdriver
from selenium.webdriver.common.proxy import Proxy
from selenium.webdriver.remote.client_config import ClientConfig

from tests.chromium import launch_options
from tests.sites import PASSWORD, free_port, wait_for

FILL = """(values) => {
  if (!Object.keys(values).every((name) => document.getElementsByName(name).length)) return false;
  for (const [name, value] of Object.entries(values)) {
    const field = document.getElementsByName(name)[0];
    field.value = field.options ? [...field.options].find(({ text }) => text.includes(value)).value : value;
    field.dispatchEvent(new Event("input", { bubbles: true }));
  }
  return true;
}"""
TAP = """([words, beside]) => {
  const has = (each, text) => each.textContent.includes(text);
  const fits = (each) => has(each, words) && has(each.closest(".line-item") ?? each, beside);
  const found = [...document.querySelectorAll("a, button")].find(fits);
  setTimeout(() => found?.click());
  return Boolean(found);
}"""


class Tablet:
    def text(self):
        return self.run("() => document.body?.innerText ?? ''")

    def sees(self, words):
        try:
            wait_for(lambda: words in " ".join((self.text() or "").split()), 60)
        except AssertionError:
            raise AssertionError(f"“{words}” is not in: {self.text()}") from None

    def fill(self, values=None, **more):
        wait_for(lambda: self.run(FILL, {**(values or {}), **more}), 30)

    def tap(self, words, beside=""):
        """Each tap here leads to another screen."""
        wait_for(lambda: self.run("() => document.querySelector('h1')?.toggleAttribute('data-left', true)"), 30)
        wait_for(lambda: self.run(TAP, [words, beside]), 30)
        wait_for(lambda: self.run("() => Boolean(document.querySelector('h1:not([data-left])'))"), 30)

    def sign_in(self, username):
        self.go("/login/")
        self.fill(username=username, password=PASSWORD)
        self.tap("Sign in")


class Chromium(Tablet):
    def __init__(self, site, folder, playwright):
        self.site, self.folder, self.playwright = site, folder, playwright
        self.start()

    def start(self):
        screen = {"viewport": {"width": 820, "height": 1180}, "has_touch": True}
        self.context = self.playwright.chromium.launch_persistent_context(self.folder, **screen, **launch_options())
        self.page = self.context.new_page()

    def run(self, script, argument=None):
        try:
            return self.page.evaluate(script, argument)
        except Exception as problem:
            if "context was destroyed" not in str(problem):
                raise

    def go(self, path):
        self.page.goto(self.site.url + path)

    def restart(self, path):
        self.close()
        self.start()
        self.go(path)

    def close(self):
        self.context.close()


class WebKit(Tablet):
    """WebKitGTK. A driven browser keeps no storage once it quits, so its restart is a new window."""

    def __init__(self, site, folder, playwright):
        self.site, port = site, free_port()
        environment = {name: value for name, value in os.environ.items() if not name.lower().endswith("_proxy")}
        environment |= {"HOME": str(folder), "WEBKIT_DISABLE_COMPOSITING_MODE": "1", "NO_AT_BRIDGE": "1"}
        folder.mkdir()
        with (folder / "log").open("w") as log:
            command = ["xvfb-run", "-a", "WebKitWebDriver", f"--port={port}", "--host=127.0.0.1"]
            self.server = subprocess.Popen(command, env=environment, stdout=log, stderr=log, start_new_session=True)
        wait_for(lambda: self._listens(port))
        options, address = webdriver.WebKitGTKOptions(), f"http://127.0.0.1:{port}"
        options.binary_location = str(next(Path("/usr/lib").glob("*/webkit2gtk-4.*/MiniBrowser")))
        options.add_argument("--automation")
        direct = ClientConfig(address, proxy=Proxy({"proxyType": "direct"}))
        self.driver = webdriver.Remote(address, options=options, client_config=direct)

    def _listens(self, port):
        assert self.server.poll() is None
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    def run(self, script, argument=None):
        return self.driver.execute_script(f"return ({script})(arguments[0])", argument)

    def go(self, path):
        self.driver.get(self.site.url + path)

    def restart(self, path):
        old = self.driver.current_window_handle
        self.driver.switch_to.new_window("window")
        new = self.driver.current_window_handle
        self.driver.switch_to.window(old)
        self.driver.close()
        self.driver.switch_to.window(new)
        self.go(path)

    def close(self):
        self.driver.quit()
        with suppress(ProcessLookupError):
            os.killpg(self.server.pid, signal.SIGTERM)
        self.server.wait()
