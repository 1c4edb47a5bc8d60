#include <doctest/doctest.h>

#include <bit>
#include <cmath>
#include <nlohmann/json.hpp>
#include <random>

#include "taufold/output.hpp"
#include "tests/output/sample_results.hpp"
#include "tests/scratch.hpp"

namespace taufold::testing {
namespace {

auto members(const Trajectory& t) { return std::tie(t.t, t.state, t.aux); }

bool same_solution(const Solution& a, const Solution& b) {
  const auto plain = [](const Solution& s) {
    return std::tie(s.parameters, s.state, s.aux, s.unstable, s.roots, s.omega, s.speed, s.l1, s.coefficients,
                    s.period, s.min, s.max, s.multipliers, s.winding, s.trivial_multiplier);
  };
  return plain(a) == plain(b) && members(a.profile) == members(b.profile);
}

std::string reading_error(const std::string& text) {
  try {
    from_json(text, "r.json");
  } catch (const InputError& error) {
    return error.what();
  }
  return "";
}

std::string edited_diagram(const std::string& pointer, const nlohmann::json& value) {
  auto document = nlohmann::json::parse(to_json(sample_diagram()));
  document[nlohmann::json::json_pointer(pointer)] = value;
  return document.dump();
}

}  // namespace

TEST_CASE("the turns of an angle and the trivial multiplier are written and read back") {
  Result result = sample_diagram();
  Solution& cycle = result.branches[1].solutions[0];
  cycle.winding = {0, -2};
  cycle.trivial_multiplier = 1;
  const std::string text = to_json(result);
  CHECK(nlohmann::json::parse(text)["branches"][1]["winding"].dump() == R"({"x":[0,null],"τ":[-2,null]})");
  const Result read = from_json(text, "r.json");
  CHECK(std::ranges::equal(read.branches[1].solutions, result.branches[1].solutions, same_solution));
}

TEST_CASE("branches hold columns, and points the same keys as single values") {
  const auto document = nlohmann::json::parse(to_json(sample_diagram()));
  const auto at = [&](const char* pointer) {
    return document.at(nlohmann::json::json_pointer(pointer)).dump();
  };
  CHECK(at("/format") == R"("taufold-result")");
  CHECK(at("/version") == "1");
  CHECK(at("/model/parameters/q") == "0.1");
  CHECK(at("/branches/0/ends") == R"(["range","domain"])");
  CHECK(at("/branches/0/parameters") == R"({"p":[0.5,1,2]})");
  CHECK(at("/branches/0/unstable") == "[0,0,2]");
  CHECK(at("/branches/0/criticality") == R"([null,"supercritical",null])");
  CHECK(at("/branches/1/unstable") == "[0,null]");
  CHECK(at("/branches/1/max/x") == "[2,null]");
  CHECK(at("/points/0/parameters/p") == "1");
  CHECK(at("/points/0/criticality") == R"("supercritical")");
  CHECK(at("/points/0/roots/0") == "[-1,2]");
  CHECK(at("/points/1/profile/state/x") == "[0,2,0]");
  CHECK_FALSE(document["points"][0].contains("period"));
  CHECK(nlohmann::json::parse(to_json(sample_plane()))["regions"][0]["boundary"].dump() ==
        R"({"p":[0,4,4,0],"q":[0,0,8,0]})");
}

TEST_CASE("a result reads back as it was") {
  for (const Result& result : {sample_diagram(), sample_plane(), sample_roots(), sample_simulation()}) {
    const Result copy = from_json(to_json(result));
    CHECK(to_json(copy) == to_json(result));
    CHECK(copy.source == result.source);
    CHECK(copy.parameters == result.parameters);
    CHECK(members(copy.trajectory) == members(result.trajectory));
    REQUIRE(copy.branches.size() == result.branches.size());
    for (size_t i = 0; i < copy.branches.size(); ++i) {
      CHECK(std::ranges::equal(copy.branches[i].solutions, result.branches[i].solutions, same_solution));
    }
    CHECK(std::ranges::equal(copy.points, result.points, same_solution, &Point::solution, &Point::solution));
  }
  CHECK(from_json(to_json(sample_plane())).regions.at(0).holes == sample_plane().regions[0].holes);
}

TEST_CASE("the cycles of a region are read back") {
  Result plane = sample_plane();
  Region& region = plane.regions.at(0);
  const std::vector<double> state(plane.states.size(), 1.0);
  region.cycles.push_back({.parameters = {region.sample[0], region.sample[1]},
                           .state = state,
                           .unstable = 0,
                           .period = 7.5,
                           .min = state,
                           .max = state});
  const Result copy = from_json(to_json(plane));
  REQUIRE(copy.regions.at(0).cycles.size() == 1);
  CHECK(copy.regions[0].cycles[0].period == 7.5);
  CHECK(copy.regions[0].cycles[0].max == state);
}

TEST_CASE("a document without ranges takes them from its columns") {
  const std::string head = R"({"format": "taufold-result", "version": 1, "command": "diagram", "warnings": [],
      "model": {"source": "", "states": ["x"], "parameters": {}}, "points": [], )";
  const Result line = from_json(head + R"("branches": [
      {"id": 1, "kind": "equilibrium", "ends": ["range", "range"], "parameters": {"p": [2, 1]},
       "state": {"x": [0, 0]}, "unstable": [0, 0]},
      {"id": 2, "kind": "cycle", "ends": ["joined", "range"], "parameters": {"p": [2, 5]},
       "period": [1, 1], "min": {"x": [0, -1]}, "max": {"x": [0, 1]}}]})");
  REQUIRE(line.ranges.size() == 1);
  CHECK(std::pair(line.ranges[0].low, line.ranges[0].high) == std::pair(1.0, 5.0));

  const Result plane = from_json(head + R"("branches": [], "regions": [
      {"boundary": {"q": [0, 4, 4, 0], "p": [1, 1, 8, 1]}, "sample": {"p": 2, "q": 3},
       "equilibria": [{"state": {"x": 1}, "unstable": 2}]}]})");
  CHECK(plane.ranges.at(0).name == "q");
  CHECK(plane.regions.at(0).label == "no stable equilibrium");
  CHECK(plane.regions.at(0).equilibria.at(0).parameters == std::vector{3.0, 2.0});
  CHECK(mentions(reading_error(head + R"("branches": []})"), "ranges"));
}

