#include "jit/stages/vertex_stage.hpp"

#include "jit/spirv/stage.hpp"
#include "jit/stages/records.hpp"
#include "jit/stages/routine_parts.hpp"

namespace scoria::jit {
namespace {

using namespace ir;

template <typename Outputs>
class VertexStage final : public Stage {
public:
    VertexStage(Builder& builder, const ShaderInfo& shader, const VertexFetchKey& key, Outputs& outputs)
        : builder_(builder), work_(builder.argument(1)), fetch_(builder, key, shader.inputs, work_), outputs_(outputs) {
    }

    Value input(const InterfaceSlot& slot) override { return fetch_.input(slot); }

    Value builtIn(BuiltIn builtIn, uint32_t component) override {
        switch (builtIn) {
        case BuiltIn::VertexIndex: return fetch_.vertexIndex();
        case BuiltIn::InstanceIndex: return number(offsetof(VertexWork, firstInstance)) + fetch_.instance();
        case BuiltIn::BaseVertex: return number(offsetof(VertexWork, baseVertex));
        case BuiltIn::BaseInstance: return number(offsetof(VertexWork, firstInstance));
        case BuiltIn::DrawIndex: return number(offsetof(VertexWork, drawIndex));
        case BuiltIn::ViewIndex: return number(offsetof(VertexWork, viewIndex));
        default: return Stage::builtIn(builtIn, component);
        }
    }

    void setOutput(const InterfaceSlot& slot, Value value) override { outputs_.set(slot, value); }

    void setBuiltIn(BuiltIn builtIn, uint32_t component, Value value) override {
        outputs_.set(builtIn, component, value);
    }

private:
    Value number(size_t member) { return builder_.field(Type::I32, work_, member); }

    Builder& builder_;
    Value work_;
    VertexFetch fetch_;
    Outputs& outputs_;
};

Function forEachVertex(Builder& b, const ShaderInfo& shader, FunctionRef<void()> body) {
    // Shading a vertex twice is cheaper than masking, wherever it cannot be seen.
    if (shader.hasSideEffects || shader.needsQuads) {
        b.ifThen(b.invocation() < b.field(Type::I32, b.argument(1), offsetof(VertexWork, count)), body);
    } else {
        body();
    }
    return b.finish();
}

} // namespace

Function buildVertexRoutine(const Shader& shader, std::span<const uint64_t> descriptorKeys, const VertexFetchKey& fetch,
                            const VaryingLayout& layout, ClipVolume volume) {
    Builder b("vertex fetch and shader");
    return forEachVertex(b, shader.info(), [&] {
        VertexOutputs outputs(b, shader.info(), layout);
        VertexStage stage(b, shader.info(), fetch, outputs);
        shader.emit(b, stage, shaderResources(b, descriptorKeys));
        outputs.write(b.argument(1) + offsetof(VertexWork, output), volume);
    });
}

Function buildVertexToRecordsRoutine(const Shader& shader, std::span<const uint64_t> descriptorKeys,
                                     const VertexFetchKey& fetch) {
    Builder b("vertex fetch and shader");
    return forEachVertex(b, shader.info(), [&] {
        RecordWriter outputs(b, shader.info());
        VertexStage stage(b, shader.info(), fetch, outputs);
        shader.emit(b, stage, shaderResources(b, descriptorKeys));
        outputs.write(b.field(Type::I64, b.argument(1), offsetof(VertexWork, output.records)), b.invocation());
    });
}

} // namespace scoria::jit
