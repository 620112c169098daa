"""Time made-up classes: python -m tools.quality.bench_grading 03 25 100."""

import sys
import tempfile
import time
from pathlib import Path

import nbformat

from ..course import find, read, solved, tagged
from ..grade.grade import grade


def seconds_to_grade(path: Path, students: int) -> float:
    with tempfile.TemporaryDirectory() as scratch:
        (folder := Path(scratch, "class")).mkdir()
        for student in range(students):
            notebook = solved(read(path))
            for stub in tagged(notebook, "exercise"):
                stub.source += f"\nstudent = {student}"  # equal files are marked once
            nbformat.write(notebook, folder / f"student{student}.ipynb")
        start = time.perf_counter()
        grade(path, folder, Path(scratch, "grades"))
        return time.perf_counter() - start


if __name__ == "__main__":
    name, *sizes = sys.argv[1:]
    for size in map(int, sizes):
        print(f"{size} students: {seconds_to_grade(find(name), size):.0f} s")
