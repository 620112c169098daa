"""Read what a student's notebook saved under a cell: pictures, prose and printing."""

import base64
import contextlib
import re
from dataclasses import dataclass, field

from mcutils._course.work import Json

from ...course import WIDGET

_IMAGES = ("image/png", "image/jpeg", "image/gif", "image/svg+xml")
_PICTURE_ADDRESS = re.compile(r"data:image/(?:png|jpeg|gif);base64,[A-Za-z0-9+/=]+")
_WIDGET_STATES = "application/vnd.jupyter.widget-state+json"
_MOST_PRINTED = 10_000  # characters
# A file that no editor wrote may have anything in place of a list or a dictionary.
_MALFORMED = (AttributeError, KeyError, TypeError, ValueError)


@dataclass
class Outputs:
    pictures: list[str] = field(default_factory=list)  # as data: addresses
    prose: list[str] = field(default_factory=list)  # in Markdown
    printed: str = ""


def _address(kind: str, content: str) -> str:
    is_text = content.lstrip().startswith("<")
    picture = content.encode() if is_text else base64.b64decode(content)
    return f"data:{kind};base64,{base64.b64encode(picture).decode()}"


def _widgets_picture(bundle: Json, metadata: Json) -> str:
    with contextlib.suppress(*_MALFORMED):
        states = metadata["widgets"][_WIDGET_STATES]["state"]
        return str(states[bundle[WIDGET]["model_id"]]["state"]["_data_url"])
    return ""


def _pictures(bundle: Json, metadata: Json) -> list[str]:
    for kind in _IMAGES:
        if kind in bundle:
            return [_address(kind, "".join(bundle[kind]))]
    # `%matplotlib notebook` saves a plot inside HTML, and ipympl may with its widget.
    in_html = _PICTURE_ADDRESS.findall("".join(bundle.get("text/html", "")))
    return in_html or _PICTURE_ADDRESS.findall(_widgets_picture(bundle, metadata))


def _bundle(output: Json) -> Json:
    """Any kind of output, as its content in each format."""
    if "data" in output:
        return output["data"]
    if "ename" in output:
        return {"text/plain": f"{output['ename']}: {output.get('evalue')}"}
    if output.get("name") == "stderr":
        return {}
    return {"text/plain": output.get("text", "")}


def _add(bundle: Json, metadata: Json, found: Outputs) -> None:
    if pictures := _pictures(bundle, metadata):
        found.pictures += pictures
    elif prose := bundle.get("text/markdown") or bundle.get("text/latex"):
        found.prose.append("".join(prose))
    elif "application/javascript" in bundle:
        return  # it sets up a plot, and its text is only the name of a class
    elif lines := "".join(bundle.get("text/plain", "")).rstrip():
        found.printed += lines + "\n"


def saved_outputs(cell: Json, metadata: Json) -> Outputs:
    """`metadata` is the whole notebook's."""
    found = Outputs()
    with contextlib.suppress(*_MALFORMED):
        for pasted in (cell.get("attachments") or {}).values():
            _add(pasted, metadata, found)
        for output in cell.get("outputs", []):
            _add(_bundle(output), metadata, found)
    if len(found.printed) > _MOST_PRINTED:
        half = _MOST_PRINTED // 2
        start, end = found.printed[:half], found.printed[-half:]
        found.printed = f"{start}\n[… the middle is left out …]\n{end}"
    return found


def saved_sign(check: Json) -> str:
    """The ✓ or ✗ that a check last showed them, if it is saved."""
    with contextlib.suppress(*_MALFORMED):
        for output in reversed(check.get("outputs", [])):
            text = "".join(output.get("data", {}).get("text/plain", ""))
            if text.startswith(("✓", "✗")):
                return text[0]
    return ""
