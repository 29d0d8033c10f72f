// A minimum-cost flow by one of LEMON's two solvers, as a function for ctypes.
#include <chrono>
#include <lemon/cost_scaling.h>
#include <lemon/network_simplex.h>
#include <lemon/smart_graph.h>

using Graph = lemon::SmartDigraph;
using Number = long long;

template <typename Solver>
bool solve(const Graph& graph, const Graph::NodeMap<Number>& supply,
           const Graph::ArcMap<Number>& upper, const Graph::ArcMap<Number>& cost, Number* flows) {
    Solver solver(graph);
    if (solver.supplyMap(supply).upperMap(upper).costMap(cost).run() != Solver::OPTIMAL) return false;
    for (Graph::ArcIt arc(graph); arc != lemon::INVALID; ++arc) flows[graph.id(arc)] = solver.flow(arc);
    return true;
}

// Fills in the flows. Returns the seconds that the solve alone took, or -1 if there is no flow.
extern "C" double min_cost_flow(bool by_scaling, Number node_count, const Number* supplies,
                                Number arc_count, const Number* tails, const Number* heads,
                                const Number* capacities, const Number* costs, Number* flows) {
    Graph graph;
    Graph::NodeMap<Number> supply(graph);
    Graph::ArcMap<Number> upper(graph), cost(graph);
    for (Number node = 0; node < node_count; ++node) supply[graph.addNode()] = supplies[node];
    for (Number index = 0; index < arc_count; ++index) {
        auto arc = graph.addArc(graph.nodeFromId(tails[index]), graph.nodeFromId(heads[index]));
        upper[arc] = capacities[index];
        cost[arc] = costs[index];
    }
    auto started = std::chrono::steady_clock::now();
    bool is_solved = by_scaling
        ? solve<lemon::CostScaling<Graph, Number>>(graph, supply, upper, cost, flows)
        : solve<lemon::NetworkSimplex<Graph, Number>>(graph, supply, upper, cost, flows);
    std::chrono::duration<double> taken = std::chrono::steady_clock::now() - started;
    return is_solved ? taken.count() : -1;
}
