import gzip
import io
import re

import polars as pl
import pytest

import spanloom
from spanloom.errors import Unreadable
from tests.producer.formats.declared import Expression, Lateness, Multicast, Plan, Shop, Simple, Wireless, read
from tests.producer.formats.samples import workbook
from tests.support import ROOT

CLEAN = "u,v,length,built\nKöln,007,1234.5,true\n7,NA,2,false\n#4,New York,0.25,false\n"
EDGES = {
    "u": ["Köln", 7, "#4"],
    "v": ["007", "NA", "New York"],
    "length": [1234.5, 2.0, 0.25],
    "built": [True, False, False],
}
GERMAN = "u;v;length;built\nKöln;007;1.234,5;ja\n7;NA;2;nein\n#4;New York;0,25;\n"
SAVED = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "windows line ends": CLEAN.replace("\n", "\r\n"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "gzip": gzip.compress(CLEAN.encode()),
    "semicolons and decimal commas": GERMAN,
    "declared separator": "sep=;\n" + GERMAN,
    "quoted thousands": CLEAN.replace("1234.5", '"1,234.50"'),
    "spaced thousands": GERMAN.replace("1.234", "1\u202f234"),
    "swiss thousands": CLEAN.replace("1234", "1'234"),
    "exponent": CLEAN.replace("1234.5", "1.2345E+03"),
    "title and empty rows": "Road plan,,,\n\n,,,\n" + CLEAN.replace("\n", "\n,,,\n\n"),
    "synonyms": CLEAN.replace("u,v,length,built", " From Node , TO_NODE,Distance (km),Existing?"),
    "padding": CLEAN.replace(",", " , "),
    "tightly quoted": "".join('"' + row.replace(",", '","') + '"\n' for row in CLEAN.splitlines()),
    "quoted with bars": "".join('"' + row.replace(",", '"|"') + '"\n' for row in CLEAN.splitlines()),
    "quoted with tabs": "".join('"' + row.replace(",", '"\t"') + '"\n' for row in CLEAN.splitlines()),
    "all quoted": "".join('"' + row.replace(",", '" , "') + '"\n' for row in CLEAN.splitlines()),
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "index column": "".join(f"{at or ''},{row}\n" for at, row in enumerate(CLEAN.splitlines())),
    "notes over lines": CLEAN.replace("built", "built,note").replace("true", 'true,"5"" pipe,\nold"'),
    "workbook": workbook(
        {
            "Sheet1": [
                [],
                [None, "Roads"],
                [None, "Source", "Target", "Length", "Built"],
                [None, "Köln", "007", 1234.5, True],
                [None, 7, "NA", 2, "No"],
                [None, "#4", "New York", "0,25", False],
            ],
            "Sheet2": [],
        }
    ),
}


def parquet(**columns):
    buffer = io.BytesIO()
    pl.DataFrame(columns).write_parquet(buffer)
    return buffer.getvalue()


@pytest.mark.parametrize("way", SAVED)
def test_a_table_reads_the_same_however_it_was_saved(save, way):
    assert read(Plan, save(SAVED[way], "roads")) == {"edges": EDGES}


def test_parquet_reads_as_the_same_table(save):
    assert read(Plan, save(parquet(**EDGES | {"u": ["Köln", "7", "#4"]}), "a.parquet")) == {"edges": EDGES}


@pytest.mark.parametrize(
    ("encoding", "towns"),
    [("cp1252", ["Köln", "São Paulo"]), ("cp1251", ["Москва", "Новосибирск"]), ("cp1250", ["Wrocław", "Białystok"])],
)
def test_a_code_page_is_guessed_with_a_warning_and_settled_by_a_flag(save, encoding, towns):
    path = save(f"u,v,length\n{towns[0]},{towns[1]},1\n".encode(encoding))
    edges = {"edges": {"u": towns[:1], "v": towns[1:], "length": [1.0]}}
    assert read(Plan, path, warns=["--encoding"]) == edges
    assert read(Plan, path, encoding=encoding) == edges


