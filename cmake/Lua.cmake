# Lua 5.4 and argparse, whose names and places differ between systems.

# Fedora's is plain `lua`, which elsewhere may be any version.
pkg_search_module(LUA REQUIRED IMPORTED_TARGET GLOBAL lua5.4 lua-5.4 lua54 lua)
if(NOT LUA_VERSION MATCHES "^5\\.4")
  set(found "${LUA_VERSION}")
  unset(LUA_FOUND CACHE) # so that the next run looks again
  message(FATAL_ERROR "mssp needs Lua 5.4, but pkg-config finds ${found}. "
    "Install it, or add the folder of its .pc file to PKG_CONFIG_PATH.")
endif()

# It is one file that suits every version of Lua, so a copy that was installed for another will do.
set(folders "")
foreach(version 5.4 5.5 5.3 5.2 5.1)
  list(APPEND folders share/lua/${version})
endforeach()
find_file(MSSP_ARGPARSE argparse.lua
  PATHS ${CMAKE_PREFIX_PATH} "$ENV{HOME}/.luarocks" /usr /usr/local PATH_SUFFIXES ${folders}
  DOC "The file of Lua's argparse, 0.6 or later")
if(NOT MSSP_ARGPARSE)
  message(FATAL_ERROR "Lua's argparse is missing. Install the package lua-argparse, or run "
    "`luarocks install --local argparse`, or name its file with -DMSSP_ARGPARSE=.../argparse.lua.")
endif()
