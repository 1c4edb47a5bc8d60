#pragma once

#include <map>
#include <string>
#include <vector>

#include "model/syntax/syntax.hpp"

namespace taufold::model {

/// Where XPPAUT reads a file differently. Taufold's reading holds, but the file's author may have seen the
/// results of XPPAUT's.
class XppautReadings {
 public:
  enum class Difference {
    formula_as_value,
    argument_alike,
    reach_of_not,
    shift,
    start_of_history,
    bessel_order,
    negative_modulus
  };

  /// The first place of each kind is kept.
  void add(Difference difference, SourceLocation place) { places_.emplace(difference, place); }
  bool has(Difference difference) const { return places_.contains(difference); }
  /// Adds those that show in the way that a formula is written.
  void look_over(const Expression& formula);

  /// How sure it is that the file was ever run by XPPAUT.
  enum class Origin { own_language, either, xppaut };
  std::vector<std::string> notes(const Source& source, Origin origin) const;

 private:
  std::map<Difference, SourceLocation> places_;
};

}  // namespace taufold::model