@pytest.mark.parametrize(
    ("text", "point", "comma"),
    [("u;v;length\na;b;5\nb;c;1.234\n", 1.234, 1234), ('u,v,length\na,b,5\nb,c,"1,234"\n', 1234, 1.234)],
)
def test_a_number_with_two_readings_asks_for_the_decimal_mark(save, text, point, comma):
    with pytest.raises(Unreadable, match=r"edges.csv, row 3, column 'length': '1.234' .* --decimal"):
        read(Plan, save(text))
    assert read(Plan, save(text), decimal="point")["edges"]["length"] == [5, point]
    assert read(Plan, save(text), decimal=",")["edges"]["length"] == [5, comma]


def test_three_decimals_need_no_flag_in_a_plain_csv_or_a_numeric_cell(save):
    for content in ("u,v,length\na,b,1.234\n", workbook({"a": [["u", "v", "length"], ["a", "b", 1.234]]})):
        assert read(Plan, save(content, "roads"))["edges"]["length"] == [1.234]


def test_other_columns_can_settle_the_decimal_mark(save):
    assert read(Wireless, save("id;x;y\n1;1,250;0,5\n", "a.csv")) == {"nodes": {"id": [1], "x": [1.25], "y": [0.5]}}


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("Title\n\nu,v,length\na,b,1\n\nb,c,-2\n", "row 6, column 'length': -2 is negative"),
        ("u,v,km\na,b,12 km\n", "row 2, column 'km': '12 km' is not a number"),
        ("u,v,length\na,b,1\nc,,1\n", "row 3, column 'v': the value is missing"),
        ("u,v,length\na,b,1\nb,c", "row 3, column 'length': the value is missing"),
        ("u,v,length\na,b,1,5\n", "row 2: there are more than the 3 cells expected"),
        ('u,v,length\na,b,1\n"b,c,2\nc,d,3\n', "row 3: a quote is not closed"),
        ("u,v,length,built\na,b,1,maybe\n", "row 2, column 'built': 'maybe' is neither yes nor no"),
        ("u;v;length\na;b;1,5\nb;c;2.5\n", "row 3.* differ in their decimal mark"),
        ("u,v\na,b\nu,v\nc,d\n", "row 3: the header appears again"),
        ("u,v,cost,distance\na,b,1,2\n", "each of 'cost', 'distance' could be the column length; .*--column"),
        ("u,v,minutes\na,b,1\n", "no column length .*--column length=NAME"),
        ("here,there,length\na,b,1\n", "no column u .*--column u=NAME"),
        ("0,1,2,3\n1,0,1,1\n2,1,0,1\n3,1,1,0\n", "looks like a matrix"),
    ],
)
def test_a_fault_is_named_with_the_files_own_row(save, text, fault):
    with pytest.raises(Unreadable, match="edges.csv.*" + fault):
        read(Plan, save(text))


def test_columns_can_be_named_and_a_name_that_is_not_there_is_refused(save):
    path = save("here,there,length,minutes\na,b,1,9\n")
    columns = {"u": "here", "v": "There", "edges.length": "minutes"}
    assert read(Plan, path, columns=columns) == {"edges": {"u": ["a"], "v": ["b"], "length": [9]}}
    with pytest.raises(Unreadable, match="no column 'hours'"):
        read(Plan, path, columns=columns | {"edges.length": "hours"})
    with pytest.raises(Unreadable, match="did you mean 'length'"):
        read(Plan, path, columns={"lenght": "minutes"})


@pytest.mark.parametrize("text", ["A B 2\n# note\nB #4 3.5\n", "A,B,2\nB,#4,3.5", "% n\nA\tB\t2\nB\t#4\t3.5\n"])
def test_an_edge_list_needs_no_header(save, text):
    edges = read(Plan, save(text, "a.edges"), warns=["no header"])["edges"]
    assert edges == {"u": ["A", "B"], "v": ["B", "#4"], "length": [2, 3.5]}


