// Models with corners, jumps, narrow windows and singular ends. Every expected value is a closed form.
#include "tests/diagram/diagram_support.hpp"

namespace taufold::testing {
namespace {

bool has_row_at(const Branch& branch, double p, double x) {
  return std::ranges::any_of(branch.solutions, [&](const Solution& row) {
    return std::hypot(row.parameters[0] - p, row.state[0] - x) < 1e-12;
  });
}

// A pair of roots mu +- i that is unstable for |p - 3.21| < width sqrt(ln 2).
std::string window_model(const std::string& width) {
  return "par p=0\nmu = -1 + 2*exp(-((p-3.21)/" + width + ")^2)\nx' = mu*x - y - x^3\ny' = x + mu*y - y^3";
}

TEST_CASE("rough models: saturated feedback gives one Z-shaped branch") {
  for (const char* rest : {"x + p))", "x(t-1) + p))", "x + p))\ndomain x>=0"}) {
    const Result result =
        complete_diagram(std::string("par p=0\nx' = -x + max(0, min(1, 2*") + rest, {.vary = {{"p", -2, 1}}});
    REQUIRE(result.branches.size() == 1);
    const Branch& branch = result.branches[0];
    CHECK(branch.ends == std::array{End::range, End::range});
    CHECK(has_row_at(branch, 0, 0));
    CHECK(has_row_at(branch, -1, 1));
    CHECK(has_note(result, "p = -1, 0"));
    for (const Solution& row : branch.solutions) {
      const double x = row.state[0];
      CHECK(std::abs(x - std::clamp(2 * x + row.parameters[0], 0.0, 1.0)) < 1e-12);
      if (x > 1e-9 && x < 1 - 1e-9) CHECK(row.unstable == 1);
    }
  }
}

TEST_CASE("rough models: a loop with four corners closes") {
  const Result result = complete_diagram("par p=0\nx' = 1 - abs(x) - abs(p)", {.vary = {{"p", -2, 2}}});
  REQUIRE(result.branches.size() == 1);
  CHECK(result.branches[0].ends[0] == End::closed);
  for (const double side : {-1.0, 1.0}) {
    CHECK(has_row_at(result.branches[0], side, 0));
    CHECK(has_row_at(result.branches[0], 0, side));
  }
}

TEST_CASE("rough models: the branches of a piecewise linear network pass every corner") {
  const Result result = complete_diagram(
      "par p=0\n"
      "x' = -x + min(1, abs(1.72*x - 2.35*y + 2*z + 0.61*p - 0.92/3))\n"
      "y' = -y + min(1, abs(-0.34*x + 1.31*y + 1.43*z - 1.55*p + 0.21))\n"
      "z' = -z + min(1, abs(-1.67*x + 2.37*y - 0.28*z + 2.07*p + 0.38))",
      {.vary = {{"p", -2, 2}}});
  REQUIRE(!result.branches.empty());
  // The equations are continuous and the states bounded, so no branch can end inside the range.
  for (const Branch& branch : result.branches) {
    for (const End end : branch.ends) CHECK((end == End::range || end == End::closed));
  }
}

TEST_CASE("rough models: a branch ends where the equations jump") {
  const Result result =
      complete_diagram("par h=0.1\nx' = if(x>0.5)then(2-x)else(h-x)", {.vary = {{"h", 0, 1}}});
  REQUIRE(result.branches.size() == 2);
  for (const Branch& branch : result.branches) {
    const bool low = branch.solutions.front().state[0] < 1;
    CHECK(branch.ends == std::array{End::range, low ? End::domain : End::range});
    CHECK(branch.solutions.back().parameters[0] == doctest::Approx(low ? 0.5 : 1).epsilon(1e-12));
    for (const Solution& row : branch.solutions)
      CHECK(row.state[0] == doctest::Approx(low ? row.parameters[0] : 2));
  }
}

TEST_CASE("rough models: every stair is a branch") {
  const Result result = complete_diagram("par p=0\nx' = floor(10*p) - x", {.vary = {{"p", 0.05, 0.95}}});
  REQUIRE(result.branches.size() == 10);
  for (int stair = 0; stair < 10; ++stair) {
    const auto branch = std::ranges::find_if(result.branches, [&](const Branch& each) {
      return std::abs(each.solutions[0].state[0] - stair) < 1e-9;
    });
    REQUIRE(branch != result.branches.end());
    CHECK(branch->solutions.front().parameters[0] == doctest::Approx(std::max(0.05, stair / 10.0)));
    CHECK(branch->solutions.back().parameters[0] == doctest::Approx(std::min(0.95, (stair + 1) / 10.0)));
  }
}

TEST_CASE("rough models: a window of instability within one step is found") {
  const double half = std::sqrt(std::log(2.0));
  check_places(complete_diagram(window_model("0.05"), {.vary = {{"p", 0, 10}}}), Kind::hopf,
               {3.21 - 0.05 * half, 3.21 + 0.05 * half});
  check_places(complete_diagram(window_model("0.0001"), {.vary = {{"p", 0, 10}}, .at = {{"p", 3.21}}}),
               Kind::hopf, {3.21 - 1e-4 * half, 3.21 + 1e-4 * half});
}

TEST_CASE("rough models: close zeros of a watched quantity are both found") {
  const auto watched = [](const std::string& quantity) {
    return complete_diagram("par p=0\nx' = p - x\naux w = " + quantity,
                            {.vary = {{"p", 0, 1}}, .watch = {"w"}});
  };
  check_places(watched("(x-0.5)*(x-0.501)"), Kind::watch, {0.5, 0.501});
  check_places(watched("(0.3-x)*(x-0.30002)"), Kind::watch, {0.3, 0.30002});
  check_places(watched("(x-0.5)^2 + 1e-9"), Kind::watch, {});
}

TEST_CASE("rough models: x = ln p is unbounded, and every row is true") {
  for (const char* text : {"par p=0.5\nx' = ln(p) - x", "par p=0.5\nx' = p - exp(x)"}) {
    const Result result = complete_diagram(text, {.vary = {{"p", 0, 1}}});
    REQUIRE(result.branches.size() == 1);
    CHECK(result.branches[0].ends == std::array{End::unbounded, End::range});
    for (const Solution& row : result.branches[0].solutions)
      CHECK(row.state[0] == doctest::Approx(std::log(row.parameters[0])).epsilon(1e-7));
  }
}

TEST_CASE("rough models: the turn of an angle is no edge") {
  const std::string text = "par p=0\nx' = p - sin(x)";
  CHECK(complete_diagram(text, {.vary = {{"p", -2, 2}}}).branches.at(0).ends ==
        std::array{End::closed, End::closed});
  for (const Branch& branch : complete_diagram(text, {.vary = {{"p", -0.5, 0.5}}}).branches) {
    for (const End end : branch.ends) CHECK((end == End::range || end == End::joined));
  }
}

TEST_CASE("rough models: a Hopf point on a fold has no speed") {
  // Roessler's system with a = b has both at c = 2 a.
  const Result result = complete_diagram("par c=2\nx' = -y - z\ny' = x + 0.2*y\nz' = 0.2 + z*(x - c)",
                                         {.vary = {{"c", 0.3, 1}}});
  check_places(result, Kind::hopf, {0.4});
  CHECK(!solutions_of_kind(result, Kind::hopf).at(0).speed);
}

TEST_CASE("rough models: a centre gets a note, and a focus none") {
  const auto undecided = [](const std::string& prey) {
    const Result result =
        complete_diagram("par a=1\ny' = y*(x-1)\ndomain x>=0, y>=0\nx' = " + prey, {.vary = {{"a", 0.5, 2}}});
    return has_note(result, "does not decide stability");
  };
  CHECK(undecided("x*(a - y)"));
  CHECK(!undecided("x*(a - y - 0.1*x)"));
}

}  // namespace
}  // namespace taufold::testing
