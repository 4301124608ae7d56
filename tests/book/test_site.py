"""The static site, opened from disk in a browser."""

import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from urllib.parse import unquote, urlparse
from urllib.request import url2pathname

import pytest
import site_reference
from contents import CHAPTERS, ROOT
from playwright.sync_api import expect

import fdclib

PAGES = ["index", *(chapter.file for chapter in CHAPTERS), *site_reference.pages()]
PAGES += [f"docs/{page.stem}" for page in sorted((ROOT / "docs").glob("*.md"))]

# The page's text, less its code, its typeset mathematics and the tables that show names as given.
PROSE = """() => {
    const article = document.querySelector('article').cloneNode(true);
    for (const part of article.querySelectorAll('pre, code, script, mjx-container'))
        part.remove();
    article.querySelectorAll('div.mathjax_ignore').forEach(part => part.remove());
    return article.textContent;
}"""

# On a phone: formulas whose left end is hidden, or whose right end cannot be scrolled to.
CLIPPED_FORMULAS = """() => [...document.querySelectorAll('article .math')].filter(box => {
    const glyphs = [...box.querySelectorAll('mjx-c')].map(c => c.getBoundingClientRect());
    const left = Math.max(box.getBoundingClientRect().left, 0);
    const scrolls = getComputedStyle(box).overflowX == 'auto';
    const right = scrolls ? left + box.scrollWidth : innerWidth;
    return glyphs.some(glyph => glyph.width && (glyph.left < left - 2 || glyph.right > right + 2));
}).map(box => box.textContent)"""

# On a laptop: displayed formulas, code and results that the reader would have to scroll.
TOO_WIDE = """() => [...document.querySelectorAll('div.math, .cell :is(pre, .text_html)')].filter(
    box => [box, ...box.querySelectorAll('mjx-container, .pst-scrollable-table-container')]
        .some(e => e.scrollWidth > e.clientWidth + 4)
).map(box => box.textContent)"""

# Cells of tables that break into lines of a word or two.
CRAMPED_CELLS = """() => [...document.querySelectorAll('article :is(td, th)')].filter(cell => {
    const range = document.createRange();
    range.selectNodeContents(cell.querySelector('p') ?? cell);
    const em = parseFloat(getComputedStyle(cell).fontSize);
    const wraps = range.getBoundingClientRect().height > 2.4 * em && !cell.querySelector('.math');
    return wraps && cell.offsetWidth < 11 * em;
}).map(cell => cell.textContent)"""

PHONE, LAPTOP = {"width": 390, "height": 800}, {"width": 1300, "height": 900}
MOVING = ["04", "05"]  # the chapters whose frames are drawn
STATEMENT = r"(Theorem|Lemma|Corollary) (\w+\.\d+)"


@pytest.fixture(scope="module")
def site(tmp_path_factory, pytestconfig):
    folder = tmp_path_factory.mktemp("site")
    options = ["--frames", *MOVING, "--cache", pytestconfig.cache.mkdir("frames")]
    subprocess.run([sys.executable, ROOT / "tools" / "build_site.py", folder, *options], check=True)
    return folder


@pytest.fixture(scope="module")
def phone(browser):
    """One tab for all the tests, which saves compiling the scripts again. It has no network."""
    tab = browser.new_page(viewport=PHONE, offline=True)
    tab.set_default_timeout(60_000)
    tab.faults = faults = []
    tab.on("requestfailed", lambda request: faults.append(f"missing: {request.url}"))
    tab.on("pageerror", lambda error: faults.append(f"script error: {error}"))
    yield tab
    tab.close()


@pytest.fixture
def page(phone):
    """Whatever goes wrong in the tab, such as a request to another host, fails the test."""
    phone.faults.clear()
    phone.set_viewport_size(PHONE)
    yield phone
    assert not phone.faults


@pytest.mark.parametrize("name", PAGES)
def test_a_page_is_whole(site, page, name):
    page.goto((site / f"{name}.html").as_uri())
    expect(page.locator(".explorer-stage:not([data-state=ready])")).to_have_count(0)
    if page.locator(".math").count():
        page.evaluate("() => MathJax.startup.promise.then(() => true)")
        assert page.locator(".math:not(:has(mjx-container))").all_text_contents() == []
    # MathJax shows a command that it does not know in red, and a syntax error as an merror.
    assert page.locator("mjx-merror, mjx-mtext[style*=red]").count() == 0
    raw = [line for line in page.evaluate(PROSE).splitlines() if "$" in line or "\\" in line]
    assert raw == []
    assert page.evaluate(CLIPPED_FORMULAS) == []
    assert page.evaluate(CRAMPED_CELLS) == []
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]

    images = "[...document.querySelectorAll('article img')]"
    assert page.evaluate(f"{images}.every(i => i.naturalWidth > 0 && i.alt.includes(' '))")
    assert page.locator("article details[open]").count() == 0
    for link in map(urlparse, page.evaluate("[...new Set([...document.links].map(a => a.href))]")):
        if link.scheme == "file":
            target = Path(url2pathname(link.path))
            assert target.is_file(), link
            if link.fragment:
                assert f'id="{unquote(link.fragment)}"' in target.read_text(encoding="utf-8"), link

    page.set_viewport_size(LAPTOP)
    assert page.evaluate(TOO_WIDE) == []


