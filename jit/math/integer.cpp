#include "jit/math/integer.hpp"

namespace scoria::jit {

ir::Value remainder(ir::Value a, ir::Value b) {
    return a - divideUnsigned(a, b) * b;
}

ir::Value lowestBit(ir::Value a) {
    return highestBit(a & -a);
}

ir::Value highestBit(ir::Value a) {
    return (a.type() == ir::Type::I64 ? 63 : 31) - countLeadingZeros(a);
}

} // namespace scoria::jit
