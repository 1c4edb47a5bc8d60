# The programs that `taufold sweep` hands over to under a launcher. Without MPI they are left out.
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI QUIET COMPONENTS CXX)
if(NOT MPI_CXX_FOUND)
  return()
endif()

function(taufold_mpi_program name library)
  add_executable(${name} main.cpp)
  taufold_compile_settings(${name})
  target_link_libraries(${name} PRIVATE taufold_commands ${library})
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  add_dependencies(taufold ${name})
  install(TARGETS ${name})
endfunction()

taufold_mpi_program(taufold-mpi MPI::MPI_CXX)

# MPICH may be installed beside the default MPI, and the two do not understand each other's launchers.
find_package(PkgConfig QUIET)
if(PKG_CONFIG_FOUND AND NOT MPI_CXX_LIB_NAMES MATCHES "mpich")
  pkg_check_modules(MPICH QUIET IMPORTED_TARGET mpich)
  if(MPICH_FOUND)
    taufold_mpi_program(taufold-mpich PkgConfig::MPICH)
    target_compile_definitions(taufold-mpich PRIVATE MPICH_SKIP_MPICXX)
  endif()
endif()
