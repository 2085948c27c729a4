#include "search/internal/affine/residue_search.h"

#include <algorithm>
#include <numeric>
#include <tuple>
#include <utility>

#include "search/internal/affine/isolated_origin.h"

namespace polydisc::internal {
namespace {

constexpr int kGone = -1;  // It is pinned, or no longer depends on the point.

// From here on it pays to try IsolateOrigin first.
constexpr size_t kManyFamilies = 24;

// Parallel hyperplanes, which are adjacent in their stage.
struct Family {
  int first;
  int end;
  Cost weight;
  Cost loss;  // The weight of all but the heaviest, which every point pays.
};

// The hyperplanes as they look inside one subspace, merged and in families. Stage d has d
// equations.
struct Stage {
  Hyperplanes planes;
  std::vector<Family> families;  // Heaviest first.
  std::vector<int> from_parent;  // What became of each hyperplane of the stage before.
  std::vector<char> pinned;
  std::vector<Cost> losses;  // The total loss of the families from each on.
};

class ResidueSearch {
 public:
  ResidueSearch(const ResidueField& field, int k, const ResidueSearchOptions& options,
                const Budget& budget)
      : field_(field),
        width_(k + 1),
        options_(options),
        budget_(budget),
        cutoff_(options.cutoff),
        stages_(k + 1) {
    for (Digit d = 0; d < field.size() && field.size() <= 512; ++d)
      inverses_.push_back(d == 0 ? 0 : field.Inverse(d));
  }

  ResidueCover Run(const Hyperplanes& hyperplanes) {
    raw_ = hyperplanes;
    stages_[0].planes.k = hyperplanes.k;
    sources_.resize(raw_.weights.size());
    std::iota(sources_.begin(), sources_.end(), 0);
    stages_[0].from_parent.resize(sources_.size());
    for (size_t i = 0; i < sources_.size(); ++i) Normalize(&raw_.digits[i * width_]);
    Group(stages_[0]);
    if (stages_[0].families.size() < kManyFamilies || !KeepOrigin()) Branch(0, 0);
    std::ranges::sort_heap(cover_.subspaces, {}, &ResidueSubspace::penalty);
    cover_.rest = cover_.finished ? cutoff_ : stages_[0].losses[0];
    return std::move(cover_);
  }

 private:
  // Makes the leading slope 1. Returns false if there is none.
  bool Normalize(Digit* plane) const {
    Digit* const end = plane + width_;
    Digit* const lead = std::find_if(plane, end - 1, [](Digit d) { return d != 0; });
    if (lead == end - 1) return false;
    if (*lead == 1) return true;
    const Digit inverse = inverses_.empty() ? field_.Inverse(*lead) : inverses_[*lead];
    for (Digit* d = lead; d != end; ++d) *d = field_.Multiply(*d, inverse);
    return true;
  }

  // Fills a stage with the hyperplanes of raw_, merged and in families. sources_ tells which
  // hyperplane of the stage before each of them is.
  void Group(Stage& stage) {
    const auto plane = [this](int i) { return &raw_.digits[static_cast<size_t>(i) * width_]; };
    order_.resize(sources_.size());
    for (int i = 0; i < std::ssize(order_); ++i) {
      uint64_t hash = 0;
      for (int j = 0; j + 1 < width_; ++j)
        hash = (hash ^ plane(i)[j]) * 0x9e3779b97f4a7c15U + (hash >> 31);
      order_[i] = {hash, plane(i)[width_ - 1], i};
    }
    // Should two directions share a hash, a family is split, which weakens the bound and no more.
    std::sort(order_.begin(), order_.end());
    Hyperplanes& planes = stage.planes;
    planes.digits.clear();
    planes.weights.clear();
    stage.families.clear();
    const Digit* last = nullptr;
    for (const auto& [hash, constant, i] : order_) {
      const bool parallel = last != nullptr && std::equal(last, last + width_ - 1, plane(i));
      const int next = static_cast<int>(planes.weights.size());
      if (!parallel) stage.families.push_back({next, next, 0, 0});
      if (!parallel || last[width_ - 1] != constant) {
        planes.digits.insert(planes.digits.end(), plane(i), plane(i) + width_);
        planes.weights.push_back(0);
        ++stage.families.back().end;
      }
      planes.weights.back() += raw_.weights[i];
      stage.from_parent[sources_[i]] = static_cast<int>(planes.weights.size()) - 1;
      last = plane(i);
    }
    for (Family& family : stage.families) {
      Cost heaviest = 0;
      for (int i = family.first; i < family.end; ++i) {
        family.weight += planes.weights[i];
        family.loss += std::min(heaviest, planes.weights[i]);
        heaviest = std::max(heaviest, planes.weights[i]);
      }
    }
    std::ranges::sort(stage.families, {}, [](const Family& family) {
      return std::pair(kEndlessCost - family.weight, family.first);
    });
    stage.pinned.assign(planes.weights.size(), 0);
    stage.losses.assign(stage.families.size() + 1, 0);
    for (size_t f = stage.families.size(); f-- > 0;)
      stage.losses[f] = stage.losses[f + 1] + stage.families[f].loss;
  }

