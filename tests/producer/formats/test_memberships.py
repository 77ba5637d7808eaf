import gzip

import polars as pl
import pytest

import spanloom
from spanloom.errors import SpanloomWarning, Unreadable
from spanloom_tasks.core.export import plain

ID = "scheduling.exam-timetable"
TABLE = "Student ID,Course code\nann,Maths 10\nann,Maths 2\nbo,Maths 2\nbo,Français\n"


def read(source, **how):
    return plain(dict(spanloom.read(ID, source, **how)))


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("0001 0004\n0002\n", "a.stu"),
        ("0001 0004 \r\n0002", "A.STU"),
        ("0001\t0004\r0002\r", "a.stu"),
        (gzip.compress(b"0001 0004\n0002\n", mtime=0), "a.stu.gz"),
    ],
)
def test_a_toronto_file_has_a_line_for_each_student_and_counts_exams_from_one(save, content, name):
    assert read(save(content, name), fields={"period_count": "18"}) == {
        "exam_count": 4,
        "period_count": 18,
        "enrolments": {"student": [1, 1, 2], "exam": [0, 3, 1]},
        "exam_names": ["0001", "0002", "3", "0004"],
    }


def test_a_blank_line_is_no_student(save):
    with pytest.warns(SpanloomWarning, match="1 blank line"):
        assert read(save("1 2\n\n2\n", "a.stu"))["enrolments"] == {"student": [1, 1, 3], "exam": [0, 1, 1]}


def test_a_toronto_file_may_have_more_exams_than_it_names(save):
    instance = read(save("1 2\n", "a.stu"), fields={"exam_count": 3})
    assert (instance["exam_count"], instance["exam_names"]) == (3, ["1", "2", "3"])


@pytest.mark.parametrize(
    ("content", "fault"),
    [
        ("1 2\n3 x\n", "line 2: 'x' is not the number of an exam"),
        ("0 1\n", "line 1: '0' is not"),
        ("1 999999999999\n", "exams"),
        ("\n \n", "empty"),
    ],
)
def test_a_bad_toronto_file_is_unreadable(save, content, fault):
    with pytest.raises(Unreadable, match=fault):
        read(save(content, "a.stu"))


def test_a_toronto_file_serves_no_other_problem(save):
    with pytest.raises(Unreadable, match="takes no such table"):
        spanloom.read("trees.grundy", save("1 2\n", "a.stu"))


def test_exams_go_by_the_schools_own_names_from_the_table_to_the_timetable(save):
    instance = read(save(TABLE, "entries.csv"), fields={"period_count": 3})
    assert instance["exam_names"] == ["Français", "Maths 2", "Maths 10"]
    assert instance["enrolments"] == {"student": ["ann", "ann", "bo", "bo"], "exam": [2, 1, 1, 0]}
    result = spanloom.solve(ID, instance)
    period = dict(zip(result.solution["timetable"]["name"], result.solution["timetable"]["period"], strict=True))
    assert result.objective == 8
    assert period["Français"] == period["Maths 10"] == 2 - period["Maths 2"]


def test_numbers_are_codes_unless_the_count_is_given(save):
    path = save("student,exam\n1,101\n1,7\n")
    assert (read(path)["exam_names"], read(path)["enrolments"]["exam"]) == (["7", "101"], [1, 0])
    assert read(path, fields={"exam_count": 200})["enrolments"]["exam"] == [101, 7]


def test_a_frame_is_read_like_a_file():
    instance = read(pl.DataFrame({"pupil": [1, 1], "subject": ["Latin", "Art"]}))
    assert (instance["exam_count"], instance["enrolments"]["exam"]) == (2, [1, 0])


def test_a_list_of_names_gives_the_order_and_must_hold_every_exam(save):
    path, names = save(TABLE), ["Maths 2", "Art", "Maths 10", "Français"]
    for how in {"tables": {"exam_names": save("\n".join(names), "names.csv")}}, {"fields": {"exam_names": names}}:
        instance = read(path, **how)
        assert (instance["exam_count"], instance["enrolments"]["exam"]) == (4, [2, 0, 0, 3])
    with pytest.raises(Unreadable, match="row 5: 'Français' is not in exam_names"):
        read(path, fields={"exam_names": names[:3]})


def test_names_that_differ_only_in_case_are_reported(save):
    with pytest.warns(SpanloomWarning, match="count as different"):
        assert read(save("student,exam\n1,Art\n2,art\n"))["exam_count"] == 2


def test_an_empty_cell_is_named_by_its_row(save):
    with pytest.raises(Unreadable, match="row 3"):
        read(save("student,exam\n1,Art\n2,\n"))
