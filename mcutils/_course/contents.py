"""Read course.toml: the course's title, and the one list of its notebooks."""

import tomllib
from pathlib import Path
from typing import NamedTuple


class Contents(NamedTuple):
    title: str
    instructor: str
    term: str
    notebooks: list[Path]
    solutions: list[Path] | None = None  # None if course.toml does not set it

    def withholds(self, notebook: Path) -> bool:
        """Whether `solutions` is set, and leaves this notebook out."""
        return self.solutions is not None and notebook not in self.solutions


def lecture_folder() -> Path:
    """The lectures are inside the package in a wheel, and beside it in a checkout."""
    package = Path(__file__).parents[1]
    inside = package / "lectures"
    return inside if inside.is_dir() else package.parent / "notebooks"


def contents(folder: Path) -> Contents:
    """Return what `folder`'s course.toml says, or exit with what is wrong in it."""
    file = folder / "course.toml"
    try:
        given = tomllib.loads(file.read_text(encoding="utf-8-sig"))
    except (OSError, ValueError) as error:
        raise SystemExit(f"{file} cannot be read as TOML in UTF-8: {error}") from None
    kinds = {"title": str, "instructor": str, "term": str, "notebooks": list}
    if "solutions" in given:
        kinds["solutions"] = list
    for key in [*given, *kinds]:
        if type(given.get(key)) is not kinds.get(key):
            raise SystemExit(
                f"{file} is wrong at {key}. It sets title, instructor and term, each "
                "in quotes, a list of notebooks and, if you wish, a list of solutions."
            )
    paths = [folder / str(name) for name in given["notebooks"]]
    for path in paths:
        if not path.is_file() or paths.count(path) > 1:
            raise SystemExit(f"{file} lists {path.name}, which is missing or repeated.")
    for name in given.get("solutions", []):
        if name not in given["notebooks"]:
            raise SystemExit(
                f"{file} has {name} under solutions, but not under notebooks. Write "
                "it the same way in both lists, or take it out of solutions."
            )
    if "solutions" in given:
        given["solutions"] = [folder / name for name in given["solutions"]]
    return Contents(**given | {"notebooks": paths})
