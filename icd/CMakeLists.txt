# These libraries are opened on first need, so only their headers are used here.
find_package(PkgConfig REQUIRED)
pkg_check_modules(presentation REQUIRED libpng16 wayland-client>=1.20 x11-xcb xcb-shm)

scoria_sources(sources)
add_library(scoria_api OBJECT ${sources})
target_compile_definitions(scoria_api PUBLIC VK_NO_PROTOTYPES PRIVATE
    SCORIA_VERSION_MAJOR=${PROJECT_VERSION_MAJOR}
    SCORIA_VERSION_MINOR=${PROJECT_VERSION_MINOR}
    SCORIA_VERSION_PATCH=${PROJECT_VERSION_PATCH})
target_link_libraries(scoria_api PUBLIC scoria_engine PRIVATE scoria_warnings ${CMAKE_DL_LIBS})
file(GLOB presentation_sources wsi/*.cpp instance/frame_writer.cpp)
set_source_files_properties(${presentation_sources} PROPERTIES INCLUDE_DIRECTORIES "${presentation_INCLUDE_DIRS}")

add_library(scoria_icd MODULE)
set_target_properties(scoria_icd PROPERTIES OUTPUT_NAME vulkan_scoria
                      LINK_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
target_link_libraries(scoria_icd PRIVATE scoria_api scoria_resident)
# Every driver exports the same names, so its own must be bound within it. The guards are in fork_safe_statics.cpp.
target_link_options(scoria_icd PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map
                    LINKER:-Bsymbolic-functions
                    LINKER:--wrap=__cxa_guard_acquire,--wrap=__cxa_guard_release,--wrap=__cxa_guard_abort)
add_dependencies(scoria_icd scoria_compiler)

# A manifest names its library by a path from its own folder, so a build or an installed tree can be moved.
function(scoria_manifest manifest library_folder)
    configure_file(manifest.json.in ${manifest} @ONLY)
endfunction()

set(manifest_folder ${CMAKE_INSTALL_DATADIR}/vulkan/icd.d)
file(RELATIVE_PATH installed_library_folder ${CMAKE_INSTALL_FULL_DATADIR}/vulkan/icd.d ${CMAKE_INSTALL_FULL_LIBDIR})
scoria_manifest(${PROJECT_BINARY_DIR}/scoria_icd.json .)
scoria_manifest(${CMAKE_CURRENT_BINARY_DIR}/installed_manifest.json ${installed_library_folder})
install(TARGETS scoria_icd LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR})
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/installed_manifest.json DESTINATION ${manifest_folder} RENAME scoria_icd.json)
