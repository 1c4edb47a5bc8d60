#pragma once

#include <set>
#include <span>
#include <string>
#include <vector>

#include "output/figures/chart.hpp"

namespace taufold::output::figures {

/// Gives figures the colours of Appearance::colours. It holds their strings, so it must outlive them.
class Colouring {
 public:
  /// Throws InputError for what is no colour.
  explicit Colouring(std::span<const std::string> words);

  void apply(Figure& figure);
  /// Throws InputError if a colour has found nothing in any of the figures.
  void require_used() const;

 private:
  struct Rule {
    std::string name;  ///< Empty for a colour of a list.
    std::string colour;
    bool used = false;
  };

  /// The last that has one of the names. Null if none has.
  const Rule* rule_for(std::span<const std::string> names);
  void apply_list(Figure& figure);
  void apply_names(Chart& chart);
  void make_grey(Chart& chart);
  std::string_view grey_of(std::string_view colour, double brightness);

  bool grey_ = false;
  std::vector<Rule> rules_;
  std::vector<std::string> names_met_;
  std::set<std::string> greys_;
};

}  // namespace taufold::output::figures
