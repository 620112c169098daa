"""Pack the notebooks that course.toml lists, with their checks, and date the version.

They are taken by name, since marks and copies collect in that folder during a term.
"""

import re
import time
import tomllib
from pathlib import Path

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

ROOT = Path(__file__).parent


def _listed() -> list[str]:
    listed = (ROOT / "notebooks/course.toml").read_text("utf-8-sig")
    notebooks = tomllib.loads(listed)["notebooks"]
    checks = [f"checks/{Path(name).stem}.py" for name in notebooks]
    checks = [name for name in checks if (ROOT / "notebooks" / name).is_file()]
    return [*notebooks, *checks, "course.toml", "rise.css"]


def dated_version() -> str:
    """`mcutils.__version__`, and when a packed file last changed, in UTC.

    pip passes over a version that it already has, so every correction needs its own.
    """
    package = (ROOT / "mcutils/__init__.py").read_text("utf-8")
    (version,) = re.findall(r'^__version__ = "(.*)"', package, re.M)
    files = [ROOT / "notebooks" / name for name in _listed()]
    files += [*ROOT.glob("mcutils/**/*.py"), ROOT / "requirements.txt"]
    facts = [file.stat() for file in files if file.exists()]
    # A file that was moved into place keeps its old mtime, but gets a new ctime.
    changed = max(max(each.st_mtime, each.st_ctime) for each in facts)
    return f"{version}.post{time.strftime('%Y%m%d%H%M%S', time.gmtime(changed))}"


class ListedNotebooks(BuildHookInterface):
    def initialize(self, version: str, build_data: dict) -> None:
        if version == "editable":
            return
        folder = "mcutils/lectures" if self.target_name == "wheel" else "notebooks"
        for name in _listed():
            build_data["force_include"][f"notebooks/{name}"] = f"{folder}/{name}"
