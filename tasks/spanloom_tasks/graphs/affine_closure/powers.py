"""The paper's closure of clauses that each move by a constant vector.

A(k) joins the relation's domain to its range by a sum of k of the vectors. It holds the k-th power of the relation.
"""

from functools import cached_property

from spanloom_tasks.core import Invalid
from spanloom_tasks.graphs.affine_closure.library import Map, Point, islpy
from spanloom_tasks.graphs.affine_closure.model import Instance


class Powers:
    def __init__(self, instance: Instance) -> None:
        self._instance, self._relation = instance, instance.relation
        self._k = "k" + "_" * max(map(len, instance.symbols), default=0)  # unlike any symbol

    def closure(self) -> Map:
        """The union of A(k) from k = 1. The paper's examples start at 0, which adds false pairs."""
        return self._joined(">= 1").coalesce()

    def are_exact(self) -> bool:
        """Whether A(k) is the k-th power for all k, by induction. Trying k = 2 first often refutes it quickly."""
        relation, k = self._relation, self._k
        return bool(
            self._joined("= 1").is_subset(relation)
            and self._joined("= 2").is_subset(relation.apply_range(relation))
            and self._joined(f"= {k} + 1").is_subset(relation.apply_range(self._joined(f"= {k}")))
        )

    def unrolls(self, closure: Map) -> bool:
        """Whether each pair is a step, or a step and then a pair, and no vectors add up to zero.

        Then the closure is exact, by induction on the most vectors that add up to a pair's difference.
        """
        sums = self._sums(">= 1")
        acyclic = sums.intersect(islpy().Map.identity(sums.get_space())).is_empty()
        return bool(acyclic and closure.is_subset(self._relation.union(self._relation.apply_range(closure))))

    def _joined(self, how_many: str) -> Map:
        domain, range_ = self._relation.domain().coalesce(), self._relation.range().coalesce()
        return self._sums(how_many).intersect_domain(domain).intersect_range(range_)

    def _sums(self, how_many: str) -> Map:
        """The pairs whose difference is a sum of vectors, the number of which meets a condition."""
        isl, relation, k = islpy(), self._relation, self._k
        axes, name = range(relation.dim(isl.dim_type.in_)), relation.get_tuple_name(isl.dim_type.in_) or ""
        times = [f"t{number}" for number in range(len(self._vectors))] or ["t0"]
        rules = [f"{' + '.join(times)} {how_many}", *(f"{time} >= 0" for time in times)]
        for axis in axes:
            moves = "".join(f" + {vector[axis]} * t{number}" for number, vector in enumerate(self._vectors))
            rules.append(f"y{axis} = x{axis}{moves}")
        source, target = (name + "[" + ", ".join(f"{letter}{axis}" for axis in axes) + "]" for letter in "xy")
        head, positive = (f"[{k}] -> ", f"{k} >= 1 and ") if k in how_many else ("", "")
        text = f"{head}{{ {source} -> {target} : {positive}exists {', '.join(times)} : {' and '.join(rules)} }}"
        return isl.Map(text, context=relation.get_ctx()).compute_divs().coalesce()

    @cached_property
    def _vectors(self) -> list[Point]:
        kind, vectors = islpy().dim_type.set, set[Point]()
        for row, step in enumerate(self._instance.steps):
            moves = step.deltas().project_out_all_params()
            if not moves.is_empty():
                if not moves.is_singleton():
                    raise Invalid(f"clauses, row {row} does not move by one constant vector; use isl or enumerate")
                point = moves.sample_point()
                vectors.add(tuple(point.get_coordinate_val(kind, axis).to_python() for axis in range(moves.dim(kind))))
        return sorted(vectors)
