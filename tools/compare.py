"""Times polydisc beside PARI/GP, ape, nlme, gensim and scikit-learn: compare.py BINARIES [PEER...]."""

from __future__ import annotations

import csv
import io
import json
import math
import os
import random
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

TOOLS = Path(__file__).resolve().parent
WORDNET = Path("/usr/share/wordnet/data.noun")
ARTIFACT = "n00021939"
MAMMAL = "n01861778"


def run(*command: str, stdin: str = "", env: dict[str, str] | None = None) -> str:
    return subprocess.run(command, input=stdin, env=env, check=True, capture_output=True, text=True).stdout


def seconds(work: Callable[[], object], rounds: int = 3) -> float:
    times = []
    for _ in range(rounds):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def benchmark(name: str, **variables: str) -> dict[str, float]:
    run("benchmarks", f"--benchmark_filter={name}", "--benchmark_out=out.json", env={**os.environ, **variables})
    result: dict[str, float] = json.loads(Path("out.json").read_text())["benchmarks"][0]
    return result


def write_table(name: str, rows: Iterable[Sequence[str]]) -> None:
    with open(name, "w", newline="") as file:
        csv.writer(file).writerows(rows)


class Nouns:
    """WordNet's nouns with their first hypernym and lexicographer file. Writes nouns.csv."""

    def __init__(self) -> None:
        self.parent: dict[str, str] = {}
        self.category: dict[str, str] = {}
        self.hypernyms: dict[str, list[str]] = {}
        self.words: dict[str, str] = {}
        for line in WORDNET.read_text(encoding="latin-1").splitlines():
            if line.startswith(" "):
                continue
            fields = line.partition(" | ")[0].split()
            noun = "n" + fields[0]
            self.category[noun] = "file" + fields[1]
            self.words[noun] = " ".join(re.findall("[a-z]{3,}", line.partition(" | ")[2].lower()))
            for symbol, offset in zip(fields, fields[1:]):
                if symbol in ("@", "@i"):
                    self.parent.setdefault(noun, "n" + offset)
                    self.hypernyms.setdefault(noun, []).append("n" + offset)
        write_table("nouns.csv", [("child", "parent"), *self.parent.items()])

    def ancestors(self, noun: str) -> list[str]:
        chain = [noun]
        while chain[-1] in self.parent:
            chain.append(self.parent[chain[-1]])
        return chain

    def distance(self, a: str, b: str) -> int:
        return len(set(self.ancestors(a)) ^ set(self.ancestors(b)))


def polynomial(degree: int, planted: int, draw: random.Random) -> str:
    """Random coefficients, times factors whose roots in Z_5 often share digits."""
    coefficients = [draw.randrange(1, 10**6) for _ in range(degree - planted + 1)]
    for root in draw.sample(range(5**8), planted):
        coefficients = [a - root * b for a, b in zip([0] + coefficients, coefficients + [0])]
    return " + ".join(f"({c})*x^{k}" for k, c in enumerate(coefficients))


def pari() -> None:
    for degree in (20, 100, 500):
        for planted in (0, 10):
            text = polynomial(degree, planted, random.Random(degree))
            script = f"f = {text}; n = 0; t = getwalltime(); until(getwalltime() > t + 1000, "
            script += 'r = polrootspadic(f, 5, 20); n++); print(#r, " ", (getwalltime() - t) \\ 1, " ", n)\n'
            roots, total, rounds = map(int, run("gp", "-q", "-s", "1G", stdin=script).split())
            ours = benchmark("Roots/given", POLYDISC_POLYNOMIAL=text)
            if ours["roots"] != roots:
                sys.exit(f"degree {degree}: {ours['roots']} roots here, and {roots} in PARI/GP")
            print(f"roots, degree {degree}, {roots} roots: polrootspadic {total / rounds:.3g} ms, "
                  f"FindRoots {ours['real_time']:.3g} ms, ratio {total / rounds / ours['real_time']:.3g}")


