# The Python package. In a build folder it is python/taufold, for PYTHONPATH; in a wheel it has the command too.
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m pybind11 --cmakedir OUTPUT_VARIABLE from_pip
                OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
find_package(pybind11 2.10 CONFIG REQUIRED HINTS ${from_pip})

file(GLOB sources CONFIGURE_DEPENDS *.[ch]pp)
Python_add_library(taufold_python MODULE WITH_SOABI ${sources})
taufold_compile_settings(taufold_python)
set(package ${PROJECT_BINARY_DIR}/python/taufold)
set_target_properties(taufold_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package}
                                                CXX_VISIBILITY_PRESET hidden)
target_include_directories(taufold_python PRIVATE ${PROJECT_SOURCE_DIR}/lib)
target_compile_definitions(taufold_python PRIVATE TAUFOLD_VERSION="${PROJECT_VERSION}")
target_compile_options(taufold_python PRIVATE $<$<CONFIG:Release>:-O1>)
target_link_libraries(taufold_python PRIVATE taufold::taufold pybind11::headers)
# The library's copies of Eigen and the like must not meet those of another extension.
target_link_options(taufold_python PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:--exclude-libs,ALL>)

if(SKBUILD)
  # taufold_command.py calls the command's main, so that the wheel holds the code once.
  set(main ${PROJECT_SOURCE_DIR}/apps/main.cpp)
  target_sources(taufold_python PRIVATE ${main})
  set_source_files_properties(${main} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -fvisibility=default)
  set_target_properties(taufold_commands PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_link_libraries(taufold_python PRIVATE taufold_commands)
  install(TARGETS taufold_python DESTINATION taufold COMPONENT python)
  install(FILES taufold_command.py DESTINATION . COMPONENT python)
else()
  file(GLOB files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/taufold taufold/*.py taufold/*.pyi taufold/py.typed)
  file(MAKE_DIRECTORY ${package})
  foreach(name IN LISTS files)
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/taufold/${name} ${package}/${name} SYMBOLIC)
  endforeach()
endif()
