"""Sage is too large for `.ci/run`, so pytest does not find this file by itself. `.ci/platforms sage` runs it."""

from fractions import Fraction

import pytest
from sage.all import GF, QQ, RDF, RR, SR, ZZ, LaurentSeriesRing, Qp, RealField, graphs, matrix, polygen, vector

import polydisc
from polydisc import Disc

K = Qp(5, 6)
t = LaurentSeriesRing(GF(2), "t").gen()


@pytest.mark.parametrize("field, theirs, ours", [
    ("Q_5", ZZ(7)**100, 7**100),
    ("Q_5", QQ(-1) / 3, Fraction(-1, 3)),
    ("Q_5", SR(1) / 3, Fraction(1, 3)),
    ("Q_5", K(7) / 5, "B(7/5,5)"),
    ("Q_5", K(0), 0),
    ("Q_5", K(0, 3), "B(0,3)"),
    ("F_2((t))", (1 / t + t).O(3), "B(1/t + t,3)"),
    ("F_2((t))", 1 / (1 + polygen(GF(2), "t")), "1/(1 + t)"),
])
def test_numbers_cross_exactly(field, theirs, ours):
    assert Disc(field, theirs) == Disc(field, ours)


@pytest.mark.parametrize("x", [RR(0.1), RDF(1e30), SR(0.1), RealField(200)(1) / 3])
def test_floats_are_refused(x):
    with pytest.raises(ValueError, match="a float rounds"):
        Disc("Q_5", x)


def test_rows_and_numbers_are_told_apart():
    assert polydisc.evaluate("|x*y|", "Q_5", vector(QQ, [QQ(1) / 5, 2])) == 5
    assert polydisc.evaluate("val(x)", "F_2((t))", polygen(GF(2), "t")**2) == 2
    assert polydisc.mean(matrix(QQ, [[1, QQ(1) / 2]] * 2), "Q_5").mean.center == (1, Fraction(1, 2))
    assert polydisc.mean([K(1), K(1)], "Q_5").mean[0] == Disc("Q_5", 1, 6)


def test_roots_are_sages_and_go_back():
    f = polygen(K)**2 + 1
    discs = [root.disc for root in polydisc.roots(str(f), "Q_5")]
    assert {K(QQ(disc.center), int(disc.valuative_radius)) for disc in discs} == set(f.roots(multiplicities=False))


def test_regression_on_sages_numbers():
    fit = polydisc.PadicRegressor("Q_5", time_limit=RR(9)).fit([[ZZ(0)], [QQ(1) / 2]], [K(1), K(2)])
    assert (fit.coef_[0], fit.intercept_) == (2, 1)


def test_a_graph():
    assert polydisc.embed(graphs.PathGraph(5).networkx_graph()).distance(ZZ(0), ZZ(4)) == 4
