# The manual and the examples, and a .deb of all that is installed.
install(FILES README.md LICENSE TYPE DOC)
install(DIRECTORY docs examples TYPE DOC USE_SOURCE_PERMISSIONS)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The mssp maintainers" CACHE STRING "The maintainer that the .deb names")
set(CPACK_PACKAGE_DESCRIPTION "Finds strategies that minimise the expected time until the first of
several agents in a Markov decision process arrives, with a proven gap.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
# Cairo is loaded only for a PDF, so the list of linked libraries misses it.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libcairo2, fonts-liberation")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "lua5.4, sqlite3, graphviz")
include(CPack)
