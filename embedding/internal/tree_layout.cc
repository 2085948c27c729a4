#include "embedding/internal/tree_layout.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "embedding/internal/parents_first.h"
#include "field/status_macros.h"
#include "field/support/check.h"

namespace polydisc::internal {

absl::StatusOr<Skeleton> Skeleton::Of(const MetricTree& tree, const Rational& scale) {
  constexpr int kMaxDenominatorBits = 4096;
  if (scale.sign() <= 0) return BadInput("the scale must be positive, not ", scale.ToString());
  Skeleton skeleton;
  skeleton.tree_ = &tree;
  skeleton.scale_ = scale;
  Rational common = 1;
  int points = 1;
  for (int v = 1; v < tree.size(); ++v) {
    const Rational& length = tree.length(v);
    if (length.is_zero()) continue;
    ++points;
    if (!length.IsClearedBy(common)) common = Lcm(common, length.denominator());
    if (common.Bits() > kMaxDenominatorBits ||
        length.Bits() + scale.Bits() > int64_t{2} * kMaxDenominatorBits) {
      return BadInput("at the edge above ", tree.Describe(v), ", the lengths pass the limit of ",
                      kMaxDenominatorBits, " bits for a common denominator");
    }
  }
  if (points < tree.size()) {
    skeleton.points_ = skeleton.vertices_ = {0};
    for (int v = 1; v < tree.size(); ++v) {
      const bool merges = tree.length(v).is_zero();
      skeleton.points_.push_back(merges ? skeleton.points_[tree.parent(v)]
                                        : static_cast<int>(skeleton.vertices_.size()));
      if (!merges) skeleton.vertices_.push_back(v);
    }
  }
  const auto point_above = [&](int point) {
    return skeleton.point(tree.parent(skeleton.vertex(point)));
  };
  skeleton.first_.resize(points + 2);
  for (int point = 1; point < points; ++point) {
    ++skeleton.first_[point_above(point) + 2];
    ++skeleton.first_[point + 2];
  }
  std::partial_sum(skeleton.first_.begin(), skeleton.first_.end(), skeleton.first_.begin());
  skeleton.neighbours_.resize(2 * static_cast<size_t>(skeleton.size() - 1));
  for (int point = 1; point < skeleton.size(); ++point) {
    const int above = point_above(point);
    skeleton.neighbours_[skeleton.first_[point + 1]++] = above;
    skeleton.neighbours_[skeleton.first_[above + 1]++] = point;
  }
  return skeleton;
}

void Layout::HangAll(const Skeleton& skeleton, uint64_t residues, const Rational& ramification) {
  std::vector<std::vector<Digit>> taken(nodes.size());  // The digits in use at the given discs.
  for (const DigitTree::Node& node : nodes) {
    if (node.parent >= 0) taken[node.parent].push_back(node.digit);
  }
  std::vector<int> pending;
  for (int point = 0; point < skeleton.size(); ++point) {
    if (node_of_point[point] >= 0) pending.push_back(point);
  }
  nodes.reserve(nodes.size() + skeleton.size() - pending.size());
  std::vector<int> fresh;
  std::vector<Digit> used;
  while (!pending.empty()) {
    const int point = pending.back();
    pending.pop_back();
    const int here = node_of_point[point];
    const bool is_top = nodes[here].parent < 0;
    fresh.clear();
    std::ranges::copy_if(skeleton.neighbours(point), std::back_inserter(fresh),
                         [this](int other) { return node_of_point[other] < 0; });
    used.clear();
    if (here < std::ssize(taken)) {
      used = taken[here];
      std::ranges::sort(used);
    } else if (is_top) {
      used.push_back(0);  // It was reached from below.
    }
    const size_t inward = used.size() + fresh.size();
    if (is_top && !fresh.empty() &&
        (inward > residues || (inward == 2 && !nodes[here].radius.IsClearedBy(ramification)))) {
      // At a branch point a leaf is best, since it ends the way out at once.
      auto out = std::ranges::find_if(
          fresh, [&](int other) { return inward > 2 && skeleton.neighbours(other).size() == 1; });
      if (out == fresh.end()) --out;
      nodes[here].parent = node_of_point[*out] = static_cast<int>(nodes.size());
      nodes.push_back({-1, 0, nodes[here].radius - skeleton.Length(point, *out)});
      pending.push_back(*out);
      fresh.erase(out);
    }
    Digit digit = 0;
    for (const int other : fresh) {
      while (std::ranges::binary_search(used, digit)) ++digit;
      node_of_point[other] = static_cast<int>(nodes.size());
      nodes.push_back({here, digit++, nodes[here].radius + skeleton.Length(point, other)});
    }
    // The first child goes next, which is the order in which the tree lies in memory.
    for (size_t k = fresh.size(); k-- > 0;) {
      if (skeleton.neighbours(fresh[k]).size() > 1) pending.push_back(fresh[k]);
    }
  }
}

// It frees each array as soon as it can, since this is when a large tree takes the most memory.
absl::StatusOr<Embedding> Layout::Finish(MetricTree tree, Skeleton skeleton, const Field& field,
                                         const Rational& scale) && {
  std::vector<int> node_of_vertex = std::move(node_of_point);
  node_of_vertex.resize(tree.size());
  // No vertex has a later point than its own number.
  for (int v = tree.size(); v-- > 0;) node_of_vertex[v] = node_of_vertex[skeleton.point(v)];
  skeleton = Skeleton();
  {
    const std::vector<int> numbers = PutParentsFirst(nodes);
    for (int& node : node_of_vertex) node = numbers[node];
  }
  ASSIGN_OR_RETURN(DigitTree discs, DigitTree::Create(field, std::move(nodes)));
  return EmbeddingParts::Assemble(std::move(tree), std::move(discs), std::move(node_of_vertex),
                                  scale);
}

absl::Status MapDigits(const Inclusion& inclusion, std::vector<DigitTree::Node>& nodes) {
  if (!inclusion.from().has_finite_residue_field() || inclusion.from() == inclusion.to())
    return absl::OkStatus();
  // A digit's place is a power of the uniformiser, and each field with a generator has its own.
  if (inclusion.from().generator() || inclusion.to().generator())
    return BadInput("the places of ", inclusion.from().name(), " are not those of ",
                    inclusion.to().name(), "; embed it all afresh");
  absl::flat_hash_map<Digit, Digit> images;
  for (DigitTree::Node& node : nodes) {
    if (node.digit < inclusion.from().residue_field().prime()) continue;
    if (!images.contains(node.digit)) {
      const absl::StatusOr<Element> image = inclusion.Map(inclusion.from().FromDigit(node.digit));
      if (!image.ok())
        return BadInput("the digits of ", inclusion.from().name(), " are not digits of ",
                        inclusion.to().name(), "; embed it all afresh");
      images[node.digit] = inclusion.to().ToDigit(*image);
    }
    node.digit = images[node.digit];
  }
  return absl::OkStatus();
}

uint64_t ResidueCount(const Field& field) {
  return field.has_finite_residue_field() ? field.residue_field().size() : UINT64_MAX;
}

absl::StatusOr<Field> SmallestField(const std::optional<Field>& field, uint64_t residues,
                                    const Rational& ramification) {
  if (!field) {
    uint64_t q = std::max<uint64_t>(residues, 2);
    while (!ResidueField::OfSize(q).ok()) ++q;
    return LaurentField::Create(q, ramification);
  }
  const Rational e = Lcm(field->ramification(), ramification);
  if (!field->has_finite_residue_field()) return LaurentField::OverRationals(e, field->base());
  const ResidueField& small = field->residue_field();
  if (field->generator()) {
    if (small.size() >= residues && e == field->ramification()) return *field;
    return BadInput("this needs an extension of ", field->name(), " with ",
                    std::max(residues, small.size()), " residues and e = ", e.ToString(),
                    ", and there is no one such field; embed it afresh over one");
  }
  uint64_t q = small.size();
  int degree = small.degree();
  for (; q < residues; degree += small.degree()) q *= small.size();
  return field->is_padic() ? PadicField::Create(small.prime(), degree, e)
                           : LaurentField::Create(q, e, field->base());
}

}  // namespace polydisc::internal
