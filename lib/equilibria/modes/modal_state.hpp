#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "equilibria/domain.hpp"
#include "equilibria/normal_forms/normal_forms.hpp"
#include "equilibria/steady_state.hpp"
#include "spectrum/matrix/wavenumber_bound.hpp"

namespace taufold::equilibria {

/// The half waves of a spatial mode along each direction, or its whole waves where that is periodic.
using Mode = std::array<int, 2>;
inline constexpr Mode uniform_mode{};

/// A uniform equilibrium of a reaction-diffusion model, as each of its spatial modes sees it. The modes have
/// the model's reported states, since no total is conserved point by point. Each thread needs its own copy.
/// See docs/methods/diffusion.md.
class ModalState {
 public:
  explicit ModalState(const model::System& uniform);

  /// Chooses the point that the other functions evaluate at.
  void move_to(const SteadyState& uniform);

  double wavenumber_squared(Mode mode) const;
  /// Of the modes other than the uniform one.
  double lowest_wavenumber_squared() const;

  /// The mode as a result gives it: a number for each direction.
  std::vector<int> numbers(Mode mode) const;

  /// How many eigenfunctions have this mode's wavenumber, whatever values the free parameters take.
  int multiplicity(Mode mode) const;

  /// The modes other than the uniform one with k^2 <= kappa, the lowest first, and of those that share their
  /// wavenumber one. The lowest is there in any case. Nothing if they are more than `most`.
  std::optional<std::vector<Mode>> modes_up_to(double kappa, int most) const;

  /// Its linearisation is that of the mode. Its inputs are the reported states, the free parameters, and a
  /// damping for each term of diffusion.
  SteadyState& in_mode(Mode mode);

  /// The linearisations at all wavenumbers.
  spectrum::WavenumberFamily family();

  /// Takes a direction in the uniform system's states and parameters to the inputs of in_mode().
  std::vector<double> push_forward(Mode mode, std::span<const double> direction);
  /// Takes a gradient in the inputs of in_mode() back.
  std::vector<double> pull_back(Mode mode, std::span<const double> gradient);

  /// The sizes of the reported states, from those of the uniform system's.
  std::vector<double> reported_sizes(std::span<const double> sizes) const;

  /// For each state, whether its block is pinned on the domain's edge, so that its modes point across that.
  std::vector<bool> across_edge(const Domain& domain, const Equilibrium& point);

  /// c in w' = z w + c w |w|^2, for the perturbation w q cos(kz) with |q| = 1, where z is 0 or i omega. Only
  /// on an interval, and where no other root is resonant. `sizes` are those of the uniform system.
  std::optional<spectrum::Complex> cubic_coefficient(Mode mode, double omega, std::span<const double> sizes);

 private:
  std::vector<Mode> twins(Mode mode) const;
  SteadyState& damped_by(double kappa);
  const std::vector<Entry>& lift_jacobian();
  /// Calls visit(input of in_mode(), input of the uniform system, derivative of the one in the other).
  template <typename Visit>
  void for_each_derivative(Mode mode, const Visit& visit);

  const model::System* uniform_;
  SteadyState modal_;
  int directions_;
  std::vector<double> state_;
  std::vector<double> parameters_;

  // The reported states, the weights, and the k^2 of the lowest mode along each direction.
  model::Tape lift_;
  model::Tape lift_entries_;
  std::vector<double> lifted_;
  std::vector<Entry> jacobian_;
  std::vector<double> work_;

  struct HalfWave {
    SteadyState steady;
    NormalForms forms;
  };
  std::optional<HalfWave> half_wave_;
};

}  // namespace taufold::equilibria
