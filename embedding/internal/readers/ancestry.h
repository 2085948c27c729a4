// Searches among the ancestors of a file's vertices: for cycles, and for links that others imply.

#ifndef POLYDISC_EMBEDDING_INTERNAL_READERS_ANCESTRY_H_
#define POLYDISC_EMBEDDING_INTERNAL_READERS_ANCESTRY_H_

#include <algorithm>
#include <cstdint>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_join.h"
#include "embedding/internal/readers/links.h"
#include "field/support/check.h"
#include "field/support/text.h"

namespace polydisc::internal {

inline constexpr int64_t kMaxSearchSteps = 1'000'000'000;

// The links by child.
class Ancestry {
 public:
  using Edge = const Links::Link*;

  Ancestry(const std::vector<std::string>& vertices, const std::vector<Links::Link>& links)
      : names(vertices), edges(vertices.size()) {
    for (const Links::Link& link : links) edges[link.child].push_back(&link);
  }

  // Gives each vertex its longest distance from a root, and returns the vertices parents first.
  absl::StatusOr<std::vector<int>> Sort() {
    constexpr int kUnseen = -1;
    constexpr int kOnPath = -2;
    heights_.assign(names.size(), kUnseen);
    std::vector<int> order;
    std::vector<std::pair<int, size_t>> path;  // A vertex, and its next edge.
    for (int start = 0; start < std::ssize(names); ++start) {
      if (heights_[start] == kUnseen) path.emplace_back(start, 0);
      while (!path.empty()) {
        auto& [v, next] = path.back();
        heights_[v] = kOnPath;
        if (next < edges[v].size()) {
          const Edge edge = edges[v][next++];
          if (heights_[edge->parent] == kOnPath) return Cycle(path, edge);
          if (heights_[edge->parent] == kUnseen) path.emplace_back(edge->parent, 0);
          continue;
        }
        heights_[v] = 0;
        for (const Edge edge : edges[v])
          heights_[v] = std::max(heights_[v], heights_[edge->parent] + 1);
        order.push_back(v);
        path.pop_back();
      }
    }
    marks_.assign(names.size(), -1);
    return order;
  }

  // Drops the edges of v that repeat or that its other parents imply. Its ancestors come first.
  absl::Status DropImplied(int v) {
    if (edges[v].size() < 2) return absl::OkStatus();
    int lowest = heights_[v];
    std::vector<int> pending;
    for (const Edge edge : edges[v]) {
      lowest = std::min(lowest, heights_[edge->parent]);
      pending.push_back(edge->parent);
    }
    while (!pending.empty()) {
      const int u = pending.back();
      pending.pop_back();
      for (const Edge edge : edges[u]) {
        if (++steps_ > kMaxSearchSteps)
          return BadInput(
              "finding the implied edges is past the limit of 10^9 steps; give each vertex one "
              "parent");
        if (heights_[edge->parent] >= lowest && std::exchange(marks_[edge->parent], v) != v)
          pending.push_back(edge->parent);
      }
    }
    edges[v].erase(std::remove_if(edges[v].begin(), edges[v].end(),
                                  [&](const Edge edge) {
                                    return std::exchange(marks_[edge->parent], v) == v;
                                  }),
                   edges[v].end());
    return absl::OkStatus();
  }

  // In a closure, the parents of a vertex's parent are its parents too. Returns how many links are
  // implied in that way, and how many fail that test. An implied link needs no test of its own, so
  // the parents with the most parents go first.
  std::pair<size_t, size_t> CountImpliedAndOpen() {
    std::vector<int> parent_of(names.size(), -1);
    std::vector<int> implied_for(names.size(), -1);
    size_t implied = 0;
    size_t open = 0;
    for (int v = 0; v < std::ssize(names); ++v) {
      std::ranges::stable_sort(edges[v], std::greater<>(),
                               [&](const Edge edge) { return edges[edge->parent].size(); });
      for (const Edge edge : edges[v]) parent_of[edge->parent] = v;
      for (const Edge edge : edges[v]) {
        if (implied_for[edge->parent] == v) continue;
        const auto& above = edges[edge->parent];
        if (std::ranges::any_of(above, [&](const Edge up) { return parent_of[up->parent] != v; })) {
          ++open;
          continue;
        }
        for (const Edge up : above)
          implied += std::exchange(implied_for[up->parent], v) != v ? 1 : 0;
      }
    }
    return {implied, open};
  }

  const std::vector<std::string>& names;
  std::vector<absl::InlinedVector<Edge, 1>> edges;

 private:
  absl::Status Cycle(const std::vector<std::pair<int, size_t>>& path, Edge closing) const {
    std::vector<std::string> shown;
    for (auto stop = std::ranges::find(path, closing->parent, &std::pair<int, size_t>::first);
         stop != path.end() && shown.size() < 8; ++stop) {
      shown.push_back(Quoted(names[stop->first]));
    }
    return BadInput("line ", closing->line, ": this edge closes a cycle through ",
                    absl::StrJoin(shown, ", "));
  }

  std::vector<int> heights_;
  std::vector<int> marks_;
  int64_t steps_ = 0;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_EMBEDDING_INTERNAL_READERS_ANCESTRY_H_
