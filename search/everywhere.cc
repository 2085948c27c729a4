#include "search/everywhere.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "field/internal/flint.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "search/internal/equations/checks.h"
#include "search/internal/equations/elimination.h"
#include "search/internal/places/good_primes.h"
#include "search/internal/places/large_prime.h"
#include "search/internal/places/prime_factors.h"
#include "search/internal/places/real_points.h"
#include "search/solve.h"

namespace polydisc {
namespace {

using internal::Budget;
using internal::Effort;
using internal::RationalSystem;

// If nothing settles the large primes, those up to this are still tried.
constexpr uint64_t kPrimesTriedAnyway = 100;

// Every prime first gets this many parts, so that a hard one does not take the time of the others.
constexpr int64_t kPartsAtFirst = 500;

// The work for the real place, and for a prime past 2^63: some seconds.
constexpr int64_t kWorkForOnePlace = 200'000'000;

constexpr int64_t kWorkToShorten = 2'000'000;

// The rest of the time is for the primes that need a search.
constexpr double kShareOfTimeForGoodPrimes = 0.6;

// A round of factoring takes about as long as all those before it, and cannot be interrupted.
constexpr double kShareOfTimeForFactoring = 0.2;

// How many small integer points are tried as solutions, if nothing else settles the large primes.
constexpr int kPointsTried = 20'000;

bool HasSmallPoint(const RationalSystem& system, const Budget& budget) {
  internal::Random random(1);
  std::vector<Element> x(system.dimension);
  for (int attempt = 0; attempt < kPointsTried && !budget.OutOfTime(); ++attempt) {
    const auto size = static_cast<int64_t>(std::bit_width(static_cast<unsigned>(attempt)) / 2);
    for (Element& coordinate : x)
      coordinate =
          system.field.FromRational(static_cast<int64_t>(random.Below(2 * size + 1)) - size);
    if ((!system.projective || !std::ranges::all_of(x, &Element::is_zero)) &&
        std::ranges::all_of(system.equations, [&](const Polynomial& f) { return f(x).is_zero(); }))
      return true;
  }
  return false;
}

class Survey {
 public:
  Survey(RationalSystem system, const EverywhereOptions& options)
      : system_(std::move(system)),
        options_(options),
        budget_(options.limits, internal::kDefaultSeconds),
        random_(options.seed) {}

  absl::StatusOr<Places> Run() {
    std::vector<Rational> open = DoubtfulPrimes();
    if (std::ranges::count(system_.equations, 0, &Polynomial::degree) > 0)
      return Places{false, {}, {}, {}, {}, /*contradictory=*/true};
    has_rational_point_ = places_.undecided_above && HasSmallPoint(system_, budget_);
    Effort effort(budget_, kWorkForOnePlace);
    if (!has_rational_point_) places_.real = HasRealPoint(system_, random_, effort);
    for (const bool first : {true, false}) {
      std::vector<Rational> left;
      for (size_t k = 0; k < open.size() && !has_rational_point_; ++k) {
        Limits limits = budget_.ForOneOf(first ? 1 : open.size() - k);
        if (first) limits.nodes = std::min(limits.nodes.value_or(INT64_MAX), kPartsAtFirst);
        std::optional<bool> soluble;
        if (open[k].ToInt64()) {
          ASSIGN_OR_RETURN(soluble, AtPrime(*open[k].ToInt64(), limits));
        } else if (first) {
          Effort own(budget_, kWorkForOnePlace);
          soluble = IsSolubleAtLargePrime(system_, open[k], random_, own);
        }
        if (soluble != true) (soluble ? places_.insoluble : left).push_back(open[k]);
      }
      open = std::move(left);
    }
    if (has_rational_point_) return Places{true, {}, {}, {}, {}};
    places_.undecided = std::move(open);
    std::ranges::sort(places_.insoluble);
    return places_;
  }

 private:
  // Replaces the equations by their Groebner basis if that has fewer, as when one is a multiple of
  // another, or they contradict each other.
  bool Shorten(const Budget& budget) {
    const internal::ExactCoefficients exact(system_.field);
    Effort effort(budget, kWorkToShorten);
    const std::optional<internal::Ideal> ideal = IdealOf(exact, system_.equations, effort);
    if (!ideal || ideal->basis().size() >= system_.equations.size()) return false;
    system_.equations.clear();
    for (const internal::Terms& f : ideal->basis())
      system_.equations.emplace_back(system_.field, f);
    system_ = system_.Simplified();
    return true;
  }

