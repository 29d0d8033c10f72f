import copy
import pickle
from decimal import Decimal
from fractions import Fraction
from math import inf, nan

import numpy as np
import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)
from support import EXACT, FAMILIES, WORKED_EXAMPLE, as_sparse, matrices, weighted

import matchgraph as mg
from matchgraph.reoptimisation import dynamic as dynamic_module
from matchgraph.reoptimisation.repair import Repairer
from matchgraph.testing import weights

KINDS = [[kind] for kind in [*EXACT, "floats", "stand-ins", "extreme floats"]]
KINDS += [["tied", "floats"], ["negative", "fractions", "decimals"], ["tied", "huge integers"]]
PRICES = st.sampled_from([0, 1, 3, -1, 0.5, Fraction(7, 2), 10**6])


@pytest.mark.bounds
class Changes(RuleBasedStateMachine):
    """Keeps the graph as plain dicts beside a `DynamicMatching`, and solves it afresh."""

    @initialize(kinds=st.sampled_from(KINDS), maximize=st.booleans(), data=st.data())
    def start(self, kinds, maximize, data):
        self.weights, self.maximize = st.one_of(*map(weights, kinds)), maximize
        cells = data.draw(matrices(kinds[0], most=4))
        self.sides = [list(range(len(cells))), list(range(len(cells[0])))]
        cell_list = [(i, j, weight) for i, row in enumerate(cells) for j, weight in enumerate(row)]
        self.edges = {(i, j): weight for i, j, weight in cell_list if weight is not None}
        if data.draw(st.booleans()):
            cells = mg.BipartiteGraph.from_edges(*zip(*cell_list, strict=True))
        self.limit = data.draw(st.none() | st.sampled_from([2, Fraction(-1, 2)]))
        self.prices = data.draw(st.none() | st.just([{}, {}]).map(copy.deepcopy))
        for side, prices in zip(self.sides, self.prices or (), strict=False):
            prices |= {label: data.draw(PRICES) for label in side}
        self.dynamic = mg.DynamicMatching(
            cells, maximize=maximize, limit=self.limit, unmatched_cost=self.prices
        )
        self.forced, self.earlier, self.next_label = set(), [], 10

    @precondition(lambda self: all(self.sides))
    @rule(data=st.data())
    def set_weight(self, data):
        edge = tuple(data.draw(st.sampled_from(side)) for side in self.sides)
        weight = data.draw(self.weights)
        if edge in self.forced and not self.is_within_limit(weight):
            with pytest.raises(ValueError, match="is forced"):
                self.dynamic.set_weight(*edge, weight)
            return
        self.edges[edge] = weight
        self.dynamic.set_weight(*edge, weight)

    @precondition(lambda self: self.edges.keys() - self.forced)
    @rule(data=st.data())
    def remove_edge(self, data):
        edge = data.draw(st.sampled_from(sorted(self.edges.keys() - self.forced)))
        del self.edges[edge]
        self.dynamic.remove_edge(*edge)

    @rule(side=st.integers(0, 1), data=st.data())
    def add_vertex(self, side, data):
        label = self.next_label = self.next_label + 1
        others = [other for other in self.sides[1 - side] if data.draw(st.booleans())]
        edges = {other: data.draw(self.weights) for other in others}
        price = self.prices and self.prices[side].setdefault(label, data.draw(PRICES))
        (self.dynamic.add_top, self.dynamic.add_bottom)[side](label, edges, unmatched_cost=price)
        self.sides[side].append(label)
        for other, weight in edges.items():
            self.edges[(other, label) if side else (label, other)] = weight

    @rule(side=st.integers(0, 1), data=st.data())
    def remove_vertex(self, side, data):
        if not self.sides[side]:
            return
        label = data.draw(st.sampled_from(self.sides[side]))
        (self.dynamic.remove_top, self.dynamic.remove_bottom)[side](label)
        self.sides[side].remove(label)
        self.edges = {edge: weight for edge, weight in self.edges.items() if edge[side] != label}
        self.forced &= self.edges.keys()

    @precondition(lambda self: self.edges)
    @rule(data=st.data())
    def force_or_release(self, data):
        edge = data.draw(st.sampled_from(sorted(self.edges)))
        if edge in self.forced:
            self.dynamic.release(*edge)
            self.forced.remove(edge)
        elif not self.is_within_limit(self.edges[edge]):
            with pytest.raises(ValueError, match=r"no edge .* within the limit"):
                self.dynamic.force(*edge)
        elif self.clashes(edge):
            with pytest.raises(ValueError, match="another forced pair"):
                self.dynamic.force(*edge)
        else:
            self.dynamic.force(*edge)
            self.forced.add(edge)

    @rule()
    def go_on_with_a_copy(self):
        original, self.dynamic = self.dynamic, self.dynamic.copy()
        for label in self.sides[1]:
            original.remove_bottom(label)

    def clashes(self, edge):
        return any(
            edge != pair and (edge[0] == pair[0] or edge[1] == pair[1]) for pair in self.forced
        )

    def is_within_limit(self, weight):
        return self.limit is None or (-1) ** self.maximize * (Fraction(weight) - self.limit) <= 0

    def net_weight(self, edge):
        saved = sum(Fraction(side[end]) for side, end in zip(self.prices or (), edge, strict=False))
        return Fraction(self.edges[edge]) - (-1) ** self.maximize * saved

    @invariant()
    def is_the_best_that_keeps_the_forced_pairs(self):
        allowed = {
            edge: self.net_weight(edge)
            for edge, weight in self.edges.items()
            if self.is_within_limit(weight) and not self.clashes(edge) and edge not in self.forced
        }
        graph = mg.BipartiteGraph.from_edges(
            *([e[side] for e in allowed] for side in (0, 1)), allowed.values()
        )
        fresh = mg.solve(graph, size="any" if self.prices else "maximum", maximize=self.maximize)
        matching = self.dynamic.matching
        assert self.forced <= set(matching)
        assert self.prices or len(matching) == len(fresh) + len(self.forced)
        assert sorted(matching.unmatched_top + [top for top, _ in matching]) == self.sides[0]
        net = sum(allowed[pair] for pair in set(matching) - self.forced)
        if isinstance(matching.cost, float):
            numbers = [*self.edges.values(), *[0.5] * bool(self.prices)]
            assert (
                abs(net - fresh.cost)
                <= min((abs(Fraction(x)) for x in numbers if x), default=0) / 10**7
            )
        else:
            assert Fraction(matching.cost) == sum(Fraction(self.edges[pair]) for pair in matching)
            assert net == fresh.cost
        self.earlier.append((matching, matching.pairs, matching.cost))

    def teardown(self):
        for matching, pairs, cost in getattr(self, "earlier", []):
            assert (matching.pairs, matching.cost, matching.verify()) == (pairs, cost, True)


