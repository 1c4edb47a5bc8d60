#include <doctest/doctest.h>

#include "tests/apps/shell.hpp"

namespace taufold::testing {
namespace {

struct LatexShell : Shell {
  /// The table of a model's diagram.
  std::string table_of(const std::string& model, const std::string& options) const {
    write("model.ode", model);
    const Outcome made = run("taufold diagram model.ode " + options +
                             " --out saved >/dev/null; taufold plot saved --out points.tex");
    REQUIRE_MESSAGE(made.output == "points.tex\n", made.errors);
    return checked_table();
  }

  /// Where pdflatex is installed, points.tex must compile, and fit the pages of a plain article.
  std::string checked_table() const {
    if (run("command -v pdflatex").status != 0) {
      MESSAGE("pdflatex is not installed, so the table is not compiled");
      return read("points.tex");
    }
    write("paper.tex", "\\documentclass{article}\n\\begin{document}\n\\input{points}\n\\end{document}\n");
    const Outcome compiled = run("pdflatex -interaction=nonstopmode -halt-on-error paper.tex");
    CHECK_MESSAGE(compiled.status == 0, compiled.output);
    CHECK_MESSAGE(!mentions(compiled.output, "Overfull"), compiled.output);
    CHECK(!mentions(read("paper.log"), "Missing character"));
    return read("points.tex");
  }
};

const std::string delayed_logistic = "par tau=1\nx' = x*(1 - x(t-tau))\n";

TEST_CASE_FIXTURE(LatexShell, "the LaTeX table has the critical delay and Hassard's quantities") {
  const std::string table = table_of(delayed_logistic, "--vary tau=0:2");
  for (const char* part :
       {"$\\tau$", "H$_{1}^{*}$ & supercritical Hopf & $1.570796$", "$\\mu_2$", "$0.74248$"})
    CHECK_MESSAGE(mentions(table, part), table);
}

TEST_CASE_FIXTURE(LatexShell,
                  "the LaTeX table sets names as symbols, escapes the rest, and is divided to fit") {
  const std::string table = table_of(
      "par τ₁=1\nN_max' = N_max*(1 - N_max(t-τ₁))\nprey_eaten' = 1e-7*N_max - prey_eaten\nbeta2' = N_max - "
      "beta2\n"
      "Ω_mu' = -1e9*N_max - Ω_mu\nu[1..12]' = N_max - j*u[j]\n",
      "--vary τ₁=0:2 --at τ₁=1.8");
  for (const char* part : {"$\\tau_{1}$", "$N_{\\mathrm{max}}$", "prey\\_eaten", "$\\beta_{2}$",
                           "$\\Omega_{\\mu}$", "$u_{8}$", "10^{-7}"})
    CHECK_MESSAGE(mentions(table, part), part, table);

  const std::string many = table_of(delayed_logistic, "--vary tau=0:600 --no-cycles");
  CHECK(mentions(many, "H$_{96}$"));  // They lie at pi / 2 + 2 pi k.
  CHECK(mentions(table_of(delayed_logistic, "--vary tau=0:1"), "No special point"));
}

TEST_CASE_FIXTURE(LatexShell,
                  "the LaTeX table prints whatever another program has called a state or a point") {
  write("other.json", R"({"format": "taufold-result", "version": 1, "command": "equilibria", "warnings": [],
    "model": {"source": "", "parameters": {}, "states": ["50% & #$", "\\x{^~", "é_ß", "u[1,2]"]},
    "points": [{"id": 1, "kind": "equilibrium", "label": "[*",
                "state": {"50% & #$": 1, "\\x{^~": 2, "é_ß": 3, "u[1,2]": 4}}]})");
  REQUIRE(run("taufold plot other.json --out points.tex").status == 0);
  const std::string table = checked_table();
  for (const char* part : {R"(50\% \& \#\$)", R"(\texttt{\char92}x\{)", R"(\'{e}\_U+00DF)", "$u_{1,2}$"})
    CHECK_MESSAGE(mentions(table, part), part, table);
}

TEST_CASE_FIXTURE(LatexShell, "plot makes no folder of a name that means a file") {
  write("model.ode", delayed_logistic);
  REQUIRE(run("taufold equilibria model.ode --out rest && taufold simulate model.ode --time 1 --out orbit")
              .status == 0);
  for (const auto& each : {std::pair{"orbit --out a.docx", "end it with /"},
                           {"orbit --out a.tex", "'simulate' has none"},
                           {"rest rest --out a.tex", "one result"},
                           {"rest --y x --out a.tex", "is for figures"}}) {
    const Outcome outcome = run(std::string("taufold plot ") + each.first);
    CHECK(outcome.status == 2);
    CHECK_MESSAGE(mentions(outcome.errors, each.second), outcome.errors);
  }
  CHECK(mentions(run("taufold equilibria model.ode --out a.tex").errors, "taufold plot FOLDER"));
  CHECK(names() == std::set<std::string>{"model.ode", "orbit", "rest"});
  CHECK(run("taufold plot orbit --out a.new/ && taufold plot orbit --out r=0.5 && taufold plot rest --out "
            "a.tex")
            .status == 0);
  CHECK(mentions(read("a.tex"), "unstable (1)"));
}

}  // namespace
}  // namespace taufold::testing
