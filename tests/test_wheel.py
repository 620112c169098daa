"""What students get when they install the course, away from the checkout."""

import os
import runpy
import shutil
import subprocess
import sys
import venv
import zipfile
from email import message_from_bytes
from unittest.mock import Mock

import nbformat
import pytest

import mcutils
from mcutils._course.checks import files_of
from mcutils._course.folder import RECORD
from mcutils._course.packing import dated_version
from mcutils._course.work import STAMP, stamp
from tests.course.tiny import lecture, settings
from tools.course import COURSE, LABS, LECTURES, ROOT, read
from tools.install import pip_settings, uv_variables


@pytest.fixture
def root(tmp_path):
    """A made-up course of two notebooks, with the solutions of the first."""
    shutil.copytree(ROOT / "mcutils/_course", tmp_path / "mcutils/_course")
    for name in ("mcutils/__init__.py", "hatch_build.py"):
        shutil.copy(ROOT / name, tmp_path / name)
    notebooks = tmp_path / "notebooks"
    (notebooks / "checks").mkdir(parents=True)
    (notebooks / "checks/a.py").touch()
    (notebooks / "course.toml").write_text(
        settings(["a.ipynb", "b.ipynb"], ["a.ipynb"])
    )
    for name in "ab":
        nbformat.write(lecture(name), notebooks / f"{name}.ipynb")
    return tmp_path


@pytest.mark.parametrize(
    "name",
    [
        "notebooks/b.ipynb",
        "notebooks/checks/a.py",
        "notebooks/course.toml",
        "mcutils/_course/work.py",
    ],
)
def test_any_correction_has_a_higher_version(name, root):
    before = dated_version(root)
    assert dated_version(root) == before
    os.utime(root / name, (0, (root / name).stat().st_ctime + 3600))
    assert dated_version(root) > before


def test_a_wheel_has_the_listed_solutions_alone(root, monkeypatch):
    hooks = Mock(BuildHookInterface=object)  # pip installs hatchling only for a build
    monkeypatch.setitem(sys.modules, "hatchling.builders.hooks.plugin.interface", hooks)
    hook = runpy.run_path(root / "hatch_build.py")["ListedNotebooks"]()
    hook.target_name, included = "wheel", {}
    hook.initialize("standard", {"force_include": included})
    sources = {target: source for source, target in included.items()}
    first, second = (read(sources[f"mcutils/lectures/{name}.ipynb"]) for name in "ab")
    hook.finalize("standard", {}, "")
    assert first == lecture("a")
    assert second.cells == [c for c in lecture("b").cells if c.id != "solution"]
    assert second.metadata[STAMP] == stamp(second)


@pytest.mark.installs
def test_the_wheel_holds_the_course_alone_and_works_anywhere(checkout, tmp_path):
    def run(*command, **variables):
        environment = os.environ | {"PYTHONPATH": ""} | variables
        return subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True
        )

    def succeed(*command, **variables):
        result = run(*command, **variables)
        assert result.returncode == 0, result.stderr
        return result.stdout

    for stray in ("grades.csv", "04_rejection-Copy1.ipynb", "Untitled.ipynb"):
        (checkout / "notebooks" / stray).write_text("private")
    pip = [sys.executable, "-m", "pip"]
    succeed(*pip, "wheel", "--no-deps", checkout)
    (wheel,) = tmp_path.glob("*.whl")
    version = wheel.name.split("-")[1]
    assert version.startswith(f"{mcutils.__version__}.post")
    checkout.rename(tmp_path / "gone")
    with zipfile.ZipFile(wheel) as archive:
        names = archive.namelist()
        metadata = message_from_bytes(
            archive.read(f"mcutils-{version}.dist-info/METADATA")
        )
        archive.extractall(tmp_path / "unpacked")
    course = sorted([*(path.name for path in COURSE), "rise.css"])
    packed = [name.split("/", 2)[2] for name in names if "/lectures/" in name]
    checks = [f"checks/{file.name}" for file in files_of(COURSE)]
    assert sorted(packed) == sorted([*course, *checks, "course.toml"])
    needs = [line.partition(";")[0] for line in metadata.get_all("Requires-Dist")]
    pins = (ROOT / "requirements.txt").read_text().splitlines()
    assert {pin for pin in pins if "==" in pin} <= set(needs)

    too_new = ["--python-version=3.15", "--no-deps", "--no-index", f"{wheel}[lab]"]
    assert "requires a different Python" in run(*pip, "download", *too_new).stderr

    venv.create(tmp_path / "env", symlinks=True, with_pip=True)
    programs, folder = tmp_path / "env" / "bin", tmp_path / "mon cours d'été"
    said = succeed(programs / "python", "-P", ROOT / "tools/install.py", wheel)
    assert ("with pip" in said) == (uv_variables(pip_settings()) is None)
    bare = "import mcutils as mc; mc.plot.figure(); assert mc.check.value(1, 1)"
    succeed(programs / "python", "-c", bare)
    # A check that lies inside the package still looks into the answer that it wraps.
    shortcut = """
import mcutils
from scipy import stats
def small_gamma(n, a, rng):
    return stats.gamma(a).ppf(rng.random(n))
print(mcutils.check.exercise("04_rejection", "small_gamma").message)"""
    if "checks/04_rejection.py" in checks:
        assert "rules out" in succeed(programs / "python", "-c", shortcut)
    assert run(programs / "python", "-c", "import IPython").returncode == 1
    assert '".[lab]"' in run(programs / "mcutils", "start", folder).stderr
    assert sorted(file.name for file in folder.glob("[!.]*.*")) == course
    assert all((folder / name).is_file() for name in checks)
    assert (folder / RECORD).read_text() == version

    # This Python has the pinned Jupyter already. Its kernels take the wheel's mcutils.
    papermill = [sys.executable, "-m", "papermill", "--no-request-save-on-cell-execute"]
    for path in LECTURES[:1] + LABS[:1]:
        files = folder / path.name, "run.ipynb"
        succeed(*papermill, *files, PYTHONPATH=str(tmp_path / "unpacked"))
