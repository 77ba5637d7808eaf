import pytest

from spanloom.errors import Unreadable
from tests.producer.formats import samples
from tests.producer.formats.declared import Lateness, Multicast, Plan, Shop, Simple, Wireless, read
from tests.producer.formats.samples import EDGES, NETWORKS, collection, line

DEGREE_KM = pytest.approx(111.195, abs=1e-3)


def gml(nodes, edges):
    blocks = [f"node [ id {at} {more} ]" for at, more in enumerate(nodes)]
    return "graph [ " + " ".join(blocks + [f"edge [ source {u} target {v} ]" for u, v in edges]) + " ]"


@pytest.mark.parametrize("kind", NETWORKS)
@pytest.mark.parametrize("name", ["network", "network.gr", "network.txt"])
def test_every_format_is_told_by_its_content(save, kind, name):
    instance = read(Plan, save(NETWORKS[kind], name))
    assert instance["edges"] == EDGES
    assert instance["nodes"]["id"] == [1, 2, 3]


@pytest.mark.parametrize("kind", NETWORKS)
def test_every_format_gives_arcs_both_ways_with_the_value_that_is_asked_for(save, kind):
    arcs = read(Multicast, save(NETWORKS[kind].encode("utf-16"), "network"), fields={"source": "1"})["arcs"]
    both_ways = [(1, 2, 3), (1, 3, 5), (2, 1, 3), (2, 3, 4), (3, 1, 5), (3, 2, 4)]
    assert sorted(zip(arcs["u"], arcs["v"], arcs["cost"], strict=True)) == both_ways


def test_a_tntp_network_finds_its_trips_and_nodes(save, tmp_path):
    path = save(NETWORKS["tntp"], "Town_net.tntp")
    save("<TOTAL OD FLOW> 16\n<END OF METADATA>\nOrigin 1\n1 : 9; 2 : 3.0; 3 : 0;\nOrigin 2\n1 : 4;", "Town_trips.tntp")
    save("Node X Y ;\n1 0 0 ;\n3 3 4 ;\n", "town_node.tntp")
    nodes = {"id": [1, 2, 3], "x": [0, None, 3], "y": [0, None, 4]}
    assert read(Plan, path) == {"edges": EDGES, "nodes": nodes, "pairs": {"u": [1], "v": [2], "weight": [7]}}
    assert read(Plan, tmp_path) == read(Plan, path)
    assert read(Plan, path, columns={"length": "free_flow_time"})["edges"]["length"] == [30, 40, 50]
    assert "pairs" not in read(Plan, path, fields={"depot": "2"}, warns=["demands are left out"])


def test_opposite_links_merge_into_the_shorter_and_zones_are_reported(save):
    text = "<FIRST THRU NODE> 2\n" + NETWORKS["tntp"].replace("2 1 9 3", "2 1 9 2")
    assert read(Plan, save(text, "a_net.tntp"), warns=["zones", "changed 1 edge"])["edges"]["length"] == [2, 4, 5]


def test_topohub_gives_names_and_demands():
    instance = read(Plan, "topohub:sndlib/germany50")
    assert (len(instance["edges"]["u"]), len(instance["pairs"]["u"])) == (88, 662)
    assert (instance["nodes"]["name"][0], instance["edges"]["length"][0]) == ("Aachen", 61.63)


def test_a_typed_node_is_found_by_id_or_name_whatever_the_type_of_the_ids():
    assert read(Plan, "topohub:topozoo/Abilene", fields={"depot": "1"})["depot"] == "1"
    assert read(Plan, "topohub:topozoo/Abilene", fields={"depot": "Chicago"})["depot"] == "1"
    fields = {"source": "Aachen", "destinations": "Berlin, 7"}
    assert read(Multicast, "topohub:sndlib/germany50", fields=fields)["destinations"] == [3, 7]


@pytest.mark.parametrize("key", ["germany50", "sndlib/germany5", "../data/sndlib/germany50"])
def test_an_unknown_topohub_network_gets_a_suggestion(key):
    with pytest.raises(Unreadable, match="did you mean 'sndlib/germany50'"):
        read(Plan, f"topohub:{key}")


