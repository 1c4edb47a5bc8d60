#pragma once

#include <map>
#include <string>
#include <vector>

#include <taufold/result.hpp>

namespace taufold::app {

/// All that is known of one thing in a result, by name: parameters, states, omega, min_x and so on.
using Facts = std::map<std::string, double>;

/// The things that the `where` cell of a row describes, in the order of the parameters.
std::vector<Facts> select_facts(const Result& result, const std::string& where);

}  // namespace taufold::app
