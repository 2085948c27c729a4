// A phylogeny as discs.

#include <iostream>

#include "absl/status/status.h"
#include "embedding/embed.h"
#include "embedding/read_tree.h"
#include "field/status_macros.h"

namespace polydisc {
namespace {

absl::Status Run() {
  ASSIGN_OR_RETURN(const TreeFile file, ReadTree("((human:6.5,chimp:6.5):2.5,gorilla:9);"));
  ASSIGN_OR_RETURN(const Embedding embedding, Embed(file.tree));
  const int chimp = embedding.tree().Find("chimp").value();
  const int gorilla = embedding.tree().Find("gorilla").value();
  std::cout << "over " << embedding.field() << ": " << embedding.disc(chimp) << " and "
            << embedding.disc(gorilla) << ", at distance " << embedding.Distance(chimp, gorilla)
            << "\n";
  return absl::OkStatus();
}

}  // namespace
}  // namespace polydisc

int main() {
  const absl::Status status = polydisc::Run();
  if (!status.ok()) std::cerr << status << "\n";
  return status.ok() ? 0 : 1;
}
