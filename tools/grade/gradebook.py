"""`make gradebook`: write the class list again with the totals in it, for upload."""

import sys
from collections.abc import Sequence
from pathlib import Path

from ..arguments import read_arguments
from ..course import BUILD, COURSE, find
from .collect.assignment import read_assignment
from .formats.cells import tidy
from .formats.table import write_table
from .platforms import read_roster
from .report.export import check_roster, enter_totals
from .sheet.storage import open_sheet
from .stopping import Refused, without_traceback


def write_gradebook(file: Path, folder: Path, only: Path | None = None) -> Path:
    """Write gradebook.csv in `folder`, from the sheets there or from one of them."""
    notebooks = [only] if only else COURSE
    graded = [path for path in notebooks if any(folder.glob(f"{path.stem}*.csv"))]
    if not graded:
        raise Refused(f"{folder} has no such marks yet. Run make grade first.")
    if not file.is_file():
        raise Refused(f"ROSTER={file} is not a file.")
    sheets = [open_sheet(read_assignment(path), folder) for path in graded]
    rows = [row for sheet in sheets for row in sheet.rows]

    roster = read_roster(file, [row.entry.name for row in rows])
    check_roster(roster, file, rows)
    kind = f"a {roster.platform} file" if roster.platform else "a plain class list"
    titles = ", ".join(map(tidy, roster.table.header[:3]))
    print(f"Read {file.name} as {kind}, headed {titles}.")
    if roster.is_for_one_notebook and not only:
        raise Refused(f"{file.name} is for one notebook. Name it, as in NB=03.")

    enter_totals(sheets, roster)
    gradebook = folder / "gradebook.csv"
    write_table(roster.table, gradebook)
    return gradebook


def main(words: Sequence[str]) -> None:
    given = read_arguments(words, ["ROSTER", "NB"])
    if not given.get("ROSTER"):
        raise Refused("Name the class list: make gradebook ROSTER=file.csv")
    only = find(given["NB"]) if given.get("NB") else None
    roster = Path(given["ROSTER"]).expanduser()
    print(f"Gradebook: {write_gradebook(roster, BUILD / 'grades', only)}")


if __name__ == "__main__":
    with without_traceback():
        main(sys.argv[1:])
