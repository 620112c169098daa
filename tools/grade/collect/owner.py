"""Someone who has handed in files."""

from dataclasses import dataclass, field

from ..formats.files import File


@dataclass
class Owner:
    name: str
    id: str = ""
    platform: str = ""
    late: bool = False
    doubt: str = ""  # why the name may not be theirs
    files: list[File] = field(default_factory=list)
