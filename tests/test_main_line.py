"""A class that skips the optional sections can still run a lecture, and follow it.

These read the code. `make sweep` also runs each lecture without those sections.
"""

import re

import pytest

from mcutils._bytecode import global_names
from tests.released import NAMES
from tools.course import LECTURES, exercises, main_line, read

OURS = [path for path in LECTURES if path.name in NAMES["1.2.0"]]


def names_from_optional_sections(notebook):
    """Names that an optional cell sets, and the main line or a warm-up then reads."""
    main = {cell.id for cell in main_line(notebook).cells}
    warm_ups = {
        exercise.stub.id: exercise.solution
        for exercise in exercises(notebook).values()
        if "(warm-up)" in exercise.heading
    }
    optional, found = set(), set()
    for cell in notebook.cells:
        if cell.cell_type != "code":
            continue
        source = warm_ups.get(cell.id, cell.source)
        defined, used = global_names(compile(source, "cell", "exec"))
        if cell.id in main:
            found |= optional & set(used)
            optional -= defined
        else:
            optional |= defined
    return found


@pytest.mark.parametrize("path", OURS, ids=lambda path: path.stem)
def test_the_main_line_and_the_warm_ups_need_no_optional_section(path):
    assert names_from_optional_sections(read(path)) == set()


@pytest.mark.parametrize("path", OURS, ids=lambda path: path.stem)
def test_the_summary_comes_before_the_exercises(path):
    text = "\n".join(cell.source for cell in read(path).cells)
    assert text.rindex("## Summary") < text.index("## Exercises")


@pytest.mark.parametrize("path", OURS, ids=lambda path: path.stem)
def test_iid_is_spelt_out_at_its_first_use_and_only_there(path):
    text = "\n".join(cell.source for cell in read(path).cells).replace("*", "")
    uses = re.findall(r"(?i)independent and identically distributed|i\.i\.d\.", text)
    spelt_out = [place for place, use in enumerate(uses) if " " in use]
    assert spelt_out == ([0] if uses else [])


@pytest.mark.parametrize("path", OURS, ids=lambda path: path.stem)
def test_no_slide_shows_a_regular_expression(path):
    for cell in read(path).cells:
        if "hide-input" not in cell.metadata.get("tags", []):
            for words in re.findall(
                r'check\.(?:fails|warns)\(\s*r?"(.*?)"', cell.source
            ):
                assert not re.search(r"[|\\^$*+?\[(]", words), words
