import io
import json
import pickle
from fractions import Fraction

import networkx
import numpy
import pandas
import pytest
import scipy.sparse
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, OneHotEncoder
from sklearn.utils import check_array
from sklearn.utils.estimator_checks import parametrize_with_checks

import polydisc
from polydisc import HierarchyClassifier, HierarchyRegressor, PadicClassifier, PadicRegressor

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def plane_with_outliers():
    draw = numpy.random.default_rng(1)
    X = draw.integers(0, 5**6, (60, 2))
    y = X @ [3, -2] + 7
    y[::10] = draw.integers(0, 5**6, 6)
    return X, y


def test_regression_takes_each_kind_of_table():
    X, y = plane_with_outliers()
    frame = pandas.DataFrame({"u": X[:, 0].astype("uint64"), "v": X[:, 1].astype("int16")})
    for table in (X, numpy.asfortranarray(X), X.tolist(), X.astype(str), frame):
        fit = PadicRegressor("Q_5").fit(table, y)
        assert (fit.coef_.tolist(), fit.intercept_, fit.status_) == ([3, -2], 7, "optimal")
        assert ((fit.predict(table) == y) == fit.inlier_mask_).all() and fit.inlier_mask_.sum() == 54
    assert fit.score(frame, y) == pytest.approx(-float(fit.loss_) / 60)


def test_regression_keeps_long_integers_and_takes_discs():
    fit = PadicRegressor("Q_3").fit([[2**63], [-1], [5]], [2**62, Fraction(-1, 2), "5/2"])
    assert fit.predict([[2**70 + 1]])[0] == Fraction(2**70 + 1, 2)
    assert fit.score([[0]], [Fraction(1, 3**700)]) == -numpy.inf
    assert PadicRegressor("Q_3", cell_precision=2).fit([[0], [1]], [10, 21]).polynomial_ == "2*x0 + 1"
    assert PadicRegressor("Q_3").fit([[0], [1]], [polydisc.Disc("Q_3", 10, 2), "21 + O(3^2)"]).coef_[0] == 2
    with pytest.raises(ValueError, match="a float rounds away"):
        PadicRegressor().fit(numpy.ones((3, 1)), [1, 2, 3])


def test_regression_in_a_pipeline_and_a_grid():
    X, y = plane_with_outliers()
    pipeline = make_pipeline(FunctionTransformer(numpy.flip, kw_args={"axis": 1}), PadicRegressor("Q_5"))
    search = GridSearchCV(pipeline, {"padicregressor__degree": [0, 1]}, cv=3, n_jobs=2).fit(X, y)
    assert search.best_params_ == {"padicregressor__degree": 1}
    assert pickle.loads(pickle.dumps(search)).predict(numpy.array([[1, 1]]))[0] == 8


def test_regression_takes_sparse_rows_of_any_width():
    draw = numpy.random.default_rng(1)
    kinds = draw.integers(0, 20_000, (30_000, 1))
    y = 7 * kinds[:, 0] + 1
    pipeline = make_pipeline(OneHotEncoder(), PadicRegressor("Q_5", power=1)).fit(kinds, y)
    assert len(pipeline[1].coef_) > 10_000 and (pipeline[1].loss_, pipeline[1].status_) == (0, "optimal")
    assert (pickle.loads(pickle.dumps(pipeline)).predict(kinds) == y).all() and pipeline.score(kinds, y) == 0
    with pytest.raises(ValueError, match="a float rounds away"):
        PadicRegressor().fit(scipy.sparse.csr_matrix([[0.5], [1]]), [1, 2])


def test_a_price_leaves_out_what_only_fits_noise():
    draw = numpy.random.default_rng(1)
    X = numpy.hstack([draw.integers(0, 2, (300, 1)), numpy.eye(300, 600, dtype=int)])
    y = numpy.where(draw.random(300) < 0.2, draw.integers(0, 101, 300), 5 * X[:, 0] + 2)
    for table in (X, scipy.sparse.coo_matrix(X)):
        fit = PadicRegressor("Q_101", power=1, price=1.5, folds=3, time_limit=1).fit(table, y)
        assert (fit.polynomial_, fit.price_) == ("5*x0 + 2", Fraction(3, 2))
        assert fit.loss_ == (~fit.inlier_mask_).sum() + fit.price_ == fit.held_out_loss_ + fit.price_
        assert fit.held_out_loss_ < fit.baseline_loss_ / 2


