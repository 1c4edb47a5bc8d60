taufold_folder(LIBRARIES Boost::headers fmt::fmt Eigen3::Eigen)

# GCC vectorises loops of unknown length only at this level.
set_source_files_properties(algebra/tape.cpp PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
