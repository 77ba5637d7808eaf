"""The instance and the solution."""

from collections.abc import Mapping
from functools import cached_property, reduce
from typing import Any

from spanloom_tasks.core import Ints, Invalid, Record, Table, Texts, field, shown
from spanloom_tasks.core.errors import unknown
from spanloom_tasks.graphs.affine_closure.library import Map, islpy


class Parameters(Table):
    name: Texts = field("A symbol of the clauses.")
    value: Ints = field("Its value.")


class Instance(Record):
    clauses: Texts = field("The steps, each an isl map such as `[n] -> { [i] -> [i+1] : 0 <= i < n }`.")
    parameters: Parameters | None = field("A value for every symbol, at which the pairs are counted.", default=None)

    def validate(self) -> None:
        if not len(self.clauses):
            raise Invalid("clauses is empty; give at least one")
        symbols = self.symbols
        if self.parameters is not None:
            names = self.parameters.name.tolist()
            for name in names:
                if name not in symbols:
                    raise unknown("symbol", name, symbols)
                if names.count(name) > 1:
                    raise Invalid(f"parameters gives {shown(name)} twice")
            if missing := [symbol for symbol in symbols if symbol not in names]:
                raise Invalid(f"parameters gives no value for {shown(missing[0])}")

    @cached_property
    def isl_context(self) -> Any:
        return islpy().Context()

    @cached_property
    def steps(self) -> list[Map]:
        isl, steps = islpy(), list[Map]()
        for row, text in enumerate(self.clauses):
            if (step := self.read(text)) is None:
                raise Invalid(
                    f"clauses, row {row}: {shown(text)} is not an isl map between integer tuples, with affine terms"
                )
            steps.append(step)
            for side in isl.dim_type.in_, isl.dim_type.out:
                if step.dim(side) != steps[0].dim(isl.dim_type.in_):
                    raise Invalid(f"clauses, row {row}: all tuples must have the same length")
                if step.get_tuple_name(side) != steps[0].get_tuple_name(isl.dim_type.in_):
                    raise Invalid(f"clauses, row {row}: all tuples must have one name; make the name a coordinate")
        return steps

    @cached_property
    def relation(self) -> Map:
        return reduce(lambda union, step: union.union(step), self.steps)

    @cached_property
    def symbols(self) -> list[str]:
        kind = islpy().dim_type.param
        return list(dict.fromkeys(name for step in self.steps for name in step.get_var_names(kind)))

    @cached_property
    def values(self) -> dict[str, int] | None:
        """None if symbols are left without values."""
        if self.parameters is None:
            return None if self.symbols else {}
        return dict(zip(self.parameters.name.tolist(), self.parameters.value.tolist(), strict=True))

    def read(self, text: str) -> Map | None:
        isl = islpy()
        if text.partition("}")[2].strip() or "rat:" in text.replace(" ", ""):  # isl ignores all after the first map
            return None
        try:
            step = isl.Map(text, context=self.isl_context)
            return None if "#none" in str(step.get_space()) else step.flatten()
        except (isl.Error, ValueError):
            return None


class Solution(Record):
    closure: str = field("An isl map that holds every pair joined by one or more steps.")
    exact: bool = field("Whether it is proved to hold no other pair.")
    symbolic: bool = field("Whether it holds for all values of the symbols, and not just for those given.")
    powers_exact: bool | None = field(
        "From `commuting-powers`: whether, for every k and all values, its k-th relation is exactly k steps. "
        "Null from other methods, or if the time ran out first.",
        default=None,
    )


def at_values(relation: Map, values: Mapping[str, int]) -> Map:
    """The relation without parameters that these values make of it."""
    isl = islpy()
    kind = isl.dim_type.param
    for place, name in enumerate(relation.get_var_names(kind)):
        relation = relation.fix_val(kind, place, isl.Val(str(values[name]), context=relation.get_ctx()))
    return relation.project_out(kind, 0, relation.dim(kind))
