add_executable(taufold-robustness-forced families.cpp main.cpp period_map.cpp)
taufold_compile_settings(taufold-robustness-forced)
target_include_directories(taufold-robustness-forced PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(taufold-robustness-forced PRIVATE taufold_api)
set_target_properties(taufold-robustness-forced PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
add_test(NAME robustness_forced COMMAND taufold-robustness-forced 14)
# The checks must be able to fail: without the search, this seed lacks its aperiodic attractor.
add_test(NAME robustness_notices_a_forced_lack COMMAND taufold-robustness-forced 1 6 --no-search)
set_tests_properties(robustness_notices_a_forced_lack PROPERTIES PASS_REGULAR_EXPRESSION "LACKS an aperiodic attractor")
