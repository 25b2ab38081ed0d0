include(${PROJECT_SOURCE_DIR}/cmake/shaders.cmake)

scoria_sources(sources)
file(GLOB shaders CONFIGURE_DEPENDS shaders/*.vert shaders/*.frag shaders/*.comp)
add_executable(scoria-bench ${sources})
target_include_directories(scoria-bench PRIVATE .)
target_link_libraries(scoria-bench PRIVATE scoria_cli scoria_harness scoria_warnings xxhash)
scoria_add_shaders(scoria-bench ${shaders})