  // Goes on in the smaller subspace where the slopes of a family, with this constant, give 0. That
  // equation eliminates one unknown from every hyperplane. One that is left with no slope either
  // contains the new subspace, or is missed by all of it.
  void Restrict(size_t depth, size_t family, Digit constant, Cost penalty) {
    const Stage& stage = stages_[depth];
    Stage& next = stages_[depth + 1];
    const Digit* slopes =
        &stage.planes.digits[static_cast<size_t>(stage.families[family].first) * width_];
    equations_.insert(equations_.end(), slopes, slopes + width_ - 1);
    equations_.push_back(constant);
    const Digit* equation = &equations_[equations_.size() - width_];
    const auto pivot = std::find(equation, equation + width_, 1) - equation;
    const size_t count = stage.planes.weights.size();
    raw_.digits.resize(count * width_);
    raw_.weights.clear();
    sources_.clear();
    next.from_parent.assign(count, kGone);
    for (size_t i = 0; i < count; ++i) {
      if (stage.pinned[i] != 0) continue;
      const Digit* from = &stage.planes.digits[i * width_];
      Digit* to = &raw_.digits[sources_.size() * width_];
      const Digit factor = field_.Negate(from[pivot]);
      for (int j = 0; j < width_; ++j)
        to[j] = factor == 0 || equation[j] == 0
                    ? from[j]
                    : field_.Add(from[j], field_.Multiply(factor, equation[j]));
      if (Normalize(to)) {
        raw_.weights.push_back(stage.planes.weights[i]);
        sources_.push_back(static_cast<int>(i));
      } else if (to[width_ - 1] != 0) {
        penalty += stage.planes.weights[i];
      }
    }
    work_ += count;
    Group(next);
    choices_.insert(choices_.end(), {family, constant});
    Branch(depth + 1, penalty);
    choices_.resize(choices_.size() - 2);
    equations_.resize(equations_.size() - width_);
  }

  // Whether a subspace with this penalty is still of interest.
  bool Open(Cost penalty) {
    if (work_ > 20'000) {
      work_ = 0;
      if (budget_.OutOfTime()) cover_.finished = false;
    }
    return penalty < cutoff_ && cover_.finished;
  }

  // Covers the subspace of this stage, whose points pay `penalty` for what is missed or pinned so
  // far. On top of that each pays the loss of every family that is left, which gives the bound.
  void Branch(size_t depth, Cost penalty) {
    Stage& stage = stages_[depth];
    for (size_t f = 0; Open(penalty + stage.losses[f]); ++f) {
      if (f == stage.families.size() ||
          (stage.families[f].weight <= options_.light && depth + f > 0)) {
        Keep(depth, penalty + stage.losses[f]);
        return;
      }
      const Family family = stage.families[f];
      const auto constant = [&](int i) {
        return stage.planes.digits[static_cast<size_t>(i + 1) * width_ - 1];
      };
      std::vector<int> members(family.end - family.first);
      std::iota(members.begin(), members.end(), family.first);
      std::ranges::sort(
          members, {}, [&](int i) { return std::pair(kEndlessCost - stage.planes.weights[i], i); });
      for (const int i : members) {
        // A point on this member misses the others.
        const Cost others = family.weight - stage.planes.weights[i];
        if (Open(penalty + others + stage.losses[f + 1])) Restrict(depth, f, constant(i), penalty);
      }
      // `missing` counts the parallel hyperplanes that are not in the family. If those are few, a
      // subspace for each makes fewer subspaces in the end than pinning does.
      const uint64_t missing = field_.size() - members.size();
      if (missing <=
          std::max<uint64_t>(1, (stage.families.size() - f) / (width_ - 1 - depth) / 2)) {
        int next = family.first;
        for (Digit d = 0; d < field_.size() && Open(penalty + family.weight + stage.losses[f + 1]);
             ++d) {
          if (next < family.end && constant(next) == d) {
            ++next;
          } else {
            Restrict(depth, f, d, penalty);
          }
        }
        return;
      }
      std::fill(stage.pinned.begin() + family.first, stage.pinned.begin() + family.end, 1);
      penalty += family.weight;
    }
  }

