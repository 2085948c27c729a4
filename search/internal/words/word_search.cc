#include "search/internal/words/word_search.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <optional>
#include <utility>
#include <variant>

#include "search/internal/words/residue_space.h"

namespace polydisc::internal {
namespace {

// If the largest open term of a part costs less than this, rounding takes too much of it. The part
// goes back to the exact solver, which starts again with a smaller unit.
constexpr Cost kLeastSize = 1 << 12;

// Near a zero where the gradient is not 0, a reduction is linear after one digit. So this many
// nested parts that are not linear point to zeros where it is 0. The exact solver has better rules
// for those.
constexpr int kNonlinearInARow = 3;

// A sweep of more points than this would take hours.
constexpr double kLog2LargestSweep = 44;

// Below the first size all children are listed in a moment. Past the second, a search for zeros
// takes seconds, in which a time limit would find no good point.
constexpr double kLog2LeastForZerosFirst = 20;
constexpr double kLog2MostForZerosFirst = 37;

// A task that does not finish listing its part's children cuts up to this many pieces off the rest,
// for other threads.
constexpr int kPieces = 32;

// The nanoseconds that it takes to make a child of a part, or to set up the listing of its
// children. The figures are rough, and only size the tasks.
int64_t WorkOfPart(const WordPart& part) {
  constexpr int64_t kWorkOfCoefficient = 4;
  constexpr int64_t kFixedWork = 3000;
  return kWorkOfCoefficient * std::ssize(part.coefficients) + kFixedWork;
}

// A task goes on for at least this many times the work of rebuilding its part.
constexpr int64_t kLeastWorkOverRebuilding = 8;

// What all the tasks of one search share.
struct Shared {
  WordSum sum;
  ExactSolver exact;
  double log2_unit;
  MemoryCharge charge;
  Digest root;  // The name of the part that the search started from.
};

// A child of a part, with the cost and the number that ResidueSpace gives it.
struct Child {
  Cost cost;
  uint64_t number;
  friend auto operator<=>(const Child&, const Child&) = default;
};

// Children that are yet to be visited, the cheapest last.
using Shortlist = std::vector<Child>;

// Children that are yet to be listed: those with numbers from `begin` to before `end` that do not
// sort before `from`. A scan keeps only the cheapest few. To get the others it is repeated, with
// `from` just past the last one kept.
struct Range {
  uint64_t begin = 0;
  uint64_t end = ResidueSpace::kEnd;
  Child from = {0, 0};
  size_t keep = 8;            // The length of a shortlist.
  Cost below = kEndlessCost;  // Children that cost this much are in another range.
};

// Work that is left on the children of one part.
using Chore = std::variant<Shortlist, Range>;

// A part on the path of the search, with the way to it.
struct Stop {
  Stop(const WordSum& sum, WordPart own, std::shared_ptr<const Stop> above, uint64_t child,
       std::vector<Congruence> congruences)
      : parent(std::move(above)),
        number(child),
        step(std::move(congruences)),
        part(std::move(own)),
        space(sum, part),

        nonlinear_in_a_row(space.is_linear() ? 0 : 1 + (parent ? parent->nonlinear_in_a_row : 0)) {}

  bool SuitsWords() const {
    return space.is_linear() ||
           (nonlinear_in_a_row < kNonlinearInARow && space.Log2Size() <= kLog2LargestSweep);
  }

  std::shared_ptr<const Stop> parent;
  uint64_t number;               // Among the parent's children.
  std::vector<Congruence> step;  // From the parent.
  WordPart part;
  ResidueSpace space;
  int nonlinear_in_a_row;
};

// The work of one task.
class Explorer {
 public:
  Explorer(std::shared_ptr<const Shared> shared, Findings& findings)
      : shared_(std::move(shared)), sum_(shared_->sum), findings_(findings), cutoff_(Cutoff()) {}

