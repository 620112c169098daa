"""From the sheets back to a class list, Canvas or Moodle."""

import pytest

from tests.grade.made_up import ESSAY, LAB, edit, rows_of, run, student
from tools.course import LABS, NOTEBOOKS, label, short_name
from tools.grade.collect.assignment import read_assignment
from tools.grade.stopping import Refused

pytestmark = pytest.mark.notebook(LAB.name, "00_start_here.ipynb")
LECTURE = NOTEBOOKS / "00_start_here.ipynb"
CANVAS = """\
Student,ID,SIS User ID,SIS Login ID,Section,Quiz (77),Current Score
    Points Possible,,,,,10,
"Lee, Sam",1001,007,slee1,A,9,90
"Lee, Sam",1002,1001,slee2,A,8.50,85
"Müller, Zoë",1003,009,zoe,B,,
Okoro,1004,010,okoro,B,,
"""
MOODLE = """\
Identifier,"Full name","Email address",Status,Grade,"Maximum Grade",\
"Grade can be changed","Last modified (submission)","Last modified (grade)",\
"Feedback comments"
"Participant 501","Sam Lee",slee@example.org,Submitted,,18.00,Yes,-,-,
"Participant 502",Okoro,okoro@example.org,Submitted,3.00,18.00,Yes,-,-,Seen
"""
GERMAN = (
    "ID,Vollständiger Name,E-Mail-Adresse,Status,Bewertung,Bestwertung,Änderbar,"
    "Zuletzt geändert (Abgabe),Zuletzt geändert (Bewertung),Kommentar\n"
) + MOODLE.partition("\n")[2].replace("Participant ", "Teilnehmer/in")


def added(lines, roster):
    """What follows each line of the roster, which must itself be unchanged."""
    pairs = list(zip(lines, roster.splitlines(), strict=True))
    assert all(line.startswith(old) for line, old in pairs)
    return [line.removeprefix(old) for line, old in pairs]


def test_canvas_gets_a_column_and_no_false_zero(tmp_path, export, capsys):
    run(
        tmp_path,
        student("leesam (1001)", "111", "1001"),
        student("leesam (1002)", "0", "1002"),
        student("mullerzoe", "1?", "1003", written=[ESSAY]),
        student("okoro", "1", "2004"),  # not the Okoro on the list
    )
    lines = export(CANVAS)
    assert added(lines, CANVAS) == [",lab_a_outbreak", ",18", ",3", ",0", ",", ","]
    assert capsys.readouterr().out.splitlines()[1:] == [
        "lab_a_outbreak: totals for 2 of 4 students.",
        "  Missing: Okoro 1004 has no row.",
        "  Open: mullerzoe 1003 needs a number for outbreaks, recommendation.",
        "  Unmatched: okoro 2004 is not on the list.",
    ]
    again = "\n".join(lines).replace("lab_a_outbreak", "lab_a_outbreak (78)") + "5"
    edit(tmp_path / "lab_a_outbreak.csv", {"leesam (1002)": {"plot": "2,5"}}, ";")
    assert export(again) == again.replace("85,0", "85,2.5").splitlines()


@pytest.mark.parametrize("path", [p for p in LABS if p.name[4] in "abcde"], ids=label)
def test_a_lab_is_out_of_its_guides_and_the_stages_that_are_owed(path):
    lab, name = read_assignment(path), short_name(path)
    owed = len(lab.exercises) - (2 if name in "de" else 0)
    assert lab.points_possible == owed + (14 if name == "c" else 10)


@pytest.mark.parametrize("worksheet", [MOODLE, GERMAN])
def test_moodle_gets_grades_and_comments(worksheet, tmp_path, export):
    moodle = [("Samuel Lee", "11", "501", "Moodle"), ("Okoro", "", "502", "Moodle")]
    run(tmp_path, *(student(*each) for each in moodle))
    changes = {"Samuel Lee": {"plot": "0,5", "comment": "'- Good, clear"}}
    edit(tmp_path / "lab_a_outbreak.csv", changes, ";")
    with pytest.raises(Refused, match="NB="):
        export(worksheet)
    old = worksheet.replace('"', "").splitlines()
    filled = old[1].replace("Submitted,", "Submitted,2.5") + '"- Good, clear"'
    assert export(worksheet, LAB) == [old[0], filled, old[2]]
    for other in worksheet.replace("501", "601"), worksheet.replace("18.00", "2.00"):
        assert export(other, LAB) == other.replace('"', "").splitlines()


