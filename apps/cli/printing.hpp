#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace taufold::app {

/// Writes to standard output. Throws InputError if that fails.
void print(std::string_view text);

/// A message of the library, with each setting that it names, such as `switch_depth`, spelt as its flag.
std::string with_flags(std::string message);

/// Writes to standard error.
void show_warnings(const std::vector<std::string>& warnings);

/// Text broken into lines: the first after `lead`, the others indented as far.
std::string wrapped(const std::string& lead, std::string_view text);

}  // namespace taufold::app
