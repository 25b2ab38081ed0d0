#include "program.hpp"

#include <fmt/format.h>

namespace scoria::differential {
namespace {

/// Enumerations and flags as numbers, in the order given.
template <typename... Values>
std::string numbers(Values... values) {
    return fmt::format("{}", fmt::join(std::array{static_cast<int64_t>(values)...}, " "));
}

std::string_view nameOf(VkFormat format) {
    return format == VK_FORMAT_UNDEFINED ? "none" : formatInfo(format).name;
}

std::string describe(const ImagePlan& picture) {
    const auto& [r, g, b, a] = picture.swizzle;
    return fmt::format("{}, view type {}, {}x{}x{}, {} levels, {} layers, swizzle {}", nameOf(picture.format),
                       numbers(picture.type), picture.extent.width, picture.extent.height, picture.extent.depth,
                       picture.levels, picture.layers, numbers(r, g, b, a));
}

std::string describe(const VkSamplerCreateInfo& s) {
    return fmt::format("mag, min, mipmap {}; address {}; border {}; LOD {} to {}, bias {}; anisotropy {}; compare {}",
                       numbers(s.magFilter, s.minFilter, s.mipmapMode),
                       numbers(s.addressModeU, s.addressModeV, s.addressModeW), numbers(s.borderColor), s.minLod,
                       s.maxLod, s.mipLodBias, s.anisotropyEnable ? s.maxAnisotropy : 0,
                       numbers(s.compareEnable, s.compareOp));
}

std::string describe(const VkStencilOpState& s) {
    return numbers(s.failOp, s.passOp, s.depthFailOp, s.compareOp, s.compareMask, s.writeMask, s.reference);
}

std::string describe(const Draw& draw) {
    const auto& r = draw.rasterization;
    const auto& d = draw.depthStencil;
    const auto& v = draw.viewport;
    std::string text = fmt::format(
        "draw: topology, restart {}; {} from {}; {} instances from {}; {}\n"
        "  polygon, cull, front, clamp, bias {}; line width {}; sample mask {:#x}; alpha to coverage {}\n"
        "  viewport {} {} {} {} {} {}; scissor {}; logic op {}\n"
        "  depth test, write, compare, bounds {}; stencil {}: front {}, back {}\n",
        numbers(draw.assembly.topology, draw.assembly.primitiveRestartEnable), draw.count, draw.first,
        draw.instanceCount, draw.firstInstance,
        draw.indices.size == 0 ? "no indices" : "index type, offset " + numbers(draw.indexType, draw.vertexOffset),
        numbers(r.polygonMode, r.cullMode, r.frontFace, r.depthClampEnable, r.depthBiasEnable), r.lineWidth,
        draw.sampleMask, draw.alphaToCoverage, v.x, v.y, v.width, v.height, v.minDepth, v.maxDepth,
        numbers(draw.scissor.offset.x, draw.scissor.offset.y, draw.scissor.extent.width, draw.scissor.extent.height),
        draw.logicOp ? numbers(*draw.logicOp) : "none",
        numbers(d.depthTestEnable, d.depthWriteEnable, d.depthCompareOp, d.depthBoundsTestEnable), d.stencilTestEnable,
        describe(d.front), describe(d.back));
    for (const auto& b : draw.blends) {
        text += fmt::format("  blend {}\n",
                            numbers(b.blendEnable, b.srcColorBlendFactor, b.dstColorBlendFactor, b.colorBlendOp,
                                    b.srcAlphaBlendFactor, b.dstAlphaBlendFactor, b.alphaBlendOp, b.colorWriteMask));
    }
    for (const Range& buffer : draw.vertexBuffers) {
        text += fmt::format("  vertex buffer of {} bytes at {}\n", buffer.size, buffer.offset);
    }
    return text;
}

std::string describe(const Pass& pass) {
    std::string text = fmt::format(
        "pass: {}x{}, {} samples, depth and stencil {}, occlusion query {}, dynamic input {}\n", pass.extent.width,
        pass.extent.height, numbers(pass.samples), nameOf(pass.depthStencil), pass.countsSamples, pass.dynamicInput);
    for (const VkFormat color : pass.colors) {
        text += fmt::format("colour: {}\n", nameOf(color));
    }
    for (const auto& [binding, stride, rate] : pass.input.bindings) {
        text += fmt::format("binding {}: stride {}, rate {}\n", binding, stride, numbers(rate));
    }
    for (const auto& [binding, divisor] : pass.input.divisors) {
        text += fmt::format("binding {}: divisor {}\n", binding, divisor);
    }
    for (const auto& [location, binding, format, offset] : pass.input.attributes) {
        text += fmt::format("location {}: {} at {} in binding {}\n", location, nameOf(format), offset, binding);
    }
    for (const Draw& draw : pass.draws) {
        text += describe(draw);
    }
    return text;
}

} // namespace

std::string describe(const Program& program) {
    std::string text;
    for (const Shader& shader : program.shaders) {
        text += fmt::format("// Stage {}\n#version 460\n{}\n", numbers(shader.stage), shader.glsl);
    }
    text += fmt::format("robust: {}\nconstants: {:#x}\ntexel buffer: {}\n", program.robust,
                        fmt::join(program.constants, " "), nameOf(program.texelBufferFormat));
    if (program.storageImage) {
        text += fmt::format("storage image: {}\n", describe(*program.storageImage));
    }
    for (size_t binding = 0; binding < program.textures.size(); ++binding) {
        for (const Texture& texture : program.textures[binding]) {
            text += fmt::format("texture{}: {}\n  {}\n", binding, describe(texture.picture), describe(texture.sampler));
        }
    }
    if (program.pass) {
        return text + describe(*program.pass);
    }
    const auto& [x, y, z] = program.dispatch->groups;
    return text + fmt::format("dispatch: {}x{}x{} workgroups, {} times\n", x, y, z, program.dispatch->repeats);
}

} // namespace scoria::differential
