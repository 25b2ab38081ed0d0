#include "jit/stages/geometry/primitive_stages.hpp"

#include "jit/math/integer.hpp"
#include "jit/shader/stage.hpp"
#include "jit/stages/routine_parts.hpp"

namespace scoria::jit {
namespace {

using namespace ir;

/// The distance between patches.
uint32_t patchStrideBytes(const RecordLayout& layout, uint32_t vertexCount) {
    return layout.patchBytes + vertexCount * layout.strideBytes;
}

/// Where the words of `place` start, in patch number `patch`.
Address addressInPatch(Value patches, Value patch, const RecordLayout& layout, uint32_t vertexCount,
                       const RecordPlace& place) {
    const Value start = patch * patchStrideBytes(layout, vertexCount);
    if (!place.vertex.isSet() || place.varying >= kFirstPatchVarying) {
        return {patches, start};
    }
    return {patches, start + minUnsigned(place.vertex, vertexCount - 1) * layout.strideBytes, layout.patchBytes};
}

/// What the three stages share. Each lane works for one primitive, whose corners are its inputs.
class PrimitiveStage : public Stage {
public:
    PrimitiveStage(Builder& builder, const RecordLayout& inputs, Value primitive)
        : builder_(builder), work_(StageRoutine::second(builder)), inputs_(inputs), primitive_(primitive) {}

    Value builtIn(BuiltIn builtIn, uint32_t component) override {
        switch (builtIn) {
        case BuiltIn::PrimitiveId: return element(&StageWork::primitiveIds, primitive_);
        case BuiltIn::PatchVertices: return work_[&StageWork::cornersEach].load();
        case BuiltIn::ViewIndex: return work_[&StageWork::viewIndex].load();
        default: return Stage::builtIn(builtIn, component);
        }
    }

    Value loadWord(const RecordPlace& place) override {
        if (!place.vertex.isSet() || place.varying >= kFirstPatchVarying) {
            return builder_.int32(0);
        }
        const Value cornersEach = work_[&StageWork::cornersEach].load();
        const Value corner = primitive_ * cornersEach + minUnsigned(place.vertex, cornersEach - 1);
        const Value record = element(&StageWork::corners, corner);
        return inputs_.load({work_[&StageWork::inputs].load(), record * inputs_.strideBytes}, place.varying,
                            kInvariant);
    }

protected:
    Value element(const uint32_t* StageWork::* array, Value index) {
        return (work_[array].follow() + index).with(kInvariant).load();
    }

    Builder& builder_;
    Pointer<StageWork> work_;
    const RecordLayout& inputs_;
    Value primitive_;
};

class ControlStage final : public PrimitiveStage {
public:
    ControlStage(Builder& builder, const ShaderInfo& shader, const RecordLayout& inputs, uint32_t outputVertices)
        : PrimitiveStage(builder, inputs, builder.invocation() >> std::countr_zero(lanesOfPatch(outputVertices))),
          outputs_(shader), outputVertices_(outputVertices),
          invocation_(builder.invocation() & (lanesOfPatch(outputVertices) - 1)) {}

    Value isSpareLane() { return (primitive_ >= work_[&StageWork::count].load()) | (invocation_ >= outputVertices_); }

    Value builtIn(BuiltIn builtIn, uint32_t component) override {
        return builtIn == BuiltIn::InvocationId ? invocation_ : PrimitiveStage::builtIn(builtIn, component);
    }

    Value loadWord(const RecordPlace& place) override {
        return place.isOutput ? outputs_.load(addressOf(place), place.varying, kNoFlags)
                              : PrimitiveStage::loadWord(place);
    }

    void storeWord(const RecordPlace& place, Value word, Value predicate) override {
        const uint16_t offsetBytes = outputs_.offsetsBytes[std::min(place.varying, kNoVarying)];
        if (offsetBytes != RecordLayout::kAbsent) {
            builder_.store(addressOf(place).plus(offsetBytes), word, {predicate});
        }
    }

    /// The lanes of one batch run in step already.
    void synchronizePatch() override {
        if (outputVertices_ > kLanes) {
            builder_.barrier();
        } else {
            builder_.fence(Ordering::Relaxed);
        }
    }

private:
    Address addressOf(const RecordPlace& place) {
        return addressInPatch(work_[&StageWork::outputs].load(), primitive_, outputs_, outputVertices_, place);
    }

    RecordLayout outputs_;
    uint32_t outputVertices_;
    Value invocation_;
};

/// A stage whose invocations each write records of their own.
class EmittingStage : public PrimitiveStage {
public:
    EmittingStage(Builder& builder, const ShaderInfo& shader, const RecordLayout& inputs, Value primitive)
        : PrimitiveStage(builder, inputs, primitive), outputs_(builder, shader) {}

    void setOutput(const InterfaceSlot& slot, Value value) override { outputs_.set(slot, value); }

    void setBuiltIn(BuiltIn builtIn, uint32_t component, Value value) override {
        outputs_.set(builtIn, component, value);
    }

    void writeRecord(Value record) { outputs_.write(work_[&StageWork::outputs].load(), record); }

private:
    RecordWriter outputs_;
};

Pointer<DomainPoint> ownPoint(Builder& b) {
    return StageRoutine::second(b)[&StageWork::points].follow() + b.invocation();
}

class EvaluationStage final : public EmittingStage {
public:
    EvaluationStage(Builder& builder, const ShaderInfo& shader, const RecordLayout& inputs, uint32_t patchVertices,
                    Domain domain)
        : EmittingStage(builder, shader, inputs, ownPoint(builder)[&DomainPoint::patch].load()),
          patchVertices_(patchVertices) {
        const Value u = ownPoint(builder)[&DomainPoint::u].load();
        const Value v = ownPoint(builder)[&DomainPoint::v].load();
        coordinate_ = {u, v, domain == Domain::Triangles ? 1.0F - u - v : builder.float32(0)};
    }

