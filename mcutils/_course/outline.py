"""What a notebook asks for: its checked exercises, and those marked by hand."""

from .work import Json, defined_names, has_tag, headings


def is_on_paper(heading: str) -> bool:
    """Whether a heading opens an exercise that is worked on paper."""
    return "on paper:" in heading.lower()


def marked_by_hand(cells: list[Json]) -> list[str]:
    """The headings of the open answers and of the exercises on paper, in order."""
    found = []
    for cell, heading in zip(cells, headings(cells)):
        is_asked = is_on_paper(heading) or has_tag(cell, "open-answer")
        if is_asked and heading not in found:
            found.append(heading)
    return found


def checked_exercises(cells: list[Json]) -> dict[str, str]:
    """Map the function that each checked exercise asks for to its heading."""
    found: dict[str, str] = {}
    for cell, heading in zip(cells, headings(cells)):
        if has_tag(cell, "exercise"):
            # An answer may begin with a helper, so read the stub as it was handed out.
            blank = cell["metadata"].get("stub", cell["source"])
            if names := defined_names({**cell, "source": blank}):
                found.setdefault(names[0], heading)
    return found
