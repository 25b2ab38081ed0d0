#include "jit/spirv/storage/derivative_groups.hpp"

namespace scoria::jit::spirv {
namespace {

using ir::Value;

bool groupsSquares(const Context& context) {
    return context.module.findMode(spv::ExecutionModeDerivativeGroupQuadsNV) != nullptr;
}

/// An invocation's place in its workgroup. Rows count on through the planes, each of which has an even number.
struct GroupPlace {
    Value x;
    Value row;
};

GroupPlace placeInSquares(Context& context) {
    const std::array<uint32_t, 3>& size = context.info.workgroupSize;
    require(size[0] % 2 == 0 && size[1] % 2 == 0, "derivative groups of 2x2 need an even workgroup width and height");
    const Value position = context.stage.builtIn(BuiltIn::LocalInvocationIndex, 0);
    const Value quad = position >> 2;
    const Value quadRow = divideUnsigned(quad, size[0] / 2);
    return {(quad - quadRow * (size[0] / 2)) * 2 + (position & 1), quadRow * 2 + (position >> 1 & 1)};
}

} // namespace

void requireDerivatives(Context& context) {
    require(context.program.stage == VK_SHADER_STAGE_FRAGMENT_BIT || groupsSquares(context) ||
                context.module.findMode(spv::ExecutionModeDerivativeGroupLinearNV) != nullptr,
            "a derivative or an implicit level of detail needs fragments or derivative groups");
    context.info.needsQuads = true;
}

Value groupedBuiltIn(Context& context, BuiltIn builtIn, uint32_t component) {
    const bool isPlace = builtIn == BuiltIn::LocalInvocationId || builtIn == BuiltIn::LocalInvocationIndex ||
                         builtIn == BuiltIn::GlobalInvocationId;
    if (!isPlace || !groupsSquares(context)) {
        return context.stage.builtIn(builtIn, component);
    }
    const std::array<uint32_t, 3>& size = context.info.workgroupSize;
    const auto [x, row] = placeInSquares(context);
    if (builtIn == BuiltIn::LocalInvocationIndex) {
        return row * size[0] + x;
    }
    const Value z = divideUnsigned(row, size[1]);
    const Value local = std::array{x, row - z * size[1], z}[component];
    return builtIn == BuiltIn::LocalInvocationId
               ? local
               : context.stage.builtIn(BuiltIn::WorkgroupId, component) * size[component] + local;
}

} // namespace scoria::jit::spirv
