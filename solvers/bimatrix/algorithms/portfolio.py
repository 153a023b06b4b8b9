"""Several searches of a matrix game, taking turns."""

from solvers.bimatrix.candidate import PairCandidate
from solvers.bimatrix.proof.certificate import proof_cost
from solvers.engine.portfolio import Portfolio


class PairPortfolio(Portfolio):
    def proof_cost(self, candidate: PairCandidate) -> int:
        return proof_cost(len(candidate.evidence[0].support)) if candidate.evidence else 0
