#include "diagram/line/face_starts.hpp"

#include <algorithm>

namespace taufold::diagram {
namespace {

// The logarithm of an absent population: no simulation lasts long enough for it to come back.
constexpr double absent_logarithm = -1e5;
// The others are pushed by up to this share of their values.
constexpr double face_push = 0.1;

}  // namespace

std::vector<attractors::Samples> starts_in_faces(const equilibria::Domain& domain,
                                                 const attractors::Query& query) {
  std::vector<attractors::Samples> starts;
  for (const attractors::KnownEquilibrium& equilibrium : query.equilibria) {
    const std::vector<double>& state = equilibrium.state;
    std::vector<bool> absent(state.size());
    for (std::size_t i = 0; i < state.size(); ++i) absent[i] = domain.pinnable()[i] && state[i] == 0;
    const auto grows = [](auto root) { return root.real() > 0 && root.imag() != 0; };
    const auto is_in_face = [&](const attractors::KnownCycle& cycle) {
      for (std::size_t i = 0; i < state.size(); ++i) {
        if (absent[i] && std::ranges::max(cycle.profile.states[i]) != 0) return false;
      }
      return true;
    };
    const auto absentees = std::ranges::count(absent, true);
    if (absentees == 0 || absentees == std::ssize(state) || std::ranges::none_of(equilibrium.roots, grows) ||
        std::ranges::any_of(query.cycles, is_in_face))
      continue;
    attractors::Samples& start = starts.emplace_back(attractors::Samples{{0, 1}, {}, absent});
    for (std::size_t i = 0; i < state.size(); ++i) {
      const double pushed = state[i] * (1 - face_push * equilibria::quasi_random(1, static_cast<int>(i)));
      start.states.emplace_back(2, absent[i] ? absent_logarithm : pushed);
    }
  }
  return starts;
}

}  // namespace taufold::diagram