  // The part that some children's numbers lead to.
  std::shared_ptr<Stop> Rebuild(const std::vector<uint64_t>& path) {
    auto stop = std::make_shared<Stop>(sum_, sum_.root(), nullptr, 0, std::vector<Congruence>());
    work_ += WorkOfPart(stop->part);
    for (const uint64_t number : path) {
      std::vector<Congruence> step = stop->space.Step(number);
      WordPart part = *Restrict(stop->part, step);
      stop = std::make_shared<Stop>(sum_, std::move(part), stop, number, std::move(step));
    }
    return stop;
  }

  // The first task. A sieve finds the children where every term vanishes several times as fast as
  // all the cheap ones, and one such child usually rules out the rest. So it looks for those first.
  void Start(const std::shared_ptr<Stop>& root) {
    const double size = root->space.Log2Size();
    if (size < kLog2LeastForZerosFirst || size > kLog2MostForZerosFirst || !root->space.HasSieve())
      return Run(root, Range());
    Leave(*root, Range{.from = {1, 0}});
    Run(root, Range{.below = 1});
  }

  void Run(const std::shared_ptr<Stop>& stop, Chore chore) {
    // Rebuilding is kept to a small share of the work, however large the parts are.
    const int64_t most_work =
        work_ + std::max(findings_.work_per_task(), kLeastWorkOverRebuilding * work_);
    first_ = stop.get();
    Push(stop, std::move(chore));
    for (bool begun = false; !stack_.empty(); begun = true) {
      if (begun && (work_ >= most_work || findings_.nodes() >= findings_.allowance())) break;
      Pending pending = std::move(stack_.back());
      stack_.pop_back();
      if (pending.least >= cutoff_) continue;
      if (auto* shortlist = std::get_if<Shortlist>(&pending.chore)) {
        const uint64_t number = shortlist->back().number;
        shortlist->pop_back();
        Push(pending.stop, std::move(*shortlist));
        Visit(pending.stop, number);
      } else {
        List(pending.stop, std::get<Range>(pending.chore));
      }
    }
    Yield();
  }

 private:
  struct Pending {
    std::shared_ptr<Stop> stop;
    Chore chore;
    Cost least;  // Every point of those children pays this.
  };

  Cost Cutoff() const {
    const Cost cutoff = findings_.Cutoff(sum_.fixed(), sum_.scale());
    return shared_->exact.zeros_only ? std::min<Cost>(cutoff, 1) : cutoff;
  }

  std::optional<WordPart> Restrict(const WordPart& part, const std::vector<Congruence>& step) {
    work_ += WorkOfPart(part);
    return sum_.Restrict(part, step);
  }

  static Cost Least(Stop& stop, const Chore& chore) {
    if (const auto* shortlist = std::get_if<Shortlist>(&chore))
      return shortlist->empty() ? kEndlessCost : stop.part.cost + shortlist->back().cost;
    const auto& range = std::get<Range>(chore);
    if (range.begin >= range.end) return kEndlessCost;
    return stop.part.cost + std::max(stop.space.LeastFrom(range.begin), range.from.cost);
  }

  void Push(const std::shared_ptr<Stop>& stop, Chore chore) {
    if (const Cost least = Least(*stop, chore); least < cutoff_)
      stack_.push_back({stop, std::move(chore), least});
  }

  // Scans the start of a range, and keeps its cheapest children. The first scans of a part are
  // short, since the best child often comes early and then rules the others out.
  void List(const std::shared_ptr<Stop>& stop, const Range& range) {
    const int64_t effort = static_cast<int64_t>(
        std::min<uint64_t>(500 + 4 * range.begin, (findings_.work_per_task() + 1) / 2));
    const size_t keep = std::max<size_t>(range.keep, effort / 1024);
    Shortlist best;  // A heap, with the worst on top.
    Cost cutoff = std::min(cutoff_ - stop->part.cost, range.below);
    const uint64_t reached = stop->space.Scan(
        range.begin, range.end, cutoff,
        [&](Cost cost, uint64_t number, const uint64_t*) {
          if (Child{cost, number} < range.from) return;
          if (best.size() == keep) {
            std::ranges::pop_heap(best);
            best.pop_back();
          }
          best.push_back({cost, number});
          std::ranges::push_heap(best);
          // Numbers rise, so a later child of the same cost sorts after the worst.
          if (best.size() == keep) cutoff = best.front().cost;
        },
        work_, work_ + effort);
    if (stop.get() == first_) piece_ = std::max(piece_, std::min(reached, range.end) - range.begin);
    // A full shortlist may have left out children below the cutoff. They need another scan.
    if (best.size() == keep) {
      Push(stop, Range{range.begin,
                       std::min(reached, range.end),
                       {best.front().cost, best.front().number + 1},
                       std::min<size_t>(8 * keep, 4096),
                       range.below});
    }
    // The order on the stack: the cheapest child, the rest of the range, and the other children.
    std::ranges::sort(best, std::greater());
    Shortlist cheapest;
    if (!best.empty()) {
      cheapest = {best.back()};
      best.pop_back();
    }
    Push(stop, std::move(best));
    Push(stop, Range{reached, range.end, range.from, range.keep, range.below});
    Push(stop, std::move(cheapest));
  }

