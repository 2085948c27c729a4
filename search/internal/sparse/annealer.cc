#include "search/internal/sparse/annealer.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "absl/types/span.h"

namespace polydisc::internal {
namespace {

// The temperatures at the start and the end of a cooling, as shares of a usual miss. These values
// and the plan of a round did best on the words of WordNet's definitions. Below 0.3 frequent words
// stay where they are, and from 0.9 on the search loses what it has found.
constexpr double kHottest = 0.45;
constexpr double kColdest = 0.15;

// The first sweep takes only moves that gain this many misses, so that a rare unknown does not take
// the rows that a frequent one explains. That lowers the first descent's loss by up to 8%.
constexpr double kFirstToll = 2.5;

// Before that, each unknown with this many rows may take a move that gains this share of them.
constexpr size_t kRowsOfFrequentUnknown = 64;
constexpr double kShareOfClearGain = 1.0 / 4;

constexpr int kFewestSweepsForFreshStarts = 4;

// The next digit is worth less, so it gets this many times fewer sweeps.
constexpr int kFewerSweepsForNextDigit = 8;

// An unknown may be this many bits longer than the longest constant.
constexpr int kSpareBits = 16;

// Each round is twice as long as the last, so these are 15/16 of the work.
constexpr int kMostIdleRounds = 4;

// A descent nearly always ends in 3 to 10 sweeps. One that does not is following endless digits.
constexpr int kMostSweepsInDescent = 30;

// Roughly in nanoseconds: a turn, the weighing of one entry, and an exact sum and its first digit.
constexpr double kWorkPerTurn = 150;
constexpr double kWorkPerEntry = 16;
constexpr double kWorkPerSumOverQp = 30;
constexpr double kWorkPerOtherSum = 5000;
constexpr double kWorkBetweenLooks = 2e5;

}  // namespace

Annealer::Annealer(const SparseProblem& problem, uint64_t seed)
    : problem_(problem),
      levels_(problem.levels),
      residues_(levels_.field().residue_field()),
      one_(levels_.field().One()),
      random_(seed),
      line_(levels_, problem.kinds.Log2Drop(problem.row_kinds[0]), random_.Next()),
      starts_(problem.unknowns() + 1),
      entries_(problem.slopes.entries()),
      weights_(problem.rows()),
      exact_work_(levels_.field().is_q_p() ? kWorkPerSumOverQp : kWorkPerOtherSum),
      point_(problem.unknowns()),
      values_(problem.constants),
      leads_(problem.rows()) {
  const double log2_unit = problem.kinds.Log2(problem.row_kinds[0], 0);
  const auto relative = [&](double log2) {
    return std::exp2(std::clamp(log2 - log2_unit, -200.0, 200.0));
  };
  if (!problem.price.is_zero()) price_ = relative(problem.price.Log2());
  for (int i = 0; i < problem.rows(); ++i) {
    const int kind = problem.row_kinds[i];
    weights_[i] = i > 0 && kind == problem.row_kinds[i - 1] ? weights_[i - 1]
                                                            : relative(problem.kinds.Log2(kind, 0));
    longest_ = std::max(longest_, values_[i].Bits());
    Refresh(i);
    for (const SparseRows::Entry& entry : problem.slopes.row(i)) ++starts_[entry.column + 1];
  }
  longest_ += kSpareBits;
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  std::vector<size_t> ends = starts_;
  for (int i = 0; i < problem.rows(); ++i) {
    for (const auto& [column, slope] : problem.slopes.row(i))
      entries_[ends[column]++] = EntryOf(i, slope);
  }
  for (int j = 0; j < problem.unknowns(); ++j) {
    if (!Column(j).empty()) order_.push_back(j);
    if (Column(j).size() >= kRowsOfFrequentUnknown) frequent_.push_back(j);
  }
  std::ranges::stable_sort(frequent_, std::greater(), [&](int j) { return Column(j).size(); });
  Restart();
  best_ = point_;
  best_loss_ = Loss();

  // The ninth decile is among the rows that make up the loss, and a few huge ones do not move it.
  std::vector<std::pair<double, int>> misses;
  for (int i = 0; i < problem.rows(); i += 1 + problem.rows() / 1000) {
    if (leads_[i].level != kZero) misses.emplace_back(Cost(i), i);
  }
  if (misses.empty()) return;
  const auto decile = misses.begin() + 9 * std::ssize(misses) / 10;
  std::ranges::nth_element(misses, decile);
  miss_ = decile->first;
  miss_level_ = leads_[decile->second].level;
}

Annealer::Entry Annealer::EntryOf(int row, const Element& slope) const {
  // Nearly all slopes are 1, and reading each from its own place would miss the cache.
  if (slope == one_) return {row, 0, residues_.Negate(1), weights_[row], &one_};
  const int64_t level = levels_.Of(slope);
  const Digit digit = levels_.Leading(slope, level);
  return {row, static_cast<int>(level), residues_.Negate(digit == 1 ? 1 : residues_.Inverse(digit)),
          weights_[row] * line_.Share(level), &slope};
}

void Annealer::Refresh(int row) {
  const int64_t level = levels_.Of(values_[row]);
  leads_[row] = level == kInfiniteLevel
                    ? Lead{kZero, 0}
                    : Lead{static_cast<int>(level), levels_.Leading(values_[row], level)};
}

void Annealer::Move(int j, const Element& step) {
  if (step.is_zero()) return;
  point_[j] += step;
  for (const Entry& entry : Column(j)) {
    values_[entry.row].AddProduct(*entry.slope, step);
    Refresh(entry.row);
  }
  work_ += exact_work_ * static_cast<double>(Column(j).size() + 1);
}

void Annealer::MoveTo(const std::vector<Element>& point) {
  for (int j = 0; j < problem_.unknowns(); ++j) Move(j, point[j] - point_[j]);
}

double Annealer::Cost(int row) const {
  return leads_[row].level == kZero ? 0 : weights_[row] * line_.Share(leads_[row].level);
}

double Annealer::Loss() const {
  double loss = 0;
  for (int i = 0; i < problem_.rows(); ++i) loss += Cost(i);
  for (int j = 0; j < problem_.unknowns() && price_ > 0; ++j)
    loss += j != problem_.intercept && !point_[j].is_zero() ? price_ : 0;
  return loss;
}

void Annealer::KeepIfBest() {
  if (const double loss = Loss(); loss < best_loss_) {
    best_ = point_;
    best_loss_ = loss;
  }
}

void Annealer::Offer(const std::vector<Element>& point) {
  MoveTo(point);
  KeepIfBest();
}

// Each move is made of the other unknowns, so they would grow without end. A long one is cut to its
// first digits, which gives up little, and the next descent takes most of that back.
void Annealer::Shorten(int j) {
  const Element& x = point_[j];
  if (x.Bits() <= longest_) return;
  const Field& field = levels_.field();
  const auto digits =
      static_cast<int64_t>(static_cast<double>(longest_ - 8) / std::log2(residues_.size()));
  const Rational end = (levels_.Of(x) + std::max<int64_t>(digits, 2)) * field.step();
  work_ += 20 * exact_work_;
  Move(j, field.Truncate(x, end) - x);
}

Element Annealer::BestStep(absl::Span<const Entry> direction, LineSearch::Options options) {
  const Digit minus_one = residues_.Negate(1);
  if (rows_.size() < direction.size()) rows_.resize(direction.size());
  size_t count = 0;
  for (const Entry& entry : direction) {
    if (direction.end() - &entry > 12) __builtin_prefetch(&leads_[(&entry)[12].row]);
    const auto [level, digit] = leads_[entry.row];
    if (level == kZero) {
      options.held += entry.size;
      continue;
    }
    const Digit vote =
        entry.scale == minus_one ? residues_.Negate(digit) : residues_.Multiply(digit, entry.scale);
    rows_[count++] = {level - entry.level, 0, vote, entry.size, entry.slope, &values_[entry.row]};
  }
  work_ +=
      kWorkPerTurn + (kWorkPerEntry + exact_work_ / 20) * static_cast<double>(direction.size());
  return line_.Best(absl::MakeSpan(rows_).first(count), options).step;
}

void Annealer::Step(int j, LineSearch::Options options) {
  // From 0, the price is just a toll on every step.
  if (price_ > 0 && j != problem_.intercept) {
    Move(j, -point_[j]);
    options.toll += price_;
    options.highest = INT32_MAX;
  }
  const Element step = BestStep(Column(j), options);
  Move(j, step);
  if (options.temperature > 0 && !step.is_zero()) Shorten(j);
}

// Moves two unknowns together, so that a row which has both stays as it is.
void Annealer::StepWithPartner(int j, const LineSearch::Options& options) {
  const Entry& shared = Column(j)[random_.Below(Column(j).size())];
  const absl::Span<const SparseRows::Entry> row = problem_.slopes.row(shared.row);
  const SparseRows::Entry& partner = row[random_.Below(row.size())];
  if (Column(partner.column).size() <= 2 * Column(j).size() + 4)
    StepTogether(j, shared, partner, options);
}

// `shared` and `partner` are entries of one row.
void Annealer::StepTogether(int j, const Entry& shared, const SparseRows::Entry& partner,
                            const LineSearch::Options& options) {
  const int k = partner.column;
  if (k == j || levels_.Of(partner.value) != shared.level) return;
  const Element ratio = -*shared.slope / partner.value;
  joint_.clear();
  joint_slopes_.clear();
  joint_slopes_.reserve(Column(k).size());
  const Entry* own = Column(j).begin();
  for (const Entry& other : Column(k)) {
    for (; own != Column(j).end() && own->row < other.row; ++own) joint_.push_back(*own);
    Element& sum = joint_slopes_.emplace_back(*other.slope * ratio);
    if (own != Column(j).end() && own->row == other.row) sum += *(own++)->slope;
    if (!sum.is_zero()) joint_.push_back(EntryOf(other.row, sum));
  }
  joint_.insert(joint_.end(), own, Column(j).end());
  work_ += 2 * exact_work_ * static_cast<double>(Column(k).size() + 2);
  const Element step = BestStep(joint_, options);
  Move(j, step);
  Move(k, step * ratio);
  Shorten(j);
  Shorten(k);
}

// A large problem does not fit the cache, and a turn's reads depend on each other. So each is asked
// for some turns ahead.
void Annealer::Prefetch(size_t turn) const {
  if (turn + 6 >= order_.size()) return;
  __builtin_prefetch(&starts_[order_[turn + 6]]);
  __builtin_prefetch(&point_[order_[turn + 6]]);
  const absl::Span<const Entry> later = Column(order_[turn + 4]);
  for (size_t k = 0; k < std::min<size_t>(later.size(), 16); k += 2) __builtin_prefetch(&later[k]);
  for (const Entry& entry : Column(order_[turn + 2]).subspan(0, 16)) {
    __builtin_prefetch(&leads_[entry.row]);
    __builtin_prefetch(&values_[entry.row]);
  }
}

// Returns false if the budget ends.
bool Annealer::Sweep(double temperature, double toll, Budget& budget) {
  if (budget.Exhausted()) return false;
  budget.Spend();
  LineSearch::Options options{.toll = toll,
                              .temperature = temperature,
                              .lowest = problem_.in_unit_polydisc ? 0 : INT32_MIN};
  // A digit that is worth far less than the temperature would only be stirred.
  const double log2_drop = problem_.kinds.Log2Drop(problem_.row_kinds[0]);
  const int last_level = temperature == 0
                             ? 0
                             : miss_level_ + static_cast<int>(std::min(
                                                 std::log2(miss_ / temperature) / log2_drop, 1e6));
  double next_look = work_ + kWorkBetweenLooks;
  for (size_t turn = 0; turn < order_.size(); ++turn) {
    const int j = order_[turn];
    Prefetch(turn);
    if (temperature > 0) options.highest = last_level - Column(j)[0].level;
    Step(j, options);
    if (temperature > 0 && price_ == 0) StepWithPartner(j, options);
    if (work_ < next_look) continue;
    if (budget.OutOfTime()) return false;
    next_look = work_ + kWorkBetweenLooks;
  }
  return true;
}

// Once rare unknowns have taken the rows of a frequent one, no single move gives them back.
void Annealer::TakeClearGains(const Budget& budget) {
  for (const int j : frequent_) {
    if (budget.OutOfTime()) return;
    const auto rows = static_cast<double>(Column(j).size());
    LineSearch::Options options{.toll = kShareOfClearGain * miss_ * rows,
                                .lowest = problem_.in_unit_polydisc ? 0 : INT32_MIN};
    Step(j, options);
    // The intercept may have taken the value of these rows, and left the others with none.
    if (8 * rows < problem_.rows()) continue;
    options.toll = kShareOfClearGain * miss_ * (problem_.rows() - rows) + price_;
    for (const SparseRows::Entry& entry : problem_.slopes.row(Column(j)[0].row)) {
      if (entry.column == frequent_[0]) StepTogether(j, Column(j)[0], entry, options);
    }
  }
}

void Annealer::Start(Budget& budget) {
  TakeClearGains(budget);
  Sweep(0, kFirstToll * miss_, budget);
  Descend(budget);
}

void Annealer::Descend(Budget& budget) {
  double before = Loss();
  for (int sweep = 0; sweep < kMostSweepsInDescent && Sweep(0, 0, budget); ++sweep) {
    if (const double loss = Loss(); loss >= std::exchange(before, loss) * (1 - 1e-12)) break;
  }
  KeepIfBest();
}

void Annealer::Restart() {
  for (const int j : order_) Move(j, -point_[j]);
  random_.Shuffle(order_);
  if (order_.empty()) return;
  const int longest = std::ranges::max(order_, {}, [&](int j) { return Column(j).size(); });
  Step(problem_.intercept >= 0 ? problem_.intercept : longest,
       {.lowest = problem_.in_unit_polydisc ? 0 : INT32_MIN});
}

void Annealer::Cool(int64_t sweeps, Budget& budget) {
  const double next_digit = miss_ * std::min(line_.Share(1), kColdest / kHottest);
  for (const auto& [count, scale] :
       {std::pair(sweeps, miss_), {sweeps / kFewerSweepsForNextDigit, next_digit}}) {
    for (int64_t k = 0; k < count; ++k) {
      const double done = (static_cast<double>(k) + 0.5) / static_cast<double>(count);
      if (!Sweep(scale * (kHottest + (kColdest - kHottest) * done), 0, budget)) break;
    }
  }
  Descend(budget);
}

// The first few sweeps decide what the frequent unknowns do, and later ones rarely change that. So
// half of a round goes into short coolings from the start, and a quarter into the best of those.
void Annealer::TryFreshStarts(int64_t sweeps, Budget& budget) {
  const auto each = static_cast<int64_t>(std::sqrt(sweeps));
  std::vector<Element> winner = point_;
  double least = HUGE_VAL;
  for (int64_t k = 0; k < each / 2 && !budget.Exhausted(); ++k) {
    Restart();
    if (k % 2 == 1) TakeClearGains(budget);
    Cool(each, budget);
    if (Loss() >= least) continue;
    winner = point_;
    least = Loss();
  }
  MoveTo(winner);
  Cool(sweeps / 4, budget);
}

bool Annealer::has_stalled() const { return idle_rounds_ >= kMostIdleRounds || best_loss_ == 0; }

bool Annealer::Anneal(double most_work, Budget& budget) {
  int64_t sweeps = 2 * sweeps_;
  if (work_per_sweep_ > 0) {
    // With room for fewer than two more rounds, one long one does best.
    const double room = (most_work - work_) / work_per_sweep_;
    if (room < static_cast<double>(3 * sweeps)) sweeps = static_cast<int64_t>(room);
  }
  if (2 * sweeps <= sweeps_ || work_ >= most_work || has_stalled() || budget.Exhausted())
    return false;
  const double work_before = work_;
  const double loss_before = best_loss_;
  const bool fresh = sweeps >= kFewestSweepsForFreshStarts;
  if (fresh) TryFreshStarts(sweeps, budget);
  MoveTo(best_);
  Cool(fresh ? sweeps / 4 : sweeps, budget);
  sweeps_ = sweeps;
  work_per_sweep_ = (work_ - work_before) / static_cast<double>(sweeps);
  idle_rounds_ = best_loss_ < loss_before * (1 - 1e-9) ? 0 : idle_rounds_ + 1;
  return true;
}

}  // namespace polydisc::internal
