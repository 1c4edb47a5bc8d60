# The language level and warnings of every target of the project.
function(taufold_compile_settings target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF)
  # Without contraction, results do not depend on whether the processor has fused multiply-add.
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers
                                           -ffp-contract=off -fno-math-errno
                                           $<$<CONFIG:Release>:-O2> $<$<BOOL:${TAUFOLD_WERROR}>:-Werror>)
  # Compiling a target's files as one unit reads and instantiates the large template libraries once, not once a
  # file. GCC then takes every source file for a header, and warns of members with file-local types.
  if(CMAKE_UNITY_BUILD OR NOT DEFINED CMAKE_UNITY_BUILD)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
    target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
  endif()
endfunction()

# Makes the sources of the current folder the library taufold_<folder>. USES lists the folders that it may use,
# LIBRARIES the outside libraries. A COLD folder takes little of the running time, and is optimised less.
# Installed headers are those under include/.
function(taufold_folder)
  cmake_parse_arguments(FOLDER "COLD" "" "USES;LIBRARIES" ${ARGN})
  get_filename_component(name ${CMAKE_CURRENT_SOURCE_DIR} NAME)
  get_filename_component(parent ${CMAKE_CURRENT_SOURCE_DIR} DIRECTORY)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp *.hpp)
  add_library(taufold_${name} STATIC ${sources})
  set_target_properties(taufold_${name} PROPERTIES LINKER_LANGUAGE CXX)
  taufold_compile_settings(taufold_${name})
  # It may become part of a shared library, such as Python's module, whose calls within itself stay direct.
  set_target_properties(taufold_${name} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_compile_options(taufold_${name} PRIVATE -fno-semantic-interposition)
  if(FOLDER_COLD)
    target_compile_options(taufold_${name} PRIVATE $<$<CONFIG:Release>:-O1>)
  endif()
  target_include_directories(taufold_${name} PUBLIC $<BUILD_INTERFACE:${parent}>
                                                    $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
  list(TRANSFORM FOLDER_USES PREPEND taufold_)
  target_link_libraries(taufold_${name} PUBLIC ${FOLDER_USES})
  foreach(library IN LISTS FOLDER_LIBRARIES)
    # No installed header includes a header-only library, so users of the installed package need none.
    if(library MATCHES "^(Eigen3|Boost|nlohmann_json|Spectra)::")
      set(library $<BUILD_INTERFACE:${library}>)
    endif()
    target_link_libraries(taufold_${name} PUBLIC ${library})
  endforeach()
  set_property(GLOBAL APPEND PROPERTY taufold_parts taufold_${name})
  if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/include)
    set_property(GLOBAL APPEND PROPERTY taufold_public_headers ${CMAKE_CURRENT_SOURCE_DIR}/include)
  endif()
endfunction()

# Makes taufold::taufold, which links every folder but shows only the public headers. Sets taufold_parts and
# taufold_public_headers.
macro(taufold_public_library)
  get_property(taufold_parts GLOBAL PROPERTY taufold_parts)
  get_property(taufold_public_headers GLOBAL PROPERTY taufold_public_headers)
  add_library(taufold_library INTERFACE)
  add_library(taufold::taufold ALIAS taufold_library)
  set_target_properties(taufold_library PROPERTIES EXPORT_NAME taufold)
  target_compile_features(taufold_library INTERFACE cxx_std_20)
  target_include_directories(taufold_library INTERFACE "$<BUILD_INTERFACE:${taufold_public_headers}>")
  target_link_libraries(taufold_library INTERFACE $<LINK_ONLY:taufold_api>)
endmacro()
