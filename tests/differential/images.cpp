// Makes textures, texel buffers and storage images, and the rules that use them.
#include "draft.hpp"

#include <fmt/format.h>

#include <bit>

namespace scoria::differential {
namespace {

struct Shape {
    VkImageViewType type;
    const char* suffix;
    /// How many components a coordinate has, without and with the layer.
    uint32_t dimensions;
    uint32_t coordinates;

    [[nodiscard]] bool isCube() const { return suffix[0] == 'C'; }
};

constexpr Shape kFlat = {VK_IMAGE_VIEW_TYPE_2D, "2D", 2, 2};
constexpr Shape kShapes[] = {{VK_IMAGE_VIEW_TYPE_2D_ARRAY, "2DArray", 2, 3},
                             {VK_IMAGE_VIEW_TYPE_3D, "3D", 3, 3},
                             {VK_IMAGE_VIEW_TYPE_CUBE, "Cube", 3, 3},
                             {VK_IMAGE_VIEW_TYPE_CUBE_ARRAY, "CubeArray", 3, 4},
                             {VK_IMAGE_VIEW_TYPE_1D, "1D", 1, 1}};
constexpr VkFormat kCommonFormats[] = {
    VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_R8G8B8A8_SRGB,       VK_FORMAT_R8_UNORM,
    VK_FORMAT_R8G8_UNORM,     VK_FORMAT_R5G6B5_UNORM_PACK16, VK_FORMAT_R16G16_SFLOAT};

void addTexels(Draft& draft, ImagePlan& picture) {
    const FormatInfo& info = formatInfo(picture.format);
    for (uint32_t level = 0; level < picture.levels; ++level) {
        const auto blocks = [&](uint32_t size, uint32_t block) {
            return (std::max(size >> level, 1U) + block - 1) / block;
        };
        const uint32_t count = blocks(picture.extent.width, info.blockWidth) *
                               blocks(picture.extent.height, info.blockHeight) * blocks(picture.extent.depth, 1);
        // A copy starts at a whole number of texels, and of words.
        const uint32_t unit = 4 * info.blockBytes;
        const auto start = static_cast<uint32_t>(draft.program.memory.size());
        const Range texels = draft.allocate(count * picture.layers * info.blockBytes, (unit - start % unit) % unit);
        picture.texels.push_back(texels);
        // Random bits would make most floats huge or tiny, and depths invalid.
        if (info.numeric == NumericFormat::Sfloat && info.components[0].count == 32) {
            for (uint32_t at = 0; at < texels.size; at += sizeof(float)) {
                draft.write(texels.offset + at, draft.random.real(info.hasDepth() ? 0.0F : -2.0F, 1));
            }
        }
    }
}

ImagePlan makeImage(Draft& draft, const Shape& shape, VkFormat format) {
    Random& random = draft.random;
    const auto size = [&] { return random.oneOf({1U, 2U, 3U, 4U, 7U, 8U, 13U, 16U}); };
    ImagePlan picture = {format, shape.type, {size(), size(), size()}};
    picture.extent.height = shape.isCube() ? picture.extent.width : shape.dimensions > 1 ? picture.extent.height : 1;
    picture.extent.depth = shape.type == VK_IMAGE_VIEW_TYPE_3D ? picture.extent.depth / 2 + 1 : 1;
    picture.layers = (shape.isCube() ? 6 : 1) * (shape.coordinates > shape.dimensions ? random.between(1, 3) : 1);
    picture.levels = random.percent(40) ? 1 : random.between(1, std::bit_width(picture.extent.width));
    if (random.percent(25) && !formatInfo(format).hasDepth()) {
        const auto any = [&] { return random.upTo(VK_COMPONENT_SWIZZLE_A); };
        picture.swizzle = {any(), any(), any(), any()};
    }
    addTexels(draft, picture);
    return picture;
}

VkSamplerCreateInfo makeSampler(Draft& draft, const ImagePlan& picture) {
    Random& random = draft.random;
    const FormatInfo& info = formatInfo(picture.format);
    const bool filters = draft.formats.has(picture.format, VK_FORMAT_FEATURE_SAMPLED_IMAGE_FILTER_LINEAR_BIT);
    const auto linear = [&] { return random.percent(65) && filters; };
    const auto address = [&] { return random.upTo(VK_SAMPLER_ADDRESS_MODE_MIRROR_CLAMP_TO_EDGE); };
    // Opaque black is undefined with a swizzle. Each integer colour follows its float one.
    const VkBorderColor border =
        random.oneOf({VK_BORDER_COLOR_FLOAT_TRANSPARENT_BLACK, VK_BORDER_COLOR_FLOAT_OPAQUE_WHITE});
    return {.sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
            .magFilter = linear() ? VK_FILTER_LINEAR : VK_FILTER_NEAREST,
            .minFilter = linear() ? VK_FILTER_LINEAR : VK_FILTER_NEAREST,
            .mipmapMode = linear() ? VK_SAMPLER_MIPMAP_MODE_LINEAR : VK_SAMPLER_MIPMAP_MODE_NEAREST,
            .addressModeU = address(),
            .addressModeV = address(),
            .addressModeW = address(),
            .mipLodBias = random.oneOf({0.0F, 0.0F, 0.7F, -1.0F}),
            .anisotropyEnable = random.percent(10) && filters,
            .maxAnisotropy = random.oneOf({2.0F, 4.0F}),
            .compareEnable = info.hasDepth(),
            .compareOp = random.upTo(VK_COMPARE_OP_ALWAYS),
            .minLod = random.oneOf({0.0F, 0.0F, 0.0F, 0.25F}),
            .maxLod = random.oneOf({VK_LOD_CLAMP_NONE, VK_LOD_CLAMP_NONE, 1.5F, 0.25F}),
            .borderColor = static_cast<VkBorderColor>(border + (info.isInteger() ? 1 : 0))};
}

VkFormat chooseFormat(Draft& draft, const Shape& shape) {
    for (;;) {
        const VkFormat format =
            draft.random.percent(30) ? draft.random.pick(kCommonFormats) : draft.random.pick(draft.formats.sampled);
        const FormatInfo& info = formatInfo(format);
        const bool flat = shape.type != VK_IMAGE_VIEW_TYPE_1D && shape.type != VK_IMAGE_VIEW_TYPE_3D;
        // Hardly any random block is valid ASTC.
        if (draft.recipe.basic && info.isInteger()) {
            continue;
        }
        if (!info.isCompressed() || (flat && (info.compression != Compression::Astc || draft.random.percent(10)))) {
            return format;
        }
    }
}

/// A rule for a value that a shader reads as `format`, as an F or a U.
void addRead(Grammar& grammar, VkFormat format, const Rules& reads) {
    const bool integer = formatInfo(format).isInteger();
    Rules values;
    Rules statements;
    for (const std::string& read : reads) {
        values.push_back((integer ? "uvec4(" : "vec4(") + read + ")");
        statements.push_back(integer ? "u# += " + values.back() + ";"
                                     : "f# = tame(@F * " + values.back() + ".$$$$ + @F * @F);");
    }
    grammar.add(integer ? 'U' : 'F', values, 2);
    grammar.add('S', statements);
}

void addShadowRules(Grammar& grammar, const std::string& name, bool hasDerivatives) {
    addRead(grammar, VK_FORMAT_D16_UNORM,
            {fmt::format("textureLod({}, tame(@F).xyz, tame(@F).$)", name),
             fmt::format("textureGather({}, tame(@F).xy, tame(@F).$)", name)});
    if (hasDerivatives) {
        grammar.add('T', {fmt::format("f#.$ += texture({}, tame(@F).xyz);", name)}, 2);
    }
}

void addSamplingRules(Grammar& grammar, const std::string& name, const Shape& shape, const ImagePlan& picture,
                      bool hasDerivatives) {
    const std::string_view all = "xyzw";
    const auto rule = [&](std::string_view text) {
        return fmt::format(fmt::runtime(text), fmt::arg("t", name), fmt::arg("c", all.substr(0, shape.coordinates)),
                           fmt::arg("p", std::array{"xxxx", "xyxx", "xyzx", "xyzw"}[shape.coordinates - 1]),
                           fmt::arg("d", all.substr(0, shape.dimensions)));
    };
    Rules reads = {rule("textureLod({t}, tame(f#).{c}, 0.0)"), rule("textureLod({t}, tame(@F).{c}, tame(@F).$ * 2.0)"),
                   rule("textureGrad({t}, tame(@F).{c}, tame(@F).{d} * 0.3, tame(f#).{d} * 0.1)")};
    if (!shape.isCube()) {
        reads.push_back(rule("textureLodOffset({t}, tame(@F).{c}, #.5, ivec4(-3, #, 2, 0).{d})"));
        reads.push_back(rule("texelFetch({t}, ivec4(u# % uvec4(textureSize({t}, 0).{p})).{c}, 0)"));
    }
    if (shape.dimensions == 2 || shape.isCube()) {
        reads.push_back(rule("textureGather({t}, tame(@F).{c}, #)"));
    }
    addRead(grammar, picture.format, reads);
    if (hasDerivatives) {
        grammar.add('T',
                    {rule("f# = tame(vec4(texture({t}, tame(@F).{c})) * @F + @F * @F);"),
                     rule("f# += tame(vec4(texture({t}, tame(f0).{c}, tame(@F).$)));")},
                    3);
    }
}

} // namespace

void addTexture(Draft& draft, ShaderDraft& shader, bool hasDerivatives) {
    Random& random = draft.random;
    const Shape& shape = draft.advanced(40) ? random.pick(kShapes) : kFlat;
    const bool shadow = &shape == &kFlat && draft.advanced(12);
    const VkFormat format =
        shadow ? random.oneOf({VK_FORMAT_D16_UNORM, VK_FORMAT_D32_SFLOAT}) : chooseFormat(draft, shape);
    std::vector<Texture> elements = {{makeImage(draft, shape, format)}};
    elements[0].sampler = makeSampler(draft, elements[0].picture);

    const std::string name = fmt::format("texture{}x", draft.program.textures.size());
    std::string element = name;
    if (draft.advanced(20)) {
        // Alike elements can be inlined, and others cannot.
        Texture second = elements[0];
        second.picture.texels.clear();
        addTexels(draft, second.picture);
        if (const VkFormat other = chooseFormat(draft, shape);
            random.percent(50) && !shadow && std::string_view(typePrefix(other)) == typePrefix(format)) {
            second.picture = makeImage(draft, shape, other);
            second.sampler = makeSampler(draft, second.picture);
        }
        elements.push_back(second);
        // One call may name it twice. Derivatives need the same element in the whole quad.
        element += hasDerivatives || random.percent(40) ? "[push.u.x & 1u]" : "[nonuniformEXT(u2.y & 1u)]";
    }
    const std::string kind = std::string(shape.suffix) + (shadow ? "Shadow" : "");
    const size_t binding = kFirstTexture + 2 * draft.program.textures.size();
    std::string declaration = fmt::format("layout(binding = {}) uniform {}sampler{} {}{};", binding, typePrefix(format),
                                          kind, name, elements.size() > 1 ? "[2]" : "");
    if (elements.size() == 1 && !draft.advanced(80)) {
        declaration = fmt::format("layout(binding = {0}) uniform {1}texture{2} {3}Image;\n"
                                  "layout(binding = {4}) uniform sampler {3}Sampler;\n"
                                  "#define {3} {1}sampler{5}({3}Image, {3}Sampler)",
                                  binding, typePrefix(format), shape.suffix, name, binding + 1, kind);
    }
    shader.parts.declarations.push_back({name, declaration});
    if (shadow) {
        addShadowRules(shader.grammar, element, hasDerivatives);
    } else {
        addSamplingRules(shader.grammar, element, shape, elements[0].picture, hasDerivatives);
    }
    draft.program.textures.push_back(std::move(elements));
}

void addTexelBuffer(Draft& draft, ShaderDraft& shader) {
    const VkFormat format = draft.program.texelBufferFormat = draft.random.pick(draft.formats.texelBuffers);
    shader.parts.declarations.push_back(
        {"texels", fmt::format("layout(binding = 7) uniform {}samplerBuffer texels;", typePrefix(format))});
    addRead(shader.grammar, format,
            {"texelFetch(texels, int(id % 126u))",
             draft.program.robust ? "texelFetch(texels, int(@U.$ & 1023u))" : "texelFetch(texels, int(@U.$ % 126u))"});
}

void addStorageImage(Draft& draft, ShaderDraft& shader, uint32_t invocations) {
    const VkFormat format = draft.random.pick(draft.formats.storage);
    const uint32_t width = draft.random.oneOf({5, 16, 32});
    ImagePlan picture = {format, VK_IMAGE_VIEW_TYPE_2D, {width, (invocations + width - 1) / width, 1}};
    addTexels(draft, picture);
    draft.program.storageImage = picture;
    shader.parts.declarations.push_back({"canvas", fmt::format("layout(binding = 8) uniform {0}image2D canvas;\n"
                                                               "#define texel ivec2(id % {1}u, id / {1}u)",
                                                               typePrefix(format), width)});
    addRead(shader.grammar, format, {"imageLoad(canvas, texel)"});
    const std::string value =
        formatInfo(format).isInteger() ? fmt::format("{}vec4(@U) >> (@U.$ & 31u)", typePrefix(format)) : "tame(@F)";
    shader.grammar.add('S', {fmt::format("imageStore(canvas, texel, {});", value)}, 2);
}

} // namespace scoria::differential
