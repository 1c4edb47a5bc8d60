#pragma once

namespace taufold::app {

/// Under mpirun, replaces this program by the one that is linked with MPI. Otherwise does nothing. MPI takes
/// long to load, so only a sweep that needs it pays for it.
void hand_over_if_under_mpirun();

}  // namespace taufold::app
