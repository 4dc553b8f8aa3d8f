"""The explorer's size and speed, on the countries of a finished run and on ten times as many.

./run --config data=papers
.venv/bin/python benchmarks/explorer.py results/papers
"""

import shutil
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import pandas as pd
from playwright.sync_api import Browser, sync_playwright

from benchmarks.measure import measure
from kinloss.report.explorer.page import write_page
from kinloss.studies.world.selection import Selection

SELECTION = "work/world/selection.json"
WORLD_STUDIES = ("child_loss", "age_at_loss", "world_kin")
# A step of each control, up to the next painted frame.
STEP = """async (id) => {
  const control = document.getElementById(id);
  if (control.options) control.selectedIndex = (control.selectedIndex + 1) % control.length;
  else control.value = (Number(control.value) + 1) % (Number(control.max) + 1);
  control.dispatchEvent(new Event("change"));
  await new Promise((painted) => requestAnimationFrame(() => setTimeout(painted)));
}"""


def multiplied(results: Path, folder: Path, times: int) -> None:
    """Copy a run's tables, with each country `times` over."""
    ends = ["", *map(str, range(1, times))]
    for path in (*results.glob("work/*/section.json"), *results.glob("*/*.csv")):
        copy = folder / path.relative_to(results)
        copy.parent.mkdir(parents=True, exist_ok=True)
        if times > 1 and path.suffix == ".csv" and path.parent.name in WORLD_STUDIES:
            rows = pd.read_csv(path, dtype="str")
            if "country" in rows:
                pd.concat(rows.assign(country=rows.country + e) for e in ends).to_csv(
                    copy, index=False
                )
        else:
            shutil.copy(path, copy)
    chosen = Selection.read(results / SELECTION)
    replace(
        chosen,
        countries=[country + end for country in chosen.countries for end in ends],
        region={country + end: own for country, own in chosen.region.items() for end in ends},
    ).write(folder / SELECTION)


def browse(browser: Browser, path: Path) -> str:
    page = browser.new_page(offline=True)
    page.set_default_timeout(0)
    tools = page.context.new_cdp_session(page)
    tools.send("Performance.enable")

    def clocks() -> tuple[float, float]:
        metrics = {m["name"]: m["value"] for m in tools.send("Performance.getMetrics")["metrics"]}
        return metrics["ProcessTime"], time.perf_counter()

    def timed(work: Callable[[], object]) -> list[float]:
        before = clocks()
        work()
        return [1000 * (end - start) for start, end in zip(before, clocks(), strict=True)]

    first = timed(lambda: (page.goto(path.as_uri()), page.wait_for_selector("main")))
    steps = []
    for tab in page.locator("nav a").all_inner_texts():
        page.get_by_role("link", name=tab, exact=True).click()
        page.locator("[aria-current]", has_text=tab).wait_for()
        controls = page.locator("select, [type=range]").evaluate_all("all => all.map(c => c.id)")
        # From the last, since the first can take others away.
        for control in reversed(controls):
            if page.locator(f"#{control}").count():
                steps.append(timed(partial(page.evaluate, STEP, control)))
    page.close()
    cpu, wall = map(max, zip(*steps, strict=True))
    return (
        f"first drawing {first[0]:.0f} CPU ms ({first[1]:.0f} elapsed); "
        f"slowest of {len(steps)} controls {cpu:.0f} CPU ms ({wall:.0f} elapsed)"
    )


def main(results: Path) -> None:
    print("Targets for 201 countries: 8 MB, drawn within 2 s, a control answered within 200 ms")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--disable-background-networking"]
        )
        for times in (1, 10):
            with tempfile.TemporaryDirectory() as name:
                folder = Path(name)
                multiplied(results, folder, times)
                page, sections = folder / "explorer.html", list(folder.glob("work/*/section.json"))
                cost = measure(write_page, sections, [folder / SELECTION], page)
                print(
                    f"{len(Selection.read(folder / SELECTION).countries):5,} countries: "
                    f"{page.stat().st_size / 1e6:.1f} MB, built in {cost.seconds:.1f} CPU s and "
                    f"{cost.megabytes:.0f} MB; {browse(browser, page)}",
                    flush=True,
                )


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "results/papers"))
