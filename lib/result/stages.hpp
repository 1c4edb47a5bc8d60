#pragma once

#include "model/system/system.hpp"
#include "taufold/result.hpp"

namespace taufold::results {

/// Takes out of a finished result the states that the system has added for its kernels, and the multipliers
/// that decay faster than a kernel does.
void leave_out_stages(const model::System& system, Result& result);

/// Takes out the last aux quantities.
void leave_out_last_aux(int count, Result& result);

}  // namespace taufold::results
