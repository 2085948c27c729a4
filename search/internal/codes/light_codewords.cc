#include "search/internal/codes/light_codewords.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <numeric>

#include "absl/container/flat_hash_map.h"
#include "absl/types/span.h"
#include "field/support/random.h"
#include "search/internal/codes/residue_vectors.h"

namespace polydisc::internal {
namespace {

// A first half is held in one machine word, as up to four terms of 16 bits. The table of them
// takes about 50 bytes for each.
constexpr int kMostTermsInHalf = 4;
constexpr double kMostTerms = UINT16_MAX;
constexpr double kMostHalves = 2e6;

bool IsZero(absl::Span<const Digit> digits) {
  return std::ranges::all_of(digits, [](Digit d) { return d == 0; });
}

// As many digits of F_p as fit side by side in one machine word, with a spare bit above each.
class DigitsInWord {
 public:
  explicit DigitsInWord(uint64_t p)
      : p_(p), bits_(p == 2 ? 1 : static_cast<int>(std::bit_width(p)) + 1) {
    for (int i = 0; i < 64 / bits_; ++i) ones_ |= uint64_t{1} << (i * bits_);
    to_spare_bit_ = ones_ * ((uint64_t{1} << (bits_ - 1)) - p);
  }

  uint64_t Pack(absl::Span<const Digit> digits) const {
    uint64_t word = 0;
    for (int i = 0; i < std::min<int>(64 / bits_, std::ssize(digits)); ++i)
      word |= digits[i] << (i * bits_);
    return word;
  }

  // A sum of p or more reaches its spare bit once `to_spare_bit_` is added.
  uint64_t Add(uint64_t a, uint64_t b) const {
    if (p_ == 2) return a ^ b;
    return a + b - (((a + b + to_spare_bit_) >> (bits_ - 1)) & ones_) * p_;
  }

 private:
  uint64_t p_;
  int bits_;
  uint64_t ones_ = 0;
  uint64_t to_spare_bit_ = 0;
};

// A *term* is a multiple of a column, numbered column * (p - 1) + coefficient - 1. A codeword of
// weight k is its first floor(k/2) terms, less a sum of ceil(k/2) later ones that is equal to
// theirs.
//
// The columns are taken in order. At each, the second halves that start there are looked up, and
// then the first halves that end there join the table. So the halves never overlap, and most
// lookups meet a table that is still small.
class Halves {
 public:
  Halves(const ParityChecks& code, int weight, size_t most_codewords, const Budget& budget)
      : code_(code),
        weight_(weight),
        most_codewords_(most_codewords),
        budget_(budget),
        multiples_(static_cast<int>(code.field.prime() - 1)),
        packed_(code.field.prime()) {
    terms_.reserve(static_cast<size_t>(code.columns) * multiples_);
    for (int i = 0; i < code.columns; ++i) {
      const uint64_t column = packed_.Pack(code.column(i));
      for (int c = 0; c < multiples_; ++c)
        terms_.push_back(c == 0 ? column : packed_.Add(terms_.back(), column));
    }
  }

  LightCodewords Run() && {
    // One half fixes the coefficient at its own column to 1, which picks one multiple of the
    // codeword. That is the half that would cost more.
    const int first_multiples = weight_ % 2 == 0 ? 1 : multiples_;
    const int second_multiples = weight_ % 2 == 0 ? multiples_ : 1;
    for (int i = 0; i < code_.columns && found_.complete; ++i) {
      if (IsZero(code_.column(i))) found_.codewords.push_back({{i, 1}});
      const int own = i * multiples_;
      for (int c = 0; c < second_multiples; ++c) {
        path_[0] = own + c;
        Extend(terms_[own + c], 1, (weight_ + 1) / 2, own + multiples_, std::ssize(terms_),
               [&](uint64_t sum, int size) { LookUp(sum, size); });
      }
      for (int c = 0; c < first_multiples && weight_ > 1; ++c) {
        path_[0] = own + c;
        Extend(terms_[own + c], 1, weight_ / 2, 0, own,
               [&](uint64_t sum, int size) { Insert(sum, size); });
      }
    }
    return std::move(found_);
  }

 private:
  struct Half {
    std::array<uint16_t, kMostTermsInHalf> terms;
    int size;
    int next;  // An earlier half with the same sum, or -1.
  };

  // Visits the path, and each way to make it longer by terms of distinct columns in a range.
  template <typename Visit>
  void Extend(uint64_t sum, int size, int most, int64_t begin, int64_t end, const Visit& visit) {
    visit(sum, size);
    if (size == most) return;
    if (size + 2 <= most && budget_.OutOfTime()) found_.complete = false;
    for (int64_t term = begin; term < end && found_.complete; ++term) {
      path_[size] = static_cast<int>(term);
      const uint64_t longer = packed_.Add(sum, terms_[term]);
      if (size + 1 == most) {
        visit(longer, most);
      } else {
        Extend(longer, size + 1, most, (term / multiples_ + 1) * multiples_, end, visit);
      }
    }
  }

