"""Find what a student wrote or drew for the instructor to mark."""

import re
from typing import NamedTuple

from mcutils._course import work
from mcutils._course.work import Json, Match

from ...course import tagged
from .assignment import Assignment
from .outputs import saved_outputs

_ABOVE_THE_TITLE = "Opening"
_TOO_NEW = "*This copy of the notebook is older than the question.*"
_MOST_WORDS_IN_A_LABEL = 20


class Written(NamedTuple):
    """One cell of a student's own."""

    heading: str  # of the course's section in which it stands
    text: str = ""  # in Markdown
    code: str = ""
    printed: str = ""
    pictures: tuple[str, ...] = ()  # as data: addresses


def _comments(code: str) -> str:
    lines = re.findall(r"^#+ ?(.*)", code, re.M)
    strings = re.findall(r"(?ms)^r?(\"{3}|'{3})(.*?)\1", code)
    return "\n".join(lines + [text for _, text in strings])


def _own_part(cell: Json, given: str) -> str:
    """A cell's text, less what it held when it was handed out."""
    source = cell["source"]
    if given in source or cell["cell_type"] == "code":
        return source.replace(given, "").strip()
    ours = {line for line in given.splitlines() if re.search(r"\w", line)}
    return "\n".join(line for line in source.splitlines() if line not in ours).strip()


def _piece(cell: Json, heading: str, given: str, metadata: Json) -> Written:
    text, code = _own_part(cell, given), ""
    if cell["cell_type"] == "code":
        text, code = _comments(text), text
    outputs = saved_outputs(cell, metadata)
    text = "\n\n".join([text, *outputs.prose]).strip()
    return Written(heading, text, code, outputs.printed, tuple(outputs.pictures))


def _is_label(text: str, assignment: Assignment) -> bool:
    """Whether it is a few words such as a name and a number, and so no answer."""
    has_sentence_or_maths = re.search(r"[.!?]\W*$|[$=\\]", text, re.M)
    topics = [column.replace("_", " ") for column in assignment.questions]
    names_a_question = any(topic in text.lower() for topic in topics)
    is_short = len(text.split()) <= _MOST_WORDS_IN_A_LABEL
    return is_short and not has_sentence_or_maths and not names_a_question


def _may_be_an_answer(piece: Written, assignment: Assignment) -> bool:
    if piece.pictures:
        return True
    if any(piece.heading == each.heading for each in assignment.questions.values()):
        return bool(piece.text or piece.code)
    if piece.code or not piece.text:
        return False
    (title,) = work.headings(assignment.notebook.cells[:1])
    is_at_the_top = piece.heading in (_ABOVE_THE_TITLE, title)
    return not (is_at_the_top and _is_label(piece.text, assignment))


def unrun_answers(matches: list[Match], assignment: Assignment) -> dict[str, Json]:
    """For each exercise, a cell of theirs that would answer it if it were code."""
    found = {}
    for cell, origin, edited in matches:
        is_our_solution = "<details" in cell["source"]
        if cell["cell_type"] == "code" or not edited or is_our_solution:
            continue
        defined = work.defined_names(cell | {"cell_type": "code"})
        for name, exercise in assignment.exercises.items():
            if origin == exercise.stub.id or (origin is None and name in defined):
                found[name] = cell
    return found


def written_answers(
    matches: list[Match], assignment: Assignment, metadata: Json, handed_out: Json
) -> list[Written]:
    """All that a student put under a question, and their prose and plots elsewhere."""
    ours = assignment.notebook
    heading_of = dict(zip((cell.id for cell in ours.cells), work.headings(ours.cells)))
    given = {cell.id: cell.source for cell in ours.cells}
    blanks = {heading_of[cell.id]: cell.source for cell in tagged(ours, "open-answer")}

    found: list[Written] = []
    heading = _ABOVE_THE_TITLE
    for cell, origin, edited in matches:
        heading = heading_of.get(origin, heading)
        if edited:
            # A cell that has lost its id may still hold the words of the blank.
            ours_in_it = given.get(origin, blanks.get(heading, ""))
            piece = _piece(cell, heading, ours_in_it, metadata)
            if _may_be_an_answer(piece, assignment):
                found.append(piece)
        elif heading in blanks and found and found[-1].heading == heading:
            # One of our cells, which has been run on their answer.
            piece = _piece(cell, heading, cell["source"], metadata)
            if piece.printed or piece.pictures:
                found.append(piece)

    if handed_out:
        origins = [*handed_out, *(match.origin for match in matches)]
        had = {heading_of.get(origin) for origin in origins}
        found += [Written(each, _TOO_NEW) for each in blanks if each not in had]
    return found
