from fractions import Fraction

import pytest

import polydisc
from polydisc import Disc

# `.ci/run` installs it. Debian 13 has no such package.
pari = pytest.importorskip("cypari2").Pari()


def test_numbers_cross_exactly():
    assert Disc("Q_5", pari("-1/3")).center == Fraction(-1, 3)
    assert Disc("Q_5", pari("7^6000")).center == 7**6000
    assert Disc("Q_5", pari("7/5 + O(5^3)")) == Disc("Q_5", Fraction(7, 5), 3)


def test_a_polynomial_is_one_element_and_no_row_of_coefficients():
    assert polydisc.evaluate("val(x)", "F_3((t))", pari("t^2 + t^3")) == 2


def test_roots_are_paris():
    theirs = {Disc("Q_5", root) for root in pari("polrootspadic(x^4 - 6, 5, 8)")}
    assert len(theirs) == 4 and theirs == {root.disc for root in polydisc.roots("x^4 - 6", "Q_5", precision=8)}


@pytest.mark.parametrize("text, words", [("0.1", "a float rounds"), ("1e30", "a float rounds"), ("1 + O(3^4)", "3")])
def test_floats_and_other_primes_are_refused(text, words):
    with pytest.raises(ValueError, match=words):
        Disc("Q_5", pari(text))
