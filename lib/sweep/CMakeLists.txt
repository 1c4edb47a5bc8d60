taufold_folder(USES model result spectrum equilibria simulation curves maps)

# A journal is taken up only by the code that began it, and the version number is too coarse to tell.
file(GLOB_RECURSE numerics CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/continuation/*pp ${PROJECT_SOURCE_DIR}/lib/*pp)
list(FILTER numerics EXCLUDE REGEX "/lib/(diagram|output|python)/")
list(JOIN numerics "\n" lines)
set(list ${CMAKE_CURRENT_BINARY_DIR}/numerics.txt)
set(digest ${CMAKE_CURRENT_BINARY_DIR}/build_digest.cpp)
file(CONFIGURE OUTPUT ${list} CONTENT "@lines@\n" @ONLY)
set(write_digest ${CMAKE_COMMAND} -DLIST=${list} -DOUTPUT=${digest}
                 -DCOMPILER=${CMAKE_CXX_COMPILER_ID}${CMAKE_CXX_COMPILER_VERSION}
                 -P ${CMAKE_CURRENT_SOURCE_DIR}/build_digest.cmake)
# Also now, for the tools that read the sources without building.
execute_process(COMMAND ${write_digest})
add_custom_command(OUTPUT ${digest} COMMAND ${write_digest} DEPENDS ${numerics} ${list} VERBATIM)
target_sources(taufold_sweep PRIVATE ${digest})
set_source_files_properties(${digest} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
