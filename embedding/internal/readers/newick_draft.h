// A Newick tree while it is read.

#ifndef POLYDISC_EMBEDDING_INTERNAL_READERS_NEWICK_DRAFT_H_
#define POLYDISC_EMBEDDING_INTERNAL_READERS_NEWICK_DRAFT_H_

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "embedding/internal/readers/newick_scanner.h"
#include "embedding/metric_tree.h"

namespace polydisc::internal {

struct NewickScanner::Draft {
  void Reserve(size_t count) {
    vertices.Reserve(count);
    has_length.reserve(count);
    is_leaf.reserve(count);
    positions.reserve(count);
  }
  int Add(int parent) {
    has_length.push_back(0);
    is_leaf.push_back(0);
    positions.push_back(0);
    return vertices.Add(parent);
  }

  // Whether the places of a tag are one vertex.
  bool IsHybrid(const std::string& tag, const std::vector<int>& places) const;

  VertexColumns vertices;
  std::vector<char> has_length;
  std::vector<char> is_leaf;

  // Of its label; until that is read, of its opening bracket. They serve messages only, and no file
  // is too long for 32 bits.
  std::vector<uint32_t> positions;

  int supports = 0;
  std::map<std::string, std::vector<int>> hybrids;  // The places of each tag.
};

}  // namespace polydisc::internal

#endif  // POLYDISC_EMBEDDING_INTERNAL_READERS_NEWICK_DRAFT_H_