def test_moodles_numbers_do_not_join_notebooks(tmp_path, export):
    def both(path, lee, okoro):
        people = ("Sam Lee", "1", lee), ("Okoro", "111", okoro)
        run(tmp_path, *(student(*p, "Moodle", path=path) for p in people), path=path)

    both(LAB, "501", "502")
    both(LECTURE, "502", "501")
    run(tmp_path, student("Zoë", "11"))
    roster = "name,id\nSam Lee,502\nOkoro,501\nZoë,1\n"
    assert added(export(roster), roster) == [
        ",00_start_here,lab_a_outbreak,term total", ",1,1,2", ",3,3,6", ",,2,"
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("roster", "encoding"),
    [
        ('Name,ID\n"Lee, Sam",007\nZoë Müller,008\n', "utf-8-sig"),
        ("Student list\n\nNAME;STUDENT ID\nLEE, SAM;007\n;\nMÜLLER, ZOË;8\n", "cp1252"),
        ("Last name\tFirst name\tSID\nLee\tS.\t7\nMuller\tZoe\t8\n", "utf-16"),
        ("sep=;\nVorname;Nachname;Matrikelnummer\nS;L;007\nZoë;Müller;8\n", "cp850"),
        ("氏名,学籍番号\nSam Lee,007\nZoe Muller,008\n", "cp932"),
        ("name\rSam Lee\rZoë Müller\r", "mac_roman"),
        ("name,id\nSam Lee,007\nZoe Muller,\nDavid,9,\n", "utf-8"),
    ],
)
def test_a_class_list_is_read_however_it_was_saved(roster, encoding, tmp_path, export):
    run(tmp_path, student("leesam", "1", "007"), student("Zoë Müller", "11"))
    lines = [line.replace(";", ",") for line in export(roster, None, encoding)]
    ends = [line[-4:] for line in lines if line[-1:].isdigit()]
    assert ends == [",1,1", ",2,2"]
    assert ("007" in roster) == ("007" in "".join(lines))
    assert ("Zoë" in roster) == ("Zoë" in "".join(lines))


@pytest.mark.parametrize(
    ("students", "roster"),
    [
        ([("Sam Lee", "1")], "name,id\nSam Lee,1\nSam Lee,2\n"),
        ([("Sam Lee", "1"), ("Sam Lee(1)", "11")], "name,id\nSam Lee,1\n"),
        ([("leesam", "1", "2")], "name,id\nSam Lee,1\nOkoro,2\n"),
    ],
)
def test_a_doubtful_match_is_listed_and_left_out(
    students, roster, tmp_path, export, capsys
):
    run(tmp_path, *(student(*each) for each in students))
    assert set(added(export(roster), roster)[1:]) == {",,"}
    assert capsys.readouterr().out.count("Ambiguous") == len(students)


def test_a_typed_id_settles_a_match(tmp_path, export):
    run(tmp_path, student("Sam Lee", "1"), student("slee3", "11"))
    edit(tmp_path / "lab_a_outbreak.csv", {"Sam Lee": {"id": "2"}})
    export("id,name,email\n1,Sam Lee,\n2,Sam Lee,\n3,Sam Lee,slee3@example.org\n")
    rows = rows_of(tmp_path / "gradebook.csv").values()
    assert [row["term total"] for row in rows] == ["", "1", "2"]


@pytest.mark.parametrize(
    ("roster", "says"),
    [
        ("Sam Lee,1\nOkoro,2\n", "first row of titles"),
        ("name,id\n", "no students"),
        ("name,id\nSam Lee,1.23E+11\n", "rounded an id"),
        ("name,id\nLee, Sam,1\n", "row 2, has more cells"),
    ],
)
def test_a_damaged_class_list_is_refused(roster, says, tmp_path, export):
    run(tmp_path, student("Sam Lee", "1"))
    with pytest.raises(Refused, match=says):
        export(roster)
    assert not (tmp_path / "gradebook.csv").exists()


