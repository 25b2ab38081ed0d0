// Random sequences of bind, set and draw commands, against a scalar model of the specification's address calculation.
// Every buffer lies between guard pages, and most ranges end at one.
#include "support/attribute_model.hpp"
#include "support/binding.hpp"
#include "support/probe.hpp"

#include <algorithm>
#include <deque>
#include <map>
#include <random>

namespace scoria::test {
namespace {

const std::vector<std::string> kInputs{"vec4", "vec4", "uvec4", "ivec4"};
constexpr uint32_t kBindings[] = {0, 1, 6, 31};
constexpr uint32_t kLargestOffset = 12;
/// A stride that a bind command sets must be 0, or hold every attribute.
constexpr uint32_t kSmallestBoundStride = kLargestOffset + 16;

struct Attribute {
    uint32_t binding;
    AttributeFormat format;
    uint32_t offset;
};

struct Binding {
    std::span<const std::byte> range;
    /// Nothing while the state is undefined.
    std::optional<uint32_t> stride;
    bool perInstance = false;
    uint32_t divisor = 1;
};

struct Draw {
    bool indexed;
    uint32_t count;
    uint32_t instanceCount;
    /// The first vertex or the first index.
    uint32_t first;
    int32_t vertexOffset;
    uint32_t firstInstance;
};

struct ExpectedPoint {
    std::array<uint32_t, 3> drawInstanceVertex;
    std::vector<std::pair<AttributeFormat, Components>> inputs;
};

/// The state of a command buffer, and the points that its draws must give.
struct Model {
    std::map<uint32_t, Binding> bindings;
    /// Empty while the state is undefined.
    std::vector<Attribute> attributes;
    std::span<const std::byte> indexRange;
    uint32_t indexBytes = 4;
    bool restart = false;
    uint32_t drawCount = 0;
    std::vector<ExpectedPoint> points;

    /// Nothing for a restart.
    std::optional<uint32_t> vertexIndex(const Draw& draw, uint32_t number) const {
        if (!draw.indexed) {
            return draw.first + number;
        }
        uint32_t index = 0;
        const uint64_t offset = (uint64_t{draw.first} + number) * indexBytes;
        if (offset + indexBytes <= indexRange.size()) {
            std::memcpy(&index, &indexRange[offset], indexBytes);
        }
        if (restart && index == kRestart >> (32 - 8 * indexBytes)) {
            return std::nullopt;
        }
        return index + draw.vertexOffset;
    }

    void addPoint(const Draw& draw, uint32_t instance, uint32_t vertex) {
        ExpectedPoint& point = points.emplace_back(ExpectedPoint{{drawCount, draw.firstInstance + instance, vertex}});
        for (const Attribute& attribute : attributes) {
            const Binding& binding = bindings.at(attribute.binding);
            const uint32_t step = binding.divisor == 0 ? 0 : instance / binding.divisor;
            const uint64_t element = binding.perInstance ? draw.firstInstance + step : vertex;
            const uint64_t offset = element * binding.stride.value() + attribute.offset;
            point.inputs.emplace_back(attribute.format, readAttribute(attribute.format, binding.range, offset));
        }
    }

    void addDraw(const Draw& draw) {
        for (uint32_t instance = 0; instance < draw.instanceCount; ++instance) {
            for (uint32_t number = 0; number < draw.count; ++number) {
                if (const auto vertex = vertexIndex(draw, number)) {
                    addPoint(draw, instance, *vertex);
                }
            }
        }
        ++drawCount;
    }
};

/// How much of the vertex input state the bound pipeline leaves to commands.
enum class Dynamic { Nothing, Strides, Everything };

/// Records valid commands at random, and keeps the model in step.
class Session {
public:
    Session(const Gpu& gpu, Probe& probe, uint32_t seed, bool addressStrides)
        : gpu_(gpu), probe_(probe), random_(seed), addressStrides_(addressStrides) {
        for (std::byte& byte : (*vertices_).as<std::byte>()) {
            byte = static_cast<std::byte>(random_());
        }
        for (const uint32_t width : {1, 2, 4}) {
            const GuardedBuffer& buffer = indices_.try_emplace(width, gpu).first->second;
            Words indices(buffer->size() / width);
            for (uint32_t& index : indices) {
                index = oneIn(9) ? kRestart : oneIn(20) ? static_cast<uint32_t>(random_()) : below(24);
            }
            buffer.placeLast(packIndices(indices, width));
        }
    }

