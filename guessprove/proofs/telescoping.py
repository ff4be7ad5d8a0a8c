"""Proof that an operator is a telescoper.

Theorem (Bostan, Chen, Chyzak, Li, Lemma 13). Let f = dg_0/dy + r_0, and dr_k/dt = dg_(k+1)/dy +
r_(k+1). If the sum of c_k(t) r_k is zero, then the sum of c_k (d/dt)^k f is a derivative in y. A
derivative has no residue, so the operator annihilates the residue of f.

Hermite reduction proposes the g_k and r_k, and is not trusted: each identity is verified here.
"""

from guessprove.algebra.polynomials.fractions import Fraction
from guessprove.algebra.polynomials.rows import Rows, to_plane
from guessprove.algebra.residues.hermite import derivative_chain
from guessprove.proofs.common import require


def check(function: Fraction, operator: Rows) -> None:
    require(operator, "the telescoper is zero")
    chain = derivative_chain(function)
    total = function * 0
    for k, row in enumerate(operator):
        step = chain[k]
        integrated = sum((part.derivative(0) for part in step.integrated), step.rest)
        require(integrated == function, "a step of the Hermite reduction does not hold")
        total += step.rest * to_plane([row])
        function = step.rest.derivative(1)
    require(total.is_zero(), "the operator is not a telescoper of the integrand")