  void Insert(uint64_t sum, int size) {
    int& latest = table_.try_emplace(sum, -1).first->second;
    Half& half = halves_.emplace_back(Half{{}, size, latest});
    for (int i = 0; i < size; ++i) half.terms[i] = static_cast<uint16_t>(path_[i]);
    latest = static_cast<int>(halves_.size()) - 1;
  }

  void LookUp(uint64_t sum, int size) {
    const auto entry = table_.find(sum);
    if (entry == table_.end()) return;
    for (int i = entry->second; i >= 0 && found_.complete; i = halves_[i].next) {
      const int first = halves_[i].size;
      if ((size == first || size == first + 1) && size + first <= weight_) Join(halves_[i], size);
    }
  }

  // The sums agree on the checks that fit a machine word. This tries the others.
  void Join(const Half& half, int size) {
    const ResidueField& field = code_.field;
    Codeword codeword;
    codeword.reserve(half.size + size);
    for (int i = 0; i < half.size; ++i)
      codeword.emplace_back(half.terms[i] / multiples_, half.terms[i] % multiples_ + 1);
    for (int i = 0; i < size; ++i)
      codeword.emplace_back(path_[i] / multiples_, field.Negate(path_[i] % multiples_ + 1));
    for (int check = code_.checks; check-- > 0;) {
      Digit sum = 0;
      for (const auto& [column, c] : codeword)
        sum = field.Add(sum, field.Multiply(c, code_.column(column)[check]));
      if (sum != 0) return;
    }
    found_.codewords.push_back(std::move(codeword));
    if (found_.codewords.size() >= most_codewords_) found_.complete = false;
  }

  const ParityChecks& code_;
  int weight_;
  size_t most_codewords_;
  const Budget& budget_;
  int multiples_;
  DigitsInWord packed_;
  std::vector<uint64_t> terms_;
  std::array<int, kMostTermsInHalf + 1> path_ = {};
  absl::flat_hash_map<uint64_t, int> table_;  // From a sum to its latest half.
  std::vector<Half> halves_;
  LightCodewords found_;
};

// Finds each least set of dependent columns. A set of fewer than `weight` shows as a column that
// is 0 modulo the others, and a set of exactly that many as two parallel columns.
//
// If all have the full weight, each carries one codeword and there are no others. Two smaller sets
// may combine into a further codeword, so then the list is not called complete.
class Elimination {
 public:
  Elimination(const ParityChecks& code, int weight, size_t most_codewords, const Budget& budget)
      : code_(code),
        field_(code.field),
        weight_(weight),
        most_codewords_(most_codewords),
        budget_(budget),
        reduced_(std::max(weight - 1, 1), code.digits) {}

  LightCodewords Run() && {
    Choose(0);
    return std::move(found_);
  }

 private:
  // A column modulo the first `depth` chosen ones, which takes that many digits off it.
  absl::Span<Digit> Column(int depth, int i) {
    return absl::MakeSpan(reduced_[depth])
        .subspan(static_cast<size_t>(i) * code_.checks, code_.checks - depth);
  }

  void Choose(int first) {
    const int depth = static_cast<int>(chosen_.size());
    if (depth + 3 <= weight_ && budget_.OutOfTime()) Stop();
    for (int i = first; i < code_.columns && !stopped_; ++i) {
      const absl::Span<Digit> cut = Column(depth, i);
      const auto pivot = std::ranges::find_if(cut, [](Digit d) { return d != 0; }) - cut.begin();
      if (pivot == std::ssize(cut)) {
        Report({i});
      } else if (depth + 2 < weight_) {
        const Digit scale = field_.Negate(field_.Inverse(cut[pivot]));
        for (Digit& d : cut) d = field_.Multiply(d, scale);
        for (int other = i + 1; other < code_.columns; ++other) {
          const absl::Span<const Digit> from = Column(depth, other);
          Digit* to = Column(depth + 1, other).data();
          for (int j = 0; j < std::ssize(cut); ++j) {
            if (j != pivot) *to++ = field_.Add(from[j], field_.Multiply(from[pivot], cut[j]));
          }
        }
        chosen_.push_back(i);
        Choose(i + 1);
        chosen_.pop_back();
      }
    }
    if (depth + 2 == weight_) FindParallel(first);
  }

  // Parallel columns are equal once each is divided by its first non-zero digit.
  void FindParallel(int first) {
    const int depth = static_cast<int>(chosen_.size());
    scales_.clear();
    for (int i = first; i < code_.columns; ++i) {
      const absl::Span<const Digit> column = Column(depth, i);
      const auto* leading = std::ranges::find_if(column, [](Digit d) { return d != 0; });
      scales_.push_back(leading == column.end() ? 0 : *leading);
    }
    InvertAll(field_, absl::MakeSpan(scales_));
    hashes_.clear();
    for (int i = first; i < code_.columns; ++i) {
      if (scales_[i - first] == 0) continue;
      uint64_t hash = 1;
      for (const Digit d : Column(depth, i))
        hash = Random::Mix(hash) + field_.Multiply(d, scales_[i - first]);
      hashes_.emplace_back(hash, i);
    }
    std::ranges::sort(hashes_);
    for (size_t a = 0; a < hashes_.size(); ++a) {
      for (size_t b = a + 1;
           b < hashes_.size() && hashes_[b].first == hashes_[a].first && !stopped_; ++b)
        Report({hashes_[a].second, hashes_[b].second});
    }
  }

