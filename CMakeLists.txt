cmake_minimum_required(VERSION 3.21)
project(mssp VERSION 1.1.0 LANGUAGES C
  DESCRIPTION "Multiagent stochastic shortest paths for PRISM and Storm models")

option(MSSP_COMMAND "Build the command and the Lua module, not just libmssp" ${PROJECT_IS_TOP_LEVEL})
option(MSSP_OPENMP "Solve on several threads, if the compiler has OpenMP" ON)
option(MSSP_PORTABLE_WIDE "Do without x86's long double, as other processors must" OFF)
option(MSSP_TESTS "Build the tests" OFF)
option(MSSP_WERROR "Treat compiler warnings as errors" OFF)
set(MSSP_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "The type of build" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
endif()

list(PREPEND CMAKE_MODULE_PATH "${PROJECT_SOURCE_DIR}/cmake")
include(GNUInstallDirs)
include(Dependencies)
include(Components)

add_subdirectory(plugin)
add_subdirectory(importers)
add_subdirectory(store)
include(Library)
if(MSSP_COMMAND)
  add_subdirectory(lua)
endif()

# All that is installed, without the tests.
add_custom_target(mssp_product)
add_dependencies(mssp_product libmssp)
if(MSSP_COMMAND)
  add_dependencies(mssp_product mssp mssp_module mssp_manual)
endif()

if(PROJECT_IS_TOP_LEVEL)
  include(Package)
endif()

if(MSSP_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
