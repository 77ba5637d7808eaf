"""How fast a large table loads, beside Polars reading the same file with no checks: `python -m benchmarks.reading`."""

import argparse
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from benchmarks.tables import hardware, print_table
from spanloom.formats import read_instance
from spanloom_tasks.core import catalogue

TARGET_SECONDS_A_MILLION_ROWS = 3.0


def edge_table(rows: int) -> pl.DataFrame:
    rng = np.random.default_rng(0)
    tails, heads = rng.integers(rows // 3 + 1, size=(2, rows))
    lengths = rng.uniform(1, 5000, rows).round(2)
    return pl.DataFrame({"u": tails, "v": heads, "length": lengths, "built": rng.random(rows) < 0.5})


def saved_ways(edges: pl.DataFrame, folder: Path) -> Iterator[tuple[str, Path, Callable[[Path], Any]]]:
    """Each way of saving the table, its file, and the bare Polars call that reads it."""
    named = edges.with_columns(pl.format("Stadt {}", end).alias(end) for end in "uv")
    path = folder / "edges.csv"
    edges.write_csv(path)
    yield "CSV", path, pl.read_csv
    named.write_csv(path)
    yield "CSV, text ids", path, pl.read_csv
    named.write_csv(path, quote_style="always")
    yield "CSV, text ids, all quoted", path, pl.read_csv
    path.write_text("Roads\n\n" + edges.write_csv(separator=";", decimal_comma=True), "utf-16", newline="\r\n")
    yield "UTF-16, title, decimal commas", path, _read_european
    edges.write_parquet(path := folder / "edges.parquet")
    yield "Parquet", path, pl.read_parquet


def _read_european(path: Path) -> pl.DataFrame:
    return pl.read_csv(path.read_text("utf-16").encode(), separator=";", decimal_comma=True, skip_lines=2)


def measure(rows: int) -> Iterator[list[object]]:
    problem, edges = catalogue.load("construction.connection-time"), edge_table(rows)
    with tempfile.TemporaryDirectory() as folder:
        for way, path, bare in saved_ways(edges, Path(folder)):
            start, processor_start = time.perf_counter(), time.process_time()
            read = read_instance(problem, path)["edges"]
            seconds, processor = time.perf_counter() - start, time.process_time() - processor_start
            if not np.array_equal(read["length"], edges["length"]):
                raise SystemExit(f"{way}: the lengths were misread")
            start = time.perf_counter()
            bare(path)
            met = seconds < TARGET_SECONDS_A_MILLION_ROWS * rows / 1e6
            yield [way, seconds, processor, time.perf_counter() - start, "yes" if met else "no"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    rows = parser.parse_args().rows
    print(hardware())
    header = ["saved as", "seconds", "CPU seconds", "Polars alone", "under 3 s a million rows"]
    print_table(f"Reading {rows:,} edges", header, measure(rows))


if __name__ == "__main__":
    main()
