#include "tools/plot/tree_picture.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_format.h"
#include "tools/cli/markup.h"
#include "tools/plot/svg.h"

namespace polydisc::tools {

namespace {

using Node = TreePicture::Node;

constexpr double kLeft = 30;
constexpr double kTop = 56;
constexpr double kSpan = 520;
constexpr size_t kLongestLabel = 56;
constexpr int kMostLabelledRows = 400;

// Colours by value, on a logarithmic scale if no value is negative and they vary widely.
class ColorScale {
 public:
  explicit ColorScale(const TreePicture& picture) : bright_is_high_(picture.bright_is_high) {
    std::vector<Real> values;
    for (const Node& node : picture.nodes) {
      if (node.value && node.value->is_finite()) values.push_back(*node.value);
    }
    if (values.empty()) return;
    std::ranges::sort(values);
    const auto positive = std::ranges::upper_bound(values, Real(0));
    logarithmic_ =
        values[0].sign() >= 0 && positive != values.end() && values.back() > *positive * 16;
    ends_ = {logarithmic_ ? *positive : values[0], values.back()};
  }

  std::string Color(const Real& value) const {
    if (ends_.empty() || value.is_undefined()) return kGrey;
    const double share = (Place(value) - Place(ends_[0])) / (Place(ends_[1]) - Place(ends_[0]));
    return AtShare(std::isnan(share) ? 0.5 : share);
  }

  void DrawLegend(Svg& svg, double y, const std::string& name) const {
    if (ends_.empty()) return;
    for (int i = 0; i < 40; ++i) svg.Box({kLeft + 5 * i, y}, {5.5, 10}, AtShare(i / 39.0));
    svg.Text({kLeft, y + 20}, ends_[0].ToDecimal(3));
    svg.Text({kLeft + 200, y + 20}, ends_[1].ToDecimal(3), Svg::Anchor::kEnd);
    svg.Text({kLeft + 210, y + 5}, name + (logarithmic_ ? " (logarithmic)" : ""));
  }

 private:
  double Place(const Real& value) const { return logarithmic_ ? value.Log2() : value.ToDouble(); }
  std::string AtShare(double share) const {
    return ScaleColor(bright_is_high_ ? share : 1 - share);
  }

