# libmssp: the three components as one shared library, which exports only what MSSP_API marks.
set(components plugin importers store)

add_library(libmssp SHARED)
add_library(mssp::mssp ALIAS libmssp)
mssp_configure(libmssp)
set_target_properties(libmssp PROPERTIES OUTPUT_NAME mssp EXPORT_NAME mssp
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
target_compile_features(libmssp INTERFACE c_std_99)
target_include_directories(libmssp INTERFACE
  $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)

set(MSSP_INCLUDE_LINES "")
foreach(component IN LISTS components)
  set(folder "${PROJECT_SOURCE_DIR}/${component}/include")
  target_sources(libmssp PRIVATE $<TARGET_OBJECTS:mssp_${component}>)
  target_link_libraries(libmssp PRIVATE mssp_${component})
  target_include_directories(libmssp INTERFACE $<BUILD_INTERFACE:${folder}>)
  install(DIRECTORY "${folder}/" TYPE INCLUDE)
  file(GLOB headers CONFIGURE_DEPENDS RELATIVE "${folder}" "${folder}/mssp/*.h")
  foreach(header IN LISTS headers)
    string(APPEND MSSP_INCLUDE_LINES "#include <${header}>\n")
  endforeach()
endforeach()
configure_file(cmake/mssp.h.in include/mssp/mssp.h @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/include/mssp/mssp.h" DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/mssp)

include(CMakePackageConfigHelpers)
write_basic_package_version_file(mssp-config-version.cmake COMPATIBILITY SameMajorVersion)
install(TARGETS libmssp EXPORT mssp)
install(EXPORT mssp NAMESPACE mssp:: FILE mssp-targets.cmake
  DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/mssp)
install(FILES cmake/mssp-config.cmake "${PROJECT_BINARY_DIR}/mssp-config-version.cmake"
  DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/mssp)

# Relative to the file itself, so that it holds under any prefix.
file(RELATIVE_PATH MSSP_INCLUDE_FROM_LIB "${CMAKE_INSTALL_FULL_LIBDIR}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
configure_file(cmake/mssp.pc.in mssp.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/mssp.pc" DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