TEST_CASE("every finite number survives, and the others become null") {
  std::mt19937_64 bits(1);
  Result result = sample_header("simulate");
  std::vector<double> values;
  while (values.size() < 5000) {
    if (const auto value = std::bit_cast<double>(bits()); std::isfinite(value)) values.push_back(value);
  }
  result.trajectory = {values, {values, values}};
  result.trajectory.state[1][0] = HUGE_VAL;
  const Result copy = from_json(to_json(result));
  CHECK(copy.trajectory.state[0] == values);
  CHECK(std::isnan(copy.trajectory.state[1][0]));
}

TEST_CASE("a file name that is not UTF-8 still gives valid JSON") {
  Result result = sample_roots();
  result.model_name = "caf\xE9.ode";
  CHECK(from_json(to_json(result)).model_name == "caf\uFFFD.ode");
}

TEST_CASE("a damaged result is refused, with the place") {
  CHECK(mentions(reading_error(""), "empty"));
  CHECK(mentions(reading_error("{\n  oops"), "r.json:2:3: error:"));
  CHECK(mentions(reading_error("[1, 2]"), "not a result"));
  CHECK(mentions(reading_error("[1e999]"), "too large"));
  CHECK(mentions(reading_error(std::string(100000, '[')), "nests deeper"));
  CHECK(mentions(reading_error(edited_diagram("/version", 2)), "version 2"));
  CHECK(mentions(reading_error(edited_diagram("/branches/0/state/x", {1, 2})),
                 "branches[0].state.x should be a list of 3"));
  CHECK(mentions(reading_error(edited_diagram("/points/0/kind", "hop")), "points[0].kind"));
  CHECK(mentions(reading_error(edited_diagram("/points/0/branch", 3)), "points[0].branch"));
  CHECK(mentions(reading_error(edited_diagram("/points/0/omega", "2")), "should be a number"));
  CHECK(mentions(reading_error(edited_diagram("/ranges/0/low", -1)), "logarithmic"));
  CHECK(mentions(reading_error(edited_diagram("/model/states/1", "x")), "repeated"));
  const std::string whole = to_json(sample_diagram());
  for (size_t size = 1; size + 1 < whole.size(); size += 13) {
    CHECK(mentions(reading_error(whole.substr(0, size)), "ends too early"));
  }
}

