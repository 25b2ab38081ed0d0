// Makes vertex input state, indices and vertex buffers. Binding 0 holds `link`, if the shader has it.
#include "draft.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace scoria::differential {
namespace {

constexpr VkFormat kFilledFormats[] = {VK_FORMAT_R32_SFLOAT, VK_FORMAT_R32G32_SFLOAT, VK_FORMAT_R32G32B32_SFLOAT,
                                       VK_FORMAT_R32G32B32A32_SFLOAT};

uint32_t roundUp(uint32_t value, uint32_t unit) {
    return (value + unit - 1) / unit * unit;
}

/// Declares an attribute, and returns its value as a vec4 or a uvec4.
std::string declareAttribute(ShaderParts& parts, uint32_t location, VkFormat format) {
    const FormatInfo& info = formatInfo(format);
    const std::string_view prefix = typePrefix(format);
    std::string type = fmt::format("{}vec4", prefix);
    std::string value = fmt::format("a{}", location);
    // Components of 64 bits are never filled in, so the shader has just those of the format.
    if (info.is64Bit()) {
        const uint32_t count = info.blockBytes / 8;
        const char* const scalar = prefix == "u" ? "uint64_t" : prefix == "i" ? "int64_t" : "float64_t";
        type = count == 1 ? scalar : fmt::format("{}64vec{}", scalar[0], count);
        value = fmt::format(fmt::runtime(info.isInteger() ? "({0} ^ {0} >> 32).{1}" : "{0}.{1}"), value,
                            std::array{"xxxx", "xyxy", "xyzx", "xyzw"}[count - 1]);
    }
    parts.interface += fmt::format("layout(location = {0}) in {1} a{0};\n", location, type);
    return (info.isInteger() ? "uvec4(" : "vec4(") + value + ")";
}

void addBinding(Draft& draft, uint32_t sizeBytes, uint32_t alignment, bool mayOverlap) {
    Random& random = draft.random;
    harness::VertexInput& input = draft.program.pass->input;
    const uint32_t binding = harness::count(input.bindings);
    const bool perInstance = random.percent(25);
    const uint32_t stride = mayOverlap && random.percent(6) ? random.below(sizeBytes)
                                                            : sizeBytes + (random.percent(50) ? 0 : random.below(20));
    input.bindings.push_back({binding, roundUp(stride, alignment),
                              perInstance ? VK_VERTEX_INPUT_RATE_INSTANCE : VK_VERTEX_INPUT_RATE_VERTEX});
    if (perInstance && random.percent(50)) {
        input.divisors.push_back({binding, random.oneOf({0U, 2U, 3U})});
    }
}

/// The indices before `vertexOffset` is added, in which UINT32_MAX is a restart.
std::vector<uint32_t> chooseIndices(Random& random, const Draw& draw, uint32_t limit) {
    const uint32_t lowest = random.percent(50) ? 0 : random.below(100);
    const uint32_t spacing = random.oneOf({1, 1, 1, 1, 2, 37});
    const uint32_t holePercent = random.oneOf({0, 10, 30});
    std::vector<uint32_t> named = {lowest};
    for (uint32_t index = lowest + spacing; named.size() < draw.count / 2 + 3 && index < limit; index += spacing) {
        if (!random.percent(holePercent)) {
            named.push_back(index);
        }
    }
    std::vector<uint32_t> indices;
    for (size_t at = 0; at < draw.count; ++at) {
        const bool restart = draw.assembly.primitiveRestartEnable && random.percent(12);
        indices.push_back(restart ? UINT32_MAX : named[(at / 2 + random.below(5)) % named.size()]);
    }
    return indices;
}

/// Returns the vertices that the draw names.
std::set<uint32_t> addIndices(Draft& draft, Draw& draw) {
    Random& random = draft.random;
    const uint32_t sizeBytes = random.oneOf({1, 2, 2, 4});
    draw.indexType = sizeBytes == 1   ? VK_INDEX_TYPE_UINT8_EXT
                     : sizeBytes == 2 ? VK_INDEX_TYPE_UINT16
                                      : VK_INDEX_TYPE_UINT32;
    draw.indices = draft.allocate((draw.first + draw.count) * sizeBytes, random.below(4) * sizeBytes);
    const std::vector<uint32_t> indices = chooseIndices(random, draw, sizeBytes == 1 ? 255 : 2000);
    const auto lowest = static_cast<int32_t>(std::min(std::ranges::min(indices), 100U));
    draw.vertexOffset = random.oneOf({0, 0, 5, -lowest});
    std::set<uint32_t> named;
    for (size_t at = 0; at < indices.size(); ++at) {
        std::memcpy(&draft.program.memory[draw.indices.offset + (draw.first + at) * sizeBytes], &indices[at],
                    sizeBytes);
        if (indices[at] != UINT32_MAX) {
            named.insert(indices[at] + draw.vertexOffset);
        }
    }
    return named;
}

std::set<uint32_t> instanceElements(const harness::VertexInput& input, uint32_t binding, const Draw& draw) {
    uint32_t divisor = 1;
    for (const auto& given : input.divisors) {
        divisor = given.binding == binding ? given.divisor : divisor;
    }
    std::set<uint32_t> elements;
    for (uint32_t instance = 0; instance < draw.instanceCount; ++instance) {
        elements.insert(draw.firstInstance + (divisor == 0 ? 0 : instance / divisor));
    }
    return elements;
}

/// A node's address, an even number below 16 and an index into what is given; or what makes each use of those fault or
/// spin.
void writeLink(Draft& draft, uint32_t offset, bool sound) {
    Random& random = draft.random;
    if (sound) {
        draft.writeAddress(offset, draft.nodes.offset + random.below(kNodeCount) * kNodeBytes);
        draft.write(offset + 8, std::array{2 * random.below(8), random.below(512)});
    } else {
        draft.write(offset, random.oneOf({uint64_t{0}, kWildOffset}));
        draft.write(offset + 8, std::array{17U, 0x1FFFFFF0U});
    }
}

void writeAttribute(Draft& draft, uint32_t offset, const FormatInfo& info) {
    if (info.numeric != NumericFormat::Sfloat || info.components[0].count == 16) {
        return;
    }
    for (uint32_t at = 0; at < info.blockBytes; at += info.components[0].count / 8) {
        if (info.is64Bit()) {
            draft.write(offset + at, draft.random.real(-6, 6) / 3.0);
        } else {
            draft.write(offset + at, draft.random.real(-2, 2));
        }
    }
}

Range addVertexBuffer(Draft& draft, uint32_t binding, const std::set<uint32_t>& named, bool link) {
    Random& random = draft.random;
    const Pass& pass = *draft.program.pass;
    const uint32_t stride = pass.input.bindings[binding].stride;
    const uint32_t elements = (named.empty() ? 0 : *named.rbegin()) + 1 + random.oneOf({0, 20});
    uint32_t end = 0;
    bool wide = false;
    for (const auto& attribute : pass.input.attributes) {
        if (attribute.binding == binding) {
            end = std::max(end, attribute.offset + formatInfo(attribute.format).blockBytes);
            wide |= formatInfo(attribute.format).is64Bit();
        }
    }
    const uint32_t skew = random.below(8) * (pass.dynamicInput && !wide ? 1 : 8);
    Range buffer = draft.allocate((elements - 1) * stride + end, skew);
    for (const auto& attribute : pass.input.attributes) {
        for (uint32_t element = 0; element < elements && attribute.binding == binding; ++element) {
            const uint32_t offset = buffer.offset + element * stride + attribute.offset;
            if (link) {
                writeLink(draft, offset, named.contains(element));
            } else {
                writeAttribute(draft, offset, formatInfo(attribute.format));
            }
        }
    }
    if (draft.program.robust && !link && random.percent(40)) {
        buffer.size = random.between(1, buffer.size);
    }
    return buffer;
}

} // namespace

