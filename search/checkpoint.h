// Saves a long proof, so that a later run goes on from it, and shares one among processes.
//
//   ASSIGN_OR_RETURN(const auto checkpoint, Checkpoint::Open("proof.json"));
//   const Limits limits{.checkpoint = checkpoint->ledger()};
//   ASSIGN_OR_RETURN(const Summary summary, Minimize(loss, {.limits = limits}));
//   RETURN_IF_ERROR(checkpoint->Close());
//
// It serves Minimize, Regress and Solve. docs/clusters.md has the method and its limits.

#ifndef POLYDISC_SEARCH_CHECKPOINT_H_
#define POLYDISC_SEARCH_CHECKPOINT_H_

#include <memory>
#include <string>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "field/warnings.h"

namespace polydisc {

namespace internal {
class Ledger;
}  // namespace internal

struct CheckpointOptions {
  // This process is number `shard` of that many, from 0, which each do a share of the proof. It
  // then writes PATH.shard-i-of-n.json, with any ".json" of PATH dropped. A run that is no shard
  // joins them, and does whatever they left.
  int shard = 0;
  int shards = 1;

  // The least time between two saves. A search also saves when it ends.
  double seconds = 15;

  // Is told of each file that is missing, repeated, damaged or from another problem, and at once of
  // a save that fails.
  WarningHandler warn = nullptr;
};

// For one search at a time.
class Checkpoint {
 public:
  // Reads the file if there is one, and those of any shards beside it. Fails if the file that it is
  // to write is there but is no checkpoint, or cannot be written.
  static absl::StatusOr<std::unique_ptr<Checkpoint>> Open(const std::string& path,
                                                          CheckpointOptions options = {});

  ~Checkpoint();

  // The value for Limits::checkpoint. It lives as long as this does.
  internal::Ledger* ledger();

  // Warns of the files that served no search. Fails if the last save did.
  absl::Status Close();

 private:
  class Store;

  explicit Checkpoint(std::unique_ptr<Store> store);

  std::unique_ptr<Store> store_;
};

}  // namespace polydisc

#endif  // POLYDISC_SEARCH_CHECKPOINT_H_
