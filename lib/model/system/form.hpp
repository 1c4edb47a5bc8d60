#pragma once

#include <string_view>

namespace taufold::model {

/// The class of equations that a model belongs to, as what can be done with it. Code outside lib/model asks
/// for one of these abilities, and never which form it is.
struct Form {
  std::string_view name;
  /// False where only the linearisation is given. Then the origin is the one equilibrium, and no branch
  /// leaves it.
  bool has_states;
  bool has_normal_forms;
  bool has_cycles;
  bool can_be_simulated;
  /// Time goes in whole steps. A rate is then the change of its state in one step; see next_value.
  bool is_iterated = false;
  /// A forcing keeps the states from resting. The periodic responses to it stand in for the equilibria.
  bool has_responses = false;
  /// Whether orbits and their tangents can be run in batches, for Lyapunov exponents and the search for
  /// attractors.
  bool has_exponents = true;
  /// What a diagram lacks for that reason, or for want of cycles, as a note. Empty if that goes without
  /// saying.
  std::string_view diagram_note;
};

namespace forms {

/// Ordinary or retarded differential equations.
inline constexpr Form flow{.name = "flow",
                           .has_states = true,
                           .has_normal_forms = true,
                           .has_cycles = true,
                           .can_be_simulated = true};

/// Difference equations, whose lags are whole numbers.
inline constexpr Form map{.name = "map",
                          .has_states = true,
                          .has_normal_forms = true,
                          .has_cycles = true,
                          .can_be_simulated = true,
                          .is_iterated = true};

/// Reaction-diffusion equations, of which the uniform equilibria are analysed. A uniform cycle may be
/// unstable in other modes, so none is followed.
inline constexpr Form diffusion{.name = "diffusion",
                                .has_states = true,
                                .has_normal_forms = true,
                                .has_cycles = false,
                                .can_be_simulated = true};

/// Equations with delayed derivatives.
inline constexpr Form neutral{.name = "flow",
                              .has_states = true,
                              .has_normal_forms = true,
                              .has_cycles = true,
                              .can_be_simulated = true,
                              .has_exponents = false,
                              .diagram_note =
                                  "a neutral equation is not searched by simulation, so only the cycles that "
                                  "are connected to a Hopf point are shown"};

/// Equations with Caputo derivatives.
inline constexpr Form fractional{
    .name = "fractional",
    .has_states = true,
    .has_normal_forms = false,
    .has_cycles = false,
    .can_be_simulated = true,
    .has_exponents = false,
    .diagram_note =
        "there are no branches of cycles: a fractional derivative remembers the start, so no solution is "
        "exactly periodic; 'simulate' shows the oscillations beyond a Hopf point"};

/// A bare quasi-polynomial, which becomes a linear system in companion form.
inline constexpr Form characteristic{.name = "characteristic",
                                     .has_states = false,
                                     .has_normal_forms = false,
                                     .has_cycles = false,
                                     .can_be_simulated = false};

/// A flow whose rates or lags are periodic in time.
inline constexpr Form forced{.name = "forced",
                             .has_states = true,
                             .has_normal_forms = false,
                             .has_cycles = true,
                             .can_be_simulated = true,
                             .has_responses = true};

}  // namespace forms
}  // namespace taufold::model
