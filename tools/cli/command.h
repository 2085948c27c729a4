// Commands as data. One description gives the parser, the help text and the shell's completions.

#ifndef POLYDISC_TOOLS_CLI_COMMAND_H_
#define POLYDISC_TOOLS_CLI_COMMAND_H_

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "field/rational.h"

namespace polydisc::tools {

// A flag such as "--field", or a positional argument such as "TABLE".
struct Option {
  enum class Kind { kSwitch, kText, kInteger, kNumber, kChoice, kInput, kOutput };

  static Option Switch(std::string name, std::string help);
  static Option Text(std::string name, std::string value, std::string help);
  static Option Integer(std::string name, int64_t low, int64_t high, std::string help);
  // An exact number that is not negative.
  static Option Number(std::string name, std::string help);
  static Option Choice(std::string name, std::vector<std::string> choices, std::string help);
  static Option Input(std::string name, std::string help);
  // "-o". It is refused before any work if it cannot be written, or if it names an Input.
  static Option Output(std::string help);

  Option Required() &&;
  Option Repeated() &&;

  Kind kind;
  std::string name;
  std::string value;  // What the help calls it.
  std::string help;
  int64_t low = 0;
  int64_t high = 0;
  std::vector<std::string> choices = {};
  bool required = false;
  bool repeated = false;
  std::string heading = {};  // In the help. Without one, it is among the command's own options.
};

using Options = std::vector<Option>;
Options operator+(Options a, const Options& b);

// Lists options under a heading in the help, unless they have one already.
Options Under(const std::string& heading, Options options);

// What the user gave, already checked against the options.
class Arguments {
 public:
  explicit Arguments(std::map<std::string, std::vector<std::string>> values)
      : values_(std::move(values)) {}

  bool Has(const std::string& name) const { return values_.contains(name); }
  std::vector<std::string> All(const std::string& name) const;
  std::string Text(const std::string& name, const std::string& otherwise = "") const;
  std::optional<int64_t> Integer(const std::string& name) const;
  std::optional<Rational> Number(const std::string& name) const;

  void Set(const std::string& name, std::vector<std::string> values) {
    values_[name] = std::move(values);
  }

  // The values, split at commas and trimmed.
  std::vector<std::string> List(const std::string& name) const;

 private:
  std::map<std::string, std::vector<std::string>> values_;
};

struct Command {
  std::string name;
  std::string summary;
  std::string example;
  Options options;

  // Returns what goes to stdout.
  std::function<absl::StatusOr<std::string>(const Arguments&)> run = nullptr;

  // If there are any, one of them runs.
  std::vector<Command> commands = {};
};

// Checks a value against its option.
absl::Status CheckValue(const Option& option, const std::string& value);

// A script for bash to source.
std::string BashCompletion(const Command& program);

}  // namespace polydisc::tools

#endif  // POLYDISC_TOOLS_CLI_COMMAND_H_
