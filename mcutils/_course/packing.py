"""What a wheel or a handout holds, and its version. A build runs this file alone."""

import re
import time
import tomllib
from pathlib import Path

# Only a handout has this file. Unpacking one gives all its files a new date.
FIXED_VERSION = "mcutils/version.txt"


def course_files(root: Path) -> list[str]:
    """The names of what is packed from the folder of notebooks.

    They are taken by name, since marks and copies collect there during a term.
    """
    settings = (root / "notebooks/course.toml").read_text("utf-8-sig")
    notebooks = tomllib.loads(settings)["notebooks"]
    checks = [f"checks/{Path(name).stem}.py" for name in notebooks]
    checks = [name for name in checks if (root / "notebooks" / name).is_file()]
    return [*notebooks, *checks, "course.toml", "rise.css"]


def dated_version(root: Path) -> str:
    """`mcutils.__version__`, and when a packed file last changed, in UTC.

    pip passes over a version that it already has, so every correction needs its own.
    """
    if (root / FIXED_VERSION).exists():
        return (root / FIXED_VERSION).read_text("utf-8").strip()
    package = (root / "mcutils/__init__.py").read_text("utf-8")
    (version,) = re.findall(r'^__version__ = "(.*)"', package, re.M)
    files = [root / "notebooks" / name for name in course_files(root)]
    files += [*root.glob("mcutils/**/*.py"), root / "requirements.txt"]
    facts = [file.stat() for file in files if file.exists()]
    # A file that was moved into place keeps its old mtime, but gets a new ctime.
    changed = max(max(each.st_mtime, each.st_ctime) for each in facts)
    return f"{version}.post{time.strftime('%Y%m%d%H%M%S', time.gmtime(changed))}"
