#include "draft.hpp"
#include "rules.hpp"

#include <fmt/format.h>

#include <bit>

namespace scoria::differential {
namespace {

constexpr uint32_t kAlignment = 256;

float inviting(Random& random) {
    return random.percent(6) ? random.oneOf({0.0F, -0.0F, 1.0F, -1.0F}) : random.real(-1, 1);
}

void writeFloats(Draft& draft, uint32_t offset, uint32_t count) {
    for (uint32_t index = 0; index < count; ++index) {
        draft.write(offset + 4 * index, inviting(draft.random));
    }
}

/// From below 16, parents lead to 0. From the rest they go round for ever.
void addParents(Draft& draft) {
    const Range parents = draft.program.parents = draft.allocate(32 * sizeof(uint32_t));
    for (uint32_t index = 0; index < 32; ++index) {
        draft.write(parents.offset + 4 * index,
                    index < 16 ? draft.random.below(index / 2 + 1) : draft.random.between(16, 31));
    }
}

void writeBadAddress(Draft& draft, uint32_t offset) {
    draft.write(offset, draft.random.oneOf({uint64_t{0}, kWildOffset}));
}

/// Nodes that point to earlier ones, and a table of them. Entry k is sound if bit k of `sound` is set.
Range addNodes(Draft& draft, uint32_t sound) {
    draft.nodes = draft.allocate(kNodeCount * kNodeBytes);
    const Range table = draft.allocate(kNodeCount * sizeof(uint64_t));
    for (uint32_t index = 0; index < kNodeCount; ++index) {
        const uint32_t node = draft.nodes.offset + index * kNodeBytes;
        draft.write(node + 24, index);
        if (index > 0) {
            draft.writeAddress(node + 16, draft.nodes.offset + draft.random.below(index) * kNodeBytes);
        } else {
            writeBadAddress(draft, node + 16);
        }
        if ((sound >> index & 1) != 0) {
            draft.writeAddress(table.offset + 8 * index, node);
        } else {
            writeBadAddress(draft, table.offset + 8 * index);
        }
    }
    return table;
}

/// In a basic program they are not specialised.
void addConstants(const Draft& draft, ShaderParts& parts) {
    for (uint32_t id = 0; id < draft.program.constants.size(); ++id) {
        const uint32_t bits = draft.program.constants[id];
        const std::string name = fmt::format("{}{}", id < 4 ? "kFloat" : "kWord", id % 4);
        const char* const type = id < 4 ? "float" : "uint";
        const std::string value = id < 4 ? fmt::format("{}", std::bit_cast<float>(bits)) : fmt::format("{}u", bits);
        parts.declarations.push_back(
            {name, draft.recipe.basic ? fmt::format("const {} {} = {};", type, name, value)
                                      : fmt::format("layout(constant_id = {}) const {} {} = 2;", id, type, name)});
    }
    parts.declarations.push_back({"kWord3", "const uint kWord3 = kWord0 * 3u + kWord1;"});
}

} // namespace

Formats::Formats(VkPhysicalDevice device) {
    for (const FormatInfo& info : allFormats().subspan(1)) {
        VkFormatProperties offered;
        vkGetPhysicalDeviceFormatProperties(device, info.format, &offered);
        const bool needsConversion =
            info.kind == FormatKind::Planar || info.kind == FormatKind::Packed422 || info.name.ends_with("4PACK16");
        const bool plain = !needsConversion && !info.is64Bit();
        features_[info.format] = plain ? offered.optimalTilingFeatures : 0;
        const auto list = [&](std::vector<VkFormat>& formats, bool belongs) {
            formats.insert(formats.end(), belongs ? 1 : 0, info.format);
        };
        list(attributes, (offered.bufferFeatures & VK_FORMAT_FEATURE_VERTEX_BUFFER_BIT) != 0);
        list(texelBuffers, plain && (offered.bufferFeatures & VK_FORMAT_FEATURE_UNIFORM_TEXEL_BUFFER_BIT) != 0);
        list(sampled, has(info.format, VK_FORMAT_FEATURE_SAMPLED_IMAGE_BIT) && (info.isColor() || info.isCompressed()));
        list(storage, has(info.format, VK_FORMAT_FEATURE_STORAGE_IMAGE_BIT) && info.isColor());
        list(colors, has(info.format, VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BIT));
        list(depthStencils, has(info.format, VK_FORMAT_FEATURE_DEPTH_STENCIL_ATTACHMENT_BIT));
    }
}

bool Formats::has(VkFormat format, VkFormatFeatureFlags optimalFeatures) const {
    return (features_.at(format) & optimalFeatures) == optimalFeatures;
}

Range Draft::allocate(size_t sizeBytes, uint32_t skew) {
    const size_t start = program.memory.size();
    program.memory.resize((start + skew + sizeBytes + kAlignment) / kAlignment * kAlignment);
    for (size_t at = start; at < program.memory.size(); at += sizeof(uint32_t)) {
        write(static_cast<uint32_t>(at), random.bits());
    }
    return {static_cast<uint32_t>(start + skew), static_cast<uint32_t>(sizeBytes)};
}

const char* typePrefix(VkFormat format) {
    const NumericFormat numeric = formatInfo(format).numeric;
    return numeric == NumericFormat::Uint ? "u" : numeric == NumericFormat::Sint ? "i" : "";
}

// The layouts are those of the blocks in shader_text.cpp.
void addResources(Draft& draft) {
    Program& program = draft.program;
    Random& random = draft.random;
    for (int index = 0; index < 4; ++index) {
        program.constants.push_back(std::bit_cast<uint32_t>(random.oneOf({0.0F, 1.0F, -1.0F, 2.0F, 0.3F})));
    }
    for (int index = 0; index < 3; ++index) {
        program.constants.push_back(random.oneOf({0U, 1U, 16U, ~0U, random.bits()}));
    }
    program.given = draft.allocate(2048 + 128);
    writeFloats(draft, program.given.offset, 256);
    writeFloats(draft, program.given.offset + 2048, 32);
    addParents(draft);
    program.counters = draft.allocate(248);
    // Up to the end of `ors`, and the floats.
    std::memset(&program.memory[program.counters.offset], 0, 21 * sizeof(uint32_t));
    draft.write(program.counters.offset + 216, std::array{0.0F, 0.0F});

    const uint32_t sound = random.bits() | 1U << (kNodeCount - 1);
    const Range table = addNodes(draft, sound);
    const uint32_t push = (program.push = draft.allocate(128)).offset;
    writeFloats(draft, push, 4);
    draft.writeAddress(push + 32, program.own.offset);
    draft.writeAddress(push + 40, program.own.offset);
    draft.writeAddress(push + 48, program.given.offset);
    draft.writeAddress(push + 56, table.offset);
    writeBadAddress(draft, push + 64);
    draft.write(push + 72, std::array{1U, random.oneOf({0U, 1U, 2U, 3U, 3U}), sound});
}

ShaderDraft beginShader(Draft& draft) {
    Random& random = draft.random;
    ShaderDraft shader = {{random, draft.pruning}};
    addCoreRules(shader.grammar);
    for (const auto add : {addMathRules, addBitRules, addArrayRules}) {
        if (random.percent(30)) {
            add(shader.grammar);
        }
    }
    addConstants(draft, shader.parts);
    if (draft.advanced(30)) {
        addFallThroughRules(shader.grammar);
    }
    if (draft.advanced(12)) {
        addTwoResultRules(shader.grammar);
    }
    if (draft.advanced(20)) {
        addNarrowRules(shader.grammar);
        const char* type = random.oneOf({"u8vec4", "i8vec4", "u16vec4", "i16vec4", "u64vec4", "i64vec4"});
        shader.parts.declarations.push_back({"Narrow", fmt::format("#define Narrow {}", type)});
    }
    if (draft.advanced(15)) {
        addRealRules(shader.grammar);
        shader.parts.declarations.push_back({"Real", random.oneOf({"#define Real f16vec4", "#define Real dvec4"})});
    }
    if (draft.advanced(25)) {
        addGuardedRules(shader.grammar);
    }
    if (draft.program.robust && random.percent(30)) {
        addStrayRules(shader.grammar);
    }
    if (draft.advanced(10)) {
        // The capability and the mode of SignedZeroInfNanPreserve, or of DenormPreserve.
        shader.parts.interface +=
            fmt::format("spirv_execution_mode(extensions = [\"SPV_KHR_float_controls\"], capabilities = {}, 32);\n",
                        random.oneOf({"[4466], 4461", "[4464], 4459"}));
    }
    if (draft.program.texelBufferFormat == VK_FORMAT_UNDEFINED && draft.advanced(12)) {
        addTexelBuffer(draft, shader);
    }
    return shader;
}

void finishShader(Draft& draft, const ShaderDraft& shader, VkShaderStageFlagBits stage, int size) {
    const int scale = draft.random.oneOf({1, 2, 2, 2, 3, 5});
    draft.program.shaders.push_back({stage, writeShader(shader.grammar, draft.random, shader.parts, size * scale / 2)});
}

Program generate(const Recipe& recipe, const Formats& formats, Pruning& pruning) {
    pruning.expansions = 0;
    Draft draft = {recipe, formats, pruning};
    draft.program.robust = draft.random.percent(25);
    if (recipe.seed % 2 == 0) {
        makeDispatch(draft);
    } else {
        makePass(draft);
    }
    return std::move(draft.program);
}

} // namespace scoria::differential
