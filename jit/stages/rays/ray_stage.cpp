#include "jit/stages/rays/ray_stage.hpp"

#include "jit/shader/stage.hpp"
#include "jit/stages/routine_parts.hpp"

namespace scoria::jit {
namespace {

using namespace ir;

class RayStage final : public Stage {
public:
    explicit RayStage(Builder& builder)
        : builder_(builder), launch_(RayRoutine::first(builder)), run_(RayRoutine::second(builder)) {}

    Address rayInvocation() override { return (run_[&RayRun::invocations].follow() + builder_.invocation()).address(); }
    Value launchSize(uint32_t axis) override { return launch_[&RayLaunch::size][axis].load(); }

    void makeRayCalls(Value first, uint32_t strideBytes) override {
        const Value level = run_[&RayRun::level].load();
        const Value lanes = ballot(builder_.boolean(true)) | builder_.batch() << RayRun::kBatchShift;
        builder_.call(run_[&RayRun::handIn].load(), level, first,
                      convertUnsigned(lanes, Type::I64) | uint64_t{strideBytes} << RayRun::kStrideShift);
        builder_.barrier();
        builder_.call(run_[&RayRun::await].load(), level, convertUnsigned(builder_.batch(), Type::I64),
                      builder_.int64(0));
    }

private:
    Builder& builder_;
    Pointer<RayLaunch> launch_;
    Pointer<RayRun> run_;
};

} // namespace

Function generate(const RayShaderKey& key) {
    Builder b("ray shader");
    RayStage stage(b);
    b.ifThen(b.invocation() < RayRoutine::second(b)[&RayRun::count].load(),
             [&] { emitShader(key.shader, stage, RayRoutine::first(b)[&RayLaunch::shader]); });
    return b.finish();
}

} // namespace scoria::jit
