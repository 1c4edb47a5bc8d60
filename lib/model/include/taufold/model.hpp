#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace taufold {

namespace model {
struct Definition;
}

/// A mistake in a model, an option or an input file. what() is the whole message as the user should see it:
/// "FILE:LINE:COLUMN: error: ..." with the line and a caret, or "error: ..." where there is no place.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Values by name, in order. A later value of a name wins.
using NamedValues = std::vector<std::pair<std::string, double>>;

/// A parsed model. Immutable, cheap to copy and safe to share between threads.
class Model {
 public:
  /// Both throw InputError. `name` stands for the file in messages.
  static Model from_text(std::string_view text, const std::string& name = "model");
  static Model from_file(const std::filesystem::path& path);

  /// The file's path, or the name given to from_text.
  const std::string& name() const;
  /// The model's text, as UTF-8.
  const std::string& source() const;
  /// In the order of their equations. A bare quasi-polynomial has none.
  const std::vector<std::string>& states() const;
  /// Every parameter with the value that the file gives it.
  const NamedValues& parameters() const;

  /// The equations as they were read, with the values of the parameters: in the plain language, and as an
  /// `aligned` environment of LaTeX.
  std::string to_text() const;
  std::string to_latex() const;

  /// The file's `@ parmin` and `@ parmax`, for a parameter that is varied with no range of its own. Where it
  /// gives only one, the other is XPPAUT's default: 0 or 2.
  std::optional<std::pair<double, double>> default_range() const;

  /// The names of the file's `set` lines.
  std::vector<std::string> sets() const;
  /// The model with the values and options of one of them. Throws InputError for an unknown name.
  Model with_set(const std::string& name) const;
  /// The model with these values of parameters, as Options::set would give them. Throws InputError.
  Model with_values(const NamedValues& values) const;

 private:
  friend struct model::Definition;
  explicit Model(model::Definition definition);

  std::shared_ptr<const model::Definition> definition_;
};

}  // namespace taufold