def test_sndlib_lengths_are_kilometres_and_its_demands_add_up(save):
    instance = read(Plan, save(samples.SNDLIB, "a.txt"), warns=["kilometres"])
    assert instance["edges"] == {"u": ["West"], "v": ["East"], "length": [DEGREE_KM]}
    assert instance["pairs"] == {"u": ["West"], "v": ["East"], "weight": [5.5]}
    planar = save(samples.SNDLIB.replace("1.00 0.00 )", "300 400 )"), "b.txt")
    assert read(Plan, planar, warns=["plane"])["edges"]["length"] == [500]


def test_terminals_become_pairs_or_a_source_and_destinations(save):
    path = save(NETWORKS["pace"], "a.gr")
    assert read(Plan, path)["pairs"] == {"u": [3, 3, 1], "v": [1, 2, 2]}
    instance = read(Multicast, path, warns=["first terminal, 3, is the source"])
    assert (instance["source"], instance["destinations"]) == (3, [1, 2])
    assert read(Multicast, path, fields={"source": "1"})["destinations"] == [3, 2]


@pytest.mark.parametrize(("kind", "lengths"), [("EUC_2D", [3, 5, 4]), ("CEIL_2D", [4, 6, 4]), ("ATT", [2, 2, 2])])
def test_tsplib_lengths_are_rounded_as_it_prescribes(save, kind, lengths):
    assert read(Plan, save(samples.TSPLIB.replace("EUC_2D", kind), "a.tsp"))["edges"]["length"] == lengths


def test_tsplib_geo_coordinates_are_degrees_and_minutes(save):
    text = "DIMENSION: 2\nEDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n1 0 0\n2 0 1.30\n"
    instance = read(Plan, save(text, "a.tsp"))
    assert (instance["edges"]["length"], instance["nodes"]["x"]) == ([167], [0, pytest.approx(1.5)])


@pytest.mark.parametrize(
    ("layout", "numbers"),
    [
        ("UPPER_ROW", "1 2 3 4 5 6"),
        ("LOWER_COL", "1 2 3 4 5 6"),
        ("LOWER_DIAG_ROW", "0 1 0 2 4 0\n3 5 6 0"),
        ("UPPER_COL", "1 2 4 3 5 6"),
        ("FULL_MATRIX", "0 1 2 3 1 0 4 5 2 4 0 6 3 5 6 0"),
    ],
)
def test_tsplib_matrices_read_in_every_layout(save, layout, numbers):
    edges = read(Plan, save(samples.TSPLIB_MATRIX.format(layout, numbers), "a.tsp"))["edges"]
    assert edges == {"u": [1, 1, 1, 2, 2, 3], "v": [2, 3, 4, 3, 4, 4], "length": [1, 2, 3, 4, 5, 6]}


def test_a_problem_on_points_gets_no_edges_from_a_set_of_points(save):
    nodes = {"id": [1, 2, 3], "x": [0, 3.2, 3.2], "y": [0, 0, 4]}
    assert read(Wireless, save(samples.TSPLIB, "a.tsp")) == {"nodes": nodes}


def test_a_flowtime_file_has_a_depot_and_weights(save):
    assert read(Plan, save(samples.FLOWTIME, "euclidean3-1")) == {
        "edges": {"u": [1, 1, 2], "v": [2, 3, 3], "length": [3, 5, 4]},
        "nodes": {"id": [1, 2, 3], "weight": [0, 10, 20]},
        "depot": 1,
    }


def test_a_lateness_file_has_due_dates(save):
    instance = read(Lateness, save(samples.LATENESS, "n_3_rdd_0.2_inst_0"))
    assert instance["edges"] == {"u": [0, 1, 0], "v": [1, 2, 2], "length": [3, 4, 5]}
    assert instance["pairs"] == {"u": [0, 1], "v": [1, 2], "due": [7, 0]}


def test_an_edge_list_is_not_taken_for_a_lateness_file(save):
    assert read(Plan, save("3 1 1\n1 2 4\n2 3 5\n", "graph"), warns=["no header"])["edges"]["u"] == [3, 1, 2]


def test_an_expanding_search_instance_is_gathered_from_its_folders(save, tmp_path):
    for folder in ("coordinates", "probs"):
        (tmp_path / folder).mkdir()
    save("0\n1\n", "probs/probabilities_n1_rep1.dat")
    instance = read(Plan, save("0\t0\t0\n1\t2\t3\n", "coordinates/coordinates_n1_rep1.dat"), warns=["full density"])
    assert (instance["edges"]["length"], instance["nodes"]["weight"], instance["depot"]) == ([6], [0, 1], 0)


