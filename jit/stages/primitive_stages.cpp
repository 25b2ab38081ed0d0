#include "jit/stages/primitive_stages.hpp"

#include "jit/math/integer.hpp"
#include "jit/spirv/stage.hpp"
#include "jit/stages/routine_parts.hpp"
#include "scoria/stage_abi.hpp"

namespace scoria::jit {
namespace {

using namespace ir;

Value workPointer(Builder& b, size_t member) {
    return b.field(Type::I64, b.argument(1), member);
}

Value workNumber(Builder& b, size_t member) {
    return b.field(Type::I32, b.argument(1), member);
}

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
        : builder_(builder), inputs_(inputs), primitive_(primitive) {}

    Value builtIn(BuiltIn builtIn, uint32_t component) override {
        switch (builtIn) {
        case BuiltIn::PrimitiveId: return element(offsetof(StageWork, primitiveIds), primitive_);
        case BuiltIn::PatchVertices: return number(offsetof(StageWork, cornersEach));
        case BuiltIn::ViewIndex: return number(offsetof(StageWork, viewIndex));
        default: return Stage::builtIn(builtIn, component);
        }
    }

    Value loadWord(const RecordPlace& place) override {
        if (!place.vertex.isSet() || place.varying >= kFirstPatchVarying) {
            return builder_.int32(0);
        }
        const Value cornersEach = number(offsetof(StageWork, cornersEach));
        const Value corner = primitive_ * cornersEach + minUnsigned(place.vertex, cornersEach - 1);
        const Value record = element(offsetof(StageWork, corners), corner);
        return inputs_.load({pointer(offsetof(StageWork, inputs)), record * inputs_.strideBytes}, place.varying,
                            kInvariant);
    }

protected:
    Value pointer(size_t member) { return workPointer(builder_, member); }
    Value number(size_t member) { return workNumber(builder_, member); }

    Value element(size_t array, Value index) {
        return builder_.load(Type::I32, {pointer(array), index * 4}, {.flags = kInvariant});
    }

    Builder& builder_;
    const RecordLayout& inputs_;
    Value primitive_;
};

class ControlStage final : public PrimitiveStage {
public:
    ControlStage(Builder& builder, const ShaderInfo& shader, const RecordLayout& inputs, uint32_t outputVertices)
        : PrimitiveStage(builder, inputs, builder.invocation() >> std::countr_zero(lanesOfPatch(outputVertices))),
          outputs_(shader), outputVertices_(outputVertices),
          invocation_(builder.invocation() & (lanesOfPatch(outputVertices) - 1)) {}

    Value isSpareLane() {
        return (primitive_ >= number(offsetof(StageWork, count))) | (invocation_ >= outputVertices_);
    }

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
            builder_.fence();
        }
    }

private:
    Address addressOf(const RecordPlace& place) {
        return addressInPatch(pointer(offsetof(StageWork, outputs)), primitive_, outputs_, outputVertices_, place);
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

    void writeRecord(Value record) { outputs_.write(pointer(offsetof(StageWork, outputs)), record); }

private:
    RecordWriter outputs_;
};

Value pointMember(Builder& b, Type type, size_t member) {
    const Address point{workPointer(b, offsetof(StageWork, points)), b.invocation() * sizeof(DomainPoint)};
    return b.load(type, point.plus(static_cast<int64_t>(member)), kAlwaysThere);
}

class EvaluationStage final : public EmittingStage {
public:
    EvaluationStage(Builder& builder, const ShaderInfo& shader, const RecordLayout& inputs, uint32_t patchVertices,
                    Domain domain)
        : EmittingStage(builder, shader, inputs, pointMember(builder, Type::I32, offsetof(DomainPoint, patch))),
          patchVertices_(patchVertices) {
        const Value u = pointMember(builder, Type::F32, offsetof(DomainPoint, u));
        const Value v = pointMember(builder, Type::F32, offsetof(DomainPoint, v));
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
        const Value patches = pointer(offsetof(StageWork, inputs));
        return inputs_.load(addressInPatch(patches, primitive_, inputs_, patchVertices_, place), place.varying,
                            kInvariant);
    }

private:
    uint32_t patchVertices_;
    std::array<Value, 3> coordinate_;
};

