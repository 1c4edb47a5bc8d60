#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include <taufold/result.hpp>

namespace taufold::app {

/// A file of data/, such as "models/syrphid.ode". They are built into the program, which therefore works from
/// any folder. Throws InputError if there is no such file.
std::string_view data_file(std::string_view name);

/// The result of a command line, such as {"roots", "syrphid.ode", "--set", "m=2"}, on a model of data/models.
/// `edit` may change the model's text first.
Result compute_on_data(const std::vector<std::string>& words,
                       const std::function<std::string(std::string_view)>& edit = {});

}  // namespace taufold::app
