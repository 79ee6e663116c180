mssp_add_component(mssp_store)
target_link_libraries(mssp_store PUBLIC mssp_plugin SQLite::SQLite3 ZLIB::ZLIB)
