# What the command-line tools share.
scoria_sources(sources)
add_library(scoria_cli STATIC ${sources})
target_include_directories(scoria_cli PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(scoria_cli PRIVATE scoria_warnings)

file(RELATIVE_PATH data_folder ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR})
file(RELATIVE_PATH library_folder ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
file(RELATIVE_PATH helper_folder ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBEXECDIR}/scoria)
target_compile_definitions(scoria_cli PRIVATE SCORIA_VERSION="${PROJECT_VERSION}" SCORIA_DATA_FOLDER="${data_folder}"
                           SCORIA_LIBRARY_FOLDER="${library_folder}" SCORIA_HELPER_FOLDER="${helper_folder}")
