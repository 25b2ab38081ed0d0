#include "jit/math/integer.hpp"

#include "jit/ir/builder.hpp"

#include <bit>

namespace scoria::jit {

ir::Value quotient(ir::Value a, ir::Value b) {
    const uint64_t known = b.builder().constantBits(b).value_or(0);
    return std::has_single_bit(known) ? a >> std::countr_zero(known) : divideUnsigned(a, b);
}

ir::Value remainder(ir::Value a, ir::Value b) {
    const uint64_t known = b.builder().constantBits(b).value_or(0);
    return std::has_single_bit(known) ? a & (known - 1) : a - divideUnsigned(a, b) * b;
}

ir::Value lowestBit(ir::Value a) {
    return highestBit(a & -a);
}

ir::Value highestBit(ir::Value a) {
    return (a.type() == ir::Type::I64 ? 63 : 31) - countLeadingZeros(a);
}

} // namespace scoria::jit
