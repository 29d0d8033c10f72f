"""One minimum-cost flow, of which every allocation and transport problem is a case."""