def test_a_folder_holds_a_file_for_each_field(save, tmp_path):
    save("from,to\n1,2\n", "City_Links.csv")
    save("Node;Name;Longitude;Latitude\n1;West;0;0\n2;East;1;0\n", "sites.tsv")
    save("O,D,Trips\nWest,2,\n", "od.csv")
    save("field,value\nDepot,East\n", "settings.csv")
    save("a,b\n", "notes.csv")
    instance = read(Plan, tmp_path, warns=["left out 'notes.csv'", "row 2, column 'Trips': no value", "kilometres"])
    assert instance["edges"] == {"u": [1], "v": [2], "length": [pytest.approx(111.195, abs=1e-3)]}
    assert instance["pairs"] == {"u": [1], "v": [2], "weight": [1]}
    assert instance["depot"] == 2


def test_a_pair_with_an_unknown_node_is_named_by_its_row(save, tmp_path):
    save("u,v,length\na,b,1\n")
    save("u,v\na,b\na,z\n", "pairs.csv")
    with pytest.raises(Unreadable, match=r"pairs\.csv, row 3: 'z' is not a node"):
        read(Plan, tmp_path)


def test_a_default_is_not_taken_in_silence_beside_unused_numbers(save):
    pairs = save("u,v,tons\na,b,7\n", "p.csv")
    read(Plan, save("u,v,length\na,b,1\n"), tables={"pairs": pairs}, warns=["'tons' say --column weight=NAME"])


@pytest.mark.parametrize("corner", ["", "From/To", "Town"])
def test_an_origin_destination_matrix_stands_for_pairs(save, corner):
    matrix = save(f"Trips a day\n{corner};a;007;3\na;-;1,5;0\n007;2;;\n3;0;4;0\n", "od.csv")
    edges = save("u,v,length\na,007,1\n007,3,1\n")
    pairs = read(Plan, edges, tables={"pairs": matrix})["pairs"]
    assert pairs == {"u": ["a", "007", 3], "v": ["007", "a", "007"], "weight": [1.5, 2, 4]}
    assert read(Lateness, edges, tables={"pairs": matrix})["pairs"]["due"] == [1.5, 0, 2, 0, 4, 0]


def test_the_totals_of_a_matrix_are_no_demand(save):
    tables = {"pairs": save(",a,b,Total\na,0,2,2\nb,0,0,0\nTotal,0,2,2\n", "od.csv")}
    pairs = read(Plan, save("u,v,length\na,b,1\n"), tables=tables, warns=["totals"])["pairs"]
    assert pairs == {"u": ["a"], "v": ["b"], "weight": [2]}


def test_a_workbook_holds_a_sheet_for_each_field(save):
    sheets = {
        "Jobs": [["Duration", "Limit"], [3, "n/a"], ["9007199254740993", 4]],
        "Speeds": [[1.5, 2]],
        "Settings": [["machines", 2], ["Budget", 1.125], ["split", True], ["code", "0110"]],
    }
    assert read(Shop, save(workbook(sheets), "shop.xlsx")) == {
        "jobs": {"duration": [3, 2**53 + 1], "limit": [None, 4]},
        "speeds": [1.5, 2],
        "machines": 2,
        "budget": 1.125,
        "split": True,
        "code": "0110",
    }


def test_a_bad_cell_in_a_workbook_is_named_by_sheet_and_row(save):
    with pytest.raises(Unreadable, match=r"sheet 'Jobs', row 4, column 'duration': 2\.5 is not a whole number"):
        read(Shop, save(workbook({"Jobs": [[], ["duration"], [1], [2.5]]}), "shop.xlsx"))


def test_a_list_of_names_keeps_its_spaces(save):
    tables = {"destinations": save("Destination\nNew York\nSan Jose\n", "d.txt")}
    instance = read(Multicast, save("u,v,cost\nNew York,San Jose,1\n", "a.csv"), tables=tables)
    assert instance["destinations"] == ["New York", "San Jose"]


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("1,2\n3,4.5\n", {}),
        ("1 2\n3 4.5\n", {}),
        ("hot,cold\n1,2\n3,4.5\n", {"samples": ["hot", "cold"]}),
        ("Yeast\ngene;0;30\nNA;1;2\ng2;3;4,5\n", {"genes": ["NA", "g2"], "samples": ["0", "30"]}),
        (",hot,cold\n7,1,2\n8,3,4.5\n", {"genes": ["7", "8"], "samples": ["hot", "cold"]}),
        ("hot\tcold\ng1\t1\t2\ng2\t3\t4.5\n", {"genes": ["g1", "g2"], "samples": ["hot", "cold"]}),
        ("g1,1,2\ng2,3,4.5\n", {"genes": ["g1", "g2"]}),
    ],
)
def test_a_matrix_gives_its_labels_as_names(save, text, labels):
    assert read(Expression, save(text, "m.txt")) == {"levels": [[1, 2], [3, 4.5]], **labels}


