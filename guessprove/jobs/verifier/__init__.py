"""verifier: a PARI/GP script that verifies a saved result.

gp/          the functions that a script may use; it holds only those that it needs
script       a script as it is written
formulas     a formula in the syntax of gp
definitions  a model, and its terms
periods, sums, catalytic
             the step for each kind of certificate
equations    the steps of a proof
claims       the steps of a verdict
results      the whole

Nothing here is trusted. What it computes is a hint, which the script verifies.
"""
