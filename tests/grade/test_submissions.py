"""Whose file is whose, in every platform's download."""

import contextlib
import json

import pytest

from tests.grade.made_up import zipped
from tools.course import COURSE
from tools.grade.collect.download import read_download
from tools.grade.collect.other_files import attachments, own_modules
from tools.grade.formats import files as listing
from tools.grade.stopping import Refused

METADATA = """\
submission_901:
  :submitters:
  - :name: Sam Lee
    :sid: 007
  - :name: Zoë
    :email: zoe@example.org
"""


def content(name):
    """A different notebook for each name."""
    notebook = json.dumps({"cells": [{"cell_type": "code", "source": name}]})
    return METADATA if name.endswith(".yml") else "" if name[-1] == "/" else notebook


@pytest.fixture
def batch(tmp_path):
    with contextlib.ExitStack() as stack:

        def read(files, earlier_files=()):
            if isinstance(files, list):
                files = {name: content(name) for name in files}
            packed = files if isinstance(files, bytes) else zipped(files)
            (tmp_path / "class.zip").write_bytes(packed)
            return read_download(tmp_path / "class.zip", stack, earlier_files)

        yield read


def summary(owners):
    """As "name #id late ?", where ? flags a doubt, with the number of their files."""
    return {
        f"{o.name}{f' #{o.id}' * bool(o.id)}{' late' * o.late}{' ?' * bool(o.doubt)}": (
            len(o.files)
        )
        for o in owners
    }


