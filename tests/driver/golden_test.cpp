// Pictures whose bytes are the same in every release and on every CPU. Each is first compared with a model in double
// precision, and then with its hash. Every input is exact, so nothing but the driver shapes the bytes.
// No hash here may ever change: a change of arithmetic that is meant is a new revision, with hashes of its own.
#include "scoria/arithmetic.hpp"
#include "support/canvas.hpp"
#include "support/observation.hpp"

#include <cmath>

namespace scoria::test {
namespace {

constexpr VkExtent2D kExtent{128, 128};
constexpr std::array<Point, 3> kPlaces = {{{3.25, 9.5}, {125.75, 30.125}, {41.5, 126.875}}};
constexpr std::array<double, 3> kDistances = {1, 4, 2};

using Weights = std::array<double, 3>;

/// The perspective-correct weights of the triangle's corners.
Weights weightsAt(Point sample) {
    Weights weights;
    for (size_t corner = 0; corner < 3; ++corner) {
        const Point from = kPlaces[(corner + 1) % 3];
        const Point to = kPlaces[(corner + 2) % 3];
        weights[corner] =
            ((to.x - from.x) * (sample.y - from.y) - (to.y - from.y) * (sample.x - from.x)) / kDistances[corner];
    }
    const double sum = weights[0] + weights[1] + weights[2];
    return {weights[0] / sum, weights[1] / sum, weights[2] / sum};
}

/// Red, green and blue.
Corners triangle(const Canvas& canvas) {
    Corners corners;
    for (const Color& color : {kRed, kGreen, kBlue}) {
        Corner corner = canvas.corner(kPlaces[corners.size()], color);
        for (float& coordinate : corner.clipPosition) {
            coordinate *= static_cast<float>(kDistances[corners.size()]);
        }
        corners.push_back(corner);
    }
    return corners;
}

bool isInside(Point sample) {
    return covers(kPlaces[0], kPlaces[1], kPlaces[2], sample);
}

Color colorOf(double red, double green, double blue, double alpha) {
    return {static_cast<float>(red), static_cast<float>(green), static_cast<float>(blue), static_cast<float>(alpha)};
}

/// The triangle, in the colour that `shade` gives its weights.
Expectation shaded(const std::function<Color(const Weights&)>& shade) {
    return [=](int x, int y) {
        const Point centre{x + 0.5, y + 0.5};
        return isInside(centre) ? shade(weightsAt(centre)) : kBlank;
    };
}

/// FNV-1a, as a hexadecimal number.
template <typename Texel>
std::string hashOf(Image& image) {
    const std::vector<Texel> texels = image.read<Texel>();
    uint64_t hash = 0xcbf29ce484222325;
    for (const std::byte byte : std::as_bytes(std::span(texels))) {
        hash = (hash ^ static_cast<uint8_t>(byte)) * 0x100000001b3;
    }
    return (std::ostringstream() << std::hex << hash).str();
}

/// A device for each revision and thread count. The suite itself runs once for each tier and instruction set.
struct Golden {
    /// The hash for this revision, from one for each.
    [[nodiscard]] std::string
    ofRevision(const std::array<const char*, static_cast<size_t>(kNewestArithmetic)>& hashes) const {
        return hashes[revision - 1];
    }

