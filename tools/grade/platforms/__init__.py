"""All that is known of each teaching platform, in a file of its own.

None of them has been run. Canvas's and Moodle's rules were read from their source, and
the others' from public examples. To add one, subclass `Platform` and list it here.
"""

from pathlib import Path

from ..formats.table import read_table
from .base import Platform
from .blackboard import Blackboard
from .brightspace import Brightspace
from .canvas import AnonymousCanvas, Canvas
from .github_classroom import GitHubClassroom
from .gradescope import Gradescope
from .moodle import Moodle
from .roster import ID_TITLES, NAME_TITLES, Roster

# A file goes to the first that claims it, so the loosest pattern comes last.
PLATFORMS = [
    GitHubClassroom(),
    Moodle(),
    Blackboard(),
    Brightspace(),
    Gradescope(),
    AnonymousCanvas(),
    Canvas(),
]


def platform_called(name: str) -> Platform:
    """For work that came by no platform, this is one that knows nothing."""
    return next((each for each in PLATFORMS if each.name == name), Platform())


def read_roster(file: Path, names: list[str]) -> Roster:
    """Read a platform's export, or any other list. `names` help to decode it."""
    table = read_table(file, f"{ID_TITLES}|{NAME_TITLES}", names)
    for platform in PLATFORMS:
        if roster := platform.roster(table):
            return roster
    return Roster(table)
