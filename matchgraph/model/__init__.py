"""The records that every layer shares: graphs, goals, numbers, results, errors and proofs."""
