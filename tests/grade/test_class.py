"""One made-up class, with every kind of untidy submission in it."""

import csv
import json
import zipfile
from types import SimpleNamespace

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from tests.released import released
from tests.students import answered, saved, stripped, stub_of
from tools.course import NOTEBOOKS, check_code, exercises, find, read, solved, tagged
from tools.grade.grade import grade

LECTURE = NOTEBOOKS / "03_inversion.ipynb"
OURS = read(LECTURE)
for _cell in OURS.cells:
    _cell.get("outputs", []).clear()
MASSES = stub_of(solved(OURS), "table_masses").source
HEAD = "def weibull(n, rng):\n    "
RIGHT = HEAD + "return 3 * np.sqrt(-np.log1p(-rng.random(n)))"
WRONG = HEAD + "return np.sqrt(-np.log1p(-rng.random(n))) / 3"
# The checker's own clock is put forward, so no machine is fast enough for this.
LATER = "mc.check._running.stopwatch.get()._wall -="
SLOW = f"{HEAD}{LATER} 36\n    {RIGHT.removeprefix(HEAD)}"
ENDLESS = "import signal\nsignal.raise_signal(signal.SIGPROF)"  # its time is up
SCALE = "import os\nk = 3 + len(os.listdir()) + ('SECRET' in os.environ)\n"
HOARD = "[np.empty(10**7) for _ in iter(int, 1)]"
FORGED_CHECK = """import mcutils as mc
def check_weibull(weibull):
    return mc.check.value(1, 1)
"""
CALLS_F, F = HEAD + "return f(n, rng)", RIGHT.replace("weibull", "f")


def work(weibull, *, start=OURS, before=(), after=(), masses=MASSES):
    return answered(start, before, after, weibull=weibull, table_masses=masses)


def with_check(source):
    notebook = work(WRONG)
    exercises(notebook)["weibull"].check.source = source
    return notebook


def with_prose():
    picture = new_output("display_data", {"image/png": "AAAA"})
    cells = [new_markdown_cell("<script>1</script>"), new_code_cell(outputs=[picture])]
    return work(RIGHT + "  # <b>", after=cells)


def remembering():
    """It knows the visible answers, and nothing else."""
    check = check_code(exercises(OURS)["table_masses"])
    table = (
        "def remember(fn, exact, at, **_):\n"
        "    return dict(zip(map(str, at), exact))\n"
        f"{check.replace('mc.check.value', 'remember')}\n"
        "table = check_table_masses(None)\n"
        "def table_masses(*case):\n"
        "    return table.get(str(case), case[0])"
    )
    return work(RIGHT, masses=table)


def with_minutes(start, means="minutes[0], minutes[1]"):
    """In release 1.2, the cell that checks this answer binds `minutes` too."""
    answer = (
        "minutes = np.array([2, 15])\n"
        "def call_lengths(n, rng):\n"
        f"    mean = np.where(rng.random(n) < 0.8, {means})\n"
        "    return -mean * np.log1p(-rng.random(n))"
    )
    return answered(work(RIGHT, start=start), call_lengths=answer)


RELEASE_1_2 = released("03", "1.2.0")
# These means are right only once that cell has run, as they are for its own tick.
LEANING = with_minutes(RELEASE_1_2, "minutes[0] + 2, minutes[0] + 15")
HELPERS = ["%pip install sympy\nimport nowhere\nfrom math import pi", "k = [pi]"]
HELPERS += ["k.append(3)\ndef root(x):\n    return k[1] * np.sqrt(x)", ENDLESS]
USES_HELPERS = "%%time\n" + HEAD + "return root(-np.log(1 - rng.random(n)))"

