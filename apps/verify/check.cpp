#include "apps/verify/check.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include <taufold/diagram.hpp>
#include "apps/cli/data.hpp"
#include "apps/cli/values.hpp"
#include "apps/verify/selection.hpp"

namespace taufold::app {
namespace {

Result result_of(const Paper& paper, const Run& run) {
  return compute_on_data(split(run.command, ' '), [&](std::string_view model) {
    std::string text;
    for (const std::string& line : split(model, '\n')) {
      if (!run.without_domain || !line.starts_with("domain ")) text += line + "\n";
    }
    return text + paper.additions;
  });
}

bool is_plain_number(const std::string& text) {
  return text.find_first_of("0123456789") <= 1 &&
         text.find_first_not_of("+-.e0123456789") == std::string::npos;
}

/// A formula is evaluated as the aux quantity of a small model whose parameters are the facts.
double evaluate_formula(const std::string& formula, const Facts& facts, const Paper& paper) {
  if (is_plain_number(formula)) return parse_number(formula, formula);
  if (const auto fact = facts.find(formula); fact != facts.end()) return fact->second;
  std::string text;
  for (const auto& [name, value] : facts) text += fmt::format("par {}={}\n", name, value);
  text += paper.definitions + "dummy' = -dummy\naux answer = " + formula + "\n";
  Options options;
  options.start = {{"dummy", 0}};
  return find_equilibria(Model::from_text(text, "formula"), options).points.at(0).solution.aux.at(0);
}

double span_of(const std::vector<Facts>& matches, const std::string& name) {
  if (matches.empty()) throw InputError("nothing matches");
  const auto [least, most] =
      std::minmax_element(matches.begin(), matches.end(),
                          [&](const Facts& a, const Facts& b) { return a.at(name) < b.at(name); });
  return most->at(name) - least->at(name);
}

/// Fills in the three values.
void measure(Finding& finding, const Paper& paper, const Result& result) {
  const Claim& claim = *finding.claim;
  const std::vector<Facts> matches = select_facts(result, claim.where);
  Facts facts;
  if (claim.computed == "count") {
    finding.computed = matches.size();
  } else if (claim.computed.starts_with("span(")) {
    finding.computed = span_of(matches, claim.computed.substr(5, claim.computed.size() - 6));
  } else {
    if (matches.size() != 1)
      throw InputError(fmt::format("{} things match '{}', not one", matches.size(), claim.where));
    facts = matches.front();
    finding.computed = evaluate_formula(claim.computed, facts, paper);
  }
  finding.exact = evaluate_formula(claim.exact, facts, paper);
  if (!claim.published.empty()) finding.published = evaluate_formula(claim.published, facts, paper);
}

double half_of_last_digit(const std::string& number) {
  const size_t point = number.find('.');
  return 0.5 * std::pow(0.1, point == std::string::npos ? 0 : number.size() - point - 1);
}

void judge(Finding& finding, double computed, double exact) {
  const Claim& claim = *finding.claim;
  const double allowed = claim.absolute ? claim.tolerance : claim.tolerance * std::abs(exact);
  if (!(std::abs(computed - exact) <= allowed)) {
    finding.problem =
        fmt::format("off by {:.2g}, and {:.2g} is allowed", std::abs(computed - exact), allowed);
    return;
  }
  if (!finding.published) {
    finding.verdict = Verdict::exact;
    return;
  }
  const double rounding = is_plain_number(claim.published) ? half_of_last_digit(claim.published) : 0;
  const bool agrees = std::abs(*finding.published - computed) <= allowed + rounding;
  if (agrees == claim.erratum.empty()) {
    finding.verdict = agrees ? Verdict::agrees : Verdict::erratum;
  } else {
    finding.problem = agrees ? "listed as an erratum, but it agrees"
                             : "the published value differs, and no erratum says why";
  }
}

}  // namespace

RunReport check_run(const Paper& paper, const Run& run) {
  const Result result = result_of(paper, run);
  RunReport report{{}, result.warnings};
  for (const Claim& claim : run.claims) {
    Finding finding{&claim};
    try {
      measure(finding, paper, result);
    } catch (const std::exception& error) {
      finding.problem = error.what();
    }
    if (finding.problem.empty() && finding.computed && finding.exact)
      judge(finding, *finding.computed, *finding.exact);
    report.findings.push_back(finding);
  }
  return report;
}

}  // namespace taufold::app