@pytest.mark.parametrize(("text", "row"), [("1,2\nx,4\n5,6\n", 2), ("1,x,3\n4,5,6\n", 1), ("1,2\n3\n", 2)])
def test_a_slip_in_a_matrix_is_not_taken_for_a_label(save, text, row):
    with pytest.raises(Unreadable, match=f"row {row}"):
        read(Expression, save(text, "m.csv"))


def test_a_table_is_simplified_only_for_a_problem_that_needs_it(save):
    path = save("u,v,cost\na,b,5\nb,b,1\nb,a,2\n")
    assert read(Plan, path)["edges"]["length"] == [5, 1, 2]
    simple = read(Simple, path, warns=["merged 1 parallel edge and dropped 1 loop"])
    assert simple == {"edges": {"u": ["b"], "v": ["a"], "cost": [2]}}


def test_a_last_row_of_totals_is_left_out_but_a_node_called_total_is_not(save):
    assert read(Plan, save("u,v,length\n1,2,3\nTotal,2,3\n"), warns=["row 3: left out"])["edges"]["u"] == [1]
    assert read(Plan, save("u,v,length\n1,Total,3\nTotal,2,3\n"))["edges"]["u"] == [1, "Total"]


@pytest.mark.parametrize(("one", "other"), [("Bonn", "bonn"), (7, "7.0")])
def test_ids_that_look_alike_stay_apart_with_a_warning(save, one, other):
    edges = read(Plan, save(f"u,v,length\n{one},{other},1\n"), warns=["are different nodes"])["edges"]
    assert (edges["u"], edges["v"]) == ([one], [other])


def test_an_accent_stored_apart_from_its_letter_is_the_same_id(save):
    assert read(Plan, save(CLEAN.replace("ö", "o\u0308"))) == {"edges": EDGES}


def test_nodes_that_are_named_like_columns_are_no_header(save):
    assert read(Plan, save("a,source,1\nsource,target,2\n"), warns=["no header"])["edges"]["u"] == ["a", "source"]
    assert read(Plan, save("B,C\nA,B\n"), warns=["no header", "is 1"])["edges"]["u"] == ["B", "A"]


def test_the_decimal_flag_keeps_commas_from_separating_a_single_column(save):
    assert read(Shop, {}, tables={"speeds": save("speed\n1,5\n2\n", "s.csv")}, decimal="comma") == {"speeds": [1.5, 2]}


def test_settings_alone_can_be_an_instance(save):
    assert read(Shop, save("machines,3\n", "settings.csv")) == {"machines": 3}


def test_a_formatted_empty_cell_far_away_does_no_harm(save):
    rows = '<row><c r="A1" t="s"><v>0</v></c></row><row><c r="A2"><v>4</v></c></row><row><c r="XFD99999" s="1"/></row>'
    path = save(workbook({"Jobs": rows}, "<sst><si><t>Duration</t></si></sst>"), "a.xlsx")
    assert read(Shop, path) == {"jobs": {"duration": [4]}}


def test_the_tables_in_the_manual_read_as_it_says(save):
    manual = (ROOT / "docs" / "formats.md").read_text("utf-8")
    clean, saved, matrix, enrolments = re.findall(r"```csv\n(.*?)```", manual, re.DOTALL)
    assert list(spanloom.read("scheduling.exam-timetable", save(enrolments))["exam_names"]) == ["Algebra", "Latin II"]
    assert read(Plan, save(clean)) == read(Plan, save(saved))
    assert read(Plan, save(saved), tables={"pairs": save(matrix, "od.csv")})["pairs"]["weight"] == [120, 15, 80]


def test_a_needed_table_without_rows_is_warned_of(save):
    assert not len(read(Plan, save("u,v,length\n"), warns=["no rows"])["edges"]["u"])
