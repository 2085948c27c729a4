#include "search/internal/equations/residue_zeros.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <utility>

#include "search/internal/equations/closed_forms.h"
#include "search/internal/equations/ideal.h"

namespace polydisc::internal {
namespace {

using Values = std::vector<std::optional<Element>>;

// Over a large field, a random slice of a component of degree d has a point of that field with a
// chance of at least 1/d, and usually of 63%.
constexpr int kSlices = 12;

// If one point in this many is a zero, guessing points is quicker than solving slices.
constexpr double kRarestZeroToGuess = 32;

// The polynomials that Core leaves out, each with its variable, in the order in which they go.
std::vector<std::pair<int, int>> Peel(const std::vector<Terms>& system) {
  std::map<int, int> uses;  // How many terms have each variable.
  const auto count = [&](const Terms& f, int change) {
    for (const Polynomial::Term& term : f) {
      for (const Monomial::Power& power : term.monomial.powers()) uses[power.variable] += change;
    }
  };
  for (const Terms& f : system) count(f, 1);
  std::vector<std::pair<int, int>> peeled;
  std::vector<bool> gone(system.size());
  for (size_t before = SIZE_MAX; before != peeled.size();) {
    before = peeled.size();
    for (int k = 0; k < std::ssize(system); ++k) {
      const auto own = std::ranges::find_if(system[k], [&](const Polynomial::Term& term) {
        return term.monomial.degree() == 1 && uses[term.monomial.powers()[0].variable] == 1;
      });
      if (gone[k] || own == system[k].end()) continue;
      peeled.emplace_back(k, own->monomial.powers()[0].variable);
      gone[k] = true;
      count(system[k], -1);
    }
  }
  return peeled;
}

// The variable less the digit.
Terms Fixing(const Place& place, int variable, const Element& digit) {
  return place.Collect({{{}, place.Negate(digit)}, place.Variable(variable)[0]});
}

class Coverer {
 public:
  // With `finite_only` it fails unless there are finitely many zeros, and each locus is then one.
  Coverer(const Place& place, const std::vector<Terms>& system, bool finite_only, Random& random,
          Effort& effort)
      : place_(place),
        variables_(VariablesOf(system)),
        finite_only_(finite_only),
        random_(random),
        effort_(effort),
        first_(Ideal::Of(place, system, effort)) {}

  std::optional<std::vector<Locus>> Run() {
    if (!first_ || !Cover(*first_)) return std::nullopt;
    return std::move(loci_);
  }

 private:
  bool CoverWith(const Ideal& ideal, std::vector<Terms> more) {
    more.insert(more.end(), ideal.basis().begin(), ideal.basis().end());
    const std::optional<Ideal> larger = Ideal::Of(place_, std::move(more), effort_);
    return larger && Cover(*larger);
  }

  static bool IsNew(const Ideal& ideal, const Terms& f) {
    const std::optional<Terms> remainder = ideal.Remainder(f);
    return remainder && !remainder->empty();
  }

  // Each call goes on with larger ideals only, and a rising chain of ideals ends.
  bool Cover(const Ideal& ideal) {
    if (ideal.has_one()) return true;
    Locus linear = ideal.basis();
    std::erase_if(linear, [](const Terms& f) { return DegreeOf(f) > 1; });
    const std::vector<int> free = ideal.FreeVariables(variables_);
    if (!free.empty() && finite_only_) return false;
    if (free.empty() && linear.size() < variables_.size()) {
      // Finitely many zeros: one variable that is not yet fixed is a root of some polynomial.
      const int x = ideal.basis().back().back().monomial.powers()[0].variable;
      Dependencies span(place_);
      const std::optional<Terms> relation = ideal.Relation({place_.Variable(x)}, span);
      return relation && std::ranges::all_of(place_.Roots(*relation), [&](const Element& root) {
               return CoverWith(ideal, {Fixing(place_, x, root)});
             });
    }
    if (!linear.empty()) {
      loci_.push_back(std::move(linear));
      return true;
    }
    for (const Terms& member : ideal.basis()) {
      if (const std::optional<bool> done = CoverByMember(ideal, member)) return *done;
    }
    if (ideal.basis().size() > 1) {
      const std::optional<Terms> shadow = Shadow(ideal, free);
      if (const auto done = shadow ? CoverByMember(ideal, *shadow) : std::nullopt) return *done;
    }
    const auto fresh =
        std::ranges::find_if(ideal.basis(), [&](const Terms& f) { return IsNew(*first_, f); });
    if (fresh == ideal.basis().end()) return false;
    loci_.push_back({*fresh});
    return true;
  }

  // A member in the free variables and one random linear form: the equation of the zeros' image
  // under that projection. It has a factor for each of their largest components.
  std::optional<Terms> Shadow(const Ideal& ideal, const std::vector<int>& free) {
    std::vector<Terms> forms(1);
    for (const int i : variables_) {
      if (std::ranges::count(free, i) > 0) {
        forms.push_back(place_.Variable(i));
      } else {
        forms[0] = place_.AddMultiple(forms[0], place_.AnyDigit(random_), place_.Variable(i));
      }
    }
    Dependencies span(place_);
    const std::optional<Terms> relation = ideal.Relation(forms, span);
    // A form that happens to be 0 gives no projection.
    if (!relation || forms[0].empty()) return std::nullopt;
    return place_.Compose(*relation, forms);
  }

