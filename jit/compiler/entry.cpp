// The one symbol that the compiler library exports.
#include "jit/compiler/abandon.hpp"
#include "jit/compiler/code_generator.hpp"
#include "jit/compiler/link.hpp"
#include "jit/compiler/routine_emitter.hpp"
#include "jit/contract/compiler_interface.hpp"

#include "code_generator_digest.hpp"

#include <spirv-tools/libspirv.hpp>

#include <exception>

namespace scoria::compiler {
namespace {

jit::CompileResult compile(const ir::LoweredFunction& lowered, Target target, bool wantsAssembly) {
    try {
        return useOrAbandon(std::make_unique<Emitter>(target, lowered.width), [&](Emitter& emitter) {
            const jit::MemoryNeeds memory = emitRoutine(emitter, lowered);
            std::string assembly = wantsAssembly ? generateCode(emitter.module(), target, Output::Assembly) : "";
            return jit::CompileResult{linkBlob(generateCode(emitter.module(), target, Output::Object), memory),
                                      std::move(assembly)};
        });
    } catch (const std::bad_alloc&) {
        throw;
    } catch (const std::exception& error) {
        return {{}, error.what()};
    }
}

std::string validateSpirv(std::span<const uint32_t> words) {
    std::string problems;
    spvtools::SpirvTools tools(SPV_ENV_VULKAN_1_3);
    tools.SetMessageConsumer([&](spv_message_level_t level, const char*, const spv_position_t&, const char* message) {
        if (level <= SPV_MSG_ERROR) {
            problems += message;
        }
    });
    spvtools::ValidatorOptions options;
    options.SetScalarBlockLayout(true);
    options.SetWorkgroupScalarBlockLayout(true);
    options.SetAllowLocalSizeId(true);
    tools.Validate(words.data(), words.size(), options);
    return problems;
}

} // namespace
} // namespace scoria::compiler

extern "C" {

[[gnu::visibility("default")]] extern const scoria::jit::CompilerInterface scoriaCompilerInterface = {
    SCORIA_CODE_GENERATOR_DIGEST, scoria::compiler::compile, scoria::compiler::validateSpirv};
}
