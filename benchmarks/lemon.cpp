// Reads "VERTICES EDGES GOAL" and then "U V WEIGHT" lines. Prints the weight of the best matching,
// and the seconds that LEMON's solve alone took.
#include <chrono>
#include <iostream>
#include <lemon/matching.h>
#include <lemon/smart_graph.h>
#include <string>

using Graph = lemon::SmartGraph;
using Weights = Graph::EdgeMap<long long>;

int main() {
    std::ios::sync_with_stdio(false);
    long long vertices, edges, total = 0;
    std::string goal;
    std::cin >> vertices >> edges >> goal;
    Graph graph;
    Weights weights(graph);
    while (vertices--) graph.addNode();
    for (long long u, v, weight; edges-- && std::cin >> u >> v >> weight;) {
        auto edge = graph.addEdge(graph.nodeFromId(u), graph.nodeFromId(v));
        weights[edge] = goal == "full" ? -weight : weight;
    }
    auto started = std::chrono::steady_clock::now();
    if (goal == "full") {
        lemon::MaxWeightedPerfectMatching<Graph, Weights> matching(graph, weights);
        if (!matching.run()) return 1;
        total = -matching.matchingWeight();
    } else if (goal == "heaviest") {
        lemon::MaxWeightedMatching<Graph, Weights> matching(graph, weights);
        matching.run();
        total = matching.matchingWeight();
    } else {
        lemon::MaxMatching<Graph> matching(graph);
        matching.run();
        total = matching.matchingSize();
    }
    std::chrono::duration<double> taken = std::chrono::steady_clock::now() - started;
    std::cout << total << ' ' << taken.count() << '\n';
}
