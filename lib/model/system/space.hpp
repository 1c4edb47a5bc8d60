#pragma once

#include <optional>
#include <string>
#include <vector>

#include "model/system/system.hpp"

namespace taufold::model {

/// What a reaction-diffusion model has besides its System, which is that of its uniform states. Each rate is
/// f(u) + sum_j w_j(u) laplacian(g_j(u)). See docs/methods/diffusion.md.
struct Space {
  struct Direction {
    Node length;
    bool periodic;
  };

  /// These two are in the graph of the uniform system.
  std::vector<Direction> directions;
  std::vector<Node> weights;

  /// Whether the sides keep their ratio as the free parameters vary.
  bool fixed_shape = true;

  /// u' = f(u) - sum_j s_j g_j(u) in the reported states, with the s_j as further free parameters. Where s_j
  /// = k^2 w_j, its linearisation is that of a mode with the wavenumber k.
  System modal;

  /// On an interval: the reported states at three points of half a wave, point after point, with k^2 as a
  /// further free parameter. It holds the wavenumbers 0, k and 2k exactly, and so the normal forms of mode k
  /// to third order.
  std::optional<System> half_wave;
};

/// The sum of cos^2(kz) over the points of Space::half_wave.
inline constexpr double half_wave_norm = 1.5;

/// A model on an interval or a ring, by central differences of eighth order on equal cells.
struct Grid {
  /// The model's states at each point in turn, then any stages of kernels; and likewise its aux quantities.
  System system;
  std::string coordinate;
  std::vector<double> points;  ///< On a ring the last end, which is the first, is left out.
  double length = 0;
  bool periodic = false;
  std::vector<std::string> states;
  std::vector<std::string> aux;

  /// The point at an index that may lie beyond an end: its mirror image, or around the ring.
  int point_at(int index) const;
};

bool has_space(const Model& model);

/// Throws InputError as make_system does, and for a rectangle.
Grid make_grid(const Model& model, int cells, const NamedValues& overrides, const NamedValues& initial,
               std::optional<double> held_time);

}  // namespace taufold::model
