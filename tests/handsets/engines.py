"""Starting each phone's engine with a profile that outlives it, and with its page cache on."""

import os
import shutil
import subprocess
from contextlib import contextmanager
from pathlib import Path

from selenium import webdriver

NEEDS = {"chromium": ("chromium", "chromedriver"), "webkit": ("WebKitWebDriver", "Xvfb")}
# The one that the system's packages of WebKit's bindings are for.
SYSTEM_PYTHON = "/usr/bin/python3"
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
# Parts of the window that are web pages themselves, and cost seconds at each start.
LIGHT = "--disable-features=InitialWebUI,WebUIReloadButton,WebUIOmniboxPopup,WebUIOmniboxAimPopup,PreloadTopChromeWebUI"


def missing(engine):
    absent = [name for name in NEEDS[engine] if not shutil.which(name)]
    if engine == "webkit" and not absent:
        probe = [SYSTEM_PYTHON, "-c", "import gi; gi.require_version('WebKit2', '4.1')"]
        if subprocess.run(probe, capture_output=True, check=False).returncode:
            absent.append("WebKit's Python bindings")
    return absent


@contextmanager
def screen():
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "800x1000x24", "-nolisten", "tcp"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as process:
        try:
            yield f":{process.stdout.readline().strip()}"
        finally:
            process.terminate()


def webkit(profile, display):
    options = webdriver.WebKitGTKOptions()
    options.binary_location = SYSTEM_PYTHON
    options.add_argument("-I")
    options.add_argument(str(Path(__file__).with_name("webkit_window.py")))
    options.add_argument(str(profile))
    settings = {"DISPLAY": display, "LIBGL_ALWAYS_SOFTWARE": "1", "WEBKIT_DISABLE_DMABUF_RENDERER": "1"}
    settings |= {"NO_AT_BRIDGE": "1", "GSETTINGS_BACKEND": "memory"}
    settings |= {f"XDG_{name}_HOME": str(profile / name) for name in ("DATA", "CONFIG")}
    # Shared, as WebKit spends a second in filling an empty one with what it knows of fonts and codecs.
    settings["XDG_CACHE_HOME"] = str(profile.parent.parent / "xdg-cache")
    service = webdriver.WebKitGTKService(shutil.which("WebKitWebDriver"), env=os.environ | settings)
    return webdriver.WebKitGTK(options=options, service=service)


def chromium(profile, _):
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    for flag in ("--headless", "--disable-gpu", "--no-proxy-server", f"--user-data-dir={profile}", *QUIET, LIGHT):
        options.add_argument(flag)
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    options.add_experimental_option("mobileEmulation", {"deviceMetrics": {"width": 390, "height": 844, "touch": False}})
    return webdriver.Chrome(options=options, service=webdriver.ChromeService(shutil.which("chromedriver")))


ENGINES = {"chromium": chromium, "webkit": webkit}
