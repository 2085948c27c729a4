// What `polydisc plot` draws as trees.

#ifndef POLYDISC_TOOLS_PLOT_PICTURES_H_
#define POLYDISC_TOOLS_PLOT_PICTURES_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "embedding/embedding.h"
#include "functions/objective.h"
#include "geometry/geodesic.h"
#include "learn/model.h"
#include "search/summary.h"
#include "tools/plot/tree_picture.h"

namespace polydisc::tools {

// Every polydisc within `depth` digits of the start, parents first, with its loss. Each level
// refines one coordinate, in turn.
absl::StatusOr<std::vector<SearchNode>> Landscape(const Objective& objective, const Polydisc& start,
                                                  int depth);

// Polydiscs by their digits, coloured by loss or by visits. With `merge`, equal ones are one node.
TreePicture PictureOfSearch(const std::vector<SearchNode>& nodes, bool by_visits, bool merge);

// The hull of some polydiscs in each coordinate, which marks them. `values` is empty or colours
// them.
absl::StatusOr<TreePicture> PictureOfHull(const std::vector<Polydisc>& polydiscs,
                                          const std::vector<Real>& values = {});

absl::StatusOr<TreePicture> PictureOfGeodesic(const Geodesic& geodesic);

// The subtree below a vertex.
absl::StatusOr<TreePicture> PictureOfEmbedding(const Embedding& embedding, int top);

// A tree by its lengths, coloured by the estimate at each vertex.
absl::StatusOr<TreePicture> PictureOfAncestors(const ModelColumns& columns,
                                               const Model::Ancestors& found);

// For each coordinate, the part of its tree that joins these vertices.
absl::StatusOr<TreePicture> PictureOfCoordinates(const Embedding& embedding,
                                                 const std::vector<int>& vertices);

}  // namespace polydisc::tools

#endif  // POLYDISC_TOOLS_PLOT_PICTURES_H_
