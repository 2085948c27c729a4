#include "search/internal/whole_space.h"

#include <algorithm>
#include <cstdlib>
#include <map>
#include <utility>

#include "absl/status/statusor.h"
#include "field/status_macros.h"
#include "search/internal/valuation_levels.h"

namespace polydisc::internal {
namespace {

// The outside may never close. So one search there has the first of these counts of nodes, and all
// together have the second unless they find a better point. Both grow with what the box took.
constexpr int64_t kNodesForOneSearch = 1000;
constexpr int64_t kNodesForOutside = 5000;
constexpr int64_t kMostNodesInBox = int64_t{1} << 40;

constexpr size_t kMostMonomialsAsUnknowns = 100;

// The atoms with each monomial as an unknown of its own, which makes them affine. Nothing if they
// are affine already, or have too many monomials.
std::optional<AtomsInRegion> WithMonomialsAsUnknowns(const std::vector<Polynomial>& atoms) {
  if (std::ranges::max(atoms, {}, &Polynomial::degree).degree() <= 1) return std::nullopt;
  std::map<Monomial, int> unknowns;
  AtomsInRegion affine;
  for (const Polynomial& f : atoms) {
    std::vector<Polynomial::Term> terms = f.terms();
    for (Polynomial::Term& term : terms) {
      if (term.monomial.degree() == 0) continue;
      const auto found = unknowns.try_emplace(term.monomial, static_cast<int>(unknowns.size()));
      term.monomial = Monomial::Of(found.first->second);
    }
    if (unknowns.size() > kMostMonomialsAsUnknowns) return std::nullopt;
    affine.atoms.emplace_back(f.field(), std::move(terms));
  }
  affine.dimension = static_cast<int>(unknowns.size());
  return affine;
}

// A variable's reach is how many digits it may have before the units place: over Q_5, the reach 2
// means |x| <= 25. A variable is confined once no better point can be past its reach, given that
// those confined before it are within theirs.
class WholeSpace {
 public:
  WholeSpace(const std::vector<Polynomial>& atoms, int dimension, Real floor, Real tolerance,
             int precision, SolveWithAtoms solve)
      : atoms_(atoms),
        levels_(atoms[0].field()),
        confined_(dimension),
        floor_(std::move(floor)),
        tolerance_(std::move(tolerance)),
        precision_(precision),
        solve_(solve) {}

  absl::StatusOr<Certificate> Run(Resources& resources) {
    Budget& budget = resources.budget;
    const int64_t before = budget.nodes();
    ASSIGN_OR_RETURN(best_, solve_(Box(), resources));
    inside_loss_ = best_.loss;
    nodes_in_box_ = budget.nodes() - before;
    if (floor_ < best_.lower_bound && IsClosed(best_.loss, best_.lower_bound)) {
      // Other groups of variables may be waiting for their turn.
      budget.LendHalf([&](Budget& half) {
        Resources share{half, resources.workers, resources.seed};
        Widen(share);
      });
      if (!IsClosed(best_.loss, std::max(floor_, best_.lower_bound)))
        budget.GiveUp("the outside of the unit polydisc has had its half of the limit");
    }
    if (is_covered_) return WithBound(std::min(best_.lower_bound, outside_));
    if (floor_ >= best_.lower_bound || IsClosed(best_.loss, floor_)) return WithBound(floor_);
    best_.in_region = true;
    return best_;
  }

 private:
  int dimension() const { return static_cast<int>(confined_.size()); }
  const Field& field() const { return levels_.field(); }

  bool IsClosed(const Real& loss, const Real& bound) const {
    return bound >= loss || loss - bound <= tolerance_;
  }

  Certificate WithBound(const Real& bound) const {
    return {best_.point, best_.loss, bound, best_.attained && bound == best_.lower_bound};
  }

  AtomsInRegion Box() const {
    std::vector<Disc> discs;
    discs.reserve(confined_.size());
    for (const std::optional<int64_t>& own : confined_)
      discs.push_back(Disc::FromValuative(field(), {}, -own.value_or(reach_) * field().step()));
    return {atoms_, dimension(), Polydisc(std::move(discs))};
  }

