// Loads and stores, a group at a time. NEON has no masked access and no gather, so whatever is not a plain run of
// memory goes lane by lane, and lanes that are masked off are led to memory that does not matter.
#pragma once

#include "jit/passes/access_groups.hpp"
#include "jit/quick/neon/values.hpp"

#include <tuple>

namespace scoria::jit::quick {

/// Puts addresses into general registers. Each result is good until the next is asked for.
class Addresses {
public:
    /// It emits code that must come before any access.
    explicit Addresses(Values& values);

    Values& values;

    /// That of a vector `offset` bytes from the first lane's address, whether or not that lane is active.
    a64::Mem first(const ir::Instruction& access, uint32_t offset);
    void prefetch(const ir::Instruction& access);
    /// For Pattern::Uniform. Where the predicate does not hold, it leads to zeros, or to memory that nothing reads.
    a64::Mem uniform(const ir::Instruction& access);

    /// Prepares for lane(). With `masks`, lanes where the predicate does not hold are led astray in the same way.
    void beginLanes(const ir::Instruction& access, bool masks);
    /// `offset` is from the access's own address, and below kMaxGroupBytes.
    a64::Mem lane(uint32_t number, int64_t offset, uint32_t bytes);

private:
    void load(const a64::Gp& address, const ir::Instruction& access, int64_t displacement, bool addsOffset);

    std::array<Vector, 2> astray_; ///< The addresses of the zeros, and of the memory that nothing reads.

    /// What a register holds: a base, an offset and a predicate, a displacement, and the listing's stretch.
    using Contents = std::tuple<Id, Id, Id, int64_t, uint32_t>;
    Contents inX5_ = {ir::kNone, 0, 0, 0, 0};
    Contents inX6_ = inX5_;

    // Since beginLanes(), one of these three says where each lane is.
    std::optional<int32_t> stride_;
    Id offsets_ = ir::kNone;
    std::array<Vector, kLanes / 2> wholeAddresses_;
    int64_t addedToBase_ = 0; ///< With `offsets_`, the `offset` that x0 includes.
};

void selectLoads(Addresses& addresses, const ir::AccessGroup& group);
void selectStores(Addresses& addresses, const ir::AccessGroup& group);

} // namespace scoria::jit::quick
