"""The site in headless Chromium, served from a subpath. Only .ci/run runs this."""

import functools
import http.server
import os
import random
import shutil
import subprocess
import sys
import threading
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from playwright.sync_api import sync_playwright

import liquid_acoustics as la
from liquid_acoustics.dataset.core import open_dataset
from liquid_acoustics.explaining.profile import other_properties, usual_state

pytestmark = pytest.mark.live
ROOT = Path(__file__).parents[2]
HOSTILE = "</script><script>window.hit=1</script><img src=x onerror=window.hit=1>"
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """The site of a copy of the project, with markup planted in texts that enter no answer."""
    copy = tmp_path_factory.mktemp("project") / "copy"
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".venv*", ".git", ".*_cache"))
    for name, after in (
        ("liquids.csv", "quicksilver"),
        ("references.csv", "Hubbard"),
        ("niemczewski/source.toml", "N of mercury"),
        ("corrections.csv", "The name was lost"),
    ):
        path = copy / "data" / name
        path.write_text(path.read_text("utf-8").replace(after, after + HOSTILE), "utf-8")
    folder = tmp_path_factory.mktemp("served") / "sub" / "path"
    folder.parent.mkdir()
    environment = os.environ | {"PYTHONPATH": str(copy / "src")}
    subprocess.run(
        [sys.executable, "-m", "liquid_acoustics.site", folder], env=environment, check=True
    )
    return folder


@pytest.fixture(scope="module")
def base(site):
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=site.parents[1])
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/sub/path/"
        server.shutdown()


@pytest.fixture(scope="module")
def browser():
    path = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture
def page(browser, base):
    """A page that fails its test on a console error, or on a request for anything outside."""
    context = browser.new_context(base_url=base, permissions=["clipboard-read", "clipboard-write"])
    page, faults = context.new_page(), []
    page.on("pageerror", faults.append)
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.route(
        lambda url: not url.startswith(base),
        lambda route: (faults.append(route.request.url), route.abort()),
    )
    yield page
    context.close()
    assert faults == []


def shown_liquids(page):
    return page.locator("table#liquids tbody tr:visible th").all_inner_texts()


@pytest.mark.parametrize(
    ("query", "first"),
    [
        ("Toluene", "toluene"),
        ("chinoline", "quinoline"),
        ("D₂O", "heavy water"),
        ("64-17-5", "ethanol"),
        ("ethanol", "ethanol"),
    ],
)
def test_search(query, first, page):
    page.goto("index.html")
    page.fill("#query", query)
    assert shown_liquids(page)[0] == first and len(shown_liquids(page)) < 10
    page.fill("#query", "diesel")
    assert shown_liquids(page) == [] and "No liquid" in page.inner_text("#found")


def test_the_table_sorts_by_number_with_blanks_last(page):
    page.goto("index.html")
    speeds = la.recommended(25).set_index("name")["speed_m_s"]
    for expected in (speeds.idxmin(), speeds.idxmax()):
        page.get_by_role("button", name="Speed").press("Enter")
        assert shown_liquids(page)[0] == expected


def test_by_keyboard_from_the_front_page_to_a_value_and_its_citation(page):
    page.goto("index.html")
    page.focus("#query")
    page.keyboard.type("hexane\n")
    page.wait_for_url("**/liquids/hexane.html")
    for _ in range(40):
        page.keyboard.press("Tab")
        if page.evaluate("document.activeElement.name") == "t":
            break
    for key in ("3", "1", ".", "5", "Tab", "1", "2"):
        page.keyboard.press(key)
    assert page.inner_text(".answer output") == la.explain("hexane", 31.5, 12).value_text()
    page.get_by_role("button", name="Copy").first.press("Enter")
    page.get_by_role("button", name="Copied").wait_for()
    assert "Takagi" in page.evaluate("navigator.clipboard.readText()")


