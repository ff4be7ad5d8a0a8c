\\ The coefficient of X^E in P/D^q, as an iterated Laurent series. Later variables are smaller.
coefficient(P, D, q, X, E) =
{
  if(!#X || P == 0, return(simplify(P / D^q)));
  my(x = X[#X], v = valuation(D, x), e = E[#E] + q*v, first = polcoef(D, v, x), w = varhigher("w"));
  my(scaled = (p, from) -> sum(j = 0, e, polcoef(p, from + j, x) * (first * w)^j));
  my(unit = 1 + w * scaled(D, v + 1) + O(w^(e + 1)));
  if(e < 0, 0, coefficient(polcoef(scaled(P, 0) * unit^-q, e, w), first, q + e, X[^#X], E[^#E]));
}

\\ A period is [f, X, s]: F(t^s) is the residue of f in the variables X.
define_period(s, period) =
{
  my([f, X, stride] = period, [P, D] = fraction(f));
  define_each(s, n -> coefficient(P, D, 1, concat(X, [t]), concat([-1 | x <- X], [stride * n])));
}

\\ With coprime slopes, this change of variables leaves just the monomials on the line free of X.
diagonal(f, X, line, pivot) =
{
  my(others = X[^pivot], images = [x^line[pivot] | x <- X]);
  need(gcd(line) == 1 && substvec(fraction(f)[2], X, 0 * line) != 0, "this is no diagonal");
  images[pivot] = t / factorback(others, line[^pivot]);
  [substvec(f, X, images) / factorback(others), others, line[pivot]];
}

\\ The sum of f(n) t^n, where f(n) = Q P^n.
geometric(f) = f(0) / (1 - t * f(1) / f(0));

initial_exponent(p, X) =
{
  my(E = vector(#X));
  forstep(i = #X, 1, -1, E[i] = valuation(p, X[i]); p = polcoef(p, E[i], X[i]));
  E;
}

\\ If the denominator is small * large, where the roots in X[i] of the first are all small and those
\\ of the second all large, the residue in X[i] is the sum of those at the small roots.
residue_taken(period, i, small) =
{
  my([f, X, stride] = period, x = X[i], w = varhigher("w"), [P, large] = fraction(f * small),
    d = poldegree(small, x));
  need(initial_exponent(small, concat(X, [t]))[i] == d &&
    initial_exponent(large, concat(X, [t]))[i] == 0, "a root is on the wrong side");
  [P, large, small] = subst([P, large, small], x, w);
  [if(d, polcoef(lift(Mod(P, small) / large), d - 1, w) / pollead(small, w), 0), X[^i], stride];
}

\\ From an operator for F(t^s), the part that acts on one class of exponents: an operator for F.
deflated(L, s) =
{
  my(q = action(L), first = [j | j <- [1..#q], q[j] != 0][1], found = vector(#L));
  forstep(j = first, #q, s, my(p = subst(q[j], m, s * m));
    for(i = 0, #L - 1, found[i + 1] += subst(p, m, 0) / i! * t^(i + (j - first) / s);
      p = subst(p, m, m + 1) - p));
  while(found[#found] == 0, found = found[^#found]);
  found / content(found);
}

\\ Bostan, Chen, Chyzak and Li, Lemma 13. Each link [g, r] says that f, or else the derivative in t
\\ of the last r, is dg/dy + r. So L(f) is a derivative, which has no residue.
by_telescoper(period, L, links) =
{
  my([f, X, stride] = period, total = 0);
  need(#X == 1 && L != 0, "this is no telescoper");
  f = fraction(subst(f, X[1], y));
  for(i = 1, #L, my([g, r] = links[i]);
    g = quotient_rule(g, y);
    need((g[1]*r[2] + r[1]*g[2]) * f[2] == f[1] * g[2] * r[2] && g[2] * r[2] != 0,
      "a reduction does not hold");
    total += L[i] * r[1] / r[2];
    f = quotient_rule(r, t));
  need(total == 0, "the operator is no telescoper");
  deflated(L, stride);
}

quotient_rule(f, x) = [deriv(f[1], x) * f[2] - f[1] * deriv(f[2], x), f[2]^2];

\\ A Laurent polynomial is a list of [exponents, coefficient].
laurent(list, X) = vecsum([c[2] * factorback(X, c[1]) | c <- list]);

\\ Write [e, q] for the constant term of X^e over the product of the D[j]^q[j], where e ends with
\\ the exponent of t. A monomial map that fixes t and permutes the D[j] gives an equal one, if each
\\ D[j] starts with its constant. This is the matrix of that map.
symmetry(g, D) =
{
  my(n = #g, images = [select(F -> Set(F) == Set([[c[1] * g~, c[2]] | c <- factor]), D,
    1) | factor <- D]);
  need(matdet(g) && g[, n] == matid(n)[, n] && #Set(images) == #D &&
    vecmin(apply(length, images)) == 1, "this is no symmetry");
  foreach(D, factor, need(vecsort([Vecrev(c[1]) | c <- factor])[1] == vector(n),
    "a factor does not start with its constant"));
  matconcat(matdiagonal([g~, matrix(#D, #D, i, j, images[i][1] == j)]));
}

\\ An equal symbol: symmetries are applied while one of them raises its height.
canonical(s, maps, gains) =
{
  my(best);
  for(round = 1, 100 * (#maps > 0), if(vecmax(s * gains, &best) <= 0, break); s *= maps[best]);
  s;
}

\\ As a list of [symbol, coefficient]: x d/dx of the symbol, for the i-th variable x. That is 0
\\ unless x is t. Past the n variables: the symbol, less itself times D[j]/D[j], which is 0 too.
relation(s, i, D, n) =
{
  my(found = [[s, if(i <= n, s[i], 1)]]);
  for(j = 1, #D, foreach(D[j], c, my(weight = if(i <= n, s[n + j] * c[1][i], i == n + j));
    if(weight, found = concat(found, [[s + concat(c[1], matid(#D)[j, ]), -weight * c[2]]]))));
  found;
}

\\ The integrand times X is top / (divisor(t) * the D[j]^q[j]). Each identity [d, row, multipliers]
\\ writes d times the series, or d * t * Y', as row * Y plus relations, for the symbols Y of the
\\ basis.
by_system(period, top, divisor, D, q, symmetries, heights, basis, relations, identities, L) =
{
  my([f, X, stride] = period, V = concat(X, [t]), n = #V, maps = [symmetry(g, D) | g <- symmetries],
    gains, sums, A, v, total);
  need(f * factorback(X) * divisor * prod(j = 1, #D, laurent(D[j], V)^q[j]) == laurent(top, V),
    "this is not the integrand");
  need(L != 0 && #identities == #basis + 1 && ![r | r <- relations, r[#r] == n - 1 || r[#r] < 0],
    "the system is not well formed");
  gains = matconcat([g * heights~ - heights~ | g <- maps]);
  sums = concat([[[[concat(c[1], q), c[2]] | c <- top]], [relation(s, n, D, n) | s <- basis],
    [relation(r[^#r], r[#r] + 1, D, n) | r <- relations]]);
  sums = concat([[[canonical(c[1], maps, gains), c[2]] | c <- list] | list <- sums],
    [[[s, 1]] | s <- basis]);
  sums = [[[c[1][^n], c[2] * t^c[1][n]] | c <- list] | list <- sums];
  for(i = 1, #identities, my([d, row, multipliers] = identities[i], rest = Map(), old);
    my(weights = concat([-d * matid(#identities)[i, ], Vec(multipliers, #relations),
      Vec(row, #basis)]));
    for(j = 1, #sums, if(weights[j] != 0, foreach(sums[j], c,
      mapput(rest, c[1], weights[j] * c[2] + if(mapisdefined(rest, c[1], &old), old)))));
    need(!#rest || Mat(rest)[, 2] == 0, "an identity of the system does not hold"));
  if(!#basis, need(identities[1][1] != 0, "an identity is empty"); return(deflated(L, stride)));
  A = matrix(#identities, #basis, i, j, Vec(identities[i][2], #basis)[j] / identities[i][1]);
  v = A[1, ] / divisor; total = L[1] * v;
  for(i = 2, #L, v = deriv(v, t) + v * A[^1, ] / t; total += L[i] * v);
  need(total == 0, "the operator does not follow from the system");
  deflated(L, stride);
}

\\ Walks from the origin that stay where no coordinate is negative. A step is [vector, weight], and
\\ a coordinate of the end is -1 where it is free.
define_walks(s, steps, end) =
{
  define(s, N -> my(X = [u, y][1..#end], f = 1);
    vector(N, n, my(g = f);
      for(i = 1, #X, g = if(end[i] < 0, subst(g, X[i], 1), polcoef(g, end[i], X[i])));
      f = vecsum([c[2] * moved(f, X, c[1]) | c <- steps]);
      simplify(g)));
}

moved(f, X, step) =
{
  for(i = 1, #X, f = sum(j = max(-step[i], 0), max(poldegree(f, X[i]), 0),
    polcoef(f, j, X[i]) * X[i]^(j + step[i]))); f;
}

\\ Banderier and Flajolet, Theorem 2: the series is the product of the point - y over the d small
\\ roots y of the kernel K = y^d (1 - t S), over K(point). This polynomial has all such products.
walk_polynomial(steps, point) =
{
  my(d = -vecmin([c[1][1] | c <- steps]), K = y^d * (1 - t * laurent(steps, [y])),
    C = point - matcompanion(K), sets = List());
  forsubset([#C, d], J, listput(sets, J));
  fraction(charpoly(matrix(#sets, #sets, i, j, matdet(vecextract(C, sets[i], sets[j]))) / subst(K,
    y, point), y))[1];
}
