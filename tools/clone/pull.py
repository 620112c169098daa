"""Move a clone to the course's newest commit, and keep all that was changed in it.

Where you and the course have changed one file, it is one of two kinds.

- A student's copy of a notebook. Git never writes to it: `answers` updates it later.
- An adapted file. It must be committed, and is merged in an ordinary git merge.
"""

import shlex
import sys
import tempfile
from pathlib import Path

from mcutils._course import work
from mcutils._course.console import escape_what_cannot_be_printed
from mcutils._course.files import write_atomically

from . import adapted, git, three_way, unfinished

_MESSAGE = "Take the course's corrections"
_HOW_TO_SETTLE = """\
In each place, keep the lines that you want between <<<<<<< and >>>>>>>, and delete the
rest with the marks. A notebook opens in JupyterLab as usual. Then run make notebooks
for each notebook named above, git commit -a, and make update again.
Or, to go back to where you were, run git merge --abort now."""


def pull(new: str) -> None:
    unfinished.refuse_while_git_is_busy()
    unfinished.recover_from_stash(new)
    found = git.attempt("merge-base", "HEAD", new)
    if found.returncode:
        git.stop(
            "your branch shares no commit with the one that it follows. Follow the "
            "course, with\n  git branch --set-upstream-to=REMOTE/BRANCH"
        )
    base = found.stdout.decode().strip()
    if new == base:
        return

    incoming = git.changed(base, new)
    uncommitted = incoming & (git.changed("HEAD") | _untracked(incoming))
    leftovers = unfinished.left_by_a_checkout(uncommitted, f"{base}..{new}")
    uncommitted -= leftovers
    unfinished.put_back(leftovers)

    committed = incoming & git.changed(base, "HEAD")
    both = uncommitted | committed
    copies = {n for n in both if _is_a_students(n, n in committed, base, new)}
    if both == copies:
        _move_past(copies, incoming, base, new)
    else:
        _insist_on_a_commit(both - copies, uncommitted | git.changed("--cached"))
        _merge(both - copies, copies, base, new)


def _untracked(names: set[str]) -> set[str]:
    return {name for name in names - git.files("ls-files") if Path(name).is_file()}


def _is_a_students(name: str, is_committed: bool, base: str, new: str) -> bool:
    if not name.endswith(".ipynb") or not Path(name).exists():
        return False
    notebook = adapted.saved(name)
    if notebook is None:
        return True  # `answers` will name it, and leave it alone
    if adapted.has_own_stamp(notebook, name, new):
        return False
    # A stamp does not show that cells were moved, or that their slide types changed.
    began_as = adapted.notebook_from(git.content(base, name))
    return not (is_committed and adapted.is_unanswered_copy(notebook, began_as))


def _move_past(copies: set[str], incoming: set[str], base: str, new: str) -> None:
    """Take every incoming file, but leave a student's copies as they are on disk."""
    if base != git.line("rev-parse", "HEAD"):
        new = _merge_commit(incoming, new)
    # Git passes over a file whose entry in the index is already the new one.
    if copies:
        git.run("reset", "--quiet", new, "--", *copies)
    git.run("merge", "--quiet", "--ff-only", "--no-autostash", new)


def _merge_commit(incoming: set[str], new: str) -> str:
    """Join their commits to the course's, without touching a file on disk."""
    with tempfile.TemporaryDirectory() as scratch:
        index = {"GIT_INDEX_FILE": str(Path(scratch, "index"))}
        git.run("read-tree", "HEAD", **index)
        if incoming:
            git.run("reset", "--quiet", new, "--", *incoming, **index)
        tree = git.line("write-tree", **index)
    return git.line("commit-tree", tree, "-p", "HEAD", "-p", new, "-m", _MESSAGE)


def _insist_on_a_commit(edited: set[str], uncommitted: set[str]) -> None:
    if not uncommitted:
        return
    advice = (
        f"you and the course have both edited {', '.join(sorted(edited))}. To keep "
        "your edits, commit them:\n"
        f"  git add -- {shlex.join(sorted(uncommitted))}\n"
        '  git commit -m "My edits"'
    )
    # A notebook may hold answers, so never suggest dropping one.
    tracked = edited & uncommitted & git.files("ls-files")
    if others := sorted(name for name in tracked if not name.endswith(".ipynb")):
        advice += "\nOr, to drop your edits to what is not a notebook:\n"
        advice += f"  git checkout HEAD -- {shlex.join(others)}"
    git.stop(advice)


def _merged_notebook(name: str, base: str, new: str) -> three_way.Outcome:
    versions = []
    for commit in (base, "HEAD", new):
        notebook = adapted.notebook_from(git.content(commit, name))
        if notebook is None or not adapted.has_ids(notebook):
            git.stop(
                f"your {name} cannot be paired with the course's, cell by cell. Give "
                "yours another name with git mv, and commit that."
            )
        versions.append(notebook)
    return three_way.merge(*versions)


def _merge(edited: set[str], copies: set[str], base: str, new: str) -> None:
    """Make a git merge, with the notebooks merged by cells and not by lines."""
    you_deleted = {name for name in edited if git.content("HEAD", name) is None}
    course_deleted = {name for name in edited if git.content(new, name) is None}
    outcomes = {
        name: _merged_notebook(name, base, new)
        for name in sorted(edited - you_deleted - course_deleted)
        if name.endswith(".ipynb")
    }
    done = git.attempt("merge", "--no-commit", "--no-ff", "--no-autostash", new)
    if not git.own_file("MERGE_HEAD").exists():
        git.fail(done)

    if you_deleted:
        git.run("rm", "--quiet", "--force", "--ignore-unmatch", "--", *you_deleted)
    if as_you_had_them := copies | (course_deleted - you_deleted):
        git.run("checkout", "--quiet", "HEAD", "--", *as_you_had_them)
    for name, outcome in outcomes.items():
        write_atomically(Path(name), work.dump(outcome.notebook))
        if not outcome.conflicts or name not in git.unmerged():
            git.run("add", "--", name)
        three_way.report(name, outcome)

    unsettled = git.unmerged() | {name for name in outcomes if outcomes[name].conflicts}
    if unsettled:
        names = ", ".join(sorted(unsettled))
        sys.exit(
            f"You and the course changed the same lines of {names}.\n{_HOW_TO_SETTLE}"
        )
    git.run("commit", "--quiet", "--message", _MESSAGE)


if __name__ == "__main__":
    escape_what_cannot_be_printed()
    pull(sys.argv[1])
