cmake_minimum_required(VERSION 3.21)
project(mssp VERSION 0.1.0 LANGUAGES C
  DESCRIPTION "Multiagent stochastic shortest paths for PRISM and Storm models")

option(MSSP_TESTS "Build the tests" OFF)
option(MSSP_WERROR "Treat compiler warnings as errors" OFF)
set(MSSP_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The type of build" FORCE)
endif()
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

list(APPEND CMAKE_MODULE_PATH "${PROJECT_SOURCE_DIR}/cmake")
include(Dependencies)
include(Components)

add_subdirectory(plugin)
add_subdirectory(importers)
add_subdirectory(store)
add_subdirectory(lua)

if(MSSP_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
