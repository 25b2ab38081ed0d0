// Sets up the global variables that a shader uses, runs its entry point, and hands over its outputs.
#include "jit/spirv/instructions/functions.hpp"
#include "jit/spirv/storage/checks.hpp"
#include "jit/spirv/storage/memory.hpp"
#include "jit/spirv/storage/ray_variables.hpp"
#include "jit/spirv/storage/records.hpp"
#include "jit/spirv/storage/subgroup_lanes.hpp"
#include "scoria/address.hpp"
#include "scoria/poison.hpp"

#include <algorithm>
#include <set>

namespace scoria::jit::spirv {
namespace {

constexpr uint64_t kMaxSharedMemoryBytes = 1 << 24;
/// A cache line, so that the rows of a tile are aligned vectors.
constexpr uint32_t kSharedAlignmentBytes = 64;

bool forcesSampleShading(const InterfaceScalar& scalar) {
    return scalar.builtIn == uint32_t{spv::BuiltInSampleId} || scalar.builtIn == uint32_t{spv::BuiltInSamplePosition} ||
           scalar.slot.sampling == Sampling::Sample;
}

/// A draw keeps only the push constants that its shaders can read. An index into an array may reach any of them.
uint32_t reachOfPushConstants(const Type& block) {
    const auto isFlat = [](const Member& member) {
        return member.type->kind != Kind::Struct && !member.type->isArray();
    };
    if (block.kind != Kind::Struct || !block.isPlainData || !std::ranges::all_of(block.members, isFlat)) {
        return kMaxPushConstantBytes;
    }
    uint64_t endBytes = 1;
    forEachScalarInMemory(block, {}, Strides::Decorated, 0, [&](const Type& scalar, uint64_t offsetBytes) {
        endBytes = std::max(endBytes, offsetBytes + scalar.sizeBytes);
    });
    return static_cast<uint32_t>(std::min<uint64_t>(roundUp(endBytes, 16), kMaxPushConstantBytes));
}

class Globals {
public:
    explicit Globals(Context& context) : context_(context) {}

    void declareInterface() {
        const std::span<const Id> listed = context_.module.entryPoint().interface;
        for (const Id id : std::set<Id>(listed.begin(), listed.end())) {
            const auto found = context_.module.variables().find(id);
            require(found != context_.module.variables().end(), "an entry point lists something that is no variable");
            const auto [type, initializer] = found->second;
            if (type->storageClass == spv::StorageClassOutput) {
                declareOutput(id, *type, initializer);
            } else if (type->storageClass == spv::StorageClassInput) {
                const std::vector<InterfaceScalar>& scalars = declareLocal(context_, id, *type, 0).interface;
                context_.info.runsPerSample |= std::any_of(scalars.begin(), scalars.end(), forcesSampleShading);
            }
        }
    }

    /// Private ones go last, since one may start as a pointer to another.
    void declareOthers() {
        for (const bool isLast : {false, true}) {
            for (const auto& [id, variable] : context_.module.variables()) {
                const bool isPrivate = variable.type->storageClass == spv::StorageClassPrivate;
                if (isPrivate == isLast && context_.program.variableUses.contains(id)) {
                    declare(id, variable);
                }
            }
        }
    }

private:
    void declareOutput(Id id, const Type& type, Id initializer) {
        const LocalVariable& output = declareLocal(context_, id, type, initializer);
        if (!output.cells.empty()) {
            context_.outputs.push_back(&output);
            if (context_.program.strict.isOn && initializer == 0) {
                poison(output);
            }
        }
        if (context_.module.findMode(spv::ExecutionModeXfb) != nullptr) {
            noteCaptures(context_, output);
        }
        // Each invocation of a patch or mesh writes the initial value, which must not overwrite what another computes.
        if (initializer != 0) {
            context_.stage.synchronizePatch();
        }
    }

    void poison(const LocalVariable& output) {
        const uint32_t word = poisonWord(Poison::ShaderOutput, context_.program.strict.seed);
        for (uint32_t i = 0; i < output.cells.size(); ++i) {
            if (const Type& type = *output.interface[i].type; !output.interface[i].builtIn && type.width == 32) {
                output.cells[i].set(opaque(context_.builder.constant(type.irType(), word)));
                noteOutput(context_, output.interface, i);
            }
        }
    }

    void declare(Id id, const GlobalVariable& variable) {
        const Type& type = *variable.type;
        if (context_.program.bindings.contains(id)) {
            context_.values.define(id, pointToResource(context_, id, type));
        } else if (type.storageClass == spv::StorageClassUniformConstant) {
            const uint32_t builtIn = context_.module.decorations(id).find(spv::DecorationBuiltIn).value_or(0);
            context_.values.define(id, pointToHeap(context_, type, builtIn));
        } else if (type.storageClass == spv::StorageClassPrivate) {
            if (!declareRayQueries(context_, id, type)) {
                declareLocal(context_, id, type, variable.initializer);
            }
        } else if (type.storageClass == spv::StorageClassPushConstant) {
            const uint32_t sizeBytes = type.isUntyped ? kMaxPushConstantBytes : reachOfPushConstants(type.pointee());
            context_.info.pushConstantBytes = std::max(context_.info.pushConstantBytes, sizeBytes);
            defineMemory(id, type, context_.resources.pushConstants, sizeBytes, ir::kInvariant);
        } else if (type.storageClass == spv::StorageClassWorkgroup &&
                   (context_.program.stage & kWorkgroupStages) != 0) {
            context_.findings.zeroesSharedMemory |= variable.initializer != 0;
            declareShared(id, type);
        } else if (type.storageClass == spv::StorageClassTaskPayloadWorkgroupEXT) {
            declarePayload(id, type);
        } else if ((context_.program.stage & kRayStages) != 0) {
            declareRayVariable(context_, id, type);
        }
    }

