"""The public names, which the package hands out on first use."""

from matchgraph.analysis.check import Verdict as Verdict
from matchgraph.analysis.check import check as check
from matchgraph.formats.read import read as read
from matchgraph.model.errors import InfeasibleError as InfeasibleError
from matchgraph.model.errors import VerificationError as VerificationError
from matchgraph.model.graph import BipartiteGraph as BipartiteGraph
from matchgraph.model.matching import Matching as Matching
from matchgraph.precompiling import precompile as precompile
from matchgraph.resolving.dynamic import DynamicMatching as DynamicMatching
from matchgraph.resolving.ranked import ranked as ranked
from matchgraph.resolving.tours import CycleCover as CycleCover
from matchgraph.resolving.tours import Tour as Tour
from matchgraph.resolving.tours import cycle_cover as cycle_cover
from matchgraph.resolving.tours import shortest_tour as shortest_tour
from matchgraph.solvers.batch import solve_many as solve_many
from matchgraph.solvers.growth import Step as Step
from matchgraph.solvers.growth import cost_curve as cost_curve
from matchgraph.solvers.growth import grow as grow
from matchgraph.solvers.solve import solve as solve
