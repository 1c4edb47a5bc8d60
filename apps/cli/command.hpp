#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include <taufold/diagram.hpp>
#include <taufold/output.hpp>

namespace taufold::app {

/// The exit status of the program.
enum class Status { done = 0, incomplete = 1, bad_input = 2 };

enum class Occurs { at_most_once, once, any_number, at_least_once };

struct Option {
  std::string name;   ///< "--vary", or "MODEL" for an argument that is known by its place.
  std::string value;  ///< How the help shows the value: "P=LO:HI". Empty for a flag.
  std::string help;
  Occurs occurs = Occurs::at_most_once;
};

/// What the user typed, by the name of the option. A malformed value throws InputError.
struct Arguments {
  std::map<std::string, std::vector<std::string>> given;

  bool has(const std::string& name) const { return given.contains(name); }
  std::vector<std::string> all(const std::string& name) const;
  /// Of an option that may be repeated, and takes items with commas between them.
  std::vector<std::string> list(const std::string& name) const;
  std::optional<std::string> text(const std::string& name) const;
  std::optional<double> number(const std::string& name) const;
  std::optional<double> positive_number(const std::string& name) const;
  std::optional<int> integer(const std::string& name, int least, int most) const;
  Overwrite overwrite() const { return has("--overwrite") ? Overwrite::yes : Overwrite::no; }
};

using Computation = std::function<Result(const Arguments&, const Model&, const Options&)>;

struct Command {
  std::string name;
  std::string summary;
  std::vector<std::string> examples;  ///< Whole command lines.
  std::vector<Option> options;
  std::function<Status(const Arguments&)> run;  ///< Throws InputError for bad input.
  /// Set for a command whose whole work is one result, so that `verify` can have it without the printing.
  Computation compute;
};

}  // namespace taufold::app
