file(GLOB sources CONFIGURE_DEPENDS *.cpp support/*.cpp)
add_executable(scoria-bugs ${sources})
target_link_libraries(scoria-bugs PRIVATE scoria_cli scoria_harness scoria_warnings)
# They do next to nothing on the host, and are there to be stepped through.
target_compile_options(scoria-bugs PRIVATE -O0)

# With debug information, a report names the line of a shader.
list(APPEND SCORIA_GLSLANG -g)
file(GLOB shaders CONFIGURE_DEPENDS *.comp *.frag support/*.comp support/*.vert support/*.frag)
scoria_add_shaders(scoria-bugs ${shaders})
