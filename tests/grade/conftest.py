"""A folder of grades, with lab A's sheet in it and a way to export it."""

import pytest

from tests.grade.made_up import LAB
from tools.grade.gradebook import write_gradebook


@pytest.fixture
def file(tmp_path):
    return tmp_path / f"{LAB.stem}.csv"


@pytest.fixture
def export(tmp_path):
    def lines(roster, only=None, encoding="utf-8"):
        (tmp_path / "roster.csv").write_bytes(roster.encode(encoding))
        file = write_gradebook(tmp_path / "roster.csv", tmp_path, only)
        return file.read_text("utf-8-sig").splitlines()

    return lines
