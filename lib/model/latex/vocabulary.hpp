#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "model/syntax/source.hpp"

namespace taufold::model::latex {

/// A letter with what is written on and under it.
struct Letter {
  std::string base;  ///< A Greek one by its name. Under a wide accent there may be several.
  std::string subscript;
  std::string accent;  ///< "bar", "hat", "tilde", "star", or the "0" of S^0.
  SourceLocation place = 0;
  bool upright = false;
  bool is_word = false;  ///< The base is Greek, or all of a name; no letter joins it.
};

struct Name {
  enum class Kind {
    constant,
    state,
    quantity,  ///< It may depend on states and time.
    argument,  ///< Of the function being defined.
    function,
    time,
    coordinate,  ///< Of space.
    dummy        ///< The variable of an integral.
  };

  std::string spelling;  ///< In the plain language.
  Kind kind;
};

/// The spellings of e and of \Gamma, where the model does not declare them. The second gives the logarithm,
/// as a model may well declare gamma.
inline constexpr const char* exponential_base = "exp(1)";
inline constexpr const char* gamma_function = "lgamma";

/// A name of the plain language with its Greek letters spelt out, and its subscript digits on the line.
std::string on_the_line(std::string_view name);

/// How the plain language spells a name that only LaTeX has: y1, x_im, tau2, x_bar.
std::string spelling_of(std::span<const Letter> letters);

/// The names that a formula may use. A subscript finds a name with or without its '_', and in either case.
class Vocabulary {
 public:
  /// A name that is there already stays.
  void add(const Name& name) { add(name.spelling, name); }
  /// The same, to be found as if it were spelt otherwise.
  void add(const std::string& found_as, const Name& name);

  /// The one name that the letters make, here or else in `outer`.
  std::optional<Name> find(std::span<const Letter> letters) const;

  struct Factor {
    Name name;
    std::size_t first;  ///< Of its letters.
  };
  /// Up to two ways in which the letters are a product of names. A function can only come last, and only if
  /// it is `called`.
  std::vector<std::vector<Factor>> splits(std::span<const Letter> letters, bool called) const;

  /// Why they are none, in words.
  std::string explain_unknown(std::span<const Letter> letters) const;

  const Vocabulary* outer = nullptr;
  bool has_subscripts = true;  ///< The built-in names have none: p_i is not pi.

 private:
  struct Entry {
    std::string written;  // With Greek letters by name, and subscripts on the line.
    Name name;
  };
  std::multimap<std::string, Entry> entries_;  // By their lower case, without '_'.
};

}  // namespace taufold::model::latex
