import json
import subprocess
import sys

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest

from spanloom.errors import Unreadable
from spanloom.formats import name_of, read_instance, read_solution
from spanloom_tasks.core import catalogue
from spanloom_tasks.core.export import plain
from tests.producer.formats.declared import Expression, Multicast, Plan, Shop, Simple, Wireless, problem, read
from tests.producer.formats.samples import EDGES

ROWS = [(1, 2, 3), (2, 3, 4), (1, 3, 5)]
TABLES = {
    "columns": EDGES,
    "arrays": {name: np.array(cells, np.int32) for name, cells in EDGES.items()},
    "series": {"u": pd.Series(EDGES["u"]), "v": pl.Series(EDGES["v"]), "length": range(3, 6)},
    "named rows": [{"length": length, "v": v, "u": u, "note": []} for u, v, length in ROWS],
    "plain rows": ROWS,
    "matrix": np.array(ROWS),
    "records": np.array(ROWS, [("u", int), ("v", int), ("length", float)]),
    "pandas": pd.DataFrame(ROWS, columns=["From", "To", "Distance"], index=[7, 8, 9]),
    "pandas index": pd.DataFrame(EDGES).set_index(["u", "v"]),
    "pandas floats": pd.DataFrame(EDGES, dtype=float),
    "polars": pl.DataFrame(EDGES),
    "lazy polars": pl.LazyFrame(EDGES),
}
CONNECTION_TIME = catalogue.load("construction.connection-time")


@pytest.mark.parametrize("kind", TABLES)
def test_every_container_gives_the_same_arrays(kind):
    edges = read_instance(problem(Plan), {"edges": TABLES[kind]})["edges"]
    assert plain(edges) == EDGES
    assert [(name, cells.dtype) for name, cells in edges.items()] == [("u", int), ("v", int), ("length", float)]


def test_a_mapping_may_name_files_but_a_json_file_may_not(save):
    path = save("u,v,length\n1,2,3\n2,3,4\n1,3,5\n")
    assert read(Plan, {"edges": str(path)}) == read(Plan, {"edges": path}) == {"edges": EDGES}
    assert read(Plan, save(json.dumps({"edges": str(path)}), "a.json")) == {"edges": str(path)}


@pytest.mark.parametrize(
    "instance",
    [
        {"edges": {"u": [1, 1], "v": [1, 1], "cost": [-1, "2"]}, "ndoes": 3},
        {"edges": {"u": [True], "v": [[2]], "cots": [10**400]}},
        {"edges": 5, "nodes": [1, None]},
    ],
)
def test_a_faulty_instance_passes_unchanged_for_validation_to_name(save, instance):
    assert read(Simple, instance) == read(Simple, save(json.dumps(instance), "a.json")) == instance


def test_a_lone_frame_is_the_table_that_it_fits():
    assert read(Plan, pl.DataFrame(EDGES)) == {"edges": EDGES}
    nodes = pd.DataFrame({"x": [0.5], "y": [2]}, index=pd.Index(["a"], name="id"))
    assert read(Wireless, nodes) == {"nodes": {"id": ["a"], "x": [0.5], "y": [2]}}


def test_a_frame_keeps_its_text_ids_and_its_nulls():
    edges = pd.DataFrame({"u": ["1", "007"], "v": [2, "b"], "length": [1, 2], "built": ["yes", None]})
    assert read(Plan, edges)["edges"] == {"u": ["1", "007"], "v": [2, "b"], "length": [1, 2], "built": [True, False]}
    jobs = pd.DataFrame({"duration": [1, 2], "limit": [np.nan, 4]})
    assert read(Shop, jobs)["jobs"]["limit"] == [None, 4]


def test_a_frame_can_be_a_matrix_of_values_or_of_demands():
    levels = pd.DataFrame([[1.125, 2], [3, 4]], index=["g1", "g2"], columns=["hot", "cold"])
    named = {"levels": [[1.125, 2], [3, 4]], "genes": ["g1", "g2"], "samples": ["hot", "cold"]}
    assert read(Expression, levels) == read(Expression, {"levels": levels}) == named
    assert read(Expression, levels.to_numpy()) == {"levels": named["levels"]}
    assert read(Expression, pd.DataFrame([[1, 2]], columns=[10, 20]))["levels"] == [[1, 2]]
    for ids in ([0, 1], ["a", "b"]):
        demands = pd.DataFrame([[0, 2.125], [0, 0]], index=ids, columns=ids)
        pairs = read(Plan, {"edges": [(*ids, 1)], "pairs": demands})["pairs"]
        assert pairs == {"u": ids[:1], "v": ids[1:], "weight": [2.125]}


