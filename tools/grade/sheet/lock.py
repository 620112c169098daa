"""Let only one run at a time change a notebook's sheet."""

import contextlib
import fcntl
from collections.abc import Iterator
from pathlib import Path


@contextlib.contextmanager
def only_run(folder: Path, name: str) -> Iterator[None]:
    """Wait for any other. The system frees the lock however a run ends."""
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / f".{name}.lock").open("a") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            print(f"Waiting for another run, which is writing {name}.csv.", flush=True)
            fcntl.flock(file, fcntl.LOCK_EX)
        yield