  // Tries in turn to rule out what is outside the box, and to search a larger one. A box that has a
  // better point but does not close is searched again with more nodes, unless a larger one beats
  // it.
  void Widen(Resources& share) {
    const int64_t farthest = FarthestReach();
    Renew(share);
    while (!IsSpent(share)) {
      const bool closed = IsClosed(best_.loss, best_.lower_bound);
      if (closed && floor_ >= best_.lower_bound) return;
      is_covered_ = closed && Confine(share);
      if (is_covered_) return;
      if (reach_ == 0) RaiseFloor(share);
      // The tolerance shrinks with a tiny objective, or any point of that would be within it.
      if ((closed && floor_ >= best_.lower_bound) ||
          best_.loss - floor_ <= tolerance_ * std::min(Real(1), inside_loss_ - floor_))
        return;
      if (reach_ < farthest && SearchBox(std::max<int64_t>(1, 2 * reach_), share)) continue;
      if (closed || nodes_in_box_ > kMostNodesInBox) return;
      nodes_in_box_ = 4 * nodes_in_box_ + kNodesForOneSearch;
      Renew(share);
      SearchBox(reach_, share);
    }
  }

  // Goes on to the box with this reach if its search closes, or shows that it has a better point.
  bool SearchBox(int64_t reach, Resources& share) {
    const int64_t smaller = std::exchange(reach_, reach);
    std::optional<Certificate> found = Try(Box(), share);
    const bool was_closed = IsClosed(best_.loss, best_.lower_bound);
    if (!found || (!IsClosed(std::min(found->loss, best_.loss), found->lower_bound) &&
                   found->loss >= (was_closed ? best_.lower_bound : best_.loss))) {
      reach_ = smaller;
      return false;
    }
    // A point further out must be worth its digits.
    if (found->loss < best_.loss &&
        (found->loss <= found->lower_bound || !IsClosed(best_.loss, found->lower_bound))) {
      best_ = *std::move(found);
      Renew(share);
    } else {
      best_.lower_bound = std::move(found->lower_bound);
      best_.attained = found->attained;
    }
    return true;
  }

  void Renew(const Resources& share) {
    last_node_ = share.budget.nodes() + kNodesForOutside + 8 * nodes_in_box_;
  }
  bool IsSpent(Resources& share) const {
    return share.budget.Exhausted() || share.budget.nodes() >= last_node_;
  }

  // Boxes grow until they are well past both the precision and the sizes of the coefficients.
  int64_t FarthestReach() const {
    int64_t level = 0;
    for (const Polynomial& f : atoms_) {
      for (const Polynomial::Term& term : f.terms())
        level = std::max(level, std::abs(levels_.Of(term.coefficient)));
    }
    return 2 * (level + (precision_ * field().ramification()).ToInt64().value_or(0));
  }

  // A problem that is past a limit on size proves nothing, and that is no error of the caller's.
  std::optional<Certificate> Try(const AtomsInRegion& problem, Resources& share,
                                 const std::optional<Real>& enough = std::nullopt) const {
    std::optional<Certificate> result;
    if (IsSpent(share)) return result;
    share.budget.Lend(kNodesForOneSearch + 2 * nodes_in_box_, [&](Budget& budget) {
      budget.Spend();
      Resources own{budget, share.workers, share.seed};
      own.enough = enough;
      absl::StatusOr<Certificate> found = solve_(problem, own);
      if (found.ok() && found->lower_bound.is_exact() && !found->in_region)
        result = *std::move(found);
    });
    return result;
  }

  void RaiseFloor(Resources& share) {
    const std::optional<AtomsInRegion> affine = WithMonomialsAsUnknowns(atoms_);
    const std::optional<Certificate> found = affine ? Try(*affine, share) : std::nullopt;
    if (found) floor_ = std::max(floor_, found->lower_bound);
  }

  // Confines all variables at once if it can. Otherwise it confines those that it can singly, which
  // may let the others follow. Returns whether all are confined.
  bool Confine(Resources& share) {
    for (size_t before = SIZE_MAX;;) {
      std::vector<int> loose;
      for (int i = 0; i < dimension(); ++i) {
        if (!confined_[i]) loose.push_back(i);
      }
      if (loose.size() == before) return false;
      before = loose.size();
      if (ConfineTogether(loose, share)) return true;
      if (loose.size() == 1) return false;
      for (const int i : loose) ConfineTogether({i}, share);
    }
  }