def test_any_sequence_of_changes(both_modes):
    run_state_machine_as_test(Changes, settings=settings(stateful_step_count=25))


@pytest.mark.parametrize("convert", [np.asarray, as_sparse])
@pytest.mark.parametrize("shape", [(150, 150), (150, 170), (170, 150)])
def test_a_change_takes_a_few_searches_and_no_solve(compiled, monkeypatch, convert, shape):
    rng = np.random.default_rng(0)
    matrix = np.where(rng.random(shape) < 0.03, FAMILIES["shifted"](rng, *shape), inf)
    dynamic = mg.DynamicMatching(convert(matrix))
    searches, search = [], Repairer._search
    monkeypatch.setattr(Repairer, "_search", lambda *a: searches.append(1) or search(*a))
    monkeypatch.setattr(dynamic_module, "start_solver", None)
    for _ in range(400):
        pairs = dynamic.matching.pairs
        edge = pairs[rng.integers(len(pairs))] if rng.random() < 0.5 else tuple(rng.integers(shape))
        matrix[edge] = inf if rng.random() < 0.3 else rng.random()
        searches.clear()
        dynamic.set_weight(*edge, matrix[edge])
        assert len(searches) <= 5
    assert dynamic.matching.cost == pytest.approx(mg.solve(matrix, size="maximum").cost, rel=1e-12)
    assert dynamic.matching.verify()


