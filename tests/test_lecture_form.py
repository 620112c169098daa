"""What every notebook must have, and our own house style, from the stored files."""

import re
import subprocess
import sys

import nbformat
import numpy as np
import pytest

from mcutils._course import checks
from mcutils._course.work import CHECK_DIGESTS, STAMP, stamp
from tests.course.house import OUR_LECTURES, OURS
from tools.course import (
    COURSE,
    TIMING,
    WIDGET,
    check_code,
    checks_text,
    exercises,
    has_tag,
    main_line,
    read,
    stubs,
    tagged,
)
from tools.exercise_files import file_of, tables
from tools.quality.mutate import listed_mutants

FIX = "If the code is right, `make notebooks` stores its outputs afresh."

house_style = pytest.mark.parametrize("path", OURS, ids=lambda path: path.stem)
house_slides = pytest.mark.parametrize("path", OUR_LECTURES, ids=lambda path: path.stem)


@pytest.fixture(params=COURSE, ids=lambda path: path.stem)
def path(request):
    return request.param


@pytest.fixture
def notebook(path):
    return read(path)


def test_it_was_run_once_from_top_to_bottom(notebook):
    nbformat.validate(notebook)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    counts = [cell.execution_count for cell in code]
    assert counts == list(range(1, len(code) + 1)), FIX
    assert "widgets" not in notebook.metadata, FIX
    if notebook.metadata.get(STAMP) != stamp(notebook):
        pytest.fail(f"It was edited after it was last run. {FIX}", pytrace=False)


def test_it_carries_the_digests_of_its_checks(path, notebook):
    stored = notebook.metadata.get(CHECK_DIGESTS, {})
    assert stored == checks.digests(checks_text(path.stem)), "Run make notebooks."


@house_style
def test_only_timing_cells_are_exempt(notebook):
    known = {"parameters", "hide-input", "exercise", "check", "solution", TIMING}
    known.add("open-answer")
    for cell in notebook.cells:
        assert set(cell.metadata.get("tags", [])) <= known
        assert "NBVAL" not in cell.source
    for cell in tagged(notebook, TIMING):
        assert re.search(r"\b(timeit|repeat)\(", cell.source)
        assert cell.outputs


@house_style
def test_it_has_parameters_a_cover_and_further_reading(notebook):
    (parameters,) = tagged(notebook, "parameters")
    assert re.findall(r"^(\w+) =", parameters.source, re.M)[:2] == ["seed", "scale"]
    assert sum(cell.metadata.get("cover", False) for cell in notebook.cells) == 1
    assert any("## Further reading" in cell.source for cell in notebook.cells)


@house_slides
def test_a_lecture_has_slide_types_and_a_slider(notebook):
    assert all(cell.metadata.slideshow.slide_type for cell in notebook.cells)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any(WIDGET in output.get("data", {}) for output in outputs), FIX


@house_slides
def test_the_optional_slides_are_the_subslides(notebook):
    main = {cell.id for cell in main_line(notebook).cells}
    for cell in notebook.cells:
        if (kind := cell.metadata.slideshow.slide_type) in ("slide", "subslide"):
            assert kind == ("slide" if cell.id in main else "subslide"), cell.source


@house_style
def test_a_failure_on_show_names_its_reason(notebook):
    for cell in notebook.cells:
        assert not re.search(r"with .*check\.(fails|warns)\(\)", cell.source), (
            cell.source
        )


@house_style
def test_figures_have_alt_text_and_sliders_have_stills(notebook):
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    bundles = [output.get("data", {}) for output in outputs]
    for bundle, following in zip(bundles, [*bundles[1:], {}]):
        assert WIDGET not in bundle or "image/png" in following, FIX
        if "image/png" in bundle:
            assert re.search('<img alt="[^"]{20,}"', bundle["text/html"])


@house_style
def test_each_stub_has_a_check_a_hint_and_a_folded_solution(notebook):
    for i, cell in enumerate(notebook.cells):
        if has_tag(cell, "exercise"):
            check, hint, solution = notebook.cells[i + 1 : i + 4]
            assert has_tag(check, "check") and has_tag(solution, "solution")
            assert hint.source.startswith("<details>\n<summary>Hint")
        if has_tag(cell, "open-answer"):
            assert has_tag(notebook.cells[i + 1], "solution")
        folded_solution = cell.source.startswith("<details>\n<summary>Solution")
        assert folded_solution == has_tag(cell, "solution")


def test_stubs_are_untouched_and_their_checks_say_so(notebook):
    for stub in stubs(notebook):
        assert stub.source == stub.metadata.get("stub"), "This stub has been typed in."
    for check in tagged(notebook, "check"):
        assert "not attempted" in check.outputs[-1].data["text/plain"], FIX


def test_each_exercise_has_a_wrong_answer_and_listed_arguments_have_unseen_ones(
    path, notebook
):
    listed = tables(path)
    for name, exercise in exercises(notebook).items():
        if not listed[name].get("wrong"):
            pytest.fail(
                f"Show that the check of {name} can fail: add [[{name}.wrong]] to "
                f"{file_of(path)}, with the answer's code and what the verdict says.",
                pytrace=False,
            )
        if re.search(r"\bat=", check_code(exercise)) and "unseen" not in listed[name]:
            pytest.fail(
                f"The check of {name} shows its arguments, so a table of answers would "
                f"pass. Under [{name}] in {file_of(path)}, add an unseen check.",
                pytrace=False,
            )


def test_its_listed_mutants_still_fit(path):
    assert len(listed_mutants(path)) == len(tables(path)["notebook"].get("mutant", []))


def test_it_prints_the_reference_values(path, notebook):
    """They are closed forms, quadrature, and the outputs of R and of C++."""
    outputs = [o for cell in notebook.cells for o in cell.get("outputs", [])]
    text = "".join(output.get("text", "") for output in outputs).replace(",", "")
    printed = np.array(re.findall(r"-?\d+\.?\d*(?:e[-+]\d+)?", text), dtype=float)
    for value in tables(path)["notebook"].get("prints", []):
        if not np.isclose(printed, value, rtol=5e-6, atol=0).any():
            pytest.fail(
                f"{path.name} no longer prints {value}. If you meant to change it, put "
                f"the new exact value under prints in {file_of(path)}.",
                pytrace=False,
            )


@pytest.mark.any_notebook
@pytest.mark.skipif(not OURS, reason="the course has none of our notebooks")
def test_without_mcutils_each_notebook_says_what_to_do():
    first_cells = [next(c for c in read(p).cells if "outputs" in c) for p in OURS]
    assert all(has_tag(cell, "hide-input") for cell in first_cells)
    (guard,) = {cell.source for cell in first_cells}
    code = f"import sys; sys.modules['mcutils'] = None\n{guard}"
    result = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True
    )
    assert "%pip install" in result.stderr.splitlines()[-1]
