#ifndef POLYDISC_TOOLS_PLOT_TREE_PICTURE_H_
#define POLYDISC_TOOLS_PLOT_TREE_PICTURE_H_

#include <optional>
#include <string>
#include <vector>

#include "field/real.h"

namespace polydisc::tools {

// A forest or a DAG, drawn from left to right with a row for each leaf. A DAG is laid out by the
// first parent of each node.
struct TreePicture {
  static constexpr size_t kMaxNodes = 20'000;

  struct Node {
    int parent = -1;      // It comes earlier.
    double position = 0;  // Along the axis. Infinity is drawn past the end.
    std::string label = {};
    std::string tooltip = {};
    std::optional<Real> value = std::nullopt;  // Gives the colour.
    bool marked = false;                       // Is labelled even if it is not a leaf.
    std::vector<int> other_parents = {};
    int series = -1;  // Gives the colour, in the place of a value.
  };

  std::string Draw() const;

  std::string title;
  std::string axis;
  std::string legend = {};  // What the values are. Low ones are bright, unless bright_is_high.
  bool bright_is_high = false;
  std::vector<Node> nodes = {};
  std::vector<std::string> series = {};  // Their names, for the legend.
};

}  // namespace polydisc::tools

#endif  // POLYDISC_TOOLS_PLOT_TREE_PICTURE_H_
