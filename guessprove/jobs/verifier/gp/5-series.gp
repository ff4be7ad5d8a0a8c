\\ Formulas in t, with symbols for series.
derived(e) = deriv(e, t) + vecsum([deriv(e, s[1]) * s[2]() | s <- symbols_in(e)]);

derivative(e, order) = for(i = 1, order, e = derived(e)); e;

expanded(e, N) =
{
  my(S = symbols_in(e)); precisely(p -> substvec(e, [s[1] | s <- S], [s[3](p) | s <- S]), N);
}

leading_term(e) =
{
  for(j = 2, 11, my(f = expanded(e, 2^j));
    if(f != 0, return([polcoef(f, valuation(f, t), t), valuation(f, t)])));
  error("a series that must not be zero seems to be");
}

\\ Its first coefficient is real, and positive if the index q is even.
radical(f, q) =
{
  my([c, v] = leading_term(f), r);
  need(v % q == 0 && ispower(c, q, &r), "a radical is no series over Q");
  symbol([Str(f), q], () -> radical(f, q) * derived(f) / (q * f),
    N -> r * t^(v / q) * (expanded(f, N + abs(v) + 1) / (c * t^v))^(1 / q), x -> x^q - f);
}

\\ The i-th derivative of the series of a sequence.
free_series(s, i = 0) =
{
  symbol([s, i], () -> free_series(s, i + 1), N -> derivn(series(s, N + i + 1), i, t));
}

\\ The series, as a root of R(t, y).
root_of(s, R) =
{
  symbol([s, Str(R)], () -> subst(-deriv(R, t) / deriv(R, y), y, root_of(s, R)), N -> series(s, N),
    x -> subst(R, y, x));
}

\\ Its i-th derivative, where the operator L is known to annihilate it.
solution_of(s, L, i = 0) =
{
  if(i == #L - 1, return(-sum(j = 1, i, L[j] * solution_of(s, L, j - 1)) / L[#L]));
  symbol([s, Str(L), i], () -> solution_of(s, L, i + 1), N -> derivn(series(s, N + i + 1), i, t));
}

\\ The numerator of e has a differential equation, so it is 0 if it is past the indicial roots.
differential_zero(e) =
{
  my([top, bottom] = fraction(e), Q);
  leading_term(bottom);
  need(expanded(top, 12) == 0, "the first terms contradict it");
  Q = [q | q <- action(annihilator(top, derived, t)), q != 0];
  need(expanded(top, max(past_roots(Q[1]), 0)) == 0, "the first terms contradict it");
}

\\ Resultants give a polynomial y^j C(y) that vanishes at e. If C does not, e is 0.
algebraic_zero(e) =
{
  my([top, bottom] = fraction(e), M = y - top, S);
  leading_term(bottom);
  need(expanded(top, 12) == 0, "the first terms contradict it");
  while(#(S = symbols_in(M)), my(s = S[#S], relation = fraction(s[4](s[1]))[1]);
    M = fraction(polresultant(M % relation, relation, s[1]))[1]);
  need(M != 0 && polcoef(M, 0, y) == 0, "the series is not zero");
  M /= y^valuation(M, y);
  for(j = 2, 10, if(subst(M, y, expanded(top, 2^j)) != 0, return));
  error("the series is not zero");
}

\\ Each coefficient of L(F) is a combination of terms.
ode_by_recurrence(s, L) = my(R = recurrence_of(L)); recurrence_holds(s, R, 1 - #R, 1);
