#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "sweep/grid.hpp"

namespace taufold::output {

struct ParameterTable {
  sweep::Grid grid;
  std::vector<std::string> notes;  ///< About the columns and rows that were left out.
};

/// Parameter sets from the bytes of a CSV file as spreadsheets write it: a header of the model's parameters,
/// then a row for each set. `name` stands for the file in messages. Both throw InputError.
ParameterTable parse_parameter_table(std::string_view bytes, const std::string& name, const Model& model);
ParameterTable read_parameter_table(const std::filesystem::path& path, const Model& model);

}  // namespace taufold::output