def places() -> None:
    """Whole commands, on one thread: random curves of genus 2 at every place, and a recursion on digits in GP."""
    script = "setrand(1); n = 0; while(n < 10000, f = Pol(vector(7, k, random(201) - 100)); "
    script += "if(poldegree(f) == 6 && poldisc(f), n++; print(f)))"
    curves = run("gp", "-q", stdin=script).splitlines()
    Path("sextics.txt").write_text("".join(f"{f}\n" for f in curves))
    Path("curves.txt").write_text("".join(f"y^2 = {f}\n" for f in curves))

    def ours() -> str:
        return run("polydisc", "solve", "--everywhere", "--batch", "curves.txt", "--json", "--threads", "1")

    def theirs() -> str:
        return run("gp", "-q", "-s", "200M", str(TOOLS / "local_points.gp"),
                   stdin='foreach(readvec("sextics.txt"), f, print(insoluble_at(f)))')

    systems = json.loads(ours())["systems"]
    expected = [json.loads(line) for line in theirs().splitlines()]
    if [system["insoluble_at"] for system in systems] != expected or any(system["undecided_at"] for system in systems):
        sys.exit("the places differ from those of GP")
    times = [(seconds(theirs, 1), seconds(ours, 1)) for _ in range(5)]
    slow, fast = (statistics.median(column) for column in zip(*times))
    print(f"10,000 curves of genus 2, {sum(map(bool, expected))} insoluble somewhere: "
          f"GP {slow:.3g} s, polydisc solve {fast:.3g} s, ratio {slow / fast:.3g}")


def ape() -> None:
    script = 'library(ape); set.seed(1); write.tree(rtree(50000), "t.nwk"); '
    script += 'cat(median(replicate(5, system.time(read.tree("t.nwk"))[["elapsed"]])))'
    theirs = float(run("Rscript", "-e", script))
    ours = benchmark("Embed/given", POLYDISC_TREE="t.nwk")["real_time"] / 1000
    print(f"50,000 leaves, the call: read.tree {theirs:.3g} s, ReadTree and Embed {ours:.3g} s")
    theirs = seconds(lambda: run("Rscript", "-e", 'tree <- ape::read.tree("t.nwk")'), 5)
    ours = seconds(lambda: run("polydisc", "embed", "t.nwk"), 5)
    print(f"50,000 leaves, the process: Rscript {theirs:.3g} s, polydisc embed {ours:.3g} s")


def joining() -> None:
    """Fits one tree to a tree's distances with noise, beside ape's neighbour joining."""
    for leaves, noise in ((60, 0.05), (250, 0.02), (1000, 0.1)):
        script = f"library(ape); set.seed(1); d <- as.dist(cophenetic(rtree({leaves}))); "
        script += f"d <- d * (1 + rnorm(length(d), 0, {noise})); m <- as.matrix(d); write.csv(m, 'm.csv'); "
        script += "s <- system.time(t <- nj(d))[['elapsed']]; "
        script += "cat(mean(abs(as.dist(cophenetic(t)[rownames(m), rownames(m)]) / d - 1)), s)"
        theirs, their_time = map(float, run("Rscript", "-e", script).split())
        start = time.perf_counter()
        ours = json.loads(run("polydisc", "embed", "m.csv", "--dimension", "1", "--json"))["distortion"]["mean"]
        print(f"{leaves} leaves, noise {noise:.0%}: nj {theirs:.2%} in {their_time:.2g} s, "
              f"polydisc embed {ours:.2%} in {time.perf_counter() - start:.2g} s")


def gls() -> None:
    """Fits a trait with two covariates, beside nlme's gls with ape's corBrownian, whose work is cubic."""
    for leaves in (1000, 2000, 4000, 100_000):
        script = f"""library(ape); library(nlme); set.seed(1); tree <- rcoal(min({leaves}, 4000))
            if ({leaves} > 4000) tree <- rtree({leaves})
            write.tree(tree, 't.nwk', digits = 15); n <- {leaves}
            d <- data.frame(species = tree$tip.label, mass = rnorm(n), habitat = sample(c('a', 'b', 'c'), n, TRUE))
            d$y <- rTraitCont(tree, sigma = 1) + 2 * d$mass + (d$habitat == 'c')
            write.csv(d, 'd.csv', row.names = FALSE)
            if (n <= 4000) {{
              brownian <- corBrownian(1, tree, form = ~species)
              cat(system.time(fit <- gls(y ~ mass + habitat, d, correlation = brownian))[['elapsed']], coef(fit)[2])
            }}"""
        theirs = [float(word) for word in run("Rscript", "-", stdin=script).split()]
        command = "polydisc classify d.csv --trait --target y --hierarchy species=t.nwk --threads 1 --json".split()
        ours = seconds(lambda: run(*command))
        line = f"{leaves} leaves: polydisc classify {ours:.3g} s, slope {json.loads(run(*command))['slopes'][1]:.6f}"
        if theirs:
            line += f"; gls {theirs[0]:.3g} s, slope {theirs[1]:.6f}, ratio {theirs[0] / ours:.3g}"
        print(line)


