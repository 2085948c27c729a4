#include "learn/internal/form_search.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>

#include "field/support/random.h"
#include "search/internal/consensus/find_plane.h"
#include "search/internal/echelon.h"

namespace polydisc::internal {
namespace {

// A score that luck does not reach: odds of a million to one, on top of the form's price.
constexpr double kConvincingScore = 14;

// Each attempt draws this many pairs of rows, or 20 for each input.
constexpr int kFewestPairs = 2000;

// The classes that get attempts of their own in each round, beside those on all classes together.
constexpr size_t kClassesInRound = 4;

// Roughly in nanoseconds. An attempt's trials get the first amount in the first round, and four
// times as much in each round after it. Trying all forms gets the second once a good one is known.
constexpr double kFirstAllowance = 1e6;
constexpr double kWorkToConfirm = 3e7;
constexpr double kWorkPerRowOverQp = 150;
constexpr double kWorkPerOtherCell = 3000;

// The form sum of u_k * basis_k has the coordinates u. Each attempt sets one combination of them
// to 1.
struct Normalization {
  int pivot;  // Its coefficient in the combination is 1.
  std::vector<Element> others;
};

class FormSearch {
 public:
  FormSearch(const Levels& levels, const PackedRows& inputs, const LabelledRows& rows, int digits,
             Resources& resources)
      : levels_(levels),
        field_(levels.field()),
        q_(field_.residue_field().size()),
        inputs_(inputs),
        rows_(rows),
        digits_(digits),
        resources_(resources),
        random_(resources.seed),
        lowest_(inputs.width(), kInfiniteLevel),
        members_(rows.shares.size()),
        best_{std::vector<Element>(inputs.width())},
        work_per_row_(field_.is_q_p() ? kWorkPerRowOverQp + 3.0 * inputs.width()
                                      : kWorkPerOtherCell * (inputs.width() + 1)) {
    for (int i = 0; i < inputs.rows(); ++i) {
      members_[rows.labels[i]].push_back(i);
      for (int j = 0; j < inputs.width(); ++j)
        lowest_[j] = std::min(lowest_[j], levels.Of(inputs.at(i, j)));
    }
  }

  FoundForm Run() && {
    const Budget& budget = resources_.budget;
    for (int j = 0; j < inputs_.width() && !budget.OutOfTime(); ++j) {
      std::vector<Element> form(inputs_.width());
      form[j] = field_.One();
      Try(std::move(form));
    }
    FindBasis();
    if (basis_.size() < 2) return std::move(best_);
    // Most rules are found in the first round. If none is, trying all forms may be quicker than
    // more rounds.
    bool has_enumerated = false;
    for (double allowance = kFirstAllowance;
         work_ < budget.nanoseconds() / 2 && !budget.OutOfTime(); allowance *= 4) {
      const double before = best_.score;
      Round(allowance);
      if (!std::exchange(has_enumerated, true)) TryAllForms();
      if (best_.score >= kConvincingScore && best_.score == before) break;
    }
    return std::move(best_);
  }

 private:
  std::vector<Element> Difference(int a, int b) const {
    std::vector<Element> difference = inputs_.row(a);
    for (int j = 0; j < inputs_.width(); ++j) difference[j] -= inputs_.at(b, j);
    return difference;
  }

  // Forms whose first digits are independent on the differences of all rows. Without that, a
  // constant column, or two that agree modulo p, would give a form that is 0 on every pair and says
  // nothing.
  void FindBasis() {
    std::vector<int> order(inputs_.rows());
    std::iota(order.begin(), order.end(), 0);
    random_.Shuffle(order);
    AffineProblem differences(field_, inputs_.width());
    for (size_t k = 1; k < order.size(); ++k) {
      std::vector<Element> row = Difference(order[k], order[k - 1]);
      row.emplace_back();
      if (resources_.budget.OutOfTime() || !differences.AddRow(row, 1, 1).ok()) return;
    }
    if (const auto reduced = ReducedProblem::Of(differences, resources_.workers, resources_.budget))
      basis_ = reduced->change().basis;
    for (const std::vector<Element>& form : basis_) {
      supports_.emplace_back();
      for (int j = 0; j < inputs_.width(); ++j) {
        if (!form[j].is_zero()) supports_.back().push_back(j);
      }
    }
  }

  std::vector<Element> FormOf(const std::vector<Element>& coordinates) const {
    std::vector<Element> form(inputs_.width());
    for (size_t k = 0; k < basis_.size(); ++k) {
      for (const int j : supports_[k]) form[j].AddProduct(coordinates[k], basis_[k][j]);
    }
    return form;
  }

  // The same form, without the digits that do not change a value before this level.
  std::vector<Element> Shortened(std::vector<Element> form, int64_t end) const {
    for (size_t j = 0; j < form.size(); ++j)
      form[j] = lowest_[j] == kInfiniteLevel
                    ? Element()
                    : field_.Truncate(form[j], (end - lowest_[j]) * field_.step());
    return form;
  }