PLATFORMS = {
    "Canvas": (
        ["leesam_1001_90001_hw.ipynb", "leesam_LATE_1002_90002_hw.ipynb",
         "leesam_LATE_1002_90007_hw-1.ipynb", "okoro_1003_text.html"],
        {"leesam (1001) #1001": 1, "leesam (1002) #1002 late": 2, "okoro #1003": 1},
    ),
    "Canvas, one student": (
        ["leesam_1001_90001_draft.ipynb", "leesam_1001_90002_hw-1.ipynb"],
        {"leesam #1001": 2},
    ),
    "Canvas, by section": (
        ["A/leesam_1001_90001_hw.ipynb", "B/okoro_1002_90002_hw.ipynb"],
        {"leesam #1001": 1, "okoro #1002": 1},
    ),
    "Canvas, with numbers that are no ids": (
        ["lab_3_1001_90001_hw.ipynb", "team_101_LATE_1002_90002_03_inversion.ipynb",
         "pair_1_2_1003_text.html", "gulab_1004_90004_2026_hw.ipynb",
         "lee_12_90005_03_inversion.ipynb", "zoe_1006_90006_12345678.ipynb"],
        {"lab_3 #1001": 1, "team_101 #1002 late": 1, "pair_1_2 #1003": 1,
         "gulab #1004": 1, "lee #12": 1, "zoe #1006": 1},
    ),
    "Canvas, one group": (["lab_3_1001_90001_hw.ipynb"], {"lab_3 #1001": 1}),
    "Canvas, one file": (["studenta_1001_4603217_hw.ipynb"], {"studenta #1001": 1}),
    "anonymous Canvas": (
        ["anon_aB3xQ_90001_hw.ipynb", "LATE_anon_12345_90002_hw.ipynb"],
        {"anon_aB3xQ #aB3xQ": 1, "anon_12345 #12345 late": 1},
    ),
    "Moodle": (
        ["Sam Lee_501_assignsubmission_file/hw.ipynb",
         "Sam Lee_501_assignsubmission_onlinetext_/onlinetext.html",
         "Zoë_502_assignsubmission_file_/hw.ipynb",
         "Okoro_503_assignsubmission_file_hw.ipynb"],
        {"Sam Lee #501": 2, "Zoë #502": 1, "Okoro #503": 1},
    ),
    "Blackboard": (
        [f"Homework_1_{user}_attempt_2026-10-0{day}-10-00-00{end}"
         for user, day in [("s_lee", 1), ("s_lee", 2), ("a_lee", 1), ("0071", 1)]
         for end in ("_hw.ipynb", ".txt")],
        {"s_lee #s_lee": 2, "a_lee #a_lee": 1, "0071 #0071": 1},
    ),
    "Brightspace": (
        ["39701-25573 - Sam Lee - Oct 1, 2026 926 PM/hw.ipynb", "index.html",
         "39701-25573 - Sam Lee - Oct 2, 2026 1026 AM/hw.ipynb",
         "39702-25573 - Zoë - Oct 1, 2026 926 PM - hw.ipynb"],
        {"Sam Lee #39701": 2, "Zoë #39702": 1},
    ),
    "Gradescope": (
        [f"assignment_77_export/{name}" for name in
         ["submission_901/hw.ipynb", "submission_902/hw.ipynb",
          "submission_metadata.yml"]],
        {"Sam Lee #007": 1, "Zoë #zoe@example.org": 1,
         "submission_902 #submission_902 ?": 1},
    ),
    "GitHub Classroom": (
        [f"hw0-submissions/hw0-{user}/{name}" for user in ("slee", "a-okoro")
         for name in ("notebooks/00_start_here.ipynb", "notebooks/spare.ipynb",
                      "mcutils/__init__.py", ".git/HEAD")],
        {"slee #slee": 2, "a-okoro #a-okoro": 2},
    ),
    "a file added by hand": (
        ["leesam_1001_90001_hw.ipynb", "okoro.ipynb"], {"leesam #1001": 1, "okoro": 1}
    ),
}  # fmt: skip
PLAIN = [
    (
        [f"Homework 0/00_start_here{name}.ipynb"
         for name in (" - Sam Lee", " - Okoro", " - Zoë", "")],
        {"Sam Lee": 1, "Okoro": 1, "Zoë": 1, "00_start_here ?": 1},
    ),
    (["Homework 0/00_start_here - Sam Lee.ipynb"], {"Sam Lee": 1}),
    (["hw/03_inversion.ipynb", "hw/03_inversion (1).ipynb"],
     {"03_inversion ?": 1, "03_inversion (1) ?": 1}),
    (["hw_0_20261001_okoro.ipynb", "hw_0_20261002_lee.ipynb"],
     {"hw_0_20261001_okoro": 1, "hw_0_20261002_lee": 1}),
    (["hw_1_20261001_okoro.ipynb"], {"hw_1_20261001_okoro": 1}),
    (["hw_1_4711_okoro.ipynb", "hw_1_4712_lee.ipynb"],
     {"hw_1_4711_okoro ?": 1, "hw_1_4712_lee ?": 1}),
    (["okoro/hw_1_4711_work.ipynb", "lee/hw_1_4711_work.ipynb"],
     {"okoro": 1, "lee": 1}),
    (["Section A/okoro.ipynb", "Section A/lee.ipynb", "Section B/zoe.ipynb"],
     {"okoro": 1, "lee": 1, "zoe": 1}),
    (["Section A/okoro/hw.ipynb", "Section A/lee/hw.ipynb", "Section B/zoe/hw.ipynb"],
     {"okoro": 1, "lee": 1, "zoe": 1}),
    (["Monday/okoro.ipynb", "Monday/lee.ipynb", "zoe/hw.ipynb"],
     {"okoro ?": 1, "lee ?": 1, "zoe": 1}),
    (["Section A/lee.ipynb", "Section B/lee.ipynb"],
     {"lee (Section A/lee.ipynb) ?": 1, "lee (Section B/lee.ipynb) ?": 1}),
    (["00_start_here - Sam Lee.ipynb", "00_start_here - Sam Lee(1).ipynb"],
     {"Sam Lee ?": 1, "Sam Lee(1) ?": 1}),
    (["a (1).ipynb", "b_03_inversion.ipynb", "b.pdf", "c.pdf", "index.html"],
     {"a": 1, "b": 2, "c": 1}),
    (["lee/draft.ipynb", "lee/lee_final_v2.ipynb", "zoe/x.ipynb"],
     {"lee": 2, "zoe": 1}),
    (["x/y/a/1.ipynb", "x/y/b/n/2.ipynb", "x/y/c/"], {"a": 1, "b": 1, "c": 0}),
    (["a/03_inversion.ipynb", "a/notes.txt"], {"a": 2}),
    (["a/work.ipynb"], {"a": 1}),
    (["a\\work.ipynb", "b\\work.ipynb", ".DS_Store"], {"a": 1, "b": 1}),
    (["Copy_of_03_inversion_Sam_Lee.ipynb", "Copy of Copy of 03_inversion - Zoë.ipynb",
      "okoro_Copy_of_03_inversion.ipynb", "Copy_of_03_inversion.ipynb"],
     {"Sam_Lee": 1, "Zoë": 1, "okoro": 1, "03_inversion ?": 1}),
    (["Sam Lee.ipynb", "Sam Lee recommendation.txt"], {"Sam Lee": 2}),
    (["lee.ipynb", "checks/", "checks/03_inversion.py"], {"lee": 1}),
    (["e\u0301.ipynb"], {"é": 1}),
]  # fmt: skip


