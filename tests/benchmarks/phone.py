"""Chromium with an empty cache at 400 kbit/s and 400 ms round trip, and with the CPU slowed four times."""

import shutil
import statistics

from playwright.sync_api import sync_playwright

from tests.benchmarks.report import at_most, note
from tests.browser.conftest import PHONE, sign_in
from tests.designs import TWO_SUPPORTS
from tests.serving import Server
from tests.site import Site

WEAK = {"offline": False, "latency": 400, "downloadThroughput": 50_000, "uploadThroughput": 50_000}
# A new browser context is busy for a while, and would take the processor from the page.
SETTLE_MS = 2000
# From the tap until the frame that shows the verdict has been drawn.
TAP = """async standoff => {
    await new Promise(resolve => setTimeout(resolve, 500));
    document.getElementById("keypad").value = standoff;
    const began = performance.now();
    const drawn = new Promise(resolve => requestAnimationFrame(() => setTimeout(resolve)));
    document.querySelector("[data-checks=true]").click();
    await drawn;
    const took = performance.now() - began, shown = document.querySelector(".latest").textContent;
    if (!shown.startsWith(standoff) || !/OK|driven/.test(shown)) throw new Error("No verdict");
    return took;
}"""
# Taps a thickness in every frame until the card's own script answers, and notes when that answer has been drawn.
# An earlier tap is a link, which would be answered by a second page, so it is held back.
FIRST_ANSWER = """
    let answered = false;
    addEventListener("click", (event) => {
        answered = event.defaultPrevented;
        event.preventDefault();
    });
    function tap() {
        document.querySelector('[data-inches="0.25"]')?.click();
        if (!answered) return requestAnimationFrame(tap);
        if (!document.getElementById("answer").innerText.includes("DX 9-HSN")) throw new Error("No answer");
        setTimeout(() => (window.answeredAt = performance.now()));
    }
    requestAnimationFrame(tap);
"""
LOADED = """() => {
    const entries = [...performance.getEntriesByType("navigation"), ...performance.getEntriesByType("resource")];
    const painted = performance.getEntriesByName("first-contentful-paint")[0].startTime;
    const bytes = entries.reduce((sum, entry) => sum + entry.transferSize, 0);
    return [painted, Math.max(painted, window.answeredAt), bytes];
}"""


def slowed(browser, server, network):
    page = browser.new_context(base_url=server.url, service_workers="block", **PHONE).new_page()
    session = page.context.new_cdp_session(page)
    session.send("Emulation.setCPUThrottlingRate", {"rate": 4})
    if network:
        session.send("Network.enable")
        session.send("Network.emulateNetworkConditions", network)
    page.wait_for_timeout(SETTLE_MS)
    return page


def run(folder):
    site = Site(folder / "data").staff()
    zone, loads = site.zone(TWO_SUPPORTS), []
    with Server(site.store.folder) as server, sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--disable-background-networking"]
        )
        for _ in range(9):
            page = slowed(browser, server, WEAK)
            page.add_init_script(FIRST_ANSWER)
            page.goto(zone["card"], wait_until="networkidle")
            loads.append(page.evaluate(LOADED))
            page.close()
        painted, answered, size = map(statistics.median, zip(*loads, strict=True))
        note("The card is drawn", painted / 1000, "s")
        at_most("The first tap on a thickness has its answer", answered / 1000, 1.2, "s")
        at_most("Its first load", size / 1000, 50, "kB")
        page = slowed(browser, server, None)
        sign_in(page.context, site, "inspector", server.url)
        page.goto(f"{zone['path']}/inspect")
        page.wait_for_selector("form[data-ready]")
        page.locator(".keypad .choices label").first.click()
        taps = [page.evaluate(TAP, f"{6 + n / 10:.1f}") for n in range(50)]
        at_most("Tap to verdict, 95th percentile of 50", statistics.quantiles(taps, n=20)[-1], 100, "ms")
