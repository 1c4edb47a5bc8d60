#pragma once

#include <optional>
#include <span>

#include "taufold/model.hpp"

namespace taufold::model {

struct OptionList;

/// The `@` options of a model file that mean something here, under XPPAUT's names.
struct Settings {
  std::optional<double> total;  ///< The length of a simulation.
  std::optional<double> dt;     ///< The spacing of its rows.
  std::optional<double> t0;     ///< The time at which it starts.
  std::optional<double> trans;  ///< The time before which it writes no rows.
  std::optional<double> parmin;
  std::optional<double> parmax;
};

const Settings& settings(const Model& model);

/// Takes up the options that Settings holds.
void apply_options(const OptionList& options, Definition& definition);

/// Takes up the values of parameters and states in a named set, and its options.
void apply_set(const OptionList& set, Definition& definition);

/// The index of a parameter. Throws InputError, which says what else the name is.
int find_parameter(const Definition& definition, const std::string& name);

/// All parameters, after the overrides. Throws InputError.
NamedValues parameter_values(const Definition& definition, const NamedValues& overrides);
/// Throws InputError unless it is.
void require_finite(const std::string& name, double value);
/// Fails for a parameter whose value has shaped the equations.
void check_may_change(const Definition& definition, int parameter);

/// Whether some option means nothing here, which marks a file written for XPPAUT.
bool has_foreign_option(std::span<const OptionList> lists);

/// Whether there is an `@ delay=`, without which XPPAUT runs no delay equation.
bool reserves_delay(std::span<const OptionList> lists);

}  // namespace taufold::model
