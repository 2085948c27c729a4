#include "search/checkpoint.h"

#include <algorithm>
#include <filesystem>
#include <map>
#include <set>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/strip.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/clock.h"
#include "field/support/saved_file.h"
#include "search/internal/ledger.h"

namespace polydisc {
namespace {

using internal::Json;
using internal::LedgerEntry;

constexpr internal::Format kCheckpointFormat{"polydisc-checkpoint", 1};

// A warning lists at most this many missing shards.
constexpr size_t kMostShardsNamed = 20;

// A changed digit in a number or a bound would still parse, and give a false proof.
std::string ChecksumOf(const Json& json) {
  return internal::Digest().Add(json.at("shard").dump()).Add(json.at("searches").dump()).ToString();
}

struct Content {
  std::pair<int, int> shard;
  std::vector<LedgerEntry> entries;
};

absl::StatusOr<Content> Read(const std::string& path) {
  Content content;
  internal::InputFile file(path);
  RETURN_IF_ERROR(OpenSaved(file, path, kCheckpointFormat, [&](internal::OpenedFile& opened) {
    const Json& json = opened.json;
    if (json.at("checksum") != ChecksumOf(json)) return internal::BadInput("its checksum is wrong");
    content.shard = {internal::ToInt(json.at("shard").at(0)),
                     internal::ToInt(json.at("shard").at(1))};
    for (const Json& search : internal::ToArray(json.at("searches"))) {
      content.entries.push_back({search.at("problem"), search.at("frontier"), search.at("tasks"),
                                 search.at("point"), search.at("done"), search.at("floor"),
                                 search.value("reached", "")});
    }
    return absl::OkStatus();
  }));
  return content;
}

}  // namespace

class Checkpoint::Store : public internal::Ledger {
 public:
  Store(std::string own_path, CheckpointOptions options)
      : options_(std::move(options)), files_({{std::move(own_path), {}}}) {}

  // Reads its own file, that of the run that is no shard, and those whose names start with `stem`.
  absl::Status Load(const std::string& joined_path, const std::string& stem);
  absl::Status Close();

  bool Owns(int64_t task) const override { return task % options_.shards == options_.shard; }
  bool is_shared() const override { return options_.shards > 1; }
  std::vector<LedgerEntry> Find(const std::string& problem, const std::string& frontier) override;
  std::vector<std::vector<std::string>> Points() const override;
  bool IsDue() const override;
  void Record(LedgerEntry entry) override;

 private:
  struct File {
    std::string path;
    std::vector<LedgerEntry> entries;
    bool served = false;
  };

  void ReadShards(const std::string& stem);
  void Warn(const std::string& message) const;

