// Lets a proof be saved, taken up again, and shared among processes. search/checkpoint.h keeps the
// ledger in files.
//
// A task is a piece of running code, and cannot be written down. But the first thousand or so tasks
// of a search depend on the problem alone, and take about a second. They leave a list of open
// tasks, called the frontier, which is therefore the same in every run. So a task of the frontier
// is named by its number, and a proof so far is the best point and the numbers of the tasks that
// are done. A digest of each task's region guards against a build that cuts in another way.

#ifndef POLYDISC_SEARCH_INTERNAL_LEDGER_H_
#define POLYDISC_SEARCH_INTERNAL_LEDGER_H_

#include <cstdint>
#include <string>
#include <vector>

#include "absl/strings/str_format.h"
#include "absl/strings/string_view.h"
#include "field/field.h"
#include "field/support/random.h"

namespace polydisc::internal {

// 128 bits that stand for some texts. They are the same on every machine. They guard against
// accidents, and not against forgery.
class Digest {
 public:
  Digest& Add(absl::string_view text) {
    for (const char c : text) Take(static_cast<unsigned char>(c));
    Take(256);
    return *this;
  }
  Digest& Add(int64_t number) { return Add(absl::StrFormat("%d", number)); }

  // Of numbers, or of anything that prints itself.
  template <typename Items>
  Digest& AddAll(const Items& items) {
    for (const auto& item : items) {
      if constexpr (requires { item.ToString(); }) {
        Add(item.ToString());
      } else {
        Add(static_cast<int64_t>(item));
      }
    }
    return Add("");
  }

  std::string ToString() const { return absl::StrFormat("%016x%016x", first_, second_); }

 private:
  void Take(uint64_t symbol) {
    first_ = Random::Mix(first_ + symbol + 1);
    second_ = Random::Mix(second_ ^ first_) + symbol;
  }

  uint64_t first_ = 0;
  uint64_t second_ = 0;
};

// What one run has shown of one search.
struct LedgerEntry {
  std::string problem;   // The digest of the objective and the region.
  std::string frontier;  // The digest of the frontier. Numbers mean nothing for another.
  int64_t tasks = 0;     // In the frontier.
  std::vector<std::string> point;
  std::vector<int64_t> done;

  // No point of those tasks has a lower loss than this fraction, or than `point` if it is empty.
  std::string floor;

  // If not empty, a fraction that some point near `point` is proven to reach, by Hensel's lemma.
  std::string reached = {};

  // Whether a limit ended the run before it finished any task. It is not saved.
  bool stalled = false;
};

// The coordinates of a saved point, without any that are not elements of the field.
std::vector<Element> ParsePoint(const Field& field, const std::vector<std::string>& texts);

class Ledger {
 public:
  virtual ~Ledger() = default;

  // Whether this process is to do the task with this number.
  virtual bool Owns(int64_t task) const = 0;
  virtual bool is_shared() const = 0;

  // What earlier runs and other processes have shown. An entry for another frontier has only its
  // point.
  virtual std::vector<LedgerEntry> Find(const std::string& problem,
                                        const std::string& frontier) = 0;

  // The best points of all the entries, whatever their problem.
  virtual std::vector<std::vector<std::string>> Points() const { return {}; }

  // Whether it is time for Record.
  virtual bool IsDue() const = 0;

  // Keeps an entry, in the place of the last one for its problem and frontier.
  virtual void Record(LedgerEntry entry) = 0;
};

}  // namespace polydisc::internal

#endif  // POLYDISC_SEARCH_INTERNAL_LEDGER_H_