  // Makes one child. It is then dropped, finished by Hensel's lemma, searched in its turn, or
  // handed back to the exact solver.
  void Visit(const std::shared_ptr<Stop>& parent, uint64_t number) {
    findings_.CountNode();
    std::vector<Congruence> step = parent->space.Step(number);
    if (shared_->exact.zeros_only) return HandBack(*parent, step);
    std::optional<WordPart> part = Restrict(parent->part, step);
    if (part && part->cost >= cutoff_) return;
    if (part && AllOpenRowsCanVanish(sum_, *part)) {
      findings_.Attain(sum_.Bound(*part),
                       [lift = shared_->exact.lift, path = PathTo(*parent, step)](
                           const Budget& budget) { return lift(path, budget); });
    } else {
      if (part && part->sizes[part->open_terms[0]] >= kLeastSize) {
        auto stop = std::make_shared<Stop>(sum_, *std::move(part), parent, number, std::move(step));
        if (stop->SuitsWords()) return Push(stop, Range());
        step = std::move(stop->step);
      }
      HandBack(*parent, step);
    }
    cutoff_ = Cutoff();
  }

  void HandBack(const Stop& parent, const std::vector<Congruence>& step) {
    shared_->exact.resume(PathTo(parent, step), sum_.Bound(parent.part), findings_);
    work_ += findings_.work_per_task() / 2;
    cutoff_ = Cutoff();
  }

  // All the congruences down to a child of this stop, in the caller's variables.
  std::vector<Congruence> PathTo(const Stop& parent, const std::vector<Congruence>& step) const {
    std::vector<Congruence> path(step.rbegin(), step.rend());
    for (const Stop* stop = &parent; stop != nullptr; stop = stop->parent.get())
      path.insert(path.end(), stop->step.rbegin(), stop->step.rend());
    std::ranges::reverse(path);
    for (Congruence& congruence : path) {
      congruence.variable = sum_.given_variable(congruence.variable);
      for (auto& [other, slope] : congruence.slopes) other = sum_.given_variable(other);
    }
    return path;
  }

  // Turns the stack into tasks. They are cut up, so that several threads can take them.
  void Yield() {
    for (Pending& pending : stack_) {
      if (auto* shortlist = std::get_if<Shortlist>(&pending.chore)) {
        const auto middle = shortlist->begin() + std::ssize(*shortlist) / 2;
        Leave(*pending.stop, Shortlist(shortlist->begin(), middle));
        shortlist->erase(shortlist->begin(), middle);
      } else if (auto& range = std::get<Range>(pending.chore);
                 pending.stop.get() == first_ && piece_ > 0) {
        uint64_t piece = std::max<uint64_t>(piece_, findings_.work_per_task() / 8);
        const double end =
            std::min(static_cast<double>(range.end), std::exp2(first_->space.Log2Size()));
        if (const double left = std::min(end, 0x1p62) - static_cast<double>(range.begin);
            findings_.cuts_evenly() && left > 0)
          piece = std::max(piece, static_cast<uint64_t>(left / (kPieces + 1)));
        // Last piece first, since the newest task goes first.
        for (uint64_t k = std::min<uint64_t>(kPieces, (range.end - range.begin) / piece); k > 0;
             --k) {
          const uint64_t cut = range.begin + k * piece;
          if (std::log2(cut) > first_->space.Log2Size() + 0.25) continue;  // Past the last child.
          Leave(*pending.stop,
                Range{cut, std::exchange(range.end, cut), range.from, range.keep, range.below});
        }
      }
      Leave(*pending.stop, std::move(pending.chore), /*promising=*/&pending == &stack_.back());
    }
  }

