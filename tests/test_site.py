import fcntl
import functools
import os
import re
import threading
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote, urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from bs4 import BeautifulSoup, SoupStrainer

import mcutils as mc
from tests.course.house import OURS
from tools.course import COURSE, LECTURES, read, title
from tools.publish import catalogue, site, slider_stops

# Sphinx and its theme warn about each other's future.
pytestmark = pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")

# Preloading has axe fetch style sheets again, from a wrong address for an @import.
AXE_OPTIONS = {"resultTypes": ["violations"], "preload": 0}

# The audit is slow, so it takes one page of each kind.
AUDITED = ["index", "notation", "reference", LECTURES[0].stem]


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def folder(tmp_path_factory, chosen):
    """The site, built once for all of xdist's workers. One lecture's sliders move."""
    base = tmp_path_factory.getbasetemp()
    shared = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
    with (shared / "site.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (shared / "site").exists():
            site.build(shared / "site", chosen or COURSE, moving=LECTURES[:1])
    return shared / "site"


@pytest.fixture
def address(folder):
    handler = functools.partial(QuietHandler, directory=folder)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


@functools.cache
def parsed(file):
    """A page's own content, without the theme's menus."""
    text = file.read_text(encoding="utf-8")
    return BeautifulSoup(text, "html.parser", parse_only=SoupStrainer("article"))


@functools.cache
def anchors(file):
    return set(re.findall(r'\bid="([^"]*)"', file.read_text(encoding="utf-8")))


@pytest.mark.any_notebook
def test_no_link_is_broken(folder):
    broken = []
    for file in [*folder.glob("*.html"), *folder.glob("slides/*.html")]:
        text = file.read_text(encoding="utf-8")
        for address in set(re.findall(r' (?:href|src)="(?!data:)([^"]*)"', text)):
            link = urlsplit(address)
            if link.scheme:
                continue
            target = (file.parent / unquote(link.path)).resolve() if link.path else file
            anchor = unquote(link.fragment)
            if not target.exists() or anchor and anchor not in anchors(target):
                broken.append((file.name, link.geturl()))
    assert broken == []


def test_each_notebook_has_a_card_its_formats_and_its_sources(folder):
    cards = parsed(folder / "index.html").select(".course-card")
    bibliography = parsed(folder / "bibliography.html")
    for path, card in zip(COURSE, cards, strict=True):
        notebook, name = read(path), f"{path.stem}.html"
        assert card.a["href"] == name
        if path in OURS:
            assert card.img["alt"] and "?" in card.select("p")[-1].text
        deck = [f"slides/{name}"] if path in LECTURES else []
        links = parsed(folder / name).select(".formats a")
        assert [link["href"] for link in links] == [*deck, f"notebooks/{path.name}"]
        cited = bibliography.select(f'article li a[href="{name}"]')
        assert len(cited) == len(catalogue.reading(notebook)), title(notebook)
        assert bool(cited) == ("## Further reading" in str(notebook.cells))


def test_every_name_is_documented(folder):
    names = set(mc.__all__) - {"check", "plot", "datasets"}
    names |= {f"check.{name}" for name in mc.check.__all__}
    names |= {f"plot.{name}" for name in mc.plot.__all__}
    reference = parsed(folder / "reference.html")
    assert [name for name in names if not reference.find(id=f"mcutils.{name}")] == []


@pytest.mark.any_notebook
def test_every_formula_is_found_and_understood(folder, page):
    formulas = {r"\nosuchmacro"}
    for file in folder.glob("*.html"):
        formulas |= {tag.text.strip()[2:-2] for tag in parsed(file).select(".math")}
        prose = parsed(file).find_all(string=re.compile(r"\$"))
        assert [text for text in prose if not text.find_parent(["code", "pre"])] == []
    page.goto((folder / "notation.html").as_uri())
    refused = """async formulas => {
      await MathJax.startup.promise;
      const bad = /merror|mathcolor="red"/;
      return formulas.filter((tex) => bad.test(MathJax.tex2mml(tex)));
    }"""
    assert page.evaluate(refused, sorted(formulas)) == [r"\nosuchmacro"]


def test_every_kind_of_page_works_on_a_phone_and_is_accessible(address, page):
    faults = []
    page.on("pageerror", faults.append)
    page.on("response", lambda r: r.status < 400 or faults.append(r.url))
    page.set_viewport_size({"width": 375, "height": 700})
    for name in AUDITED:
        page.goto(f"{address}/{name}.html")
        page.evaluate("async () => { await window.MathJax?.startup?.promise }")
        assert page.locator("article details[open]").count() == 0
        page.eval_on_selector_all(
            ".no-search details", "x => x.map(d => d.open = true)"
        )
        bad_maths = "mjx-merror, mjx-mtext[style*=red], .math:not(:has(mjx-container))"
        if page.locator(bad_maths).count():
            faults.append(f"{name}: bad maths")
        if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
            faults.append(f"{name}: scrolls sideways")
        # Typeset glyphs are thousands of empty elements, which only slow the audit.
        scope = {"include": ["article, .bd-search-container"], "exclude": ["mjx-math"]}
        faults += [
            f"{name}: {found['id']} at {found['nodes'][0]['html'][:200]}"
            for found in Axe().run(page, scope, AXE_OPTIONS).response["violations"]
            if found["impact"] in ("serious", "critical")
        ]
    assert not faults, "\n".join(map(str, faults))


def test_a_slider_moves_from_a_file_and_fetches_no_stop_until_then(folder, page):
    fetched = set()
    page.on("request", lambda r: "/stops/" in r.url and fetched.add(r.url))
    address = (folder / f"{LECTURES[0].stem}.html").as_uri()
    page.goto(address)
    page.evaluate("async () => { await MathJax.startup.promise }")
    drawn = slider_stops.sliders(LECTURES[0])
    assert len(fetched) == len(drawn)
    slider = page.locator(".stops").first
    control, picture = slider.locator("input"), slider.locator("img")
    control.click(position={"x": 2, "y": 10})
    assert picture.get_attribute("src").endswith("/0-0.png")
    page.keyboard.press("ArrowRight")
    assert picture.get_attribute("src").endswith("/0-1.png")
    assert picture.evaluate("image => image.decode().then(() => image.naturalWidth)")
    assert slider.locator(".stop").inner_text() == drawn[0]["values"][1]
    assert page.url == address


def test_search_finds_lectures_and_gives_away_no_solution(folder, address, page):
    def search(word):
        page.goto(f"{address}/search.html?q={word}")
        page.locator(".search-summary", has_text="search").wait_for()
        return page.locator("#search-results").inner_text()

    articles = [parsed(file) for file in folder.glob("*.html")]
    texts = [text for article in articles for text in article.strings]
    folds = [fold for article in articles for fold in article.select(".no-search")]
    folded = {id(text) for fold in folds for text in fold.strings}
    in_view = " ".join(text for text in texts if id(text) not in folded).lower()
    words = re.findall(r"(?<= )[a-z]{7,}", " ".join(texts))
    assert "did not match" in search(next(w for w in words if w[:5] not in in_view))
    assert title(read(LECTURES[0])) in search("Metropolis")

    # What a snippet is cut from.
    name = f"{LECTURES[0].stem}.html"
    text = page.evaluate(
        "async name => Search.htmlToText(await (await fetch(name)).text())", name
    )
    code = [pre.text.strip() for pre in parsed(folder / name).select(".no-search pre")]
    assert "Metropolis" in text and code and not any(answer in text for answer in code)
