#include "support/canvas.hpp"

#include <cmath>

namespace scoria::test {
namespace {

/// Positive when `sample` is to the right of the edge, as seen on the screen.
double side(Point from, Point to, Point sample) {
    return (to.x - from.x) * (sample.y - from.y) - (to.y - from.y) * (sample.x - from.x);
}

std::vector<Color> readColors(Image& image) {
    if (image.info().format == VK_FORMAT_R32G32B32A32_SFLOAT) {
        return image.read<Color>();
    }
    std::vector<Color> colors;
    for (const auto [r, g, b, a] : image.read<Rgba8>()) {
        colors.push_back({r / 255.0F, g / 255.0F, b / 255.0F, a / 255.0F});
    }
    return colors;
}

bool near(const Color& actual, const Color& expected, float tolerance) {
    return std::equal(actual.begin(), actual.end(), expected.begin(),
                      [=](float left, float right) { return std::abs(left - right) <= tolerance; });
}

} // namespace

bool covers(Point a, Point b, Point c, Point sample) {
    if (side(a, b, c) < 0) {
        std::swap(b, c);
    }
    // Clockwise on the screen, a left edge runs up and a top edge runs right.
    const auto inside = [&](Point from, Point to) {
        const bool topOrLeft = to.y < from.y || (to.y == from.y && to.x > from.x);
        return side(from, to, sample) > 0 || (side(from, to, sample) == 0 && topOrLeft);
    };
    return side(a, b, c) != 0 && inside(a, b) && inside(b, c) && inside(c, a);
}

void expectPixels(Image& image, const Expectation& expected, float tolerance) {
    const std::vector<Color> actual = readColors(image);
    const auto width = static_cast<int>(image.extent().width);
    size_t comparedPixels = 0;
    size_t wrongPixels = 0;
    for (int pixel = 0; pixel < std::ssize(actual); ++pixel) {
        const std::optional<Color> wanted = expected(pixel % width, pixel / width);
        comparedPixels += wanted ? 1 : 0;
        if (wanted && !near(actual[pixel], *wanted, tolerance) && wrongPixels++ < 3) {
            UNSCOPED_INFO("(" << pixel % width << ", " << pixel / width << ") is "
                              << Catch::Detail::stringify(actual[pixel]) << ", not "
                              << Catch::Detail::stringify(*wanted));
        }
    }
    CHECK(wrongPixels == 0);
    CHECK(comparedPixels > actual.size() / 2);
}

Canvas::Canvas(const Gpu& gpu, const CanvasInfo& info)
    : layout(gpu, info.bindings), color(gpu, {info.extent, info.format}), gpu_(gpu) {
    if (info.depthFormat != VK_FORMAT_UNDEFINED) {
        depth.emplace(gpu, ImageInfo{info.extent, info.depthFormat,
                                     VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT | kTransferUsage});
    }
}

Corner Canvas::corner(Point place, Color cornerColor, float cornerDepth) const {
    return {{static_cast<float>(2 * place.x / color.extent().width - 1),
             static_cast<float>(2 * place.y / color.extent().height - 1), cornerDepth, 1},
            cornerColor};
}

Corners Canvas::rectangle(Box box, Color fill, float boxDepth) const {
    const auto at = [&](double x, double y) { return corner({x, y}, fill, boxDepth); };
    return {at(box.left, box.top),  at(box.left, box.bottom), at(box.right, box.top),
            at(box.right, box.top), at(box.left, box.bottom), at(box.right, box.bottom)};
}

Box Canvas::whole() const {
    return {0, 0, static_cast<int>(color.extent().width), static_cast<int>(color.extent().height)};
}

GraphicsInfo Canvas::state() const {
    return state("void main() { color = tint; }");
}

GraphicsInfo Canvas::state(const std::string& fragmentGlsl) const {
    return {.vertex = vertexShader(R"(
                layout(location = 0) in vec4 position;
                layout(location = 1) in vec4 color;
                layout(location = 0) out vec4 tint;
                void main() {
                    gl_Position = position;
                    gl_PointSize = 1;
                    tint = color;
                })"),
            .fragment = fragmentShader("layout(location = 0) in vec4 tint;\n"
                                       "layout(location = 0) out vec4 color;\n" +
                                       fragmentGlsl),
            .input = {.bindings = {{0, sizeof(Corner), VK_VERTEX_INPUT_RATE_VERTEX}},
                      .attributes = {{0, 0, VK_FORMAT_R32G32B32A32_SFLOAT, offsetof(Corner, clipPosition)},
                                     {1, 0, VK_FORMAT_R32G32B32A32_SFLOAT, offsetof(Corner, color)}}},
            .colorFormat = color.info().format,
            .depthFormat = depth ? depth->info().format : VK_FORMAT_UNDEFINED};
}

void Canvas::render(const std::function<void(VkCommandBuffer)>& record, VkRenderingFlags flags) {
    gpu_.run([&](VkCommandBuffer commands) {
        beginRendering(commands, {.color = &color,
                                  .depth = depth ? &*depth : nullptr,
                                  .load = std::exchange(load_, VK_ATTACHMENT_LOAD_OP_LOAD),
                                  .flags = flags});
        record(commands);
        vkCmdEndRendering(commands);
    });
}

void Canvas::draw(const GraphicsInfo& pipelineInfo, const Corners& corners,
                  const std::function<void(VkCommandBuffer)>& prepare) {
    const Pipeline pipeline(gpu_, layout, pipelineInfo);
    const Buffer vertices(gpu_, corners);
    render([&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        bindVertexBuffer(commands, 0, vertices);
        if (prepare) {
            prepare(commands);
        }
        vkCmdDraw(commands, count(corners), 1, 0, 0);
    });
}

void Canvas::expectBoxes(const std::vector<std::pair<Box, Color>>& boxes, float tolerance) {
    expect(
        [&](int x, int y) {
            Color top = kBlank;
            for (const auto& [box, fill] : boxes) {
                top = box.contains(x, y) ? fill : top;
            }
            return top;
        },
        tolerance);
}

Corners join(const std::vector<Corners>& lists) {
    Corners all;
    for (const Corners& list : lists) {
        all.insert(all.end(), list.begin(), list.end());
    }
    return all;
}

} // namespace scoria::test