  // Solves for the codeword on the chosen columns and these. Hashes that are equal by chance give
  // none.
  void Report(std::vector<int> columns) {
    columns.insert(columns.begin(), chosen_.begin(), chosen_.end());
    ResidueKernel kernel(field_, static_cast<int>(columns.size()));
    std::vector<Digit> form(columns.size());
    for (int check = 0; check < code_.checks; ++check) {
      for (size_t k = 0; k < columns.size(); ++k) form[k] = code_.column(columns[k])[check];
      kernel.Add(form);
    }
    if (kernel.directions().empty()) return;
    // A codeword that leaves out one of the columns is found on its own columns too.
    const std::vector<Digit>& coefficients = kernel.directions()[0];
    if (std::ranges::count(coefficients, Digit{0}) > 0) return;
    Codeword& codeword = found_.codewords.emplace_back();
    for (size_t k = 0; k < columns.size(); ++k) codeword.emplace_back(columns[k], coefficients[k]);
    if (std::ssize(codeword) < weight_) found_.complete = false;
    if (found_.codewords.size() >= most_codewords_) Stop();
  }

  void Stop() {
    stopped_ = true;
    found_.complete = false;
  }

  const ParityChecks& code_;
  const ResidueField& field_;
  int weight_;
  size_t most_codewords_;
  const Budget& budget_;
  std::vector<std::vector<Digit>> reduced_;  // The columns at each depth.
  std::vector<int> chosen_;
  std::vector<Digit> scales_;
  std::vector<std::pair<uint64_t, int>> hashes_;
  bool stopped_ = false;
  LightCodewords found_;
};

// In nanoseconds. `Work/groups` in the benchmarks holds the estimates that they give to the clock.
constexpr double kWorkOfShortProduct = 3;  // Of two digits below 2^16.
constexpr double kWorkOfLongProduct = 6;
constexpr double kWorkOfSorting = 20;         // For each column that is reduced.
constexpr double kProductsInInverse = 40;     // For each choice of columns.
constexpr double kSlownessWithoutTable = 50;  // Of a field of over 256 elements that is not prime.
constexpr double kWorkOfInsert = 45;  // Into the table of halves, which is out of the cache.
constexpr double kWorkOfLookup = 7;   // Most find no half, and end at once.

double EliminationWork(const ResidueField& field, int columns, int checks, int weight) {
  const double product = field.size() <= UINT16_MAX ? kWorkOfShortProduct : kWorkOfLongProduct;
  double work = 0;
  for (int k = 1; k < std::max(weight, 2); ++k) {
    const int products =
        3 + 2 * std::max(checks - k + 1, 0);  // To reduce, scale and hash a column.
    work += Choices(columns, k) * (kWorkOfSorting + product * products) +
            Choices(columns, k - 1) * kProductsInInverse * product;
  }
  return field.degree() > 1 && field.size() > 256 ? kSlownessWithoutTable * work : work;
}

}  // namespace

double Choices(double n, int k) {
  double count = 1;
  for (int i = 0; i < k; ++i) count *= std::max(n - i, 0.0) / (i + 1);
  return count;
}

double HalvesWork(const ResidueField& field, int columns, int weight) {
  const auto multiples = static_cast<double>(field.prime() - 1);
  if (field.degree() > 1 || weight / 2 > kMostTermsInHalf || multiples * columns > kMostTerms)
    return HUGE_VAL;
  const auto up_to = [&](int terms) {
    double count = 0;
    for (int k = 1; k <= terms; ++k) count += Choices(columns, k) * std::pow(multiples, k - 1);
    return count;
  };
  const double inserts = up_to(weight / 2) * (weight % 2 == 0 ? 1 : multiples);
  const double lookups = up_to((weight + 1) / 2) * (weight % 2 == 0 ? multiples : 1);
  return inserts > kMostHalves ? HUGE_VAL : kWorkOfInsert * inserts + kWorkOfLookup * lookups;
}

double ListingWork(const ResidueField& field, int columns, int checks, int weight) {
  return std::min(HalvesWork(field, columns, weight),
                  EliminationWork(field, columns, checks, weight));
}

LightCodewords ListByHalves(const ParityChecks& code, int weight, size_t most_codewords,
                            const Budget& budget) {
  return Halves(code, weight, most_codewords, budget).Run();
}

LightCodewords ListByElimination(const ParityChecks& code, int weight, size_t most_codewords,
                                 const Budget& budget) {
  return Elimination(code, weight, most_codewords, budget).Run();
}

LightCodewords ListLightCodewords(const ParityChecks& code, int weight, size_t most_codewords,
                                  const Budget& budget) {
  return HalvesWork(code.field, code.columns, weight) <
                 EliminationWork(code.field, code.columns, code.checks, weight)
             ? ListByHalves(code, weight, most_codewords, budget)
             : ListByElimination(code, weight, most_codewords, budget);
}

}  // namespace polydisc::internal
