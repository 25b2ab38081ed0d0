scoria_sources(sources)
add_library(scoria_common STATIC ${sources})
target_include_directories(scoria_common PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(scoria_common PUBLIC scoria_vulkan PRIVATE scoria_warnings ${CMAKE_DL_LIBS})

# For a library whose threads may outlive dlclose and run on into exit: it stays mapped, and keeps its static objects.
add_library(scoria_resident INTERFACE)
target_link_libraries(scoria_resident INTERFACE scoria_common)
target_link_options(scoria_resident INTERFACE LINKER:-z,nodelete,--wrap=__cxa_atexit,--undefined=__wrap___cxa_atexit)
