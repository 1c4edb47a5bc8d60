#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace taufold::app {

/// Writes to standard output. Throws InputError if that fails.
void print(std::string_view text);

/// Writes to standard error.
void show_warnings(const std::vector<std::string>& warnings);

/// Text broken into lines: the first after `lead`, the others indented as far.
std::string wrapped(const std::string& lead, std::string_view text);

}  // namespace taufold::app
