#pragma once

#include "curves/study.hpp"

// What a region is called.
namespace taufold::diagram {

/// What attracts in a region, besides its stable equilibria.
struct Attraction {
  int cycles = 0;  ///< The stable ones that it has all over.
  /// These may take turns within the region, as in a cascade, in windows of chaos, or where a torus locks.
  bool torus = false;
  bool chaos = false;
  bool long_cycles = false;
  bool heteroclinic = false;
  /// These are told only where nothing else attracts.
  bool rest = false;  ///< At a state that is no isolated equilibrium.
  bool escape = false;
  bool undecided = false;

  bool is_irregular() const { return torus || chaos || long_cycles; }
};

/// By its equilibria alone: "two stable equilibria", "stable: x, y > 0", "no stable equilibrium".
std::string label_of(const curves::Study& study, const std::vector<Solution>& equilibria);

/// By all that attracts: "stable cycle", "equilibrium and cycle", "chaos or long cycles", "escape". There
/// need be no equilibria.
std::string label_of(const curves::Study& study, const std::vector<Solution>& equilibria,
                     const Attraction& attraction);

/// Under a forcing, by the stable responses, with their periods in those of the forcing: "response of period
/// 1 (I = 0)", "responses of periods 1 and 3", "response of period 2 and torus".
std::string label_of_responses(const curves::Study& study, const std::vector<Solution>& responses,
                               Attraction attraction);

}  // namespace taufold::diagram
