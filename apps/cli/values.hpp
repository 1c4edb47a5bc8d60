#pragma once

#include <string>
#include <string_view>
#include <vector>

#include <taufold/result.hpp>

// The values that options take. `option` is the option's name, for the InputError that a malformed value
// throws.
namespace taufold::app {

/// Throws InputError with "error: OPTION: PROBLEM".
[[noreturn]] void reject(std::string_view option, std::string_view problem);

/// The pieces between separators, without the spaces around them.
std::vector<std::string> split(std::string_view text, char separator);

/// A finite decimal number, or a fraction such as 8/3.
double parse_number(std::string_view text, std::string_view option);
int parse_integer(std::string_view text, std::string_view option, int least, int most);

/// "a=1,b=2".
NamedValues parse_assignments(std::string_view text, std::string_view option);

/// "P=1,2,Q=3": a value without a name belongs to the name before it.
NamedValues parse_marks(std::string_view text, std::string_view option);

/// "P=LO:HI" or "P=LO:HI:log", with LO < HI.
Range parse_range(std::string_view text, std::string_view option);

}  // namespace taufold::app
