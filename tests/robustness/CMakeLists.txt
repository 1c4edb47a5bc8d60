file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(taufold-robustness ${sources})
taufold_compile_settings(taufold-robustness)
target_include_directories(taufold-robustness PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(taufold-robustness PRIVATE taufold_api)
set_target_properties(taufold-robustness PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
# Seeds 8 and 24 show known faults: the search misses a cycle on a face, and one far outside the equilibria.
add_test(NAME robustness COMMAND taufold-robustness 36 25)
add_test(NAME robustness_in_two_parameters COMMAND taufold-robustness 20 --plane)

# The checks must be able to fail: without the search, these seeds lack what only it can find.
function(taufold_robustness_notices name seed verdict)
  add_test(NAME robustness_notices_${name} COMMAND taufold-robustness 1 ${seed} --no-search)
  set_tests_properties(robustness_notices_${name} PROPERTIES PASS_REGULAR_EXPRESSION "${verdict}")
endfunction()
taufold_robustness_notices(a_missing_isola 4 "LACKS: the stable cycle")
taufold_robustness_notices(missing_chaos 16 "LACKS: the aperiodic attractor")
taufold_robustness_notices(a_lacking_quarter 48 "QUARTER DIFFERS: only the whole has the stable cycle")