def test_a_note_is_listed_until_it_is_cleared(tmp_path, file, export, capsys):
    for points in "11", "1":
        run(tmp_path, student("lee", points))
    export("name\nlee\n")
    assert "Noted: lee. A later submission scored 1" in capsys.readouterr().out
    edit(file, {"lee": {"note": ""}})
    export("name\nlee\n")
    assert "Noted" not in capsys.readouterr().out


def test_canvas_keeps_an_excuse_and_lists_what_would_change(tmp_path, export, capsys):
    run(tmp_path, *(student(f"s{id}", "111", str(id)) for id in range(1001, 1005)))
    roster = (
        "Student,ID,SIS User ID,lab_a_outbreak (78)\nPoints Possible,,,18.00\n"
        "A,1001,,EX\nB,1002,,5.00\nC,1003,,3.00\nD,1004,,\nE,1005,,ex\nF,1006,,7\n"
    )
    marks = [line.split(",")[-1] for line in export(roster)[2:]]
    assert marks == ["EX", "3", "3", "3", "ex", "7"]
    assert capsys.readouterr().out.splitlines()[1:] == [
        "lab_a_outbreak: totals for 3 of 6 students.",
        "  Changed: B 1002 had 5.00, and now has 3.",
        "  Excused: A 1001 keeps EX, in place of 3.",
        "  Missing: F 1006 has no row.",
    ]


BRIGHTSPACE = (
    "OrgDefinedId,Username,Last Name,First Name,"
    "Quiz Points Grade <Numeric MaxPoints:5>,"
    "Lab A Outbreak Points Grade <Numeric MaxPoints:18 Weight:10>,"
    "End-of-Line Indicator\n"
    "#007,#slee1,Lee,Sam,4,,#\n#008,#okoro,Okoro,Ann,5,2,#\n"
)
BLACKBOARD = (
    "Last Name,First Name,Username,Student ID,Last Access,Availability,"
    "Quiz [Total Pts: 5 Score] |77,lab_a_outbreak [Total Pts: 18 Score] |123456\n"
    "Lee,Sam,slee1,007,,Yes,4,Needs Grading\nOkoro,Ann,okoro,008,,Yes,5,2\n"
)
CANVAS_WITH_COLUMN = CANVAS.replace("Quiz", "Lab A: Outbreak").replace(",10,", ",18,")


@pytest.mark.parametrize(
    "roster", [CANVAS_WITH_COLUMN, MOODLE, BRIGHTSPACE, BLACKBOARD]
)
def test_another_maximum_gets_a_warning(roster, tmp_path, export, capsys):
    run(tmp_path, student("Sam Lee", "1"))
    export(roster, LAB)
    assert "Warning" not in capsys.readouterr().out
    export(roster.replace("18", "100"), LAB)
    (line,) = (x for x in capsys.readouterr().out.splitlines() if "Warning" in x)
    assert "out of 18" in line and "maximum is 100" in line


@pytest.mark.parametrize(
    ("roster", "lee", "old", "new"),
    [
        (BRIGHTSPACE, ("Sam Lee", "111", "39701", "Brightspace"), "4,,#", "4,3,#"),
        (BRIGHTSPACE, ("slee1", "111"), "4,,#", "4,3,#"),
        (BLACKBOARD, ("slee1", "111", "slee1", "Blackboard"), "Needs Grading", "3"),
    ],
)
def test_brightspace_and_blackboard_get_their_own_column_filled(
    roster, lee, old, new, tmp_path, export, capsys
):
    run(tmp_path, student(*lee))
    run(tmp_path, student(*lee, path=LECTURE), path=LECTURE)
    assert export(roster) == roster.replace(old, new).splitlines()
    said = capsys.readouterr().out
    assert "called 00_start_here" in said and "Changed" not in said


