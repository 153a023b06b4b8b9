"""Several searches of a matrix game, taking turns."""

from solvers.bimatrix.candidate import PairCandidate
from solvers.engine.portfolio import Portfolio


class PairPortfolio(Portfolio):
    def proof_cost(self, candidate: PairCandidate) -> int:
        """A rough estimate of `certify`'s time, which is cubic in the support."""
        if not candidate.evidence:
            return 0
        size = len(candidate.evidence[0].support)
        return 100_000 + 3000 * size**2 + 12 * size**3
