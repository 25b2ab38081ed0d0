// The input is a SPIR-V module. If the front end accepts it, the routines of its stage must build and pass through
// every pass, and a compute shader must stay inside its resources when it is interpreted. Two words of the header that
// have no meaning to a driver, the generator and the schema, choose the state around the shader.
#include "fuzz/bound_resources.hpp"
#include "fuzz/target.hpp"
#include "jit/image/image_routines.hpp"
#include "jit/interpreter/interpreter.hpp"
#include "jit/runtime/routine.hpp"
#include "jit/spirv/module/instruction.hpp"
#include "jit/stages/fragment/fragment_stage.hpp"
#include "jit/stages/geometry/primitive_stages.hpp"
#include "jit/stages/geometry/vertex_stage.hpp"
#include "jit/stages/workgroup/compute_stage.hpp"
#include "jit/stages/workgroup/mesh_stages.hpp"

#include <algorithm>
#include <future>
#include <thread>

namespace scoria::fuzz {
namespace {

using namespace jit;

constexpr size_t kHeaderWords = 5;
/// Larger routines would only slow the search down.
constexpr size_t kMaxLoweredSize = 50'000;
constexpr size_t kMaxRunBytes = 16 << 20;
constexpr std::chrono::milliseconds kRunTime(10);

/// Of the first entry point.
VkShaderStageFlagBits stageOf(std::span<const uint32_t> words) {
    for (size_t i = kHeaderWords; i + 1 < words.size(); i += std::max(words[i] >> spv::WordCountShift, 1U)) {
        if ((words[i] & spv::OpCodeMask) == spv::OpEntryPoint) {
            if (words[i + 1] == spv::ExecutionModelTaskEXT || words[i + 1] == spv::ExecutionModelMeshEXT) {
                return words[i + 1] == spv::ExecutionModelTaskEXT ? VK_SHADER_STAGE_TASK_BIT_EXT
                                                                  : VK_SHADER_STAGE_MESH_BIT_EXT;
            }
            // The two list the first six stages in the same order.
            return static_cast<VkShaderStageFlagBits>(1U << std::min(words[i + 1], 5U));
        }
    }
    return VK_SHADER_STAGE_COMPUTE_BIT;
}

/// The outputs of a stage before that writes a little.
RecordLayout someRecords() {
    return RecordLayout({.outputs = {{.location = 0}, {.location = 1, .component = 1}, {.isPatch = true}},
                         .builtInsWritten = uint64_t{1} << static_cast<int>(BuiltIn::Position)});
}

ir::Function buildRoutine(const Shader& shader, std::span<const uint64_t> keys, bool isVariant) {
    const ShaderInfo& info = shader.info();
    const ShaderVariant variant(shader, keys);
    switch (info.stage) {
    case VK_SHADER_STAGE_VERTEX_BIT: {
        const VertexFetchKey fetch = {{{VK_FORMAT_R32G32B32_SFLOAT}, {VK_FORMAT_R8G8_SINT}, {VK_FORMAT_R64_SFLOAT}}};
        return isVariant ? generate(VertexToRecordsKey{variant, fetch}) : generate(VertexKey{variant, fetch, {}, {}});
    }
    case VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT:
        return generate(ControlKey{variant, someRecords(), std::max(info.outputVertices, 1U)});
    case VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT:
        return isVariant ? generate(ProjectionKey{RecordLayout(info), ClipShape(info), {}, {}})
                         : generate(EvaluationKey{variant, someRecords(), 3, info.tessellation.domain});
    case VK_SHADER_STAGE_GEOMETRY_BIT: return generate(GeometryKey{variant, someRecords()});
    case VK_SHADER_STAGE_FRAGMENT_BIT: {
        FragmentKey key;
        key.colors[0] = {.format = VK_FORMAT_R8G8B8A8_UNORM, .writeMask = 15, .writesAll = true, .blends = isVariant};
        key.colors[1] = {.format = VK_FORMAT_R32_UINT, .location = 1, .writeMask = 1, .writesAll = true};
        key.depthStencil = {VK_FORMAT_D32_SFLOAT, VK_COMPARE_OP_LESS, true};
        key.samples = isVariant ? 4 : 1;
        key.runsPerSample = isVariant && info.runsPerSample;
        key.alphaToCoverage = isVariant;
        return generate(FragmentRoutineKey{variant, key});
    }
    case VK_SHADER_STAGE_TASK_BIT_EXT:
    case VK_SHADER_STAGE_MESH_BIT_EXT: return generate(MeshKey{variant});
    default: return generate(ComputeKey{variant});
    }
}

void runWorkgroup(const Interpreter& interpreter, const ShaderInfo& info, const BoundResources& resources) {
    const uint32_t batchCount = ComputeShape(info).batchCount(1);
    if (interpreter.memoryBytes(batchCount) + info.sharedMemoryBytes > kMaxRunBytes) {
        return;
    }
    RoutineCache routines({.target = kPortableTarget, .tier = Tier::Interpret});
    ImageRoutines imageRoutines(routines);
    std::vector<std::byte> shared(info.sharedMemoryBytes);
    const ComputeDispatch dispatch = {{&resources.sets, resources.pushConstants.data(), &imageRoutines}, {1, 1, 1}};
    const ComputeRun run = {.sharedMemory = shared.data(), .groupCount = 1};
    Scratch scratch;
    std::byte* memory = scratch.reserve(interpreter.memoryBytes(batchCount));
    StopFlag stopFlag = false;
    std::promise<void> end;
    const std::jthread timer([&, ended = end.get_future()] {
        ended.wait_for(kRunTime);
        stopFlag = true;
    });
    interpreter.run(&dispatch, &run, batchCount, memory, stopFlag);
    end.set_value();
}

} // namespace

bool consume(Bytes input) {
    std::vector<uint32_t> words(input.size() / sizeof(uint32_t));
    std::copy_n(input.data(), std::span(words).size_bytes(), reinterpret_cast<std::byte*>(words.data()));
    const uint32_t choices = words.size() >= kHeaderWords ? words[2] ^ words[4] : 0;
    BoundResources resources(choices);
    const VkSpecializationMapEntry entries[] = {{0, 0, 1}, {1, 0, 4}};
    const VkSpecializationInfo constants = {2, entries, sizeof choices, &choices};
    std::shared_ptr<const Shader> shader;
    try {
        shader = Shader::create({.words = words,
                                 .stage = stageOf(words),
                                 .entryPoint = "main",
                                 .specialization = (choices & 0x100) != 0 ? &constants : nullptr,
                                 .layout = &resources.layout,
                                 .checkEachComponent = (choices & 0x200) != 0,
                                 .addressChecker = &resources});
    } catch (const ShaderError& error) {
        expect(*error.what() != '\0', "a refusal names its cause");
        return false;
    }
    std::vector<uint64_t> keys;
    if ((choices & 0x400) == 0) {
        shader->appendDescriptorKeys(resources.sets, keys);
    }
    shader->visitMemory(resources.sets, [&](const AddressRange& range, bool) {
        expect(range.begin <= range.end, "a range of memory runs forwards");
    });
    const ir::Function function = buildRoutine(*shader, keys, (choices & 0x800) != 0);
    if (function.code.size() <= kMaxLoweredSize) {
        ir::LoweredFunction lowered = ir::lower(function);
        ir::optimize(lowered, kAvx512Target);
        lowered.isInterruptible = true;
        const Interpreter interpreter(lowered, kPortableTarget);
        if (shader->info().stage == VK_SHADER_STAGE_COMPUTE_BIT) {
            runWorkgroup(interpreter, shader->info(), resources);
        }
    }
    return true;
}

} // namespace scoria::fuzz
