include("${CMAKE_CURRENT_LIST_DIR}/mssp-targets.cmake")
