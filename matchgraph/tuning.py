"""The numbers that choose a route, and say how long to try it. None affects what is optimal.

Each heading names the benchmark group, and in quotes the workloads, on which its numbers matter.
A *patience* is a budget of work, for each row unless it says otherwise.
"""

# ---- Whole rows: `small`, `dense` and `composed`.

# Up to this many cells, shortlists and an auction do not reliably pay for themselves.
MOST_SMALL_CELLS = 512 * 512
# Up to this many, a matrix stays in the cache, and whole rows are often faster still.
MOST_CACHED_CELLS = 5 * MOST_SMALL_CELLS
# Whole rows are scanned for as many cells a row as an auction would take, or for twice that if a
# reverse auction must follow.
CELLS_FOR_AN_AUCTION = 60_000
# A matrix is degenerate if this share of the swaps of two partners costs nothing.
LEAST_FREE_SWAPS = 0.2

# ---- Gathering the cells that matter: `thresholds`, and `dense` "90% inf" and "90% 1e9".

# With a larger share of a matrix's cells, its shortlists are faster than gathering them.
MOST_SHARE_GATHERED = 1 / 16

# ---- Shortlists: `dense` "uniform", and `sparse`.

# Plain paths may visit this many listed edges before the auction takes over. Where columns stay
# free, a matrix gets three times as many, since a reverse auction would have to transpose it.
SQUARE_PATIENCE, OBLONG_PATIENCE = 25, 50
LEAST_PATIENCE = 2000  # for the whole graph

# ---- The auction: `dense` "distances" and "shifted", `sparse`, and `scales` "every exponent".

EPSILON_SHRINK = 5  # its divisor from one phase to the next
EPSILON_GROWTH = 4  # its factor while the first phase is stalled
STALLS_AT_ONE_PACE = 5  # then it rises ever faster, to cross weights of every exponent
MOST_STALLS = 60
MOST_MARGIN = 4  # of a bid, in the largest epsilon so far
STALL_PATIENCE, PHASE_PATIENCE, EARLY_PATHS_PATIENCE = 60, 5000, 1000

# ---- A fixed size: `composed-sparse` and `composed-general`, "sums" and "fixed cost".

LEAST_SEARCHED_ROWS = 200
# In passes over the graph: for the recurrence before a price is sought, and after each one.
RECURRENCE_PATIENCE, RESUMED_PATIENCE = 20, 5

# ---- The sweep along a band: `lattices` "band", "path" and "sorted points".

LEAST_BAND_ROWS = 512
PROBED_ROWS = 2048  # the most that one probe visits
WIDEST_BAND = 64  # rows at one distance from where a probe starts
MOST_SPARE_COLS = 64  # each takes a search along the whole graph
SWEEP_PATIENCE = 200  # vertices scanned

# ---- Points: `points`.

# The matrix is always built up to the first size. Up to the second it is built in many dimensions,
# and for the recurrence. It is also built if it has only a few cells for each point.
TINY_POINT_MATRIX, SMALL_POINT_MATRIX, CELLS_FOR_A_POINT = 2**20, 2**24, 16
# A list beats the tree if it has this few edges for each point, and in all: "caliper".
EDGES_FOR_A_POINT, MOST_NEAR_PAIRS = 8, 2**22
# A tree always prunes in this many dimensions. In more, it must read less than this share of a row.
FEW_DIMENSIONS, MOST_SHARE_READ = 6, 1 / 32
MOST_COARSE_CELLS = 300 * 300  # the coarsest level, which is solved as a matrix
TREE_PATIENCE, LATE_TREE_PATIENCE = 300, 3000  # for plain paths, before and after the auction
SCAN_PATIENCE = 1000  # likewise, on the edges that scans have found: "128-D"
LEAST_MERGING_GAIN = 4  # in cells, for identical points to be merged: "whole numbers"
# A point is far if it is this many diameters from the bulk. So many are matched apart: "outliers".
FAR_DIAMETERS, MOST_FAR_POINTS = 8, 200
MOST_SAMPLE_CELLS = 2**22  # of the sample that is solved as a matrix before scans

# ---- General graphs: `general`.

LEAST_DOUBLE_COVER = 64  # vertices
LEAST_DENSE_DEGREE = 40  # from which the double cover comes first: "complete"
MOST_LOCAL_GROWTH = 0.8  # of a neighbourhood in one step, in a graph like a plane: "Delaunay"
GREEDY_PATIENCE = 60  # for each edge

# ---- Flows: `flows` and `allocations`.

# The side with more vertices becomes the rows, unless it has this many times the other's places.
MOST_SPARE_PLACES = 2.5
# Up to this many edges for a vertex of the longer side, all are listed at once: "sparse".
FEW_LISTED_EDGES, FEW_LISTED_CELLS = 12, 5
# Otherwise a row lists what it needs, and this many more: at first, where rows far outnumber the
# columns, and in each later round.
FIRST_SPARE_EDGES, TALL_SPARE_EDGES, LATER_SPARE_EDGES = 5, 2, 6
# A coarse network comes first where this many rows are points or far outnumber the columns, unless
# the edges tie, by having only this many weights: "few columns".
LEAST_COARSENED_ROWS, LEAST_ROWS_FOR_A_COLUMN, MOST_TIED_WEIGHTS = 2500, 16, 12
# Points count only up to the first number of columns for a row, and none is merged past the second.
FEW_COLUMNS_FOR_A_ROW, MOST_COLUMNS_FOR_A_ROW = 4, 64
# It also does in a matrix whose first lists can carry less than this share: "skewed".
LEAST_MATRIX_ROWS, LEAST_SHARE_CARRIED = 200, 0.85
# From this many nodes, or this many among ties, cost scaling helps the simplex: "3:3".
LEAST_SCALED_NODES, LEAST_TIED_NODES = 6000, 3000
# In bits: its first epsilon is this far below the spread of costs, and a phase shrinks it so much.
SCALING_DEPTH, SCALING_STEP = 9, 3
SCALING_PATIENCE = 7  # relabellings of all nodes, before a slow first phase raises its epsilon
SCALING_PUSHES = 2  # times that each arc is read, between two relabellings of all nodes
# From this many nodes, parts of about the second size are optimised apart: `studies`.
LEAST_SPLIT_NODES, NODES_IN_A_PART = 60_000, 8000
PIVOT_PATIENCE = 200  # for each arc of a large network, before cost scaling takes a turn

# ---- Tours: `tours`.

FIRST_TURN, LATER_TURN = 128, 8  # subproblems of the search on covers
MOST_SYMMETRIC_NODES = 10  # for which that search beats branch and cut
MOST_NODES_CUT = 2000  # with more, one linear program takes too long to interrupt