    void record(VkCommandBuffer commands, uint32_t steps) {
        commands_ = commands;
        bindPipeline();
        bindIndices();
        setRestart();
        for (const uint32_t binding : kBindings) {
            bindVertices(binding, false);
        }
        for (uint32_t step = 0; step < steps; ++step) {
            const uint32_t choice = below(40);
            if (choice < 2) {
                bindPipeline();
            } else if (choice < 4 && dynamic_ == Dynamic::Everything) {
                setVertexInput();
            } else if (choice < 16) {
                bindVertices(anyBinding(), dynamic_ != Dynamic::Nothing && oneIn(2));
            } else if (choice < 22) {
                bindIndices();
            } else if (choice < 24) {
                setRestart();
            } else {
                draw();
            }
        }
    }

    Model model;

private:
    struct Range {
        VkBuffer buffer = VK_NULL_HANDLE;
        VkDeviceSize offset = 0;
        VkDeviceAddress address = 0;
        std::span<const std::byte> bytes;
    };

    uint32_t below(size_t limit) { return random_() % limit; }
    bool oneIn(uint32_t times) { return below(times) == 0; }
    uint32_t anyBinding() { return kBindings[below(std::size(kBindings))]; }

    /// Null, or a multiple of `unit` bytes long. It reaches the end of the buffer unless it `hasSize`.
    Range anyRange(const Buffer& buffer, uint32_t unit, bool hasSize) {
        if (oneIn(12)) {
            return {};
        }
        const size_t size = size_t{unit} * (1 + below(oneIn(4) ? 40 / unit : 600 / unit));
        const size_t offset = hasSize && oneIn(3) ? unit * below(2) : buffer.size() - size;
        return {buffer, offset, buffer.address() + offset, buffer.as<const std::byte>().subspan(offset, size)};
    }

    /// Changes all of the model's layout, and gives it in Vulkan's form.
    VertexInput anyLayout() {
        VertexInput input;
        for (const uint32_t number : kBindings) {
            Binding& binding = model.bindings[number];
            binding.stride = oneIn(8) ? 0 : 1 + below(oneIn(2) ? 8 : 48);
            binding.perInstance = oneIn(3);
            binding.divisor = binding.perInstance ? below(4) : 1;
            input.bindings.push_back(
                {number, *binding.stride,
                 binding.perInstance ? VK_VERTEX_INPUT_RATE_INSTANCE : VK_VERTEX_INPUT_RATE_VERTEX});
            if (binding.divisor != 1) {
                input.divisors.push_back({number, binding.divisor});
            }
        }
        model.attributes.clear();
        for (const std::string& type : kInputs) {
            const std::vector<AttributeFormat> formats = attributeFormats(type);
            const Attribute attribute{anyBinding(), formats[below(formats.size())], below(kLargestOffset + 1)};
            input.attributes.push_back(
                {count(input.attributes), attribute.binding, attribute.format.format, attribute.offset});
            model.attributes.push_back(attribute);
        }
        return input;
    }

    void bindPipeline() {
        const uint32_t choice = std::clamp(below(4), addressStrides_ ? 1U : 0U, 2U);
        const Dynamic before = std::exchange(dynamic_, static_cast<Dynamic>(choice));
        const std::map<uint32_t, Binding> earlier = model.bindings;
        std::vector<VkDynamicState> states{VK_DYNAMIC_STATE_PRIMITIVE_RESTART_ENABLE};
        VertexInput input;
        if (dynamic_ == Dynamic::Everything) {
            states.push_back(VK_DYNAMIC_STATE_VERTEX_INPUT_EXT);
            if (before != dynamic_) {
                model.attributes.clear();
            }
        } else {
            input = anyLayout();
        }
        if (dynamic_ != Dynamic::Nothing) {
            states.push_back(VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE);
            for (auto& [number, binding] : model.bindings) {
                binding.stride = before == dynamic_ ? earlier.at(number).stride : std::nullopt;
            }
        }
        pipelines_.emplace_back(probe_.pipeline(input, states)).bind(commands_);
    }

    void setVertexInput() { DynamicVertexInput(gpu_, anyLayout()).set(commands_); }

    void setRestart() {
        model.restart = oneIn(2);
        vkCmdSetPrimitiveRestartEnable(commands_, model.restart);
    }

    void bindVertices(uint32_t binding, bool withStride) {
        std::optional<VkDeviceSize> stride;
        if (withStride) {
            stride = oneIn(6) ? 0 : kSmallestBoundStride + below(20);
            model.bindings[binding].stride = *stride;
        }
        const uint32_t form = withStride ? 1 + below(addressStrides_ ? 3 : 2) : below(4);
        const Range range = anyRange(*vertices_, 1, form >= 2);
        model.bindings[binding].range = range.bytes;
        switch (form) {
        case 0: bindVertexBuffer(commands_, binding, range.buffer, range.offset); break;
        case 1: bindVertexBuffer2(commands_, binding, range.buffer, range.offset, {}, stride); break;
        case 2: bindVertexBuffer2(commands_, binding, range.buffer, range.offset, range.bytes.size(), stride); break;
        default: bindVertexRange(gpu_, commands_, binding, {range.address, range.bytes.size()}, stride); break;
        }
    }

