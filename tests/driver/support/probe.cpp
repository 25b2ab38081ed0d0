#include "support/probe.hpp"

#include <algorithm>
#include <bit>
#include <cctype>

namespace scoria::test {
namespace {

/// The draw, the instance and the vertex come first in each entry of the list.
constexpr uint32_t kHeaderWords = 3;
constexpr uint32_t kListWords = 1 << 19;

uint32_t componentsOf(const std::string& type) {
    return std::isdigit(type.back()) != 0 ? type.back() - '0' : 1;
}

/// A GLSL expression for each word of an entry.
std::vector<std::string> wordsOf(const std::vector<std::string>& inputs) {
    std::vector<std::string> words{"draw", "gl_InstanceIndex", "gl_VertexIndex"};
    for (size_t location = 0; location < inputs.size(); ++location) {
        const bool isFloat = inputs[location][0] == 'f' || inputs[location][0] == 'v';
        for (uint32_t component = 0; component < componentsOf(inputs[location]); ++component) {
            words.push_back((isFloat ? "floatBitsToUint(in" : "uint(in") + std::to_string(location) + "." +
                            "xyzw"[component] + ")");
        }
    }
    return words;
}

std::string varying(size_t word) {
    return "words[" + std::to_string(word / 4) + "]." + "xyzw"[word % 4];
}

std::string declareVaryings(const char* direction, size_t wordCount) {
    return "layout(location = 0) flat " + std::string(direction) + " uvec4 words[" +
           std::to_string((wordCount + 3) / 4) + "];\n";
}

Spirv probeVertexShader(const std::vector<std::string>& inputs) {
    const std::vector<std::string> words = wordsOf(inputs);
    std::string glsl = declareVaryings("out", words.size()) + "layout(push_constant) uniform Draw { uint draw; };\n";
    for (size_t location = 0; location < inputs.size(); ++location) {
        const std::string number = std::to_string(location);
        glsl += "layout(location = " + number + ") in " + inputs[location] + " in" + number + ";\n";
    }
    glsl += "void main() {\ngl_Position = vec4(0, 0, 0.5, 1);\ngl_PointSize = 1;\n";
    for (size_t word = 0; word < words.size(); ++word) {
        glsl += varying(word) + " = " + words[word] + ";\n";
    }
    return vertexShader(glsl + "}");
}

Spirv probeFragmentShader(uint32_t wordCount) {
    std::string glsl = declareVaryings("in", wordCount) + "layout(binding = 0) buffer List { uint used, list[]; };\n" +
                       "void main() {\nuint start = atomicAdd(used, " + std::to_string(wordCount) + ");\n" +
                       "if (start + " + std::to_string(wordCount) + " > list.length()) { return; }\n";
    for (uint32_t word = 0; word < wordCount; ++word) {
        glsl += "list[start + " + std::to_string(word) + "] = " + varying(word) + ";\n";
    }
    return fragmentShader(glsl + "}");
}

} // namespace

Probe::Probe(const Gpu& gpu, const std::vector<std::string>& inputs)
    : gpu_(gpu), inputs_(inputs), wordCount_(count(wordsOf(inputs))), target_(gpu, {{1, 1}}),
      list_(gpu, kListWords * sizeof(uint32_t)), layout_(gpu, {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER}),
      set_(layout_.createSet({list_})) {}

GraphicsInfo Probe::state(const VertexInput& input, const std::vector<VkDynamicState>& dynamic) const {
    return {.vertex = probeVertexShader(inputs_),
            .fragment = probeFragmentShader(wordCount_),
            .input = input,
            .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST,
            .blend = {},
            .dynamic = dynamic};
}

Pipeline Probe::pipeline(const VertexInput& input, const std::vector<VkDynamicState>& dynamic) const {
    return {gpu_, layout_, state(input, dynamic)};
}

void Probe::nextDraw(VkCommandBuffer commands) {
    layout_.push(commands, drawCount_++);
}

void Probe::draw(VkCommandBuffer commands, uint32_t vertexCount, uint32_t instanceCount, uint32_t firstVertex,
                 uint32_t firstInstance) {
    nextDraw(commands);
    vkCmdDraw(commands, vertexCount, instanceCount, firstVertex, firstInstance);
}

void Probe::drawIndexed(VkCommandBuffer commands, uint32_t indexCount, uint32_t firstIndex, int32_t vertexOffset) {
    nextDraw(commands);
    vkCmdDrawIndexed(commands, indexCount, 1, firstIndex, vertexOffset, 0);
}

std::vector<Fetched> Probe::run(const Recorder& record) {
    const std::span<uint32_t> memory = list_.as<uint32_t>();
    memory[0] = 0;
    drawCount_ = 0;
    gpu_.run([&](VkCommandBuffer commands) {
        beginRendering(commands, {.color = &target_});
        layout_.bind(commands, set_);
        record(commands);
        vkCmdEndRendering(commands);
    });
    REQUIRE(memory[0] < kListWords);
    std::vector<Fetched> points;
    for (uint32_t start = 0; start < memory[0]; start += wordCount_) {
        const std::span<uint32_t> entry = memory.subspan(1 + start, wordCount_);
        points.push_back({entry[0], entry[1], entry[2], {entry.begin() + kHeaderWords, entry.end()}});
    }
    std::sort(points.begin(), points.end());
    return points;
}

Floats Probe::floats(const Recorder& record) {
    Floats values;
    for (const Fetched& point : run(record)) {
        for (const uint32_t word : point.words) {
            values.push_back(std::bit_cast<float>(word));
        }
    }
    return values;
}

Words Probe::vertexIndices(const Recorder& record) {
    Words indices;
    for (const Fetched& point : run(record)) {
        indices.push_back(point.vertexIndex);
    }
    return indices;
}

VertexInput floatBindings(const std::vector<uint32_t>& strides) {
    VertexInput input;
    for (uint32_t binding = 0; binding < strides.size(); ++binding) {
        input.bindings.push_back({binding, strides[binding], VK_VERTEX_INPUT_RATE_VERTEX});
        input.attributes.push_back({binding, binding, VK_FORMAT_R32_SFLOAT, 0});
    }
    return input;
}

} // namespace scoria::test
