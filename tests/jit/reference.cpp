#include "reference.hpp"

#include "jit/ir/semantics.hpp"
#include "jit/passes/structure.hpp"

#include <cstring>
#include <utility>

namespace scoria::test {
namespace {

using namespace ir;
using Lanes = std::array<uint64_t, 16>;

template <typename T>
T fromBits(uint64_t bits) {
    return std::bit_cast<T>(static_cast<semantics::Bits<T>>(bits));
}

template <typename T>
uint64_t toBits(T value) {
    return std::bit_cast<semantics::Bits<T>>(value);
}

template <typename Lambda, typename Result, typename... Types>
uint64_t apply(Result (Lambda::*)(Types...) const, const uint64_t* operands) {
    return [&]<size_t... kIndex>(std::index_sequence<kIndex...>) {
        return toBits(Lambda{}(fromBits<Types>(operands[kIndex])...));
    }(std::index_sequence_for<Types...>{});
}

class Batch {
public:
    Batch(const Function& function, std::array<const void*, 2> arguments, uint32_t index)
        : code_(function.code), structure_(function), arguments_(arguments), index_(index), values_(code_.size()),
          waiting_(code_.size()), scratch_(function.scratchBytes) {}

    /// Returns whether it stopped at a barrier.
    bool run() {
        while (next_ < code_.size()) {
            const Id id = next_++;
            if (code_[id].op == Op::Barrier) {
                return true;
            }
            step(id);
        }
        return false;
    }

private:
    [[nodiscard]] uint64_t operand(Id id, uint32_t lane) const { return id == kNone ? 0 : values_[id][lane]; }
    [[nodiscard]] bool isActive(uint32_t lane) const { return (active_ >> lane & 1) != 0; }

    [[nodiscard]] uint32_t activeWhere(Id condition) const {
        uint32_t lanes = 0;
        for (uint32_t lane = 0; lane < 16; ++lane) {
            lanes |= static_cast<uint32_t>(values_[condition][lane]) << lane;
        }
        return lanes & active_;
    }

    void step(Id id) {
        const Instruction& in = code_[id];
        if (isRegion(in.op)) {
            waiting_[id] = 0;
        } else if (in.op == Op::Break) {
            waiting_[in.a] |= activeWhere(in.b);
            active_ &= ~activeWhere(in.b);
        } else if (in.op == Op::End && code_[in.a].op == Op::Loop && active_ != 0) {
            next_ = in.a + 1;
        } else if (in.op == Op::End) {
            active_ |= waiting_[in.a];
        } else {
            for (uint32_t lane = 0; lane < 16; ++lane) {
                values_[id][lane] = evaluate(in, lane);
            }
        }
        if (active_ == 0) {
            next_ = structure_.end[structure_.parent[in.op == Op::End ? in.a : id]];
        }
    }

    uint64_t evaluate(const Instruction& in, uint32_t lane) {
        switch (in.op) {
        case Op::Constant: return in.immediate;
        case Op::Argument: return reinterpret_cast<uint64_t>(arguments_[in.immediate]);
        case Op::Batch: return index_;
        case Op::Lane: return lane;
        case Op::Scratch: return reinterpret_cast<uint64_t>(scratch_.data()) + in.immediate;
        case Op::QuadSwizzle: return values_[in.a][lane / 4 * 4 + (in.immediate >> (lane % 4 * 2)) % 4];
        case Op::Shuffle: return values_[in.a][values_[in.b][lane] % 16];
        case Op::Ballot: return activeWhere(in.a);
        case Op::Load:
        case Op::Store:
        case Op::Atomic: return isActive(lane) && (in.c == kNone || values_[in.c][lane] != 0) ? access(in, lane) : 0;
        case Op::Prefetch:
        case Op::Fence:
        case Op::Declare: return 0;
        case Op::Get: return values_[in.a][lane];
        case Op::Set: values_[in.a][lane] = values_[isActive(lane) ? in.b : in.a][lane]; return 0;
        default:
            const uint64_t operands[] = {operand(in.a, lane), operand(in.b, lane), operand(in.c, lane)};
            return semantics::visitArithmetic(
                in, code_[in.a].type, [&]<typename Lambda>(Lambda) { return apply(&Lambda::operator(), operands); });
        }
    }

    uint64_t access(const Instruction& in, uint32_t lane) {
        const int64_t offset = static_cast<int32_t>(operand(in.b, lane));
        void* address = reinterpret_cast<void*>(values_[in.a][lane] + offset + in.immediate);
        const size_t bytes = in.op == Op::Atomic ? sizeBytes(in.type) : in.detail;
        uint64_t old = 0;
        std::memcpy(&old, address, bytes);
        uint64_t written = operand(in.d, lane);
        if (in.op == Op::Atomic) {
            written = semantics::visitType(in.type, [&]<typename T>(T) {
                return toBits(semantics::applyAtomic(atomicOpOf(in), fromBits<T>(old), fromBits<T>(written),
                                                     fromBits<T>(operand(in.e, lane))));
            });
        }
        if (in.op != Op::Load) {
            std::memcpy(address, &written, bytes);
        }
        return old;
    }

    const std::vector<Instruction>& code_;
    Structure structure_;
    std::array<const void*, 2> arguments_;
    uint32_t index_;
    std::vector<Lanes> values_;
    std::vector<uint32_t> waiting_;
    std::vector<std::byte> scratch_;
    uint32_t active_ = 0xffff;
    Id next_ = 0;
};

} // namespace

void runReference(const Function& function, const void* argument0, const void* argument1, uint32_t batchCount) {
    std::vector<Batch> batches;
    for (uint32_t index = 0; index < batchCount; ++index) {
        batches.emplace_back(function, std::array{argument0, argument1}, index);
    }
    for (bool anyWaits = true; anyWaits;) {
        anyWaits = false;
        for (Batch& batch : batches) {
            anyWaits = batch.run() || anyWaits;
        }
    }
}

} // namespace scoria::test
