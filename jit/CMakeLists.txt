scoria_sources(sources)
list(FILTER sources EXCLUDE REGEX "/jit/compiler/[^/]*$")
add_library(scoria_jit STATIC ${sources})
target_link_libraries(scoria_jit PUBLIC scoria_common PRIVATE scoria_warnings)

# The interpreter's loops over lanes vectorise only if comparing and rounding floats is taken to have no side effect.
set_source_files_properties(interpreter/steps.cpp PROPERTIES COMPILE_OPTIONS -fno-trapping-math)

# Cached machine code is named by the sources that generate it.
file(GLOB generator_sources CONFIGURE_DEPENDS ir/* passes/* compiler/*)
set(digest_header ${CMAKE_CURRENT_BINARY_DIR}/generated/code_generator_digest.hpp)
add_custom_command(OUTPUT ${digest_header}
                   COMMAND ${CMAKE_COMMAND} -DOUTPUT=${digest_header} -DSALT=${PROJECT_VERSION}
                           "-DSOURCES=${generator_sources}" -P ${CMAKE_CURRENT_SOURCE_DIR}/write_digest.cmake
                   DEPENDS ${generator_sources} write_digest.cmake VERBATIM)
target_sources(scoria_jit PRIVATE ${digest_header})
set_source_files_properties(runtime/build_id.cpp PROPERTIES INCLUDE_DIRECTORIES ${CMAKE_CURRENT_BINARY_DIR}/generated)