  // The logarithm of the number of forms that are as simple: with any digits, or with as few
  // coefficients.
  double PriceOf(const std::vector<Element>& form, int digits) const {
    const auto n = static_cast<double>(form.size());
    const auto used = n - static_cast<double>(std::ranges::count_if(form, &Element::is_zero));
    const double each = digits * std::log(static_cast<double>(q_));
    return std::log(n) + std::min((n - 1) * each, (used - 1) * (each + std::log(n)));
  }

  ClassRegions RegionsOf(const std::vector<Element>& values, int digits) {
    work_ += work_per_row_ * inputs_.rows();
    return FindClassRegions(levels_, rows_, values, digits, /*with_regions=*/false);
  }

  // Keeps the form, cut to its best number of digits, if it is the best so far. Returns whether it
  // is.
  bool Try(std::vector<Element> form) {
    const Element largest =
        *std::ranges::min_element(form, {}, [&](const Element& x) { return levels_.Of(x); });
    if (largest.is_zero()) return false;
    for (Element& x : form) x /= largest;
    int64_t lowest = kInfiniteLevel;
    for (size_t j = 0; j < form.size(); ++j) {
      if (!form[j].is_zero() && lowest_[j] != kInfiniteLevel)
        lowest = std::min(lowest, levels_.Of(form[j]) + lowest_[j]);
    }
    if (lowest == kInfiniteLevel) return false;
    // The first digits may be the same in every value, so twice as many are kept.
    const std::vector<Element> values =
        ValuesOfForm(inputs_, Shortened(form, lowest + 2 * digits_));
    bool is_best = false;
    double last = -HUGE_VAL;
    for (ClassRegions regions = RegionsOf(values, digits_); regions.digits > 0;
         regions = RegionsOf(values, regions.digits - 1)) {
      std::vector<Element> shorter =
          Shortened(form, std::min(regions.first_level + regions.digits, lowest + 2 * digits_));
      const double score = regions.evidence - PriceOf(shorter, regions.digits);
      if (score < std::exchange(last, score) - kConvincingScore) break;
      if (score <= best_.score) continue;
      best_ = {std::move(shorter), regions.digits, score};
      is_best = true;
    }
    return is_best;
  }

  // Every form with one digit, then with two, and so on, while the work allows. Up to a factor, the
  // first coordinate of size 1 is 1, and those before it are multiples of pi.
  void TryAllForms() {
    const auto rank = static_cast<int>(basis_.size());
    for (int digits = 1; digits <= digits_; ++digits) {
      const double forms = 2 * std::pow(static_cast<double>(q_), digits * (rank - 1));
      const double allowed =
          best_.score >= kConvincingScore ? kWorkToConfirm : resources_.budget.nanoseconds() / 4;
      if (forms * work_per_row_ * inputs_.rows() * digits > allowed) return;
      for (int pivot = 0; pivot < rank; ++pivot) {
        // The digits of all coordinates, counted up like those of one number.
        std::vector<std::pair<int, int>> places;
        for (int k = 0; k < rank; ++k) {
          for (int level = k < pivot ? 1 : 0; level < digits && k != pivot; ++level)
            places.emplace_back(k, level);
        }
        const auto count =
            static_cast<uint64_t>(std::round(std::pow(static_cast<double>(q_), places.size())));
        for (uint64_t number = 0; number < count && !resources_.budget.OutOfTime(); ++number) {
          std::vector<Element> coordinates(rank);
          coordinates[pivot] = field_.One();
          uint64_t rest = number;
          for (const auto& [k, level] : places)
            coordinates[k].AddProduct(field_.FromDigit(std::exchange(rest, rest / q_) % q_),
                                      levels_.Power(level));
          std::vector<Element> form = FormOf(coordinates);
          if (RegionsOf(ValuesOfForm(inputs_, form), digits).evidence > best_.score)
            Try(std::move(form));
        }
      }
    }
  }

  // Attempts on all classes together, and on some alone, since perhaps only one is a single disc.
  void Round(double allowance) {
    std::vector<int> classes;
    std::vector<int> all;
    for (int label = 0; label < std::ssize(members_); ++label) {
      if (members_[label].size() > basis_.size()) classes.push_back(label);
      if (members_[label].size() > 1)
        all.insert(all.end(), members_[label].begin(), members_[label].end());
    }
    std::vector<const std::vector<int>*> sources;
    for (const int label : random_.Sample(classes, kClassesInRound))
      sources.push_back(&members_[label]);
    if (!all.empty()) sources.push_back(&all);
    for (int repeat = 0; repeat < (q_ == 2 ? 4 : 2); ++repeat) {
      for (const std::vector<int>* source : sources) {
        if (resources_.budget.Exhausted() || work_ >= resources_.budget.nanoseconds() / 2) return;
        Attempt(*source, repeat == 0 && lucky_ ? *lucky_ : RandomNormalization(), allowance);
      }
    }
    work_ += allowance;
  }

