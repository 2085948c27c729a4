import math
import pickle
import random
from fractions import Fraction

import numpy
import pytest

import polydisc
from polydisc import Disc, Field, Polydisc


def size(x, p):
    return 0 if x == 0 else p * size(x * p, p) if x.denominator % p == 0 else \
        size(x / p, p) / p if x.numerator % p == 0 else Fraction(1)


@pytest.mark.parametrize("x", [0, -1, 2**63, -2**63, -2**64 - 1, 7**20000, Fraction(-3**9000, 2**70)],
                         ids=lambda x: f"{x.numerator.bit_length()} bits")
def test_exact_values_cross_unchanged(x):
    center = Disc("Q_5", x).center
    assert center == x and type(center) is type(x)


def test_geometry_agrees_with_fractions():
    draw = random.Random(1)
    for _ in range(200):
        a, b = (Fraction(draw.randrange(81), draw.choice([1, 2, 3])) for _ in "ab")
        u, v = draw.randrange(-1, 5), draw.randrange(-1, 5)
        first, second = Disc("Q_3", a, u), Disc("Q_3", b, v)
        radius = max(size(a - b, 3), Fraction(3) ** -u, Fraction(3) ** -v)
        join = first.join(second)
        assert join.absolute_radius == radius and first in join and b in join
        assert first.distance(second) == u + v - 2 * join.valuative_radius
        for metric in ("hyperbolic", "absolute"):
            third = first.geodesic(second, metric).at(Fraction(1, 3))[0]
            assert 3 * first.distance(third, metric) == first.distance(second, metric)


def test_values_that_are_no_fractions():
    loss = polydisc.evaluate("|x|", "F_2((t))", "t")
    assert repr(pickle.loads(pickle.dumps(loss))) == "e^(-1)" and loss == pytest.approx(1 / math.e)
    assert polydisc.evaluate("|x|", Field("F_2((t))", 2), "t") == Fraction(1, 2)
    assert polydisc.evaluate("val(x)", "Q_2", 0) == math.inf
    assert Disc("F_2((t))", "1/(1 + t)", 2).center == "1 + t"


def test_results_pickle():
    best = polydisc.minimize("|x - 1| + |y - 1/3|", "Q_2", start="B(1,1)")
    assert pickle.loads(pickle.dumps(best)) == best and best.point == {"x": 1, "y": Fraction(1, 3)}
    assert polydisc.evaluate("|x - 1| + |y|", "Q_3", dict(reversed(best.point.items()))) == 3
    assert best.region == Polydisc("Q_2", "B(1,1), B(1,1)")


def test_means():
    assert polydisc.mean(numpy.array([[0, 9], [1, 1], [1, 0]]), "Q_3").mean.center[0] == 1
    assert polydisc.mean([0, 1], "Q_2", weights=[1, 2.5]).mean.center == (1,)
    assert polydisc.mean([Disc("Q_2", 0, 4), "B(0,0)"], "Q_2").mean[0] == Disc("Q_2", 0, 2)


@pytest.mark.parametrize("call, words", [
    (lambda: Disc("Q_5", 0.1), "a float rounds away"),
    (lambda: Disc("Q_5", numpy.float32(2)), "a float rounds away"),
    (lambda: Disc("Q_5", 1e30 + 0j), "a float rounds away"),
    (lambda: polydisc.mean([1.0], "Q_5"), "a float rounds away"),
    (lambda: Disc("Q_6", 1), "Q_6"),
    (lambda: Disc("Q_5", None), "None"),
    (lambda: Disc("Q_5", Fraction(1, 3), 10**12), "limit"),
    (lambda: Disc("F_2((t))", Fraction(1, 2)), "division by zero"),
    (lambda: Field("F_2((t))", 1), "base"),
    (lambda: Disc("Q_2", 1).join(Disc("Q_3", 1)), "Q_3"),
    (lambda: Polydisc("Q_2", [1, 2]).distance([1]), "coordinates"),
    (lambda: Polydisc("Q_2", [1, 2]).distance([1, 3], norm=0), "norm"),
    (lambda: Disc("Q_2", 1).geodesic(3), "no geodesic"),
    (lambda: Disc("Q_2", 1, 1).geodesic("B(0,1)").at(2), "from 0 to 1"),
    (lambda: polydisc.minimize("|x +|", "Q_2"), "column"),
    (lambda: polydisc.minimize("|x|", "Q_2", method="best"), "best-first"),
    (lambda: polydisc.minimize("|x|", "Q_2", precision=10**12), "precision"),
    (lambda: polydisc.minimize("|x|", "Q_2", time_limit=math.nan), "time_limit"),
    (lambda: polydisc.minimize("(" * 10**5, "Q_2"), "limit"),
    (lambda: polydisc.evaluate("|x + y|", "Q_2", [1, 2, 3]), "3 coordinates"),
    (lambda: polydisc.roots("0", "Q_2"), "zero"),
    (lambda: polydisc.roots("x*y", "Q_2"), "one variable"),
    (lambda: polydisc.mean([], "Q_2"), "point"),
    (lambda: polydisc.mean([[1], [1, 2]], "Q_2"), "coordinates"),
    (lambda: polydisc.mean([1, "B(0,1)"], "Q_2"), "radi"),
    (lambda: polydisc.mean([1, 2], "Q_2", weights=[]), "0 weights for 2 points"),
    (lambda: polydisc.mean([1, 2], "Q_2", weights={1: 1, 2: 9}), "a dict cannot"),
    (lambda: polydisc.mean("123", "Q_2"), "must be a list"),
])
def test_bad_input_raises(call, words):
    with pytest.raises(ValueError, match=words):
        call()


def test_solutions_agree_with_euler_and_legendre():
    for a in range(1, 13):
        found = polydisc.solve([f"x^2 = {a}", "x*y = 1"], "Q_13", all=True, precision=3)
        assert found.complete and len(found.solutions) == (2 if pow(a, 6, 13) == 1 else 0)
        assert all((s.polydisc.center[0] ** 2 - a) % 13**3 == 0 for s in found.solutions)
    for n in range(1, 40):
        assert polydisc.solve_everywhere(f"x^2 + y^2 + z^2 = {n}").insoluble_at == [2] * (n % 8 == 7 or n == 28)
    assert polydisc.solve("x^2 = 5^41", "Q_5", node_limit=3).soluble is None
    with pytest.raises(ValueError, match="exact coefficients"):
        polydisc.solve_everywhere("x = 1 + O(2^3)")


def test_gaussian_valuations_are_half_those_of_the_norm():
    field = Field("Q_2(i)")
    assert (field.degree, field.ramification, field.residue_degree, field.uniformiser) == (2, 2, 1, "1 + i")
    assert pickle.loads(pickle.dumps(field)) == field
    for a in range(1, 20):
        for b in range(20):
            assert Fraction(1, 2) ** int(2 * field.val(f"{a} + {b}*i")) == size(Fraction(a * a + b * b), 2)
    assert {root.disc.center for root in polydisc.roots("x^2 + 4", field)} == {"2*i", "-2*i"}