  // If IsolateOrigin shows that some unknowns must be 0, the subspace where they are is the only
  // one needed. Returns false if it shows nothing.
  bool KeepOrigin() {
    const Hyperplanes& planes = stages_[0].planes;
    const std::vector<int> zeros = IsolateOrigin(field_, planes, options_, budget_);
    if (zeros.empty()) return false;
    for (const int j : zeros) {
      equations_.resize(equations_.size() + width_);
      equations_[equations_.size() - width_ + j] = 1;
    }
    // A hyperplane is missed if its constant is all that is left of it.
    Cost penalty = 0;
    std::vector<Digit> rest;
    for (size_t i = 0; i < planes.weights.size(); ++i) {
      rest.assign(&planes.digits[i * width_], &planes.digits[i * width_] + width_);
      for (const int j : zeros) rest[j] = 0;
      if (!Normalize(rest.data()) && rest.back() != 0) penalty += planes.weights[i];
    }
    choices_ = {0};  // Those of other subspaces come in pairs.
    if (penalty < cutoff_) Keep(0, penalty);
    return true;
  }

  // Records the subspace of this stage. If there are too many, the one of highest penalty is
  // removed, and that penalty becomes the cutoff. So every subspace that is left out pays at least
  // the cutoff.
  void Keep(size_t depth, Cost penalty) {
    ResidueSubspace subspace{penalty, equations_, {}, choices_};
    std::vector<char> pinned = stages_[depth].pinned;
    for (size_t d = depth; d > 0; --d) {
      std::vector<char> above = stages_[d - 1].pinned;
      for (size_t i = 0; i < above.size(); ++i) {
        if (stages_[d].from_parent[i] != kGone) above[i] = pinned[stages_[d].from_parent[i]];
      }
      pinned = std::move(above);
    }
    for (const int merged : stages_[0].from_parent) subspace.pinned.push_back(pinned[merged] != 0);
    work_ += subspace.pinned.size();
    std::vector<ResidueSubspace>& subspaces = cover_.subspaces;
    subspaces.push_back(std::move(subspace));
    std::ranges::push_heap(subspaces, {}, &ResidueSubspace::penalty);
    if (subspaces.size() <= options_.most_subspaces) return;
    std::ranges::pop_heap(subspaces, {}, &ResidueSubspace::penalty);
    cutoff_ = subspaces.back().penalty;
    subspaces.pop_back();
  }

  const ResidueField& field_;
  int width_;
  ResidueSearchOptions options_;
  const Budget& budget_;
  Cost cutoff_;
  std::vector<Digit> inverses_;
  std::vector<Stage> stages_;
  std::vector<Digit> equations_;
  std::vector<Digit> choices_;
  ResidueCover cover_;
  size_t work_ = 0;

  Hyperplanes raw_;
  std::vector<int> sources_;
  std::vector<std::tuple<uint64_t, Digit, int>> order_;
};

}  // namespace

ResidueCover SearchResidues(const ResidueField& field, const Hyperplanes& hyperplanes,
                            const ResidueSearchOptions& options, const Budget& budget) {
  return ResidueSearch(field, hyperplanes.k, options, budget).Run(hyperplanes);
}

}  // namespace polydisc::internal
