// Writes out short loops whose trip count is known. The copies sit in a Block, and folding removes their exit tests.
#include "jit/passes/passes.hpp"
#include "jit/passes/rewriter.hpp"
#include "jit/passes/shapes.hpp"

#include <unordered_map>

namespace scoria::ir {
namespace {

/// In instructions. Longer loops gain too little for the time that they would take to compile.
constexpr size_t kMaxUnrolledSize = 400;
/// Unless much of the loop is uniform, as in one over lights or taps. Written out, that part is folded or hoisted.
constexpr size_t kMaxSizeIfUniform = 2000;
constexpr size_t kMaxGrowth = 2000;

/// Follows a loop through its rounds with just the values that are constant in each.
class TripCounter {
public:
    TripCounter(const Function& function, const Structure& structure, Id loop)
        : code_(function.code), structure_(structure), loop_(loop) {
        for (Id id = loop;
             id-- > 0 && !isRegion(code_[id].op) && code_[id].op != Op::End && code_[id].op != Op::Break;) {
            if (code_[id].op == Op::Set) {
                known_.try_emplace(code_[id].a, valueOf(code_[id].b));
            }
        }
    }

    /// How many times the body starts at most, if that is within `limit`.
    std::optional<size_t> count(size_t limit) {
        for (size_t rounds = 1; rounds <= limit; ++rounds) {
            for (Id id = loop_ + 1; id < structure_.end[loop_]; ++id) {
                if (leaves(id)) {
                    return rounds;
                }
            }
        }
        return std::nullopt;
    }

private:
    Value valueOf(Id id) { return code_[id].op == Op::Constant ? folder_.emit(code_[id]) : known_[id]; }

    bool leaves(Id id) {
        Instruction instruction = code_[id];
        const bool alwaysRuns = structure_.parent[id] == loop_;
        if (instruction.op == Op::Break) {
            return alwaysRuns && folder_.constantBits(valueOf(instruction.b)) == 1;
        }
        if (instruction.op == Op::Set) {
            known_[instruction.a] = alwaysRuns ? valueOf(instruction.b) : Value{};
        } else if (instruction.op == Op::Get) {
            known_[id] = valueOf(instruction.a);
        } else if (opInfo(instruction.op).kind == OpKind::Arithmetic) {
            bool isKnown = true;
            for (const auto operand : kOperands) {
                if (instruction.*operand != kNone) {
                    isKnown = isKnown && valueOf(instruction.*operand).isSet();
                    instruction.*operand = valueOf(instruction.*operand).id();
                }
            }
            known_[id] = isKnown ? folder_.emit(instruction) : Value{};
        }
        return false;
    }

    const std::vector<Instruction>& code_;
    const Structure& structure_;
    Id loop_;
    Builder folder_{"trip count"};
    std::unordered_map<Id, Value> known_;
};

class Unroller : Rewriter {
public:
    explicit Unroller(const Function& function)
        : Rewriter(function), structure_(function), shapes_(function, structure_) {}

    std::optional<Function> run() {
        for (Id id = 0; id < source_.code.size(); ++id) {
            if (const std::optional<size_t> rounds = roundsToWriteOut(id)) {
                writeOut(id, *rounds);
                id = structure_.end[id];
            } else {
                copy(id);
            }
        }
        return growth_ != 0 ? std::optional(finish()) : std::nullopt;
    }

private:
    [[nodiscard]] std::optional<size_t> roundsToWriteOut(Id loop) const {
        if (source_.code[loop].op != Op::Loop || growth_ > kMaxGrowth) {
            return std::nullopt;
        }
        const size_t size = structure_.end[loop] - loop;
        size_t uniformCount = 0;
        for (Id id = loop + 1; id < structure_.end[loop]; ++id) {
            uniformCount += isPure(source_.code[id]) && shapes_.isUniform(id) ? 1 : 0;
            if (source_.code[id].op == Op::Loop || source_.code[id].op == Op::Barrier) {
                return std::nullopt;
            }
        }
        // The last round usually ends at its first test.
        return TripCounter(source_, structure_, loop)
            .count((4 * uniformCount >= size ? kMaxSizeIfUniform : kMaxUnrolledSize) / size + 1);
    }

    void writeOut(Id loop, size_t rounds) {
        const Region whole = builder_.beginBlock();
        replace(loop, {&builder_, whole.id});
        for (size_t round = 0; round < rounds; ++round) {
            for (Id id = loop + 1; id < structure_.end[loop]; ++id) {
                copy(id);
            }
        }
        builder_.end(whole);
        growth_ += rounds * (structure_.end[loop] - loop);
    }

    Structure structure_;
    Shapes shapes_;
    size_t growth_ = 0;
};

} // namespace

std::optional<Function> unrollLoops(const Function& function) {
    return Unroller(function).run();
}

} // namespace scoria::ir
