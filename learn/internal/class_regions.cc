#include "learn/internal/class_regions.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <utility>

#include "absl/types/span.h"

namespace polydisc::internal {
namespace {

// The logarithm of the odds against each of the two ways to split a disc.
constexpr double kCostOfSplit = 1.5;

// std::lgamma writes a global, which threads would share.
double LogGamma(double x) {
  int sign = 0;
  return lgamma_r(x, &sign);
}

struct Item {
  Element offset;  // The value, less that of another row in its disc.
  int row;
  Digit digit;
};

// The weight of each class that has any.
using Counts = std::vector<std::pair<int, double>>;

// A disc of the trie, once its best treatment is known.
struct Node {
  int row;  // One of its rows.
  Counts counts;
  double evidence = 0;
  int64_t end = INT64_MIN;  // The level after the last digit that it uses.

  // The children that have probabilities of their own, which differ at this level.
  int64_t level = 0;
  std::vector<Node> listed = {};
  Counts others = {};  // Of the children that share.
};

class RegionFinder {
 public:
  RegionFinder(const Levels& levels, const LabelledRows& rows, const std::vector<Element>& values)
      : levels_(levels), rows_(rows), values_(values), sums_(rows.shares.size()) {}

  ClassRegions Find(int digits, bool with_regions) {
    std::vector<Item> items(values_.size());
    int64_t first = kInfiniteLevel;
    for (int i = 0; i < std::ssize(items); ++i) {
      items[i] = {values_[i] - values_[0], i, 0};
      first = std::min(first, levels_.Of(items[i].offset));
    }
    if (first == kInfiniteLevel) first = 0;
    const Node root = Visit(absl::MakeSpan(items), first + digits);
    ClassRegions found{root.evidence - EvidenceOf(root.counts), first,
                       root.listed.empty() ? 0 : static_cast<int>(root.end - first)};
    if (!with_regions) return found;
    std::vector<double> measures(sums_.size());
    AddRegions(root, first, found.regions, measures, first);
    if (!IsCovered(root, first)) {
      found.otherwise = ProbabilitiesOf(root.listed.empty() ? root.counts : root.others);
      return found;
    }
    // Only values unlike any that were seen are in no region. They take after the class that has
    // most of the space, whose regions then need no mention in the rule.
    const auto widest = std::ranges::max_element(measures) - measures.begin();
    found.otherwise = std::ranges::max(found.regions, {}, [&](const auto& region) {
                        return region.probabilities[widest];
                      }).probabilities;
    return found;
  }

 private:
  void Add(int label, double weight) {
    if (sums_[label] == 0) touched_.push_back(label);
    sums_[label] += weight;
  }

  Counts TakeSums() {
    Counts counts;
    counts.reserve(touched_.size());
    for (const int label : touched_) counts.emplace_back(label, std::exchange(sums_[label], 0));
    touched_.clear();
    return counts;
  }

  static double Total(const Counts& counts) {
    double total = 0;
    for (const auto& [label, weight] : counts) total += weight;
    return total;
  }

  static int Commonest(const Counts& counts) {
    return std::ranges::max(counts, {}, &Counts::value_type::second).first;
  }

  // At even odds, a disc's rows have the shares of all rows, or probabilities of their own. Those
  // come from a Dirichlet distribution that is worth one row, around the shares.
  double EvidenceOf(const Counts& counts) const {
    double usual = 0;
    for (const auto& [label, weight] : counts) usual += weight * std::log(rows_.shares[label]);
    const double total = Total(counts);
    if (total == 0 || (total == 1 && counts.size() == 1)) return usual;
    double own = -LogGamma(total + 1);
    for (const auto& [label, weight] : counts)
      own += LogGamma(weight + rows_.shares[label]) - LogGamma(rows_.shares[label]);
    return std::max(usual, own) + std::log1p(std::exp(-std::abs(usual - own))) - std::numbers::ln2;
  }

  std::vector<double> ProbabilitiesOf(const Counts& counts) const {
    std::vector<double> probabilities = rows_.shares;
    for (const auto& [label, weight] : counts) probabilities[label] += weight;
    const double total = Total(counts) + 1;
    for (double& x : probabilities) x = std::min(x / total, 1.0);
    return probabilities;
  }

  Node Visit(absl::Span<Item> items, int64_t end) {
    for (const Item& item : items) Add(rows_.labels[item.row], rows_.weights[item.row]);
    Node node{items[0].row, TakeSums()};
    node.evidence = EvidenceOf(node.counts);
    if (node.counts.size() == 1) return node;

    // Until the least level is known, `digit` holds each offset's own.
    const Element origin = items[0].offset;
    node.level = kInfiniteLevel;
    for (Item& item : items) {
      const int64_t level = levels_.Of(item.offset -= origin);
      item.digit = static_cast<Digit>(level);
      node.level = std::min(node.level, level);
    }
    if (node.level >= end) return node;
    for (Item& item : items)
      item.digit = item.digit == static_cast<Digit>(node.level)
                       ? levels_.Leading(item.offset, node.level)
                       : 0;
    std::ranges::sort(items, {}, [](const Item& item) { return std::pair(item.digit, item.row); });
    std::vector<Node> children;
    for (size_t begin = 0, stop = 0; begin < items.size(); begin = stop) {
      while (stop < items.size() && items[stop].digit == items[begin].digit) ++stop;
      children.push_back(Visit(items.subspan(begin, stop - begin), end));
    }
    Split(std::move(children), node);
    return node;
  }

