add_library(mssp_test_files STATIC scratch.c)
mssp_configure(mssp_test_files)
target_link_libraries(mssp_test_files PUBLIC mssp_test_support mssp_importers ZLIB::ZLIB)

mssp_add_c_tests(. mssp_test_files)
