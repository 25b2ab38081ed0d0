# The IR and its passes, which the driver and the compiler library both hold.
file(GLOB ir_sources CONFIGURE_DEPENDS ir/*.cpp passes/*.cpp)
add_library(scoria_ir STATIC ${ir_sources})
target_include_directories(scoria_ir PUBLIC ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(scoria_ir PRIVATE scoria_warnings)

# Cached machine code is named by a digest of the sources that generate it.
file(GLOB generator_sources CONFIGURE_DEPENDS ir/* passes/* compiler/* contract/*)
set(digest_folder ${CMAKE_CURRENT_BINARY_DIR}/generated)
add_custom_command(OUTPUT ${digest_folder}/code_generator_digest.hpp
                   COMMAND ${CMAKE_COMMAND} -DOUTPUT=${digest_folder}/code_generator_digest.hpp
                           -DSALT=${PROJECT_VERSION} "-DSOURCES=${generator_sources}"
                           -P ${CMAKE_CURRENT_SOURCE_DIR}/write_digest.cmake
                   DEPENDS ${generator_sources} write_digest.cmake VERBATIM)
add_custom_target(scoria_digest DEPENDS ${digest_folder}/code_generator_digest.hpp)

# A build makes code only for the architecture that it runs on.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64)$")
    set(llvm_back_end aarch64codegen)
    set(other_quick_back_end avx2)
else()
    set(llvm_back_end x86codegen)
    set(other_quick_back_end neon)
endif()

scoria_sources(sources)
list(FILTER sources EXCLUDE REGEX "/jit/(compiler|ir|passes|quick/${other_quick_back_end})/[^/]*$")
add_library(scoria_jit STATIC ${sources})
add_dependencies(scoria_jit scoria_digest)
if(NOT SCORIA_FUZZ)
    add_subdirectory(compiler)
endif()
# The short passes under a sanitizer only interpret.
if(NOT SCORIA_FUZZ AND NOT SCORIA_SANITIZE)
    add_dependencies(scoria_jit scoria_compiler)
endif()
# Linked statically, so that loading the driver loads no other library for the sake of one MAC.
find_library(SCORIA_SODIUM NAMES libsodium.a sodium REQUIRED)
find_library(SCORIA_ASMJIT NAMES libasmjit.a asmjit REQUIRED)
target_compile_definitions(scoria_jit PRIVATE ASMJIT_STATIC)
target_link_libraries(scoria_jit PUBLIC scoria_ir scoria_common
                      PRIVATE scoria_warnings ${SCORIA_SODIUM} ${SCORIA_ASMJIT} ${CMAKE_DL_LIBS})
set_source_files_properties(runtime/build_id.cpp PROPERTIES INCLUDE_DIRECTORIES ${digest_folder})

# The interpreter's loops over lanes vectorise only if comparing and rounding floats is taken to have no side effect.
# Those that copy must stay loops.
set_source_files_properties(interpreter/steps.cpp PROPERTIES COMPILE_OPTIONS
    "-fno-trapping-math;$<$<CXX_COMPILER_ID:GNU>:-fno-tree-loop-distribute-patterns>")
