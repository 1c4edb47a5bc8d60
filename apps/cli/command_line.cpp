// The only user of CLI11, which is slow to compile.
#include "apps/cli/command_line.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <csignal>
#include <cstdio>
#include <taufold/names.hpp>

#include "apps/cli/printing.hpp"
#include "apps/cli/values.hpp"

namespace taufold::app {
namespace {

constexpr int help_term_width = 23;

bool is_required(const Option& option) {
  return option.occurs == Occurs::once || option.occurs == Occurs::at_least_once;
}

bool is_repeatable(const Option& option) {
  return option.occurs == Occurs::any_number || option.occurs == Occurs::at_least_once;
}

std::string spelling(const Option& option) {
  return option.name.starts_with('-') && !option.value.empty() ? option.name + " " + option.value
                                                               : option.name;
}

/// A line of help: a term, and its meaning wrapped beside it.
std::string help_entry(const std::string& term, const std::string& meaning) {
  return wrapped(fmt::format("  {:<{}} ", term, help_term_width), meaning);
}

std::string help_for(const Command& command) {
  std::string usage = "taufold " + command.name;
  std::string entries;
  for (const Option& option : command.options) {
    if (is_required(option)) usage += " " + spelling(option);
    entries += help_entry(spelling(option),
                          option.help + (option.occurs == Occurs::any_number ? " (repeatable)" : ""));
  }
  return fmt::format("{}.\n\nUsage: {} [OPTIONS]\n\n{}{}\nExample{}:\n  {}\n", command.summary, usage,
                     entries, help_entry("-h, --help", "Show this help"),
                     command.examples.size() > 1 ? "s" : "", fmt::join(command.examples, "\n  "));
}

std::string help_for(const std::vector<Command>& commands) {
  std::string entries;
  for (const Command& command : commands) entries += help_entry(command.name, command.summary);
  return fmt::format(
      "Bifurcation diagrams of maps and of differential equations: ordinary, delay, neutral,\n"
      "fractional, forced and with diffusion.\n\n"
      "Usage: taufold COMMAND [OPTIONS]\n\n{}\n{}{}\n"
      "Exit status: 0 done; 1 incomplete, see the warnings; 2 bad usage, model or file.\n\n"
      "Example:\n  taufold diagram data/models/two-delay.ode --vary tau2=0:3 --out diagram\n",
      entries, help_entry("-h, --help", "Show this help, or after a command, its options"),
      help_entry("--version", "Show the version"));
}

/// The one of `known` that is spelt exactly so. Otherwise throws InputError with the likely fix.
template <class Named>
const Named& find_named(const std::vector<Named>& known, const std::string& name, std::string_view what,
                        std::string_view place) {
  std::vector<std::string> names;
  for (const Named& item : known) {
    if (item.name == name) return item;
    names.push_back(item.name);
  }
  const auto fix = closest_name(name, names);
  reject(place,
         fmt::format("unknown {} '{}'; {}", what, name, fix ? "did you mean '" + *fix + "'?" : "see --help"));
}

void declare(CLI::App& parser, const Option& option) {
  if (option.value.empty()) {
    parser.add_flag(option.name)->disable_flag_override();
    return;
  }
  CLI::Option* declared = parser.add_option(option.name)->take_all()->type_name(option.value);
  if (is_repeatable(option) && !option.name.starts_with('-')) declared->expected(-1)->allow_extra_args();
}

void check_occurrences(const Command& command, const Option& option, const std::vector<std::string>& values) {
  if (values.empty() && is_required(option)) {
    reject(command.name,
           fmt::format("{} is missing. For example:\n  {}", spelling(option), command.examples.front()));
  }
  if (values.size() > 1 && !option.value.empty() && !is_repeatable(option))
    reject(option.name, "it is given more than once");
  for (const std::string& value : values) {
    if (value.starts_with("--"))
      reject(option.name, fmt::format("{} is missing before {}", option.value, value));
  }
}

[[noreturn]] void reject_extra(const Command& command, const std::string& word) {
  if (word.starts_with('-'))
    find_named(command.options, word.substr(0, word.find('=')), "option", command.name);
  const bool like_value = word.find('=') != std::string::npos;
  reject(command.name,
         fmt::format("unexpected argument '{}'{}", word,
                     like_value ? "; join values with commas and no spaces, or repeat the option" : ""));
}

Status dispatch(const std::vector<Command>& commands, std::vector<std::string> words) {
  if (words.empty()) throw InputError("error: a command is missing\n\n" + help_for(commands));
  const bool wants_help = std::erase(words, "--help") + std::erase(words, "-h") > 0;
  if (!words.empty() && words.front() == "help") {
    words.front() = "--help";
    return dispatch(commands, words);
  }
  if (words.empty() || words.front() == "--version") {
    print(words.empty() ? help_for(commands) : "taufold " TAUFOLD_VERSION "\n");
    return Status::done;
  }
  const Command& command = find_named(commands, words.front(), "command", "taufold");
  if (wants_help) {
    print(help_for(command));
    return Status::done;
  }
  words.erase(words.begin());
  return command.run(parse_arguments(command, words));
}

Status complain(const std::string& message, Status status) {
  std::fputs((message + (message.ends_with('\n') ? "" : "\n")).c_str(), stderr);
  return status;
}

Status run_reporting_errors(const std::vector<Command>& commands, const std::vector<std::string>& words) {
  try {
    return dispatch(commands, words);
  } catch (const InputError& error) {
    // After its first line, an error with a place quotes the user's file, which must stay as it is.
    const std::string message = error.what();
    const size_t quoted =
        message.starts_with("error:") ? message.size() : std::min(message.find('\n'), message.size());
    return complain(with_flags(message.substr(0, quoted)) + message.substr(quoted), Status::bad_input);
  } catch (const std::bad_alloc&) {
    return complain("error: out of memory", Status::incomplete);
  } catch (const std::exception& error) {
    return complain(fmt::format("error: the computation failed: {}", error.what()), Status::incomplete);
  }
}

}  // namespace

Arguments parse_arguments(const Command& command, const std::vector<std::string>& words) {
  CLI::App parser;
  parser.allow_extras();
  for (const Option& option : command.options) declare(parser, option);
  try {
    parser.parse(std::vector<std::string>(words.rbegin(), words.rend()));
  } catch (const CLI::ParseError& error) {
    throw InputError(fmt::format("error: {}; see 'taufold {} --help'", error.what(), command.name));
  }
  Arguments arguments;
  for (const Option& option : command.options) {
    const std::vector<std::string>& values = parser.get_option(option.name)->results();
    if (!values.empty()) arguments.given[option.name] = values;
  }
  for (const std::string& word : parser.remaining()) {
    if (word.starts_with('-') && word != "--") reject_extra(command, word);
  }
  for (const Option& option : command.options) check_occurrences(command, option, arguments.all(option.name));
  for (const std::string& word : parser.remaining()) {
    if (word != "--") reject_extra(command, word);
  }
  return arguments;
}

int run_command_line(const std::vector<Command>& commands, int argc, const char* const* argv) {
  // A file that outgrows its quota then fails like one on a full disk, and is cleaned up.
  std::signal(SIGXFSZ, SIG_IGN);
  // A file of ours would take the number of a closed stream, and get what is printed. This stand-in takes
  // nothing.
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(stream, F_GETFD) < 0) open("/dev/null", O_RDONLY);
  }
  return static_cast<int>(run_reporting_errors(commands, {argv + 1, argv + argc}));
}

}  // namespace taufold::app