  // Covers the zeros by what one member says of them. Nothing if it says nothing new.
  std::optional<bool> CoverByMember(const Ideal& ideal, const Terms& member) {
    const auto is_new = [&](const Terms& f) { return IsNew(ideal, f); };
    const std::optional<std::vector<Terms>> factors = place_.Factors(member);
    if (!factors || !effort_.Spend(kWorkOfFactoring * std::ssize(member))) return std::nullopt;
    const auto old = std::ranges::find_if_not(*factors, is_new);
    if (old == factors->end())
      return std::ranges::all_of(*factors, [&](const Terms& h) { return CoverWith(ideal, {h}); });
    // An irreducible h that splits over an extension has conjugate factors there. At a point of the
    // residue field they all vanish or none does, so each zero of h is one of its gradient too.
    const Terms& h = *old;
    const std::vector<int> own = VariablesOf({h});
    if (own.size() > 1 && (place_.characteristic() <= 2.0 * DegreeOf(h) * DegreeOf(h) ||
                           FindSmoothZero(place_, {h}, own.back() + 1, false, random_, effort_) ||
                           !HasSecondClosedForm(place_, h, effort_)))
      return std::nullopt;
    std::vector<Terms> gradient;
    gradient.reserve(own.size());
    for (const int i : own) gradient.push_back(place_.Derivative(h, i));
    if (std::ranges::none_of(gradient, is_new)) return std::nullopt;
    return CoverWith(ideal, std::move(gradient));
  }

  static constexpr int64_t kWorkOfFactoring = 500;  // For each term.

  const Place& place_;
  std::vector<int> variables_;
  bool finite_only_;
  Random& random_;
  Effort& effort_;
  std::optional<Ideal> first_;
  std::vector<Locus> loci_;
};

// The zeros of a system that agree with the values, if there are finitely many.
std::vector<Values> ZerosInSlice(const Place& place, std::vector<Terms> system,
                                 const Values& values, Random& random, Effort& effort) {
  for (Terms& f : system) {
    if (!effort.Spend(16 * std::ssize(f))) return {};
    f = place.Evaluate(f, values);
    if (DegreeOf(f) == 0) return {};
  }
  const std::vector<int> open = VariablesOf(system);
  if (open.empty()) return {values};
  std::vector<Values> zeros;
  if (system.size() == 1) {
    for (const Element& root : place.Roots(system[0])) zeros.emplace_back(values)[open[0]] = root;
    return zeros;
  }
  const auto points = Coverer(place, system, /*finite_only=*/true, random, effort).Run();
  for (const Locus& point : points.value_or(std::vector<Locus>())) {
    Values& zero = zeros.emplace_back(values);
    for (const Terms& f : point) {
      zero[f.back().monomial.powers()[0].variable] =
          f.size() == 1 ? Element() : place.Negate(f[0].coefficient);
    }
  }
  return zeros;
}

}  // namespace

std::vector<int> Core(const std::vector<Terms>& system) {
  std::vector<int> core(system.size());
  std::iota(core.begin(), core.end(), 0);
  for (const auto& [k, variable] : Peel(system)) std::erase(core, k);
  return core;
}

bool IsSmoothAt(const Place& place, const std::vector<Terms>& system,
                const std::vector<Element>& point) {
  const Values values(point.begin(), point.end());
  Dependencies span(place);
  return std::ranges::none_of(system, [&](const Terms& f) {
    Terms gradient;
    for (const int i : VariablesOf({f})) {
      if (i >= std::ssize(point)) continue;
      const Terms slope = place.Evaluate(place.Derivative(f, i), values);
      if (!slope.empty()) gradient.push_back({Monomial::Of(i), slope[0].coefficient});
    }
    return span.Add(place.Collect(std::move(gradient))).has_value();
  });
}

std::optional<std::vector<Element>> FindSmoothZero(const Place& place,
                                                   const std::vector<Terms>& system, int dimension,
                                                   bool zeros_first, Random& random,
                                                   Effort& effort) {
  const std::vector<std::pair<int, int>> peeled = Peel(system);
  std::vector<Terms> core;
  for (const int k : Core(system)) core.push_back(system[k]);
  std::vector<int> variables = VariablesOf(core);
  if (core.size() > variables.size()) return std::nullopt;
  const double rarity = std::pow(place.size(), core.size());
  const bool guess = core.size() > 1 && rarity <= kRarestZeroToGuess;
  const int tries = guess                             ? static_cast<int>(4 * rarity)
                    : core.size() == variables.size() ? 1
                                                      : kSlices;
  for (int attempt = 0; attempt < tries && !effort.is_spent(); ++attempt) {
    Values values(dimension);
    for (std::optional<Element>& value : values)
      value = zeros_first && attempt == 0 ? Element() : place.AnyDigit(random);
    if (!guess) {
      for (const int i : random.Sample(variables, core.size())) values[i].reset();
    }
    for (Values& zero : ZerosInSlice(place, core, values, random, effort)) {
      // A variable that the slice lost may have any digit.
      for (std::optional<Element>& value : zero) value = value.value_or(Element());
      for (auto step = peeled.rbegin(); step != peeled.rend(); ++step) {
        zero[step->second].reset();
        zero[step->second] = place.Roots(place.Evaluate(system[step->first], zero))[0];
      }
      std::vector<Element> point(dimension);
      std::ranges::transform(zero, point.begin(), [](const auto& value) { return *value; });
      if (IsSmoothAt(place, core, point)) return point;
    }
  }
  return std::nullopt;
}

std::optional<std::vector<Locus>> CoverCommonZeros(const Place& place,
                                                   const std::vector<Terms>& system, Random& random,
                                                   Effort& effort) {
  return Coverer(place, system, /*finite_only=*/false, random, effort).Run();
}

}  // namespace polydisc::internal
