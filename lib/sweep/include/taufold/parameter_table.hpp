#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "taufold/model.hpp"

namespace taufold {

/// Sets of parameter values, for a sweep.
struct ParameterTable {
  std::vector<std::string> names;
  std::vector<double> values;      ///< Set after set, each ordered as the names.
  std::vector<std::string> notes;  ///< About the columns and rows of a file that were left out.
};

/// From the bytes of a CSV file: a header of the model's parameters, then a row for each set. `name` stands
/// for the file in messages. Both throw InputError.
ParameterTable parse_parameter_table(std::string_view bytes, const Model& model,
                                     const std::string& name = "table");
ParameterTable read_parameter_table(const std::filesystem::path& path, const Model& model);

}  // namespace taufold
