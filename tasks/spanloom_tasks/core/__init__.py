"""All that a problem's module needs to declare itself."""

from spanloom_tasks.core.bounds import Sense
from spanloom_tasks.core.context import Context, Deadline
from spanloom_tasks.core.errors import Infeasible, Invalid, NotFound, OutOfTime, Refused, require, shown
from spanloom_tasks.core.kernels import inner, kernel
from spanloom_tasks.core.kinds import (
    BigInt,
    Flags,
    FloatMatrix,
    Floats,
    IntMatrix,
    Ints,
    Labels,
    NodeRef,
    NodeRefs,
    Texts,
)
from spanloom_tasks.core.problem import Answer, Method, Problem, Scale
from spanloom_tasks.core.records import NodeTable, NoOptions, Record, Table, field
from spanloom_tasks.core.roles import Role

__all__ = [
    "Answer", "BigInt", "Context", "Deadline", "Flags", "FloatMatrix", "Floats", "Infeasible", "IntMatrix", "Ints",
    "Invalid", "Labels", "Method", "NoOptions", "NodeRef", "NodeRefs", "NodeTable", "NotFound", "OutOfTime", "Problem",
    "Record", "Refused", "Role", "Scale", "Sense", "Table", "Texts", "field", "inner", "kernel", "require",
    "shown",
]  # fmt: skip
