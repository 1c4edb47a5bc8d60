#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "apps/cli/data.hpp"
#include "apps/cli/printing.hpp"
#include "apps/cli/values.hpp"
#include "apps/commands.hpp"
#include "apps/verify/check.hpp"

namespace taufold::app {
namespace {

using Tally = std::map<Verdict, int>;

std::string_view verdict_word(Verdict verdict) {
  switch (verdict) {
    case Verdict::exact: return "ok";
    case Verdict::agrees: return "agrees";
    case Verdict::erratum: return "ERRATUM";
    case Verdict::mismatch: return "MISMATCH";
  }
  return {};
}

std::string table_line(std::string_view what, std::string_view published, std::string_view computed,
                       std::string_view exact, std::string_view verdict) {
  return fmt::format("    {:<38} {:<14} {:<19} {:<19} {}\n", what, published, computed, exact, verdict);
}

std::string finding_lines(const Finding& finding) {
  const auto cell = [](std::optional<double> value, int digits) {
    if (!value) return std::string("-");
    return std::isnan(*value) ? "undefined" : fmt::format("{:.{}g}", *value + 0.0, digits);
  };
  const Claim& claim = *finding.claim;
  std::string text = table_line(claim.what, cell(finding.published, 8), cell(finding.computed, 13),
                                cell(finding.exact, 13), verdict_word(finding.verdict));
  for (const std::string& remark : {finding.problem, claim.erratum, claim.note}) {
    if (!remark.empty()) text += wrapped("        >", remark);
  }
  return text;
}

/// Returns whether every run was complete.
bool verify_paper(const Paper& paper, Tally& tally) {
  print(paper.title + "\n" + table_line("", "published", "computed", "exact", "verdict"));
  bool complete = true;
  for (const Run& run : paper.runs) {
    print(fmt::format("  taufold {}{}\n", run.command, run.without_domain ? "  (without its domain)" : ""));
    const RunReport report = check_run(paper, run);
    for (const Finding& finding : report.findings) {
      print(finding_lines(finding));
      ++tally[finding.verdict];
    }
    show_warnings(report.warnings);
    complete = complete && report.warnings.empty();
  }
  print("\n");
  return complete;
}

std::vector<Paper> chosen_papers(const std::optional<std::string>& key) {
  std::vector<Paper> papers = parse_published_values(data_file("published-values.txt"));
  if (!key) return papers;
  std::vector<std::string> keys;
  for (const Paper& paper : papers) {
    if (paper.key == *key) return {paper};
    keys.push_back(paper.key);
  }
  reject("verify", fmt::format("unknown paper '{}'; the papers are {}", *key, fmt::join(keys, ", ")));
}

Status run_verify(const Arguments& arguments) {
  Tally tally;
  bool complete = true;
  for (const Paper& paper : chosen_papers(arguments.text("PAPER")))
    complete = verify_paper(paper, tally) && complete;
  print(fmt::format(
      "Published values that agree: {}. Errata: {}. Other exact values reproduced: {}. Mismatches: {}.\n",
      tally[Verdict::agrees], tally[Verdict::erratum], tally[Verdict::exact], tally[Verdict::mismatch]));
  return complete && tally[Verdict::mismatch] == 0 ? Status::done : Status::incomplete;
}

}  // namespace

Command verify_command() {
  return {"verify",
          "Show the values that five papers print beside computed ones",
          {"taufold verify", "taufold verify harvested"},
          {{"PAPER", "NAME", "Only this paper, by the name of its model"}},
          run_verify};
}

}  // namespace taufold::app
