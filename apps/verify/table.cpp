#include "apps/verify/table.hpp"

#include <fmt/format.h>

#include "apps/cli/values.hpp"

namespace taufold::app {
namespace {

std::pair<std::string, std::string> split_first_word(const std::string& line) {
  const size_t space = line.find(' ');
  return {line.substr(0, space), space == std::string::npos ? "" : line.substr(space + 1)};
}

Claim parse_claim(const std::string& line, bool indented, const std::string& place) {
  const std::vector<std::string> cells = split(line, '|');
  if (cells.size() != 6) reject(place, "a row has six cells");
  Claim claim{(indented ? "  " : "") + cells[0], cells[1], cells[2], cells[3], cells[4]};
  claim.absolute = cells[5].starts_with("+-");
  claim.tolerance = parse_number(cells[5].substr(claim.absolute ? 2 : 0), place);
  return claim;
}

/// The paper, run or row that a line adds to.
template <class Item>
Item& latest(std::vector<Item>& items, const std::string& place) {
  if (items.empty()) reject(place, "this line comes too early");
  return items.back();
}

void parse_table_line(const std::string& line, bool indented, const std::string& place,
                      std::vector<Paper>& papers) {
  const auto paper = [&]() -> Paper& { return latest(papers, place); };
  const auto run = [&]() -> Run& { return latest(paper().runs, place); };
  const auto [keyword, rest] = split_first_word(line);
  if (line.find('|') != std::string::npos) {
    run().claims.push_back(parse_claim(line, indented, place));
  } else if (keyword == "paper") {
    const auto [key, title] = split_first_word(rest);
    papers.push_back({key, title});
  } else if (keyword == "let" || keyword == "with") {
    (keyword == "let" ? paper().definitions : paper().additions) += rest + "\n";
  } else if (keyword == "run") {
    paper().runs.push_back({rest});
  } else if (line == "without domain") {
    run().without_domain = true;
  } else if (keyword == "erratum" || keyword == "note") {
    Claim& claim = latest(run().claims, place);
    (keyword == "erratum" ? claim.erratum : claim.note) = rest;
  } else {
    reject(place, fmt::format("unknown keyword '{}'", keyword));
  }
}

}  // namespace

std::vector<Paper> parse_published_values(std::string_view text) {
  std::vector<Paper> papers;
  size_t start = 0;
  int number = 0;
  for (const std::string& line : split(text, '\n')) {
    const bool indented = text.substr(start).starts_with(' ');
    start = text.find('\n', start) + 1;
    ++number;
    if (line.empty() || line.starts_with('#')) continue;
    parse_table_line(line, indented, fmt::format("published values, line {}", number), papers);
  }
  return papers;
}

}  // namespace taufold::app
