#include "tests/diagram/diagram_support.hpp"

namespace taufold::testing {
namespace {

TEST_CASE("a straight branch that ends on a face does not bend into it, whatever the range") {
  // Each level of a food chain dies out where the one below it can just feed it.
  const Model model = Model::from_text(
      "par p=0\n"
      "x' = x*(0.726*(1 - x) - 1.79*y - p)\n"
      "y' = y*(1.79*x - 0.242 - 0.04*y - 0.672*z)\n"
      "z' = z*(0.672*y - 0.233 - 0.203*z)\n"
      "domain x >= 0, y >= 0, z >= 0");
  const auto harvest = [](double y) { return 0.726 * (1 - (0.242 + 0.04 * y) / 1.79) - 1.79 * y; };
  for (int percent = 145; percent <= 165; ++percent) {
    const Result result = complete_diagram(model, {.vary = {{"p", 0, percent / 100.0}}});
    check_places(result, Kind::branch, {harvest(0.233 / 0.672), harvest(0), 0.726});
  }
}

}  // namespace
}  // namespace taufold::testing
