"""Write a file that holds someone's work, so that a crash cannot leave half of it."""

import hashlib
import os
import shutil
import time
from pathlib import Path

BACKUPS = "before-update"


def write_atomically(target: Path, content: bytes) -> None:
    """Write all or nothing, whenever the program or the machine stops."""
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".{target.name}.part")
    try:
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def back_up(file: Path, content: bytes, folder: Path) -> None:
    """Keep what `file` holds among the backups of `folder`."""
    # Named by its content too, so that one backup never replaces a different one.
    label = f"{time.strftime('%Y-%m-%d')}-{hashlib.sha256(content).hexdigest()[:8]}"
    write_atomically(folder / BACKUPS / f"{file.stem}-{label}{file.suffix}", content)
