import base64
import functools

import nbformat
import pytest
from nbformat.v4 import new_markdown_cell, new_notebook
from playwright.sync_api import expect
from pypdf import PdfReader

from tests.course.house import OURS
from tools.course import LECTURES, read, title
from tools.publish import pdf, slider_stops, slides
from tools.publish.browser import open_deck

pytestmark = pytest.mark.notebook("00_start_here.ipynb")

SLIDE = {"metadata": {"slideshow": {"slide_type": "slide"}}}

# Walk the deck with the key that a presenter uses, with every answer unfolded.
WALK = """() => {
  document.querySelectorAll("details").forEach((fold) => (fold.open = true));
  const faults = new Set(), seen = new Set();
  for (let step = 0; step < 500; step++) {
    const slide = Reveal.getCurrentSlide(), sheet = slide.firstElementChild;
    const number = Reveal.getIndices().h + 1;
    seen.add(number);
    const boxes = [...sheet.querySelectorAll("mjx-container > svg, table, img")];
    if (slide.scrollHeight > 720) faults.add(`${number}: too tall`);
    if (boxes.some((box) => box.getBoundingClientRect().right > 1270))
      faults.add(`${number}: too wide`);
    if (slide.querySelector("[data-mjx-error]") || slide.textContent.includes("$"))
      faults.add(`${number}: bad maths`);
    if (Reveal.isLastSlide() && !Reveal.availableFragments().next) break;
    Reveal.next();
  }
  return [seen.size, [...faults]];
}"""


@pytest.fixture
def deck(tmp_path):
    """The shortest lecture, with its sliders drawn."""
    return slides.build(LECTURES[:1], tmp_path, moving=LECTURES)[0]


@functools.cache
def first_slider():
    return slider_stops.sliders(LECTURES[0])[0]


def go_to_slider(page):
    slider = page.locator(".sheet .stops").first
    slider.evaluate(
        "box => Reveal.slide(Reveal.getIndices(box.closest('section')).h, 0, 99)"
    )
    return slider


@pytest.mark.parametrize("lecture", LECTURES, ids=lambda path: path.stem)
def test_every_slide_fits_and_its_maths_is_set(lecture, page, tmp_path):
    errors = []
    page.on("pageerror", errors.append)
    page.on("requestfailed", errors.append)
    open_deck(page, *slides.build([lecture], tmp_path))
    assert page.evaluate(WALK) == [len(slides.split(read(lecture))), []]
    assert page.locator(".sheet mjx-container").count() > 10 or lecture not in OURS
    assert errors == []


def test_the_walk_notices_bad_slides(page, tmp_path):
    texts = ["# Fine", "line\n\n" * 30, f"$$\n{'x + ' * 60}x\n$$", r"$\nosuchmacro$"]
    cells = [new_markdown_cell(text, **SLIDE) for text in texts]
    nbformat.write(new_notebook(cells=cells), tmp_path / "bad.ipynb")
    open_deck(page, *slides.build([tmp_path / "bad.ipynb"], tmp_path))
    assert page.evaluate(WALK) == [4, ["2: too tall", "3: too wide", "4: bad maths"]]


def test_one_key_passes_over_optional_slides(page, tmp_path):
    kinds = ["slide", "fragment", "subslide", "subslide", "slide"]
    cells = [
        new_markdown_cell(kind, metadata={"slideshow": {"slide_type": kind}})
        for kind in kinds
    ]
    nbformat.write(new_notebook(cells=cells), tmp_path / "some.ipynb")
    open_deck(page, *slides.build([tmp_path / "some.ipynb"], tmp_path))
    keys = ["ArrowRight", "ArrowRight", "ArrowLeft", "Space", "Space", "ArrowRight"]
    for key, place in zip(keys, [0, 3, 0, 1, 2, 3]):
        page.keyboard.press(key)
        assert page.evaluate("Reveal.getIndices().h") == place


