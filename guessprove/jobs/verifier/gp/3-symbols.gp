\\ A formula is computed with a symbol for each sequence or series in it. A symbol knows its
\\ successor, which is its shift or its derivative; one for a series may know its expansion,
\\ and a polynomial that it is a root of.
symbols = List(); places = Map();

symbol(key, successor, expansion = 0, relation = 0) =
{
  if(!mapisdefined(places, key),
    listput(symbols, [varhigher(Str("s", #symbols)), successor, expansion, relation]);
    mapput(places, key, #symbols));
  symbols[mapget(places, key)][1];
}

symbols_in(e) =
{
  my(inside = Set(variables(simplify(e)))); [s | s <- symbols, setsearch(inside, s[1])];
}

\\ A linear relation among e and its successors. Random values suggest it; it is checked exactly.
annihilator(e, successor, x) =
{
  my(E = [e]);
  while(#E < 200,
    my(V = [s[1] | s <- symbols_in(E)]);
    my(A = matconcat(vector(#E + 1, j, substvec(E, V, [random(2^20) + 1 | v <- V]))~));
    if(matrank(subst(A, x, 2^40 + random(2^40))) < #E,
      my(Q = matker(A)[, 1]);
      need(E * Q == 0 && Q[#Q] != 0, "no relation was found");
      return(Q~ / content(Q)));
    E = concat(E, [successor(E[#E])]));
  error("no relation was found");
}
