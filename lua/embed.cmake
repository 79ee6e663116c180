# Writes OUTPUT, a C file that holds ARGPARSE and the SCRIPTS under ROOT as Lua modules.
set(arrays "")
set(rows "")

macro(embed module path)
  file(READ "${path}" bytes HEX)
  string(REGEX REPLACE "(................................)" "\\1\n" bytes "${bytes}")
  string(REGEX REPLACE "([0-9a-f][0-9a-f])" "0x\\1," bytes "${bytes}")
  string(MAKE_C_IDENTIFIER "source_${module}" array)
  string(APPEND arrays "static const unsigned char ${array}[] = {\n${bytes}};\n")
  string(APPEND rows "    {\"${module}\", ${array}, sizeof ${array}},\n")
endmacro()

foreach(script IN LISTS SCRIPTS)
  file(RELATIVE_PATH name "${ROOT}" "${script}")
  string(REGEX REPLACE "(/init)?\\.lua$" "" name "${name}")
  string(REPLACE "/" "." name "${name}")
  embed("${name}" "${script}")
endforeach()
embed(mssp.argparse "${ARGPARSE}")

file(WRITE "${OUTPUT}" "#include \"bindings/embedded.h\"\n${arrays}"
  "const embedded_module embedded_modules[] = {\n${rows}    {NULL, NULL, 0}};\n")
