#pragma once

#include "model/syntax/syntax.hpp"

// Equations as mechanics prints them, m*x'' + c*x' + k*x = F, become x' = x_dot and x_dot' = (F - ...)/m.
namespace taufold::model {

/// The rate that a left side defines, with its `factor` and what stands `beside` it. Nothing unless the side
/// has a derivative at time t. Throws InputError unless the highest is one term's factor.
std::optional<Statement> rate_in(Expression left, const Source& source);

/// The state that stands for the derivative of a state of second order.
Expression velocity_of(Expression name);

/// Leaves only equations of first order, with the derivative alone on the left or beside delayed ones.
void reduce_to_first_order(Syntax& syntax);

}  // namespace taufold::model