Value geometryInvocation(Builder& b) {
    return workNumber(b, offsetof(StageWork, firstInvocation)) + b.invocation();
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
            builder_.store({pointer(offsetof(StageWork, emittedTags)), record * 4},
                           select(startsStrip, stream | kStartsStrip, stream));
            emitted_.set(emitted_.get() + 1);
            openStrips_.set(openStrips_.get() | (1U << stream));
        });
    }

    void endPrimitive(uint32_t stream) override { openStrips_.set(openStrips_.get() & ~(1U << stream)); }

    void writeCount() {
        builder_.store({pointer(offsetof(StageWork, emittedCounts)), builder_.invocation() * 4}, emitted_.get());
    }

private:
    const ShaderInfo& shader_;
    Variable emitted_;
    Variable openStrips_; ///< A bit for each stream.
};

Function forEachInvocation(Builder& b, FunctionRef<void()> body) {
    b.ifThen(b.invocation() < workNumber(b, offsetof(StageWork, count)), body);
    return b.finish();
}

} // namespace

Function buildControlRoutine(const Shader& shader, std::span<const uint64_t> descriptorKeys, const RecordLayout& inputs,
                             uint32_t outputVertices) {
    Builder b("tessellation control");
    ControlStage stage(b, shader.info(), inputs, outputVertices);
    b.ifThen(!stage.isSpareLane(), [&] { shader.emit(b, stage, shaderResources(b, descriptorKeys)); });
    return b.finish();
}

Function buildEvaluationRoutine(const Shader& shader, std::span<const uint64_t> descriptorKeys,
                                const RecordLayout& inputs, uint32_t patchVertices, Domain domain) {
    Builder b("tessellation evaluation");
    return forEachInvocation(b, [&] {
        EvaluationStage stage(b, shader.info(), inputs, patchVertices, domain);
        shader.emit(b, stage, shaderResources(b, descriptorKeys));
        stage.writeRecord(b.invocation());
    });
}

Function buildGeometryRoutine(const Shader& shader, std::span<const uint64_t> descriptorKeys,
                              const RecordLayout& inputs) {
    Builder b("geometry shader");
    return forEachInvocation(b, [&] {
        GeometryStage stage(b, shader.info(), inputs);
        shader.emit(b, stage, shaderResources(b, descriptorKeys));
        stage.writeCount();
    });
}

Function buildProjectionRoutine(const ShaderInfo& shader, const VaryingLayout& layout, ClipVolume volume) {
    Builder b("projection");
    const RecordLayout records(shader);
    const Value number =
        b.load(Type::I32, {workPointer(b, offsetof(ProjectionWork, numbers)), b.invocation() * 4}, kAlwaysThere);
    const Address record{workPointer(b, offsetof(ProjectionWork, records)), number * records.strideBytes};
    const auto word = [&](uint32_t varying) { return asFloat(records.load(record, varying, kInvariant | kSafe)); };

    VertexOutputs outputs(b, shader, layout);
    for (const auto [builtIn, first, count] : kBuiltInVaryings) {
        for (uint32_t i = 0; i < count && first < kFirstPatchVarying; ++i) {
            if (records.offsetsBytes[first + i] != RecordLayout::kAbsent) {
                outputs.set(builtIn, i, word(first + i));
            }
        }
    }
    for (const InterfaceSlot& slot : shader.outputs) {
        outputs.set(slot, word(varyingOf(slot)));
    }
    outputs.write(b.argument(1) + offsetof(ProjectionWork, output), volume);
    return b.finish();
}

} // namespace scoria::jit
