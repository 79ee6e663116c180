# With -DMSSP_SANITIZE=fuzzer-no-link,... under Clang these are libFuzzer programs; see scripts/fuzz.
# Otherwise they replay their corpus as tests.
add_library(mssp_fuzz_support STATIC harness.c ferry_instance.c)
mssp_configure(mssp_fuzz_support)
target_link_libraries(mssp_fuzz_support PUBLIC mssp_store mssp_importers)
if(MSSP_SANITIZE MATCHES fuzzer)
  # Lowers a limit that a few bytes of input can reach.
  set_source_files_properties("${PROJECT_SOURCE_DIR}/plugin/model/departure_ranges.c"
    TARGET_DIRECTORY mssp_plugin
    PROPERTIES COMPILE_DEFINITIONS FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION)
endif()

file(GLOB targets CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}/corpus" corpus/*)
foreach(name IN LISTS targets)
  add_executable(fuzz_${name} fuzz_${name}.c)
  mssp_configure(fuzz_${name})
  target_link_libraries(fuzz_${name} PRIVATE mssp_fuzz_support)
  if(MSSP_SANITIZE MATCHES fuzzer)
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  else()
    target_sources(fuzz_${name} PRIVATE replay.c)
    file(GLOB inputs CONFIGURE_DEPENDS corpus/${name}/*)
    add_test(NAME fuzz/${name} COMMAND fuzz_${name} ${inputs})
  endif()
endforeach()
