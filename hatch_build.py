"""Pack the notebooks that course.toml lists, with their checks, and date the version.

A build has no NumPy, so it cannot import mcutils. It runs three of its files alone.
"""

import json
import runpy
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

ROOT = Path(__file__).parent


def _function(file: str, name: str) -> Any:
    return runpy.run_path(str(ROOT / "mcutils/_course" / file))[name]


contents = _function("contents.py", "contents")
course_files = _function("packing.py", "course_files")
dated_version = _function("packing.py", "dated_version")
ids_to_withhold = _function("solutions.py", "ids_to_withhold")


def _without_solutions(path: Path) -> str:
    notebook = json.loads(path.read_bytes())
    withheld = ids_to_withhold(notebook["cells"])
    notebook["cells"] = [c for c in notebook["cells"] if c["id"] not in withheld]
    for key in withheld:
        notebook["metadata"].get("fingerprints", {}).pop(key, None)
    return json.dumps(notebook, indent=1, ensure_ascii=False) + "\n"


class ListedNotebooks(BuildHookInterface):
    def initialize(self, version: str, build_data: dict) -> None:
        self.scratch = tempfile.TemporaryDirectory()
        if version == "editable":
            return
        settings = contents(ROOT / "notebooks")
        folder = "mcutils/lectures" if self.target_name == "wheel" else "notebooks"
        for name in course_files(ROOT):
            source = ROOT / "notebooks" / name
            if source.suffix == ".ipynb" and settings.withholds(source):
                text = _without_solutions(source)
                source = Path(self.scratch.name, source.name)
                source.write_text(text, encoding="utf-8")
            build_data["force_include"][str(source)] = f"{folder}/{name}"

    def finalize(self, version: str, build_data: dict, artifact_path: str) -> None:
        self.scratch.cleanup()
