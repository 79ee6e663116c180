# The language, warnings and sanitizers that every target of this project is built with.
function(mssp_configure target)
  set_target_properties(${target} PROPERTIES
    C_STANDARD 11 C_STANDARD_REQUIRED ON C_EXTENSIONS OFF
    C_VISIBILITY_PRESET hidden POSITION_INDEPENDENT_CODE ON)
  target_compile_definitions(${target} PRIVATE _GNU_SOURCE
    $<$<PLATFORM_ID:Darwin>:_DARWIN_C_SOURCE> $<$<BOOL:${MSSP_PORTABLE_WIDE}>:MSSP_PORTABLE_WIDE>)
  # Clang would fuse multiplications with additions on ARM, and so generate other models there.
  target_compile_options(${target} PRIVATE -ffp-contract=off)
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion -Wstrict-prototypes
    -Wmissing-prototypes -Wvla -Wformat=2 -Wno-format-truncation
    $<$<C_COMPILER_ID:Clang,AppleClang>:-Wno-unknown-warning-option -Wno-format-nonliteral
      -Wno-enum-float-conversion>
    $<$<BOOL:${MSSP_WERROR}>:-Werror>)
  if(MSSP_SANITIZE)
    target_compile_options(${target} PRIVATE
      -fsanitize=${MSSP_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
    target_link_options(${target} PRIVATE -fsanitize=${MSSP_SANITIZE})
  endif()
endfunction()

# A static library of every C file under the current folder. Its include/ is public API; its other
# headers are visible within the project only.
function(mssp_add_component target)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
  add_library(${target} STATIC ${sources})
  mssp_configure(${target})
  target_include_directories(${target} PUBLIC include .)
endfunction()
