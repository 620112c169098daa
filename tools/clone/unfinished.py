"""Deal with what an earlier git command has left half done."""

import shlex
from pathlib import Path

from mcutils._course import work
from mcutils._course.files import back_up, write_atomically

from . import adapted, git, three_way

_UNDER_WAY = {
    "MERGE_HEAD": "merge",
    "CHERRY_PICK_HEAD": "cherry-pick",
    "REVERT_HEAD": "revert",
}


def refuse_while_git_is_busy() -> None:
    lock = git.own_file("index.lock")
    if lock.exists():
        git.stop(f"git is running, or was interrupted. If it has ended, delete {lock}.")
    for file, command in _UNDER_WAY.items():
        if git.own_file(file).exists():
            git.stop(
                f"a {command} is unfinished. If you have settled its conflicts, run "
                f"git commit -a. Or undo it with\n  git {command} --abort"
            )


def recover_from_stash(course: str) -> None:
    """Put back the work in each notebook that `git stash pop` could not merge."""
    conflicts = sorted(git.unmerged())
    if others := [name for name in conflicts if not name.endswith(".ipynb")]:
        git.stop(
            f"git has left a conflict in {', '.join(others)}. Keep the lines that you "
            f"want between its marks, and run\n  git reset -- {shlex.join(others)}"
        )
    for name in conflicts:
        file = Path(name)
        # One that can be read has been repaired by hand, or was never marked.
        if file.is_file() and not adapted.saved(name):
            back_up(file, file.read_bytes(), file.parent)
            write_atomically(file, _stashed_work(name, course))
            print(f"Took your work in {file.name} from the stash, which git has kept.")
        git.run("reset", "--quiet", "--", name)


def _stashed_work(name: str, course: str) -> bytes:
    """A student's copy is updated later, by its stamp. An adapted one is merged now."""
    stashed = git.run("cat-file", "blob", f":3:{name}")
    yours = adapted.notebook_from(stashed)
    base = adapted.notebook_from(git.content(":1", name))
    new = adapted.notebook_from(git.content(":2", name))
    if not (yours and base and new and adapted.has_own_stamp(yours, name, course)):
        return stashed
    outcome = three_way.merge(base, yours, new)
    three_way.report(name, outcome)
    return work.dump(outcome.notebook)


def left_by_a_checkout(names: set[str], commits: str) -> set[str]:
    """The files that hold no edit: they are missing, empty, or as in one of `commits`.

    That is how an interrupted update leaves them.
    """
    found = set()
    for name in names:
        file = Path(name)
        text = file.read_bytes().replace(b"\r\n", b"\n") if file.is_file() else b""
        versions = (
            git.content(commit, name) or b""
            for commit in git.commits_that_changed(name, commits)
        )
        if not text or any(text == v.replace(b"\r\n", b"\n") for v in versions):
            found.add(name)
    return found


def put_back(names: set[str]) -> None:
    """Make these files as they are in the last commit."""
    if not names:
        return
    git.run("reset", "--quiet", "HEAD", "--", *names)
    tracked = names & git.files("ls-files")
    for name in names - tracked:
        Path(name).unlink(missing_ok=True)
    if tracked:
        git.run("checkout", "--quiet", "--", *tracked)
