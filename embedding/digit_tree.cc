#include "embedding/digit_tree.h"

#include <algorithm>
#include <functional>
#include <numeric>
#include <utility>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "field/internal/field_model.h"
#include "field/status_macros.h"
#include "field/support/check.h"

namespace polydisc {

using internal::BadInput;

absl::StatusOr<DigitTree> DigitTree::Create(Field field, std::vector<Node> nodes) {
  if (nodes.empty() || nodes[0].parent != -1) return BadInput("the first disc must be the largest");
  DigitTree tree(std::move(field));
  tree.nodes_ = std::move(nodes);
  const int n = tree.size();
  tree.first_child_.resize(n + 2);
  const Field& k = tree.field_;
  RETURN_IF_ERROR(k.CheckDigits({}, tree.nodes_[0].radius));
  for (int i = 1; i < n; ++i) {
    const auto& [parent, digit, radius] = tree.nodes_[i];
    if (parent < 0 || parent >= i || radius <= tree.nodes_[parent].radius)
      return BadInput("disc ", i, " is not below an earlier disc");
    if (digit != 0 && ((k.has_finite_residue_field() && digit >= k.residue_field().size()) ||
                       !k.InValueGroup(tree.nodes_[parent].radius))) {
      return BadInput("disc ", i, " has a digit that ", k.name(), " does not have there");
    }
    if (k.is_padic()) RETURN_IF_ERROR(k.CheckDigits({}, radius));
    ++tree.first_child_[parent + 2];
  }
  std::partial_sum(tree.first_child_.begin(), tree.first_child_.end(), tree.first_child_.begin());
  std::vector<int> sizes(n, 1);
  for (int i = n; i-- > 1;) sizes[tree.nodes_[i].parent] += sizes[i];
  tree.tops_.resize(n);
  for (int i = 1; i < n; ++i) {
    const int parent = tree.nodes_[i].parent;
    tree.tops_[i] = sizes[i] > sizes[parent] / 2 ? tree.tops_[parent] : i;
  }
  tree.children_ = std::move(sizes);  // For its room.
  tree.children_.pop_back();
  for (int i = 1; i < n; ++i) tree.children_[tree.first_child_[tree.nodes_[i].parent + 1]++] = i;
  const auto digit_of = [&](int i) { return tree.nodes_[i].digit; };
  for (int i = 0; i < n; ++i) {
    const auto siblings =
        absl::MakeSpan(tree.children_).subspan(tree.first_child_[i], tree.children(i).size());
    if (std::ranges::adjacent_find(siblings, std::greater_equal(), digit_of) == siblings.end())
      continue;
    std::ranges::sort(siblings, {}, digit_of);
    if (std::ranges::adjacent_find(siblings, {}, digit_of) != siblings.end())
      return BadInput("two children of disc ", i, " share a digit");
  }
  return tree;
}

Disc DigitTree::disc(int i) const {
  internal::ElementTerms terms;
  for (int below = i; below > 0; below = nodes_[below].parent) {
    if (nodes_[below].digit == 0) continue;
    const Rational& v = nodes_[nodes_[below].parent].radius;
    if (field_.has_finite_residue_field()) {
      internal::AppendDigit(field_.residue_field(), nodes_[below].digit, v, terms);
    } else {
      terms.push_back({nodes_[below].digit, 0, v});
    }
  }
  return Disc::FromValuative(field_, field_.model().FromTerms(terms), nodes_[i].radius);
}

// Parents come first, so of two different chains, the one with the later top has no ancestor of
// the other node.
int DigitTree::Join(int a, int b) const {
  while (tops_[a] != tops_[b]) {
    int& later = tops_[a] > tops_[b] ? a : b;
    later = nodes_[tops_[later]].parent;
  }
  return std::min(a, b);
}

}  // namespace polydisc