    Value builtIn(BuiltIn builtIn, uint32_t component) override {
        switch (builtIn) {
        case BuiltIn::TessCoord: return coordinate_[component];
        case BuiltIn::PatchVertices: return builder_.int32(patchVertices_);
        default: return PrimitiveStage::builtIn(builtIn, component);
        }
    }

    Value loadWord(const RecordPlace& place) override {
        const Value patches = work_[&StageWork::inputs].load();
        return inputs_.load(addressInPatch(patches, primitive_, inputs_, patchVertices_, place), place.varying,
                            kInvariant);
    }

private:
    uint32_t patchVertices_;
    std::array<Value, 3> coordinate_;
};

Value geometryInvocation(Builder& b) {
    return StageRoutine::second(b)[&StageWork::firstInvocation].load() + b.invocation();
}

class GeometryStage final : public EmittingStage {
public:
    GeometryStage(Builder& builder, const ShaderInfo& shader, const RecordLayout& inputs)
        : EmittingStage(builder, shader, inputs,
                        divideUnsigned(geometryInvocation(builder), shader.geometryInvocations)),
          shader_(shader), emitted_(builder.variable(builder.int32(0))),
          openStrips_(builder.variable(builder.int32(0))) {}

    Value builtIn(BuiltIn builtIn, uint32_t component) override {
        return builtIn == BuiltIn::InvocationId
                   ? geometryInvocation(builder_) - primitive_ * shader_.geometryInvocations
                   : PrimitiveStage::builtIn(builtIn, component);
    }

    /// Vertices past the shader's own limit are dropped.
    void emitVertex(uint32_t stream) override {
        builder_.ifThen(emitted_.get() < shader_.outputVertices, [&] {
            const Value record = builder_.invocation() * shader_.outputVertices + emitted_.get();
            const Value startsStrip = equal(openStrips_.get() & (1U << stream), 0);
            writeRecord(record);
            (work_[&StageWork::emittedTags].follow() + record)
                .store(select(startsStrip, stream | kStartsStrip, stream));
            emitted_.set(emitted_.get() + 1);
            openStrips_.set(openStrips_.get() | (1U << stream));
        });
    }

    void endPrimitive(uint32_t stream) override { openStrips_.set(openStrips_.get() & ~(1U << stream)); }

    void writeCount() { (work_[&StageWork::emittedCounts].follow() + builder_.invocation()).store(emitted_.get()); }

private:
    const ShaderInfo& shader_;
    Variable emitted_;
    Variable openStrips_; ///< A bit for each stream.
};

Function forEachInvocation(Builder& b, FunctionRef<void()> body) {
    b.ifThen(b.invocation() < StageRoutine::second(b)[&StageWork::count].load(), body);
    return b.finish();
}

} // namespace

Function generate(const ControlKey& key) {
    Builder b("tessellation control");
    ControlStage stage(b, key.shader.info(), key.inputs, key.outputVertices);
    b.ifThen(!stage.isSpareLane(), [&] { emitShader(key.shader, stage, StageRoutine::first(b)); });
    return b.finish();
}

Function generate(const EvaluationKey& key) {
    Builder b("tessellation evaluation");
    return forEachInvocation(b, [&] {
        EvaluationStage stage(b, key.shader.info(), key.inputs, key.patchVertices, key.domain);
        emitShader(key.shader, stage, StageRoutine::first(b));
        stage.writeRecord(b.invocation());
    });
}

Function generate(const GeometryKey& key) {
    Builder b("geometry shader");
    return forEachInvocation(b, [&] {
        GeometryStage stage(b, key.shader.info(), key.inputs);
        emitShader(key.shader, stage, StageRoutine::first(b));
        stage.writeCount();
    });
}

Function generate(const ProjectionKey& key) {
    Builder b("projection");
    const Pointer<ProjectionWork> work = ProjectionRoutine::second(b);
    const Value number = (work[&ProjectionWork::numbers].follow() + b.invocation()).load();
    const Address record{work[&ProjectionWork::records].load(), number * key.inputs.strideBytes};
    const auto has = [&](uint32_t varying) { return key.inputs.offsetsBytes[varying] != RecordLayout::kAbsent; };
    const auto word = [&](uint32_t varying) { return asFloat(key.inputs.load(record, varying, kInvariant | kSafe)); };

    VertexOutputs outputs(b, key.shape, key.places);
    for (const auto [builtIn, first, count] : kBuiltInVaryings) {
        for (uint32_t i = 0; i < count && first < kFirstPatchVarying; ++i) {
            if (has(first + i)) {
                outputs.set(builtIn, i, word(first + i));
            }
        }
    }
    for (uint8_t i = 0; i < 4 * kMaxVaryingLocations; ++i) {
        const InterfaceSlot slot = {.location = static_cast<uint8_t>(i / 4), .component = static_cast<uint8_t>(i % 4)};
        if (has(varyingOf(slot))) {
            outputs.set(slot, word(varyingOf(slot)));
        }
    }
    outputs.write(work[&ProjectionWork::output], key.volume);
    return b.finish();
}

} // namespace scoria::jit
