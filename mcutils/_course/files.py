"""Write a file that holds someone's work, so that a crash cannot leave half of it."""

import os
import shutil
from pathlib import Path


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
