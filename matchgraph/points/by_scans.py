"""A task on points where no tree prunes: solve on a few edges, and scan for any that were missed.

A scan computes whole rows, a block at a time, so that the coordinates are read from the cache.
"""

from itertools import count
from typing import NamedTuple

import numpy as np

from matchgraph import tuning
from matchgraph.engine.attempt import Attempt
from matchgraph.engine.max_cardinality import match_every_row
from matchgraph.engine.shortlist_paths import ShortlistPaths
from matchgraph.engine.task import Task, TaskSolver
from matchgraph.engine.warm_start import solve_from_warm_start
from matchgraph.kernels import progress, runner, shortlist, threads
from matchgraph.kernels.arrays import NONE, Array, union
from matchgraph.model.accuracy import PRICING_SLACK
from matchgraph.model.instance import NoPathError, Solution
from matchgraph.model.matrix_edges import DenseEdges
from matchgraph.points.edges import PointEdges, as_points
from matchgraph.points.search import row_blocks
from matchgraph.points.spatial import spatial_order

_PARTS = 3  # of the columns; a scan keeps a shortlist of each
_LEAST_ROWS_AT_ONCE = 16
_ROWS_SAMPLED = 256
_STRIDE = 8  # of the sample that is solved


class _Listing(NamedTuple):
    positions: Array
    values: Array  # by position: the cost, less the column's potential
    bounds: Array  # by row: no edge that is not listed has a lower value


def beat_a_tree(attempt: Attempt) -> bool:
    edges = as_points(attempt.task.edges)
    return edges.weights.size > tuning.MOST_COARSE_CELLS and not edges.suits_a_tree(
        attempt.task.sign
    )