    int revision = GENERATE(range(1, static_cast<int>(kNewestArithmetic) + 1));
    Setting arithmetic{"SCORIA_ARITHMETIC", std::to_string(revision)};
    Setting threads{"SCORIA_THREADS", GENERATE("1", "2", "7")};
};

uint8_t texelAt(int x, int y, int channel) {
    return static_cast<uint8_t>((x & 7) * (37 + 20 * channel) + (y & 7) * (y & 7) * (11 + channel));
}

double bilinear(double u, double v, int channel) {
    const double x = u * 8 - 0.5;
    const double y = v * 8 - 0.5;
    const auto left = static_cast<int>(std::floor(x));
    const auto top = static_cast<int>(std::floor(y));
    const auto across = [&](int row) {
        return std::lerp(double(texelAt(left, row, channel)), double(texelAt(left + 1, row, channel)), x - left);
    };
    return std::lerp(across(top), across(top + 1), y - top) / 255;
}

} // namespace

TEST_CASE_METHOD(Golden, "A three-colour triangle has its known bytes", "[scoria][golden]") {
    const Gpu gpu({.validate = false});
    Canvas canvas(gpu, {kExtent});
    canvas.draw(canvas.state(), triangle(canvas));
    canvas.expect(shaded([](const Weights& w) { return colorOf(w[0], w[1], w[2], 1); }), 2e-6F);
    CHECK(hashOf<Color>(canvas.color) == ofRevision({"e08161031a393479", "e08161031a393479"}));
}

TEST_CASE_METHOD(Golden, "A triangle textured in perspective has its known bytes", "[scoria][golden]") {
    const Gpu gpu({.validate = false});
    std::vector<uint8_t> texels;
    for (int index = 0; index < 8 * 8 * 4; ++index) {
        texels.push_back(texelAt(index / 4, index / 32, index % 4));
    }
    Image texture(gpu, {{8, 8}, VK_FORMAT_R8G8B8A8_UNORM, kTextureUsage});
    texture.upload({gpu, texels});
    const Owned<VkSampler> sampler = createSampler(gpu);
    Canvas canvas(gpu, {.extent = kExtent, .bindings = {VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER}});
    const VkDescriptorSet set = canvas.layout.createSet({{texture, sampler}});
    canvas.draw(canvas.state("layout(binding = 0) uniform sampler2D picture;\n"
                             "void main() { color = texture(picture, tint.gb * 3); }"),
                triangle(canvas), [&](VkCommandBuffer commands) { canvas.layout.bind(commands, set); });
    canvas.expect(shaded([](const Weights& w) {
                      const auto channel = [&](int index) { return bilinear(w[1] * 3, w[2] * 3, index); };
                      return colorOf(channel(0), channel(1), channel(2), channel(3));
                  }),
                  1.0F / 255);
    CHECK(hashOf<Color>(canvas.color) == ofRevision({"629518eb658ccc71", "4fe8bf6369396e75"}));
}

TEST_CASE_METHOD(Golden, "Roots, quotients and transcendental functions have their known bytes", "[scoria][golden]") {
    const Gpu gpu({.validate = false});
    Canvas canvas(gpu, {kExtent});
    canvas.draw(canvas.state(R"(void main() {
                    color = vec4(sin(5 * tint.r) * cos(3 * tint.g), exp(tint.b) / log(2 + tint.r),
                                 pow(1 + tint.g, 1.5) * inversesqrt(1 + tint.b), atan(tint.r, 0.5 + tint.g));
                })"),
                triangle(canvas));
    canvas.expect(shaded([](const Weights& w) {
                      return colorOf(std::sin(5 * w[0]) * std::cos(3 * w[1]), std::exp(w[2]) / std::log(2 + w[0]),
                                     std::pow(1 + w[1], 1.5) / std::sqrt(1 + w[2]), std::atan2(w[0], 0.5 + w[1]));
                  }),
                  3e-5F);
    CHECK(hashOf<Color>(canvas.color) == ofRevision({"3a80293fc8311edb", "3a80293fc8311edb"}));
}

TEST_CASE_METHOD(Golden, "A blended, multisampled triangle resolves to its known bytes", "[scoria][golden]") {
    const Gpu gpu({.validate = false});
    Canvas canvas(gpu, {kExtent, VK_FORMAT_R8G8B8A8_UNORM});
    Image samples(gpu, {.extent = kExtent, .samples = VK_SAMPLE_COUNT_4_BIT});
    GraphicsInfo info = canvas.state("void main() { color = vec4(tint.rgb, 0.75); }");
    info.samples = VK_SAMPLE_COUNT_4_BIT;
    info.blend = blending(VK_BLEND_FACTOR_SRC_ALPHA, VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA);
    const Pipeline pipeline(gpu, canvas.layout, info);
    const Buffer corners(gpu, triangle(canvas));
    gpu.run([&](VkCommandBuffer commands) {
        beginRendering(commands, {.color = &samples, .resolve = &canvas.color, .clearColor = {{1, 1, 1, 1}}});
        pipeline.bind(commands);
        bindVertexBuffer(commands, 0, corners);
        vkCmdDraw(commands, 3, 1, 0, 0);
        vkCmdEndRendering(commands);
    });
    canvas.expect(
        [](int x, int y) {
            double share = 0;
            for (const Point sample : {Point{0.375, 0.125}, {0.875, 0.375}, {0.125, 0.625}, {0.625, 0.875}}) {
                share += isInside({x + sample.x, y + sample.y}) ? 0.75 / 4 : 0;
            }
            const Weights w = weightsAt({x + 0.5, y + 0.5});
            const auto over = [&](double value) { return std::lerp(1.0, std::clamp(value, 0.0, 1.0), share); };
            return colorOf(over(w[0]), over(w[1]), over(w[2]), over(0.75));
        },
        1.0F / 255);
    CHECK(hashOf<Rgba8>(canvas.color) == ofRevision({"fd3a160252f95cdf", "ac18bd29af48fda7"}));
}

} // namespace scoria::test