ENTER = """states => states.map(state => {
  const form = document.getElementById("state");
  ["t", "p", "s"].forEach((name, i) => { form.elements[name].value = state[i] ?? ""; });
  form.dispatchEvent(new Event("input"));
  return [...document.querySelectorAll(".answer:not([hidden])")].map(answer =>
    [...answer.children].map(part => part.textContent));
})"""


def test_every_liquids_fields_agree_with_python_to_the_digits_shown(page):
    generator, dataset, answered = random.Random(1), open_dataset(), 0
    for liquid in la.liquids()["liquid_id"]:
        page.goto(f"liquids/{liquid}.html")
        usual = usual_state(dataset, liquid)
        states = [(*usual, 35)] + [
            (
                round(usual[0] + generator.uniform(-35, 60), 2),
                generator.choice([None, None, 0.085, 0.102, round(generator.uniform(0, 120), 2)]),
                35,
            )
            for _ in range(14)
        ]
        states += [(10, 20, s) for s in (33.5, 40)] if liquid == "sea_water" else []
        for (t, p, s), (speed, *others) in zip(states, page.evaluate(ENTER, states), strict=True):
            try:
                answer = la.explain(
                    liquid, t, p, salinity_g_kg=s if liquid == "sea_water" else None
                )
            except la.OutOfRangeError as error:
                assert speed[1] == "No value" and speed[2] in str(error), (liquid, t, p)
            else:
                assert speed[1] == answer.value_text(), (liquid, t, p)
                assert speed[2].startswith(("Suspect", "Caution")) == bool(answer.warnings)
                answered += 1
            found = {label: text + " [suspect]" * bool(note) for label, text, note in others}
            assert s != 35 or found == other_properties(dataset, liquid, t, p), (liquid, t, p)
    assert answered > 500


def test_a_point_leads_to_its_row_and_a_marked_cell_to_its_evidence(page):
    page.goto("liquids/quinoline.html")
    page.locator(".chart svg a").first.click()
    assert "1600" in page.inner_text("tr:target")
    page.goto("tables/greenspan_3e_21.html")
    page.click("#g21-20 a.corrected")
    assert "1450.3 → 1456.3" in page.inner_text("li:target")
    with page.expect_download() as download:
        page.click("text=Download the CSV")
    assert (
        download.value.path().read_bytes()
        == (ROOT / "data/greenspan/greenspan_3e_21.csv").read_bytes()
    )


@pytest.mark.parametrize(
    "name", ["liquids/mercury", "tables/niemczewski_6", "tables/niemczewski_2", "tables"]
)
def test_text_from_data_stays_text(name, page):
    page.goto(f"{name}.html")
    assert HOSTILE in page.inner_text("article") and page.evaluate("window.hit") is None


@pytest.mark.parametrize(
    "name",
    [
        "index",
        "tables",
        "liquids/water",
        "tables/oakley_1",
        "README",
        "reference",
        "docs/example",
        "docs/recommended",
        "search",
    ],
)
def test_a_page_fits_a_phone(name, page):
    page.set_viewport_size({"width": 360, "height": 740})
    page.goto(f"{name}.html")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


class Links(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.ids, self.links, self.loads = set(), set(), set()
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        found = dict(attributes)
        self.ids.add(found.get("id"))
        (self.links if tag == "a" else self.loads).update(
            filter(None, map(found.get, ("href", "src")))
        )


def test_every_link_resolves_and_nothing_loads_from_outside(site):
    pages = {path: Links(path) for path in site.rglob("*.html")}
    assert {path.stem for path in pages} >= {*la.liquids()["liquid_id"], *la.tables()["table_id"]}
    for path, found in pages.items():
        assert not any(urlsplit(link).netloc for link in found.loads), path
        for link in map(urlsplit, found.links | found.loads):
            target = (path.parent / unquote(link.path)).resolve() if link.path else path
            if not link.scheme:
                assert target.is_relative_to(site) and target.exists(), (path, link)
                assert not link.fragment or link.fragment in pages[target].ids, (path, link)
