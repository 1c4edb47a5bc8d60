#pragma once

#include <cstdint>

namespace taufold::sweep {

/// Changes with the compiler and with any source file that could change a sweep's numbers. CMake writes it.
std::uint64_t build_digest();

}  // namespace taufold::sweep
