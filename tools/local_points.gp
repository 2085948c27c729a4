\\ The places where y^2 = f(x) has no point, by a plain recursion on the digits of x. It is the peer
\\ of `polydisc solve --everywhere` in tools/compare.py and .ci/pari.sh. f must have no repeated root.

is_square(a, p) = my(v); if(a == 0, return(1)); v = valuation(a, p); \
  v % 2 == 0 && if(p == 2, (a >> v) % 8 == 1, kronecker(a / p^v, p) == 1);

\\ Whether f takes a square value on Z_p. Below a large prime only the digits where f may change its
\\ valuation need a step, unless f is a constant times a square there: Weil's bound gives the rest.
on_integers(f, p) =
{
  my(c = polcoef(f, 0), v, g);
  if(is_square(c, p), return(1));
  v = valuation(content(f - c), p);
  if(v >= valuation(c, p) + if(p == 2, 3, 1), return(0));
  \\ Hensel's lemma gives a root.
  if(valuation(c, p) >= v && valuation(content(f - c - polcoef(f, 1) * x), p) > v, return(1));
  if(p <= 4 * poldegree(f)^2, for(d = 0, p - 1, if(on_integers(subst(f, x, d + p * x), p), return(1))); return(0));
  v = valuation(content(f), p);
  g = Mod(f / p^v, p);
  if(v % 2 == 0 && (!issquare(g / pollead(g)) || issquare(pollead(g))), return(1));
  foreach(polrootsmod(g), r, if(on_integers(subst(f, x, lift(r) + p * x), p), return(1)));
  0;
}

insoluble_at(f) =
{
  my(d = poldegree(f), genus = (d - 1) \ 2, far = polrecip(f), places = List());
  if(d % 2, return([]));
  foreach(Set(concat(primes([2, 4 * genus^2 + 2]), factor(abs(poldisc(f) * pollead(f)))[, 1]~)), p,
    if(!on_integers(f, p) && !on_integers(subst(far, x, p * x), p), listput(places, Str(p))));
  if(pollead(f) < 0 && !polsturm(f), listput(places, "real"));
  Vec(places);
}
