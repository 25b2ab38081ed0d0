#include "jit/stages/workgroup/mesh_stages.hpp"

#include "jit/shader/stage.hpp"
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
    for (const BuiltIn builtIn :
         {BuiltIn::Layer, BuiltIn::ViewportIndex, BuiltIn::PrimitiveId, BuiltIn::PrimitiveShadingRate}) {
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
        : builder_(groupInRun.builder()), dispatch_(MeshRoutine::first(builder_)), workgroup_(workgroup),
          layout_(shader), shape_(shader), isPerPrimitive_(primitiveVaryings(shader)),
          groupsBefore_(MeshRoutine::second(builder_)[&ComputeRun::groupsBefore].load()),
          group_(groupsBefore_ + groupInRun) {}

    Value builtIn(BuiltIn builtIn, uint32_t component) override {
        switch (builtIn) {
        case BuiltIn::DrawIndex: return dispatch_[&MeshDispatch::drawIndex].load();
        case BuiltIn::ViewIndex: return dispatch_[&MeshDispatch::viewIndex].load();
        default: return workgroup_.builtIn(builtIn, component);
        }
    }

    Value sharedMemory() override { return workgroup_.sharedMemory(); }

    Value taskPayload() override {
        const Value offset = groupsBefore_ * dispatch_[&MeshDispatch::payloadStrideBytes].load();
        return dispatch_[&MeshDispatch::payloads].load() + convertUnsigned(offset, Type::I64);
    }

    /// Those of a workgroup's first invocation count.
    void setCounts(std::span<const Value> counts) override {
        const Value isFirst = equal(builtIn(BuiltIn::LocalInvocationIndex, 0), 0);
        const Pointer<GroupCounts> own = dispatch_[&MeshDispatch::counts].follow() + group_;
        for (size_t i = 0; i < counts.size(); ++i) {
            own[i].store(counts[i], isFirst);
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
    /// Nothing for a word that is not kept.
    std::optional<Address> addressOf(const RecordPlace& place) {
        if (place.varying >= kNoVarying) {
            return std::nullopt;
        }
        const Value primitive = minUnsigned(place.vertex, shape_.primitives - 1);
        if (place.varying >= kFirstMeshVarying) {
            const Pointer<MeshPrimitive> primitives = dispatch_[&MeshDispatch::primitives].follow();
            const Address first = (primitives + (group_ * shape_.primitives + primitive)).address();
            return first.plus(int64_t{place.varying - kFirstMeshVarying} * 4);
        }
        const uint16_t offsetBytes = layout_.offsetsBytes[place.varying];
        if (place.varying >= kFirstPatchVarying || offsetBytes == RecordLayout::kAbsent) {
            return std::nullopt;
        }
        const Value record = isPerPrimitive_[place.varying] ? primitive + shape_.vertices
                                                            : minUnsigned(place.vertex, shape_.vertices - 1);
        return Address{dispatch_[&MeshDispatch::records].load(),
                       (group_ * shape_.records() + record) * layout_.strideBytes, offsetBytes};
    }

    Builder& builder_;
    Pointer<MeshDispatch> dispatch_;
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

Function generate(const MeshKey& key) {
    Builder b(key.shader.info().stage == VK_SHADER_STAGE_TASK_BIT_EXT ? "task shader" : "mesh shader");
    const auto body = [&](Stage& workgroup, Value group, const ShaderResources& resources) {
        MeshStage stage(key.shader.info(), workgroup, group);
        key.shader.shader().emit(b, stage, resources);
    };
    return buildWorkgroupRoutine(key.shader, MeshRoutine::first(b)[&MeshDispatch::grid], MeshRoutine::second(b), body);
}

} // namespace scoria::jit
