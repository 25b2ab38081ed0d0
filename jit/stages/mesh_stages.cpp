#include "jit/stages/mesh_stages.hpp"

#include "jit/spirv/stage.hpp"
#include "jit/stages/records.hpp"

#include <algorithm>
#include <bitset>

namespace scoria::jit {
namespace {

using namespace ir;

using Varyings = std::bitset<kNoVarying>;

/// The words of its records that a shader writes once for each primitive.
Varyings primitiveVaryings(const ShaderInfo& shader) {
    Varyings varyings;
    for (const BuiltIn builtIn : {BuiltIn::Layer, BuiltIn::ViewportIndex, BuiltIn::PrimitiveId}) {
        varyings[varyingOf(builtIn, 0)] = shader.writes(builtIn);
    }
    for (const InterfaceSlot& slot : shader.outputs) {
        varyings[varyingOf(slot)] = slot.isPerPrimitive;
    }
    return varyings;
}

class MeshStage final : public Stage {
public:
    MeshStage(const ShaderInfo& shader, Stage& workgroup, Value groupInRun)
        : builder_(groupInRun.builder()), workgroup_(workgroup), layout_(shader), shape_(shader),
          isPerPrimitive_(primitiveVaryings(shader)),
          groupsBefore_(builder_.field(Type::I32, builder_.argument(1), offsetof(ComputeRun, groupsBefore))),
          group_(groupsBefore_ + groupInRun) {}

    Value builtIn(BuiltIn builtIn, uint32_t component) override {
        switch (builtIn) {
        case BuiltIn::DrawIndex: return number(offsetof(MeshDispatch, drawIndex));
        case BuiltIn::ViewIndex: return number(offsetof(MeshDispatch, viewIndex));
        default: return workgroup_.builtIn(builtIn, component);
        }
    }

    Value sharedMemory() override { return workgroup_.sharedMemory(); }

    Value taskPayload() override {
        const Value offset = groupsBefore_ * number(offsetof(MeshDispatch, payloadStrideBytes));
        return pointer(offsetof(MeshDispatch, payloads)) + convertUnsigned(offset, Type::I64);
    }

    /// Those of a workgroup's first invocation count.
    void setCounts(std::span<const Value> counts) override {
        const Value isFirst = equal(builtIn(BuiltIn::LocalInvocationIndex, 0), 0);
        Address address{pointer(offsetof(MeshDispatch, counts)), group_ * sizeof(GroupCounts)};
        for (const Value count : counts) {
            builder_.store(address, count, {isFirst});
            address = address.plus(4);
        }
    }

    Value loadWord(const RecordPlace& place) override {
        const std::optional<Address> address = addressOf(place);
        return address ? builder_.load(Type::I32, *address) : builder_.int32(0);
    }

    void storeWord(const RecordPlace& place, Value word, Value predicate) override {
        if (const std::optional<Address> address = addressOf(place)) {
            builder_.store(*address, word, {predicate});
        }
    }

    void synchronizePatch() override { builder_.barrier(); }

private:
    Value number(size_t member) { return builder_.field(Type::I32, builder_.argument(0), member); }
    Value pointer(size_t member) { return builder_.field(Type::I64, builder_.argument(0), member); }

    /// Nothing for a word that is not kept.
    std::optional<Address> addressOf(const RecordPlace& place) {
        if (place.varying >= kNoVarying) {
            return std::nullopt;
        }
        const Value primitive = minUnsigned(place.vertex, shape_.primitives - 1);
        if (place.varying >= kFirstMeshVarying) {
            return Address{pointer(offsetof(MeshDispatch, primitives)),
                           (group_ * shape_.primitives + primitive) * sizeof(MeshPrimitive),
                           int64_t{place.varying - kFirstMeshVarying} * 4};
        }
        const uint16_t offsetBytes = layout_.offsetsBytes[place.varying];
        if (place.varying >= kFirstPatchVarying || offsetBytes == RecordLayout::kAbsent) {
            return std::nullopt;
        }
        const Value record = isPerPrimitive_[place.varying] ? primitive + shape_.vertices
                                                            : minUnsigned(place.vertex, shape_.vertices - 1);
        return Address{pointer(offsetof(MeshDispatch, records)),
                       (group_ * shape_.records() + record) * layout_.strideBytes, offsetBytes};
    }

    Builder& builder_;
    Stage& workgroup_;
    RecordLayout layout_;
    MeshShape shape_;
    Varyings isPerPrimitive_;
    Value groupsBefore_;
    Value group_;
};

} // namespace

MeshShape::MeshShape(const ShaderInfo& shader)
    : vertices(std::max(shader.outputVertices, 1U)), primitives(std::max(shader.outputPrimitives, 1U)),
      hasPrimitiveRecords(primitiveVaryings(shader).any()) {}

Function buildMeshRoutine(const Shader& shader, std::span<const uint64_t> descriptorKeys) {
    const auto body = [&](Stage& workgroup, Value group, const ShaderResources& resources) {
        MeshStage stage(shader.info(), workgroup, group);
        shader.emit(group.builder(), stage, resources);
    };
    const bool isTask = shader.info().stage == VK_SHADER_STAGE_TASK_BIT_EXT;
    return buildWorkgroupRoutine(isTask ? "task shader" : "mesh shader", shader.info(), descriptorKeys, body);
}

} // namespace scoria::jit