@pytest.mark.parametrize("platform", PLATFORMS)
def test_each_platforms_download_is_read(platform, batch):
    names, students = PLATFORMS[platform]
    assert summary(batch(names)) == students


@pytest.mark.parametrize(("names", "students"), PLAIN)
def test_plain_names_never_join_two_people_unflagged(names, students, batch):
    assert summary(batch(names)) == students


def test_the_reading_is_printed_with_what_was_left_out(batch, capsys):
    batch(["leesam_1001_90001_hw.ipynb", "index.html"])
    assert capsys.readouterr().out == (
        "Read 1 student from Canvas names. leesam_1001_90001_hw.ipynb is leesam, "
        "id 1001.\nLeft out, as no student's: index.html\n"
    )


def test_a_receipt_tells_a_lone_user_name_from_the_title(batch):
    start = "Homework_1_s_lee_attempt_2026-10-01-10-00-00"
    files = {f"{start}.txt": "Name: Sam Lee (s_lee)", f"{start}_hw.ipynb": ""}
    assert summary(batch(files)) == {"s_lee #s_lee": 1}


def test_a_second_copy_of_the_same_work_is_one_student(batch):
    files = dict.fromkeys(["Sam Lee.ipynb", "Sam Lee (1).ipynb"], content("same"))
    assert summary(batch(files)) == {"Sam Lee": 2}


@pytest.mark.parametrize(
    "prefix",
    [
        "{}_100{}_9000{}_",
        "{}_50{}_assignsubmission_file_",
        "{}_50{}_assignsubmission_file/",
        "Homework_1_{}_attempt_2026-10-01-10-00-00_",
        "3970{1}-25573 - {0} - Oct 1, 2026 926 PM - ",
        "{}/",
        "{}_",
    ],
)
@pytest.mark.parametrize("packed", [[], ["my_tools.py"], ["my_tools.py", "hw.ipynb"]])
def test_a_helper_keeps_its_name_and_its_owner(prefix, packed, batch):
    files = {}
    for place, who in enumerate(["lee", "okoro"]):
        theirs = {"hw.ipynb": content(who), "my_tools.py": who}
        if packed:
            theirs["work.zip"] = zipped({name: theirs.pop(name) for name in packed})
        for i, (name, text) in enumerate(theirs.items()):
            files[prefix.format(who, place, f"{place}{i}") + name] = text
    owners = batch(files)
    assert len(owners) == 2
    for owner, who in zip(owners, ["lee", "okoro"]):
        (notebook,) = (file for file in owner.files if file.suffix == ".ipynb")
        assert own_modules(notebook, owner.files) == (("my_tools.py", who),)


def test_each_attempt_gets_its_own_helper(batch):
    start = "Homework_1_slee_attempt_2026-10-0{}-10-00-00_".format
    names = [start(day) + name for day in "12" for name in ("hw.ipynb", "f.py")]
    (owner,) = batch({name: repr(name) for name in names})
    found = [own_modules(file, owner.files) for file in owner.files[::2]]
    assert found == [(("f.py", repr(name)),) for name in names[1::2]]


@pytest.mark.parametrize("inside", [{"../a.ipynb": ""}, {"a.ipynb": "x" * 2000}, {}])
def test_one_students_bad_zip_costs_nobody_else(inside, batch, monkeypatch):
    bad = zipped(inside)
    monkeypatch.setattr(listing, "MOST_BYTES_EACH", 999)
    owners = batch({"lee.zip": bad, "okoro.zip": zipped({"hw.ipynb": "{}"})})
    found = {owner.name: [file.name for file in owner.files] for owner in owners}
    assert found == {"lee": ["lee.zip"], "okoro": ["okoro.zip/hw.ipynb"]}


@pytest.mark.parametrize(
    ("name", "page"),
    [("Zoë Müller", "cp437"), ("Søren", "cp850"), ("Иван", "cp866"), ("表", "cp932"),
     ("山田 能子", "cp932"), ("김민수", "cp949"), ("张伟", "gbk"), ("Zoë", "utf-8")],
)  # fmt: skip
def test_names_are_read_in_the_senders_code_page(name, page, batch):
    raw = name.encode(page)
    blank = "Q" * len(raw)
    packed = zipped({f"{blank}.ipynb": "", "lee.ipynb": ""})
    assert summary(batch(packed.replace(blank.encode(), raw))) == {name: 1, "lee": 1}


