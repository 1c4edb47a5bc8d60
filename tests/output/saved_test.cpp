// Files as each version of the format saved them, with most rows of their branches left out.
#include <doctest/doctest.h>

#include <nlohmann/json.hpp>

#include "output/files.hpp"
#include "output/sweep/saved_sweep.hpp"
#include "taufold/output.hpp"

namespace taufold::testing {

TEST_CASE("a saved result opens with every value that it holds") {
  for (const std::string name : {"diagram", "plane", "roots", "simulate"}) {
    const std::string saved = output::read_file("tests/output/saved/1/" + name + ".json");
    const Result result = from_json(saved);
    const auto rewritten = nlohmann::json::parse(to_json(result));
    for (const auto& change : nlohmann::json::diff(nlohmann::json::parse(saved), rewritten)) {
      INFO(name, ": ", change.dump());
      CHECK(change["op"] == "add");
    }
    CHECK(Model::from_text(result.source).states() == result.states);
  }
}

TEST_CASE("a saved sweep opens") {
  CHECK(output::stream_saved_sweep("tests/output/saved/1/sweep.json", {}).has_value());
}

}  // namespace taufold::testing
