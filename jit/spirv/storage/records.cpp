#include "jit/spirv/storage/records.hpp"

#include "jit/shader/varyings.hpp"
#include "jit/spirv/storage/built_ins.hpp"
#include "jit/spirv/storage/context.hpp"

namespace scoria::jit::spirv {
namespace {

using ir::Value;

enum class Owner : uint8_t { Invocation, Vertex, Patch };

/// What a variable of a tessellation or geometry shader belongs to.
Owner ownerOf(const Decorations& decorations, const Type& type) {
    if (const std::optional<uint32_t> builtIn = decorations.find(spv::DecorationBuiltIn)) {
        switch (*builtIn) {
        case spv::BuiltInPosition:
        case spv::BuiltInPointSize:
        case spv::BuiltInClipDistance:
        case spv::BuiltInCullDistance: return Owner::Vertex;
        case spv::BuiltInTessLevelOuter:
        case spv::BuiltInTessLevelInner: return Owner::Patch;
        default: return Owner::Invocation;
        }
    }
    const Type* inner = &type.innermostElement();
    const bool isPatchBlock = !inner->members.empty() && inner->members.front().decorations->has(spv::DecorationPatch);
    return isPatchBlock || decorations.has(spv::DecorationPatch) ? Owner::Patch : Owner::Vertex;
}

uint32_t varyingOf(const InterfaceScalar& scalar) {
    require(scalar.slot.location < kBarycentricLocation, "only a fragment shader has barycentric coordinates");
    return scalar.builtIn ? varyingOfBuiltIn(scalar) : jit::varyingOf(scalar.slot);
}

Value loadOne(Context& context, const LocalVariable& variable, uint32_t index, Value vertex) {
    const InterfaceScalar& scalar = variable.interface[index];
    if (context.program.stage == VK_SHADER_STAGE_FRAGMENT_BIT) {
        return readSlots(context, scalar, [&](const InterfaceSlot& slot) {
            const Value word = context.stage.loadWord({false, vertex, jit::varyingOf(slot)});
            return slot.kind == NumberKind::Float ? asFloat(word) : word;
        });
    }
    const uint32_t varying = varyingOf(scalar);
    const Value low = context.stage.loadWord({variable.isOutput, vertex, varying});
    if (scalar.type->kind == Kind::Bool) {
        return notEqual(low, 0);
    }
    if (scalar.type->width != 64) {
        return narrow(reinterpret(low, scalar.type->kind == Kind::Float ? ir::Type::F32 : ir::Type::I32), *scalar.type);
    }
    const Value high = context.stage.loadWord({variable.isOutput, vertex, varying + 1});
    const Value bits = convertUnsigned(low, ir::Type::I64) | (convertUnsigned(high, ir::Type::I64) << 32);
    return reinterpret(bits, scalar.type->irType());
}

void storeOne(Context& context, const LocalVariable& variable, uint32_t index, Value vertex, Value value,
              Value predicate) {
    const InterfaceScalar& scalar = variable.interface[index];
    const uint32_t varying = varyingOf(scalar);
    noteOutput(context, variable.interface, index);
    if (scalar.type->width != 64) {
        const As as = scalar.type->isSigned ? As::Signed : As::Unsigned;
        const Value word = scalar.type->kind == Kind::Bool ? select(value, 1, 0) : widen(value, *scalar.type, as);
        context.stage.storeWord({true, vertex, varying}, reinterpret(word, ir::Type::I32), predicate);
        return;
    }
    const Value bits = reinterpret(value, ir::Type::I64);
    context.stage.storeWord({true, vertex, varying}, toInt(bits), predicate);
    context.stage.storeWord({true, vertex, varying + 1}, toInt(bits >> 32), predicate);
}

bool coversEveryVertex(const Object& pointer) {
    return pointer.place.variable->vertexCount != 0 && pointer.values.size() == 1;
}

Value vertexOf(const Object& pointer) {
    return pointer.values.size() > 1 ? pointer.values[1] : Value();
}

} // namespace

void placeInterface(const Context& context, LocalVariable& variable, Id id, const Type& pointerType) {
    constexpr VkShaderStageFlags kWritesRecords = VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT;
    constexpr VkShaderStageFlags kReadsRecords =
        kWritesRecords | VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT | VK_SHADER_STAGE_GEOMETRY_BIT;
    const Type& type = pointerType.pointee();
    variable.isOutput = pointerType.storageClass == spv::StorageClassOutput;
    const bool hasRecords = (context.program.stage & (variable.isOutput ? kWritesRecords : kReadsRecords)) != 0;
    Owner owner = hasRecords ? ownerOf(context.module.decorations(id), type) : Owner::Invocation;
    // The stage itself tells the elements that are primitives from those that are vertices.
    if (variable.isOutput && context.program.stage == VK_SHADER_STAGE_MESH_BIT_EXT) {
        owner = Owner::Vertex;
    }
    const std::vector<Member>& members = type.innermostElement().members;
    const bool isPerVertex = context.module.decorations(id).has(spv::DecorationPerVertexKHR) ||
                             (!members.empty() && members.front().decorations->has(spv::DecorationPerVertexKHR));
    if (isPerVertex && !variable.isOutput && context.program.stage == VK_SHADER_STAGE_FRAGMENT_BIT) {
        owner = Owner::Vertex;
    }
    if (owner == Owner::Vertex) {
        require(type.kind == Kind::Array && type.count != 0, "an input or output needs an element for each vertex");
        variable.vertexCount = type.count;
    }
    variable.interface = describeInterface(context.module, id, owner == Owner::Vertex ? *type.element : type);
    for (InterfaceScalar& scalar : variable.interface) {
        scalar.slot.isPatch = owner == Owner::Patch;
    }
    if (owner != Owner::Invocation) {
        variable.home = Home::Record;
    }
}

Scalars loadRecord(Context& context, const Object& pointer) {
    const LocalVariable& variable = *pointer.place.variable;
    if (!coversEveryVertex(pointer)) {
        return selectLocal(context, pointer,
                           [&](uint32_t index) { return loadOne(context, variable, index, vertexOf(pointer)); });
    }
    context.values.charge(variable.vertexCount * variable.interface.size());
    Scalars results;
    for (uint32_t vertex = 0; vertex < variable.vertexCount; ++vertex) {
        for (uint32_t index = 0; index < variable.interface.size(); ++index) {
            results.push_back(loadOne(context, variable, index, context.builder.int32(vertex)));
        }
    }
    return results;
}

void storeRecord(Context& context, const Object& pointer, const Scalars& scalars) {
    const LocalVariable& variable = *pointer.place.variable;
    ir::Builder& builder = context.builder;
    require(variable.isOutput, "an input is written");
    if (coversEveryVertex(pointer)) {
        const auto each = static_cast<uint32_t>(variable.interface.size());
        for (uint32_t i = 0; i < scalars.size(); ++i) {
            storeOne(context, variable, i % each, builder.int32(i / each), scalars[i], builder.boolean(true));
        }
        return;
    }
    context.values.charge(scalars.size() * pointer.place.choices.size());
    for (const uint32_t choice : pointer.place.choices) {
        const Value isChosen = equal(pointer.values[0], choice);
        for (uint32_t i = 0; i < scalars.size(); ++i) {
            storeOne(context, variable, choice + i, vertexOf(pointer), scalars[i], isChosen);
        }
    }
}

void noteCaptures(Context& context, const LocalVariable& variable) {
    // Later runs start from what the trial found.
    if (!context.isTrial) {
        return;
    }
    for (const InterfaceScalar& scalar : variable.interface) {
        if (!scalar.feedbackOffsetBytes && scalar.feedbackStrideBytes == 0) {
            continue;
        }
        require(scalar.feedbackBuffer < kMaxFeedbackBuffers && scalar.stream < kMaxVertexStreams,
                "a transform feedback buffer or stream is past the limit");
        FeedbackLayout& layout = context.info.feedback[scalar.feedbackBuffer];
        layout.strideBytes = std::max(layout.strideBytes, scalar.feedbackStrideBytes);
        if (!scalar.feedbackOffsetBytes) {
            continue;
        }
        layout.stream = scalar.stream;
        for (uint32_t word = 0; word < (scalar.type->width == 64 ? 2U : 1U); ++word) {
            const uint32_t offsetBytes = *scalar.feedbackOffsetBytes + 4 * word;
            require(offsetBytes <= INT32_MAX, "a transform feedback offset is too large");
            layout.captures.push_back({std::min(varyingOf(scalar) + word, kNoVarying), offsetBytes});
            layout.strideBytes = std::max(layout.strideBytes, offsetBytes + 4);
        }
    }
}

} // namespace scoria::jit::spirv
