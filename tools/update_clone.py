"""Bring a clone up to date (make update), with the tools of the version that it takes.

An old clone runs this file straight from git, so it imports the standard library alone.
The work is done by tools/clone, which is taken from the course's newest commit.
"""

import io
import os
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

_NEEDED = ["tools/clone", "mcutils/_course", "mcutils/_bytecode.py"]
_NO_CLONE = """\
Nothing was changed: this folder is not a git clone, so it has nowhere to pull from.
Unpack the new version beside it. Then run these here, with its path in place of NEW:
  .venv/bin/pip install "NEW[lab]"
  .venv/bin/mcutils update notebooks
That keeps your answers. Only a clone can keep edits that make notebooks has stored."""


def _ask(*arguments: str) -> str:
    """Git's answer, or "" if it has none."""
    try:
        done = subprocess.run(["git", *arguments], capture_output=True)
    except FileNotFoundError:
        return ""
    return os.fsdecode(done.stdout).strip() if done.returncode == 0 else ""


def _how_to_follow_the_course() -> str:
    """Advice for a clone that has no upstream branch."""
    if Path(_ask("rev-parse", "--git-path", "rebase-merge")).exists():
        return "git is in a rebase. Finish it, or undo it with\n  git rebase --abort"
    course = _ask("rev-parse", "--abbrev-ref", "origin/HEAD") or "REMOTE/BRANCH"
    follow = f"git branch --set-upstream-to={course}"
    if branch := _ask("branch", "--show-current"):
        return f"your branch {branch} does not follow the course. Run\n  {follow}"
    return f"you are on no branch. Run\n  git switch -c my-work\n  {follow}"


def fetch() -> str:
    """Go to the top of the clone and return the commit to take, or exit with advice."""
    top = _ask("rev-parse", "--show-toplevel")
    if not top and Path(".git").exists():
        sys.exit("Nothing was changed: git cannot read this clone. Try  git status")
    # A zip download may have been unpacked inside some other repository.
    if not top or not Path(top, "mcutils").is_dir():
        sys.exit(_NO_CLONE)
    os.chdir(top)
    if not _ask("rev-parse", "@{u}"):
        advice = _how_to_follow_the_course()
        sys.exit(f"Nothing was changed: {advice}\nThen update again.")
    if subprocess.run(["git", "fetch"]).returncode:
        sys.exit("Nothing was changed: git cannot fetch. Fix that, and update again.")
    if not _ask("rev-parse", "@{u}:tools/clone"):
        sys.exit(
            f"Nothing was changed: {_ask('rev-parse', '--abbrev-ref', '@{u}')} has an "
            "older course than this update. Follow the newest, with\n"
            "  git branch --set-upstream-to=REMOTE/BRANCH"
        )
    return _ask("rev-parse", "@{u}")


def _pull(commit: str) -> int:
    command = ["git", "archive", "--format=zip", commit, *_NEEDED]
    packed = subprocess.check_output(command)
    with tempfile.TemporaryDirectory() as scratch:
        zipfile.ZipFile(io.BytesIO(packed)).extractall(scratch)
        # These are left empty, since NumPy may not be installed yet.
        for package in ("mcutils", "tools"):
            Path(scratch, package, "__init__.py").touch()
        # Python is to import from neither the clone (-P) nor what is installed (-S).
        pull = [sys.executable, "-P", "-S", "-m", "tools.clone.pull", commit]
        return subprocess.run(pull, env=os.environ | {"PYTHONPATH": scratch}).returncode


def main() -> None:
    commit = fetch()
    if _pull(commit):
        sys.exit(1)
    install = ["-m", "tools.install", "-r", "requirements.txt", "-e", "."]
    if subprocess.run([sys.executable, *install]).returncode:
        sys.exit("The course could not be installed. Fix that, and update again.")
    answers = [sys.executable, "-m", "tools.clone.answers", commit]
    sys.exit(subprocess.run(answers).returncode)


if __name__ == "__main__":
    main()
