#include "attractors/symmetries.hpp"

#include <numbers>

#include "tests/attractors/searches.hpp"

namespace taufold::attractors {
namespace {

std::vector<Symmetry> symmetries_of(const std::string& text) {
  const auto system = model::make_system(Model::from_text(text), model::Purpose::diagram);
  return find_symmetries(system, std::vector<double>(system.size(), 1), {});
}

}  // namespace

TEST_CASE("symmetries: changes of sign, permutations, and none") {
  const auto lorenz = symmetries_of("x'=10*(y-x)\ny'=x*(28-z)-y\nz'=x*y-8/3*z");
  REQUIRE(lorenz.size() == 1);
  CHECK(lorenz[0].targets == std::vector{0, 1, 2});
  CHECK(lorenz[0].signs == std::vector<double>{-1, -1, 1});

  const auto ring = symmetries_of("x'=1-x*y(t-1)\ny'=1-y*z(t-1)\nz'=1-z*x(t-1)\ndomain x>=0, y>=0, z>=0");
  REQUIRE(ring.size() == 2);
  CHECK(ring[0].targets == std::vector{1, 2, 0});
  CHECK(ring[1].targets == std::vector{2, 0, 1});

  CHECK(symmetries_of("x'=1-x*y(t-1)\ny'=1-y*x(t-2)\ndomain x>=0, y>=0").empty());
  CHECK(symmetries_of("x'=-y-z\ny'=x+0.2*y\nz'=0.2+z*(x-5.7)").empty());
}

TEST_CASE("symmetries: an odd oscillator under a cosine, and the image of a response") {
  const auto found = symmetries_of("x'=y\ny'=-y-x^3+cos(t)");
  REQUIRE(found.size() == 1);
  CHECK(near(found[0].time_shift, std::numbers::pi, 1e-12));

  Attractor cycle{.profile = {{}, {{}, {}}}, .winding = {0, 0}};
  for (int k = 0; k <= 100; ++k) {
    const double time = k * std::numbers::pi / 50;
    cycle.profile.times.push_back(time);
    cycle.profile.states[0].push_back(1 + std::cos(time));
    cycle.profile.states[1].push_back(-std::sin(time));
  }
  const Samples image = image_of(cycle, found[0]).profile;
  CHECK(image.times.back() == cycle.profile.times.back());
  for (std::size_t row = 0; row < image.times.size(); ++row)
    CHECK(std::abs(image.states[0][row] - (std::cos(image.times[row]) - 1)) < 1e-9);
}

}  // namespace taufold::attractors