  void Leave(Stop& stop, Chore chore, bool promising = false) {
    const Cost least = Least(stop, chore);
    if (least >= cutoff_) return;
    std::vector<uint64_t> path;
    for (const Stop* at = &stop; at->parent; at = at->parent.get()) path.push_back(at->number);
    std::ranges::reverse(path);
    const auto* shortlist = std::get_if<Shortlist>(&chore);
    const size_t bytes = 8 * path.size() + (shortlist != nullptr ? 16 * shortlist->capacity() : 0);
    const Digest region = findings_.NameRegion([&](Digest& name) {
      (name = shared_->root).AddAll(path);
      if (const auto* range = std::get_if<Range>(&chore)) {
        name.AddAll(std::array{range->begin, range->end, range->from.number})
            .AddAll(std::array{range->from.cost, range->below});
      } else {
        for (const Child& child : *shortlist) name.Add(static_cast<int64_t>(child.number));
      }
    });
    auto task = MakeTask(findings_, region, static_cast<int64_t>(bytes),
                         [shared = shared_, path = std::move(path),
                          chore = std::move(chore)](Findings& own) mutable {
                           Explorer explorer(shared, own);
                           explorer.Run(explorer.Rebuild(path), std::move(chore));
                         });
    Real bound = sum_.fixed() + sum_.scale().Value(least);
    // As for exact parts, the least supremum of the open terms goes first.
    Cost open = 0;
    for (const int t : stop.part.open_terms) open += stop.part.sizes[t];
    const double tie_break = std::log2(open) + shared_->log2_unit;
    if (promising) {
      findings_.AddPromising(std::move(task), std::move(bound), tie_break);
    } else {
      findings_.Add(std::move(task), std::move(bound), tie_break);
    }
  }

  std::shared_ptr<const Shared> shared_;
  const WordSum& sum_;
  Findings& findings_;
  Cost cutoff_;
  int64_t work_ = 0;
  std::vector<Pending> stack_;
  const Stop* first_ = nullptr;  // The task's own part.
  uint64_t piece_ = 0;           // The most children of it that one scan went through.
};

}  // namespace

// Words go through up to p^k digits. An exact search goes through about as many parts as there are
// ways to choose k terms that vanish, and each takes a thousand times as long.
bool LinearTermsSuitWords(const Field& field, size_t terms, int variables) {
  if (variables < 3 || terms < variables + size_t{3} || !WordSum::Fits(field, terms, variables, 1))
    return false;
  const auto p = static_cast<double>(field.residue_field().prime());
  double log2_ratio = 0;
  for (int i = 0; i < variables; ++i)
    log2_ratio += std::log2(p * (i + 1) / static_cast<double>(terms - i));
  return p <= 3 || log2_ratio <= 10;
}

bool SearchInWords(const OpenSum& sum, ExactSolver exact, Findings& findings) {
  std::optional<WordSum> words = WordSum::Of(sum, findings.budget());
  if (!words) return false;
  const double log2_unit = words->scale().Value(1).Log2();
  MemoryCharge charge = findings.Charge(words->Bytes());
  const Digest name = findings.NameRegion([&](Digest& own) {
    own.Add(sum.fixed.ToString());
    for (const Polynomial* row : sum.rows) own.Add(row->ToString());
    for (const OpenSum::Term& term : sum.terms) own.Add(term.size.ToString());
  });
  Explorer explorer(std::make_shared<const Shared>(Shared{*std::move(words), std::move(exact),
                                                          log2_unit, std::move(charge), name}),
                    findings);
  const std::shared_ptr<Stop> root = explorer.Rebuild({});
  if (!root->SuitsWords()) return false;
  explorer.Start(root);
  return true;
}

}  // namespace polydisc::internal