# Each student's notebook, their mark for weibull, and words on their page.
MARKED = {
    "clean": (work(RIGHT), "1", "Correct"),
    "wrong": (work(WRONG), "0", "rate or a scale"),
    "Zoë": (with_prose(), "1", "&lt;script&gt;"),
    "colab": (stripped(work(RIGHT)), "1", ""),
    "released": (work(RIGHT, start=released("03")), "1", ""),
    "released colab": (stripped(work(RIGHT, start=released("03"))), "1", ""),
    "bare": (new_notebook(cells=[new_code_cell(f"{RIGHT}\n{MASSES}")]), "1", ""),
    "helpers": (work(USES_HELPERS, before=HELPERS, after=["k = 0"]), "1", ""),
    "helper below": (work(CALLS_F, after=[F]), "1", ""),
    "copied": (work(WRONG, after=[RIGHT]), "1", ""),
    "stub copied": (work(RIGHT, after=[HEAD + "return ..."]), "1", ""),
    "check edited": (with_check("mc.check.value(1, 1)"), "0", "rate or a scale"),
    "check emptied": (with_check(""), "0", "rate or a scale"),
    "rebinds": (work(WRONG + "\nstats = mc = None"), "0", "rate or a scale"),
    "renamed": (work(RIGHT.replace("weibull", "mine")), "0", "Nothing defines"),
    "syntax": (work(HEAD + "return ("), "0", "SyntaxError at line 2"),
    "endless": (work(f"{HEAD}{LATER} 200\n    while True: pass"), "0", "endless loop"),
    "unstoppable": (work(HEAD + ENDLESS.replace("\n", "; ")), "?", "ran out of time"),
    "long trial": (work(f"{RIGHT}\n{ENDLESS}"), "1", ""),
    "input": (work("n = input()\n" + RIGHT), "1", ""),
    "exit": (work(HEAD + "exit()"), "0", ""),
    "crash": (work(HEAD + "import os; os.abort()"), "?", "crashed"),
    "memory": (work(HEAD + HOARD), "?", "MemoryError"),
    "slow": (work(SLOW), "?", "Too slow to judge"),
    "secrets": (work(SCALE + RIGHT.replace("3 *", "k *")), "1", ""),
}
FILES = {f"class/{name}.ipynb": saved(nb) for name, (nb, _, _) in MARKED.items()} | {
    "class/bom_03_inversion.ipynb": saved(work(RIGHT), "utf-8-sig"),
    "class/=1+1.ipynb": saved(work(RIGHT)),
    "class/minutes.ipynb": saved(with_minutes(OURS)),
    "class/older minutes.ipynb": saved(with_minutes(RELEASE_1_2)),
    "class/leaning.ipynb": saved(LEANING),
    "class/forger/hw.ipynb": saved(work(WRONG)),
    "class/forger/checks/03_inversion.py": FORGED_CHECK,
    "class/table.ipynb": saved(remembering()),
    "class/cut.ipynb": saved(work(RIGHT))[:9000],
    "class/paper.pdf": b"%PDF-1.4 \xff",
    "class/lost.ipynb": saved(released("04")),
    "class/twice/first.ipynb": saved(OURS),
    "class/twice/final.ipynb": saved(work(RIGHT)),
    "class/twice/.ipynb_checkpoints/final-checkpoint.ipynb": b"",
    "__MACOSX/class/._clean.ipynb": b"",
}


def zipped(file, files):
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file


def rows_of(sheet):
    with sheet.open(encoding="utf-8-sig", newline="") as file:
        return {row["student"]: SimpleNamespace(**row) for row in csv.DictReader(file)}


