#include <fmt/format.h>

#include <algorithm>

#include "tests/diagram/region_lookup.hpp"
#include "tests/robustness/checks.hpp"

namespace taufold::robustness {
namespace {

// A place is away from the edges of its region if it is more than this share of the box from them.
constexpr double edge_distance = 0.01;
constexpr int places_in_box = 4;  // Besides one in each region that has room.
constexpr int draws_for_a_region = 400;
constexpr int starts_at_place = 5;
constexpr int starts_for_claim = 24;
constexpr int most_short_loops = 2;  // A cycle of more is a long one.
// Two orbits have reached one attractor if they can_agree to this share.
constexpr double same_limit = 0.03;

// What a label tells its reader.
struct Claim {
  int equilibria = 0;
  int cycles = 0;
  bool irregular = false;  // Chaos, a torus or long cycles.
};

int count_before(const std::string& label, const std::string& plural, const std::string& singular) {
  const std::array<std::string, 5> numbers{"two", "three", "four", "five", "six"};
  for (int k = 0; k < 5; ++k) {
    for (const char* between : {" ", " stable "}) {
      if (label.find(numbers[k] + between + plural) != std::string::npos) return k + 2;
    }
  }
  return label.find(singular) != std::string::npos ? 1 : 0;
}

Claim claim_of(std::string label) {
  Claim claim;
  if (label.starts_with("no stable")) return claim;
  for (const std::string words : {"long cycles", "chaos", "torus", "heteroclinic cycle"}) {
    const std::size_t place = label.find(words);
    if (place == std::string::npos) continue;
    label.erase(place, words.size());
    claim.irregular = claim.irregular || words != "heteroclinic cycle";
  }
  claim.equilibria = label.starts_with("stable:") ? 1 : count_before(label, "equilibria", "equilibri");
  claim.cycles = count_before(label, "cycles", "cycle");
  return claim;
}

bool is_well_inside(const Result& result, const Region& region, double p, double q) {
  const auto scaled = [&](const std::array<double, 2>& vertex) {
    return std::complex((vertex[0] - p) / (result.ranges[0].high - result.ranges[0].low),
                        (vertex[1] - q) / (result.ranges[1].high - result.ranges[1].low));
  };
  const auto is_clear = [&](const Outline& ring) {
    for (std::size_t k = 1; k < ring.size(); ++k) {
      const std::complex<double> from = scaled(ring[k - 1]);
      const std::complex<double> chord = scaled(ring[k]) - from;
      const double along = std::norm(chord) > 0 ? std::clamp(-(from / chord).real(), 0.0, 1.0) : 0;
      if (std::abs(from + along * chord) < edge_distance) return false;
    }
    return true;
  };
  return testing::region_holding(result, p, q) == &region && is_clear(region.boundary) &&
         std::ranges::all_of(region.holes, is_clear);
}

// The region's own cycle is only a start: it is the oracle that tells whether orbits stay on one.
History history_of(const RandomModel& model, const Solution& cycle) {
  return [&model, &cycle](double t) {
    const std::vector<double>& times = cycle.profile.t;
    const double phase = t - times.back() * std::floor(t / times.back());
    const auto row = std::upper_bound(times.begin() + 1, times.end() - 1, phase) - times.begin();
    const double share = (phase - times[row - 1]) / (times[row] - times[row - 1]);
    Coordinates u{};
    for (std::size_t i = 0; i < model.rates.size(); ++i) {
      const double x =
          std::lerp(cycle.profile.state[i][row - 1], cycle.profile.state[i][row], share) / model.units[i];
      u[i] = to_coordinate(model, model.nonnegative ? std::max(x, 1e-30) : x);
    }
    return u;
  };
}

// The attractors at one place.
class PlaceCheck {
 public:
  PlaceCheck(const RandomModel& model, double p, const Region& region, std::mt19937& random,
             Coverage& coverage)
      : model_(model),
        p_(p),
        region_(region),
        claim_(claim_of(region.label)),
        oracle_(model, p),
        random_(random),
        coverage_(coverage) {}

