add_executable(taufold-benchmark jobs.cpp main.cpp process.cpp python.cpp yardstick.cpp)
taufold_compile_settings(taufold-benchmark)
target_compile_options(taufold-benchmark PRIVATE $<$<CONFIG:Release>:-O0>)
target_compile_definitions(taufold-benchmark PRIVATE TAUFOLD_COMMAND="$<TARGET_FILE:taufold>"
                           TAUFOLD_AUTO_MODELS="${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(taufold-benchmark PRIVATE taufold_commands)
set_target_properties(taufold-benchmark PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
add_dependencies(taufold-benchmark taufold odeint-lorenz)
if(TAUFOLD_PYTHON)
  find_package(Python REQUIRED COMPONENTS Interpreter)
  target_compile_definitions(taufold-benchmark PRIVATE TAUFOLD_PYTHON="${Python_EXECUTABLE}"
                                                       TAUFOLD_PYTHON_PATH="${PROJECT_BINARY_DIR}/python")
  add_dependencies(taufold-benchmark taufold_python)
endif()

add_executable(odeint-lorenz odeint_lorenz.cpp)
taufold_compile_settings(odeint-lorenz)
target_link_libraries(odeint-lorenz PRIVATE Boost::headers)
# Odeint copies a stepper before it has filled its work space.
target_compile_options(odeint-lorenz PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-uninitialized -Wno-maybe-uninitialized>)
target_compile_definitions(taufold-benchmark PRIVATE TAUFOLD_ODEINT_LORENZ="$<TARGET_FILE:odeint-lorenz>")
