"""Times `minimize` beside toulbar2 on sums with many unknowns, and then on ten times as many: compare_sums.py POLYDISC.

toulbar2 minimises sums of tables. It is given each term modulo p^digits, so it proves that many digits, where
Polydisc proves all. Both are whole commands on one thread, and writing their input is not counted.
"""

from __future__ import annotations

import itertools
import json
import math
import os
import random
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

SEEDS = (11, 12, 13)
Edges = list[tuple[int, int]]


class Term(NamedTuple):
    """halves/2 * |x - constant| in one unknown, and in two the same of x*y or x - y."""

    halves: int
    unknowns: tuple[int, ...]
    constant: int
    multiplies: bool = False

    def text(self) -> str:
        inside = ("*" if self.multiplies else " - ").join(f"x{i}" for i in self.unknowns)
        return f"{self.halves:+}/2*|{inside} - {self.constant}|"

    def value(self, at: Sequence[int]) -> int:
        return (math.prod(at) if self.multiplies else at[0] - sum(at[1:])) - self.constant


class Problem(NamedTuple):
    name: str
    p: int
    digits: int
    terms: list[Term]


def tree(n: int, draw: random.Random) -> Edges:
    return [(draw.randrange(i), i) for i in range(1, n)]


def chain(n: int) -> Edges:
    return list(itertools.pairwise(range(n)))


def grid(side: int) -> Edges:
    return [edge for k in range(side) for a, b in chain(side)
            for edge in ((k * side + a, k * side + b), (a * side + k, b * side + k))]


def network(n: int, edges: int, draw: random.Random) -> Edges:
    return draw.sample(list(itertools.combinations(range(n), 2)), edges)


def with_codes(edges: Edges, codes: int, products: bool, draw: random.Random) -> list[Term]:
    """Each unknown is drawn to a code. An edge draws its ends together, or their product to another code."""
    own = [Term(2, (i,), draw.randrange(codes)) for i in sorted({i for edge in edges for i in edge})]
    return own + [Term(2, edge, draw.randrange(codes), True) if products else Term(1, edge, 0) for edge in edges]


def all_different(allowed: list[Sequence[int]], edges: Edges) -> list[Term]:
    """Baker's encoding: heavy terms hold each unknown to its values, and an edge is rewarded if its ends differ."""
    return [Term(44, (i,), d) for i, values in enumerate(allowed) for d in values] + [Term(-2, e, 0) for e in edges]