    void declarePayload(Id id, const Type& pointerType) {
        const bool isMesh = context_.program.stage == VK_SHADER_STAGE_MESH_BIT_EXT;
        require(isMesh || context_.program.stage == VK_SHADER_STAGE_TASK_BIT_EXT, "the stage has no task payload");
        const uint32_t sizeBytes = pointerType.pointee().sizeBytes;
        require(sizeBytes <= kMaxSharedMemoryBytes, "the task payload is too large");
        context_.info.payloadBytes = std::max(context_.info.payloadBytes, sizeBytes);
        defineMemory(id, pointerType, context_.stage.taskPayload(), sizeBytes, isMesh ? ir::kInvariant : ir::kOwned);
    }

    /// Shared memory starts as zero, which is the only initialiser that it may have. Blocks all alias, but for
    /// untyped ones that are not decorated so.
    void declareShared(Id id, const Type& pointerType) {
        const Type& type = pointerType.pointee();
        const bool mayAlias = !pointerType.isUntyped || context_.module.decorations(id).has(spv::DecorationAliased);
        const uint64_t offsetBytes = mayAlias && type.decorations->has(spv::DecorationBlock) ? 0 : sharedEndBytes_;
        require(offsetBytes + type.sizeBytes <= kMaxSharedMemoryBytes, "the shader uses too much shared memory");
        const auto endBytes = static_cast<uint32_t>(offsetBytes + type.sizeBytes);
        context_.info.sharedMemoryBytes = std::max(context_.info.sharedMemoryBytes, endBytes);
        sharedEndBytes_ =
            std::max(sharedEndBytes_, (endBytes + kSharedAlignmentBytes - 1) & ~(kSharedAlignmentBytes - 1));
        defineMemory(id, pointerType, context_.stage.sharedMemory() + offsetBytes, type.sizeBytes, ir::kNoFlags);
    }

    void defineMemory(Id id, const Type& pointerType, ir::Value base, uint32_t sizeBytes, ir::Flags flags) {
        const Scalars pointer = {base, context_.builder.int32(0), context_.builder.int32(sizeBytes)};
        context_.values.define(id, {&pointerType, pointer, {.flags = flags}});
    }

    Context& context_;
    uint32_t sharedEndBytes_ = 0;
};

/// What the tools need of a shader, which is known once all of it has been seen.
void makeRoomForTools(Context& context) {
    const Program& program = context.program;
    ShaderInfo& info = context.info;
    if (program.addressChecker != nullptr) {
        info.pushConstantBytes = kOwnPushConstants;
    }
    const bool isStrict = program.strict.isOn && info.sharedMemoryBytes != 0;
    const uint32_t meetingBytes = reserveMeetings(context);
    if (!isStrict && meetingBytes == 0) {
        return;
    }
    SharedTools& tools = info.sharedTools.emplace();
    tools.variableBytes = static_cast<uint32_t>(roundUp(info.sharedMemoryBytes, kSharedAlignmentBytes));
    tools.fillWord =
        isStrict && !context.findings.zeroesSharedMemory ? poisonWord(Poison::SharedMemory, program.strict.seed) : 0;
    tools.historyOffset = tools.variableBytes + kSharedAlignmentBytes + meetingBytes;
    // A shader may order its accesses by atomics and fences, which the search for races cannot follow.
    const bool ordersItself =
        context.findings.ordersByAtomics || (context.findings.fencesInLoop && context.values.usesPolledValue());
    tools.looksForRaces = isStrict && !ordersItself;
    info.sharedMemoryBytes = tools.historyOffset + (tools.looksForRaces ? 2 * tools.variableBytes : 0);
}

} // namespace

void emitEntryPoint(Context& context) {
    if (context.info.sharedTools) {
        context.tools.barrierCount = context.builder.variable(context.builder.int32(0));
    }
    Globals globals(context);
    globals.declareInterface();
    prepareTables(context);
    globals.declareOthers();
    context.values.enter(context.builder.beginBlock());
    inlineFunction(context, context.module.entryPoint().function, {});
    context.values.leave();
    context.builder.setMayFuse(false);
    handOverOutputs(context);
    handBackPayloads(context);
    leaveMeetings(context);
    if (context.isTrial) {
        makeRoomForTools(context);
    }
}

void handOverOutputs(Context& context) {
    for (const LocalVariable* output : context.outputs) {
        context.values.charge(output->cells.size());
        for (size_t i = 0; i < output->cells.size(); ++i) {
            const InterfaceScalar& scalar = output->interface[i];
            if (context.program.stage == VK_SHADER_STAGE_FRAGMENT_BIT && context.program.strict.isOn &&
                !scalar.builtIn && scalar.slot.component == 0) {
                context.line = nullptr;
                checkForPoison(context, {.kind = ShaderFault::Kind::OutputsPoison, .binding = scalar.slot.location},
                               output->cells[i].get(), realInvocations(context));
            }
            handOver(context, scalar, output->cells[i].get());
        }
    }
}

} // namespace scoria::jit::spirv