def test_a_weight_counts_as_that_many_rows():
    X, y, weights = [[0], [0], [0], [1], [1]], [1, 1, 2, 3, 4], [1, 1, 2.5, 0, 1]
    fit = PadicRegressor("Q_5").fit(X, y, sample_weight=weights)
    assert (fit.polynomial_, fit.loss_) == ("2*x0 + 2", 2)
    assert fit.inlier_mask_.tolist() == [False, False, True, False, True]
    classifier = PadicClassifier("Q_5").fit([[0]] * 3, ["a", "a", "b"], sample_weight=[1, 1, 3])
    assert classifier.rule_ == "b always"
    with pytest.raises(ValueError, match="not negative"):
        fit.fit(X, y, sample_weight=[1, 1, 1, 1, -1])


def test_a_congruence_is_the_command_lines(command, tmp_path):
    X = pandas.DataFrame(numpy.random.default_rng(1).integers(0, 10**6, (600, 3)), columns=list("abc"))
    y = numpy.where((X.a + 2 * X.b + X.c) % 9 == 4, "yes", "no")
    fit = PadicClassifier("Q_3").fit(X, y)
    assert fit.rule_ == "yes where a + 2*b + c = 4 mod 9\nno otherwise" and fit.cross_validated_score_ == 1
    assert (pickle.loads(pickle.dumps(fit)).predict(X.astype(str)) == y).all()
    fit.save(tmp_path / "model.json")
    X.to_csv(tmp_path / "rows.csv", index=False)
    theirs = pandas.read_csv(io.StringIO(command("predict", tmp_path / "model.json", tmp_path / "rows.csv")))
    assert (theirs.prediction == y).all()


def test_a_trait_is_the_command_lines(command, testdata, tmp_path):
    table = pandas.read_csv(testdata / "lifespans.csv").dropna()[:-1]
    X = table.drop(columns="lifespan")
    fit = HierarchyRegressor(testdata / "animals.csv", column="species").fit(X, table.lifespan)
    fit.save(tmp_path / "ours.json")
    table.to_csv(tmp_path / "rows.csv", index=False)
    command("classify", tmp_path / "rows.csv", "--trait", "--target", "lifespan", "--hierarchy",
            f"species={testdata}/animals.csv", "-o", tmp_path / "theirs.json")
    for model in (tmp_path / "ours.json", tmp_path / "theirs.json"):
        theirs = pandas.read_csv(io.StringIO(command("predict", model, tmp_path / "rows.csv", "--interval", "0.8")))
        assert pickle.loads(pickle.dumps(fit)).predict(X) == pytest.approx(theirs.prediction, rel=1e-6)
        assert fit.predict_interval(X, 0.8) == pytest.approx(theirs[["lower", "upper"]].to_numpy(), rel=1e-6)
    with pytest.raises(ValueError, match="no 'yak'"):
        fit.predict(X.assign(species="yak"))
    with pytest.raises(ValueError, match="no value in the column 'diet'"):
        HierarchyRegressor(fit.hierarchy, column="species", strict=True).fit(X, table.lifespan).predict(
            X.assign(diet=pandas.NA))


def test_effects_gaps_and_ancestors_are_the_command_lines(command, testdata, tmp_path):
    table = pandas.read_csv(testdata / "lifespans.csv").dropna()[:-1]
    table["mass"] = numpy.exp(table.mass.mask(table.index == 2))
    table.to_csv(tmp_path / "rows.csv", index=False)
    fit = HierarchyRegressor(testdata / "animals.csv", column="species", log=["mass"], log_target=True,
                             pagel_lambda=0.5).fit(table[["species", "mass"]], table.lifespan)
    theirs = json.loads(command("classify", tmp_path / "rows.csv", "--trait", "--target", "log(lifespan)", "--columns",
                                "log(mass)", "--hierarchy", f"species={testdata}/animals.csv", "--lambda", "0.5",
                                "--json", "-o", tmp_path / "m.json"))
    assert theirs["rows_with_gaps"] == 1 and list(fit.effects_) == ["intercept", "log(mass)"]
    for effect in theirs["effects"]:
        assert fit.effects_[effect["name"]].standard_error == pytest.approx(effect["standard_error"])
    assert fit.log_likelihood_ == pytest.approx(theirs["log_likelihood"])
    ancestors = pandas.read_csv(io.StringIO(command("ancestors", tmp_path / "m.json"))).set_index("name")
    assert fit.ancestors()["mammal"] == pytest.approx(tuple(ancestors.loc["mammal", ["prediction", "lower", "upper"]]))