TEST_CASE("labels, thresholds, types and directions are written and read back") {
  Result result = sample_diagram();
  result.points[0] = {.id = 1,
                      .kind = Kind::branch,
                      .solution = sample_equilibrium({1.5}, 1),
                      .label = "R0",
                      .threshold = true,
                      .type = BranchPointType::pitchfork,
                      .direction = BranchPointDirection::backward};
  const Point read = from_json(to_json(result)).points[0];
  CHECK((read.label == "R0" && read.threshold));
  CHECK((read.type == BranchPointType::pitchfork && read.direction == BranchPointDirection::backward));
  CHECK(mentions(reading_error(edited_diagram("/points/0/type", "spoon")), "a type of branch point"));

  const Scratch scratch;
  write_result(result, scratch.path());
  CHECK(mentions(scratch.read("points.csv"), ",label,threshold,type,direction\n"));
  CHECK(mentions(scratch.read("points.csv"), ",R0,true,pitchfork,backward\n"));
}

TEST_CASE("the table lists the thresholds, however many points there are") {
  Result result = sample_diagram();
  result.points.resize(1000, result.points.front());
  result.points.back().label = "H1";
  result.points.back().threshold = true;
  CHECK(mentions(to_table(result), " H1 * "));
}

TEST_CASE("the table gives the widest stable stretches, and a narrow one once") {
  Result result = sample_diagram();
  std::vector<Solution>& rows = result.branches[0].solutions = {};
  const auto add_stretch = [&](double low, double high) {
    rows.insert(rows.end(),
                {sample_equilibrium({low}, 0), sample_equilibrium({high}, 0), sample_equilibrium({high}, 1)});
  };
  for (int i = 0; i < 5; ++i) add_stretch(1, 1 + 1e-9);
  add_stretch(2, 3);
  CHECK(mentions(to_table(result), " near 1, 2 to 3 "));
  for (const double low : {4, 6, 8}) add_stretch(low, low + 1);
  CHECK(mentions(to_table(result), " 2 to 3, 4 to 5, 6 to 7, 8 to 9, ..."));
}

TEST_CASE("the table shows what was found") {
  const std::string diagram = to_table(sample_diagram());
  CHECK(mentions(diagram, "2 branches, 3 special points"));
  CHECK(mentions(diagram, "0.5 to 1"));
  CHECK(mentions(diagram, "omega 2, speed 0.5, l1 -0.25, supercritical"));
  CHECK(mentions(diagram, "note: a note"));
  const std::string roots = to_table(sample_roots());
  CHECK(mentions(roots, "λ^2 + 2 λ + 5"));
  CHECK(mentions(roots, "4 roots right of -4"));
  CHECK(mentions(to_table(sample_plane()), "stable: x, τ > 0"));

  Result crowded = sample_diagram();
  crowded.points.resize(1000, crowded.points.front());
  CHECK(mentions(to_table(crowded), "and 940 more"));
}

}  // namespace taufold::testing
