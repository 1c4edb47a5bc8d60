find_package(doctest REQUIRED)

add_library(taufold_test_main STATIC main.cpp)
taufold_compile_settings(taufold_test_main)
target_link_libraries(taufold_test_main PUBLIC doctest::doctest)
target_include_directories(taufold_test_main PUBLIC ${PROJECT_SOURCE_DIR})
target_compile_definitions(taufold_test_main PUBLIC DOCTEST_CONFIG_SUPER_FAST_ASSERTS)

# One executable, test_<name>, from the sources of one folder of tests.
function(taufold_tests name folder library)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_executable(test_${name} ${sources})
  taufold_compile_settings(test_${name})
  # The work is done in the libraries; optimising the tests themselves only slows the build.
  target_compile_options(test_${name} PRIVATE $<$<CONFIG:Release>:-O0>)
  target_link_libraries(test_${name} PRIVATE taufold_test_main ${library})
  add_test(NAME ${name} COMMAND test_${name} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
endfunction()

foreach(folder continuation linalg geometry model spectrum equilibria simulation cycles attractors curves)
  taufold_tests(${folder} ${folder} taufold_${folder})
endforeach()
# These make their cases with the public functions.
foreach(folder diagram maps portrait sweep output)
  taufold_tests(${folder} ${folder} taufold_api)
endforeach()

taufold_tests(apps apps taufold_commands)
target_compile_definitions(test_apps PRIVATE TAUFOLD_COMMAND="$<TARGET_FILE:taufold>")
add_dependencies(test_apps taufold)

foreach(mpi openmpi mpich)
  add_test(NAME ${mpi} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/apps/cluster.sh $<TARGET_FILE:taufold> ${mpi}
           WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(${mpi} PROPERTIES SKIP_RETURN_CODE 77)
endforeach()

add_test(NAME layers COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/layers.sh)
add_test(NAME manual COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/docs/run_commands.sh $<TARGET_FILE:taufold>)
add_test(NAME manual_comparison COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/docs/compare_output_test.sh)
add_test(NAME manual_links COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/docs/check_links.sh)

if(TAUFOLD_PYTHON)
  find_package(Python REQUIRED COMPONENTS Interpreter)
  add_test(NAME python COMMAND Python::Interpreter -B -m pytest -q WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(python PROPERTIES ENVIRONMENT
                       "PYTHONPATH=${PROJECT_BINARY_DIR}/python;TAUFOLD_COMMAND=$<TARGET_FILE:taufold>")
endif()

# For report/geometry.test.js.
add_executable(smooth report/smooth.cpp)
taufold_compile_settings(smooth)
target_link_libraries(smooth PRIVATE taufold_output)

add_subdirectory(fuzz)
add_subdirectory(robustness)
add_subdirectory(robustness/forced)