  // Which children differ from the class that is commonest in most of them by enough to pay for
  // being named. Empty if no two children agree.
  std::vector<bool> Exceptions(const std::vector<Node>& children) {
    for (const Node& child : children) Add(Commonest(child.counts), 1);
    const auto [usual, agreeing] = std::ranges::max(TakeSums(), {}, &Counts::value_type::second);
    if (agreeing < 2) return {};
    for (const Node& child : children) {
      if (Commonest(child.counts) != usual) continue;
      for (const auto& [label, weight] : child.counts) Add(label, weight);
    }
    const std::vector<double> probabilities = ProbabilitiesOf(TakeSums());
    std::vector<bool> exceptions;
    for (const Node& child : children) {
      double shared = 0;
      for (const auto& [label, weight] : child.counts)
        shared += weight * std::log(probabilities[label]);
      exceptions.push_back(child.evidence - std::log(children.size()) > shared);
    }
    return exceptions;
  }

  // Splits the node in the better of the two ways, if that beats keeping it whole.
  void Split(std::vector<Node> children, Node& node) {
    std::vector<bool> listed = Exceptions(children);
    double all = -kCostOfSplit;
    double few = listed.empty() ? -HUGE_VAL : -kCostOfSplit;
    for (size_t k = 0; k < children.size(); ++k) {
      all += children[k].evidence;
      if (listed.empty()) continue;
      if (listed[k]) few += children[k].evidence - std::log(children.size());
      for (size_t c = 0; c < children[k].counts.size() && !listed[k]; ++c)
        Add(children[k].counts[c].first, children[k].counts[c].second);
    }
    node.others = TakeSums();
    few += EvidenceOf(node.others);
    if (std::max(all, few) <= node.evidence) return;
    node.evidence = std::max(all, few);
    if (all > few) listed.assign(children.size(), true);
    if (all > few || node.others.empty()) node.others = node.counts;
    node.end = node.level + 1;
    for (size_t k = 0; k < children.size(); ++k) {
      if (!listed[k]) continue;
      node.end = std::max(node.end, children[k].end);
      node.listed.push_back(std::move(children[k]));
    }
  }

  // Whether the listed children fill the node's disc, which has this level.
  bool IsCovered(const Node& node, int64_t level) const {
    return node.level == level && node.listed.size() == levels_.field().residue_field().size();
  }

  // Adds the regions below a node, and to each class the share of the root's disc that it gets.
  void AddRegions(const Node& node, int64_t level, std::vector<LinearClassifier::Region>& regions,
                  std::vector<double>& measures, int64_t first) const {
    const Field& field = levels_.field();
    const auto measure = [&](int64_t own) {
      return std::pow(static_cast<double>(field.residue_field().size()),
                      static_cast<double>(first - own));
    };
    const Counts& own = node.listed.empty() ? node.counts : node.others;
    if (!IsCovered(node, level)) {
      measures[Commonest(own)] +=
          measure(level) -
          (node.listed.empty() ? 0
                               : measure(node.level + 1) * static_cast<double>(node.listed.size()));
      if (level > first)
        regions.push_back({Disc::FromValuative(field, values_[node.row], level * field.step()),
                           ProbabilitiesOf(own)});
    }
    for (const Node& child : node.listed)
      AddRegions(child, node.level + 1, regions, measures, first);
  }

  const Levels& levels_;
  const LabelledRows& rows_;
  const std::vector<Element>& values_;
  std::vector<double> sums_;  // For each class, while counts are added up.
  std::vector<int> touched_;
};

}  // namespace

LabelledRows::LabelledRows(std::vector<int> own_labels, std::vector<double> own_weights,
                           int classes)
    : labels(std::move(own_labels)),
      weights(std::move(own_weights)),
      shares(classes, 0.5 / classes) {
  for (size_t i = 0; i < labels.size(); ++i) shares[labels[i]] += weights[i];
  const double total = std::accumulate(shares.begin(), shares.end(), 0.0);
  for (double& share : shares) share /= total;
}

ClassRegions FindClassRegions(const Levels& levels, const LabelledRows& rows,
                              const std::vector<Element>& values, int digits, bool with_regions) {
  return RegionFinder(levels, rows, values).Find(digits, with_regions);
}

}  // namespace polydisc::internal
