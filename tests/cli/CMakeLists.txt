# Some use the module too, which a plain interpreter cannot load if it is sanitized.
if(MSSP_SANITIZE)
  set(interpreter $<TARGET_FILE:mssp> run)
else()
  set(interpreter "${MSSP_STOCK_LUA}")
endif()

file(GLOB scripts CONFIGURE_DEPENDS test_*.lua)
foreach(script IN LISTS scripts)
  cmake_path(GET script STEM name)
  mssp_add_lua_test(cli/${name} "${script}" ${interpreter})
endforeach()