def test_no_drift_over_very_many_float_updates(compiled):
    rng = np.random.default_rng(1)
    matrix = rng.random((30, 30))
    matrix[:12, 12:] = matrix[12:, :12] = inf  # two components, whose potentials could part
    dynamic = mg.DynamicMatching(matrix)
    edges = np.argwhere(matrix < inf).tolist()
    for step, choice in enumerate(rng.integers(len(edges), size=40_000).tolist()):
        row, col = edges[choice]
        matrix[row, col] = weight = rng.random() if step % 2 else rng.integers(1, 9) / 10
        dynamic.set_weight(row, col, weight)
    matching = dynamic.matching
    assert matching.cost == pytest.approx(mg.solve(matrix).cost, rel=1e-14)
    assert matching.verify()
    assert max(map(abs, matching.potentials.top.values())) < 30
    assert not dynamic._solver.repairer.is_exact


@pytest.mark.parametrize(
    ("method", "arguments", "error"),
    [
        ("set_weight", ("a", "x", nan), ValueError),
        ("set_weight", ("a", "x", -inf), ValueError),
        ("set_weight", ("a", "x", "7"), TypeError),
        ("set_weight", ("a", "q", 0.5), ValueError),
        ("set_weight", ("b", "x", None), ValueError),
        ("remove_edge", ("b", "y"), ValueError),
        ("add_top", ("a",), ValueError),
        ("add_top", ("c", {"x": 0.5, "q": 1}), ValueError),
        ("add_bottom", ("z", {"a": 0.5, "b": nan}), ValueError),
        ("add_bottom", ("z", [1, 2]), TypeError),
        ("remove_top", ("x",), ValueError),
        ("force", ("a", "x"), ValueError),
        ("release", ("a", "y"), ValueError),
    ],
)
def test_a_rejected_change_changes_nothing(method, arguments, error):
    dynamic = mg.DynamicMatching(weighted(("a", "x", 1), ("a", "y", 5), ("b", "x", 2)))
    dynamic.force("x", "b")
    before = pickle.dumps(dynamic.matching)
    with pytest.raises(error):
        getattr(dynamic, method)(*arguments)
    assert pickle.dumps(dynamic.matching) == before


def test_the_cost_follows_the_types_that_come_in():
    dynamic = mg.DynamicMatching([[1]])
    for weight in (2**70, Decimal("0.125"), Fraction(1, 3), 0.1):
        dynamic.set_weight(0, 0, weight)
        assert (dynamic.matching.cost, type(dynamic.matching.cost)) == (weight, type(weight))


def test_it_can_start_from_nothing_and_leaves_its_input_alone():
    dynamic = mg.DynamicMatching([])
    dynamic.add_bottom("x")
    dynamic.add_top("a", {"x": 2})
    assert dynamic.matching.to_dict() == {"a": "x", "x": "a"}
    assert dynamic.matching.permutation_matrix().tolist() == [[1]]
    matrix = np.array(WORKED_EXAMPLE, float)
    dynamic = mg.DynamicMatching(matrix)
    dynamic.set_weight(0, 1, 99)
    assert matrix.tolist() == WORKED_EXAMPLE
    matrix[:] = 0
    for twin in (dynamic, copy.deepcopy(dynamic), pickle.loads(pickle.dumps(dynamic))):
        assert (twin.matching.cost, twin.matching.verify()) == (31, True)


def test_a_new_vertex_takes_its_sides_price_or_must_bring_its_own():
    dynamic = mg.DynamicMatching([[1, 4], [4, 9]], unmatched_cost=(2, [1, 1]))
    assert dynamic.matching == mg.solve([[1, 4], [4, 9]], unmatched_cost=(2, [1, 1]))
    dynamic.add_top("t", {1: 2})
    assert (dynamic.matching.pairs, dynamic.matching.objective) == ([(0, 0), ("t", 1)], 5)
    with pytest.raises(
        ValueError, match="of bottom vertex 'b' is not known; pass it to add_bottom"
    ):
        dynamic.add_bottom("b", {1: 1})
    with pytest.raises(ValueError, match="there are no prices"):
        mg.DynamicMatching([[1]]).add_top("t", unmatched_cost=1)
    dynamic.add_bottom("b", {1: 8}, unmatched_cost=0.5)
    assert (dynamic.matching.cost, dynamic.matching.objective) == (3, 5.5)
    assert "3 top and 3 bottom" in repr(dynamic)
    assert pickle.loads(pickle.dumps(dynamic)).matching.verify()
