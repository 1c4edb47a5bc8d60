// Files as each version of the format saved them, with most rows of their branches left out.
#include <doctest/doctest.h>

#include <nlohmann/json.hpp>

#include "output/sweep/saved_sweep.hpp"
#include "result/files.hpp"
#include "taufold/output.hpp"

namespace taufold::testing {

TEST_CASE("a saved result opens with every value that it holds") {
  for (const std::string name : {"diagram", "plane", "roots", "simulate"}) {
    const std::string saved = results::read_file("tests/output/saved/1/" + name + ".json");
    const Result result = from_json(saved);
    const auto rewritten = nlohmann::json::parse(to_json(result));
    for (const auto& change : nlohmann::json::diff(nlohmann::json::parse(saved), rewritten)) {
      INFO(name, ": ", change.dump());
      CHECK(change["op"] == "add");
    }
    CHECK(Model::from_text(result.source).states() == result.states);
  }
}

TEST_CASE("a result that was saved without labels and thresholds is given them") {
  const Result result = read_result("tests/output/saved/1/diagram.json");
  const auto hopf = std::ranges::find(result.points, "H1", &Point::label);
  REQUIRE(hopf != result.points.end());
  CHECK(hopf->kind == Kind::hopf);
  CHECK(hopf->threshold);
  CHECK(read_result("tests/output/saved/1/roots.json").points.at(0).label == "E1");
}

TEST_CASE("a saved sweep opens with every value that it holds") {
  const std::string path = "tests/output/saved/1/sweep.json";
  const std::string saved = results::read_file(path);
  const PlotSettings settings{.y = {"yield"}};
  // x = 0 is unstable if h < 1, and x = 1 - h if (1 - h) tau > pi / 2.
  const std::map<std::string, std::vector<double>> columns{{"cell", {0, 0, 1, 2, 2, 3}},
                                                           {"state:x", {0, 1, 0, 0, 1, 0}},
                                                           {"aux:yield", {0, 0, 0, 0, 0, 0}},
                                                           {"unstable", {1, 0, 0, 1, 2, 0}},
                                                           {"status", {0, 0, 0, 0, 0, 0}}};
  const auto streamed = output::stream_saved_sweep(path, settings);
  CHECK((streamed && streamed->columns == columns));
  CHECK(output::parse_saved_sweep(saved, path, settings).columns == columns);

  auto header = nlohmann::json::parse(saved);
  for (const char* key : {"shape", "grid"}) header.erase(key);
  for (const auto& change : nlohmann::json::diff(header, nlohmann::json::parse(to_json(from_json(saved)))))
    CHECK(change["op"] == "add");
  const std::string map = draw_saved_figures(std::vector<std::filesystem::path>{path}).at(0).content;
  for (const char* label : {">stable<", "2 equilibria, 1 stable", "2 equilibria, none stable"})
    CHECK(map.find(label) != std::string::npos);
}

}  // namespace taufold::testing
