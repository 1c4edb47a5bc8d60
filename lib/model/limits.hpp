#pragma once

// The limits of the model language. Each keeps a refusal within a second and the stack within bounds.

namespace taufold::model::limits {

constexpr int file_megabytes = 4;
constexpr int name_bytes = 200;
/// Parentheses and calls within each other, as written.
constexpr int nesting = 200;
/// Operations within each other once the calls of functions are expanded.
constexpr int expanded_nesting = 1500;
constexpr int arguments = 100;
constexpr int array_length = 100'000;
/// Statements once the arrays are expanded.
constexpr int statements = 200'000;
/// Names, numbers and operations, as written.
constexpr int written_size = 1'000'000;
/// The same once arrays, sums and the calls of functions are expanded.
constexpr int expanded_size = 3'000'000;
constexpr int bessel_order = 100;
/// The degree of a bare quasi-polynomial, and its terms when multiplied out.
constexpr int degree = 80;
constexpr int quasi_polynomial_terms = 1000;

}  // namespace taufold::model::limits
