scoria_sources(sources)
list(FILTER sources EXCLUDE REGEX "/jit/compiler/[^/]*$")
add_library(scoria_jit STATIC ${sources})
target_link_libraries(scoria_jit PUBLIC scoria_common PRIVATE scoria_warnings)
