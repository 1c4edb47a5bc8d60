cmake_minimum_required(VERSION 3.22)
project(taufold VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "Bifurcation and continuation toolkit for ordinary and delay differential equations")

include(CMakeDependentOption)
include(GNUInstallDirs)

option(TAUFOLD_COMMAND "Build the taufold command" ${PROJECT_IS_TOP_LEVEL})
cmake_dependent_option(TAUFOLD_TESTS "Build the tests, examples and benchmark" ON TAUFOLD_COMMAND OFF)
option(TAUFOLD_WERROR "Treat compiler warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# Eigen 5 turns down a request for 3.4, and Eigen 3.4 one for a range that reaches 5.
find_package(Eigen3 REQUIRED NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "Taufold needs Eigen 3.4 or later, not ${Eigen3_VERSION}")
endif()
find_package(Boost 1.74 REQUIRED)
find_package(Spectra 1.0 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
find_package(nlohmann_json 3.10 REQUIRED)
find_package(TBB REQUIRED)
list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
find_package(KLU REQUIRED)

include(cmake/targets.cmake)

add_subdirectory(continuation)
foreach(folder linalg geometry model result spectrum equilibria simulation cycles attractors curves diagram maps portrait sweep output api)
  add_subdirectory(lib/${folder})
endforeach()
taufold_public_library()

if(TAUFOLD_COMMAND)
  add_subdirectory(apps)
endif()
if(PROJECT_IS_TOP_LEVEL)
  include(cmake/install.cmake)
endif()
if(TAUFOLD_TESTS)
  enable_testing()
  add_subdirectory(apps/benchmark)
  add_subdirectory(apps/examples)
  add_subdirectory(tests)
endif()
