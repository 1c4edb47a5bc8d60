# What cmake --install and CPack give: the command, the models, the manual, the library and its CMake package.
include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/taufold)

install(TARGETS taufold_library EXPORT taufold INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(TARGETS ${taufold_parts} EXPORT taufold ARCHIVE DESTINATION ${CMAKE_INSTALL_LIBDIR}/taufold)
foreach(folder IN LISTS taufold_public_headers)
  install(DIRECTORY ${folder}/ TYPE INCLUDE)
endforeach()
install(EXPORT taufold NAMESPACE taufold:: FILE taufoldTargets.cmake DESTINATION ${package_folder})
write_basic_package_version_file(taufoldConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/taufoldConfig.cmake cmake/FindKLU.cmake ${PROJECT_BINARY_DIR}/taufoldConfigVersion.cmake
        DESTINATION ${package_folder})

if(TAUFOLD_COMMAND)
  install(TARGETS taufold)
endif()
install(DIRECTORY data/ DESTINATION ${CMAKE_INSTALL_DATADIR}/taufold)
install(FILES README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The Taufold project")
set(CPACK_PACKAGE_DESCRIPTION "The taufold command, example models, and the C++ library with its CMake package.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# The first two for PDF and PNG figures, the others for linking with the library.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "librsvg2-2, fonts-liberation, libfmt-dev, libtbb-dev, libsuitesparse-dev")
include(CPack)