def sudoku(blanks: int, draw: random.Random) -> list[Term]:
    names = draw.sample(range(1, 10), 9)
    allowed: list[Sequence[int]] = [[names[(i // 9 * 3 + i // 27 + i) % 9]] for i in range(81)]
    for i in draw.sample(range(81), blanks):
        allowed[i] = range(1, 10)
    houses = [{("row", i // 9), ("column", i % 9), ("box", i // 27 * 3 + i % 9 // 3)} for i in range(81)]
    return all_different(allowed, [(i, j) for i, j in itertools.combinations(range(81), 2) if houses[i] & houses[j]])


def problems(draw: random.Random) -> Iterator[Problem]:
    yield Problem("products on a chain of 2,000", 2, 5, with_codes(chain(2000), 16, True, draw))
    yield Problem("products on a tree of 200", 5, 3, with_codes(tree(200, draw), 25, True, draw))
    yield Problem("products on a grid of 49", 2, 4, with_codes(grid(7), 8, True, draw))
    yield Problem("smoothing on a tree of 3,000", 3, 3, with_codes(tree(3000, draw), 27, False, draw))
    yield Problem("smoothing on a tree of 300", 13, 2, with_codes(tree(300, draw), 169, False, draw))
    yield Problem("smoothing on a grid of 256", 3, 3, with_codes(grid(16), 27, False, draw))
    yield Problem("smoothing on a network of 400", 2, 4, with_codes(network(400, 600, draw), 16, False, draw))
    yield Problem("a cut of 72 vertices", 2, 3, [Term(2, edge, 1) for edge in network(72, 108, draw)])
    yield Problem("Sudoku with 56 blanks", 11, 1, sudoku(56, draw))
    yield Problem("colouring 60 vertices", 5, 1, all_different([range(3)] * 60, network(60, 150, draw)))


def write_tables(problem: Problem) -> None:
    """In toulbar2's format wcsp, where a table lists the entries that differ from a default, and none is negative."""
    modulus = problem.p**problem.digits
    unknowns = 1 + max(i for term in problem.terms for i in term.unknowns)
    with open("sum.wcsp", "w") as file:
        print("sum", unknowns, modulus, len(problem.terms), 10**12, file=file)
        print(*[modulus] * unknowns, file=file)
        for term in problem.terms:
            full = max(term.halves, 0) * modulus
            smaller = []
            for at in itertools.product(range(modulus), repeat=len(term.unknowns)):
                divisor = math.gcd(term.value(at), modulus)
                if divisor > 1:
                    size = 0 if divisor == modulus else modulus // divisor
                    smaller.append((*at, full + term.halves * (size - modulus)))
            print(len(term.unknowns), *term.unknowns, full, len(smaller), file=file)
            file.writelines(" ".join(map(str, entry)) + "\n" for entry in smaller)


def measure(*command: str) -> tuple[float, str]:
    """The least processor time of three runs, or of one if it is long, and what the command prints."""
    times: list[float] = []
    while len(times) < 3 and sum(times) < 2:
        with open("out.txt", "w") as out:
            usage = os.wait4(subprocess.Popen(command, stdout=out).pid, 0)[2]
        times.append(usage.ru_utime + usage.ru_stime)
    return min(times), Path("out.txt").read_text()


def minimize(binary: str, problem: Problem) -> tuple[float, float]:
    """The seconds that a proof takes, and its megabytes."""
    Path("sum.txt").write_text("0 " + " ".join(term.text() for term in problem.terms))
    seconds, report = measure("/usr/bin/time", "-f", "%M", "-o", "memory.txt", binary, "minimize", "--field",
                              f"Q_{problem.p}", "@sum.txt", "--start", "B(0,0)", "--threads", "1", "--json")
    if json.loads(report)["status"] == "budget_exhausted":
        print(f"{problem.name}: not proven")
    return seconds, int(Path("memory.txt").read_text()) / 1000


def compare(binary: str) -> None:
    times: dict[str, list[tuple[float, float]]] = {}
    for seed in SEEDS:
        for problem in problems(random.Random(seed)):
            write_tables(problem)
            theirs, report = measure("toulbar2", "sum.wcsp", "-A", "-timer=20")
            if "Optimum:" not in report:
                print(f"{problem.name}: not proven by toulbar2")
            times.setdefault(problem.name, []).append((theirs, minimize(binary, problem)[0]))
    for name, pairs in times.items():
        theirs, ours = map(statistics.geometric_mean, zip(*pairs))
        ratios = [a / b for a, b in pairs]
        print(f"{name}: toulbar2 {theirs:.3f} s, Polydisc {ours:.3f} s, ratio {theirs / ours:.2g}, "
              f"from {min(ratios):.2g} to {max(ratios):.2g}")
    print(f"mean ratio {statistics.geometric_mean(a / b for pairs in times.values() for a, b in pairs):.2g}")


def scale(binary: str) -> None:
    draw = random.Random(SEEDS[0])
    for name, p, codes, products, n in (("products on a chain", 2, 16, True, 2000),
                                        ("products on a tree", 5, 25, True, 2000),
                                        ("smoothing on a tree", 3, 27, False, 3000)):
        small, large = (minimize(binary, Problem(name, p, 0, with_codes(
            chain(size) if "chain" in name else tree(size, draw), codes, products, draw))) for size in (n, 10 * n))
        print(f"{name}, {n} and {10 * n} unknowns: {small[0]:.3f} s and {large[0]:.3f} s, "
              f"ratio {large[0] / small[0]:.3g}; {small[1]:.0f} MB and {large[1]:.0f} MB")


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    binary = str(Path(sys.argv[1]).resolve())
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        compare(binary)
        scale(binary)


if __name__ == "__main__":
    main()
