// Labels, thresholds, and the answer with which the table starts.
#include "taufold/output.hpp"
#include "tests/diagram/point_lookup.hpp"
#include "tests/scratch.hpp"

namespace taufold::testing {
namespace {

void check_table_says(const Result& result, std::initializer_list<const char*> sentences) {
  const std::string table = to_table(result);
  for (const char* sentence : sentences) CHECK_MESSAGE(mentions(table, sentence), sentence, "\n", table);
}

}  // namespace

TEST_CASE("the critical delay is H1, though an unstable equilibrium has an earlier Hopf point") {
  // y = 0 is unstable, and x has its Hopf point there at tau = pi / 4. With y = 1 it is at pi / 2.
  const Result result =
      cycle_diagram("par tau=1\nx' = x*(2 - x(t-tau) - y)\ny' = y*(1 - y)\ndomain x >= 0, y >= 0",
                    {.vary = {{"tau", 0, 2}}});
  CHECK(thresholds_of(result) == "H1");
  CHECK(labelled(result, "H1").solution.parameters[0] == within(full_turn / 4));
  CHECK(labelled(result, "H2").solution.parameters[0] == within(full_turn / 8));
  check_table_says(result, {"points\n\n  The equilibrium with x, y > 0 (branch ",
                            "is stable for 0 ≤ tau < 1.570796.\n    It loses stability at H1, tau",
                            "H1, tau = 1.570796 (supercritical Hopf, omega = 1), to a stable cycle.\n",
                            "is stable for 1.570796 < tau ≤ 2.", " H1 * ", "-0.214131 - 0.263644i"});
}

TEST_CASE("a subcritical Hopf point and a fold of cycles enclose bistability") {
  const Result result = cycle_diagram("par p=0\n" + ring("p + 2*q - q^2"), {.vary = {{"p", -2, 1}}});
  CHECK(thresholds_of(result) == "H1 LPC1");
  check_table_says(result, {"It begins at LPC1, p = -1 (fold of cycles).", "(subcritical Hopf, omega = 1).",
                            "(bistability) for -1 < p < "});
}

TEST_CASE("a fold is a threshold only if one of its halves is stable, and a folded branch shows its extent") {
  const std::string fold = "par p=0\nx' = p - 1 - x^2\n";
  const Result result = complete_diagram(fold, {.vary = {{"p", 0, 30}}, .at = {{"p", 5}}});
  CHECK(thresholds_of(result) == "LP1");
  check_table_says(result, {"equilibrium  1     30  range at 30, range",
                            "No stable equilibrium was found for 0 ≤ p < 1."});
  CHECK(thresholds_of(complete_diagram(fold + "y' = y", {.vary = {{"p", 0, 30}}})).empty());
}

TEST_CASE("a fold with a second zero root is a threshold, and a narrow bistability is told of") {
  CHECK(thresholds_of(complete_diagram("par p=0\nx' = y\ny' = p - x + x^2 + (x - 0.5)*y",
                                       {.vary = {{"p", -1, 1}}})) == "LP1");
  // The folds are at 2 (e / 3)^(3/2).
  check_table_says(complete_diagram("par p=0\nx' = p + 3e-4*x - x^3", {.vary = {{"p", -10, 13}}}),
                   {"(bistability) for -2e-06 < p < 2e-06."});
}

TEST_CASE("a point is a threshold for any branch through it") {
  // A stable cycle leaves an equilibrium, and doubles.
  const Result doubling =
      cycle_diagram("par p=0, a=0.5\n" + ring("p - q") + twisted_plane, {.vary = {{"p", -0.2, 0.5}}});
  CHECK(thresholds_of(doubling) == "H1 PD1");
  // The stable cycle ends where a stable equilibrium is born on it.
  const Result snic =
      cycle_diagram("par p=0\nq = x^2 + y^2\nx' = x*(1 - q) - y*(p - y)\ny' = y*(1 - q) + x*(p - y)",
                    {.vary = {{"p", 0.5, 2}}});
  CHECK(thresholds_of(snic) == "LP1 SNIC1");
  check_table_says(snic, {"It ends at LP1, p = 1 (fold), giving way to a stable cycle."});
}

TEST_CASE("the twins of a symmetry are told of together") {
  const Result result = complete_diagram("par r=1\nx' = 10*(y - x)\ny' = x*(r - z) - y\nz' = x*y - 8/3*z",
                                         {.vary = {{"r", 0.5, 30}}});
  CHECK(thresholds_of(result) == "BP1 H1 H2");
  // The Hopf points are at 470 / 19.
  check_table_says(result, {"(supercritical pitchfork), to two equilibria.",
                            "are stable for 1 < r < 24.73684.", "They lose stability at H1 and H2"});
}

TEST_CASE("the answer for a map tells of a cascade at once, and of chaos") {
  const Result result =
      cycle_diagram("par r=1\nx(n+1) = r*x*(1 - x)\ndomain 0 <= x <= 1", {.vary = {{"r", 0.5, 4}}});
  CHECK(labelled(result, "PD2").solution.parameters[0] == within(1 + std::sqrt(6.0)));
  CHECK(labelled(result, "LPC1").threshold);
  check_table_says(result, {"The fixed point with x = 0 (branch 1) is stable for 0.5 ≤ r < 1.",
                            "(forward transcritical), to the fixed point with x > 0.",
                            "with doublings at PD2, PD3", "Simulation finds chaos from r = 3.5"});
  const std::string table = to_table(result);
  CHECK(std::count(table.begin(), table.begin() + table.find("branch  kind"), '\n') < 15);
}

TEST_CASE("thresholds of forced, neutral and diffusing models") {
  CHECK(thresholds_of(cycle_diagram("par w=1\nx' = v\nv' = -0.1*v - x - x^3 + 0.3*cos(w*t)",
                                    {.vary = {{"w", 1, 2}}})) == "LPC1 LPC2");
  // The roots have |z + 2| = |c z| where they are on the axis, which needs c > 1.
  CHECK(thresholds_of(complete_diagram("par c=0\nx' = -2*x - c*x'(t-1)", {.vary = {{"c", 0, 1.5}}})) ==
        "ES1");
  const Result turing = complete_diagram(
      "par b=1\nspace 0 < z < pi\nu' = 0.1*laplacian(u) + 2 - (b + 1)*u + u^2*v\nv' = laplacian(v) + b*u - "
      "u^2*v",
      {.vary = {{"b", 1, 6}}});
  CHECK(thresholds_of(turing) == "T1");
  // Mode k is critical at b = 1 + 0.1 k^2 + 0.4 + 4 / k^2, first for k = 3.
  CHECK(labelled(turing, "T1").solution.parameters[0] == within(2.3 + 4.0 / 9));
}

TEST_CASE(
    "in a plane the thresholds lie on the edge of stability, and a double Hopf point shows both "
    "frequencies") {
  const std::string pairs =
      "par a=0, b=0\nx' = a*x - y - x^3\ny' = x + a*y\nu' = b*u - 2.5*v - u^3 - u*x^2\nv' = 2.5*u + b*v\n";
  const DiagramSettings box{.vary = {{"a", -0.4, 0.1}, {"b", -0.1, 0.1}}};
  const Result result = complete_diagram(pairs, box);
  CHECK(thresholds_of(result) == "HH1");
  check_table_says(result,
                   {"In 40% of the box", "Hopf, branches 1 and 2, supercritical", "omega1 2.5, omega2 1\n"});
  const Result unstable = complete_diagram(pairs + "z' = z", box);
  CHECK(!labelled(unstable, "HH1").threshold);
}

}  // namespace taufold::testing
