\\ Let p(u) be the product of u - a over the points. Each unknown is Z + p * Y, where Z has a lower
\\ degree than p, and the coefficients z in Newton's basis.
unknown(z, Y, points) = forstep(j = #points, 1, -1, Y = z[j] + (u - points[j]) * Y); Y;

unknowns(n, points) =
{
  my(K = #points, z = vector(n * K, j, varhigher(Str("z", j))));
  tails = vector(n, i, varhigher(Str("Y", i)));
  [vector(n, i, unknown(z[(i - 1)*K + 1..i*K], tails[i], points)), z];
}

\\ A value at a point must be one of those that z determines. So no Y may be left in it.
at(f, a, order = 0) =
{
  my(x = simplify(subst(derivn(f, order, u), u, a)));
  need(!#setintersect(Set(variables(x)), Set(tails)), "more points are needed");
  x;
}

Delta(f, a) = (f - at(f, a)) / (u - a);

tails = [];

\\ The numerator, with no factor in t and u alone.
essential(e) = e = fraction(e)[1]; e / scalars(e);

scalars(e) =
{
  if(type(e) == "t_POL" && variable(e) != u && variable(e) != t, fold(gcd, apply(scalars, Vec(e))),
    e);
}

\\ The remainder of a vector of polynomials, on the left, by a monic matrix polynomial of degree K.
left_remainder(v, W, K) =
{
  forstep(j = vecmax(concat([0], [poldegree(e, u) | e <- Vec(v)])), K, -1,
    v -= W * [polcoef(e, j, u) | e <- Vec(v)]~ * u^(j - K));
  concat([vector(K, j, polcoef(e, j - 1, u)) | e <- Vec(v)]);
}

\\ The coordinates are the z, a monic matrix polynomial W, and X, which is Y modulo det W.
kernel_and_tails(c, n, K) =
{
  my(piece = (from, count) -> Polrev(c[from + 1..from + count], u));
  need(#c == (n + 1)*n*K || #c == (2*n + 1)*n*K, "the number of coordinates is wrong");
  [u^K + matrix(n, n, i, j, piece((i*n + j - 1) * K, K)),
    if(#c > (n + 1)*n*K, vector(n, i, piece((n + i)*n*K, n*K)), 0)];
}

jacobian(E) = matrix(#E, #E, i, j, deriv(E[i], tails[j]));

\\ The symmetric system: J = dE/dY is 0 modulo W, and E is 0 modulo D W, where D = det W.
\\ If E is linear in Y, there may be no X, and then D = 1.
symmetric_system(E, z, c) =
{
  my(J = jacobian(E), n = #tails, K = #z / n, [W, X] = kernel_and_tails(c, n, K),
    D = if(X === 0, 1, matdet(W)));
  my(at_X = (e, modulus) -> lift(substvec(substvec(e, z, c[1..#z]), tails,
    if(X === 0, vector(n), Mod(X, modulus))), u));
  need(!(X === 0) || !#setintersect(Set(variables(simplify(J))), Set(tails)),
    "the equations are not linear");
  E = [if(X === 0, [e, 0], divrem(e + 0*u, D, u)) | e <- at_X(E, D^2)];
  J = at_X(J, D);
  concat(concat([[vector(poldegree(D, u), j, polcoef(e[2], j - 1, u)) | e <- E],
    [left_remainder([e[1] | e <- E]~, W, K)],
    [left_remainder(J[, j], W, K) | j <- [1..n]]]));
}

\\ Let a solution at t = 0 be regular: J is p times a unit there. If the Jacobian of the symmetric
\\ system is invertible, it has one solution in power series that starts so. Then so have the
\\ equations, by Weierstrass's preparation theorem and Hensel's lemma, and its values are the z.
\\ This checks the hypotheses, and that `first` is that start.
starts_regularly(E, z, points, initial, first) =
{
  my(n = #tails, K = #points, centres = subst(points, t, 0), p = prod(j = 1, K, u - centres[j]),
    values = vector(n * K));
  for(i = 1, n, for(j = 1, K, my(x = at(initial[i], centres[j])); values[(i - 1)*K + j] = x;
    initial[i] = (initial[i] - x) / (u - centres[j])));
  E = subst(E, t, 0);
  my([rest, J] = substvec([E, jacobian(E)], concat(tails, z), concat(initial, values)),
    [W, X] = kernel_and_tails(first, n, K));
  need(divides(p^3, rest) && (rest == 0 || #Set(centres) == 1), "this is no solution at t = 0");
  need(divides(p, concat(Vec(J))) && poldegree(gcd(numerator(matdet(J / p)), p), u) == 0,
    "the solution is not regular");
  need(first[1..#z] == values && W == p * matid(n) &&
    (X === 0 || divides(p^min(n, 2), X - initial)), "the coordinates start otherwise");
  need(matdet(Mat([[polcoef(e, 1, y) | e <- symmetric_system(E, z,
    first + y * d~)]~ | d <- Vec(matid(#first))])) != 0, "the Jacobian is singular");
}

solves(E, z, c) = need(symmetric_system(E, z, c) == 0, "the coordinates do not solve the system");

divides(p, list) = ![f | f <- Vec(list), iferr(Mod(f, p) != 0, fault, 1)];

\\ Each is A(t, y) / (d(t) dG/dy), at a root y of G.
coordinates(G, list) =
{
  my(scale = Mod(deriv(G, y), G)^-1); [Mod(plane(c[1]), G) * scale / Polrev(c[2], t) | c <- list];
}

at_root(x, G, start, N) = subst(lift(x), y, root(G, start, N)) + O(t^N);

constant_term(expansion) =
{
  my(f = precisely(expansion, 1));
  need(valuation(f, t) >= 0, "a coordinate has a pole");
  polcoef(f, 0, t);
}

\\ An equation F = f(u) + t Q, at the point 0, has one solution. Its order is lowered to that of the
\\ certificate. Where W(0) is not 0, that may give F mod W in the place of X: the system is the
\\ same.
by_fixed_point(e, z, G, start, c, gives_whole) =
{
  my(Y = tails[1], K = #c / 3, E = essential(e),
    lead = polcoef(polcoef(subst(E, t, 0), 1, Y), #z, u));
  my(f = simplify(unknown(z, Y, vector(#z)) - subst(E, t, 0) / lead), expansion);
  need(variables([f, u]) == [u] && !#variables(simplify(lead)),
    "the equation is not F = f(u) + t Q");
  while(#z > K, need(deriv(E, Y) == u * deriv(E, z[#z]), "the order is higher");
    E = substvec(E, [Y, z[#z]], [0, Y]); z = z[^#z]);
  c = concat([c[1..K], c[2*K + 1..3*K], c[K + 1..2*K]]);
  expansion = (N -> my(s = [at_root(x, G, start, N) | x <- c]); if(gives_whole, differences(s), s));
  starts_regularly([E], z, vector(K), [f], vector(#c, i, constant_term(N -> expansion(N)[i])));
  solves([if(gives_whole, essential(subst(E, Y, (Y - unknown(z, 0, vector(K))) / u^K)), E)], z, c);
  c;
}

\\ From F mod W to its K-th divided difference, X.
differences(c) =
{
  my(K = #c / 3, W = concat(c[K + 1..2*K], 1), X = c[2*K + 1..3*K]);
  for(j = 1, K, X[1] -= c[j]; X = (concat(X, 0) - X[1] / W[1] * W)[^1]);
  concat(c[1..2*K], X);
}

\\ Where a value was put in, an equation at a point is a constraint on the values alone.
\\ Each item of `put_in` is [equation, point].
by_regular_system(E, z, points, initial, put_in, G, start, c) =
{
  my(constraints = List(), values = c[1..#z]);
  E = apply(essential, E);
  foreach(put_in, x, my(rest = at(E[x[1]], x[2])); listput(constraints, rest);
    E[x[1]] = essential(E[x[1]] - rest));
  starts_regularly(E, z, points, initial, [constant_term(N -> at_root(x, G, start, N)) | x <- c]);
  solves(E, z, c);
  need(substvec(concat([0], Vec(constraints)), z, values) == 0, "a value that was put in is wrong");
  values;
}

is_value(s, R, x, G, start) =
{
  need(subst(R, y, x) == 0, "the polynomial does not vanish at the series");
  define_series(s, N -> at_root(x, G, start, N));
}
