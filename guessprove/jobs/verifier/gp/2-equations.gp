applied(L, n, f) = sum(i = 1, #L, if(L[i] == 0, 0, subst(L[i], m, n) * f(n + i - 1)));

\\ From here on, the terms come from a recurrence that is known to hold for every n >= from.
follows(s, L, from) =
{
  my(r = #L - 1);
  terms(s, max(from, past_roots(L[#L])) + r);
  define_each(s, n -> -applied(L[^#L], n - r, j -> value(s, j)) / subst(L[#L], m, n - r));
  mapput(recurrences, s, [L, from]);
}

\\ The polynomials q such that L maps t^m to the sum of q[j] t^(m + j - #L).
action(L) =
{
  my(image = sum(i = 0, #L - 1, L[i + 1] * t^(#L - 1 - i) * prod(j = 0, i - 1, m - j)));
  vector(#L + vecmax(apply(p -> poldegree(p, t), L)), j, polcoef(image, j - 1, t));
}

\\ The recurrence of the coefficients of a solution, which holds for all integers n.
recurrence_of(L) =
{
  my(q = action(L), used = [j | j <- [1..#q], q[j] != 0]);
  vector(used[#used] - used[1] + 1, i, subst(q[used[#used] + 1 - i], m, m + i - 1));
}

satisfies(s, L) = my(R = recurrence_of(L)); follows(s, R, 1 - #R);

\\ T = Q L for an operator Q with rational coefficients. `advance` multiplies on the left by D or S.
divides_on_right(L, T, advance) =
{
  my(multiples = [L]);
  for(j = 1, #T - #L, multiples = concat(multiples, [advance(multiples[j])]));
  forstep(j = #T, #L, -1, my(M = multiples[j - #L + 1]); T = M[j] * T[1..j] - T[j] * M;
    if(T != 0, T /= content(T)));
  need(T == 0 && L[#L] != 0, "the equation does not divide the known one");
}

\\ If T annihilates F, then Q annihilates L(F). That is 0 if it is up to the indicial roots of T.
ode_divides(s, L, T) =
{
  divides_on_right(L, T, M -> concat(deriv(M, t), 0) + concat(0, M));
  fits(s, "ode", L, 0, max(past_roots([q | q <- action(T), q != 0][1]), 0));
  satisfies(s, L);
}

\\ Likewise, Q carries as many zeros as its order on for ever, past the roots of both leading
\\ coefficients.
recurrence_divides(s, L, from) =
{
  my([T, known_from] = mapget(recurrences, s));
  divides_on_right(L, T, M -> concat(0, subst(M, m, m + 1)));
  fits(s, "recurrence", L, from, vecmax([known_from, from, past_roots(T[#T]), past_roots(L[#L])]) +
    #T);
  follows(s, L, from);
}

\\ L annihilates every root of R(t, y).
roots_satisfy(R, L) =
{
  my(f = Mod(y, R), slope = Mod(-deriv(R, t), R) / deriv(R, y), total = L[1] * f);
  for(i = 2, #L, f = deriv(lift(f), t) + deriv(lift(f), y) * slope; total += L[i] * f);
  need(total == 0, "the operator does not annihilate the roots");
}

\\ A root of R that solves the differential equation of the series, and starts like it, is the
\\ series.
polynomial_by_ode(s, R, L) =
{
  my(count = 1, N);
  roots_satisfy(R, L);
  while(subst(deriv(R, y), y, series(s, count)) + O(t^count) == 0,
    need(count < 1000, "the root is not simple"); count *= 2);
  N = max(past_roots([q | q <- action(L), q != 0][1]), count);
  need(root(R, terms(s, count), N) == series(s, N), "the root is another solution");
}

\\ R is the minimal polynomial if it is irreducible, which one value of t may show.
is_minimal(s, R, start) =
{
  need(terms(s, #start) == start, "the first terms are not those of the series");
  need(poldegree(content(R), t) == 0, "the polynomial is reducible");
  for(x = 2, 100, my(p = subst(R, t, x));
    if(poldegree(p, y) == poldegree(R, y) && polisirreducible(p), return));
  error("the polynomial seems to be reducible");
}

\\ If R[2] F + R[1] = 0, the coefficients of R[2] F are 0 past the degree of R[1].
is_quotient(s, R) = my(L = recurrence_of([R[2]])); follows(s, L, max(poldegree(R[1]), 0) + 2 - #L);

fits(s, kind, L, from, N) =
{
  my(R = if(kind == "ode", recurrence_of(L), L), F = series(s, N));
  if(kind == "algebraic", need(subst(Polrev(L, y), y, F) == 0, "the terms contradict it"),
    for(n = if(kind == "ode", 1 - #R, from), N - #R,
      need(applied(R, n, j -> value(s, j)) == 0, "the terms contradict it")));
}