  // If one of these variables is past the reach then so is the largest, so their charts cover all
  // such points.
  bool ConfineTogether(const std::vector<int>& variables, Resources& share) {
    Real least = outside_;
    for (const int largest : variables) {
      if (IsSpent(share)) return false;
      const std::optional<AtomsInRegion> chart = Chart(variables, largest);
      const std::optional<Certificate> found =
          chart ? Try(*chart, share, best_.lower_bound) : std::nullopt;
      // An exact minimum is not given up for a bound that is only near it.
      if (!found ||
          (found->lower_bound < best_.lower_bound &&
           (best_.loss <= best_.lower_bound || !IsClosed(best_.loss, found->lower_bound))))
        return false;
      least = std::min(least, found->lower_bound);
    }
    outside_ = least;
    for (const int i : variables) confined_[i] = reach_;
    return true;
  }

  // An easier problem for the points where `largest` is past the reach, and is the first of
  // `variables` to have their greatest size. It is 1/u, and each other one is w/u. An atom with a
  // variable that is neither among them nor confined counts as 0, for which a last variable stands.
  // Nothing if no atom that is left has `largest`.
  std::optional<AtomsInRegion> Chart(const std::vector<int>& variables, int largest) const {
    std::vector<bool> is_scaled(dimension());
    // Each variable of the chart is pi^level times an integer, which is quicker to search for.
    std::vector<int64_t> levels(dimension());
    for (int i = 0; i < dimension(); ++i) levels[i] = -confined_[i].value_or(0);
    for (const int i : variables) {
      is_scaled[i] = true;
      levels[i] = i == largest ? reach_ + 1 : i < largest ? 1 : 0;
    }
    const auto degree_of = [&](const Monomial& monomial) {
      int degree = 0;
      for (const auto& [i, exponent] : monomial.powers()) degree += is_scaled[i] ? exponent : 0;
      return degree;
    };
    AtomsInRegion chart{{}, dimension() + 1, Polydisc::Gauss(field(), dimension() + 1)};
    (*chart.region)[dimension()] = Disc::Point(field(), {});
    bool has_largest = false;
    for (const Polynomial& f : atoms_) {
      const std::vector<int> own = f.Variables();
      if (std::ranges::any_of(own, [&](int i) { return !is_scaled[i] && !confined_[i]; })) {
        chart.atoms.push_back(Polynomial::Variable(field(), dimension()));
        continue;
      }
      has_largest |= std::ranges::binary_search(own, largest);
      std::vector<Polynomial::Term> terms = f.terms();
      int degree = 0;
      for (const Polynomial::Term& term : terms)
        degree = std::max(degree, degree_of(term.monomial));
      // The new terms are those of f * u^degree, times the least that |1/u|^degree is on the chart.
      for (auto& [monomial, coefficient] : terms) {
        monomial = monomial.With(largest, degree - degree_of(monomial));
        int64_t level = -levels[largest] * degree;
        for (const auto& [i, exponent] : monomial.powers()) level += levels[i] * exponent;
        if (level != 0) coefficient = coefficient * levels_.Power(level);
      }
      chart.atoms.emplace_back(field(), std::move(terms));
    }
    return has_largest ? std::optional(std::move(chart)) : std::nullopt;
  }

  const std::vector<Polynomial>& atoms_;
  Levels levels_;
  std::vector<std::optional<int64_t>> confined_;  // The reach of each variable that is confined.
  int64_t reach_ = 0;                             // That of the others, in the latest box.
  Real floor_;                                    // A bound on all of K^n.
  Real tolerance_;
  int precision_;
  SolveWithAtoms solve_;

  Certificate best_;  // Its bound is for a box that holds its point.
  Real inside_loss_;  // The least on the unit polydisc.
  int64_t nodes_in_box_ = 0;
  int64_t last_node_ = 0;
  Real outside_ = Real::Infinity();  // A bound where a confined variable is past its reach.
  bool is_covered_ = false;
};

}  // namespace

absl::StatusOr<Certificate> SolveOnWholeSpace(const std::vector<Polynomial>& atoms, int dimension,
                                              const Real& floor, const Real& tolerance,
                                              int precision, SolveWithAtoms solve,
                                              Resources& resources) {
  return WholeSpace(atoms, dimension, floor.is_exact() ? floor : -Real::Infinity(), tolerance,
                    precision, solve)
      .Run(resources);
}

Polydisc BoxAround(const Field& field, const std::vector<Element>& point) {
  return Join(Polydisc::Gauss(field, static_cast<int>(point.size())),
              Polydisc::Point(field, point));
}

}  // namespace polydisc::internal
