#include "apps/cli/values.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <cmath>
#include <cstdlib>
#include <numbers>

namespace taufold::app {
namespace {

std::string trimmed(std::string_view text) {
  const size_t first = text.find_first_not_of(" \t");
  if (first == std::string_view::npos) return "";
  return std::string(text.substr(first, text.find_last_not_of(" \t") + 1 - first));
}

std::optional<double> read_decimal(std::string text) {
  // The minus sign of text that is pasted from a paper.
  constexpr std::string_view typeset_minus = "−";
  for (size_t at = 0; (at = text.find(typeset_minus)) != std::string::npos;)
    text.replace(at, typeset_minus.size(), "-");
  if (text.empty() || text.find_first_not_of("0123456789+-.eE") != std::string::npos) return {};
  // The command never leaves the C locale.
  char* end = nullptr;
  errno = 0;
  const double value = std::strtod(text.c_str(), &end);
  if (*end != '\0' || !std::isfinite(value) || (errno == ERANGE && value == 0)) return {};
  return value;
}

/// A decimal, or a multiple of pi: "pi", "-2*pi", "2π".
std::optional<double> read_multiple(std::string text) {
  for (const std::string_view pi : {"*pi", "pi", "*π", "π"}) {
    if (!text.ends_with(pi)) continue;
    text.resize(text.size() - pi.size());
    const bool bare = !pi.starts_with('*') && (text.empty() || text == "-");
    const auto factor = read_decimal(bare ? text + "1" : text);
    return factor ? std::optional(*factor * std::numbers::pi) : std::nullopt;
  }
  return read_decimal(std::move(text));
}

/// "NAME=REST". `form` shows what is expected.
std::pair<std::string, std::string> split_name(std::string_view text, std::string_view option,
                                               std::string_view form) {
  const std::vector<std::string> sides = split(text, '=');
  if (sides.size() != 2 || sides[0].empty()) reject(option, fmt::format("expected {}, not '{}'", form, text));
  return {sides[0], sides[1]};
}

}  // namespace

void reject(std::string_view option, std::string_view problem) {
  throw InputError(fmt::format("error: {}: {}", option, problem));
}

std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> pieces;
  for (size_t start = 0; start <= text.size();) {
    const size_t end = std::min(text.find(separator, start), text.size());
    pieces.push_back(trimmed(text.substr(start, end - start)));
    start = end + 1;
  }
  return pieces;
}

double parse_number(std::string_view text, std::string_view option) {
  const std::vector<std::string> parts = split(text, '/');
  const auto numerator = read_multiple(parts[0]);
  const auto denominator = parts.size() == 1 ? 1 : read_decimal(parts[1]);
  if (parts.size() <= 2 && numerator && denominator && std::isfinite(*numerator / *denominator)) {
    return *numerator / *denominator;
  }
  if (text.empty()) reject(option, "a number is missing");
  const bool has_comma = text.find(',') != std::string_view::npos;
  reject(option, fmt::format("'{}' is not a finite number{}", text,
                             has_comma ? "; write a decimal point, not a comma" : ""));
}

int parse_integer(std::string_view text, std::string_view option, int least, int most) {
  const auto value = read_decimal(trimmed(text));
  if (!value || *value != std::floor(*value) || *value < least || *value > most) {
    reject(option, fmt::format("expected a whole number from {} to {}, not '{}'", least, most, text));
  }
  return static_cast<int>(*value);
}

NamedValues parse_assignments(std::string_view text, std::string_view option) {
  NamedValues values;
  for (const std::string& item : split(text, ',')) {
    if (!values.empty() && read_decimal(item)) {
      reject(option,
             fmt::format("'{}' in '{}' has no name; if that is a decimal comma, write a point", item, text));
    }
    const auto [name, value] = split_name(item, option, "NAME=VALUE");
    values.emplace_back(name, parse_number(value, fmt::format("{} {}", option, name)));
  }
  return values;
}

NamedValues parse_marks(std::string_view text, std::string_view option) {
  NamedValues marks;
  for (const std::string& item : split(text, ',')) {
    const bool continues = !marks.empty() && item.find('=') == std::string::npos;
    const auto [name, value] =
        continues ? std::pair(marks.back().first, item) : split_name(item, option, "P=V[,V...]");
    marks.emplace_back(name, parse_number(value, fmt::format("{} {}", option, name)));
  }
  return marks;
}

Range parse_range(std::string_view text, std::string_view option) {
  const auto [name, limits] = split_name(text, option, "P=LO:HI");
  const std::vector<std::string> parts = split(limits, ':');
  const bool logarithmic = parts.size() == 3 && parts[2] == "log";
  if (parts.size() != 2 && !logarithmic) {
    reject(option, fmt::format("expected {0}=LO:HI or {0}=LO:HI:log, not '{1}'", name, text));
  }
  const std::string place = fmt::format("{} {}", option, text);
  Range range{name, parse_number(parts[0], place), parse_number(parts[1], place), logarithmic};
  if (range.low == range.high) reject(place, "the range is empty; for one value, use --set");
  if (range.low > range.high)
    reject(place, fmt::format("the range is reversed; write {}={}:{}", name, parts[1], parts[0]));
  if (!std::isfinite(range.high - range.low)) reject(place, "the range is too wide to compute with");
  if (logarithmic && range.low <= 0) reject(place, "a logarithmic range must start above zero");
  return range;
}

}  // namespace taufold::app
