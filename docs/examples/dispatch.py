"""Send ambulances to calls over a road network, and keep the plan current as calls come in.

It prints:

    {'North': 'fall', 'South': 'crash'} 6 minutes
    {'North': 'fire', 'South': 'crash', 'Dock': 'fall'} 14 minutes
    {'North': 'fire', 'Dock': 'crash'} 9 minutes, waiting: ['fall']
"""

import networkx as nx

import matchgraph as mg

roads = nx.Graph()
roads.add_weighted_edges_from(
    [(1, 2, 4), (2, 3, 3), (3, 4, 2), (1, 5, 2), (5, 4, 6), (4, 6, 5), (6, 3, 9)], weight="minutes"
)
ambulances = {"North": 1, "South": 4, "Dock": 6}  # at these junctions


def minutes_to(junction: int) -> dict[str, int]:
    minutes = nx.single_source_dijkstra_path_length(roads, junction, weight="minutes")
    return {name: minutes[place] for name, place in ambulances.items()}


def show(matching: mg.Matching) -> None:
    waiting = f", waiting: {matching.unmatched_bottom}" if matching.unmatched_bottom else ""
    print(f"{dict(matching)} {matching.cost} minutes{waiting}")


plan = mg.DynamicMatching([])
for name in ambulances:
    plan.add_top(name)
plan.add_bottom("fall", minutes_to(2))
plan.add_bottom("crash", minutes_to(3))
show(plan.matching)

plan.add_bottom("fire", minutes_to(5))
show(plan.matching)

plan.remove_top("South")  # it has broken down
show(plan.matching)
