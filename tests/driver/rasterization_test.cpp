// From clip space to fragments: coverage, culling, clipping, interpolation, points and lines.
#include "support/canvas.hpp"

#include <algorithm>
#include <cmath>
#include <random>

namespace scoria::test {
namespace {

/// The interpolated colour at a point of the screen, or nothing outside the clipped triangle. It solves for the point
/// of the triangle in clip space, so it needs no clipper and works for corners behind the eye.
std::optional<Color> traceTriangle(const Corners& corners, double ndcX, double ndcY) {
    // The weights are orthogonal to both (x - ndcX w) and (y - ndcY w).
    std::array<double, 3> xs;
    std::array<double, 3> ys;
    for (size_t i = 0; i < 3; ++i) {
        xs[i] = corners[i].clipPosition[0] - ndcX * corners[i].clipPosition[3];
        ys[i] = corners[i].clipPosition[1] - ndcY * corners[i].clipPosition[3];
    }
    const std::array cross{xs[1] * ys[2] - xs[2] * ys[1], xs[2] * ys[0] - xs[0] * ys[2], xs[0] * ys[1] - xs[1] * ys[0]};
    double z = 0;
    double w = 0;
    Color color{};
    for (size_t i = 0; i < 3; ++i) {
        const double weight = cross[i] / (cross[0] + cross[1] + cross[2]);
        if (!(weight >= 0)) {
            return std::nullopt;
        }
        z += weight * corners[i].clipPosition[2];
        w += weight * corners[i].clipPosition[3];
        for (size_t channel = 0; channel < color.size(); ++channel) {
            color[channel] += static_cast<float>(weight * corners[i].color[channel]);
        }
    }
    return z >= 0 && z <= w ? std::optional(color) : std::nullopt;
}

/// Leaves out the pixels of a 32 × 32 canvas that snapping to subpixels could move across an edge.
std::optional<Color> tracePixel(const Corners& corners, int x, int y) {
    const auto at = [&](double dx, double dy) {
        return traceTriangle(corners, (x + 0.5 + dx) / 16 - 1, (y + 0.5 + dy) / 16 - 1);
    };
    const std::optional<Color> centre = at(0, 0);
    for (const auto& [dx, dy] : {std::pair{-0.02, -0.02}, {0.02, -0.02}, {-0.02, 0.02}, {0.02, 0.02}}) {
        if (at(dx, dy).has_value() != centre.has_value()) {
            return std::nullopt;
        }
    }
    return centre.value_or(kBlank);
}

GraphicsInfo additive(const Canvas& canvas) {
    GraphicsInfo info = canvas.state("void main() { color = vec4(1, 0, 0, 1); }");
    info.blend = kAdditive;
    return info;
}

} // namespace

TEST_CASE("Coverage is exact, with 8 subpixel bits and the top-left rule") {
    const Gpu gpu;
    // Steps of half a pixel put many edges and corners right on samples.
    for (const auto& [steps, reach] : {std::pair{2, 6}, {2, 120}, {256, 2}, {256, 120}}) {
        CAPTURE(steps, reach);
        std::mt19937 random(steps + reach);
        const auto anywhere = [&, steps = steps](int low, int high) {
            return low + static_cast<double>(random() % ((high - low) * steps + 1)) / steps;
        };
        Canvas canvas(gpu, {.extent = {128, 128}});
        std::vector<Point> places;
        Corners corners;
        for (int triangle = 0; triangle < 60; ++triangle) {
            const Point origin{anywhere(0, 128 - reach), anywhere(0, 128 - reach)};
            for (int corner = 0; corner < 3; ++corner) {
                places.push_back({origin.x + anywhere(0, reach), origin.y + anywhere(0, reach)});
                corners.push_back(canvas.corner(places.back(), kRed));
            }
        }
        canvas.draw(additive(canvas), corners);
        canvas.expect([&](int x, int y) {
            float layers = 0;
            for (size_t first = 0; first < places.size(); first += 3) {
                layers += covers(places[first], places[first + 1], places[first + 2], {x + 0.5, y + 0.5}) ? 1 : 0;
            }
            return Color{layers, 0, 0, layers};
        });
    }
}

TEST_CASE("A mesh covers every pixel once, also where it is clipped") {
    const Gpu gpu;
    constexpr int kCells = 24;
    // The outermost vertices are far off the screen, in the last case beyond any guard band.
    const float rim = GENERATE(1.5F, 40.0F, 30000.0F);
    std::mt19937 random(1);
    std::uniform_real_distribution<float> unit(0, 1);
    const auto coordinate = [&](int cell) {
        const float inner = (static_cast<float>(cell) + 0.4F * unit(random)) / kCells * 2 - 1;
        return cell == 0 ? -rim : cell == kCells ? rim : inner;
    };
    std::vector<float> xs;
    std::vector<float> ys;
    for (int cell = 0; cell <= kCells; ++cell) {
        xs.push_back(coordinate(cell));
        ys.push_back(coordinate(cell));
    }
    Corners grid;
    for (int vertex = 0; vertex < (kCells + 1) * (kCells + 1); ++vertex) {
        const float w = 0.5F + 3 * unit(random);
        grid.push_back({{xs[vertex % (kCells + 1)] * w, ys[vertex / (kCells + 1)] * w, 0.5F * w, w}, kRed});
    }
    Corners corners;
    for (int cell = 0; cell < kCells * kCells; ++cell) {
        for (const int step : {0, 1, kCells + 1, kCells + 1, 1, kCells + 2}) {
            corners.push_back(grid[cell + cell / kCells + step]);
        }
    }
    Canvas canvas(gpu, {.extent = {150, 70}});
    canvas.draw(additive(canvas), corners);
    canvas.expectBoxes({{canvas.whole(), kRed}});
}

TEST_CASE("Culling follows the cull mode and the front face") {
    const Gpu gpu;
    for (const VkCullModeFlags mode : {0U, 1U, 2U, 3U}) {
        for (const VkFrontFace face : {VK_FRONT_FACE_COUNTER_CLOCKWISE, VK_FRONT_FACE_CLOCKWISE}) {
            CAPTURE(mode, face);
            Canvas canvas(gpu);
            Corners clockwise = canvas.rectangle({16, 0, 32, 32}, kWhite);
            std::reverse(clockwise.begin(), clockwise.end());
            GraphicsInfo info = canvas.state("void main() { color = vec4(gl_FrontFacing, !gl_FrontFacing, 0, 1); }");
            info.cullMode = mode;
            info.dynamic = {VK_DYNAMIC_STATE_FRONT_FACE};
            canvas.draw(info, join({canvas.rectangle({0, 0, 16, 32}, kWhite), clockwise}),
                        [&](VkCommandBuffer commands) { vkCmdSetFrontFace(commands, face); });
            canvas.expect([&](int x, int) {
                const bool front = (x < 16) == (face == VK_FRONT_FACE_COUNTER_CLOCKWISE);
                const bool culled = (mode & (front ? VK_CULL_MODE_FRONT_BIT : VK_CULL_MODE_BACK_BIT)) != 0;
                return culled ? kBlank : front ? kRed : kGreen;
            });
        }
    }
}

TEST_CASE("Triangles are clipped, and interpolated in perspective") {
    using Positions = std::array<std::array<float, 4>, 3>;
    const std::pair<const char*, Positions> cases[] = {
        {"inside", {{{-0.9F, -0.8F, 0.1F, 1}, {3.5F, -2, 2, 4}, {0.3F, 1.9F, 1, 2}}}},
        {"across the sides", {{{-3, -1, 0.5F, 1}, {5, -3, 1, 2}, {1, 7, 1, 3}}}},
        {"across the near plane", {{{-1, -1, -0.7F, 1}, {2, -2, 1, 2}, {0, 1.5F, 0.6F, 1.5F}}}},
        {"across the near and far planes", {{{-1, -1, -1, 1}, {1, -1, 2, 1}, {0, 2, 1, 2}}}},
        {"one corner behind the eye", {{{-2, 0.5F, 2.5F, 3}, {2.5F, 0.4F, 3.5F, 4}, {0.2F, 0.9F, -2.5F, -2}}}},
        {"two corners behind the eye", {{{0, -1, 4.5F, 5}, {-3, 1, -1.5F, -1}, {4, 1.2F, -2.5F, -2}}}},
        {"a corner level with the eye", {{{-1, -1, 1, 2}, {2, -1, 1, 3}, {0.1F, 1, -0.5F, 0}}}},
        {"far beyond the screen", {{{-9000, -5000, 0.5F, 1}, {9000, -7000, 0.5F, 1}, {100, 8000, 0.5F, 1}}}}};
    const Gpu gpu;
    for (const auto& [name, positions] : cases) {
        INFO(name);
        const Corners corners{{positions[0], kRed}, {positions[1], kGreen}, {positions[2], kBlue}};
        Canvas canvas(gpu);
        canvas.draw(canvas.state(), corners);
        canvas.expect([&](int x, int y) { return tracePixel(corners, x, y); }, 0.002F);
        const std::vector<Color> pixels = canvas.color.read<Color>();
        CHECK(std::count(pixels.begin(), pixels.end(), kBlank) < 950);
    }
}

TEST_CASE("noperspective inputs, depth and 1/w are linear on the screen") {
    const Gpu gpu;
    Canvas canvas(gpu);
    GraphicsInfo info = canvas.state();
    info.fragment = fragmentShader(R"(
        layout(location = 0) noperspective in vec4 tint;
        layout(location = 0) out vec4 color;
        void main() { color = vec4(tint.x, gl_FragCoord.yzw); })");
    // From w = 1 at the left of the screen to w = 4 at the right.
    const Corner topLeft{{-1, -1, 0, 1}, kBlank};
    const Corner bottomRight{{4, 4, 2, 4}, kRed};
    canvas.draw(info, {topLeft, {{-1, 1, 0, 1}, kBlank}, bottomRight, topLeft, bottomRight, {{4, -4, 2, 4}, kRed}});
    canvas.expect(
        [](int x, int y) {
            const float across = (static_cast<float>(x) + 0.5F) / 32;
            return Color{across, static_cast<float>(y) + 0.5F, across / 2, 1 - 0.75F * across};
        },
        1e-5F);
}

TEST_CASE("Clip distances cut a triangle, and cull distances drop one") {
    const Gpu gpu;
    Canvas canvas(gpu);
    GraphicsInfo info = canvas.state();
    info.vertex = vertexShader(R"(
        layout(location = 0) in vec4 position;
        layout(location = 1) in vec4 color;
        layout(location = 0) out vec4 tint;
        out gl_PerVertex { vec4 gl_Position; float gl_ClipDistance[2]; float gl_CullDistance[1]; };
        void main() {
            gl_Position = position;
            gl_ClipDistance[0] = position.x + 0.5;
            gl_ClipDistance[1] = 0.25 - position.y;
            gl_CullDistance[0] = color.r - 0.5;
            tint = color;
        })");
    canvas.draw(info, join({canvas.rectangle(canvas.whole(), kRed), canvas.rectangle(canvas.whole(), kBlue)}));
    canvas.expectBoxes({{{8, 0, 32, 20}, kRed}});
}

TEST_CASE("A viewport places, flips and bounds what is drawn") {
    const Gpu gpu;
    Canvas canvas(gpu);
    const Corners corners =
        join({canvas.rectangle({-32, -32, 64, 16}, kRed), canvas.rectangle({-32, 16, 64, 64}, kBlue)});
    canvas.draw(canvas.state(), corners, [](VkCommandBuffer commands) {
        const VkViewport upsideDown{4, 26, 10, -20, 0, 1};
        vkCmdSetViewport(commands, 0, 1, &upsideDown);
    });
    canvas.expectBoxes({{{4, 16, 14, 26}, kRed}, {{4, 6, 14, 16}, kBlue}});
}

TEST_CASE("Points are squares of their size, with coordinates across them") {
    const Gpu gpu;
    Canvas canvas(gpu);
    GraphicsInfo info = canvas.state("void main() { color = vec4(gl_PointCoord, 0, 1); }");
    info.vertex = vertexShader(R"(
        layout(location = 0) in vec4 position;
        layout(location = 1) in vec4 color;
        layout(location = 0) out vec4 tint;
        void main() {
            gl_Position = position;
            gl_PointSize = color.r;
            tint = color;
        })");
    info.topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
    canvas.draw(info, {canvas.corner({2.5, 3.5}, {1}), canvas.corner({12, 12}, {8}), canvas.corner({30.5, 25.5}, {5})});
    canvas.expect(
        [](int x, int y) {
            for (const Box box : {Box{2, 3, 3, 4}, Box{8, 8, 16, 16}, Box{28, 23, 33, 28}}) {
                const auto size = static_cast<float>(box.right - box.left);
                if (box.contains(x, y)) {
                    return Color{(static_cast<float>(x - box.left) + 0.5F) / size,
                                 (static_cast<float>(y - box.top) + 0.5F) / size, 0, 1};
                }
            }
            return kBlank;
        },
        1e-3F);
}

TEST_CASE("Lines cover the pixels between their ends, and interpolate along them") {
    const Gpu gpu;
    Canvas canvas(gpu);
    GraphicsInfo info = canvas.state();
    info.topology = VK_PRIMITIVE_TOPOLOGY_LINE_LIST;
    canvas.draw(info, {canvas.corner({2.25, 4.5}, kBlank), canvas.corner({18.25, 4.5}, kWhite),
                       canvas.corner({25.5, 8.25}, kGreen), canvas.corner({25.5, 100}, kGreen)});
    canvas.expect(
        [](int x, int y) {
            const float along = (static_cast<float>(x) + 0.5F - 2.25F) / 16;
            if (Box{2, 4, 18, 5}.contains(x, y)) {
                return Color{along, along, along, along};
            }
            return Box{25, 8, 26, 32}.contains(x, y) ? kGreen : kBlank;
        },
        1e-3F);
}

TEST_CASE("Four samples at the standard places resolve to their mean") {
    const Gpu gpu;
    Canvas canvas(gpu, {.format = VK_FORMAT_R8G8B8A8_UNORM});
    Image samples(gpu,
                  {.extent = {32, 32}, .usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT, .samples = VK_SAMPLE_COUNT_4_BIT});
    GraphicsInfo info = canvas.state();
    info.samples = VK_SAMPLE_COUNT_4_BIT;
    const Pipeline pipeline(gpu, canvas.layout, info);
    const auto [a, b, c] = std::array<Point, 3>{{{1.25, 3.5}, {30.75, 9.125}, {11.5, 29.875}}};
    const Buffer vertices(gpu, Corners{canvas.corner(a, kWhite), canvas.corner(b, kWhite), canvas.corner(c, kWhite)});
    gpu.run([&](VkCommandBuffer commands) {
        beginRendering(commands, {.color = &samples, .resolve = &canvas.color});
        pipeline.bind(commands);
        bindVertexBuffer(commands, 0, vertices);
        vkCmdDraw(commands, 3, 1, 0, 0);
        vkCmdEndRendering(commands);
    });
    canvas.expect(
        [a = a, b = b, c = c](int x, int y) {
            float mean = 0;
            for (const Point sample : {Point{0.375, 0.125}, {0.875, 0.375}, {0.125, 0.625}, {0.625, 0.875}}) {
                mean += covers(a, b, c, {x + sample.x, y + sample.y}) ? 0.25F : 0;
            }
            return Color{mean, mean, mean, mean};
        },
        1.0F / 255);
}

} // namespace scoria::test
