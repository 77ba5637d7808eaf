"""A report as its reader sees it, and a plan small enough to work out by hand."""

import json
from html.parser import HTMLParser

PLAN = "construction.connection-time"
HOSTILE = "</script><img src=x onerror=alert(1)>\"'&{{7*7}}"
STAR = {
    "nodes": {"id": [0, 1, 2, 3, 4], "name": ["Hub", "Near", HOSTILE, "Far", "Safe"], "weight": [1, 4, 3, 2, 1]},
    "edges": {"u": [0, 0, 0, 0], "v": [1, 2, 3, 4], "length": [1, 3, 6, 9], "built": [False, False, False, True]},
    "depot": 0,
}
"""A tenth of the demand is connected at once, half at time 1, four fifths at time 4 and all at time 10."""


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.path, self.tags, self.attributes, self.headings, self.tables = path, [], set(), [], {}
        self._words, self._title, self._open = [], "", None
        self.feed(path.read_text("utf-8"))
        self.text = " ".join(" ".join(self._words).split())

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes |= {name for name, value in attributes if not (name == "href" and value.startswith("#"))}
        self._open = tag
        if tag == "table":
            self.tables[self._title] = self._rows = []
        elif tag == "tr":
            self._rows.append([])
        elif tag in ("td", "th"):
            self._rows[-1].append("")
        elif tag == "h3":
            self._title = ""

    def handle_endtag(self, _):
        self._open = None

    def handle_data(self, data):
        if self._open in ("td", "th"):
            self._rows[-1][-1] = data
        elif self._open == "h2":
            self.headings.append(data.strip())
        elif self._open == "h3":
            self._title = data
        elif self._open == "script" and data.startswith("[["):
            self._rows += json.loads(data)
        if self._open not in ("script", "style"):
            self._words.append(data)

    def column(self, table, name):
        header, *rows = self.tables[table]
        return [row[header.index(name)] for row in rows]
