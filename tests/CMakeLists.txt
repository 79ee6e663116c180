pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.c)
add_library(mssp_test_support STATIC ${support_sources})
mssp_configure(mssp_test_support)
target_include_directories(mssp_test_support PUBLIC support)
target_link_libraries(mssp_test_support PUBLIC mssp_plugin PkgConfig::CMOCKA)

# One program for each C file in `folder`, linked with the libraries that follow.
function(mssp_add_c_tests folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/test_*.c)
  foreach(source IN LISTS sources)
    cmake_path(GET source STEM name)
    add_executable(${name} ${source})
    mssp_configure(${name})
    target_link_libraries(${name} PRIVATE mssp_test_support ${ARGN})
    add_test(NAME ${folder}/${name} COMMAND ${name})
  endforeach()
endfunction()

mssp_add_c_tests(unit)
mssp_add_c_tests(property)