def wordnet() -> None:
    """Fits the nouns with every hypernym: a tenth of them, with their ancestors, and then all."""
    nouns = Nouns()
    order = sorted(nouns.hypernyms)
    random.Random(1).shuffle(order)
    for size in (len(order) // 10, len(order)):
        kept: dict[str, list[str]] = {}
        for first in order:
            pending = [first] if len(kept) < size else []
            while pending:
                noun = pending.pop()
                if noun not in kept and noun in nouns.hypernyms:
                    pending += kept.setdefault(noun, nouns.hypernyms[noun])
        write_table("graph.csv", [("child", "parent"), *((noun, up) for noun in kept for up in kept[noun])])
        start = time.perf_counter()
        report = json.loads(run("polydisc", "embed", "graph.csv", "--dimension", "10", "-o", "graph.json", "--json"))
        taken = time.perf_counter() - start
        as_tree = json.loads(run("polydisc", "embed", "graph.csv", "--first-parent", "--json"))["distortion"]["mean"]
        print(f"{report['vertices']} nouns in 10 dimensions: {taken:.3g} s, {report['distortion']['mean']:.2%}; "
              f"by first parents {as_tree:.2%}; saved in {Path('graph.json').stat().st_size / 1e6:.2g} MB")


def gensim() -> None:
    import numpy
    from gensim.models.poincare import PoincareModel

    nouns = Nouns()
    draw = random.Random(1)
    ours = seconds(lambda: run("polydisc", "embed", "nouns.csv", "-o", "nouns.json"))
    everyone = sorted(nouns.category)
    pairs = [draw.sample(everyone, 2) for _ in range(100_000)]
    write_table("pairs.csv", [("a", "b"), *pairs])
    found = json.loads(run("polydisc", "distance", "nouns.json", "--pairs", "pairs.csv", "--json"))["distances"]
    wrong = sum(d != str(nouns.distance(a, b)) for (a, b), d in zip(pairs, found, strict=True))
    print(f"polydisc embed, {len(everyone)} nouns: {ours:.3g} s, {wrong} of {len(pairs)} distances wrong")

    mammals = {noun for noun in everyone if MAMMAL in nouns.ancestors(noun)}
    closure = [(noun, above) for noun in sorted(mammals) for above in nouns.ancestors(noun)[1:] if above in mammals]
    model = PoincareModel(closure, size=10, seed=1)
    theirs = seconds(lambda: model.train(epochs=100), 1)
    pairs = [draw.sample(sorted(mammals), 2) for _ in range(20_000)]
    ratios = numpy.array([model.kv.distance(a, b) / nouns.distance(a, b) for a, b in pairs])
    distortion = min(numpy.abs(ratios / scale - 1).mean() for scale in numpy.quantile(ratios, numpy.arange(1, 99) / 99))
    print(f"gensim Poincare, {len(mammals)} mammals: {theirs:.3g} s, mean distortion {distortion:.1%} at best scale")


def sklearn() -> None:
    from sklearn.feature_extraction import DictVectorizer
    from sklearn.model_selection import GridSearchCV
    from sklearn.svm import LinearSVC

    nouns = Nouns()
    results: dict[str, list[tuple[float, float]]] = {}
    for seed in range(11, 16):
        order = sorted(nouns.category)
        random.Random(seed).shuffle(order)
        train, test = order[:8000], order[8000:]
        labels = [nouns.category[noun] for noun in train]
        write_table("train.csv", [("noun", "category"), *zip(train, labels)])
        write_table("test.csv", [("noun",), *zip(test)])

        def record(name: str, taken: float, predictions: Iterable[str]) -> None:
            right = sum(nouns.category[noun] == p for noun, p in zip(test, predictions, strict=True))
            results.setdefault(name, []).append((taken, right / len(test)))

        command = "polydisc classify train.csv --target category --hierarchy noun=nouns.csv -o model.json".split()
        for model in ("trees", "discs"):
            taken = seconds(lambda: run(*command, "--threads", "1", "--model", model), 1)
            table = csv.DictReader(io.StringIO(run("polydisc", "predict", "model.json", "test.csv")))
            record(f"polydisc classify --model {model}", taken, (row["prediction"] for row in table))
        encoder = DictVectorizer()
        x = encoder.fit_transform(dict.fromkeys(nouns.ancestors(noun), 1) for noun in train)
        unseen = encoder.transform(dict.fromkeys(nouns.ancestors(noun), 1) for noun in test)
        searched = GridSearchCV(LinearSVC(), {"C": [0.1, 0.3, 1, 3]}, cv=5)
        for name, peer in (("LinearSVC, fit alone", LinearSVC()), ("LinearSVC, C by 5 folds", searched)):
            record(name, seconds(lambda: peer.fit(x, labels), 1), peer.predict(unseen))
    for name, rows in results.items():
        times, accuracies = zip(*rows)
        print(f"{name}: {statistics.median(times):.3g} s, accuracy {statistics.mean(accuracies):.2%} "
              f"({', '.join(f'{a:.2%}' for a in accuracies)})")


def placing() -> None:
    """Places artifacts, four steps down, by their definitions. scikit-learn fits one logistic model to all classes."""
    import numpy
    from sklearn.feature_extraction.text import TfidfVectorizer
    from sklearn.linear_model import LogisticRegression

    nouns = Nouns()
    paths = {noun: nouns.ancestors(noun)[:0:-1] for noun in sorted(nouns.words)}
    rows = [(nouns.words[noun], path[:path.index(ARTIFACT) + 5][-1]) for noun, path in paths.items()
            if ARTIFACT in path[:-1]]
    random.Random(1).shuffle(rows)
    (words, places), (new_words, truths) = zip(*rows[:-2000]), zip(*rows[-2000:])

    def report(name: str, taken: float, guesses: Iterable[str]) -> None:
        distances = [nouns.distance(guess, truth) for guess, truth in zip(guesses, truths, strict=True)]
        print(f"{name}: {taken:.3g} s, mean distance {statistics.mean(distances):.2f}, "
              f"exactly right {distances.count(0) / len(distances):.1%}")

    print(f"{len(words)} rows, {len(set(places))} classes")
    write_table("train.csv", [("words", "kind"), *rows[:-2000]])
    write_table("test.csv", [("words", "kind"), *rows[-2000:]])
    command = "polydisc classify train.csv --target kind --tags words --threads 1 -o model.json".split()
    for more in (list[str](), ["--hierarchy", "kind=nouns.csv"]):
        taken = seconds(lambda: run(*command, *more), 1)
        table = csv.DictReader(io.StringIO(run("polydisc", "predict", "model.json", "test.csv")))
        report(f"polydisc classify {' '.join(more)}", taken, (row["prediction"] for row in table))
    encoder = TfidfVectorizer(binary=True).fit(words)
    vertices = sorted({above for place in places for above in nouns.ancestors(place)})
    lengths = numpy.array([[nouns.distance(place, vertex) for vertex in vertices] for place in sorted(set(places))])
    shares = numpy.unique(places, return_counts=True)[1]
    report("the best one vertex", 0, [vertices[(shares @ lengths).argmin()]] * len(truths))
    for c in (100, 1000):
        peer = LogisticRegression(C=c)
        taken = seconds(lambda: peer.fit(encoder.transform(words), places), 1)
        found = peer.predict_proba(encoder.transform(new_words))
        report(f"LogisticRegression, C = {c}, the likeliest", taken, peer.classes_[found.argmax(1)])
        report("  and with our rule", taken, (vertices[k] for k in (found @ lengths).argmin(1)))


def python() -> None:
    """Makes one call from the Python package and from C++, in turn, on the same arrays. The best times count."""
    import numpy
    import polydisc

    def report(title: str, name: str, call: Callable[[], object]) -> None:
        ours = native = math.inf
        for _ in range(15):
            ours = min(ours, seconds(call, 1))
            native = min(native, benchmark(name, POLYDISC_WORDS="words.bin")["real_time"] / 1000)
        print(f"{title}: Python {ours:.3g} s, C++ {native:.3g} s, ratio {ours / native:.3f}")

    draw = numpy.random.default_rng(1)
    x = draw.integers(0, 7**8, (100_000, 100))
    y = x @ draw.integers(0, 7**8, 100) + 1
    y[::25] = draw.integers(0, 7**16, 4000)
    numpy.column_stack([x, y]).tofile("words.bin")
    regressor = polydisc.PadicRegressor("Q_7")
    report("100,000 rows by 100", "Regress/given", lambda: regressor.fit(x, y))
    Nouns()
    run("polydisc", "embed", "nouns.csv", "-o", "nouns.json")
    embedding = polydisc.load("nouns.json")
    pairs = draw.integers(0, len(embedding), (1_000_000, 2))
    pairs.tofile("words.bin")
    report("a million distances", "Distances/given", lambda: embedding.distances(pairs, by_index=True))


def main() -> None:
    peers = {peer.__name__: peer
             for peer in (pari, places, ape, joining, gls, wordnet, gensim, sklearn, placing, python)}
    if len(sys.argv) < 2 or not set(sys.argv[2:]) <= set(peers):
        sys.exit(f"{__doc__} The peers are {', '.join(peers)}.")
    os.environ["PATH"] = f"{Path(sys.argv[1]).resolve()}{os.pathsep}{os.environ['PATH']}"
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        for name in sys.argv[2:] or peers:
            peers[name]()


if __name__ == "__main__":
    main()
