cmake_minimum_required(VERSION 3.21)
project(first_arrival LANGUAGES C)

set(MSSP_REPOSITORY "" CACHE STRING "A git URL to build mssp from, if it is not installed")

if(MSSP_REPOSITORY)
  include(FetchContent)
  FetchContent_Declare(mssp GIT_REPOSITORY "${MSSP_REPOSITORY}" GIT_TAG origin/HEAD)
  FetchContent_MakeAvailable(mssp)
else()
  find_package(mssp 1 REQUIRED)
endif()

add_executable(first_arrival first_arrival.c)
target_link_libraries(first_arrival PRIVATE mssp::mssp)
