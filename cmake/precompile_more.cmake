# For a build that is made once and not optimised, and so spends its time on headers, as that of `scripts/arm64 --short`
# does. It precompiles the project's own common headers too. Name it in CMAKE_PROJECT_Scoria_INCLUDE.

function(scoria_precompile_more)
    set(folder ${PROJECT_SOURCE_DIR})
    scoria_precompile(scoria_compiler)
    target_precompile_headers(scoria_compiler PRIVATE ${folder}/jit/compiler/memory.hpp)
    target_precompile_headers(scoria_ir PRIVATE <ranges> ${folder}/jit/ir/builder.hpp)
    target_precompile_headers(scoria_jit PRIVATE <ranges> ${folder}/jit/ir/pointer.hpp ${folder}/jit/shader/shader.hpp)
    target_precompile_headers(scoria_engine PRIVATE <ranges> <set> <shared_mutex> ${folder}/src/system/workers.hpp
                              ${folder}/jit/runtime/typed_routine.hpp ${folder}/jit/shader/shader_variant.hpp
                              ${folder}/src/image/image_storage.hpp ${folder}/src/state/graphics_state.hpp)
    target_precompile_headers(scoria_scenes PRIVATE ${folder}/bench/scene.hpp)
endfunction()
cmake_language(DEFER CALL scoria_precompile_more)
