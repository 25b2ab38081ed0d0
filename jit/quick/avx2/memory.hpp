// Loads and stores, a group at a time, with code of its own for each Pattern of addresses.
#pragma once

#include "jit/passes/access_groups.hpp"
#include "jit/quick/avx2/values.hpp"

#include <tuple>

namespace scoria::jit::quick {

/// Puts addresses into general registers. Each result is good until the next is asked for.
class Addresses {
public:
    /// It emits code that must come before any access.
    explicit Addresses(Values& values);

    Values& values;

    /// That of the first lane, whether or not it is active.
    x86::Mem first(const ir::Instruction& access);
    void prefetch(const ir::Instruction& access) { values.out.emit(kIdPrefetcht0, first(access)); }
    /// For Pattern::Uniform. Where the predicate does not hold, it leads to zeros, or to memory that nothing reads.
    x86::Mem uniform(const ir::Instruction& access);

    /// Prepares for lane(). With `masks`, lanes where the predicate does not hold are led astray in the same way.
    void beginLanes(const ir::Instruction& access, bool masks);
    /// `offset` is from the access's own address, and below kMaxGroupBytes.
    x86::Mem lane(uint32_t number, int64_t offset, uint32_t bytes);

private:
    void add(const x86::Gp& address, int64_t bytes);
    void load(const x86::Gp& address, const ir::Instruction& access, int64_t displacement, bool addsOffset);

    x86::Mem zeros_;
    std::array<Vector, 2> astray_; ///< The addresses of the zeros, and of the memory that nothing reads.

    /// What a register holds: a base, an offset and a predicate, a displacement, and the listing's stretch.
    using Contents = std::tuple<Id, Id, Id, int64_t, uint32_t>;
    Contents inRsi_ = {ir::kNone, 0, 0, 0, 0};
    Contents inRdi_ = inRsi_;

    // Since beginLanes(), one of these three says where each lane is.
    std::optional<int32_t> stride_;
    Id offsets_ = ir::kNone;
    std::array<Vector, 4> wholeAddresses_;
};

void selectLoads(Addresses& addresses, const ir::AccessGroup& group);
void selectStores(Addresses& addresses, const ir::AccessGroup& group);

} // namespace scoria::jit::quick