  // The primes that need a search, in increasing order. Notes those that cannot be listed.
  std::vector<Rational> DoubtfulPrimes() {
    std::optional<internal::GoodPrimes> good;
    std::vector<Rational> primes;
    budget_.LendTime(kShareOfTimeForGoodPrimes, [&](const Budget& share) {
      Effort effort(share, INT64_MAX);
      good = FindGoodPrimes(system_, random_, effort);
      if (!good && Shorten(share)) good = FindGoodPrimes(system_, random_, effort);
      if (!good) places_.undecided_above = kPrimesTriedAnyway;
      for (uint64_t p = 2; p <= (good ? good->bound : kPrimesTriedAnyway); p = n_nextprime(p, 1)) {
        if (p > kPrimesTriedAnyway && share.OutOfTime()) {
          places_.undecided_above = p - 1;
          break;
        }
        if (!good || !internal::MeetsSmoothPoint(good->curve, p)) primes.emplace_back(p);
      }
    });
    if (places_.undecided_above) return primes;
    if (good->multiple == 1) return primes;
    std::vector<Rational> hints;
    for (const Polynomial& f : system_.equations) {
      for (const Polynomial::Term& term : f.terms()) hints.push_back(term.coefficient.rational());
    }
    budget_.LendTime(kShareOfTimeForFactoring, [&](const Budget& share) {
      internal::PrimeFactors factors = FactorInteger(good->multiple, hints, share);
      std::ranges::copy_if(factors.primes, std::back_inserter(primes), [&](const Rational& p) {
        return p > good->bound &&
               !(p.ToInt64() && internal::MeetsSmoothPoint(good->curve, *p.ToInt64()));
      });
      places_.unfactored = std::move(factors.unfactored);
    });
    return primes;
  }

  absl::StatusOr<std::optional<bool>> AtPrime(uint64_t p, const Limits& limits) {
    ASSIGN_OR_RETURN(const Field field, PadicField::Create(p));
    std::vector<DiscPolynomial> equations;
    equations.reserve(system_.equations.size());
    for (const Polynomial& f : system_.equations)
      equations.emplace_back(Polynomial(field, f.terms()));
    ASSIGN_OR_RETURN(const Solutions found, Solve(field, system_.dimension, equations,
                                                  {.projective = system_.projective,
                                                   .precision = 4,
                                                   .limits = limits,
                                                   .threads = options_.threads,
                                                   .seed = options_.seed}));
    has_rational_point_ |= !found.solutions.empty() && found.solutions[0].polydisc.is_point();
    return found.soluble;
  }

  RationalSystem system_;
  const EverywhereOptions& options_;
  Budget budget_;
  internal::Random random_;
  Places places_;
  bool has_rational_point_ = false;  // That settles every place.
};

std::vector<std::string> Texts(const std::vector<Rational>& numbers,
                               const std::string& before = "") {
  std::vector<std::string> texts;
  texts.reserve(numbers.size());
  for (const Rational& number : numbers) texts.push_back(before + number.ToString());
  return texts;
}

}  // namespace

std::optional<bool> Places::soluble() const {
  if (real == false || !insoluble.empty()) return false;
  return UndecidedAt().empty() ? std::optional(true) : std::nullopt;
}

std::vector<std::string> Places::InsolubleAt() const {
  std::vector<std::string> texts = Texts(insoluble);
  if (contradictory) texts.emplace_back("every prime");
  if (real == false) texts.emplace_back("real");
  return texts;
}

std::vector<std::string> Places::UndecidedAt() const {
  std::vector<std::string> texts = Texts(undecided);
  std::ranges::move(Texts(unfactored, "primes dividing "), std::back_inserter(texts));
  if (undecided_above) texts.push_back(absl::StrCat("primes above ", *undecided_above));
  if (!real) texts.emplace_back("real");
  return texts;
}

std::string Places::BriefReport() const {
  if (soluble() == true) return "soluble at every place\n";
  if (contradictory) return "insoluble at every place\n";
  const std::string open = absl::StrJoin(UndecidedAt(), ", ");
  return absl::StrCat(soluble() ? "insoluble at " + absl::StrJoin(InsolubleAt(), ", ") + "; " : "",
                      open.empty() ? "" : "undecided at " + open + "; ",
                      "soluble at every other place\n");
}

absl::StatusOr<Places> SolveEverywhere(int dimension, const std::vector<DiscPolynomial>& equations,
                                       const EverywhereOptions& options) {
  ASSIGN_OR_RETURN(const Field field, PadicField::Create(2));
  RationalSystem system{field, dimension, options.projective, {}};
  for (size_t k = 0; k < equations.size(); ++k) {
    if (equations[k].parts().size() > 1)
      return internal::BadInput("equation ", k + 1,
                                " needs exact coefficients to be solved at every place");
    const std::vector<Polynomial::Term>& terms = equations[k].parts()[0].polynomial.terms();
    if (!equations[k].field().is_padic() ||
        !std::ranges::all_of(terms, &Element::is_rational, &Polynomial::Term::coefficient))
      return internal::BadInput("equation ", k + 1, " has a coefficient that is not rational");
    system.equations.emplace_back(field, terms);
  }
  RETURN_IF_ERROR(internal::CheckEquations(
      field, dimension, {system.equations.begin(), system.equations.end()},
      {.projective = options.projective, .limits = options.limits, .threads = options.threads}));
  return Survey(system.Simplified(), options).Run();
}

}  // namespace polydisc
