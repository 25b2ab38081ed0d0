// The Shader of jit/shader/shader.hpp, from SPIR-V.
#include "base/platform/float_mode.hpp"
#include "jit/passes/passes.hpp"
#include "jit/shader/shader.hpp"
#include "jit/spirv/instructions/clock.hpp"
#include "jit/spirv/module/stack_guard.hpp"
#include "jit/spirv/storage/built_ins.hpp"
#include "jit/spirv/storage/context.hpp"
#include "scoria/ray_abi.hpp"
#include <algorithm>

namespace scoria::jit {
namespace {

constexpr uint64_t kMaxWorkgroupInvocations = 1 << 16;

/// Stands for any stage, with inputs of which nothing is known.
class TrialStage final : public Stage {
public:
    explicit TrialStage(ir::Builder& builder) : builder_(builder), whole_(builder.beginBlock()) {}

    ir::Value input(const InterfaceSlot& slot) override {
        return unknown(slot.kind == NumberKind::Float ? ir::Type::F32 : ir::Type::I32);
    }

    ir::Value builtIn(BuiltIn builtIn, uint32_t /*component*/) override { return unknown(spirv::typeOf(builtIn)); }
    void setOutput(const InterfaceSlot& /*slot*/, ir::Value /*value*/) override {}
    void setBuiltIn(BuiltIn /*builtIn*/, uint32_t /*component*/, ir::Value /*value*/) override {}
    ir::Value loadWord(const RecordPlace& /*place*/) override { return unknown(ir::Type::I32); }
    void storeWord(const RecordPlace& /*place*/, ir::Value /*word*/, ir::Value /*predicate*/) override {}
    void emitVertex(uint32_t /*stream*/) override {}
    void endPrimitive(uint32_t /*stream*/) override {}
    void demote() override {}
    void dismissHelpers() override { builder_.breakIf(whole_, unknown(ir::Type::Bool)); }
    ir::Value inputAtSample(const InterfaceSlot& slot, ir::Value /*sample*/) override { return input(slot); }
    ir::Value inputAtOffset(const InterfaceSlot& slot, ir::Value /*x*/, ir::Value /*y*/) override {
        return input(slot);
    }
    ir::Value sharedMemory() override { return unknown(ir::Type::I64); }
    ir::Value taskPayload() override { return unknown(ir::Type::I64); }
    void setCounts(std::span<const ir::Value> /*counts*/) override {}
    ir::Address rayInvocation() override { return {unknown(ir::Type::I64)}; }
    ir::Value launchSize(uint32_t /*axis*/) override { return unknown(ir::Type::I32); }
    void makeRayCalls(ir::Value /*first*/, uint32_t /*strideBytes*/) override {}

    std::array<ir::Value, 3> attachmentCoordinate() override {
        return {unknown(ir::Type::I32), unknown(ir::Type::I32), unknown(ir::Type::I32)};
    }

    /// Differs from every value before it.
    ir::Value unknown(ir::Type type) {
        if (type == ir::Type::Bool) {
            return equal(unknown(ir::Type::I32), 0);
        }
        return builder_.load(type, {builder_.argument(0), builder_.lane(), ++count_ * 8});
    }

