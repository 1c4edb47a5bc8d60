#include "apps/cli/printing.hpp"

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <system_error>

#include "apps/cli/values.hpp"

namespace taufold::app {

void print(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw InputError("error: cannot write to standard output: " + std::generic_category().message(errno));
  }
}

std::string with_flags(std::string message) {
  for (size_t first = 0; (first = message.find('`', first)) != std::string::npos; ++first) {
    const size_t last = message.find_first_not_of("abcdefghijklmnopqrstuvwxyz_", first + 1);
    if (last == std::string::npos || last == first + 1 || message[last] != '`') continue;
    std::string flag = "--" + message.substr(first + 1, last - first - 1);
    std::ranges::replace(flag, '_', '-');
    message.replace(first, flag.size(), flag);
  }
  return message;
}

void show_warnings(const std::vector<std::string>& warnings) {
  for (const std::string& warning : warnings)
    std::fputs(("warning: " + with_flags(warning) + "\n").c_str(), stderr);
}

std::string wrapped(const std::string& lead, std::string_view text) {
  constexpr size_t width = 100;
  std::string lines;
  std::string line = lead;
  for (const std::string& word : split(text, ' ')) {
    if (line.size() + word.size() >= width) {
      lines += line + "\n";
      line.assign(lead.size(), ' ');
    }
    line += " " + word;
  }
  return lines + line + "\n";
}

}  // namespace taufold::app