void addVertexInput(Draft& draft, ShaderDraft& shader, bool link) {
    Random& random = draft.random;
    Pass& pass = *draft.program.pass;
    pass.dynamicInput = random.percent(50);
    if (link) {
        pass.input.attributes.push_back({0, 0, VK_FORMAT_R32G32B32A32_UINT, 0});
        shader.parts.interface += "layout(location = 0) in uvec4 link;\n";
        addBinding(draft, 16, pass.dynamicInput ? 1 : 4, false);
    }
    uint32_t end = 0;
    uint32_t widest = 1;
    const uint32_t count = random.between(1, 4);
    for (uint32_t index = 0; index < count; ++index) {
        // The first takes each format in turn.
        const std::vector<VkFormat>& all = draft.formats.attributes;
        VkFormat format = index == 0           ? all[draft.recipe.seed / 2 % all.size()]
                          : random.percent(50) ? random.pick(kFilledFormats)
                                               : random.pick(all);
        format = draft.recipe.basic && formatInfo(format).is64Bit() ? VK_FORMAT_R32G32_SFLOAT : format;
        const FormatInfo& info = formatInfo(format);
        const bool packed = info.name.find("PACK") != std::string_view::npos;
        const uint32_t natural = packed ? info.blockBytes : std::max(info.components[0].count / 8, 1);
        const uint32_t alignment = pass.dynamicInput && !info.is64Bit() ? 1 : natural;
        const uint32_t offset = roundUp(end + (random.percent(70) ? 0 : random.below(7)), alignment);
        const uint32_t location = 1 + 2 * index;
        pass.input.attributes.push_back({location, harness::count(pass.input.bindings), format, offset});
        end = offset + info.blockBytes;
        widest = std::max(widest, alignment);
        if (index + 1 == count || random.percent(40)) {
            addBinding(draft, std::exchange(end, 0), std::exchange(widest, 1), true);
        }
        const std::string value = declareAttribute(shader.parts, location, format);
        shader.grammar.add(info.isInteger() ? 'U' : 'F', {value, value + ".$$$$"}, 3);
        shader.parts.finish += fmt::format("digest = digest * 31u + {}({});\n", info.isInteger() ? "" : "bits", value);
    }
}

void addGeometry(Draft& draft, Draw& draw, bool link, bool large) {
    Random& random = draft.random;
    draw.instanceCount = random.oneOf({1, 1, 1, 2, 3, 7});
    draw.firstInstance = random.oneOf({0, 0, 5});
    draw.count = 6 + random.between(12, large ? 2500 : 50) / draw.instanceCount;
    draw.first = random.oneOf({0, 0, 1, 19});
    std::set<uint32_t> vertices;
    if (draw.assembly.primitiveRestartEnable || random.percent(70)) {
        vertices = addIndices(draft, draw);
    } else {
        for (uint32_t vertex = 0; vertex < draw.count; ++vertex) {
            vertices.insert(draw.first + vertex);
        }
    }
    const harness::VertexInput& input = draft.program.pass->input;
    for (const auto& [binding, stride, rate] : input.bindings) {
        const auto named = rate == VK_VERTEX_INPUT_RATE_VERTEX ? vertices : instanceElements(input, binding, draw);
        draw.vertexBuffers.push_back(addVertexBuffer(draft, binding, named, link && binding == 0));
    }
}

} // namespace scoria::differential