def solve(attempt: Attempt, solve_task: TaskSolver) -> Solution | None:
    """Return the optimum, or None if the scans do not settle. No more rows than columns."""
    task, edges = attempt.task, as_points(attempt.task.edges)
    if not edges.weights.size:
        return solve_task(task._replace(edges=edges.built()))
    (row_count, col_count), scanner = edges.shape, _Scanner(task, edges)
    potentials, held = _by_nearness(task, edges), _any_solution(task, edges)
    guesses = [potentials, _by_a_sample(task, edges, solve_task)]
    first, second = scanner.scan(np.arange(row_count), guesses)
    positions = union(edges.positions_of(held), first.positions, second.positions)
    bounds = first.bounds
    # The more dimensions, the slower is the tree that would take over.
    for scans in range(4 + edges.weights.dimension // 2) if edges.weights.has_tree else count():
        progress.report("scanning", scans + 1, None)
        found = _solve_from(task._replace(edges=edges.at(positions)), potentials, held)
        bounds -= (found.col_potential - potentials).max()
        potentials, held = found.col_potential, found.col_of_row
        levels = found.row_potential - found.scale * PRICING_SLACK
        if not len(due := (bounds < levels).nonzero()[0]):
            return found
        [(listed, values, bounds[due])] = scanner.scan(due, [potentials])
        wanted = listed[values < levels[listed // col_count]]
        if (positions.take(positions.searchsorted(wanted), mode="clip") == wanted).all():
            return found
        positions = union(positions, listed)
    return None


def _by_nearness(task: Task, edges: PointEdges) -> Array:
    """Guess potentials for clouds that are alike, where a few columns are near to every row."""
    row_count, col_count = edges.shape
    rows = np.random.default_rng(0).choice(row_count, min(row_count, _ROWS_SAMPLED), replace=False)
    by_col = edges.weights.unrestricted().between(rows, slice(None)).transposed()
    nearest = (
        np.sort(np.nan_to_num(task.sign * by_col[block], nan=task.extent.largest))[
            :, : len(rows) // 16 + 1
        ].mean(axis=1)
        for block in _blocks(np.arange(col_count), len(rows))
    )
    levels = np.concatenate(list(nearest))
    levels = np.minimum(levels - np.partition(levels, row_count - 1)[row_count - 1], 0)
    return levels if task.covers_cols else levels + task.col_prices


def _by_a_sample(task: Task, edges: PointEdges, solve: TaskSolver) -> Array:
    """Guess potentials for clouds that are not: solve for an even sample of each."""
    sides = edges.weights.tops, edges.weights.bottoms
    rows, cols = (spatial_order(side)[::_STRIDE] for side in sides)
    edges = PointEdges(edges.weights.unrestricted()) if task.covers_rows else edges
    prices = task.row_prices[rows], task.col_prices[cols]
    sample = edges.between(rows, cols)
    stored = sample.built() if sample.weights.size <= tuning.MOST_SAMPLE_CELLS else sample
    try:
        levels = solve(Task(stored, task.sign, task.extent, *prices)).row_potential
    except NoPathError:  # a function may forbid the pairs that the sample needs
        return _by_nearness(task, edges)
    by_row, potentials = edges.between(rows, slice(None)).weights, task.col_prices
    for block in _blocks(np.arange(len(rows)), len(potentials) // 4):
        values = task.sign * by_row[block] - levels[block, None]
        potentials = np.fmin(potentials, np.fmin.reduce(values))
    return potentials


def _any_solution(task: Task, edges: PointEdges) -> Array:
    if not task.covers_rows:
        return np.full(edges.shape[0], NONE, np.int32)
    if not task.extent.has_holes:
        return np.arange(edges.shape[0], dtype=np.int32)
    return match_every_row(edges)


def _solve_from(task: Task, potentials: Array, held: Array) -> Solution:
    """Starting from the last potentials moves them least, and so keeps the most bounds."""
    solver = ShortlistPaths(task)
    solver.assignment.col_potential[:] = potentials
    solver.fill_lists()
    solver.match_tight_edges(held.astype(np.int32))
    return solver.finish(tuning.SCAN_PATIENCE * solver.row_count) or solve_from_warm_start(solver)


def _blocks(rows: Array, width: int) -> list[Array]:
    return row_blocks(rows, width, _LEAST_ROWS_AT_ONCE)


class _Scanner:
    def __init__(self, task: Task, edges: PointEdges) -> None:
        self.task, self.col_count = task, edges.shape[1]
        self.spans = [slice(part, None, _PARTS) for part in range(min(_PARTS, self.col_count))]
        self.parts = [edges.weights.between(slice(None), span) for span in self.spans]
        self.refresh_rows = runner.choose(shortlist.refresh_rows, edges.weights.size)

    def scan(self, rows: Array, guesses: list[Array]) -> list[_Listing]:
        """List these rows' best edges, under each set of potentials."""
        blocks, work = _blocks(rows, self.col_count), len(rows) * self.col_count
        slices = threads.map_slices(
            lambda a, b: [self._scan_block(each, guesses) for each in blocks[a:b]],
            len(blocks),
            work * (1 + self.parts[0].dimension // 16),
        )
        return [
            _Listing(*map(np.concatenate, zip(*listings, strict=True)))
            for listings in zip(*(block for some in slices for block in some), strict=True)
        ]

    def _scan_block(self, rows: Array, guesses: list[Array]) -> list[_Listing]:
        progress.stop_if_asked()
        cells, listings = [DenseEdges(part.on_one_core(rows)) for part in self.parts], []
        for guess in guesses:
            found = (self._list(*each, rows, guess) for each in zip(cells, self.spans, strict=True))
            positions, values, bounds = zip(*found, strict=True)
            listings.append(
                _Listing(np.concatenate(positions), np.concatenate(values), np.min(bounds, axis=0))
            )
        return listings

    def _list(self, cells: DenseEdges, span: slice, rows: Array, guess: Array) -> _Listing:
        flat, potentials = cells.flat(float(self.task.sign)), guess[span].copy()
        lists = shortlist.new_shortlists(flat, self.task.row_prices[rows])
        self.refresh_rows(flat, lists, potentials, shortlist.scratch(), 0, len(rows))
        slots = np.flatnonzero(shortlist.used_slots(lists, shortlist.CAPACITY))
        cols = lists.cols[slots].astype(np.int64)
        positions = rows[slots // shortlist.CAPACITY] * self.col_count + cols * _PARTS + span.start
        return _Listing(positions, lists.costs[slots] - potentials[cols], lists.bound)
