"""Breaking ties at random, by solving with the vertices in a random order.

Vertices that are alike then have the same chances. Not every optimum need be equally likely.
"""

from typing import Any

import numpy as np

from matchgraph.kernels.arrays import NONE, Array
from matchgraph.model.certificate import Answer
from matchgraph.model.data import GraphData
from matchgraph.model.errors import brief
from matchgraph.model.goal import Goal


class Shuffle:
    """A random order of each side. `rows[i]` is the row that comes i-th, and `cols` likewise."""

    def __init__(self, seed: Any, shape: tuple[int, int], is_general: bool = False) -> None:
        rng = generator_of(seed)
        self.rows, self.cols = map(rng.permutation, shape)
        self.cols = self.rows if is_general else self.cols
        self.vertices = np.concatenate([self.rows, self.cols + shape[0]])

    def problem(self, data: GraphData, goal: Goal) -> tuple[GraphData, Goal]:
        top = tuple(map(data.top.__getitem__, self.rows.tolist()))
        bottom = tuple(map(data.bottom.__getitem__, self.cols.tolist()))
        if goal.prices is not None:
            goal = goal._replace(
                prices=goal.prices._replace(stored=goal.prices.stored[self.vertices])
            )
        return data._replace(
            top=top, bottom=bottom, edges=data.edges.permuted(self.rows, self.cols)
        ), goal

    def restored(self, answer: Answer) -> Answer:
        """Return an answer to the shuffled problem in the order of the given one."""
        rows, cols = self.rows.argsort(), self.cols.argsort()
        cover: tuple[Array, Array] | None = answer.cover
        return answer._replace(
            col_of_row=np.append(self.cols, NONE)[answer.col_of_row[rows]],
            weights=answer.weights[self.rows[answer.col_of_row != NONE].argsort()],
            top_potentials=answer.top_potentials[rows],
            bottom_potentials=answer.bottom_potentials[cols],
            cover=cover and (cover[0][rows], cover[1][cols]),
        )


def seeds_for(seed: Any, count: int) -> list[int] | None:
    """Return a seed for each problem of a batch, which does not depend on who solves it."""
    if seed is None:
        return None
    rng = generator_of(seed)
    return rng.integers(2**63, size=count).tolist() if rng is seed else [seed] * count


def generator_of(seed: Any) -> np.random.Generator:
    is_number = isinstance(seed, int | np.integer) and not isinstance(seed, bool) and seed >= 0
    if not (is_number or isinstance(seed, np.random.Generator)):
        raise ValueError(
            f"seed is {brief(seed)}; give a whole number from 0 up, or a numpy Generator"
        )
    return np.random.default_rng(seed)
