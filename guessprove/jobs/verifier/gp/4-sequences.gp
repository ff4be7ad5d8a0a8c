\\ Formulas in n. At a number, each function below has its usual value. At a linear form in m, it
\\ has the value that is right for every m >= settled, in symbols for Gamma values, powers and
\\ terms. With k in it too, that is so for the k near direction * m, where each sign is constant.
settled = 0; direction = 0; slopes = []; margin = 0; germs = remembered = Map();

is_number(x) = !#variables(simplify(x));

linear(x) =
{
  my(a = polcoef(polcoef(x, 0, k), 1, m), b = polcoef(x, 1, k),
    form = simplify([a, b, x - a*m - b*k]));
  need(is_number(form), "an argument is not linear");
  form;
}

positive(x) =
{
  my([a, b, c] = linear(x));
  if(b, slopes = setunion(slopes, [-a / b]); margin = max(margin, ceil(abs(c / b)));
    return(a + b*direction > 0));
  if(a, settled = max(settled, floor(-c / a) + 1));
  if(a, a, c) > 0;
}

\\ An irreducible polynomial in one linear form has no rational zero, unless it is linear.
nonzero(x) =
{
  need(x != 0, "this divides by zero");
  if(is_number(x) || #symbols_in(x), return(x));
  foreach(factor(fraction(x)[1])[, 1], p,
    if(is_number(deriv(p, m)) && is_number(deriv(p, k)), positive(p),
      need(deriv(p, k) == 0 || is_number(deriv(p, m) / deriv(p, k)),
        "a divisor has zeros off all lines")));
  x;
}

whole_part(x) =
{
  my([a, b, c] = linear(x)); need(denominator([a, b]) == 1, "a slope is a fraction");
    x - c + floor(c);
}

\\ For x > 0, or x not an integer.
Gamma(x) =
{
  my([a, b, c] = linear(x), j = ceil(c) - 1, base = x - j);
  whole_part(x);
  if(base == 1, 1, symbol(["Gamma", a, b, c - j], () -> Gamma(base + a))) *
    prod(i = 0, j - 1, base + i) / prod(i = 1, -j, base - i);
}

power(c, x) =
{
  my([a, b, e] = linear(x), F);
  need(whole_part(x) == x, "an exponent is a fraction");
  if(!a && !b, return(c^e), c == 0, need(positive(x), "this divides by zero"); return(0));
  F = factor(c);
  c^e * prod(i = 1, #F~, my(p = F[i, 1]);
    (symbol([p, "m"], () -> power(p, m + 1))^a * symbol([p, "k"], 0)^b)^F[i, 2]);
}

fact(x) = need(whole_part(x) == x && positive(x + 1), "a factorial is undefined"); Gamma(x + 1);

over_fact(x) = if(positive(x + 1), 1 / fact(x), 0);

double_fact(x) =
{
  my(h = whole_part((x + 1) / 2));
  power(2, h) * if(2*h == x, fact(h), pochhammer(1/2, h));
}

binom(x, j) =
{
  need(whole_part(j) == j, "a binomial is undefined");
  if(!positive(j + 1), 0,
    is_number(j), binomial(simplify(x), simplify(j)),
    whole_part(x) == x && !positive(x + 1), power(-1, j) * binom(j - x - 1, j),
    whole_part(x) == x && !positive(x - j + 1), 0,
    Gamma(x + 1) / Gamma(j + 1) / Gamma(x - j + 1));
}

pochhammer(x, j) =
{
  if(positive(j + 1), fact(j) * binom(x + j - 1, j), 1 / nonzero(pochhammer(x + j, -j)));
}

catalan(j) = if(positive(j + 1), binom(2*j, j) / (j + 1), 0);

larger(x, z) = if(positive(x - z), x, z);

\\ The branch for the class of x.
cases(x, branches) =
{
  my(branch = branches[simplify(x - #branches * whole_part(x / #branches)) + 1]); branch(0);
}

harmonic_number(j) = sum(i = 1, j, 1 / i);

\\ At a linear form in m, a term comes from the recurrence of its sequence, or else from its germ.
term(s, x) =
{
  if(!positive(x + 1), return(0), is_number(x), return(value(s, simplify(x))));
  my(key = [s, linear(x)], R, found);
  if(!mapisdefined(remembered, key, &found),
    found = if(mapisdefined(recurrences, s, &R), by_relation(s, R[1], R[2], n -> 0, x),
      mapget(germs, s)(x));
    mapput(remembered, key, found));
  found;
}

define_formula(s, start, formula) =
{
  define_each(s, n -> if(n < #start, start[n + 1], formula(n)));
  mapput(germs, s, x -> positive(x - #start + 1); formula(x));
}

\\ The term at x, where L applied to the sequence is rest(n) for every n >= from.
by_relation(s, L, from, rest, x) =
{
  if(L[1] == 0, return(by_relation(s, subst(L[^1], m, m - 1), from + 1, n -> rest(n - 1), x)));
  my([a, b, c] = linear(x), i = if(c < 0, 1, #L), n = x - i + 1, others = L);
  if(0 <= c && c < #L - 1, return(symbol([s, a, c], () -> term(s, x + a))));
  others[i] = 0;
  positive(n - from + 1);
  (rest(n) - applied(others, n, j -> term(s, j))) / nonzero(subst(L[i], m, n));
}

shifted(e) =
{
  my(S = symbols_in(e)); substvec(e, concat([s[1] | s <- S], [m]),
    concat([s[2]() | s <- S], [m + 1]));
}

\\ e(n) = 0 for every n >= first. On each class n = period * m + r, it has a recurrence in m, which
\\ carries as many zeros as its order on for ever. All earlier values are computed.
always_zero(e, first, period) =
{
  my(early = first + 8 + 2*period, last = early);
  for(n = first, last, need(e(n) == 0, Str("it fails at n = ", n)));
  settled = 0; remembered = Map();
  for(r = 0, period - 1,
    my(Q = annihilator(e(period*m + r), shifted, m));
    last = max(last, period * (vecmax([settled, ceil(first / period), past_roots(Q[#Q])]) +
      #Q - 1)));
  for(n = early + 1, last, need(e(n) == 0, Str("it fails at n = ", n)));
}

recurrence_holds(s, L, from, period) =
{
  always_zero(n -> applied(L, n, j -> term(s, j)), from, period);
  follows(s, L, from);
}

\\ The rule is linear in the terms a(n + low), ..., a(n + high), and gives each after the first
\\ ones.
define_rule(s, start, low, high, rule) =
{
  my(rest = n -> -rule(n - low, j -> 0),
    weight = (n, i) -> rule(n - low, j -> j == n + i) + rest(n));
  define_each(s, n -> if(n < #start, start[n + 1],
    -rule(n - high, j -> if(j == n, 0, term(s, j))) / weight(n - high + low, high - low)));
  mapput(germs, s, x -> by_relation(s, vector(high - low + 1, i, weight(m, i - 1)),
    #start - high + low, rest, x));
}

\\ Zeilberger's certificate G, for the sum of T(n, k) from low(n) to high(n). Every sign changes
\\ within the margin of a line k = slope * m. Between two such bands, L(T) = G(k + 1) - G(k) is
\\ checked as an identity, and telescopes. Within a band, every term is added up.
boundary_terms(T, low, high, L, G, n) =
{
  my(inside = (n, j) -> positive(j - low(n) + 1) * positive(high(n) - j + 1), seen, total);
  my(LT = j -> applied(L, n, x -> if(inside(x, j), T(x, j), 0)),
    signs = [symbol([-1, "m"], () -> power(-1, m + 1)), symbol([-1, "k"], 0)]);
  slopes = []; margin = 0;
  for(i = 0, #L - 1, inside(n + i, k));
  until(seen == [slopes, margin],
    seen = [slopes, margin];
    for(i = 2, #seen[1], direction = (seen[1][i - 1] + seen[1][i]) / 2;
      my(gap = LT(k) - if(inside(n, k), G(n, k + 1) - G(n, k)));
      forvec(v = [[0, 1], [0, 1]], need(substvec(gap, signs, [(-1)^e | e <- v]) == 0,
        "the sum does not telescope"))));
  need(denominator(slopes) == 1, "a slope is a fraction");
  total = sum(i = 1, #slopes, sum(j = -margin, margin, LT(slopes[i]*m + j)));
  for(i = 2, #slopes, my(first = slopes[i - 1]*m + margin + 1, stop = slopes[i]*m - margin);
    positive(stop - first);
    if(inside(n, first), total += G(n, stop) - G(n, first)));
  total;
}

telescopes(s, first, T, low, high, L, G) =
{
  mapput(germs, s, x -> by_relation(s, L, first, n -> boundary_terms(T, low, high, L, G, n), x));
}
