"""The instance and the solution."""

import math
from functools import cached_property

import numpy as np

from spanloom_tasks.core import FloatMatrix, Floats, IntMatrix, Ints, Invalid, Record, Role, Texts, field, shown


class Instance(Record):
    positions: FloatMatrix = field("Where each gene lies: a row for each chromosome, a column for each gene.")
    max_gap: float = field("The greatest distance between neighbours in a chain.", minimum=0)
    circumferences: Floats | None = field(
        "For each chromosome, its length if it is circular, and null if it is linear. By default all are linear.",
        default=None,
        above=0,
        null=math.inf,
    )
    chromosome_names: Texts | None = field("A name for each chromosome.", default=None, role=Role.NAME)
    gene_names: Texts | None = field("A name for each gene.", default=None, role=Role.NAME)

    def validate(self) -> None:
        chromosomes, genes = self.positions.shape
        if not self.positions.size:
            raise Invalid("positions needs at least one chromosome and one gene")
        for name, count, what in (
            ("circumferences", chromosomes, "chromosome"),
            ("chromosome_names", chromosomes, "chromosome"),
            ("gene_names", genes, "gene"),
        ):
            if (given := getattr(self, name)) is not None and len(given) != count:
                raise Invalid(f"{name} needs one entry for each {what}: {count:,}, not {len(given):,}")
        for chromosome, (row, length) in enumerate(zip(self.positions, self.lengths, strict=True)):
            if length < math.inf and (outside := (row < 0) | (row >= length)).any():
                raise Invalid(
                    f"positions, row {chromosome}, column {outside.argmax()}: {shown(row[outside.argmax()])} is off "
                    f"its circular chromosome, which runs from 0 to just below {shown(length)}"
                )

    @cached_property
    def lengths(self) -> Floats:
        """Each chromosome's circumference. A line is a ring of infinite length."""
        return np.full(len(self.positions), math.inf) if self.circumferences is None else self.circumferences

    @cached_property
    def orders(self) -> IntMatrix:
        """Each chromosome's genes by rising position."""
        return np.argsort(self.positions, axis=1)


class Solution(Record):
    team: Ints = field("For each gene, the smallest gene number in its team. Genes are numbered from 0.")
