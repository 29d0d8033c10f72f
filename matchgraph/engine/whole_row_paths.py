"""A solve on whole matrix rows, which can stop when it proves slow and go on later."""

import numpy as np

from matchgraph.engine.task import Task
from matchgraph.kernels import matrix_paths, progress, runner
from matchgraph.kernels.arrays import NONE
from matchgraph.model.edges import read_only
from matchgraph.model.instance import NoPathError, Solution, magnitude

_ROWS_SAMPLED = 64
_FEW_SCANS = 16  # too few to tell anything by


class WholeRowPaths:
    def __init__(self, task: Task) -> None:
        """If every column must be matched, start from the columns' least costs."""
        self.task, self.weights = task, read_only(task.edges.weights)
        self.row_count, col_count = self.weights.shape
        self.space = matrix_paths.carve(np.empty(matrix_paths.space_size(col_count)), col_count)
        self.col_of_row = np.full(self.row_count, NONE, np.int64)
        self.done = self.scans = 0
        start = runner.choose(matrix_paths.start, self.weights.size)
        start(self.weights, float(task.sign), self.space, bool(task.covers_cols))
        self.col_price = 0.0 if task.covers_cols else task.col_prices[0]  # the rows bear it

    def spare_the_cheap_cols(self) -> "WholeRowPaths":
        """Before any row is matched, make ties go to the columns that other rows want least."""
        rows = self.weights[:: self.row_count // _ROWS_SAMPLED + 1]
        with np.errstate(all="ignore"):
            order = np.argsort(-self.task.sign * rows.sum(axis=0, dtype=float), kind="stable")
        self.space.col_of_rank[:], self.space.ranks[order] = order, np.arange(len(order))
        self.space = self.space._replace(block=len(order))
        return self

    def finish(self, budget: float) -> Solution | None:
        """Reach the optimum; give up with None if it seems that `budget` scans of rows will not do.

        Searches lengthen as the rows go by, so the scans so far may grow with the square of those.
        """
        task, row_count = self.task, self.row_count
        match_rows = runner.choose(matrix_paths.match_rows, self.weights.size)
        prices = task.row_prices + self.col_price
        state = self.weights, float(task.sign), prices, self.col_of_row, self.space
        portion = 10 * runner.WORK_PER_CALL // len(task.col_prices) + 1  # it is vectorised
        while self.done < row_count:
            allowed = _FEW_SCANS + budget * ((self.done + 1) / row_count) ** 2 - self.scans
            if allowed < 0:
                return None
            last, step = min(self.done + portion, row_count), min(allowed + budget / 16, portion)
            self.done, scans = match_rows(*state, self.done, last, int(step))
            if scans == matrix_paths.STUCK:
                raise NoPathError
            self.scans += scans
            progress.report("matching", self.done, row_count)
        costs = task.sign * self.weights[np.arange(row_count), self.col_of_row].astype(float)
        found = task.solution(self.col_of_row, costs, self.space.potentials + self.col_price)
        return found.rounded_at(magnitude(self.space.potentials))
