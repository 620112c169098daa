"""Two ways to keep a student's cell when the course's own cell takes its place."""

from secrets import token_hex

from .work import Json

# Colab copies a cell's id to its metadata, and a cell is traced by that too.
_MARKS_OF_THE_COURSE = ("tags", "stub", "cover", "jupyter", "id")


def as_their_own(cell: Json) -> Json:
    """A copy that still runs, and that no tool will take for one of the course's."""
    metadata = {
        key: value
        for key, value in cell["metadata"].items()
        if key not in _MARKS_OF_THE_COURSE
    }
    return cell | {"id": token_hex(4), "metadata": metadata}


def as_text(remark: str, cell: Json | None, id_prefix: str = "") -> Json:
    """A remark with the cell under it, where it can be read but cannot stop Run All."""
    text: Json = {
        "cell_type": "markdown",
        "id": id_prefix + token_hex(4),
        "metadata": {},
        "source": f"*{remark}*",
    }
    if cell is None:
        return text
    quoted = cell["source"]
    if cell["cell_type"] == "code":
        quoted = f"````python\n{quoted}\n````"
    text["source"] = f"{text['source']}\n\n{quoted}".strip()
    if "attachments" in cell:
        text["attachments"] = cell["attachments"]
    return text
