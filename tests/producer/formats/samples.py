"""One small network in every format, and a writer of minimal workbooks."""

import io
import json
import zipfile
from xml.sax.saxutils import escape

EDGES = {"u": [1, 2, 1], "v": [2, 3, 3], "length": [3.0, 4.0, 5.0]}
"""The triangle that each of `NETWORKS` holds. Where there are coordinates, they are (0, 0), (3, 0) and (3, 4)."""


def line(coordinates, kind="LineString", **properties):
    return {"type": "Feature", "properties": properties, "geometry": {"type": kind, "coordinates": coordinates}}


def collection(*features, **members):
    return json.dumps({"type": "FeatureCollection", "features": features, **members})


NETWORKS = {
    "tntp": "<NUMBER OF NODES> 3\n<NUMBER OF LINKS> 6\n<END OF METADATA>\n~ from to capacity length time ;\n"
    "1 2 9 3 30 ;\n2 3 9 4 40 ;\n1 3 9 5 50 ;\n2 1 9 3 30 ;\n3 2 9 4 40 ;\n3 1 9 5 50 ;\n",
    "graphml": '<?xml version="1.0"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    '<key id="d" for="edge" attr.name="Distance"><default>5</default></key>\n<graph edgedefault="undirected">\n'
    '<node id="1"/><node id="2"/><node id="3"/>\n<edge source="1" target="2"><data key="d">3</data></edge>\n'
    '<edge source="2" target="3"><data key="d">4.0</data></edge>\n<edge source="1" target="3"/>\n</graph></graphml>',
    "gml": 'Creator "a [test]"\ngraph [\n # a comment\n node [ id 1 ] node [ id 2 ] node [ id 3 ]\n'
    " edge [ source 1 target 2 value 3 ]\n edge [ source 2 target 3 value 4e0 ]\n"
    " edge [ source 1 target 3 value 5 ]\n]",
    "node-link": '{"directed": false, "graph": {"terminals": []}, "nodes": [{"id": 1}, {"id": 2}, {"id": 3}], '
    '"links": [{"source": 1, "target": 2, "weight": 3}, {"source": 2, "target": 3, "weight": 4}, '
    '{"source": 1, "target": 3, "weight": 5}]}',
    "geojson": collection(
        line([[0, 0], [3, 0]], from_node=1, to_node=2, length=3),
        line([[3, 0], [3, 4]], from_node=2, to_node=3, length=4),
        line([[0, 0], [3, 4]], from_node="1", to_node="3", length="5"),
    ),
    "steinlib": '33d32945 STP File, STP Format Version 1.0\nSection Comment\nName "t"\nEnd\nSection Graph\nNodes 3\n'
    "Edges 3\nE 1 2 3\nE 2 3 4\nE 1 3 5\nEnd\nSection Coordinates\nDD 1 0 0\nDD 2 3 0\nDD 3 3 4\nEnd\nEOF\n",
    "pace": "SECTION Graph\nNodes 3\nEdges 3\nE 1 2 3\nE 2 3 4\nE 1 3 5\nEND\n\nSECTION Terminals\nTerminals 3\n"
    "T 3\nT 1\nT 2\nEND\n\nSECTION Tree Decomposition\ns td 1 3 3\nEND\n\nEOF\n",
    "dimacs": "c a triangle\np sp 3 6\na 1 2 3\na 2 3 4\na 1 3 5\nc the way back\na 2 1 3\na 3 2 4\na 3 1 5\n",
    "networkx edge list": "1 2 {'weight': 3}\n2 3 {'weight': 4}\n1 3 {'weight': 5}\n",
}
SNDLIB = """?SNDlib native format; type: network; version: 1.0
# a comment
NODES (
  West ( 0.00 0.00 )
  East ( 1.00 0.00 )
)
LINKS (
  L1 ( West East ) 0.00 0.00 0.00 7.00 ( 40.00 3290.00 )
)
DEMANDS (
  D1 ( West East ) 1 2.00 UNLIMITED
  D2 ( East West ) 1 3.50 UNLIMITED
)
ADMISSIBLE_PATHS (
  D1 (
    P_0 ( L1 )
  )
)
"""
TSPLIB = "NAME: t\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3.2 0\n3 3.2 4\nEOF\n"
TSPLIB_MATRIX = "DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {}\nEDGE_WEIGHT_SECTION\n{}\nEOF\n"
FLOWTIME = "3\n0 3 5 \n3 0 4 \n5 4 0 \n10\n20\n"
LATENESS = "3 3 2\n0 1 3\n1 2 4\n0 2 5\n0 1 7\n1 2 0\n"


def workbook(sheets, shared="<sst></sst>"):
    """An .xlsx file. A sheet is a list of rows, or the XML of its rows."""
    space = "http://schemas.openxmlformats.org"
    kinds = f"{space}/officeDocument/2006/relationships"
    listing = "".join(f'<sheet name="{title}" sheetId="{at}" r:id="r{at}"/>' for at, title in enumerate(sheets, 1))
    links = "".join(
        f'<Relationship Id="r{at}" Type="{kinds}/worksheet" Target="worksheets/sheet{at}.xml"/>'
        for at in range(1, len(sheets) + 1)
    )
    main = f'<Relationship Id="r" Type="{kinds}/officeDocument" Target="xl/workbook.xml"/>'
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("_rels/.rels", f"<Relationships>{main}</Relationships>")
        archive.writestr("xl/workbook.xml", f'<workbook xmlns:r="{kinds}"><sheets>{listing}</sheets></workbook>')
        archive.writestr("xl/_rels/workbook.xml.rels", f"<Relationships>{links}</Relationships>")
        archive.writestr("xl/sharedStrings.xml", shared)
        for at, rows in enumerate(sheets.values(), 1):
            body = rows if isinstance(rows, str) else "".join(_row(number, row) for number, row in enumerate(rows, 1))
            archive.writestr(f"xl/worksheets/sheet{at}.xml", f"<worksheet><sheetData>{body}</sheetData></worksheet>")
    return buffer.getvalue()


def _row(number, cells):
    def cell(at, value):
        address = f'r="{"ABCDEFGH"[at]}{number}"'
        if isinstance(value, str):
            return f'<c {address} t="inlineStr"><is><t>{escape(value)}</t></is></c>'
        return f'<c {address} t="{"b" if isinstance(value, bool) else "n"}"><v>{value + 0}</v></c>'

    return f'<row r="{number}">' + "".join(cell(*each) for each in enumerate(cells) if each[1] is not None) + "</row>"
