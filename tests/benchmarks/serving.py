"""Measurements over loopback, against real servers."""

import json
import random
import shutil
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from uuid import uuid4

from playwright.sync_api import sync_playwright

from tests.benchmarks.timing import row, side_by_side
from tests.browser.person import Person
from tests.chromium import launch_options
from tests.visitor import Visitor

KEYSTROKES = """async () => {
  const field = document.querySelector("[name=final_reading]"), times = [];
  for (let reading = 1200; reading < 1300; reading += 1) {
    const start = performance.now();
    field.value = reading;
    field.dispatchEvent(new Event("input", { bubbles: true }));
    document.body.offsetHeight;
    times.push(performance.now() - start);
    await new Promise((resolve) => setTimeout(resolve, 30));
  }
  return times;
}"""


def inside(site, module, call):
    return site.shell(f"from tests.benchmarks import {module}; {module}.{call}")


def opener(visitor, plan, name):
    def open_it():
        address = plan["pages"][name]["address"]
        if name == "Save":
            assert visitor.send_form(address, **plan["entry"], uid=uuid4(), version=0).status_code == 302
        else:
            assert visitor.get(address).status_code == 200

    return open_it


def pages(small, large):
    plans = [json.loads(inside(site, "inside", "pages()")) for site in (small, large)]
    for name, page in plans[1]["pages"].items():
        visitors = [Visitor(site, page["user"]) for site in (small, large)]
        few, many = side_by_side(30, *(opener(each, plan, name) for each, plan in zip(visitors, plans, strict=True)))
        queries = f"{page['queries']} and {plans[0]['pages'][name]['queries']} queries"
        row(f"{name}, large lab", f"The small lab ({queries})", many, few, 1.2)
    return plans[1]


def desk(site, before):
    """Each page of this release's lab, beside the same page of release 2's."""
    labs = [(each, json.loads(inside(each, "inside", "pages()"))) for each in (site, before)]
    for name, page in labs[0][1]["pages"].items():
        if name != "Save":
            times = side_by_side(60, *(opener(Visitor(each, page["user"]), plan, name) for each, plan in labs))
            row(name, "Release 2", *times, 1)


def saves(name, *labs):
    """This release's lab, then the other's, each with its `sheet`. A round takes a new test to its approval."""

    def steps(site, sheet):
        technician, supervisor, made = Visitor(site, "technician"), Visitor(site, "supervisor"), {}

        def send(visitor, address, **fields):
            assert visitor.send_form(address, **fields).status_code == 302

        def create():
            made["uid"] = uuid4()
            send(technician, sheet["address"], **sheet["entry"], **made, version=0)

        def change(version, action):
            entry = sheet["entry"] | {"remarks": action}
            send(technician, f"/records/{made['uid']}/edit/", **entry, version=version, action=action)

        return {
            "first save": create,
            "later save": lambda: change(1, "save"),
            "save and submit": lambda: change(2, "submit"),
            "approve": lambda: send(supervisor, f"/records/{made['uid']}/move/", move="approve", version=4),
        }

    ours, theirs = (steps(*each) for each in labs)
    times = side_by_side(60, *(each[step] for step in ours for each in (ours, theirs)))
    for number, step in enumerate(ours):
        row(f"{name}: {step}", "Release 2", *times[2 * number : 2 * number + 2], 1)


def download(site, report, static_folder):
    shutil.copy(site.folder / "files" / report["file"], static_folder / "same-size.pdf")
    site.start("serve")
    visitor = Visitor(site, "supervisor")
    fetch = [
        lambda path=path: visitor.get(path).raise_for_status() for path in (report["url"], "/static/same-size.pdf")
    ]
    size = (static_folder / "same-size.pdf").stat().st_size // 1024
    row(f"Downloading a {size} kB report", "A static file of that size", *side_by_side(60, *fetch), 5)


def at_once(site, users, seconds, step):
    """Each user takes `step` over and over. Gives each one's time, quickest first, and the number of errors."""
    signed_in, end = Visitor(site, "supervisor"), time.monotonic() + seconds

    def use(seed):
        chance, visitor, times, errors = random.Random(seed), signed_in.twin(), [], 0
        while time.monotonic() < end:
            work = step(visitor, chance)
            start = time.perf_counter()
            try:
                work()
            except (AssertionError, OSError):
                errors += 1
            times.append(time.perf_counter() - start)
        return times, errors

    with ThreadPoolExecutor(users) as pool:
        results = list(pool.map(use, range(users)))
    return sorted(each for own, _ in results for each in own), sum(errors for _, errors in results)


def crowd(site, plan, users=50, seconds=30):
    def step(visitor, chance):
        time.sleep(chance.uniform(0.5, 1.5))
        return opener(
            visitor, plan, chance.choice(["Home", "List of tests", "Review queue", "Review of a test", "Save"])
        )

    times, errors = at_once(site, users, seconds, step)
    middle, slow = (1000 * times[int(len(times) * share)] for share in (0.5, 0.95))
    speed = f"median {middle:.0f} ms, 95 % within {slow:.0f} ms"
    return f"{users} users for {seconds} s: {len(times)} requests, {errors} errors, {speed}."


def writers(site, seconds=20):
    plan = json.loads(inside(site, "inside", "pages()"))
    lone, _ = at_once(site, 1, 4, lambda visitor, _: opener(visitor, plan, "Save"))
    times, errors = at_once(site, 20, seconds, lambda visitor, _: opener(visitor, plan, "Save"))
    row(
        "Twenty writers' saves, 95 % of them", "A lone save", times[int(len(times) * 0.95)], statistics.median(lone), 40
    )
    return f"Twenty writers, with no pause, saved {len(times) / seconds:.0f} tests a second, with {errors} errors."


def keystrokes(site):
    with sync_playwright() as playwright:
        technician = Person(
            playwright.chromium.launch(**launch_options(whole_browser=True)).new_context(base_url=site.url)
        )
        technician.sign_in("technician")
        technician.page.get_by_role("link", name="+ Balloon test (ATT-8)").last.click()
        technician.fill(initial_reading="90", soil_rocks_container_g="2716.1", rocks_g="26", container_g="286.8")
        technician.fill(wet_soil_pan_g="504.5", dry_soil_pan_g="442.1", pan_g="127.1")
        technician.context.new_cdp_session(technician.page).send("Emulation.setCPUThrottlingRate", {"rate": 4})
        times = sorted(technician.page.evaluate(KEYSTROKES))
    speed = f"median {statistics.median(times):.0f} ms, slowest of 100 {times[-1]:.0f} ms"
    return f"A keystroke in the field app, with the processor slowed 4×: {speed}."
