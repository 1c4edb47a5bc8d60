# Finds SuiteSparse's KLU as the target KLU::KLU. Before version 6, SuiteSparse had no CMake package of its own.
find_path(KLU_INCLUDE_DIR klu.h PATH_SUFFIXES suitesparse)
find_library(KLU_LIBRARY klu)

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(KLU REQUIRED_VARS KLU_LIBRARY KLU_INCLUDE_DIR
                                  REASON_FAILURE_MESSAGE "KLU is part of SuiteSparse: on Debian, libsuitesparse-dev.")
if(KLU_FOUND AND NOT TARGET KLU::KLU)
  add_library(KLU::KLU UNKNOWN IMPORTED GLOBAL)
  set_target_properties(KLU::KLU PROPERTIES IMPORTED_LOCATION ${KLU_LIBRARY}
                                            INTERFACE_INCLUDE_DIRECTORIES ${KLU_INCLUDE_DIR})
endif()
