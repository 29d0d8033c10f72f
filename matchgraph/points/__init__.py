"""Two sets of points as a complete bipartite graph, solved and verified without its matrix."""
