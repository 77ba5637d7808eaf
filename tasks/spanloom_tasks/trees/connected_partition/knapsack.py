"""The tree knapsack: fold each subtree's table into its parent's, then trace the best choice back."""

import math

import numpy as np

from spanloom_tasks.core import Answer, Context, Infeasible, Ints, NoOptions, kernel
from spanloom_tasks.trees._shared import SLICE_WORK, summed_optimum
from spanloom_tasks.trees.connected_partition.model import NO_FIT, Instance, Solution, from_pieces
from spanloom_tasks.trees.connected_partition.tables import Stocks, Tables, held, lay_out, list_within


def exact(instance: Instance, _: NoOptions, context: Context) -> Answer[Solution]:
    instance.require_room()
    stocks, tables = lay_out(instance, context)
    scratch = np.empty_like(stocks.nodes)
    node, stock = len(instance.nodes) - 1, 0
    while node >= 0:
        context.check_time()
        node, stock = _advance(stocks, tables, node, stock, scratch)
    root = tables.whole[0]
    optimum = tables.cost[tables.start[root] + (len(stocks.nodes) - 1) * tables.width[root]]
    if optimum == math.inf:
        raise Infeasible(NO_FIT)
    top = np.empty_like(instance.tree.order)
    top[instance.tree.order] = _trace(stocks, tables, scratch)
    return summed_optimum(from_pieces(instance, top), optimum, instance.costs, "exact")


@kernel
def _advance(stocks: Stocks, tables: Tables, node: int, stock: int, scratch: Ints) -> tuple[int, int]:
    """Do a slice of work, from this row of the table that this node is folded into, and say where to resume."""
    rows, work = len(stocks.nodes), 0
    while node >= 0 and work < SLICE_WORK:
        if stock == 0:
            _finish_pieces(stocks, tables, tables.whole[node])
            work += rows
        while node and stock < rows and work < SLICE_WORK:
            if stocks.nodes[stock] <= tables.nodes[tables.before[node]]:
                work += _fold_row(stocks, tables, node, stock, scratch)
            stock += 1
        if node == 0 or stock == rows:
            node, stock = node - 1, 0
    return node, stock


@kernel
def _finish_pieces(stocks: Stocks, tables: Tables, table: int) -> None:
    """Let the piece at the top of a whole subtree, a leaf too, become a part."""
    cost, start, width = tables.cost, tables.start[table], tables.width[table]
    for kind in range(len(stocks.size)):
        size = stocks.size[kind]
        for stock in range(len(stocks.nodes) if size < width else 0):
            if stocks.nodes[stock] <= tables.nodes[table] and held(stocks, stock, kind):
                finished = cost[start + (stock - stocks.stride[kind]) * width + size]
                cost[start + stock * width] = min(cost[start + stock * width], finished)


@kernel
def _fold_row(stocks: Stocks, tables: Tables, node: int, stock: int, scratch: Ints) -> int:
    """Combine one row of the parent's table with all rows of the node's that fit with it. Returns the work done."""
    cost, start, width, nodes, before, whole, edge_cost = tables
    old, child = before[node], whole[node]
    fitting = list_within(stocks, len(stocks.nodes) - 1 - stock, nodes[child], scratch)
    for piece in range(min(width[old], nodes[old] - stocks.nodes[stock] + 1)):
        so_far = cost[start[old] + stock * width[old] + piece]
        for position in range(fitting if so_far < math.inf else 0):
            added = scratch[position]
            source, target = start[child] + added * width[child], start[node] + (stock + added) * width[node] + piece
            cost[target] = min(cost[target], so_far + cost[source] + edge_cost[node])
            for joined in range(1, min(width[child], width[node] - piece) if piece else 0):
                cost[target + joined] = min(cost[target + joined], so_far + cost[source + joined])
    return int(fitting * width[old] * width[child])


@kernel
def _trace(stocks: Stocks, tables: Tables, scratch: Ints) -> Ints:
    """For each node the top of its part, or -1. The folds are undone in reverse, which is breadth first."""
    count = len(tables.whole)
    top, stock_of, piece_of = np.zeros(count, np.int64), np.zeros(count, np.int64), np.zeros(count, np.int64)
    stock_of[0] = len(stocks.nodes) - 1
    for node in range(count):
        stock, piece, table = stock_of[node], piece_of[node], tables.whole[node]
        if piece == 0:
            stock, piece = _reopen(stocks, tables, table, stock)
            top[node] = node if piece else -1
        while table < count:
            stock_of[table], piece_of[table] = _unfold(stocks, tables, table, stock, piece, scratch)
            stock, piece, top[table] = stock - stock_of[table], piece - piece_of[table], top[node]
            table = tables.before[table]
    return top


@kernel
def _reopen(stocks: Stocks, tables: Tables, table: int, stock: int) -> tuple[int, int]:
    """The row and column that gave this row its cost with no open piece."""
    cost, start, width = tables.cost, tables.start[table], tables.width[table]
    for kind in range(len(stocks.size)):
        size, rest = stocks.size[kind], stock - stocks.stride[kind]
        if (
            size < width
            and held(stocks, stock, kind)
            and cost[start + rest * width + size] == cost[start + stock * width]
        ):
            return rest, size
    return stock, 0


@kernel
def _unfold(stocks: Stocks, tables: Tables, node: int, stock: int, piece: int, scratch: Ints) -> tuple[int, int]:
    """The share of this stock and piece that the node's subtree supplied."""
    cost, start, width, nodes, before, whole, edge_cost = tables
    old, child = before[node], whole[node]
    best, share = math.inf, (0, 0)
    for position in range(list_within(stocks, stock, nodes[child], scratch)):
        added = scratch[position]
        for joined in range(max(0, piece - width[old] + 1), min(width[child], max(piece, 1))):
            total = cost[start[old] + (stock - added) * width[old] + piece - joined]
            total = total + cost[start[child] + added * width[child] + joined] + (0.0 if joined else edge_cost[node])
            if total < best:
                best, share = total, (added, joined)
    return share
