include(Lua)

add_executable(mssp_embed tools/embed.c)
mssp_configure(mssp_embed)
target_link_libraries(mssp_embed PRIVATE PkgConfig::LUA)

file(GLOB_RECURSE scripts CONFIGURE_DEPENDS mssp/*.lua)
set(modules mssp.argparse "${MSSP_ARGPARSE}")
foreach(script IN LISTS scripts)
  file(RELATIVE_PATH name "${CMAKE_CURRENT_SOURCE_DIR}" "${script}")
  string(REGEX REPLACE "(/init)?\\.lua$" "" name "${name}")
  string(REPLACE "/" "." name "${name}")
  list(APPEND modules "${name}" "${script}")
endforeach()
add_custom_command(OUTPUT embedded.c COMMAND mssp_embed embedded.c ${modules}
  DEPENDS mssp_embed ${scripts} "${MSSP_ARGPARSE}" COMMENT "Compiling the Lua modules" VERBATIM)

file(GLOB sources CONFIGURE_DEPENDS bindings/*.c)
add_library(mssp_bindings OBJECT ${sources} "${CMAKE_CURRENT_BINARY_DIR}/embedded.c")
mssp_configure(mssp_bindings)
target_include_directories(mssp_bindings PUBLIC .)
target_include_directories(mssp_bindings SYSTEM PUBLIC ${LUA_INCLUDE_DIRS})
target_link_libraries(mssp_bindings PUBLIC mssp_store mssp_importers mssp_plugin mssp_threads
  ${CMAKE_DL_LIBS})

# A stock interpreter brings its own Lua core, so the module takes only the headers. Where the linker
# can see to it, it is never unloaded: OpenMP's idle threads would be left without their code.
add_library(mssp_module MODULE)
mssp_configure(mssp_module)
target_link_libraries(mssp_module PRIVATE mssp_bindings)
if(APPLE)
  target_link_options(mssp_module PRIVATE
    LINKER:-undefined,dynamic_lookup LINKER:-exported_symbol,_luaopen_mssp)
else()
  target_link_options(mssp_module PRIVATE LINKER:-z,nodelete LINKER:--exclude-libs,ALL)
endif()
set_target_properties(mssp_module PROPERTIES PREFIX "" OUTPUT_NAME mssp)

file(GLOB host_sources CONFIGURE_DEPENDS host/*.c)
add_executable(mssp ${host_sources})
mssp_configure(mssp)
target_link_libraries(mssp PRIVATE mssp_bindings PkgConfig::LUA)
set_target_properties(mssp PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")

add_custom_command(OUTPUT mssp.1
  COMMAND mssp run "${CMAKE_CURRENT_SOURCE_DIR}/tools/manual.lua" .
  DEPENDS mssp tools/manual.lua COMMENT "Writing the man page and the completions" VERBATIM)
add_custom_target(mssp_manual ALL DEPENDS mssp.1)

set(built "${CMAKE_CURRENT_BINARY_DIR}")
set(share "${CMAKE_INSTALL_DATADIR}")
install(TARGETS mssp)
install(TARGETS mssp_module DESTINATION ${CMAKE_INSTALL_LIBDIR}/lua/5.4)
install(DIRECTORY mssp DESTINATION ${share}/mssp/annotations)
install(FILES "${built}/mssp.1" DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES "${built}/mssp.bash" DESTINATION ${share}/bash-completion/completions RENAME mssp OPTIONAL)
install(FILES "${built}/mssp.zsh" DESTINATION ${share}/zsh/vendor-completions RENAME _mssp OPTIONAL)
install(FILES "${built}/mssp.fish" DESTINATION ${share}/fish/vendor_completions.d OPTIONAL)
