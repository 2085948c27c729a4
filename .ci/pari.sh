#!/usr/bin/env bash
# The round trip with PARI/GP: .ci/pari.sh POLYDISC. gp prints polynomials with inexact coefficients,
# polydisc reads them and prints them back with their roots, and gp checks both. It also checks the
# places where conics and other curves have no point, and the quartic extensions of Q_2.
set -euo pipefail
polydisc=$1
run_gp() { gp -q -f -D parisizemax=100M 2>&1; }

# A line for each polynomial: its field, and its text. Over Q_p it has three distinct roots in Q_p,
# which may share digits.
cases() {
  run_gp <<'END'
setrand(1);
forprime(p = 2, 7, for(i = 1, 6, my(a = random(p^9), f = (x - a) * (x - a - p^random(3)) * (p * x - 1)); \
  print("Qp(", p, ") ", Pol(apply(c -> c + O(p^(12 + random(4))), Vec(f))))));
forprime(p = 2, 5, print("GF(", p, ")((t)) ", Mod(1, p) * (x - t) * (x - 1 - t^2) * (1 + O(t^7))));
END
}

# Each root must make the polynomial 0 to all known digits. It must have as many digits as gp's own
# arithmetic leaves to a step of Newton's iteration, which is how far the coefficients can move it.
checks() {
  local field text
  while read -r field text; do
    "$polydisc" roots --field "$field" --gp -- "$text"
    echo "given = $text; place = if(\"${field:0:1}\" == \"Q\", ${field//[^0-9]/}, t);"
    cat <<'END'
digits_of(c) = if(place == t, serprec(c, t), padicprec(c, place));
good = polynomial == given && apply(digits_of, Vec(polynomial)) == apply(digits_of, Vec(given));
good = good && #roots == poldegree(given) && prod(i = 1, #roots, subst(given, x, roots[i]) == 0);
step(r) = my(c = truncate(r)); subst(given, x, c) / subst(deriv(given), x, c);
good = good && prod(i = 1, #roots, digits_of(roots[i]) == digits_of(step(roots[i])));
print(if(good, "agreed", Str("differs: ", given, " ", roots)));
END
  done
}

given=$(cases)
results=$(checks <<<"$given" | run_gp)
! grep -v '^agreed$' <<<"$results" || exit 1
[[ $(wc -l <<<"$results") == "$(wc -l <<<"$given")" ]]

# gp's own roots read as discs, on each of which the polynomial is 0 to their digits.
roots=$(run_gp <<<'print(polrootspadic(x^2 - 2, 7, 5))')
[[ $("$polydisc" eval --field 7-adic '|x^2 - 2| + |x + y|' --at "$roots") == 2/16807* ]]

# Reads lines of an equation, a bar, and gp's list of the places where it has no solution.
same_places() {
  local lines
  lines=$(cat)
  diff <(cut -d'|' -f2 <<<"$lines" | tr -d '[]" ') \
    <(cut -d'|' -f1 <<<"$lines" | "$polydisc" solve --everywhere --batch - "$@" |
      sed -E 's/^[0-9]+: (insoluble at )?//; s/; unknowns: [xyz, ]+$//; s/(; )?soluble at every (other )?place//; s/ //g')
  (($(wc -l <<<"$lines") >= 200))
}

# Conics, with mixed terms and primes of up to 100 bits, against Hilbert's symbol.
run_gp <<'END' | same_places --projective
setrand(1);
any() = (-1)^random(2) * (1 + random(200)) * if(random(3), 1, randomprime(2^(2 + random(99))));
for(i = 1, 300, my(a = any(), b = any(), places = Set(concat([[2], factor(abs(a))[, 1]~, factor(abs(b))[, 1]~]))); \
  print(a, "*(", x + random(2) * z, ")^2 + ", b, "*y^2 - z^2|", \
    concat([Str(p) | p <- places, hilbert(a, b, p) < 0], if(hilbert(a, b, 0) < 0, ["real"], []))));
END

# Curves y^2 = f(x) where f is close to a constant times a square, against a recursion on digits.
cat "$(dirname "$0")/../tools/local_points.gp" - <<'END' | run_gp | same_places
setrand(1);
small(d) = Pol(vector(d + 1, k, random(7) - 3));
for(i = 1, 300, my(d = 2 + random(2), p = prime(1 + random(30)^2 \ 30), f = (random(9) - 4) * small(d)^2 + p^(1 + random(2)) * small(2 * d)); \
  if(poldegree(f) > 0 && poldisc(f), print("y^2 = ", f, "|", insoluble_at(f))));
END

# Every quartic extension of Q_2, with its e, its f, and its automorphisms: the roots that it has of
# its own polynomial. padicfields gives the number of conjugate fields, which is 4 over that.
count=0
while IFS='|' read -r polynomial expected; do
  field="Q_2[a]/(${polynomial//x/a})"
  found=$({ "$polydisc" field "$field" | awk '/^[ef] / { print $2 }'; "$polydisc" roots --field "$field" "$polynomial" | awk 'NR == 1 { print $1 }'; } | xargs)
  [[ $found == "$expected" ]] || { echo "$field: $found, and $expected in gp"; exit 1; }
  count=$((count + 1))
done < <(run_gp <<<'foreach(padicfields(2, 4, 1), k, print(k[1], "|", k[2], " ", k[3], " ", 4 / k[5]))')
((count == 59))