  CheckpointOptions options_;
  std::vector<File> files_;  // The first is the one that it writes.
  double saved_at_ = internal::WallSeconds();
  bool asked_ = false;
  absl::Status status_;
};

Checkpoint::Checkpoint(std::unique_ptr<Store> store) : store_(std::move(store)) {}
Checkpoint::~Checkpoint() = default;

internal::Ledger* Checkpoint::ledger() { return store_.get(); }
absl::Status Checkpoint::Close() { return store_->Close(); }

absl::StatusOr<std::unique_ptr<Checkpoint>> Checkpoint::Open(const std::string& path,
                                                             CheckpointOptions options) {
  if (options.shard < 0 || options.shard >= options.shards)
    return internal::BadInput("there is no shard ", options.shard, " of ", options.shards);
  if (path == "-") return internal::BadInput("a checkpoint must be a file, since it is read again");
  const std::string stem = absl::StrCat(absl::StripSuffix(path, ".json"), ".shard-");
  const std::string own = options.shards == 1
                              ? path
                              : absl::StrCat(stem, options.shard, "-of-", options.shards, ".json");
  RETURN_IF_ERROR(internal::CheckWritable(own));
  auto store = std::make_unique<Store>(own, std::move(options));
  RETURN_IF_ERROR(store->Load(path, stem));
  return std::unique_ptr<Checkpoint>(new Checkpoint(std::move(store)));
}

absl::Status Checkpoint::Store::Load(const std::string& joined_path, const std::string& stem) {
  std::error_code unknown;
  if (std::filesystem::exists(files_[0].path, unknown)) {
    ASSIGN_OR_RETURN(Content content, Read(files_[0].path));
    files_[0].entries = std::move(content.entries);
  }
  if (files_[0].path != joined_path && std::filesystem::exists(joined_path, unknown)) {
    ASSIGN_OR_RETURN(Content content, Read(joined_path));
    files_.push_back({joined_path, std::move(content.entries)});
  }
  ReadShards(stem);
  return absl::OkStatus();
}

void Checkpoint::Store::ReadShards(const std::string& stem) {
  const std::filesystem::path pattern(stem);
  std::set<std::string> paths;
  std::error_code error;
  for (std::filesystem::directory_iterator each(
           pattern.has_parent_path() ? pattern.parent_path() : ".", error);
       !error && each != std::filesystem::directory_iterator(); each.increment(error)) {
    const std::string name = each->path().filename().string();
    if (absl::StartsWith(name, pattern.filename().string()) && absl::EndsWith(name, ".json"))
      paths.insert((pattern.parent_path() / name).string());
  }
  paths.erase(files_[0].path);
  std::map<int, std::map<int, std::string>> seen;  // By the number of shards, and then by shard.
  for (const std::string& path : paths) {
    absl::StatusOr<Content> content = Read(path);
    if (!content.ok()) {
      Warn(absl::StrCat(content.status().message(), "; its work counts as not done"));
      continue;
    }
    const auto [earlier, is_new] = seen[content->shard.second].emplace(content->shard.first, path);
    if (!is_new) Warn(absl::StrCat(path, " is the same shard as ", earlier->second));
    files_.push_back({path, std::move(content->entries)});
  }
  // Shards start together, so to one of them the others are nearly always missing.
  if (is_shared()) return;
  for (const auto& [count, present] : seen) {
    std::vector<int> missing;
    for (int i = 0; i < count && missing.size() <= kMostShardsNamed; ++i) {
      if (!present.contains(i)) missing.push_back(i);
    }
    if (missing.empty()) continue;
    Warn(absl::StrCat("of ", count, " shards, these are missing: ", absl::StrJoin(missing, ", "),
                      missing.size() > kMostShardsNamed ? ", ..." : ""));
  }
}

void Checkpoint::Store::Warn(const std::string& message) const {
  if (options_.warn) options_.warn(message);
}

std::vector<LedgerEntry> Checkpoint::Store::Find(const std::string& problem,
                                                 const std::string& frontier) {
  asked_ = true;
  std::vector<LedgerEntry> found;
  for (File& file : files_) {
    for (const LedgerEntry& entry : file.entries) {
      if (entry.problem != problem) continue;
      found.push_back(entry);
      file.served |= entry.frontier == frontier;
      if (entry.frontier == frontier) continue;
      found.back().done.clear();
      found.back().reached.clear();
    }
  }
  return found;
}

std::vector<std::vector<std::string>> Checkpoint::Store::Points() const {
  std::vector<std::vector<std::string>> points;
  for (const File& file : files_) {
    for (const LedgerEntry& entry : file.entries) points.push_back(entry.point);
  }
  return points;
}

bool Checkpoint::Store::IsDue() const {
  return internal::WallSeconds() - saved_at_ >= options_.seconds;
}

// Entries of other problems stay in the file, so that a slip in a command loses no work.
void Checkpoint::Store::Record(LedgerEntry entry) {
  File& own = files_[0];
  own.served |= own.entries.empty();
  std::erase_if(own.entries, [&](const LedgerEntry& old) {
    return old.problem == entry.problem && old.frontier == entry.frontier;
  });
  own.entries.push_back(std::move(entry));
  Json json = kCheckpointFormat.Header();
  json["shard"] = {options_.shard, options_.shards};
  for (const auto& [problem, frontier, tasks, point, done, floor, reached, stalled] : own.entries) {
    json["searches"].push_back({{"problem", problem},
                                {"frontier", frontier},
                                {"tasks", tasks},
                                {"point", point},
                                {"done", done},
                                {"floor", floor}});
    if (!reached.empty()) json["searches"].back()["reached"] = reached;
  }
  json["checksum"] = ChecksumOf(json);
  const absl::Status saved = internal::WriteFile(own.path, internal::Dump(json, -1));
  if (status_.ok() && !saved.ok())
    Warn(absl::StrCat(saved.message(), "; the proof goes on, but is not being saved"));
  status_ = saved;
  saved_at_ = internal::WallSeconds();
}

absl::Status Checkpoint::Store::Close() {
  if (std::ranges::any_of(files_[0].entries, &LedgerEntry::stalled))
    Warn("this run finished no task of the proof, so only a longer one can get further");
  for (const File& file : files_) {
    if (asked_ && !file.served && !file.entries.empty())
      Warn(file.path +
           " is from another problem, seed, precision or release; its work counts as not done");
  }
  return status_;
}

}  // namespace polydisc
