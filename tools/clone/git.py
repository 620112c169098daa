"""Ask git, and stop with advice if it fails."""

import os
import subprocess
import sys
from pathlib import Path
from typing import NoReturn


def stop(advice: str) -> NoReturn:
    sys.exit(f"Nothing was changed: {advice}\nThen update again.")


def attempt(*arguments: str, **variables: str) -> subprocess.CompletedProcess[bytes]:
    command = ["git", "--literal-pathspecs", *arguments]
    return subprocess.run(command, capture_output=True, env=os.environ | variables)


def fail(done: subprocess.CompletedProcess[bytes]) -> NoReturn:
    said = (done.stdout + done.stderr).decode(errors="replace")
    sys.exit(f"{said}Your work is safe. Do what git says above, and update again.")


def run(*arguments: str, **variables: str) -> bytes:
    done = attempt(*arguments, **variables)
    if done.returncode:
        fail(done)
    return done.stdout


def line(*arguments: str, **variables: str) -> str:
    return os.fsdecode(run(*arguments, **variables)).strip()


def files(command: str, *arguments: str) -> set[str]:
    listing = run(command, "-z", *arguments)
    return {os.fsdecode(name) for name in listing.split(b"\0") if name}


def changed(*arguments: str) -> set[str]:
    return files("diff", "--name-only", "--no-renames", *arguments)


def unmerged() -> set[str]:
    return changed("--diff-filter=U")


def content(commit: str, name: str) -> bytes | None:
    """A file as it is in a commit, or None if it is not there."""
    done = attempt("cat-file", "blob", f"{commit}:{name}")
    return None if done.returncode else done.stdout


def commits_that_changed(name: str, among: str) -> list[str]:
    """The newest comes first."""
    return line("rev-list", "--full-history", among, "--", name).split()


def own_file(name: str) -> Path:
    """One of the files in which git keeps its state."""
    return Path(line("rev-parse", "--git-path", name))