def test_a_networkx_graph_gives_what_the_problem_declares():
    graph = nx.Graph(terminals=[3])
    graph.add_weighted_edges_from(ROWS[:2], colour="red")
    graph.add_node(9, pos=np.array([1, 2]), weight=np.float32(4))
    assert read(Plan, graph, fields={"depot": 1}, warns=["terminals are left out"]) == {
        "edges": {"u": [1, 2], "v": [2, 3], "length": [3, 4]},
        "nodes": {"id": [1, 2, 3, 9], "x": [None] * 3 + [1], "y": [None] * 3 + [2], "weight": [None] * 3 + [4]},
        "depot": 1,
    }
    directed = nx.MultiDiGraph([(2, 1, {"cost": 7}), (2, 1, {"cost": 8})])
    assert read(Multicast, directed)["arcs"] == {"u": [2, 2], "v": [1, 1], "cost": [7, 8]}


def test_nodes_that_are_tuples_are_known_by_their_text():
    edges = read(Simple, nx.grid_2d_graph(1, 2), warns=["known by their text", "is 1"])["edges"]
    assert edges == {"u": ["(0, 0)"], "v": ["(0, 1)"], "cost": [1]}


def test_set_values_are_converted_by_their_declared_kind():
    fields = {"machines": "3", "budget": "null", "split": "Yes", "code": "007", "speeds": "1, 2.5"}
    assert read(Shop, {}, fields=fields) == {
        "speeds": [1, 2.5],
        "machines": 3,
        "budget": None,
        "split": True,
        "code": "007",
    }
    assert read(Shop, {"speeds": [9]}, fields={"speeds": "[4]"}) == read(Shop, {}, fields={"speeds": "4"})


@pytest.mark.parametrize(
    ("flags", "fault"),
    [
        ({"fields": {"machnies": "3"}}, "--set: unknown field 'machnies'; did you mean 'machines'"),
        ({"fields": {"machines": "three"}}, "--set machines: 'three' is not a number"),
        ({"fields": {"jobs": "jobs.csv"}}, "--table jobs=FILE"),
        ({"tables": {"machines": "a.csv"}}, "--set machines=VALUE"),
        ({"tables": {"jobs": "absent.csv"}}, "there is no file or folder absent.csv"),
        ({"decimal": "x"}, "--decimal takes"),
    ],
)
def test_a_wrong_flag_is_named(flags, fault):
    with pytest.raises(Unreadable, match=fault):
        read(Shop, {}, **flags)


def test_a_random_instance_follows_from_its_size_and_seed():
    first, again, other = (plain(read_instance(CONNECTION_TIME, f"random:20{seed}")) for seed in ("", ":0", ":1"))
    assert first == again != other


@pytest.mark.parametrize("source", ["random:0", "random:1000000000000", "random:-3", "random:", "random:5:x"])
def test_an_absurd_random_instance_is_refused(source):
    with pytest.raises(Unreadable, match=r"(?i)size"):
        read_instance(CONNECTION_TIME, source)


def test_a_source_has_a_short_name(tmp_path):
    sources = ["topohub:sndlib/germany50", "a/SiouxFalls_net.tntp", "rdd_0.2_inst_0", "b.csv.gz", tmp_path, {}]
    assert list(map(name_of, sources)) == ["germany50", "SiouxFalls", "rdd_0.2_inst_0", "b", tmp_path.name, None]


def test_a_solution_is_read_alone_or_from_a_result_line(save):
    solution = {"schedule": {"edge": [0]}}
    for held in (solution, {"problem": CONNECTION_TIME.id, "solution": solution}):
        assert read_solution(CONNECTION_TIME, save(json.dumps(held), "s.json")) == solution
    for text in ('{"solution": null}', '{"problem": "other", "solution": {}}', "[]", "{}\n{}"):
        with pytest.raises(Unreadable, match=r"s\.json"):
            read_solution(CONNECTION_TIME, save(text, "s.json"))


def test_json_and_mappings_load_no_heavy_library(save):
    script = (
        "import sys; from spanloom.formats import read_instance; from spanloom_tasks.core import catalogue\n"
        "before = set(sys.modules); problem = catalogue.load('trees.count-by-leaves')\n"
        "own = set(sys.modules) - before\n"
        "read_instance(problem, sys.argv[1]); read_instance(problem, {}, fields={'node_count': '3'})\n"
        "print(sorted({'polars', 'pandas', 'networkx', 'scipy', 'python_calamine'} & (set(sys.modules) - own)))"
    )
    output = subprocess.check_output([sys.executable, "-c", script, save('{"node_count": 3}', "a.json")], text=True)
    assert output == "[]\n"


def test_a_frame_keeps_the_largest_integer_ids():
    assert read(Plan, pl.DataFrame({"u": [2**63 - 1], "v": [1], "length": [1]}))["edges"]["u"] == [2**63 - 1]
