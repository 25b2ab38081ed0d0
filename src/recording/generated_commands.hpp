// Commands that the device has written into a buffer. When their turn comes, they are recorded like any others, by a
// copy of the trackers as they stood in the command buffer.
#pragma once

#include "scoria/function_ref.hpp"
#include "src/recording/command_list.hpp"
#include "src/recording/graphics_tracker.hpp"

#include <string>
#include <vector>

namespace scoria {

class BufferAddresses;

/// A pipeline or a shader object. What it is not is null.
struct Executable {
    const PipelineState* graphics = nullptr;
    const Program* program = nullptr;
    const RayPipeline* rays = nullptr;
};

struct CommandToken {
    VkIndirectCommandsTokenTypeEXT type;
    uint32_t offsetBytes = 0;
    VkPushConstantRange pushed = {};
    uint32_t binding = 0;
    bool hasDxgiFormat = false;          ///< For an index buffer.
    VkShaderStageFlags boundShaders = 0; ///< For an execution set of shader objects.
};

struct GeneratedCommands {
    std::span<const CommandToken> tokens; ///< The last is the action.
    uint32_t strideBytes = 0;
    std::span<const Executable> executionSet;
    std::span<const std::byte> sequences;
    uint32_t maxSequenceCount = 0;
    const std::byte* sequenceCount = nullptr; ///< Null to run them all.
    uint32_t maxDrawCount = 0;

    const GraphicsTracker* graphics = nullptr; ///< Null unless they draw.
    ResourceTracker resources;
    Executable bound; ///< For dispatches and traces.
};

struct GenerationChecks {
    const BufferAddresses* buffers = nullptr; ///< Null to trust addresses.
    FunctionRef<void(const std::string&)> report;
};

/// A sequence that names something out of range is left out, and reported.
void generate(const GeneratedCommands& generated, const GenerationChecks& checks, CommandList& into);

} // namespace scoria
