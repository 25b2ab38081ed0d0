#include "jit/stages/geometry/vertex_stage.hpp"

#include "jit/shader/stage.hpp"
#include "jit/stages/records.hpp"
#include "jit/stages/routine_parts.hpp"

namespace scoria::jit {
namespace {

using namespace ir;

template <typename Outputs>
class VertexStage final : public Stage {
public:
    VertexStage(Builder& builder, const ShaderInfo& shader, const VertexFetchKey& key, Outputs& outputs)
        : work_(VertexRoutine::second(builder)), fetch_(key, shader.inputs, work_), outputs_(outputs) {}

    Value input(const InterfaceSlot& slot) override { return fetch_.input(slot); }

    Value builtIn(BuiltIn builtIn, uint32_t component) override {
        switch (builtIn) {
        case BuiltIn::VertexIndex: return fetch_.vertexIndex();
        case BuiltIn::InstanceIndex: return work_[&VertexWork::firstInstance].load() + fetch_.instance();
        case BuiltIn::BaseVertex: return work_[&VertexWork::baseVertex].load();
        case BuiltIn::BaseInstance: return work_[&VertexWork::firstInstance].load();
        case BuiltIn::DrawIndex: return work_[&VertexWork::drawIndex].load();
        case BuiltIn::ViewIndex: return work_[&VertexWork::viewIndex].load();
        default: return Stage::builtIn(builtIn, component);
        }
    }

    void setOutput(const InterfaceSlot& slot, Value value) override { outputs_.set(slot, value); }

    void setBuiltIn(BuiltIn builtIn, uint32_t component, Value value) override {
        outputs_.set(builtIn, component, value);
    }

private:
    Pointer<VertexWork> work_;
    VertexFetch fetch_;
    Outputs& outputs_;
};

Function forEachVertex(Builder& b, const ShaderInfo& shader, FunctionRef<void()> body) {
    // Shading a vertex twice is cheaper than masking, wherever it cannot be seen.
    if (shader.hasSideEffects || shader.needsQuads) {
        b.ifThen(b.invocation() < VertexRoutine::second(b)[&VertexWork::count].load(), body);
    } else {
        body();
    }
    return b.finish();
}

} // namespace

Function generate(const VertexKey& key) {
    Builder b("vertex fetch and shader");
    const ShaderInfo& shader = key.shader.info();
    return forEachVertex(b, shader, [&] {
        VertexOutputs outputs(b, ClipShape(shader), key.places);
        VertexStage stage(b, shader, key.fetch, outputs);
        emitShader(key.shader, stage, VertexRoutine::first(b));
        outputs.write(VertexRoutine::second(b)[&VertexWork::output], key.volume);
    });
}

Function generate(const VertexToRecordsKey& key) {
    Builder b("vertex fetch and shader");
    const ShaderInfo& shader = key.shader.info();
    return forEachVertex(b, shader, [&] {
        RecordWriter outputs(b, shader);
        VertexStage stage(b, shader, key.fetch, outputs);
        emitShader(key.shader, stage, VertexRoutine::first(b));
        outputs.write(VertexRoutine::second(b)[&VertexWork::output][&VertexOutputWork::records].load(), b.invocation());
    });
}

} // namespace scoria::jit