@pytest.mark.parametrize("name", ["../a.ipynb", "/a.ipynb", "a/../../b", "C:\\a.ipynb"])
def test_a_path_that_leaves_the_zip_is_refused(name, batch):
    with pytest.raises(Refused, match="leads out of its folder"):
        batch([name])


@pytest.mark.parametrize("limit", ["MOST_FILES", "MOST_BYTES"])
def test_a_zip_past_a_limit_is_refused(limit, batch, monkeypatch):
    monkeypatch.setattr(listing, limit, 1)
    with pytest.raises(Refused, match="over"):
        batch(["a.ipynb", "b.ipynb"])


@pytest.mark.parametrize("attachment", ["261001", "20261001", "2026"])
def test_an_attachment_id_that_looks_like_a_date(attachment, batch):
    late = f"studenta_1001_{attachment}_hw"
    earlier = ["studenta_1001_1999_hw.ipynb"]
    assert summary(batch([f"{late}.ipynb"], earlier)) == {"studenta #1001": 1}
    assert summary(batch([f"{late}.ipynb"])) == {f"{late} ?": 1}  # nothing tells


def test_one_notebook_may_be_given_alone(tmp_path):
    (file := tmp_path / "leesam_1001_90001_hw.ipynb").write_text("{}")
    (tmp_path / "okoro_1002_90002_hw.ipynb").touch()
    with contextlib.ExitStack() as stack:
        owners = read_download(file, stack)
    assert summary(owners) == {"leesam #1001": 1} and owners[0].files[0].text() == "{}"


@pytest.mark.parametrize("folder", ["lee/", "lee/course.zip/notebooks/"])
def test_a_copy_of_our_checks_is_not_their_work(folder, batch):
    names = ["hw.ipynb", "mine.py", "checks/03_inversion.py", "checks/README.md"]
    files = {f"{folder}{name}": "" for name in names}
    (owner,) = batch(files)
    assert [file.parts[-1] for file in owner.files] == ["hw.ipynb", "mine.py"]
    assert own_modules(owner.files[0], owner.files) == (("mine.py", ""),)


RECEIPT = """\
Name: Sam Lee (slee)

Submission Field:
{}

Comments:
There are no student comments for this assignment.

Files:
"""
NO_TEXT = "There is no student submission text data for this assignment."
ATTEMPT = "Homework_1_slee_attempt_2026-10-01-10-00-00"
ONLINE = "Sam Lee_501_assignsubmission_onlinetext/onlinetext.html"


@pytest.mark.parametrize(
    ("notebook", "other", "text", "may_answer"),
    [
        ("lee/hw.ipynb", "lee/advice.txt", "Order 140.", True),
        ("lee/hw.ipynb", "lee/README.md", "Order 140.", True),
        ("lee/hw.ipynb", "lee/docs/advice.odt", "PK", True),
        ("lee/hw.ipynb", "lee/advice.pages", "PK", True),
        ("lee/hw.ipynb", "lee/rain.csv", "1,2", False),
        ("lee/hw.ipynb", "lee/helpers.py", "", False),
        ("lee_1_9001_hw.ipynb", "lee_1_text.html", "<p>Order 140.</p>", True),
        ("Sam Lee_501_assignsubmission_file/hw.ipynb", ONLINE, "<p>140</p>", True),
        ("Sam Lee_501_assignsubmission_file/hw.ipynb", ONLINE, "<body> </body>", False),
        (f"{ATTEMPT}_hw.ipynb", f"{ATTEMPT}.txt", RECEIPT.format("Order 140."), True),
        (f"{ATTEMPT}_hw.ipynb", f"{ATTEMPT}.txt", RECEIPT.format(NO_TEXT), False),
        (None, f"{ATTEMPT}.txt", "Nom : Sam Lee (slee)\nCommandez 140.", True),
    ],
)
def test_any_other_file_may_hold_an_answer(notebook, other, text, may_answer, batch):
    files = {notebook: "{}", other: text} if notebook else {other: text}
    (owner,) = batch(files)
    assert attachments(owner.files) == ([other] if may_answer else [])


def test_what_came_with_the_course_holds_no_answer(batch):
    names = ["README.md", "Makefile", "docs/a.png", "requirements/dev.txt", "mine.pdf"]
    names += [f"notebooks/{path.name}" for path in COURSE]
    (owner,) = batch([f"hw0-submissions/hw0-slee/{name}" for name in names])
    assert attachments(owner.files) == ["hw0-submissions/hw0-slee/mine.pdf"]
