#pragma once

#include <string>

// What the search for roots can afford. See "Limits" in docs/methods/spectrum.md.
namespace taufold::spectrum {

/// The most roots that are listed.
inline constexpr int most_roots = 10'000;
/// A count gives up after this many steps along its line.
inline constexpr int longest_walk = 400'000;
/// Of a block with delays whose roots are counted as it stands.
inline constexpr int largest_counted_size = 80;

/// Of a large block: the vectors of Arnoldi's method, and with delays the modes on which it is projected.
inline constexpr int largest_krylov_size = 160;
inline constexpr int most_modes = 32;
/// Dense algebra takes over up to this size, if those are too few.
inline constexpr int largest_dense_eigenproblem = 600;
/// Of a root of a large block.
inline constexpr int largest_multiplicity = 15;

/// The limit that left a spectrum or a count uncertain.
enum class Limit { none, roots, steps, rounding, degree, krylov_vectors, modes, multiplicity, essential };

/// For a message: "the limit is 10000 roots".
std::string limit_text(Limit limit);

}  // namespace taufold::spectrum
