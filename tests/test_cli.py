import io

import pytest

from mcutils import _cli
from tools.course import LECTURES


def start(folder):
    _cli.main(["start", str(folder), "--no-launch"])


def test_a_second_start_adds_what_is_missing_and_keeps_changes(tmp_path, capsys):
    start(tmp_path)
    changed, deleted = (tmp_path / lecture.name for lecture in LECTURES[:2])
    changed.write_text("my work")
    deleted.unlink()
    capsys.readouterr()
    start(tmp_path)
    assert changed.read_text() == "my work"
    assert deleted.read_bytes() == LECTURES[1].read_bytes()
    kept, added = capsys.readouterr().out.splitlines()
    assert changed.name in kept and added.startswith("Added 1 file ")


def test_a_file_in_the_way_is_named_and_left_alone(tmp_path):
    (tmp_path / "notes").write_text("mine")
    with pytest.raises(SystemExit, match="Cannot copy the lectures to .*notes"):
        start(tmp_path / "notes")
    assert (tmp_path / "notes").read_text() == "mine"


def test_start_opens_jupyterlab_in_the_folder(tmp_path, monkeypatch):
    launches = []
    monkeypatch.setattr("jupyterlab.labapp.main", launches.append)
    _cli.main(["start", str(tmp_path)])
    assert {"--ip=127.0.0.1", f"--ServerApp.root_dir={tmp_path}"} <= set(launches[0])


def test_a_name_that_the_terminal_cannot_show_stops_nothing(tmp_path, monkeypatch):
    terminal = io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True)
    monkeypatch.setattr("sys.stdout", terminal)
    start(tmp_path / "Łódź")
    _cli.main(["update", str(tmp_path / "Łódź")])
    assert b"\\u0141\xf3d\\u017a is up to date" in terminal.buffer.getvalue()
