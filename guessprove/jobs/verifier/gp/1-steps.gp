default(debugmem, 0);
default(parisizemax, 4 * 10^9);
[u, y, k, m, t] = [varlower("u"), varlower("y"), varlower("k"), varlower("m"), varlower("t")];
held = 0;

need(condition, failure) = if(!condition, error(failure));

step(statement, check) =
{
  iferr(check(); held++; print("holds: ", statement), fault,
    print("FAILS: ", statement, ": ", fault));
}

uncovered(statement) = print("not covered: ", statement);

conclude(steps) = print(if(held == steps, "verified", "FAILED"));

differing(pairs) = [x | x <- pairs, x[1] != x[2]];

\\ An operator is the vector of its coefficients, and each of those a polynomial.
rows(table, x) = [Polrev(row, x) | row <- table];

plane(table) = Polrev(rows(table, t), y);

past_roots(p) =
{
  vecmax(concat([-10^9], [r + 1 | r <- if(poldegree(p) > 0, Vec(nfroots(, p)), []), r == r \ 1]));
}

\\ The numerator and denominator of a rational function, as polynomials in all its variables.
fraction(f) =
{
  my(below = 1, more);
  while((more = fractional(f)) != 1, f *= more; below *= more);
  [f, below];
}

fractional(f) =
{
  if(type(f) == "t_POL", fold(lcm, concat([1], apply(fractional, Vec(f)))), type(f) == "t_RFRAC",
    denominator(f), 1);
}

\\ Each sequence has a name, and a function that gives its first N terms.
definitions = known = recurrences = Map();

forget() = definitions = known = recurrences = Map();

define(s, first_terms) =
{
  mapput(definitions, s, first_terms); if(!mapisdefined(known, s), mapput(known, s, []));
}

terms(s, N) =
{
  if(#mapget(known, s) < N, my(found = mapget(definitions, s)(N)); mapput(known, s, found));
  mapget(known, s)[1..max(N, 0)];
}

\\ A term before the first is 0.
value(s, n) = if(n < 0, 0, terms(s, n + 1)[n + 1]);

define_each(s, term_at) =
{
  define(s, N -> for(n = #mapget(known, s) + 1, N - 1, terms(s, n));
    concat(terms(s, N - 1), [term_at(N - 1)]));
}

define_series(s, expansion) =
{
  define(s, N -> my(f = precisely(expansion, N));
    need(valuation(f, t) >= 0, "this is no power series"); vector(N, n, polcoef(f, n - 1, t)));
}

series(s, N) = Polrev(terms(s, N), t) + O(t^N);

\\ Divisions lose precision, so more is asked for until enough is left.
precisely(expansion, N) =
{
  for(j = 1, 12, my(f = iferr(expansion(max(N, 0) + 2^j), fault, O(t^(min(N, 0) - 1)),
    errname(fault) == "e_INV"));
    if(serprec(f, t) >= N, return(f + O(t^N))));
  error("a divisor seems to be zero");
}

square_free(G) = G / gcd(G, deriv(G, y));

\\ By Hensel's lemma, one root of G(t, y) starts with these terms if G' is nonzero within them.
root(G, start, N) =
{
  my(f = Polrev(start, t), slope = deriv(G, y), lag = valuation(subst(slope, y, f), t), p = #start);
  need(lag < p && valuation(subst(G, y, f), t) >= p + lag, "the first terms single out no root");
  while(p < N, p = min(2*p - lag, N); my(g = f + O(t^(p + lag)));
    f = truncate(g - subst(G, y, g) / subst(slope, y, g) + O(t^p)));
  f + O(t^N);
}