    void end() { builder_.end(whole_); }

private:
    ir::Builder& builder_;
    ir::Region whole_;
    int64_t count_ = 0;
};

Hash hashOf(const ShaderSource& source, const spirv::Program& program) {
    Hash hash = hashWithoutLayout(source);
    for (const auto& [id, binding] : program.bindings) {
        hash = hash.with(binding.layout).with(binding.set).with(binding.kind).with(binding.place);
        hash = binding.sampler != nullptr ? hash.with(binding.sampler->place) : hash;
    }
    return hash;
}

uint32_t mostOutputVertices(VkShaderStageFlagBits stage) {
    switch (stage) {
    case VK_SHADER_STAGE_GEOMETRY_BIT: return kMaxGeometryVertices;
    case VK_SHADER_STAGE_MESH_BIT_EXT: return kMaxMeshOutputs;
    default: return kMaxPatchVertices;
    }
}

void readPrimitiveModes(const spirv::Module& module, ShaderInfo& info) {
    TessellationModes& tessellation = info.tessellation;
    for (const spirv::Instruction& mode : module.entryPoint().modes) {
        switch (mode[1]) {
        case spv::ExecutionModeTriangles: tessellation.domain = Domain::Triangles; break;
        case spv::ExecutionModeQuads: tessellation.domain = Domain::Quads; break;
        case spv::ExecutionModeIsolines: tessellation.domain = Domain::Isolines; break;
        case spv::ExecutionModeSpacingEqual: tessellation.spacing = Spacing::Equal; break;
        case spv::ExecutionModeSpacingFractionalEven: tessellation.spacing = Spacing::FractionalEven; break;
        case spv::ExecutionModeSpacingFractionalOdd: tessellation.spacing = Spacing::FractionalOdd; break;
        case spv::ExecutionModeVertexOrderCw: tessellation.isClockwise = true; break;
        case spv::ExecutionModePointMode: tessellation.makesPoints = true; break;
        case spv::ExecutionModeOutputVertices: info.outputVertices = mode[2]; break;
        case spv::ExecutionModeInvocations: info.geometryInvocations = std::max(mode[2], 1U); break;
        case spv::ExecutionModeOutputLineStrip: info.outputTopology = VK_PRIMITIVE_TOPOLOGY_LINE_STRIP; break;
        case spv::ExecutionModeOutputTriangleStrip: info.outputTopology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP; break;
        case spv::ExecutionModeOutputLinesEXT: info.outputTopology = VK_PRIMITIVE_TOPOLOGY_LINE_LIST; break;
        case spv::ExecutionModeOutputTrianglesEXT: info.outputTopology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST; break;
        case spv::ExecutionModeOutputPrimitivesEXT: info.outputPrimitives = mode[2]; break;
        default: break;
        }
    }
    spirv::require(info.outputVertices <= mostOutputVertices(info.stage), "the shader has too many output vertices");
    spirv::require(info.outputPrimitives <= kMaxMeshOutputs, "the shader has too many output primitives");
    spirv::require(info.geometryInvocations <= kMaxGeometryInvocations, "the shader has too many invocations");
}

ShaderInfo declaredInfo(const spirv::Program& program) {
    ShaderInfo info = {.stage = program.stage};
    readPrimitiveModes(program.module, info);
    info.earlyFragmentTests = program.module.findMode(spv::ExecutionModeEarlyFragmentTests) != nullptr;
    info.postDepthCoverage = program.module.findMode(spv::ExecutionModePostDepthCoverage) != nullptr;
    info.isInterlocked = std::ranges::any_of(program.module.entryPoint().modes, [](const spirv::Instruction& mode) {
        return mode[1] >= spv::ExecutionModePixelInterlockOrderedEXT &&
               mode[1] <= spv::ExecutionModeSampleInterlockUnorderedEXT;
    });
    info.needsQuads = program.module.findMode(spirv::kExecutionModeRequireFullQuads) != nullptr;
    if ((program.stage & kWorkgroupStages) != 0) {
        info.workgroupSize = program.module.workgroupSize();
        uint64_t invocations = 1;
        for (const uint32_t size : info.workgroupSize) {
            invocations *= size;
            spirv::require(invocations != 0 && invocations <= kMaxWorkgroupInvocations,
                           "the workgroup size is missing, zero or too large");
        }
    }
    return info;
}

/// The limits that only the whole of the emitted code can show to hold.
void requireModestCode(spirv::Context& context, uint64_t size) {
    const auto [x, y, z] = context.info.workgroupSize;
    const uint32_t batches = (context.info.stage & kRayStages) != 0 ? kMaxRaysAtOnce / kLanes
                             : context.info.hasBarriers             ? (x * y * z + kLanes - 1) / kLanes
                                                                    : 1;
    spirv::require(context.scratchBytes * batches <= spirv::kMaxPrivateBytes,
                   "the shader's local and private arrays are too large");
    // Most shaders are far too short to need the count.
    spirv::require(size * size <= spirv::kMaxMerges || ir::mergesWithin(context.builder.finish(), spirv::kMaxMerges),
                   "the shader changes too many variables on too many paths");
}

class SpirvShader final : public Shader {
public:
    /// The trial run checks every instruction that can be reached, so that no later one has anything to refuse.
    explicit SpirvShader(const ShaderSource& source)
        : program_(source), hash_(hashOf(source, program_)), findings_{declaredInfo(program_)} {
        ir::Builder builder("trial");
        TrialStage stage(builder);
        const ShaderResources resources = {builder.argument(0), builder.argument(1), stage.unknown(ir::Type::I64),
                                           builder.argument(1)};
        spirv::Context context = {program_, builder, stage, resources, findings_, true};
        spirv::emitEntryPoint(context);
        stage.end();
        findings_.tallies.choose(context.values);
        findings_.info.mayWait =
            findings_.info.hasSideEffects && (findings_.fencesInLoop || context.values.usesPolledValue());
        requireModestCode(context, stage.unknown(ir::Type::I32).id());
        if (findings_.readsClock) {
            hash_ = hash_.with(spirv::clockAddress());
        }
        if (findings_.hostAddresses != Hash()) {
            hash_ = hash_.with(findings_.hostAddresses);
        }
    }

