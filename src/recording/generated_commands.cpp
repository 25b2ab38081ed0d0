#include "src/recording/generated_commands.hpp"

#include "jit/shader/shader.hpp"
#include "src/checks/buffer_addresses.hpp"

#include <bit>
#include <cinttypes>
#include <cstdio>
#include <optional>

namespace scoria {
namespace {

constexpr uint32_t kDxgiR16Uint = 57;

class Generator {
public:
    Generator(const GeneratedCommands& generated, const GenerationChecks& checks, CommandList& into)
        : generated_(generated), checks_(checks), list_(into), resources_(generated.resources),
          bound_(generated.bound) {
        if (generated.graphics != nullptr) {
            graphics_.emplace(*generated.graphics);
        }
    }

    void run() {
        uint32_t count = generated_.maxSequenceCount;
        if (generated_.sequenceCount != nullptr) {
            const auto address = reinterpret_cast<VkDeviceAddress>(generated_.sequenceCount);
            count = isHeld("count", address, sizeof count)
                        ? std::min(count, readUnaligned<uint32_t>(generated_.sequenceCount))
                        : 0;
        }
        if (!isHeld("tokens", reinterpret_cast<VkDeviceAddress>(generated_.sequences.data()),
                    generated_.sequences.size())) {
            return;
        }
        for (; sequence_ < count && !hasRunOut_; ++sequence_) {
            for (const CommandToken& token : generated_.tokens) {
                if (!apply(token)) {
                    break;
                }
            }
        }
    }

private:
    bool refuse(const std::string& what) {
        checks_.report("generated sequence " + std::to_string(sequence_) + " " + what);
        return false;
    }

    bool isHeld(const char* what, VkDeviceAddress address, uint64_t sizeBytes) {
        if (checks_.buffers == nullptr || address == 0 || sizeBytes == 0 ||
            checks_.buffers->holds(address, sizeBytes)) {
            return true;
        }
        char place[32];
        std::snprintf(place, sizeof place, "%#" PRIx64, address);
        return refuse("has its " + std::string(what) + " in " + std::to_string(sizeBytes) +
                      " bytes at device address " + place + ", which no buffer holds");
    }

    /// Null if the sequences end before it does.
    const std::byte* dataOf(const CommandToken& token, uint64_t sizeBytes) {
        const uint64_t offsetBytes = uint64_t{sequence_} * generated_.strideBytes + token.offsetBytes;
        if (offsetBytes + sizeBytes <= generated_.sequences.size()) {
            return generated_.sequences.data() + offsetBytes;
        }
        hasRunOut_ = true;
        refuse("lies past the " + std::to_string(generated_.sequences.size()) + " bytes that are given");
        return nullptr;
    }

    template <typename Data>
    bool with(const CommandToken& token, bool (Generator::*use)(const CommandToken&, const Data&),
              size_t sizeBytes = sizeof(Data)) {
        const std::byte* bytes = dataOf(token, sizeBytes);
        Data data = {};
        return bytes != nullptr && (this->*use)(token, *static_cast<Data*>(std::memcpy(&data, bytes, sizeBytes)));
    }

    bool apply(const CommandToken& token) {
        switch (static_cast<int>(token.type)) {
        case VK_INDIRECT_COMMANDS_TOKEN_TYPE_EXECUTION_SET_EXT: return bindExecutables(token);
        case VK_INDIRECT_COMMANDS_TOKEN_TYPE_PUSH_CONSTANT_EXT:
        case VK_INDIRECT_COMMANDS_TOKEN_TYPE_PUSH_DATA_EXT: return push(token, dataOf(token, token.pushed.size));
        case VK_INDIRECT_COMMANDS_TOKEN_TYPE_SEQUENCE_INDEX_EXT:
        case VK_INDIRECT_COMMANDS_TOKEN_TYPE_PUSH_DATA_SEQUENCE_INDEX_EXT: return push(token, &sequence_);
        case VK_INDIRECT_COMMANDS_TOKEN_TYPE_INDEX_BUFFER_EXT: return with(token, &Generator::bindIndices);
        case VK_INDIRECT_COMMANDS_TOKEN_TYPE_VERTEX_BUFFER_EXT: return with(token, &Generator::bindVertices);
        case VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_EXT: return with(token, &Generator::draw<VkDrawIndirectCommand>);
        case VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_INDEXED_EXT:
            return with(token, &Generator::draw<VkDrawIndexedIndirectCommand>);
        case VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_MESH_TASKS_EXT:
            return with(token, &Generator::draw<VkDrawMeshTasksIndirectCommandEXT>);
        case VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_COUNT_EXT:
            return with(token, &Generator::drawEach<VkDrawIndirectCommand>);
        case VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_INDEXED_COUNT_EXT:
            return with(token, &Generator::drawEach<VkDrawIndexedIndirectCommand>);
        case VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_MESH_TASKS_COUNT_EXT:
            return with(token, &Generator::drawEach<VkDrawMeshTasksIndirectCommandEXT>);
        case VK_INDIRECT_COMMANDS_TOKEN_TYPE_DISPATCH_EXT: return with(token, &Generator::dispatch);
        case VK_INDIRECT_COMMANDS_TOKEN_TYPE_TRACE_RAYS2_EXT: return with(token, &Generator::trace, kRayGridBytes);
        default: return false;
        }
    }

