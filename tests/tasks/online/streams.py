"""What the tests of the online and games families share."""

from hypothesis import strategies as st


def tables(most, least=0, **columns):
    """A table by column, with cells from each column's strategy."""
    rows = st.lists(st.tuples(*columns.values()), min_size=least, max_size=most)
    return rows.map(lambda rows: {name: [row[at] for row in rows] for at, name in enumerate(columns)})


def rows_of(table):
    return list(zip(*table.values(), strict=True))


def scaled(table, factor, *names):
    return {name: [cell * factor for cell in cells] if name in names else cells for name, cells in table.items()}


def put(*path):
    """A spoiler that sets the place in a solution that all but the last argument lead to."""
    *keys, last, value = path

    def spoil(solution):
        for key in keys:
            solution = solution[key]
        solution[last] = value

    return spoil


def assert_within_ratio(outcome, optimum):
    assert outcome.bound <= optimum * (1 + 1e-9)
    assert optimum * (1 - 1e-9) <= outcome.objective <= outcome.solution["ratio"] * optimum * (1 + 1e-9)
