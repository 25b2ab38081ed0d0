// Where both terms are products the second is fused, so that a sum of products becomes one chain.
#include "jit/passes/passes.hpp"
#include "jit/passes/rewriter.hpp"

namespace scoria::ir {
namespace {

class Fuser : Rewriter {
public:
    explicit Fuser(const Function& function) : Rewriter(function, 1, true) {}

    Function run() {
        for (Id id = 0; id < source_.code.size(); ++id) {
            if (source_.code[id].op == Op::Opaque) {
                replace(id, valueOf(source_.code[id].a));
            } else if (const Value result = fused(source_.code[id]); result.isSet()) {
                replace(id, result);
            } else {
                Instruction plain = translated(id);
                plain.flags = static_cast<Flags>(plain.flags & ~kMayFuse);
                replace(id, builder_.emit(plain));
            }
        }
        return finish();
    }

private:
    [[nodiscard]] bool isFusibleProduct(Id id) const {
        return source_.code[id].op == Op::Multiply && (source_.code[id].flags & kMayFuse) != 0;
    }

    Value fused(const Instruction& sum) {
        if ((sum.op != Op::Add && sum.op != Op::Subtract) || (sum.flags & kMayFuse) == 0) {
            return {};
        }
        const auto withSign = [&](Id id) { return sum.op == Op::Subtract ? -valueOf(id) : valueOf(id); };
        if (isFusibleProduct(sum.b)) {
            return fma(valueOf(source_.code[sum.b].a), withSign(source_.code[sum.b].b), valueOf(sum.a));
        }
        if (isFusibleProduct(sum.a)) {
            return fma(valueOf(source_.code[sum.a].a), valueOf(source_.code[sum.a].b), withSign(sum.b));
        }
        return {};
    }
};

} // namespace

Function fuseMultiplyAdds(const Function& function) {
    return Fuser(function).run();
}

} // namespace scoria::ir
