"""The arguments and flags that commands share."""

from typing import Annotated, Literal

from typer import Argument, Option

Problem = Annotated[str, Argument(metavar="PROBLEM", help="A problem's id; `spanloom problems` lists them.")]
Input = Annotated[
    str, Argument(metavar="INPUT", help="A file, a folder of tables, topohub:GROUP/NAME or random:SIZE[:SEED].")
]
Work = Annotated[
    list[str],
    Argument(
        metavar="PROBLEM INPUT... | JOBS.jsonl | STUDY.toml",
        help="A problem's id and its instances, each a file, a folder of tables, topohub:GROUP/NAME or "
        "random:SIZE[:SEED]. Or a file of jobs or a study, for which the flags are defaults.",
    ),
]
BatchId = Annotated[str, Argument(metavar="BATCH", help="A batch's id; `spanloom batches` lists them.")]

Method = Annotated[str, Option(metavar="NAME", help="`spanloom problems ID` lists the methods.")]
Options = Annotated[list[str] | None, Option("--option", metavar="NAME=VALUE", help="An option of the method.")]
Seed = Annotated[int, Option(metavar="N", help="The run's seed, or the one from which repetitions get theirs.")]
Repeat = Annotated[int | None, Option(metavar="N", help="Run a randomized method with so many seeds.")]
TimeLimit = Annotated[float | None, Option(metavar="SECONDS", help="For each run; 10 unless --effort is given.")]
Effort = Annotated[int | None, Option(metavar="ROUNDS", help="Search for so many rounds, which replays exactly.")]
MemoryLimit = Annotated[str | None, Option(metavar="SIZE", help="For each run, such as 500MB or 2GB.")]

Fields = Annotated[list[str] | None, Option("--set", metavar="FIELD=VALUE", help="A scalar or list of the instance.")]
Tables = Annotated[list[str] | None, Option("--table", metavar="NAME=FILE", help="A table from a file of its own.")]
Columns = Annotated[
    list[str] | None, Option("--column", metavar="NAME=THEIR_NAME", help="What a column is called in your files.")
]
Encoding = Annotated[str | None, Option(metavar="NAME", help="The text files' encoding, where it cannot be told.")]
Decimal = Annotated[str | None, Option(metavar="MARK", help="The tables' decimal mark, where it cannot be told.")]

Fresh = Annotated[bool, Option("--fresh", help="Compute every run, even one whose answer is stored.")]
Keep = Annotated[Literal["all", "best"], Option(help="Store all solutions, or the best of each summary row.")]
Workers = Annotated[int | None, Option(metavar="N", min=1, help="Local worker processes; one a core by default.")]
Json = Annotated[bool, Option("--json", help="Print lines of JSON, and nothing else on standard output.")]
Out = Annotated[
    list[str] | None,
    Option(
        metavar="[TABLE=]FILE",
        help="Also write a .csv, .xlsx, .parquet, .jsonl, .json or .geojson file, or a batch's .html report. TABLE is "
        "runs, summary or a table of the solution. May be repeated.",
    ),
]
DryRun = Annotated[
    bool, Option("--dry-run", help="Only read the inputs, count the runs and give their worst-case time.")
]
Host = Annotated[
    str, Option("--address", metavar="HOST", help="Where Flower listens; beyond loopback it needs a login.")
]
Port = Annotated[int, Option(metavar="N", min=1, max=65535, help="Flower's port.")]
