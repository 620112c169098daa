"""The `mcutils` command: copy the course to a folder, open it, and update it."""

import argparse
import os
import sys
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

from ._course.console import escape_what_cannot_be_printed
from ._course.contents import lecture_folder
from ._course.folder import copy_lectures, update_lectures

START_PAGE = "/lab/tree/00_start_here.ipynb"


def open_jupyter(folder: Path, page: str, options: Sequence[str] = ()) -> None:
    """Serve `folder` on loopback, behind a token, and open `page` in a browser."""
    if find_spec("jupyterlab") is None:
        sys.exit(
            f"JupyterLab is not installed, but the lectures are in {folder}. "
            'To get it, run  pip install ".[lab]"  in the folder of the course.'
        )
    from jupyterlab.labapp import main as run_lab

    arguments = [
        "--ip=127.0.0.1",
        f"--ServerApp.root_dir={folder.resolve()}",
        f"--LabApp.default_url={page}",
        # The course needs no network, so JupyterLab should not look for one.
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
    ]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        arguments.append("--allow-root")  # containers often have no other user
    run_lab([*arguments, *options])


def update(folder: Path) -> None:
    if not any(folder.glob("*.ipynb")):
        sys.exit(f"{folder} holds no notebooks. To fill it: mcutils start {folder}")
    if folder.samefile(lecture_folder()):
        advice = (
            "In a clone, run  make update. Else unpack the new version beside this "
            'one, run  pip install "NEW[lab]"  with its path for NEW, and try again.'
        )
        sys.exit(f"{folder} is the installed course itself. {advice}")
    if not update_lectures(folder, lecture_folder()):
        sys.exit(1)


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser("mcutils", description="The Monte Carlo course.")
    commands = parser.add_subparsers(required=True, dest="command")
    start = commands.add_parser(
        "start",
        help="copy the lectures and labs to a folder and open JupyterLab there",
        description="Copy the course to a folder. No existing file is overwritten.",
    )
    start.add_argument("folder", type=Path, help="made if it does not exist")
    start.add_argument("--no-launch", action="store_true", help="only copy")
    commands.add_parser(
        "update",
        help="bring a folder up to the installed course, and keep your work",
        description="Take the course's corrections. Your answers and cells stay, and "
        "each old file is backed up. First save and close the notebooks.",
    ).add_argument("folder", type=Path, help="the folder that holds your notebooks")
    options = parser.parse_args(arguments)
    escape_what_cannot_be_printed()
    folder = options.folder.expanduser()
    try:
        (update if options.command == "update" else copy_lectures)(folder)
    except OSError as error:
        sys.exit(f"Cannot copy the lectures to {folder}: {error.strerror}.")
    if options.command == "start" and not options.no_launch:
        open_jupyter(folder, START_PAGE)