def test_a_graph_is_a_hierarchy_as_it_is_on_the_command_line(command, tmp_path):
    graph = networkx.karate_club_graph()
    clubs = numpy.array([graph.nodes[v]["club"] for v in graph])
    networkx.write_edgelist(graph, tmp_path / "edges.txt", data=False)
    X = pandas.DataFrame({"v": [0, 1, 32, 33]})
    everyone = pandas.DataFrame({"v": list(graph)})
    for hierarchy in (networkx.Graph(list(graph.edges)), numpy.array(graph.edges), tmp_path / "edges.txt"):
        fit = HierarchyClassifier(hierarchy).fit(X, clubs[X.v])
        assert fit.score(everyone, clubs) > 0.9
    X.assign(club=clubs[X.v]).to_csv(tmp_path / "rows.csv", index=False)
    everyone.to_csv(tmp_path / "all.csv", index=False)
    command("classify", tmp_path / "rows.csv", "--target", "club", "--hierarchy", f"v={tmp_path}/edges.txt",
            "-o", tmp_path / "m.json")
    printed = command("predict", tmp_path / "m.json", tmp_path / "all.csv", "--probabilities")
    theirs = pandas.read_csv(io.StringIO(printed))
    assert pickle.loads(pickle.dumps(fit)).predict_proba(everyone) == pytest.approx(theirs.iloc[:, 2:].values, abs=1e-3)


def test_weights_move_a_doubtful_row():
    X, y = [["a"], ["b"], ["c"]], ["common", "common", "rare"]
    assert HierarchyClassifier("(a:1,b:1,c:1,d:1);").fit(X, y).predict([["d"]]) == ["common"]
    assert HierarchyClassifier("(a:1,b:1,c:1,d:1);").fit(X, y, [0, 0.1, 2]).predict([["d"]]) == ["rare"]
    assert HierarchyClassifier("(a:1,b:1,c:1,d:1);", class_weight={"rare": 50}).fit(X, y).predict([["d"]]) == ["rare"]
    with pytest.raises(ValueError, match="class_weight names .'rate'"):
        HierarchyClassifier("(a:1,b:1,c:1,d:1);", class_weight={"rate": 50}).fit(X, y)


def test_an_unclear_row_gets_a_broader_class():
    tree = pandas.DataFrame({"child": [2, 3, 4, 5, 6], "parent": [1, 1, 2, 2, 2]})
    X = pandas.DataFrame({"words": [["fur", "barks"], "fur purrs", ["fur", "moos"], "scales"] * 10})
    fit = HierarchyClassifier(tags="words", target_hierarchy=tree).fit(X, [4, 5, 6, 3] * 10)
    new = pandas.DataFrame({"words": ["purrs", "fur", "fur barks purrs moos scales"]})
    assert fit.predict(new).tolist()[:2] == [5, 2] and fit.cross_validated_distance_ == 0
    assert fit.set_params(confidence=0.999999).predict(new).tolist()[2] == 1


def test_the_type_of_a_column_does_not_change_the_fit():
    draw = numpy.random.default_rng(1)
    X = pandas.DataFrame({"id": draw.integers(1, 4, 30), "x": draw.random(30), "group": draw.integers(0, 3, 30)})
    y = X.id + X.x + X.group**2
    tree = polydisc.embed([(0, 1), (0, 2), (2, 3)])
    expected = HierarchyRegressor(tree, categorical=["group"]).fit(X, y).predict(X)
    assert expected == pytest.approx(y, abs=0.1)
    for table, categorical in [(X.to_numpy(), [2]), (X.astype(str), "group"), (X, [False, False, True]),
                               (X.astype({"id": "Int64", "group": "category"}), None)]:
        fit = HierarchyRegressor(tree, categorical=categorical).fit(table, y)
        assert fit.predict(table) == pytest.approx(expected) and fit.predict(X.to_numpy()) == pytest.approx(expected)
    with pytest.warns(UserWarning, match="has not seen the category '7'"):
        fit.predict(X.assign(group=7))
    assert HierarchyClassifier(tree).fit(X, X.id.astype("Int64")).score(X, X.id) == 1


