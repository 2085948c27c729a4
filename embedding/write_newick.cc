#include "embedding/write_newick.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "field/support/table.h"

namespace polydisc {
namespace {

void AppendLabel(const MetricTree& tree, int v, std::string& text) {
  const std::string& name = tree.name(v);
  // A bare number on an inner vertex would be read as a support value.
  const bool quoted = name.find_first_of(" \t\r\n()[]':;,\"#") != std::string::npos ||
                      (!tree.is_leaf(v) && internal::LooksNumeric(name));
  text += quoted ? absl::StrCat("'", absl::StrReplaceAll(name, {{"'", "''"}}), "'") : name;
  if (v == 0) return;
  const std::string length = LengthToString(tree.length(v));
  absl::StrAppend(&text, ":",
                  absl::StrContains(length, '/')
                      ? absl::StrFormat("%.17g", tree.length(v).ToDouble())
                      : length);
}

}  // namespace

// Without recursion, since a tree may be as deep as it is large.
std::string LengthToString(const Rational& x) {
  const int64_t places = x.is_integer() ? 0 : std::max(-x.Order(2), -x.Order(5));
  if (places <= 0 || places > 60) return x.ToString();
  const Rational scaled = x * Rational(10).Pow(places);
  if (!scaled.is_integer()) return x.ToString();
  std::string digits = scaled.ToString();
  digits.insert(0, std::max<int64_t>(0, places + 1 - std::ssize(digits)), '0');
  return digits.insert(digits.size() - places, ".");
}

std::string ToNewick(const MetricTree& tree) {
  std::vector<int> first_child(tree.size(), -1);
  std::vector<int> next_sibling(tree.size(), -1);
  for (int v = tree.size(); v-- > 1;)
    next_sibling[v] = std::exchange(first_child[tree.parent(v)], v);
  std::string text;
  for (int v = 0;; v = next_sibling[v]) {
    for (; first_child[v] >= 0; v = first_child[v]) text += '(';
    AppendLabel(tree, v, text);
    while (v > 0 && next_sibling[v] < 0) {
      text += ')';
      AppendLabel(tree, v = tree.parent(v), text);
    }
    if (v == 0) return (tree.size() == 1 ? "(" + text + ":0)" : text) + ";\n";
    text += ',';
  }
}

}  // namespace polydisc
