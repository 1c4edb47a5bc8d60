#include <doctest/doctest.h>

#include <cmath>

#include "apps/cli/data.hpp"
#include "apps/verify/check.hpp"
#include "taufold/diagram.hpp"
#include "tests/apps/shell.hpp"

namespace taufold::testing {
namespace {

/// The verdict on one row about the two-delay model, whose coexistence has x = 50/19 = 2.6316.
app::Verdict verdict_on(const std::string& row) {
  const auto papers =
      app::parse_published_values("paper p P\nrun equilibria two-delay-subsystem.ode\nwhat | " + row);
  return app::check_run(papers.at(0), papers.at(0).runs.at(0)).findings.at(0).verdict;
}

std::vector<double> initial_state(const std::string& name, const NamedValues& set) {
  const Model model = Model::from_text(app::data_file("models/" + name));
  std::vector<double> state;
  for (const auto& column : simulate(model, {.time = 0.01}, {.set = set}).trajectory.state)
    state.push_back(column.front());
  return state;
}

}  // namespace

TEST_CASE("every row of the table of published values holds") {
  const auto papers = app::parse_published_values(app::data_file("published-values.txt"));
  CHECK(papers.size() == 5);
  for (const app::Paper& paper : papers) {
    for (const app::Run& run : paper.runs) {
      INFO(run.command);
      const app::RunReport report = app::check_run(paper, run);
      for (const std::string& warning : report.warnings) FAIL_CHECK(warning);
      for (const app::Finding& finding : report.findings) {
        CHECK_MESSAGE(finding.verdict != app::Verdict::mismatch, finding.claim->what, ": ", finding.problem);
      }
    }
  }
}

TEST_CASE("a wrong row is a mismatch") {
  using enum app::Verdict;
  CHECK(verdict_on("equilibrium y>0 | x | | 50/19 | 1e-9") == exact);
  CHECK(verdict_on("equilibrium y>0 | x | 2.632 | 50/19 | 1e-9") == agrees);
  CHECK(verdict_on("equilibrium y>0 | x | 2.631 | 50/19 | 1e-9\nerratum cut, not rounded") == erratum);
  CHECK(verdict_on("equilibrium y>0 | x | 2.631 | 50/19 | 1e-9") == mismatch);
  CHECK(verdict_on("equilibrium y>0 | x | 2.632 | 50/19 | 1e-9\nerratum none") == mismatch);
  CHECK(verdict_on("equilibrium y>0 | x | | 2.63157896 | 1e-9") == mismatch);
  CHECK(verdict_on("equilibrium | x | | 0 | 1e-9") == mismatch);
  CHECK(verdict_on("equilibrium #4 | x | | 0 | 1e-9") == mismatch);
  CHECK(verdict_on("equilibrum | count | | 0 | 0") == mismatch);
}

TEST_CASE("verify works from any folder") {
  const Outcome outcome = Shell().run("taufold verify state-dependent");
  CHECK(outcome.status == 0);
  CHECK(mentions(outcome.output, "ERRATUM"));
  CHECK(mentions(outcome.output, "Mismatches: 0."));
}

TEST_CASE("the juveniles start as the papers' matching conditions ask") {
  // Each is the integral of births * exp(death rate * s) over -lag < s < 0, here by the midpoint rule.
  const auto survivors = [](double births, double death_rate, double lag) {
    constexpr int pieces = 20000;
    double sum = 0;
    for (int i = 0; i < pieces; ++i)
      sum += births * std::exp(-death_rate * lag * (i + 0.5) / pieces) * lag / pieces;
    return doctest::Approx(sum).epsilon(1e-8);
  };
  const auto two_delay = initial_state("two-delay.ode", {{"tau1", 0.7}});
  CHECK(two_delay[0] == survivors(3 * two_delay[1], 0.5, 0.7));
  const auto harvested = initial_state("harvested.ode", {});
  CHECK(harvested[2] == survivors(20 * harvested[0] * harvested[1], 0.7, 1.2));
  const auto dependent = initial_state("state-dependent.ode", {});
  const double total = dependent[0] + dependent[1];
  CHECK(dependent[0] ==
        survivors(60 * dependent[1] * std::exp(-dependent[1]), 0.55, 3 + total / (1 + total)));
}

}  // namespace taufold::testing
