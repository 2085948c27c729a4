#include "tools/cli/command_line.h"

#include <CLI/CLI.hpp>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <memory>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "field/status_macros.h"
#include "field/support/check.h"
#include "field/support/files.h"
#include "field/support/text.h"
#include "field/support/unicode.h"
#include "tools/cli/out_of_memory.h"
#include "tools/cli/terminal.h"

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace polydisc::tools {
namespace {

using internal::BadInput;

constexpr const char* kVersion = "0.1.0";

// Stands before a value such as "-x + 1", so that it is not taken for a flag.
constexpr char kShield = '\1';

// Declaring options takes time, so a command that no argument names gets none.
void Declare(const Command& command, const std::vector<std::string>& arguments, CLI::App& app) {
  app.allow_extras();
  for (const Option& option : command.options) {
    const std::string names = option.name == "-o" ? "-o,--output" : option.name;
    if (option.kind == Option::Kind::kSwitch) {
      CLI::Option* flag = app.add_flag(names, option.help);
      if (!option.heading.empty()) flag->group(option.heading);
      continue;
    }
    const bool positional = option.name[0] != '-';
    CLI::Option* declared =
        app.add_option(names, CLI::callback_t(),
                       option.help + (option.required && !positional ? " (required)" : ""));
    if (!option.heading.empty()) declared->group(option.heading);
    declared->type_name(positional ? "" : option.value);
    if (option.repeated) declared->take_all();
    if (option.repeated && positional) declared->expected(1, -1)->allow_extra_args();
  }
  for (const Command& below : command.commands) {
    CLI::App& own = *app.add_subcommand(below.name, below.summary);
    if (std::ranges::count(arguments, below.name) > 0) Declare(below, arguments, own);
  }
  app.require_subcommand(0, 1);
}

// The end of the help for the command that was named. Newer versions of CLI11 break the lines of a
// footer, after which an example could not be pasted.
std::string ExampleFor(const Command& command, const CLI::App& app) {
  for (const Command& below : command.commands) {
    if (app.got_subcommand(below.name)) return ExampleFor(below, *app.get_subcommand(below.name));
  }
  return command.example.empty() ? "" : "Example:\n  " + command.example + "\n";
}

std::string Unshielded(const std::string& value) {
  return value.substr(value[0] == kShield ? 1 : 0);
}

absl::Status CheckFiles(const Command& command, const Arguments& arguments) {
  if (!arguments.Has("-o")) return absl::OkStatus();
  for (const Option& option : command.options) {
    for (const std::string& path : arguments.All(option.name)) {
      if (option.kind == Option::Kind::kInput)
        RETURN_IF_ERROR(internal::CheckSpared(path, arguments.Text("-o")));
    }
  }
  return internal::CheckWritable(arguments.Text("-o"));
}

absl::StatusOr<std::string> Dispatch(const Command& command, const CLI::App& app) {
  std::vector<std::string> choices;
  choices.reserve(command.commands.size() + command.options.size());
  for (const Command& below : command.commands) choices.push_back(below.name);
  for (const Option& option : command.options) choices.push_back(option.name);
  if (const std::vector<std::string> extras = app.remaining();
      std::ranges::any_of(extras, [](const std::string& extra) { return extra != "--"; })) {
    const std::string& extra = extras[extras[0] == "--" ? 1 : 0];
    return BadInput(
        "unexpected ", internal::Quoted(Unshielded(extra)), "; ", command.name, " takes ",
        absl::StrJoin(choices, ", "),
        command.commands.empty() && extra[0] != '-' ? ". Put quotes around text with spaces" : "");
  }
  for (const Command& below : command.commands) {
    if (app.got_subcommand(below.name)) return Dispatch(below, *app.get_subcommand(below.name));
  }
  if (!command.run)
    return BadInput("choose one of ", absl::StrJoin(choices, ", "), "; --help describes them");
  std::map<std::string, std::vector<std::string>> values;
  for (const Option& option : command.options) {
    for (const std::string& given : app.get_option(option.name)->results()) {
      RETURN_IF_ERROR(CheckValue(option, values[option.name].emplace_back(Unshielded(given))));
    }
    const size_t count = values.contains(option.name) ? values[option.name].size() : 0;
    if (option.required && count == 0)
      return BadInput(option.name, " is missing. For example: ", command.example);
    if (!option.repeated && count > 1) return BadInput(option.name, " is given twice");
  }
  const Arguments arguments(std::move(values));
  RETURN_IF_ERROR(CheckFiles(command, arguments));
  return command.run(arguments);
}

}  // namespace

absl::StatusOr<std::string> RunCommand(const Command& program, std::vector<std::string> arguments) {
  CLI::App app(program.summary, program.name);
  app.set_version_flag("--version", program.name + " " + kVersion);
  Declare(program, arguments, app);
  for (std::string& argument : arguments) {
    const bool flag = absl::StartsWith(argument, "--") || argument == "-o" || argument == "-h";
    if (!flag && (argument[0] == '-' || argument[0] == '[')) argument.insert(0, 1, kShield);
  }
  std::ranges::reverse(arguments);
  try {
    app.parse(arguments);
  } catch (const CLI::CallForHelp&) {
    return app.help() + ExampleFor(program, app);
  } catch (const CLI::CallForVersion& version) {
    return absl::StrCat(version.what(), "\n");
  } catch (const CLI::ParseError& error) {
    return BadInput(error.what());
  }
  return Dispatch(program, app);
}

int Main(const Command& program, int argc, char** argv) {
  ExitWhenOutOfMemory();
  // A closed pipe or a file that is too large then fails its write, which cleans up.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
#ifdef __GLIBC__
  // A command is short, so freed memory is kept for its next stage, which saves page faults.
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 256 << 20);
#endif
  absl::Status status;
  // `bazel run` starts in a folder of its own.
  if (const char* folder = std::getenv("BUILD_WORKING_DIRECTORY");
      folder != nullptr && chdir(folder) != 0) {
    status =
        absl::NotFoundError(absl::StrCat("cannot enter '", folder, "': ", std::strerror(errno)));
  } else {
    const absl::StatusOr<std::string> output = RunCommand(program, {argv + 1, argv + argc});
    std::fputs(internal::Printable(TakeNotes()).c_str(), stderr);
    status = output.ok() ? Print(*output) : output.status();
  }
  if (status.ok()) return 0;
  if (!absl::IsCancelled(status))
    std::fprintf(stderr, "%s: %s\n", program.name.c_str(),
                 internal::Printable(status.message()).c_str());
  return absl::IsInvalidArgument(status) ? 2 : 1;
}

}  // namespace polydisc::tools
