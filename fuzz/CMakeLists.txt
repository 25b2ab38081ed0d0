# Under SCORIA_FUZZ each target is a libFuzzer program. Otherwise it is a test that replays the target's seeds.
find_package(Python3 3.9 REQUIRED COMPONENTS Interpreter)

set(seeds ${CMAKE_CURRENT_BINARY_DIR}/seeds)
file(GLOB seed_sources CONFIGURE_DEPENDS seeds/*/* ${PROJECT_SOURCE_DIR}/bench/shaders/*)
add_custom_command(OUTPUT ${seeds}.stamp
                   COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/make_seeds.py ${seeds}
                   COMMAND ${CMAKE_COMMAND} -E touch ${seeds}.stamp
                   DEPENDS make_seeds.py ${seed_sources} COMMENT "Making fuzzing seeds" VERBATIM)
add_custom_target(scoria_fuzz_seeds DEPENDS ${seeds}.stamp)

add_library(scoria_fuzz_driver OBJECT entry.cpp $<$<NOT:$<BOOL:${SCORIA_FUZZ}>>:replay.cpp>)
target_link_libraries(scoria_fuzz_driver PUBLIC scoria_cli scoria_warnings)

function(scoria_fuzz_target name library)
    add_executable(scoria-fuzz-${name} ${ARGN})
    add_dependencies(scoria-fuzz-${name} scoria_fuzz_seeds)
    target_link_libraries(scoria-fuzz-${name} PRIVATE scoria_fuzz_driver ${library})
    if(SCORIA_FUZZ)
        target_link_options(scoria-fuzz-${name} PRIVATE -fsanitize=fuzzer)
    else()
        add_test(NAME fuzz-seeds-${name} COMMAND scoria-fuzz-${name} ${seeds}/${name})
    endif()
endfunction()

scoria_fuzz_target(spirv scoria_jit spirv_target.cpp spirv_mutator.cpp bound_resources.cpp)
scoria_fuzz_target(cache scoria_jit cache_target.cpp ${PROJECT_SOURCE_DIR}/icd/pipeline/shader_binary.cpp)
scoria_fuzz_target(runner scoria_cts runner_target.cpp)

# Half the time of this build would go on reading the standard library's headers.
if(SCORIA_FUZZ)
    foreach(library scoria_ir scoria_jit scoria_cts)
        target_precompile_headers(${library} PRIVATE <algorithm> <functional> <map> <memory> <optional> <span>
                                  <stdexcept> <string> <unordered_map> <vector>)
    endforeach()
endif()