    /// A set of shader objects has an index for each stage, in the order of their bits.
    bool bindExecutables(const CommandToken& token) {
        const auto count = static_cast<uint32_t>(std::max(std::popcount(token.boundShaders), 1));
        const std::byte* indices = dataOf(token, count * sizeof(uint32_t));
        for (uint32_t i = 0; i < count && indices != nullptr; ++i) {
            const auto index = readUnaligned<uint32_t>(indices, i * sizeof(uint32_t));
            const Executable chosen =
                index < generated_.executionSet.size() ? generated_.executionSet[index] : Executable{};
            if (chosen.graphics == nullptr && chosen.program == nullptr && chosen.rays == nullptr) {
                return refuse("needs entry " + std::to_string(index) + " of its execution set, which has room for " +
                              std::to_string(generated_.executionSet.size()) + " and nothing there");
            }
            if (graphics_ && chosen.graphics != nullptr) {
                graphics_->bindPipeline(*chosen.graphics);
            } else if (graphics_ && chosen.program != nullptr) {
                graphics_->bindShader(chosen.program->shader->info().stage, chosen.program->shader.get());
            }
            bound_ = chosen;
        }
        return indices != nullptr;
    }

    bool push(const CommandToken& token, const void* values) {
        if (values != nullptr) {
            resources_.pushConstants(token.pushed.offset, token.pushed.size, values);
        }
        return values != nullptr;
    }

    bool bindIndices(const CommandToken& token, const VkBindIndexBufferIndirectCommandEXT& buffer) {
        const auto type = readUnaligned<uint32_t>(&buffer.indexType);
        const uint32_t indexBytes = token.hasDxgiFormat
                                        ? (type == kDxgiR16Uint ? 2 : 4)
                                        : std::max(indexBytesOf(static_cast<VkIndexType>(type & INT32_MAX)), 1U);
        graphics_->changeIndexBuffer() = IndexBuffer::of({buffer.bufferAddress, buffer.size}, indexBytes);
        return isHeld("indices", buffer.bufferAddress, buffer.size);
    }

    bool bindVertices(const CommandToken& token, const VkBindVertexBufferIndirectCommandEXT& buffer) {
        graphics_->bindVertexBuffer(token.binding, hostAddress(buffer.bufferAddress),
                                    buffer.bufferAddress != 0 ? buffer.size : 0);
        graphics_->changeStrides()[token.binding] = buffer.stride;
        return isHeld("vertices", buffer.bufferAddress, buffer.size);
    }

    template <typename Range>
    bool record(const Range& range) {
        constexpr bool kIsMesh = std::is_same_v<Range, MeshRange>;
        const DrawState* state = graphics_->snapshot(list_, resources_);
        if (!state->shaders->suit(kIsMesh)) {
            return refuse("draws with shaders of another kind");
        }
        if (range.isEmpty()) {
            return true;
        }
        if constexpr (kIsMesh) {
            list_.record(command::DrawMeshes{state, range});
        } else {
            list_.recordDraw({state, range});
        }
        return true;
    }

    template <typename Draw>
    bool draw(const CommandToken& /*token*/, const Draw& given) {
        return record(rangeOf(given));
    }

    template <typename Draw>
    bool drawEach(const CommandToken& /*token*/, const VkDrawIndirectCountIndirectCommandEXT& draws) {
        const uint32_t count = draws.bufferAddress != 0 ? std::min(draws.commandCount, generated_.maxDrawCount) : 0;
        bool isSound =
            count == 0 || isHeld("draws", draws.bufferAddress, (count - uint64_t{1}) * draws.stride + sizeof(Draw));
        for (uint32_t index = 0; index < count && isSound; ++index) {
            isSound = record(
                rangeOf(readUnaligned<Draw>(hostAddress(draws.bufferAddress), uint64_t{index} * draws.stride), index));
        }
        return isSound;
    }

    bool dispatch(const CommandToken& /*token*/, const command::Dispatch::Groups& count) {
        if (bound_.program == nullptr || bound_.program->shader->info().stage != VK_SHADER_STAGE_COMPUTE_BIT) {
            return refuse("dispatches with no compute shader");
        }
        const ShaderBindings bindings = resources_.snapshot(list_, bound_.program->shader->info().pushConstantBytes);
        list_.record(command::Dispatch{bound_.program, bindings, {}, count, nullptr});
        return true;
    }

    bool trace(const CommandToken& /*token*/, const RayGrid& grid) {
        if (bound_.rays == nullptr) {
            return refuse("traces with no ray tracing pipeline");
        }
        list_.record(
            command::TraceRays{bound_.rays, resources_.snapshot(list_, bound_.rays->pushConstantBytes), grid, {}});
        return true;
    }

    const GeneratedCommands& generated_;
    const GenerationChecks& checks_;
    CommandList& list_;
    std::optional<GraphicsTracker> graphics_;
    ResourceTracker resources_;
    Executable bound_;
    uint32_t sequence_ = 0;
    bool hasRunOut_ = false;
};

} // namespace

void generate(const GeneratedCommands& generated, const GenerationChecks& checks, CommandList& into) {
    Generator(generated, checks, into).run();
}

} // namespace scoria
