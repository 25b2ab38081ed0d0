#include "compilers.hpp"

#include "support/glsl.hpp"

#include <fmt/format.h>
#include <spirv-tools/optimizer.hpp>
#include <spirv/unified1/spirv.hpp>
#include <unistd.h>

#include <filesystem>
#include <fstream>

namespace scoria::differential {
namespace {

/// SPIR-V lets two variables name the same memory only if they are Aliased, which glslang does not say.
void markAliased(Module& module) {
    constexpr size_t kHeaderWords = 5;
    std::vector<uint32_t> decorations;
    size_t last = 0;
    for (size_t at = kHeaderWords; at < module.size(); at += module[at] >> spv::WordCountShift) {
        if ((module[at] & spv::OpCodeMask) == spv::OpDecorate && module[at + 2] == spv::DecorationBinding &&
            (module[at + 3] == kOwn || module[at + 3] == kOwnReadOnly)) {
            decorations.insert(decorations.end(),
                               {3 << spv::WordCountShift | spv::OpDecorate, module[at + 1], spv::DecorationAliased});
            last = at;
        }
    }
    module.insert(module.begin() + static_cast<ptrdiff_t>(last), decorations.begin(), decorations.end());
}

bool hasAliases(const Shader& shader) {
    return shader.glsl.find("ownAgain[") != std::string::npos || shader.glsl.find("(push.own") != std::string::npos;
}

bool optimize(Module& module) {
    spvtools::Optimizer optimizer(SPV_ENV_VULKAN_1_3);
    optimizer.SetMessageConsumer([](auto...) {});
    optimizer.RegisterPerformancePasses();
    spvtools::OptimizerOptions options;
    options.set_run_validator(false);
    return optimizer.Run(module.data(), module.size(), &module, options);
}

bool translate(Module& module, VkShaderStageFlagBits stage, const std::string& command) {
    const char* const name = stage == VK_SHADER_STAGE_COMPUTE_BIT  ? "comp"
                             : stage == VK_SHADER_STAGE_VERTEX_BIT ? "vert"
                                                                   : "frag";
    std::string folder = std::filesystem::temp_directory_path() / "scoria-differential-XXXXXX";
    if (mkdtemp(folder.data()) == nullptr) {
        throw std::runtime_error("cannot make " + folder);
    }
    const std::string path = folder + "/shader.spv";
    std::ofstream(path, std::ios::binary)
        .write(reinterpret_cast<const char*>(module.data()), static_cast<std::streamsize>(module.size() * 4));
    const bool translated = std::system(fmt::format("{} {} '{}'", command, name, path).c_str()) == 0;
    if (translated) {
        module.resize(std::filesystem::file_size(path) / 4);
        std::ifstream(path, std::ios::binary)
            .read(reinterpret_cast<char*>(module.data()), static_cast<std::streamsize>(module.size() * 4));
    }
    std::filesystem::remove_all(folder);
    return translated;
}

} // namespace

std::optional<std::vector<Module>> compile(const Program& program, const Toolchain& toolchain) {
    std::vector<Module> modules;
    for (const Shader& shader : program.shaders) {
        Module& module = modules.emplace_back(test::compileGlsl(shader.stage, shader.glsl, toolchain.minorVersion));
        if (hasAliases(shader)) {
            markAliased(module);
        }
        const bool translates = !toolchain.translator.empty();
        if ((translates && !translate(module, shader.stage, toolchain.translator)) ||
            (toolchain.optimize && !optimize(module)) ||
            ((translates || toolchain.optimize) && !faultsOf(module).empty())) {
            return std::nullopt;
        }
    }
    return modules;
}

std::string disassemble(const Module& module) {
    std::string text;
    spvtools::SpirvTools(SPV_ENV_VULKAN_1_3).Disassemble(module, &text, SPV_BINARY_TO_TEXT_OPTION_NONE);
    return text;
}

std::string faultsOf(const Module& module) {
    std::string faults;
    spvtools::SpirvTools tools(SPV_ENV_VULKAN_1_3);
    tools.SetMessageConsumer([&](auto, auto, auto, const char* message) { faults += message; });
    return tools.Validate(module) ? "" : "invalid: " + faults;
}

} // namespace scoria::differential
