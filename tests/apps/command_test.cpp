#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "taufold/output.hpp"
#include "tests/apps/shell.hpp"

namespace taufold::testing {
namespace {

/// Its Hopf points are at r*tau = pi/2 + 2 pi n.
constexpr const char* logistic_model =
    "par r=1, tau=1\nx' = r*x*(1 - x(t-tau))\ninit x=0.5\ndomain x >= 0\n"
    "aux product = r*tau - 1\nset fast {r=2}\n@ parmin=0, parmax=2, total=3\n";

class LogisticShell : public Shell {
 public:
  LogisticShell() { write("m.ode", logistic_model); }

  Result result(const std::string& arguments) const {
    const Outcome outcome = run("taufold " + arguments + " --json");
    CHECK(outcome.status == 0);
    CHECK(outcome.errors == std::string());
    return from_json(outcome.output);
  }
};

std::vector<double> places(const Result& result, Kind kind) {
  std::vector<double> values;
  for (const Point& point : result.points) {
    if (point.kind == kind && point.solution.state[0] > 0) values.push_back(point.solution.parameters[0]);
  }
  std::sort(values.begin(), values.end());
  return values;
}

}  // namespace

TEST_CASE("every help has an example") {
  const Shell shell;
  for (const std::string command :
       {"", "equilibria", "roots", "diagram", "simulate", "portrait", "sweep", "plot", "papers", "verify"}) {
    const Outcome help = shell.run("taufold " + command + " --help");
    CHECK(help.status == 0);
    CHECK(mentions(help.output.substr(help.output.find("\nExample")), "  taufold " + command));
  }
  CHECK(shell.run("taufold help roots").output == shell.run("taufold roots -h").output);
  CHECK(shell.run("taufold --version").output.starts_with("taufold 0."));
}

TEST_CASE("without --out a command prints a table and writes nothing") {
  const LogisticShell shell;
  const Outcome outcome = shell.run("taufold diagram m.ode --vary tau=0:2");
  CHECK(outcome.status == 0);
  CHECK(mentions(outcome.output, "1.570796327"));
  CHECK(shell.names() == std::set<std::string>{"m.ode"});
}

TEST_CASE("a simulation that is given no length lasts 20, and the note names the flag") {
  const Shell shell;
  shell.write("clock.ode", "x'=1\n@ t0=5\n");
  CHECK(from_json(shell.run("taufold simulate clock.ode --json").output).trajectory.t.back() == 25);
  CHECK(mentions(shell.run("taufold simulate clock.ode").output, "neither --time nor"));
}

TEST_CASE("--out writes the document that --json prints, on any number of threads") {
  const LogisticShell shell;
  const Outcome outcome = shell.run("taufold diagram m.ode --vary tau=0:2 --out a --json --threads 1");
  CHECK(outcome.output == shell.read("a/result.json"));
  CHECK(shell.run("taufold diagram m.ode --vary tau=0:2 --out b --threads 3 && diff -r a b").status == 0);
}

TEST_CASE("the options reach the computation") {
  const LogisticShell shell;
  const Result marked = shell.result(
      "diagram m.ode --vary tau --set fast --no-cycles --at tau=0.25,1/3 --at=tau=1 --watch product");
  CHECK(places(marked, Kind::hopf).at(0) == doctest::Approx(std::numbers::pi / 4).epsilon(1e-10));
  CHECK(places(marked, Kind::watch).at(0) == doctest::Approx(0.5));
  CHECK(places(marked, Kind::mark) == std::vector{0.25, 1.0 / 3, 1.0});
  CHECK(marked.branches.size() == 2);
  CHECK(marked.ranges.at(0).high == 2);

  CHECK(shell.result("equilibria m.ode --set r=-pi,tau=3*pi/2").parameters ==
        NamedValues{{"r", -std::numbers::pi}, {"tau", 3 * std::numbers::pi / 2}});
  CHECK(shell.result("diagram m.ode --vary r=0.1:1:log").ranges.at(0).logarithmic);
  CHECK(shell.result("equilibria --set r=3 --set 'tau = 4, r=5' m.ode").parameters ==
        NamedValues{{"r", 5}, {"tau", 4}});
  // z + exp(-z) has three pairs of roots right of -3.
  CHECK(shell.result("roots m.ode --start x=1.1 --right-of -3").points.at(0).solution.roots.size() == 6);
  const Trajectory trajectory = shell.result("simulate m.ode --start x=2 --step 0.5").trajectory;
  REQUIRE(trajectory.t.size() == 7);
  CHECK(trajectory.state[0][2] == doctest::Approx(2 * std::exp(-1)).epsilon(1e-7));
}

TEST_CASE("Lyapunov exponents reach the table, the document, the CSV files and the map") {
  const LogisticShell shell;
  shell.write("decay.ode", "par a=1, b=3\nx' = -a*x\ny' = -b*y\ninit x=1, y=1\n");
  const std::string simulate = "simulate decay.ode --time 40 --lyapunov 2";
  CHECK(shell.result(simulate).lyapunov.at(1) == doctest::Approx(-3).epsilon(1e-4));
  const std::string sweep = "taufold sweep decay.ode --grid a=1:2:2 --grid b=3:4:2 --simulate 40 --out map";
  for (const std::string& script :
       {"taufold " + simulate + " --out run | grep 'Lyapunov exponent  *standard error'",
        std::string("grep -E '^-(0.9999|1.0000)' run/lyapunov.csv"),
        sweep + " && grep lyapunov,lyapunov_error map/grid.csv",
        std::string(
            "test -s map/lyapunov.svg && taufold plot map/result.json --y lyapunov --out again.svg")}) {
    INFO(script);
    CHECK(shell.run(script).status == 0);
  }
}

TEST_CASE("bad usage is explained, with status 2") {
  const LogisticShell shell;
  shell.write("bad.ode", "par a1=1\nx' = -al*x\n");
  const std::pair<std::string, std::string> cases[] = {
      {"", "a command is missing"},
      {"diagramm m.ode", "did you mean 'diagram'"},
      {"equilibria", "MODEL is missing"},
      {"equilibria none.ode", "none.ode"},
      {"equilibria bad.ode", "bad.ode:2:7: error:"},
      {"equilibria m.ode --set tua=1", "did you mean 'tau'"},
      {"equilibria m.ode --set fats", "did you mean 'fast'"},
      {"equilibria m.ode --set r=nan", "not a finite number"},
      {"equilibria m.ode --set r=1e999", "not a finite number"},
      {"equilibria m.ode --set r=0,5", "decimal comma"},
      {"equilibria m.ode --set r=1 tau=2", "join values with commas"},
      {"equilibria m.ode --set", "--set"},
      {"equilibria m.ode --set --json", "is missing before --json"},
      {"equilibria m.ode --threads -1", "whole number"},
      {"equilibria m.ode --out m.ode/a", "cannot write to the folder"},
      {"equilibria m.ode --out a --out b", "more than once"},
      {"equilibria m.ode --json >/dev/full", "standard output"},
      {"diagram m.ode", "--vary"},
      {"diagram m.ode --varry r=0:1", "did you mean '--vary'"},
      {"diagram m.ode --vary r=1:1", "empty"},
      {"diagram m.ode --vary r=2:1", "write r=1:2"},
      {"diagram m.ode --vary r=0:inf", "not a finite number"},
      {"diagram m.ode --vary r=0:1:log", "above zero"},
      {"diagram m.ode --vary r=0:1:50", "r=LO:HI"},
      {"diagram m.ode --vary r=0:1 --vary tau=0:1 --vary r=1:2", "one or two"},
      {"diagram m.ode --vary r=0:1 --cycles --no-cycles", "contradicts"},
      {"diagram m.ode --vary tau=-1:1 --out a", "negative"},
      {"diagram $models/syrphid.ode --vary m", "give a range"},
      {"simulate m.ode --step 0", "above zero"},
      {"verify nobody", "the papers are"}};
  for (const auto& bad : cases) {
    const Outcome outcome = shell.run("taufold " + bad.first);
    INFO(bad.first, " gave ", outcome.errors);
    CHECK(outcome.status == 2);
    CHECK(mentions(outcome.errors, bad.second));
    CHECK(outcome.output.empty());
  }
  CHECK(shell.names() == std::set<std::string>{"bad.ode", "m.ode"});
}

TEST_CASE("an incomplete result is written, with a warning and status 1") {
  const LogisticShell shell;
  shell.write("blow-up.ode", "x' = x^2\ninit x=1\n");
  // The second would take hours: it has some 1600 branches of cycles.
  for (const std::string script : {"taufold simulate blow-up.ode --time 2 --out a",
                                   "timeout --preserve-status -s INT -k 60 1 taufold diagram "
                                   "m.ode --vary tau=0:10000 --out a"}) {
    const Outcome outcome = shell.run(script);
    CHECK(outcome.status == 1);
    CHECK(outcome.errors.starts_with("warning: "));
    CHECK_FALSE(read_result(shell.path() / "a/result.json").warnings.empty());
  }
}

}  // namespace taufold::testing