@pytest.mark.parametrize(
    "roster",
    [
        BRIGHTSPACE.replace("Lab A Outbreak", "Homework"),
        "Username,End-of-Line Indicator\n#slee1,#\n",
        BLACKBOARD.replace("lab_a_outbreak", "Homework"),
        BLACKBOARD.replace("18 Score", "18 Percentage"),
        "Last Name,Username,Last Access,Availability\nLee,slee1,,Yes\n",
    ],
)
def test_without_that_column_it_says_how_to_make_one(roster, tmp_path, export):
    run(tmp_path, student("slee1", "1"))
    with pytest.raises(Refused, match="make a .* called lab_a_outbreak.* out of 18"):
        export(roster)
    assert not (tmp_path / "gradebook.csv").exists()


@pytest.mark.parametrize("worksheet", [MOODLE, GERMAN])
def test_a_worksheet_with_a_scale_is_refused(worksheet, tmp_path, export):
    run(tmp_path, student("Sam Lee", "1", "501", "Moodle"))
    scaled = worksheet.replace("Maximum Grade", "Scale").replace("Bestwertung", "Skala")
    with pytest.raises(Refused, match="on a scale"):
        export(scaled.replace("18.00", '"Poor\nGood"').replace("3.00", "Good"), LAB)
    assert not (tmp_path / "gradebook.csv").exists()


@pytest.mark.parametrize(("worksheet", "no"), [(MOODLE, "No"), (GERMAN, "Nein")])
def test_a_locked_grade_is_listed_and_not_filled(
    worksheet, no, tmp_path, export, capsys
):
    run(tmp_path, student("Sam Lee", "1", "501", "Moodle"), student("Okoro", "11"))
    lines = export(worksheet.replace("Yes", no, 1), LAB)
    assert [line.split(",")[4] for line in lines[1:]] == ["", "2"]
    said = capsys.readouterr().out
    assert "totals for 1 of 2" in said
    assert "Left out: Sam Lee Participant 501 has 1, but their grade is locked" in (
        said.replace("Teilnehmer/in", "Participant ")
    )


def test_a_lock_in_an_unknown_language_gets_a_warning(tmp_path, export, capsys):
    run(tmp_path, student("Sam Lee", "1", "501", "Moodle"))
    export(GERMAN.replace("Yes", "Hapana", 1).replace("Yes", "Ndiyo"), LAB)
    assert "Some grades seem to be locked" in capsys.readouterr().out


def with_groups(header):
    people = [(11, "Sam Lee", "Team Red"), (12, "Ann Okoro", "Team: Blue")]
    people += [(13, "Zoë Müller", "Team Red"), (14, "Kim Park", "Team: Blue")]
    titles = header.partition("\n")[0].split(",")
    titles.insert(4, "Group" if header is MOODLE else "Gruppe")
    rows = [
        f"Participant {n},{who},,-,{team},,18.00,Yes,-,-," for n, who, team in people
    ]
    return "\n".join([",".join(titles), *rows])


def grades_in(lines):
    return [line.split(",")[5] for line in lines[1:]]


@pytest.mark.parametrize("worksheet", [with_groups(MOODLE), with_groups(GERMAN)])
def test_a_moodle_groups_mark_goes_to_its_members(worksheet, tmp_path, file, export):
    run(tmp_path, student("Team Red", "111", "12", "Moodle"))
    edit(file, {"Team Red": {"comment": "Good"}})
    lines = export(worksheet, LAB)
    assert grades_in(lines) == ["3", "", "3", ""]
    assert [line.endswith("Good") for line in lines[1:]] == [True, False, True, False]

    run(tmp_path, student("Team Blue", "1", "11", "Moodle"))
    edit(file, {"Kim Park": {"total": "0"}})  # a member's own row comes first
    assert grades_in(export(worksheet, LAB)) == ["3", "1", "3", "0"]


@pytest.mark.parametrize("name", ["Team Green", "A", "Okoro", "Sam Okoro"])
def test_a_moodle_number_under_another_name_is_no_match(name, tmp_path, export, capsys):
    run(tmp_path, student(name, "111", "12", "Moodle"))
    assert grades_in(export(with_groups(MOODLE), LAB)) == [""] * 4
    assert (
        f"Unmatched: {name} 12 has the number of Ann Okoro" in capsys.readouterr().out
    )


def test_blind_marking_in_moodle_needs_no_name(tmp_path, export):
    run(tmp_path, student("Participant (501)", "111", "501", "Moodle"))
    assert export(MOODLE, LAB)[1].split(",")[4] == "3"