  std::string run() {
    for (int start = 0; start < starts_at_place; ++start) look_from(random_history(model_, p_, random_));
    for (const Solution& cycle : region_.cycles) {
      if (lacks_claim()) look_from(history_of(model_, cycle));
    }
    for (int start = 0; start < starts_for_claim && lacks_claim() && !undecided_; ++start) {
      const LimitSet box = region_.cycles.empty()
                               ? LimitSet{}
                               : as_limit_set(model_, region_.cycles[start % region_.cycles.size()]);
      look_from(random_history(model_, p_, random_, start % 3 > 0 && !box.min.empty() ? &box : nullptr));
    }
    if (!excess().empty()) {
      // Only a long look may contradict the label.
      const std::vector<AttractorOracle::Outcome> glimpses = std::exchange(found_, {});
      for (const auto& glimpse : glimpses) keep(oracle_.follow(glimpse.onward, long_look));
      if (const std::string fault = excess(); !fault.empty()) return "orbits reach " + fault;
    }
    return lacks_claim() && !undecided_ ? "no orbit reaches all that" : "";
  }

 private:
  void look_from(const History& start) {
    AttractorOracle::Outcome outcome = oracle_.follow(start, quick_look);
    ++coverage_.orbits[static_cast<int>(outcome.limit.fate)];
    keep(std::move(outcome));
  }

  void keep(AttractorOracle::Outcome outcome) {
    const LimitSet& limit = outcome.limit;
    undecided_ = undecided_ || limit.fate == Fate::undecided;
    if (limit.fate == Fate::undecided || limit.fate == Fate::escape) return;
    const auto is_same = [&](const AttractorOracle::Outcome& other) {
      return other.limit.fate == limit.fate &&
             can_agree({other.limit, other.limit}, {limit, limit}, same_limit);
    };
    if (std::ranges::none_of(found_, is_same)) found_.push_back(std::move(outcome));
  }

  static bool is_irregular(const LimitSet& limit) {
    return limit.fate == Fate::aperiodic || limit.loops > most_short_loops;
  }

  // The first attractor for which the label has no room.
  std::string excess() const {
    Claim left = claim_;
    for (const auto& [limit, onward] : found_) {
      if (claim_.irregular && is_irregular(limit)) continue;
      if (limit.fate == Fate::aperiodic || --(limit.fate == Fate::cycle ? left.cycles : left.equilibria) < 0)
        return describe(limit);
    }
    return {};
  }

  // Stable equilibria are checked without simulation, and mirror images may look alike.
  bool lacks_claim() const {
    const auto oscillates = [](const auto& each) { return each.limit.fate != Fate::equilibrium; };
    const auto is_cycle = [](const auto& each) { return each.limit.fate == Fate::cycle; };
    return (claim_.cycles > 0 && std::ranges::none_of(found_, is_cycle)) ||
           (claim_.irregular && std::ranges::none_of(found_, oscillates));
  }

  const RandomModel& model_;
  double p_;
  const Region& region_;
  Claim claim_;
  AttractorOracle oracle_;
  std::mt19937& random_;
  Coverage& coverage_;
  std::vector<AttractorOracle::Outcome> found_;
  bool undecided_ = false;
};

}  // namespace

std::string check_labels(unsigned seed, const Result& result, std::mt19937& random, Coverage& coverage) {
  if (result.regions.empty()) return "there are no regions";
  std::vector<const Region*> wanted(places_in_box, nullptr);
  for (const Region& region : result.regions) wanted.push_back(&region);
  for (const Region* only : wanted) {
    for (int draw = 0; draw < draws_for_a_region; ++draw) {
      const double p = uniform(random, result.ranges[0].low, result.ranges[0].high);
      const double q = uniform(random, result.ranges[1].low, result.ranges[1].high);
      const Region* region = only ? only : testing::region_holding(result, p, q);
      if (!region || !is_well_inside(result, *region, p, q)) continue;
      ++coverage.places;
      const RandomModel model = random_plane_model(seed, q);
      const std::string fault = PlaceCheck(model, p, *region, random, coverage).run();
      if (!fault.empty())
        return fmt::format("the label is '{}' at p={},q={}, but {}", region->label, p, q, fault);
      break;
    }
  }
  return {};
}

}  // namespace taufold::robustness
