// A small render target, simple shapes to draw on it, and a comparison of every pixel with what a test expects.
#pragma once

#include "support/gpu.hpp"

namespace scoria::test {

using Color = std::array<float, 4>;

constexpr Color kBlank{0, 0, 0, 0};
constexpr Color kRed{1, 0, 0, 1};
constexpr Color kGreen{0, 1, 0, 1};
constexpr Color kBlue{0, 0, 1, 1};
constexpr Color kWhite{1, 1, 1, 1};
constexpr auto kAdditive = blending(VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ONE);

/// A vertex of Canvas::state. The fragment shader gets `color` at location 0.
struct Corner {
    std::array<float, 4> clipPosition;
    Color color;
};

using Corners = std::vector<Corner>;

/// Pixels from (left, top) up to, and without, (right, bottom).
struct Box {
    int left;
    int top;
    int right;
    int bottom;

    bool contains(int x, int y) const { return x >= left && x < right && y >= top && y < bottom; }
};

/// A place in the framebuffer, in pixels.
struct Point {
    double x;
    double y;
};

/// Whether a triangle of either winding covers a sample, by the top-left rule. Exact on the subpixel grid.
bool covers(Point a, Point b, Point c, Point sample);

struct CanvasInfo {
    VkExtent2D extent{32, 32};
    /// This one, or one with four 8-bit channels.
    VkFormat format = VK_FORMAT_R32G32B32A32_SFLOAT;
    VkFormat depthFormat = VK_FORMAT_UNDEFINED;
    /// The descriptors of `layout`.
    std::vector<VkDescriptorType> bindings;
};

/// Gives a pixel's colour, or nothing for a pixel that may have any.
using Expectation = std::function<std::optional<Color>(int x, int y)>;

/// Compares an image of a format that a canvas may have. 8-bit values are divided by 255, and are not decoded.
void expectPixels(Image& image, const Expectation& expected, float tolerance = 0);

class Canvas {
public:
    explicit Canvas(const Gpu& gpu, const CanvasInfo& info = {});

    Corner corner(Point place, Color cornerColor, float cornerDepth = 0.5F) const;
    /// Two counter-clockwise triangles.
    Corners rectangle(Box box, Color fill, float boxDepth = 0.5F) const;
    Box whole() const;

    /// Draws Corners from binding 0, in their interpolated colour, with points of size 1.
    GraphicsInfo state() const;
    /// The same, with another fragment shader. `tint` and `color` are declared for it.
    GraphicsInfo state(const std::string& fragmentGlsl) const;

    /// Records one pass and waits for it. The first pass starts from kBlank, and later ones from what is there.
    void render(const std::function<void(VkCommandBuffer)>& record, VkRenderingFlags flags = 0);
    /// A pass of one draw. `prepare` may bind descriptors and set dynamic state.
    void draw(const GraphicsInfo& pipelineInfo, const Corners& corners,
              const std::function<void(VkCommandBuffer)>& prepare = {});

    void expect(const Expectation& expected, float tolerance = 0) { expectPixels(color, expected, tolerance); }
    /// Expects boxes painted in order over kBlank.
    void expectBoxes(const std::vector<std::pair<Box, Color>>& boxes, float tolerance = 1e-5F);

    Layout layout;
    Image color;
    std::optional<Image> depth;

private:
    const Gpu& gpu_;
    VkAttachmentLoadOp load_ = VK_ATTACHMENT_LOAD_OP_CLEAR;
};

/// All of several lists, in order.
Corners join(const std::vector<Corners>& lists);

} // namespace scoria::test