  Normalization RandomNormalization() {
    Normalization normalization{static_cast<int>(random_.Below(basis_.size())), {}};
    for (size_t k = 0; k < basis_.size(); ++k)
      normalization.others.push_back(field_.FromDigit(random_.Below(q_)));
    return normalization;
  }

  // The difference of a row of the source and another of its class, in the coordinates of the
  // basis.
  std::vector<Element> DrawPair(const std::vector<int>& source) {
    const int a = source[random_.Below(source.size())];
    const std::vector<int>& peers = members_[rows_.labels[a]];
    const std::vector<Element> difference = Difference(a, peers[random_.Below(peers.size())]);
    std::vector<Element> pair(basis_.size());
    for (size_t k = 0; k < basis_.size(); ++k) {
      for (const int j : supports_[k]) pair[k].AddProduct(basis_[k][j], difference[j]);
    }
    return pair;
  }

  void Attempt(const std::vector<int>& source, Normalization normalization, double allowance) {
    constexpr int kMostDraws = 32;
    const int rank = static_cast<int>(basis_.size());
    const int pairs = std::max(kFewestPairs, 20 * rank);
    const int pivot = normalization.pivot;
    // With u_pivot = 1 - the sum of others_k * u_k, the form at a pair is affine in the other u_k.
    AffineProblem problem(field_, rank - 1);
    for (int i = 0; i < pairs; ++i) {
      if (resources_.budget.OutOfTime()) return;
      std::vector<Element> pair = DrawPair(source);
      for (int draws = 1; draws < kMostDraws && !decoys_.empty() &&
                          levels_.Of(Dot(pair, decoys_[i % decoys_.size()])) > 0;
           ++draws) {
        pair = DrawPair(source);
        work_ += work_per_row_;
      }
      const Element constant = pair[pivot];
      AddMultiple(pair, -constant, normalization.others);
      pair.erase(pair.begin() + pivot);
      pair.push_back(constant);
      if (!problem.AddRow(pair, 1, 1).ok()) return;
    }
    work_ += allowance + 10 * work_per_row_ * pairs;
    const std::optional<ReducedProblem> reduced =
        ReducedProblem::Of(problem, resources_.workers, resources_.budget);
    if (!reduced) return;
    Resources own{resources_.budget, resources_.workers, random_.Next()};
    std::vector<Element> coordinates = reduced->change().At(FindPlane(*reduced, allowance, own));
    coordinates.insert(coordinates.begin() + pivot, Element());
    coordinates[pivot] = field_.One() - Dot(normalization.others, coordinates);
    if (Try(FormOf(coordinates))) {
      lucky_ = std::move(normalization);
    } else if (best_.score < kConvincingScore) {
      NoteIfDecoy(std::move(coordinates));
    }
  }

  // A form that is the same in most rows, such as a rare flag, fits the pairs of any class, and
  // would be found every time. So later pairs are chosen to differ in it.
  void NoteIfDecoy(std::vector<Element> coordinates) {
    constexpr int kSample = 200;
    for (Element& x : coordinates) x = field_.Truncate(x, field_.step());
    const std::vector<Element> form = FormOf(coordinates);
    int same = 0;
    for (int k = 0; k < kSample; ++k) {
      const auto a = static_cast<int>(random_.Below(inputs_.rows()));
      same +=
          levels_.Of(Dot(form, Difference(a, static_cast<int>(random_.Below(inputs_.rows()))))) > 0
              ? 1
              : 0;
    }
    // Midway between chance and always.
    if (2.0 * same > kSample * (1 + 1 / static_cast<double>(q_)) && same < kSample)
      decoys_.push_back(std::move(coordinates));
  }

  const Levels& levels_;
  const Field& field_;
  uint64_t q_;
  const PackedRows& inputs_;
  const LabelledRows& rows_;
  int digits_;
  Resources& resources_;
  Random random_;
  std::vector<int64_t> lowest_;            // The least level of a cell, for each input.
  std::vector<std::vector<int>> members_;  // The rows of each class.
  FoundForm best_;
  double work_per_row_;
  double work_ = 0;

  std::vector<std::vector<Element>> basis_;
  std::vector<std::vector<int>> supports_;  // The inputs that each of those forms has.
  std::optional<Normalization> lucky_;      // That of the best form, if an attempt found it.
  std::vector<std::vector<Element>> decoys_;
};

}  // namespace

FoundForm FindForm(const Levels& levels, const PackedRows& inputs, const LabelledRows& rows,
                   int digits, Resources& resources) {
  return FormSearch(levels, inputs, rows, digits, resources).Run();
}

std::vector<Element> ValuesOfForm(const PackedRows& inputs, const std::vector<Element>& form) {
  std::vector<int> all(inputs.rows());
  std::iota(all.begin(), all.end(), 0);
  return inputs.Dots(all, form);
}

}  // namespace polydisc::internal
