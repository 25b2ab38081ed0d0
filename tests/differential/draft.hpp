// A program while it is being made, and the parts of the generator that work on it.
#pragma once

#include "generator.hpp"
#include "shader_text.hpp"

#include <cstring>

namespace scoria::differential {

/// Added to any address, this gives one that faults.
constexpr uint64_t kWildOffset = uint64_t{1} << 55;
constexpr uint32_t kNodeCount = 8;
constexpr uint32_t kNodeBytes = 32;

struct Draft {
    const Recipe& recipe;
    const Formats& formats;
    Pruning& pruning;
    Random random{recipe.seed};
    Program program;
    Range nodes;

    /// More memory, filled with random bytes. It starts `skew` bytes past an address that suits any use.
    Range allocate(size_t sizeBytes, uint32_t skew = 0);

    template <typename Value>
    void write(uint32_t offset, const Value& value) {
        std::memcpy(&program.memory.at(offset), &value, sizeof value);
    }

    void writeAddress(uint32_t offset, uint64_t target) {
        write(offset, target);
        program.addresses.push_back(offset);
    }

    /// Whether to use something that a basic recipe leaves out.
    bool advanced(uint32_t percent) { return random.percent(percent) && !recipe.basic; }
};

/// A shader while it is being made.
struct ShaderDraft {
    Grammar grammar;
    ShaderParts parts;
};

/// "", "u" or "i": what the GLSL types that read a format begin with.
const char* typePrefix(VkFormat format);

/// Fills the buffers and push constants that every program has. `program.own` must be set.
void addResources(Draft& draft);
/// With the rules that suit any stage.
ShaderDraft beginShader(Draft& draft);
void finishShader(Draft& draft, const ShaderDraft& shader, VkShaderStageFlagBits stage, int size);

void addTexture(Draft& draft, ShaderDraft& shader, bool hasDerivatives);
void addTexelBuffer(Draft& draft, ShaderDraft& shader);
/// With a texel for each of a compute shader's invocations.
void addStorageImage(Draft& draft, ShaderDraft& shader, uint32_t invocations);

/// Chooses the pass's bindings and attributes, and lets the vertex shader read them. With `link`, location 0 is that.
void addVertexInput(Draft& draft, ShaderDraft& shader, bool link);
/// Gives a draw, whose topology is set, its counts, indices and vertex buffers.
void addGeometry(Draft& draft, Draw& draw, bool link, bool large);

void makeDispatch(Draft& draft);
void makePass(Draft& draft);

} // namespace scoria::differential
