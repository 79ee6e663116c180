mssp_add_component(mssp_importers)
target_link_libraries(mssp_importers PUBLIC mssp_plugin
  PRIVATE Iconv::Iconv ZLIB::ZLIB PkgConfig::JANSSON PkgConfig::ARCHIVE)