def test_spellings_are_one_and_a_mark_is_no_number():
    X = pandas.DataFrame({"diet": ["meat", "Meat", "meat", "leaf"] * 3})
    fit = HierarchyClassifier().fit(X, ["fast", "fast", "Fast", "slow"] * 3)
    assert list(fit.classes_) == ["fast", "slow"] and list(fit.predict([["MEAT"], ["Leaf"]])) == ["fast", "slow"]
    masses = [[1.0], [2.0], [-999.0], [4.0]]
    with pytest.raises(ValueError, match="row 2 has -999"):
        HierarchyRegressor().fit(masses, [1, 2, 3, 4])
    assert HierarchyRegressor(not_missing=[-999]).fit(masses, [1, 2, -999, 4]).effects_["x0"][0] == pytest.approx(1)
    with pytest.raises(ValueError, match="rename that column"):
        PadicRegressor("Q_2(i)").fit(pandas.DataFrame({"i": [1, 2]}), [2, 4])


@pytest.mark.parametrize("x, y, words", [
    ([1, 2, "?"], "aab", "'.' stands among real numbers"),
    (pandas.array([1, 2, None], dtype="Int64"), "aab", "row 2 has no value in the column 'x'"),
    (pandas.to_datetime(["2001", "2002", None]), "aab", "dates"),
    ([1, 2, 3], ["a", "b", numpy.nan], "row 2 has no value in y"),
])
def test_a_fit_that_fails_says_why_and_leaves_no_model(x, y, words):
    classifier = HierarchyClassifier().fit([[1], [2]], ["c", "d"])
    with pytest.raises(ValueError, match=words):
        classifier.fit(pandas.DataFrame({"x": x, "kind": list("uvw")}), list(y))
    with pytest.raises(NotFittedError):
        classifier.predict([[1]])


def test_classes_on_a_fitted_graph():
    edges = [(f"{c}{i}", c) for c in "abc" for i in range(12)] + [("a", "b"), ("b", "c"), ("c", "a")]
    X, y = numpy.array(edges[:36]).T
    classifier = HierarchyClassifier(polydisc.embed(edges, dimension=2))
    assert (cross_val_score(classifier, X[:, None], y, cv=3, n_jobs=2) == 1).all()
    assert GridSearchCV(classifier, {"regularization": [0.1, 1]}, cv=2).fit(X[:, None], y).best_score_ == 1


def rounded(data, **options):
    """scikit-learn's checks pass floats, which are refused. This gives them a way in."""
    return numpy.rint(4 * check_array(data, ensure_2d=False, dtype=float, **options)).astype(int)


class ClassifierOfRoundedFloats(PadicClassifier):
    def fit(self, X, y, sample_weight=None):
        return super().fit(rounded(X), y, sample_weight)

    def predict_proba(self, X):
        return super().predict_proba(rounded(X))


class RegressorOfRoundedFloats(PadicRegressor):
    def fit(self, X, y, sample_weight=None):
        return super().fit(self.rounded(X), y if y is None else self.rounded(y), sample_weight)

    def predict(self, X):
        return super().predict(self.rounded(X)).astype(float)

    def score(self, X, y):
        return super().score(self.rounded(X), self.rounded(y))

    def rounded(self, data):
        return rounded(data, accept_sparse="csr")


# docs/python.md lists these with their reasons.
CANNOT_APPLY = {RegressorOfRoundedFloats: {"check_regressors_train"},
                ClassifierOfRoundedFloats: {"check_classifiers_train"}}


@parametrize_with_checks([HierarchyClassifier(), HierarchyRegressor(), RegressorOfRoundedFloats(power=numpy.inf),
                          ClassifierOfRoundedFloats(folds=0, time_limit=0.05)])
def test_scikit_learns_own_checks(estimator, check):
    if check.func.__name__ in CANNOT_APPLY.get(type(estimator), ()):
        with pytest.raises(AssertionError):
            check(estimator)
    else:
        check(estimator)