def test_dimacs_finds_its_coordinates(save):
    save("p aux sp co 2\nv 1 0 0\nv 2 1000000 0\n", "a.co")
    assert read(Plan, save("p edge 2 1\ne 1 2\n", "a.col"), warns=["kilometres"])["edges"]["length"] == [DEGREE_KM]


def test_a_missing_coordinate_is_estimated_from_neighbours_even_across_the_date_line(save):
    text = gml(["Longitude 179 Latitude 0", "", "Longitude -179 Latitude 0"], [(0, 1), (1, 2)])
    instance = read(Plan, save(text, "a.gml"), warns=["1 node are missing", "kilometres"])
    assert instance["edges"]["length"] == [DEGREE_KM, DEGREE_KM]


def test_a_component_without_coordinates_gets_the_median_length(save):
    text = gml(["graphics [ x 0 y 0 ]", "x 3 y 4", "", ""], [(0, 1), (2, 3)])
    assert read(Plan, save(text, "a.gml"), warns=["plane", "is 5 for 1 edge"])["edges"]["length"] == [5, 5]


def test_gml_may_repeat_labels_and_edges(save):
    path = save(gml(['label "K&#246;ln"', 'label "K&#246;ln"'], [(0, 1), (1, 0), (1, 1)]), "a.gml")
    instance = read(Plan, path, warns=["neither lengths nor coordinates"])
    assert (instance["nodes"]["name"], instance["edges"]["length"]) == (["Köln", "Köln"], [1, 1, 1])
    assert read(Simple, path, warns=["neither", "simple graph"])["edges"] == {"u": [0], "v": [1], "cost": [1]}
    with pytest.raises(Unreadable, match="2 nodes are named 'Köln'"):
        read(Plan, path, fields={"depot": "Köln"})


def test_a_node_table_is_laid_over_a_networks_nodes(save):
    path = save(gml(['label "a"', 'label "b"'], [(0, 1)]), "a.gml")
    nodes = save("town,x,y,population\nb,3,4,20\na,0,0,10\n", "n.csv")
    instance = read(Plan, path, tables={"nodes": nodes}, columns={"id": "town"}, warns=["plane"])
    assert instance["nodes"] == {"id": [0, 1], "name": ["a", "b"], "x": [0, 3], "y": [0, 4], "weight": [10, 20]}
    assert instance["edges"]["length"] == [5]


def test_geojson_lines_meet_at_their_ends_and_are_measured_along_their_course(save):
    text = collection(
        line([[0, 0], [1, 0, 99], [2, 0]], built="yes"),
        line([[[2, 1e-9], [2, 0.5]], [[2, 0.5], [2, 1]]], "MultiLineString"),
        line([2, 0], "Point", name="Hub"),
        line([[[0, 0], [1, 1], [1, 0], [0, 0]]], "Polygon"),
    )
    edges = read(Plan, save(text, "a.json"), warns=["1 feature (Polygon)", "along the line"])["edges"]
    assert (edges["u"], edges["v"], edges["built"]) == ([1, "Hub"], ["Hub", 2], [True, None])
    assert [edges["length"][0] / 2, edges["length"][1]] == [DEGREE_KM, DEGREE_KM]


def test_projected_geojson_is_planar_and_a_broken_line_shares_its_length(save):
    crs = {"type": "name", "properties": {"name": "EPSG:25832"}}
    pieces = line([[[0, 0], [1, 0]], [[5, 0], [8, 0]]], "MultiLineString", length=100)
    path = save(collection(pieces, line([[1, 0], [4, 4]]), crs=crs), "a.geojson")
    assert read(Plan, path, warns=["several pieces", "in the plane"])["edges"]["length"] == [25, 75, 5]


def test_a_junction_in_the_middle_of_a_line_is_reported(save):
    text = collection(line([[0, 0], [1, 0], [2, 0]], length=1), line([[1, 0], [1, 1]], length=1))
    read(Plan, save(text, "a.geojson"), warns=["pass through 1 node"])


def test_a_problem_without_a_network_says_so(save):
    with pytest.raises(Unreadable, match="is a network, but this problem takes none"):
        read(Shop, save(NETWORKS["gml"], "a.gml"))
