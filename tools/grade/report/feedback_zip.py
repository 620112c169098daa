"""Pack the students' pages under the names by which their platform takes them back."""

import io
import zipfile
from collections import Counter
from pathlib import Path

from mcutils._course.files import write_atomically

from ..platforms import platform_called
from ..sheet.row import Row
from ..sheet.sheet import Sheet


def _platforms_name(row: Row) -> str | None:
    last_file = row.entry.shown[-1].last_file  # Canvas knows only the latest
    if name := platform_called(row.entry.platform).feedback_name(last_file):
        return name
    if row.leader and row["id"] != row.leader["id"]:
        platform, file = platform_called(row.author.platform), row.author.findings.file
        return platform.partners_feedback_name(file, row["student"], row["id"])
    return None


def _names_in_zip(pages: dict[Row, Path]) -> dict[Row, str]:
    names = {row: name for row in pages if (name := _platforms_name(row))}
    if not names:  # they are all to be sent by hand
        return {row: page.name for row, page in pages.items()}
    uses = Counter(names.values())
    return {row: name for row, name in names.items() if uses[name] == 1}


def write_feedback_zip(sheet: Sheet, pages: dict[Row, Path]) -> Path:
    """Print whose pages the platform cannot take."""
    names = _names_in_zip(pages)
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for row, name in names.items():
            archive.writestr(name, pages[row].read_bytes())
    file = sheet.file.with_name(f"{sheet.file.stem}-feedback.zip")
    write_atomically(file, content.getvalue())

    left_out = [page.name for row, page in pages.items() if row not in names]
    if left_out:
        print(f"Not in the zip, so send by hand: {', '.join(left_out)}")
    return file
