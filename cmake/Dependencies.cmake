# Homebrew keeps these out of the usual folders.
if(APPLE)
  find_program(MSSP_BREW brew)
  if(MSSP_BREW)
    execute_process(COMMAND "${MSSP_BREW}" --prefix
      OUTPUT_VARIABLE brew OUTPUT_STRIP_TRAILING_WHITESPACE)
    list(APPEND CMAKE_PREFIX_PATH
      "${brew}/opt/lua@5.4" "${brew}/opt/libarchive" "${brew}/opt/libomp" "${brew}/opt/sqlite" "${brew}")
  endif()
endif()

add_library(mssp_threads INTERFACE)
if(MSSP_OPENMP)
  find_package(OpenMP COMPONENTS C)
endif()
if(MSSP_OPENMP AND OpenMP_C_FOUND)
  target_link_libraries(mssp_threads INTERFACE OpenMP::OpenMP_C)
else()
  message(STATUS "Without OpenMP, each solver runs on one thread")
  # Some variables are read by `#pragma omp` alone.
  target_compile_options(mssp_threads INTERFACE
    -Wno-unknown-pragmas -Wno-unused-variable -Wno-unused-parameter)
endif()

find_package(PkgConfig REQUIRED)
find_package(SQLite3 3.35 REQUIRED) # merging stores needs it
find_package(Iconv REQUIRED)
find_package(ZLIB REQUIRED)
pkg_check_modules(ARCHIVE REQUIRED IMPORTED_TARGET libarchive)
pkg_check_modules(GMP REQUIRED IMPORTED_TARGET gmp)
pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET jansson)
pkg_check_modules(NETTLE REQUIRED IMPORTED_TARGET nettle)

# For libraries that ship neither a pkg-config nor a CMake file.
function(mssp_find_plain_library name header)
  find_path(${name}_INCLUDE_DIR ${header} PATH_SUFFIXES suitesparse REQUIRED)
  find_library(${name}_LIBRARY ${name} REQUIRED)
  add_library(Plain::${name} UNKNOWN IMPORTED)
  set_target_properties(Plain::${name} PROPERTIES
    IMPORTED_LOCATION "${${name}_LIBRARY}"
    INTERFACE_INCLUDE_DIRECTORIES "${${name}_INCLUDE_DIR}")
endfunction()

mssp_find_plain_library(glpk glpk.h)
mssp_find_plain_library(klu klu.h)