def test_speaker_notes_open_from_a_file_and_share_the_slider(page, deck):
    open_deck(page, deck)
    notes = page.locator("section.present .notes")
    words = notes.evaluate("notes => notes.querySelector('p').firstChild.textContent")
    assert not notes.is_visible()
    with page.expect_popup() as popup:
        page.keyboard.press("s")
    expect(popup.value.locator(".speaker-controls-notes")).to_contain_text(
        words, timeout=60_000
    )
    slider = go_to_slider(page)
    twin = popup.value.frame_locator("#current-slide iframe")
    twin.locator("section.present .sheet .stops input").first.press("End")
    expect(slider.locator(".stop")).to_have_text(
        first_slider()["values"][-1], timeout=60_000
    )


def test_a_slider_moves_by_mouse_and_keyboard_and_the_slide_stays(page, deck):
    open_deck(page, deck)
    slider = go_to_slider(page)
    assert page.evaluate("Reveal.getCurrentSlide().scrollHeight") <= 720
    place, values = page.evaluate("Reveal.getIndices()"), first_slider()["values"]

    def shows(index):
        picture = slider.locator("img")
        picture.evaluate("image => image.decode()")
        file = deck.parent / picture.get_attribute("src")
        assert file.read_bytes() == base64.b64decode(first_slider()["pictures"][index])
        assert slider.locator(".stop").inner_text() == values[index]
        assert page.evaluate("Reveal.getIndices()") == place

    for key, index in [("ArrowDown", 0), ("ArrowUp", -1)]:  # with no click first
        for _ in values:
            page.keyboard.press(key)
        shows(index)
    box = slider.locator("input").bounding_box()
    middle = box["y"] + box["height"] / 2
    page.mouse.move(box["x"] + box["width"] - 8, middle)
    page.mouse.down()
    page.mouse.move(box["x"] - 50, middle, steps=4)
    page.mouse.up()
    shows(0)
    page.keyboard.press("ArrowRight")
    shows(1)
    page.keyboard.press("PageDown")  # a clicker still turns the slide
    assert page.evaluate("Reveal.getIndices()") != place


@pytest.mark.pinned
def test_the_stops_differ_and_the_first_shown_is_the_stored_figure():
    pictures = first_slider()["pictures"]
    assert len(set(pictures)) == len(pictures) > 2
    outputs = [o for cell in read(LECTURES[0]).cells for o in cell.get("outputs", [])]
    stored = [output.get("data", {}).get("image/png") for output in outputs]
    assert pictures[first_slider()["start"]] in stored


def test_a_link_leads_to_a_deck_or_is_only_words():
    text = f"[one]({LECTURES[1].name}#part) [two](lab_a_x.ipynb) [3](https://a.b/c)"
    (slide,) = slides.split(new_notebook(cells=[new_markdown_cell(text, **SLIDE)]))
    links = f'<a href="{LECTURES[1].stem}.html">one</a> two <a href="https://a.b/c">3'
    assert links in slide.steps[0]


def test_the_pdf_has_a_page_for_each_slide(page, tmp_path):
    (deck,) = slides.build(LECTURES[:1], tmp_path, moving=LECTURES, on_paper=True)
    pdf.print_deck(page, deck, tmp_path / "deck.pdf")
    assert page.locator(".stills").first.locator("img").count() == 3
    pages = PdfReader(tmp_path / "deck.pdf").pages
    assert len(pages) == len(slides.split(read(LECTURES[0])))
    text = "".join(sheet.extract_text() for sheet in pages)
    assert title(read(LECTURES[0])) in text
    assert "$" not in text and "\\frac" not in text
    assert page.locator("details:not([open])").count() == 0


def test_a_slide_that_is_exactly_full_is_printed_whole(page, tmp_path):
    # With the sheet's padding, these make 720.3 pixels, which is measured as 720.
    top = '<div style="line-height: 600.3px">top</div>'
    end = '<div style="line-height: 70px">end</div>'
    # Two slides, since the last page of a PDF loses nothing.
    cells = [new_markdown_cell(top + end, **SLIDE) for _ in range(2)]
    nbformat.write(new_notebook(cells=cells), tmp_path / "full.ipynb")
    (deck,) = slides.build([tmp_path / "full.ipynb"], tmp_path, on_paper=True)
    pdf.print_deck(page, deck, tmp_path / "full.pdf")
    pages = PdfReader(tmp_path / "full.pdf").pages
    assert ["end" in sheet.extract_text() for sheet in pages] == [True, True]
