// Writes out short loops whose trip count is known. The copies sit in a Block, and folding removes their exit tests.
#include "jit/passes/passes.hpp"
#include "jit/passes/rewriter.hpp"
#include "jit/passes/shapes.hpp"

#include <unordered_map>

namespace scoria::ir {
namespace {

// Sizes are in the instructions that are left after folding.
/// Longer loops gain too little for the time that they would take to compile.
constexpr size_t kMaxUnrolledSize = 400;
/// Unless much of the loop is uniform, as in one over lights or taps, or there is another reason to write it out.
constexpr size_t kMaxSizeForReason = 2000;
constexpr size_t kMaxGrowth = 4000;
/// What the pass emits before it is folded.
constexpr size_t kMaxCopiedInstructions = 60'000;

/// For each value and variable, whether it comes from constants and loop counters alone. Such a value is a constant
/// once the loops around it are written out.
std::vector<uint8_t> findCountedValues(const Function& function) {
    std::vector<uint8_t> isCounted(function.code.size(), 1);
    // A chain of variables could take a walk for each. The answer is only an estimate, so it need not settle.
    constexpr int kWalks = 3;
    for (int walk = 0; walk < kWalks; ++walk) {
        for (Id id = 0; id < function.code.size(); ++id) {
            const Instruction& in = function.code[id];
            if (in.op == Op::Set) {
                isCounted[in.a] &= isCounted[in.b];
            } else if (in.op != Op::Constant && in.op != Op::Declare) {
                isCounted[id] = in.op == Op::Get || opInfo(in.op).kind == OpKind::Arithmetic ? 1 : 0;
                forEachOperand(in, [&](Id operand) { isCounted[id] &= isCounted[operand]; });
            }
        }
    }
    return isCounted;
}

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
    Unroller(const Function& function, Unrolling unrolling)
        : Rewriter(function), unrolling_(unrolling), structure_(function), shapes_(function, structure_),
          isCounted_(findCountedValues(function)) {}

    std::optional<Function> run() {
        std::vector<std::pair<Id, size_t>> chosen;
        for (Id id = 0; id < source_.code.size(); ++id) {
            if (const std::optional<size_t> rounds = roundsToWriteOut(id)) {
                chosen.emplace_back(id, *rounds);
            }
        }
        if (chosen.empty()) {
            return std::nullopt;
        }
        auto next = chosen.begin();
        for (Id id = 0; id < source_.code.size(); ++id) {
            if (next != chosen.end() && next->first == id) {
                writeOut(id, next++->second);
                id = structure_.end[id];
            } else {
                copy(id);
            }
        }
        return finish();
    }

private:
    struct Survey {
        size_t size = 1;
        size_t uniformCount = 0;
        /// Whether a counter picks among variables, as when it indexes a small array.
        bool picksByCounter = false;
    };

    /// Gives nothing for a loop that holds another, or a barrier.
    [[nodiscard]] std::optional<Survey> survey(Id loop) const {
        Survey result;
        for (Id id = loop + 1; id < structure_.end[loop]; ++id) {
            const Instruction& in = source_.code[id];
            if (in.op == Op::Loop || in.op == Op::Barrier) {
                return std::nullopt;
            }
            const bool picks = in.op == Op::Select && isCounted_[in.a] != 0;
            const bool vanishes = picks || isCounted_[id] != 0 || in.op == Op::Get || in.op == Op::Set;
            result.picksByCounter |= picks && source_.code[in.a].op == Op::Equal;
            result.size += vanishes ? 0 : 1;
            result.uniformCount += !vanishes && isPure(in) && shapes_.isUniform(id) ? 1 : 0;
        }
        return result;
    }

    std::optional<size_t> roundsToWriteOut(Id loop) {
        const bool mayUnroll = source_.code[loop].op == Op::Loop && (source_.code[loop].flags & kStaysRolled) == 0;
        const std::optional<Survey> body = mayUnroll && growth_ <= kMaxGrowth ? survey(loop) : std::nullopt;
        const bool isNeeded = body && (body->picksByCounter || (source_.code[loop].flags & kUnrolls) != 0);
        if (!body || (!isNeeded && unrolling_ == Unrolling::Needed)) {
            return std::nullopt;
        }
        const size_t limit = isNeeded || 4 * body->uniformCount >= body->size ? kMaxSizeForReason : kMaxUnrolledSize;
        const size_t length = structure_.end[loop] - loop;
        // The last round usually ends at its first test.
        const std::optional<size_t> rounds =
            TripCounter(source_, structure_, loop)
                .count(std::min(limit / body->size + 1, (kMaxCopiedInstructions - copied_) / length));
        growth_ += rounds.value_or(0) * body->size;
        copied_ += rounds.value_or(0) * length;
        return rounds;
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
    }

    Unrolling unrolling_;
    Structure structure_;
    Shapes shapes_;
    std::vector<uint8_t> isCounted_;
    size_t growth_ = 0;
    size_t copied_ = 0;
};

} // namespace

std::optional<Function> unrollLoops(const Function& function, Unrolling unrolling) {
    return Unroller(function, unrolling).run();
}

} // namespace scoria::ir