    void bindIndices() {
        model.indexBytes = 1U << below(3);
        const VkIndexType type = indexType(model.indexBytes);
        const uint32_t form = below(4);
        const Range range = anyRange(*indices_.at(model.indexBytes), model.indexBytes, form >= 2);
        model.indexRange = range.bytes;
        switch (form) {
        case 0: vkCmdBindIndexBuffer(commands_, range.buffer, range.offset, type); break;
        case 1: bindIndexBuffer2(gpu_, commands_, range.buffer, range.offset, VK_WHOLE_SIZE, type); break;
        case 2: bindIndexBuffer2(gpu_, commands_, range.buffer, range.offset, range.bytes.size(), type); break;
        default: bindIndexRange(gpu_, commands_, {range.address, range.bytes.size()}, type); break;
        }
    }

    void defineMissingState() {
        if (model.attributes.empty()) {
            setVertexInput();
        }
        for (const uint32_t binding : kBindings) {
            if (!model.bindings[binding].stride) {
                bindVertices(binding, true);
            }
        }
    }

    void draw() {
        defineMissingState();
        const Draw draw{.indexed = !oneIn(3),
                        .count = below(oneIn(8) ? 90 : 20),
                        .instanceCount = oneIn(2) ? 1 : below(6),
                        .first = below(8),
                        .vertexOffset = static_cast<int32_t>(below(12)) - 5,
                        .firstInstance = below(7)};
        model.addDraw(draw);
        probe_.nextDraw(commands_);
        if (oneIn(5)) {
            drawIndirect(draw);
        } else if (draw.indexed) {
            vkCmdDrawIndexed(commands_, draw.count, draw.instanceCount, draw.first, draw.vertexOffset,
                             draw.firstInstance);
        } else {
            vkCmdDraw(commands_, draw.count, draw.instanceCount, draw.first, draw.firstInstance);
        }
    }

    void drawIndirect(const Draw& draw) {
        Words words{draw.count, draw.instanceCount, draw.first, draw.firstInstance};
        if (draw.indexed) {
            words.insert(words.begin() + 3, draw.vertexOffset);
        }
        const Buffer& parameters = parameters_.emplace_back(gpu_, words);
        (draw.indexed ? vkCmdDrawIndexedIndirect : vkCmdDrawIndirect)(commands_, parameters, 0, 1, 0);
    }

    const Gpu& gpu_;
    Probe& probe_;
    std::mt19937 random_;
    /// Whether address commands set strides. The validation layer then allows no static strides in the command buffer.
    bool addressStrides_;
    GuardedBuffer vertices_{gpu_};
    std::map<uint32_t, GuardedBuffer> indices_;
    std::deque<Pipeline> pipelines_;
    std::deque<Buffer> parameters_;
    VkCommandBuffer commands_ = VK_NULL_HANDLE;
    Dynamic dynamic_ = Dynamic::Nothing;
};

void compare(const std::vector<Fetched>& actual, std::vector<ExpectedPoint> expected) {
    std::sort(expected.begin(), expected.end(),
              [](const auto& left, const auto& right) { return left.drawInstanceVertex < right.drawInstanceVertex; });
    for (size_t number = 0; number < std::min(actual.size(), expected.size()); ++number) {
        const Fetched& point = actual[number];
        const std::array drawInstanceVertex{point.draw, point.instanceIndex, point.vertexIndex};
        REQUIRE(drawInstanceVertex == expected[number].drawInstanceVertex);
        for (size_t location = 0; location < kInputs.size(); ++location) {
            const auto& [format, components] = expected[number].inputs[location];
            if (!matches(format, std::span(point.words).subspan(4 * location, 4), components)) {
                CAPTURE(drawInstanceVertex, location, format.format, point.words, components);
                FAIL("an attribute has the wrong value");
            }
        }
    }
    REQUIRE(actual.size() == expected.size());
}

} // namespace

TEST_CASE("Random bind, set and draw commands fetch what a scalar model does", "[scoria]") {
    // Indices past their range are invalid use unless robustness is on, and Scoria treats them the same either way.
    const bool robust = GENERATE(true, false);
    const Gpu gpu({.api = Api::Recent, .robust = robust, .validate = robust});
    Probe probe(gpu, kInputs);
    for (uint32_t round = 0; round < 4; ++round) {
        // Pass --rng-seed for other sequences.
        const uint32_t seed = 8 * Catch::rngSeed() + 2 * round + (robust ? 1 : 0);
        CAPTURE(seed);
        Session session(gpu, probe, seed, round % 2 == 0);
        const std::vector<Fetched> points = probe.run([&](VkCommandBuffer commands) { session.record(commands, 150); });
        REQUIRE(session.model.points.size() > 100);
        compare(points, session.model.points);
    }
}

} // namespace scoria::test
