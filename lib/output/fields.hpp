#pragma once

#include <algorithm>
#include <array>
#include <limits>
#include <span>
#include <string>
#include <vector>

#include "taufold/result.hpp"

// The members of a Solution under their public names, shared by the writers and the reader.
namespace taufold::output {

inline constexpr std::string_view format_name = "taufold-result";
inline constexpr int format_version = 1;
inline constexpr double no_value = std::numeric_limits<double>::quiet_NaN();

using Solutions = std::span<const Solution>;

template <class Member>
struct Field {
  const char* key;
  Member Solution::*member;
};

using NumberField = Field<std::optional<double>>;
inline constexpr std::array number_fields{
    NumberField{"omega", &Solution::omega}, NumberField{"speed", &Solution::speed},
    NumberField{"l1", &Solution::l1}, NumberField{"period", &Solution::period},
    NumberField{"essential", &Solution::essential}};

/// These have a value for each state.
using ExtremumField = Field<std::vector<double>>;
inline constexpr std::array extremum_fields{ExtremumField{"min", &Solution::min},
                                            ExtremumField{"max", &Solution::max}};

using SpectrumField = Field<std::vector<std::complex<double>>>;
inline constexpr std::array spectrum_fields{SpectrumField{"roots", &Solution::roots},
                                            SpectrumField{"multipliers", &Solution::multipliers}};

/// Whether any of the solutions has this member.
template <class Member>
bool any_has(Solutions solutions, Member Solution::*member) {
  return std::any_of(solutions.begin(), solutions.end(),
                     [&](const Solution& s) { return s.*member != Member{}; });
}

inline double value_at(const std::vector<double>& values, size_t index) {
  return index < values.size() ? values[index] : no_value;
}

/// The enumerator that to_string spells so.
template <class Enum>
std::optional<Enum> spelt(std::string_view word) {
  for (int i = 0; !to_string(static_cast<Enum>(i)).empty(); ++i) {
    if (to_string(static_cast<Enum>(i)) == word) return static_cast<Enum>(i);
  }
  return {};
}

struct SplitMultipliers {
  std::optional<std::complex<double>> trivial;
  std::vector<std::complex<double>> others;
};

/// In a result that does not name the trivial multiplier, it is the one nearest to 1.
/// Maps and forced equations have none.
SplitMultipliers split_multipliers(const Result& result, const Solution& cycle);

/// Whether the attractors' peaks are their values at whole periods of a forcing.
inline bool is_stroboscopic(const Result& result) { return result.form == "forced"; }

/// The turns of a state in one period; no value for an equilibrium.
inline double turns_of(const Solution& solution, size_t state) {
  if (state < solution.winding.size()) return solution.winding[state];
  return solution.period ? 0 : no_value;
}

/// Whether time goes in whole steps, so that an orbit is a set of points and no curve.
inline bool is_map(const Result& result) { return result.form == "map"; }

/// Whether the point is a connecting orbit. Its `period` is only the time that its profile spans.
bool is_connection(const Point& point);

std::vector<std::string> range_names(const Result& result);

/// In the order in which they first appear.
std::vector<std::string> coefficient_names(Solutions solutions);
double coefficient(const Solution& solution, std::string_view name);

/// "supercritical" or "subcritical"; empty where l1 is unknown or zero.
std::string_view criticality(const Solution& solution);

/// Whether any of the solutions has a coefficient that tells its criticality.
bool any_criticality(Solutions solutions);

/// That of a Turing point, which is negative where it is supercritical.
std::optional<double> turing_coefficient(const Solution& solution);

}  // namespace taufold::output
