// Looks for a better place from which to hang a point, or a subtree of points, in one tree.
//
// A subtree keeps its shape, so its points are all measured from the place where it hangs. A few of
// them speak for the rest. The places tried are random ones near the present place, and near some
// *hints*: nodes of points that are truly close.

#ifndef POLYDISC_EMBEDDING_INTERNAL_FITTING_PLACE_SEARCH_H_
#define POLYDISC_EMBEDDING_INTERNAL_FITTING_PLACE_SEARCH_H_

#include <array>
#include <vector>

#include "absl/types/span.h"
#include "embedding/internal/fitting/draft_tree.h"
#include "embedding/internal/fitting/targets.h"
#include "field/support/random.h"

namespace polydisc::internal {

struct Hanging {
  DraftTree::Place place;
  float length;
};

// A point of the subtree, and how far it is below the subtree's top.
struct Speaker {
  PairRow pairs;
  float below;
};

class PlaceSearch {
 public:
  // `moving` is the top of the subtree, or -1 for a point that is not in the tree yet.
  PlaceSearch(const DraftTree& tree, int moving, absl::Span<const Speaker> speakers, float unit,
              Hanging present);

  // Tries that many other places.
  void TryPlaces(absl::Span<const int> hints, int tries, Random& random);

  // Tries ever smaller changes to the best hanging.
  void Refine();

  const Hanging& best() const { return best_; }
  bool improved() const { return best_loss_ < first_loss_; }

 private:
  int Wander(int node, int steps, Random& random) const;
  float MeanDistance() const;

  // Tries nine hangings around one whose place was measured last, and keeps the best so far.
  void TryAround(Hanging middle, float step);
  std::array<float, 3> Losses(int begin, int end, float length, float step) const;

  float* measured() { return rows_[0]; }

  const DraftTree& tree_;
  int moving_;
  float unit_;

  // All in the order of the tree's walk: the distances from a place, and the speakers' pairs.
  Rows rows_;
  std::vector<Speaker> speakers_;

  Hanging best_;
  float best_loss_;
  float first_loss_;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_EMBEDDING_INTERNAL_FITTING_PLACE_SEARCH_H_