  bool bright_is_high_;
  bool logarithmic_ = false;
  std::vector<Real> ends_;
};

// Each subtree takes as many rows as it has leaves, and a node lies midway between its outer
// children. Returns the number of rows.
int AssignRows(const std::vector<Node>& nodes, std::vector<double>& rows,
               std::vector<bool>& is_leaf) {
  const int n = static_cast<int>(nodes.size());
  std::vector<int> leaves(n);
  is_leaf.resize(n);
  for (int i = n; i-- > 0;) {
    is_leaf[i] = leaves[i] == 0;
    leaves[i] = std::max(leaves[i], 1);
    if (nodes[i].parent >= 0) leaves[nodes[i].parent] += leaves[i];
  }
  std::vector<int> next(n);
  int total = 0;
  for (int i = 0; i < n; ++i) {
    int& free = nodes[i].parent < 0 ? total : next[nodes[i].parent];
    if (nodes[i].parent < 0 && i > 0) ++free;
    next[i] = free;
    free += leaves[i];
  }
  std::vector<std::pair<double, double>> ranges(n, {HUGE_VAL, -HUGE_VAL});
  rows.resize(n);
  for (int i = n; i-- > 0;) {
    rows[i] = is_leaf[i] ? next[i] : (ranges[i].first + ranges[i].second) / 2;
    if (const int parent = nodes[i].parent; parent >= 0)
      ranges[parent] = {std::min(ranges[parent].first, rows[i]),
                        std::max(ranges[parent].second, rows[i])};
  }
  return total;
}

}  // namespace

std::string TreePicture::Draw() const {
  std::vector<double> rows;
  std::vector<bool> is_leaf;
  const int row_count = AssignRows(nodes, rows, is_leaf);
  const bool labelled = row_count <= kMostLabelledRows;
  const double pitch = labelled ? std::clamp(260.0 / row_count, 15.0, 44.0) : 1500.0 / row_count;
  const double bottom = kTop + pitch * row_count;

  std::vector<double> finite;
  size_t longest = 0;
  for (const Node& node : nodes) {
    if (std::isfinite(node.position)) finite.push_back(node.position);
    if (labelled) longest = std::max(longest, std::min(kLongestLabel, Width(node.label)));
  }
  const bool has_infinity = finite.size() < nodes.size();
  const double low = finite.empty() ? 0 : std::ranges::min(finite);
  const double high =
      finite.empty() || std::ranges::max(finite) == low ? low + 1 : std::ranges::max(finite);
  const auto x = [&](double position) {
    return kLeft + (std::isfinite(position)
                        ? (position - low) / (high - low) * (kSpan - (has_infinity ? 80 : 0))
                        : kSpan);
  };
  const auto at = [&](size_t i) {
    return Point{x(nodes[i].position), kTop + pitch * (rows[i] + 0.5)};
  };

  Svg svg(kLeft + kSpan + 30 + kCharacterWidth * static_cast<double>(longest),
          bottom + (legend.empty() ? 60 : 100) + 16 * static_cast<double>(series.size()), title);
  std::vector<double> ticks =
      Ticks(low, high, std::ranges::all_of(finite, [](double v) { return v == std::floor(v); }));
  if (has_infinity) ticks.push_back(HUGE_VAL);
  for (const double tick : ticks) {
    svg.Line({{x(tick), kTop - 6}, {x(tick), bottom + 4}}, kFaint);
    svg.Text({x(tick), bottom + 16}, std::isfinite(tick) ? absl::StrFormat("%g", tick) : "∞",
             Svg::Anchor::kMiddle);
  }
  svg.Text({kLeft + kSpan / 2, bottom + 36}, axis, Svg::Anchor::kMiddle);

  const bool is_dag =
      std::ranges::any_of(nodes, [](const Node& node) { return !node.other_parents.empty(); });
  for (size_t i = 0; i < nodes.size(); ++i) {
    for (const int parent : nodes[i].other_parents)
      svg.Line({at(parent), at(i)}, SeriesColor(1), 0.6, "3 3");
    if (nodes[i].parent < 0) continue;
    const Point from = at(nodes[i].parent);
    svg.Line({from, is_dag ? from : Point{from.x, at(i).y}, at(i)}, kGrey, labelled ? 1.2 : 0.5,
             std::isfinite(nodes[i].position) ? "" : "5 3");
  }
  const ColorScale scale(*this);
  for (size_t i = 0; i < nodes.size(); ++i) {
    const Node& node = nodes[i];
    const bool coloured = node.value || node.series >= 0;
    const char* plain = node.series >= 0                ? SeriesColor(node.series)
                        : node.marked && legend.empty() ? SeriesColor(0)
                                                        : kGrey;
    if (labelled || coloured)
      svg.Dot(at(i), labelled && (coloured || node.marked) ? 5 : 2,
              node.value ? scale.Color(*node.value) : plain,
              labelled ? Shortened(node.tooltip, 200) : "");
    if (labelled && (is_leaf[i] || node.marked) && !node.label.empty())
      svg.Text({at(i).x + 9, at(i).y - (is_leaf[i] ? 0 : 9)}, Shortened(node.label, kLongestLabel));
  }
  scale.DrawLegend(svg, bottom + 58, legend);
  for (size_t k = 0; k < series.size(); ++k) {
    const double y = bottom + 60 + 16 * static_cast<double>(k);
    svg.Dot({kLeft, y}, 5, SeriesColor(k), "");
    svg.Text({kLeft + 10, y}, Shortened(series[k], kLongestLabel));
  }
  return svg.Finish();
}

}  // namespace polydisc::tools
