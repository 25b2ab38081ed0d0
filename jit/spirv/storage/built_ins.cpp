#include "jit/spirv/storage/built_ins.hpp"

#include "jit/shader/varyings.hpp"
#include "jit/spirv/storage/derivative_groups.hpp"
#include "jit/spirv/storage/ray_variables.hpp"
#include "jit/spirv/storage/subgroup_lanes.hpp"

#include <algorithm>

namespace scoria::jit::spirv {
namespace {

using ir::Value;

constexpr VkShaderStageFlags kVertex = VK_SHADER_STAGE_VERTEX_BIT;
constexpr VkShaderStageFlags kControl = VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT;
constexpr VkShaderStageFlags kEvaluation = VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT;
constexpr VkShaderStageFlags kGeometry = VK_SHADER_STAGE_GEOMETRY_BIT;
constexpr VkShaderStageFlags kPrimitive = kControl | kEvaluation | kGeometry;
constexpr VkShaderStageFlags kTask = VK_SHADER_STAGE_TASK_BIT_EXT;
constexpr VkShaderStageFlags kMesh = VK_SHADER_STAGE_MESH_BIT_EXT;
constexpr VkShaderStageFlags kEarly = kVertex | kPrimitive | kMesh; ///< Before rasterization.
constexpr VkShaderStageFlags kFragment = VK_SHADER_STAGE_FRAGMENT_BIT;
constexpr VkShaderStageFlags kCompute = kWorkgroupStages;

struct Row {
    uint32_t number;
    BuiltIn builtIn;
    ir::Type type;
    uint32_t elementCount;
    VkShaderStageFlags readIn;
    VkShaderStageFlags writtenIn;
};

constexpr Row kRows[] = {
    {spv::BuiltInVertexIndex, BuiltIn::VertexIndex, ir::Type::I32, 1, kVertex, 0},
    {spv::BuiltInInstanceIndex, BuiltIn::InstanceIndex, ir::Type::I32, 1, kVertex, 0},
    {spv::BuiltInBaseVertex, BuiltIn::BaseVertex, ir::Type::I32, 1, kVertex, 0},
    {spv::BuiltInBaseInstance, BuiltIn::BaseInstance, ir::Type::I32, 1, kVertex, 0},
    {spv::BuiltInDrawIndex, BuiltIn::DrawIndex, ir::Type::I32, 1, kVertex | kTask | kMesh, 0},
    {spv::BuiltInViewIndex, BuiltIn::ViewIndex, ir::Type::I32, 1, kTask | kEarly | kFragment, 0},
    {spv::BuiltInPosition, BuiltIn::Position, ir::Type::F32, 4, 0, kEarly},
    {spv::BuiltInPointSize, BuiltIn::PointSize, ir::Type::F32, 1, 0, kEarly},
    {spv::BuiltInClipDistance, BuiltIn::ClipDistance, ir::Type::F32, kMaxClipAndCullDistances, kFragment, kEarly},
    {spv::BuiltInCullDistance, BuiltIn::CullDistance, ir::Type::F32, kMaxClipAndCullDistances, kFragment, kEarly},
    {spv::BuiltInLayer, BuiltIn::Layer, ir::Type::I32, 1, kFragment, kEarly},
    {spv::BuiltInViewportIndex, BuiltIn::ViewportIndex, ir::Type::I32, 1, kFragment, kEarly},
    {spv::BuiltInPrimitiveShadingRateKHR, BuiltIn::PrimitiveShadingRate, ir::Type::I32, 1, 0, kEarly},
    {spv::BuiltInShadingRateKHR, BuiltIn::ShadingRate, ir::Type::I32, 1, kFragment, 0},
    {spv::BuiltInPrimitiveId, BuiltIn::PrimitiveId, ir::Type::I32, 1, kPrimitive | kFragment, kGeometry | kMesh},
    {spv::BuiltInInvocationId, BuiltIn::InvocationId, ir::Type::I32, 1, kControl | kGeometry, 0},
    {spv::BuiltInPatchVertices, BuiltIn::PatchVertices, ir::Type::I32, 1, kControl | kEvaluation, 0},
    {spv::BuiltInTessLevelOuter, BuiltIn::TessLevelOuter, ir::Type::F32, 4, 0, kControl},
    {spv::BuiltInTessLevelInner, BuiltIn::TessLevelInner, ir::Type::F32, 2, 0, kControl},
    {spv::BuiltInTessCoord, BuiltIn::TessCoord, ir::Type::F32, 3, kEvaluation, 0},
    {spv::BuiltInPrimitivePointIndicesEXT, BuiltIn::PrimitiveIndices, ir::Type::I32, 1, 0, kMesh},
    {spv::BuiltInPrimitiveLineIndicesEXT, BuiltIn::PrimitiveIndices, ir::Type::I32, 2, 0, kMesh},
    {spv::BuiltInPrimitiveTriangleIndicesEXT, BuiltIn::PrimitiveIndices, ir::Type::I32, 3, 0, kMesh},
    {spv::BuiltInCullPrimitiveEXT, BuiltIn::CullPrimitive, ir::Type::Bool, 1, 0, kMesh},
    {spv::BuiltInFragCoord, BuiltIn::FragCoord, ir::Type::F32, 4, kFragment, 0},
    {spv::BuiltInPointCoord, BuiltIn::PointCoord, ir::Type::F32, 2, kFragment, 0},
    {spv::BuiltInFrontFacing, BuiltIn::FrontFacing, ir::Type::Bool, 1, kFragment, 0},
    {spv::BuiltInHelperInvocation, BuiltIn::HelperInvocation, ir::Type::Bool, 1, kFragment, 0},
    {spv::BuiltInSampleId, BuiltIn::SampleId, ir::Type::I32, 1, kFragment, 0},
    {spv::BuiltInSamplePosition, BuiltIn::SamplePosition, ir::Type::F32, 2, kFragment, 0},
    {spv::BuiltInSampleMask, BuiltIn::SampleMask, ir::Type::I32, 1, kFragment, kFragment},
    {spv::BuiltInFragDepth, BuiltIn::FragDepth, ir::Type::F32, 1, 0, kFragment},
    {spv::BuiltInFragStencilRefEXT, BuiltIn::FragStencilRef, ir::Type::I32, 1, 0, kFragment},
    {spv::BuiltInNumWorkgroups, BuiltIn::NumWorkgroups, ir::Type::I32, 3, kCompute, 0},
    {spv::BuiltInWorkgroupId, BuiltIn::WorkgroupId, ir::Type::I32, 3, kCompute, 0},
    {spv::BuiltInLocalInvocationId, BuiltIn::LocalInvocationId, ir::Type::I32, 3, kCompute, 0},
    {spv::BuiltInLocalInvocationIndex, BuiltIn::LocalInvocationIndex, ir::Type::I32, 1, kCompute, 0},
    {spv::BuiltInGlobalInvocationId, BuiltIn::GlobalInvocationId, ir::Type::I32, 3, kCompute, 0},
    {spv::BuiltInSubgroupId, BuiltIn::SubgroupId, ir::Type::I32, 1, kCompute, 0},
    {spv::BuiltInNumSubgroups, BuiltIn::NumSubgroups, ir::Type::I32, 1, kCompute, 0},
};

const Row* findRow(const InterfaceScalar& scalar) {
    const auto* row = std::find_if(std::begin(kRows), std::end(kRows),
                                   [&](const Row& each) { return each.number == scalar.builtIn; });
    return row == std::end(kRows) ? nullptr : row;
}

/// Checks a use of a built-in against its row, and notes it in `used`.
const Row& note(Context& context, const InterfaceScalar& scalar, VkShaderStageFlags Row::* stages, uint64_t& used) {
    const Row* row = findRow(scalar);
    if (row == nullptr || (row->*stages & context.program.stage) == 0) {
        refuse("built-in " + std::to_string(scalar.builtIn.value_or(0)) + " cannot be used so in this stage");
    }
    require(scalar.type->irType() == row->type, "a built-in variable has the wrong type");
    used |= uint64_t{1} << static_cast<int>(row->builtIn);
    ShaderInfo& info = context.info;
    if (row->builtIn == BuiltIn::ClipDistance) {
        info.clipDistanceCount = std::max(info.clipDistanceCount, scalar.elementCount);
    } else if (row->builtIn == BuiltIn::CullDistance) {
        info.cullDistanceCount = std::max(info.cullDistanceCount, scalar.elementCount);
    }
    require(info.clipDistanceCount + info.cullDistanceCount <= kMaxClipAndCullDistances,
            "there are too many clip and cull distances");
    return *row;
}

/// Unset for a built-in of another kind.
Value subgroupBuiltIn(Context& context, uint32_t number) {
    const SubgroupLanes lanes(context);
    const auto bit = [&] { return lanes.mask(1) << resize(lanes.invocationId(), lanes.mask(0).type(), As::Unsigned); };
    switch (number) {
    case spv::BuiltInSubgroupSize: return context.builder.int32(lanes.size());
    case spv::BuiltInSubgroupLocalInvocationId: return lanes.invocationId();
    case spv::BuiltInSubgroupEqMask: return bit();
    case spv::BuiltInSubgroupLtMask: return bit() - 1;
    case spv::BuiltInSubgroupLeMask: return bit() * 2 - 1;
    case spv::BuiltInSubgroupGeMask: return -bit() & lanes.allBits();
    case spv::BuiltInSubgroupGtMask: return -(bit() * 2) & lanes.allBits();
    default: return {};
    }
}

/// The stage counts batches, which are the subgroups only at their usual size.
Value inSubgroups(Context& context, BuiltIn builtIn, Value inBatches) {
    const uint32_t size = context.program.strict.subgroupSize;
    if (size == kLanes || (builtIn != BuiltIn::SubgroupId && builtIn != BuiltIn::NumSubgroups)) {
        return inBatches;
    }
    const auto [x, y, z] = context.info.workgroupSize;
    return builtIn == BuiltIn::NumSubgroups ? context.builder.int32((x * y * z + size - 1) / size)
                                            : divideUnsigned(inBatches * kLanes + context.builder.lane(), size);
}

} // namespace

ir::Type typeOf(BuiltIn builtIn) {
    return std::find_if(std::begin(kRows), std::end(kRows), [&](const Row& row) { return row.builtIn == builtIn; })
        ->type;
}

uint32_t varyingOfBuiltIn(const InterfaceScalar& scalar) {
    const Row* row = findRow(scalar);
    if (row == nullptr) {
        return kNoVarying;
    }
    require(scalar.type->irType() == row->type, "a built-in variable has the wrong type");
    return varyingOf(row->builtIn, scalar.element);
}

Value readBuiltIn(Context& context, const InterfaceScalar& scalar) {
    ir::Builder& builder = context.builder;
    const uint32_t number = scalar.builtIn.value_or(0);
    if (number == spv::BuiltInDeviceIndex || (number == spv::BuiltInViewIndex && context.program.viewIsDevice)) {
        return builder.int32(0);
    }
    if (number == spv::BuiltInWorkgroupSize) {
        return builder.int32(context.info.workgroupSize[scalar.element % 3]);
    }
    if (const Value value = subgroupBuiltIn(context, number); value.isSet()) {
        context.info.usesSubgroups = context.info.needsQuads = true;
        const bool isHigh = scalar.element == 1 && value.type() == ir::Type::I64 && !scalar.type->hasWideScalars;
        const Value word = scalar.element == 0 ? value : isHigh ? value >> 32 : builder.int32(0);
        return resize(word, scalar.type->hasWideScalars ? ir::Type::I64 : ir::Type::I32, As::Unsigned);
    }
    if ((context.program.stage & kRayStages) != 0) {
        const Value value = readRayBuiltIn(context, number, scalar.element);
        require(scalar.type->irType() == value.type(), "a built-in variable has the wrong type");
        return value;
    }
    const Row& row = note(context, scalar, &Row::readIn, context.info.builtInsRead);
    context.info.needsQuads |= row.builtIn == BuiltIn::SubgroupId || row.builtIn == BuiltIn::NumSubgroups;
    return scalar.element < row.elementCount
               ? inSubgroups(context, row.builtIn, groupedBuiltIn(context, row.builtIn, scalar.element))
               : builder.constant(row.type, 0);
}

void noteBuiltInWritten(Context& context, const InterfaceScalar& scalar) {
    note(context, scalar, &Row::writtenIn, context.info.builtInsWritten);
}

void handOverBuiltIn(Context& context, const InterfaceScalar& scalar, Value value) {
    const Row* row = findRow(scalar);
    if (row != nullptr && context.info.writes(row->builtIn) && scalar.element < row->elementCount) {
        noteBuiltInWritten(context, scalar);
        context.stage.setBuiltIn(row->builtIn, scalar.element, value);
    }
}

} // namespace scoria::jit::spirv