def test_every_picture_and_solution_of_the_notebooks_is_there(site):
    for chapter in CHAPTERS:
        html = (site / f"{chapter.file}.html").read_text(encoding="utf-8")
        outputs = [out for cell in chapter.read().cells for out in cell.get("outputs", [])]
        assert html.count('src="_images/') == sum("image/png" in o.get("data", {}) for o in outputs)
        assert html.count("<summary>Solution") == "".join(chapter.sources("markdown")).count(
            "<summ"
        )


def test_hidden_code_is_folded_under_its_name_and_its_output_is_not(site, page):
    def hidden(chapter):
        cells = chapter.read().cells
        return [cell for cell in cells if cell.metadata.get("jupyter", {}).get("source_hidden")]

    chapter = max(CHAPTERS, key=lambda chapter: len(hidden(chapter)))
    page.goto((site / f"{chapter.file}.html").as_uri())
    names = [cell.source.splitlines()[0].removeprefix("# ") for cell in hidden(chapter)]
    assert page.locator("details.hide summary p:visible").all_inner_texts() == names
    assert page.locator("details.hide pre:visible, details.hide .cell_output").count() == 0


@pytest.mark.parametrize("start", MOVING)
def test_every_control_moves_its_picture_by_keyboard(site, page, start):
    (chapter,) = [chapter for chapter in CHAPTERS if chapter.file.startswith(start)]
    page.goto((site / f"{chapter.file}.html").as_uri())
    cells = page.locator(".cell", has=page.locator(".explorer")).all()
    assert len(cells) == "".join(chapter.sources("code")).count("widgets.explore(") > 0
    assert "Run All Cells" not in "".join(page.locator(".explorer").all_inner_texts())
    for cell in cells:
        pictures = set()
        for control in cell.locator("input, select").all():
            for key in ("Home", "End"):
                control.press(key)
                cell.locator(".explorer-stage:not([data-state=loading])").wait_for()
                assert "could not be loaded" not in cell.inner_text()
                pictures.add(cell.locator(".explorer-stage img").get_attribute("src"))
        assert len(pictures) > 1


@pytest.mark.parametrize("name", ["index", CHAPTERS[0].file])
def test_the_playground_is_on_the_first_screen(site, page, name):
    page.goto((site / f"{name}.html").as_uri())
    playground = page.locator(".fdc-playground")
    expect(playground).to_be_in_viewport()
    expect(page.locator(".cell:has(.fdc-playground) img:visible")).to_have_count(0)
    before = float(playground.get_attribute("data-slem"))
    playground.get_by_role("button", name="optimal").click()
    assert float(playground.get_attribute("data-slem")) < before


def test_a_link_to_a_theorem_lands_on_it(site, page):
    links = {}
    for chapter in CHAPTERS:
        html = (site / f"{chapter.file}.html").read_text(encoding="utf-8")
        for href, kind, number in re.findall(rf'href="([^"]*)">(?:<[^>]+>)*{STATEMENT}', html):
            assert href.endswith(f"#{kind.lower()}-{number.lower().replace('.', '-')}"), href
            links[href if href[0] != "#" else f"{chapter.file}.html{href}"] = f"{kind} {number}"
    assert len(links) > 10
    for href in sorted(links)[:: len(links) // 2]:
        page.goto(f"{site.as_uri()}/{href}")
        page.evaluate("() => MathJax.startup.promise.then(() => true)")  # which moves the text
        expect(page.locator("blockquote:target")).to_contain_text(links[href])
        expect(page.locator("blockquote:target strong").first).to_be_in_viewport(timeout=20_000)


def test_the_reference_lists_every_public_name_under_a_topic(site, page):
    names = [f"fdclib.{name}" for name in fdclib.__all__]
    for module in (import_module(f"fdclib.{name}") for name in fdclib._MODULES):
        names += [f"{module.__name__}.{name}" for name in site_reference.public_names(module)]
    page.goto((site / "reference.html").as_uri())
    links = page.locator(".autosummary td:first-child a").evaluate_all("as => as.map(a => a.href)")
    topics = {link.split("#")[1]: Path(urlparse(link).path).stem for link in links}
    assert sorted(topics) == sorted(names)
    assert (topics["fdclib.solve"], topics["fdclib.path_branch"]) == ("solving", "branches")


def test_search_shows_where_the_word_is_used(site, page):
    page.goto((site / "search.html").as_uri() + "?q=slackness")
    result = page.locator("#search-results li.kind-text", has=page.locator("a[href^='0']")).first
    expect(result.locator(".context mark").first).to_contain_text("lack", timeout=20_000)
    expect(result.locator(".context")).not_to_contain_text("\\(", timeout=20_000)
    listed = page.evaluate("Object.entries(Search._index.objects)")
    names = [f"{prefix}.{entry[4]}" for prefix, entries in listed for entry in entries]
    assert "fdclib.solve" in names and [name for name in names if "._" in name] == []