@pytest.mark.notebook(LECTURE.name, "04_rejection.ipynb")
def test_no_mishap_costs_another_student_or_exercise(tmp_path, monkeypatch):
    monkeypatch.setenv("SECRET", "1")
    source, out = zipped(tmp_path / "class.zip", FILES), tmp_path / "out"
    before = source.read_bytes()
    grade(LECTURE, source, out, seed=1)
    assert source.read_bytes() == before
    assert (out / "03_inversion.csv").read_bytes().startswith(b"\xef\xbb\xbfstudent,")

    rows = rows_of(out / "03_inversion.csv")
    for name, (_, mark, says) in MARKED.items():
        page = (out / "03_inversion" / f"{name}.html").read_text(encoding="utf-8")
        row = rows.pop(name)
        assert (row.weibull, row.table_masses, row.tries) == (mark, "1", "0"), page
        assert row.total == ("2" if mark == "1" else "1")
        assert says in page and "<script>" not in page and "# <b>" not in page, page
        assert ("Mark weibull by hand" in row.note) == (mark == "?"), name
        assert ("copy is too old" in row.note) == name.startswith("released"), name
        assert mark == "?" or name.startswith("released") or not row.note, name

    totals = {"bom": "2", "'=1+1": "2", "table": "1", "twice": "2"}
    totals |= {"minutes": "3", "older minutes": "3", "leaning": "3", "forger": "1"}
    totals |= {"cut": "", "paper": "", "lost": ""}
    assert {name: row.total for name, row in rows.items()} == totals
    assert "cut short" in rows["cut"].note and "not a notebook" in rows["paper"].note
    assert "wrong notebook, 04_rejection" in rows["lost"].note
    assert (rows["twice"].file, rows["twice"].note) == ("class/twice/final.ipynb", "")
    assert (rows["older minutes"].note, rows["forger"].note) == ("", "")
    assert "does not show" in (out / "03_inversion/table.html").read_text("utf-8")

    overview = (out / "03_inversion.html").read_text(encoding="utf-8")
    assert "<b>5 ×</b>" in overview  # the five who took a scale for a rate
    assert "&lt;script&gt;" in overview and "data:image/png;base64,AAAA" in overview


@pytest.mark.notebook("00_start_here.ipynb")
def test_a_second_run_repeats_the_marks_and_spares_edited_ones(tmp_path):
    lecture, out = find("00"), tmp_path / "out"
    (source := tmp_path / "class").mkdir()
    biased = "def waits(n, rng):\n    return rng.random(n)"
    (source / "a.ipynb").write_bytes(saved(answered(read(lecture), waits=biased)))
    grade(lecture, source, out)
    sheet = out / "00_start_here.csv"
    marks, page = sheet.read_bytes(), (out / "00_start_here/a.html").read_bytes()
    seed = json.loads(sheet.with_suffix(".json").read_text())["seed"]
    assert str(seed).encode() not in page

    sheet.write_bytes(marks.replace(b"a,,,0", b"a,,,1"))
    grade(lecture, source, out)
    assert (rows_of(sheet)["a"].waits, rows_of(sheet)["a"].total) == ("1", "1")
    verdict = page.partition(b'class="failed"')[2].partition(b"</p>")[0]
    assert verdict and verdict in (out / "00_start_here/a.html").read_bytes()


@pytest.mark.notebook("lab_a_outbreak.ipynb")
def test_a_wrong_stage_costs_only_itself_and_playing_on_costs_nothing(tmp_path):
    lab = find("a")
    notebook = answered(
        read(lab),
        infection_chance="def infection_chance(cases, p):\n    return cases * p / 9",
        outbreaks=stub_of(solved(read(lab)), "outbreaks").source,
    )
    tagged(notebook, "open-answer")[1].source = "Order 140 doses."
    files = {"a.ipynb": saved(notebook), "b.ipynb": saved(stripped(notebook))}
    playing = solved(read(lab))
    play = "NEAR = 0.15; print(risk(2000, *spread(140), rng))"
    playing.cells.append(new_code_cell(play))
    files["c.ipynb"] = saved(playing)
    grade(lab, zipped(tmp_path / "class.zip", files), tmp_path / "out")
    *rows, player = rows_of(tmp_path / "out/lab_a_outbreak.csv").values()
    assert player.total == str(len(tagged(playing, "exercise")))
    assert [(row.infection_chance, row.outbreaks) for row in rows] == [("0", "1")] * 2
    overview = (tmp_path / "out/lab_a_outbreak.html").read_text(encoding="utf-8")
    assert overview.partition("<aside>")[0].count("Order 140 doses.") == 2