    [[nodiscard]] const ShaderInfo& info() const override { return findings_.info; }
    [[nodiscard]] const Hash& hash() const override { return hash_; }

    void appendDescriptorKeys(const DescriptorSets& sets, std::vector<uint64_t>& keys) const override {
        for (const spirv::KeySource& source : findings_.keySources) {
            keys.push_back(source.read(sets));
        }
    }

    void visitMemory(const DescriptorSets& sets, MemoryVisitor visit) const override {
        findings_.resources.visitMemory(sets, visit);
    }

    [[nodiscard]] AddressRange tallyOf(const DescriptorSets& sets) const override {
        const spirv::DescriptorBinding* binding = findings_.tallies.binding();
        return binding != nullptr ? findings_.resources.memoryOnlyOf(*binding, sets) : AddressRange{};
    }

    void emit(ir::Builder& builder, Stage& stage, const ShaderResources& resources) const override {
        const DefaultFloatMode floatMode;
        spirv::Findings findings = findings_;
        spirv::Context context = {program_, builder, stage, resources, findings, false};
        spirv::emitEntryPoint(context);
    }

private:
    spirv::Program program_;
    Hash hash_;
    spirv::Findings findings_;
};

} // namespace

Hash hashWithoutLayout(const ShaderSource& source) {
    Hash hash = Hash().withBytes(std::as_bytes(source.words)).with(source.stage).with(source.checkEachComponent);
    hash = hash.withBytes(std::as_bytes(std::span(source.entryPoint)))
               .with(source.viewIsDevice)
               .with(source.arithmetic)
               .with(source.addressChecker);
    if (const StrictSettings& strict = source.strict; strict.isOn || strict.subgroupSize != kLanes) {
        hash =
            hash.with(std::array<uint32_t, 4>{strict.isOn, strict.seed, strict.subgroupSize, source.notesBufferFaults});
    }
    if (const VkSpecializationInfo* info = source.specialization) {
        hash = hash.withBytes(std::as_bytes(std::span(info->pMapEntries, info->mapEntryCount)));
        hash = hash.withBytes({static_cast<const std::byte*>(info->pData), info->dataSize});
    }
    return hash;
}

std::shared_ptr<const Shader> Shader::create(const ShaderSource& source) {
    try {
        std::shared_ptr<const Shader> shader;
        spirv::runWithEnoughStack([&] {
            const DefaultFloatMode floatMode;
            shader = std::make_shared<SpirvShader>(source);
        });
        return shader;
    } catch (const std::logic_error& error) {
        // The builder checks the types of its operands too, and so does each look-up of an id.
        throw ShaderError(std::string("the module is malformed: ") + error.what());
    }
}

} // namespace scoria::jit
