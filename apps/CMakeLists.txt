find_package(CLI11 2.0 REQUIRED)

# Everything but main, so that the tests can link it too.
file(GLOB sources CONFIGURE_DEPENDS *.[ch]pp cli/*.[ch]pp verify/*.[ch]pp)
list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
add_library(taufold_commands STATIC ${sources})
taufold_compile_settings(taufold_commands)
target_include_directories(taufold_commands PUBLIC ${PROJECT_SOURCE_DIR})
target_compile_definitions(taufold_commands PRIVATE TAUFOLD_VERSION="${PROJECT_VERSION}")
target_link_libraries(taufold_commands PUBLIC taufold::taufold fmt::fmt PRIVATE CLI11::CLI11)
# Nothing here is hot, and optimising less halves the time to compile it.
target_compile_options(taufold_commands PRIVATE $<$<CONFIG:Release>:-O1>)

# The files of data/, as string literals for cli/data.cpp.
file(GLOB_RECURSE data_files CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/data
     ${PROJECT_SOURCE_DIR}/data/*.ode ${PROJECT_SOURCE_DIR}/data/*.txt)
set(literals "")
foreach(name IN LISTS data_files)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/data/${name})
  file(READ ${PROJECT_SOURCE_DIR}/data/${name} content)
  string(APPEND literals "{\"${name}\", R\"data(${content})data\"},\n")
endforeach()
file(CONFIGURE OUTPUT data_files.inc CONTENT "@literals@" @ONLY)
target_include_directories(taufold_commands PRIVATE ${CMAKE_CURRENT_BINARY_DIR})

add_executable(taufold main.cpp)
taufold_compile_settings(taufold)
target_link_libraries(taufold PRIVATE taufold_commands)
set_target_properties(taufold PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

add_subdirectory(sweep_mpi)
