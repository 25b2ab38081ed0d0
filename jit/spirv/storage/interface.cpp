#include "jit/spirv/storage/interface.hpp"

#include "jit/spirv/module/stack_guard.hpp"
#include "jit/spirv/storage/built_ins.hpp"
#include "jit/spirv/storage/context.hpp"

#include <algorithm>
#include <tuple>

namespace scoria::jit::spirv {
namespace {

using ir::Value;

constexpr uint32_t kMaxInterfaceScalars = 1024;

class Describer {
public:
    std::vector<InterfaceScalar> scalars;

    void describe(const Type& type, const Decorations& decorations, InterfaceSlot slot) {
        readFeedback(decorations);
        const std::optional<uint32_t> builtIn = decorations.find(spv::DecorationBuiltIn);
        const bool isLinear = builtIn == uint32_t{spv::BuiltInBaryCoordNoPerspKHR};
        const bool isBarycentric = isLinear || builtIn == uint32_t{spv::BuiltInBaryCoordKHR};
        if (builtIn && !isBarycentric) {
            const Type& scalar = (type.isArray() ? *type.element : type).scalar();
            require(!scalar.isComposite(), "a built-in variable has the wrong type");
            for (uint32_t i = 0; i < type.scalarCount; ++i) {
                add({&scalar, builtIn, i, type.scalarCount});
            }
            return;
        }
        location_ = decorations.find(spv::DecorationLocation).value_or(location_);
        slot.component = static_cast<uint8_t>(decorations.find(spv::DecorationComponent).value_or(0) % 4);
        slot.index |= decorations.find(spv::DecorationIndex).value_or(0) != 0 ? 1 : 0;
        slot.isPerPrimitive |= decorations.has(spv::DecorationPerPrimitiveEXT);
        slot.isPerVertex |= decorations.has(spv::DecorationPerVertexKHR);
        if (decorations.has(spv::DecorationFlat) || slot.isPerPrimitive || slot.isPerVertex) {
            slot.interpolation = Interpolation::Flat;
        } else if (decorations.has(spv::DecorationNoPerspective)) {
            slot.interpolation = Interpolation::Linear;
        }
        if (decorations.has(spv::DecorationSample)) {
            slot.sampling = Sampling::Sample;
        } else if (decorations.has(spv::DecorationCentroid)) {
            slot.sampling = Sampling::Centroid;
        }
        if (!isBarycentric) {
            assignLocations(type, slot);
            return;
        }
        require(type.kind == Kind::Vector && type.count == 3 && type.irType() == ir::Type::F32,
                "a built-in variable has the wrong type");
        slot.location = kBarycentricLocation + (isLinear ? 1 : 0);
        slot.interpolation = isLinear ? Interpolation::Linear : Interpolation::Perspective;
        for (slot.component = 0; slot.component < 3; ++slot.component) {
            add({.type = type.element, .slot = slot});
        }
    }

private:
    struct Feedback {
        std::optional<uint32_t> offsetBytes; ///< Of the next scalar, if that is captured.
        uint32_t structureOffsetBytes = 0;
        uint32_t buffer = 0;
        uint32_t strideBytes = 0;
        uint32_t stream = 0;
    };

    void readFeedback(const Decorations& decorations) {
        feedback_.buffer = decorations.find(spv::DecorationXfbBuffer).value_or(feedback_.buffer);
        feedback_.strideBytes = decorations.find(spv::DecorationXfbStride).value_or(feedback_.strideBytes);
        feedback_.stream = decorations.find(spv::DecorationStream).value_or(feedback_.stream);
        if (const std::optional<uint32_t> offsetBytes = decorations.find(spv::DecorationOffset)) {
            feedback_.offsetBytes = feedback_.structureOffsetBytes + *offsetBytes;
        }
    }

    void alignFeedback(const Type& type) {
        if (feedback_.offsetBytes && type.hasWideScalars) {
            feedback_.offsetBytes = (*feedback_.offsetBytes + 7) & ~7U;
        }
    }

    void add(InterfaceScalar scalar) {
        alignFeedback(*scalar.type);
        scalar.feedbackOffsetBytes = feedback_.offsetBytes;
        scalar.feedbackBuffer = feedback_.buffer + finishedBlocks_;
        scalar.feedbackStrideBytes = feedback_.strideBytes;
        scalar.stream = feedback_.stream;
        scalars.push_back(scalar);
        if (feedback_.offsetBytes) {
            *feedback_.offsetBytes += scalar.type->hasWideScalars ? 8 : 4;
        }
    }

    void describeMembers(const Type& type, InterfaceSlot slot) {
        alignFeedback(type);
        const Feedback outer = feedback_;
        for (const Member& member : type.members) {
            feedback_.structureOffsetBytes = outer.offsetBytes.value_or(0);
            describe(*member.type, *member.decorations, slot);
            const std::optional<uint32_t> endBytes = outer.offsetBytes ? feedback_.offsetBytes : std::nullopt;
            feedback_ = outer;
            feedback_.offsetBytes = endBytes;
        }
        alignFeedback(type);
        finishedBlocks_ += type.decorations->has(spv::DecorationBlock) ? 1 : 0;
    }

    void assignLocations(const Type& type, InterfaceSlot slot) {
        checkStack();
        if (type.kind == Kind::Struct) {
            describeMembers(type, slot);
        } else if (type.kind == Kind::Array || type.kind == Kind::Matrix) {
            for (uint32_t i = 0; i < type.count; ++i) {
                assignLocations(*type.element, slot);
            }
        } else {
            assignComponents(type, slot);
        }
    }

    void assignComponents(const Type& type, InterfaceSlot slot) {
        const Type& scalar = type.scalar();
        require(scalar.kind == Kind::Int || scalar.kind == Kind::Float, "an input or output holds no numbers");
        const uint32_t words = scalar.width == 64 ? 2 : 1;
        if (words == 2 || scalar.kind == Kind::Int) {
            slot.kind = words == 1 && scalar.isSigned ? NumberKind::Signed : NumberKind::Unsigned;
            slot.interpolation = Interpolation::Flat;
        }
        uint32_t component = slot.component / words * words;
        for (uint32_t i = 0; i < type.scalarCount; ++i, component += words) {
            require(location_ < kMaxVaryingLocations - component / 4, "an input or output's location is too high");
            slot.location = static_cast<uint8_t>(location_ + component / 4);
            slot.component = static_cast<uint8_t>(component % 4);
            add({.type = &scalar, .slot = slot});
        }
        location_ += (component + 3) / 4;
    }

    uint32_t location_ = 0;
    Feedback feedback_;
    uint32_t finishedBlocks_ = 0; ///< Each block of an array is captured in the next buffer.
};

InterfaceSlot highWordOf(InterfaceSlot slot) {
    ++slot.component;
    return slot;
}

bool comesBefore(const InterfaceSlot& a, const InterfaceSlot& b) {
    return std::tie(a.isPatch, a.location, a.component, a.index) <
           std::tie(b.isPatch, b.location, b.component, b.index);
}

void noteSlots(std::vector<InterfaceSlot>& slots, const InterfaceScalar& scalar) {
    for (uint32_t word = 0; word < (scalar.type->width == 64 ? 2U : 1U); ++word) {
        const InterfaceSlot slot = word == 0 ? scalar.slot : highWordOf(scalar.slot);
        const auto position = std::lower_bound(slots.begin(), slots.end(), slot, comesBefore);
        if (position == slots.end() || comesBefore(slot, *position)) {
            slots.insert(position, slot);
        } else {
            require((position->kind == NumberKind::Float) == (slot.kind == NumberKind::Float),
                    "two inputs or outputs share a location and component");
        }
    }
}

} // namespace

std::vector<InterfaceScalar> describeInterface(const Module& module, Id variable, const Type& type) {
    require(type.isPlainData && type.partCount <= kMaxInterfaceScalars, "an input or output has an unsuitable type");
    Describer describer;
    describer.describe(type, module.decorations(variable), {});
    return std::move(describer.scalars);
}

Value readSlots(Context& context, const InterfaceScalar& scalar, FunctionRef<Value(const InterfaceSlot&)> read) {
    require(!scalar.builtIn && (context.program.stage & kWorkgroupStages) == 0, "the stage has no such input");
    require(scalar.slot.location < kBarycentricLocation || context.program.stage == VK_SHADER_STAGE_FRAGMENT_BIT,
            "only a fragment shader has barycentric coordinates");
    noteSlots(context.info.inputs, scalar);
    context.info.usesCentroid |= scalar.slot.sampling == Sampling::Centroid;
    if (scalar.type->width != 64) {
        return narrow(read(scalar.slot), *scalar.type);
    }
    const Value low = convertUnsigned(read(scalar.slot), ir::Type::I64);
    const Value high = convertUnsigned(read(highWordOf(scalar.slot)), ir::Type::I64);
    return reinterpret(low | (high << 32), scalar.type->irType());
}

Value readInput(Context& context, const InterfaceScalar& scalar) {
    if (scalar.builtIn) {
        return readBuiltIn(context, scalar);
    }
    return readSlots(context, scalar, [&](const InterfaceSlot& slot) { return context.stage.input(slot); });
}

void noteOutput(Context& context, std::span<const InterfaceScalar> variable, uint32_t index) {
    const InterfaceScalar& written = variable[index];
    if (written.builtIn) {
        noteBuiltInWritten(context, written);
        return;
    }
    require((context.program.stage & (VK_SHADER_STAGE_COMPUTE_BIT | VK_SHADER_STAGE_TASK_BIT_EXT)) == 0,
            "a compute or task shader has no outputs");
    require(written.slot.location < kBarycentricLocation, "barycentric coordinates cannot be written");
    // The other components at the location go with it, so that a colour is either there or not.
    for (uint32_t i = std::max(index, 3U) - 3; i < std::min<size_t>(index + 4, variable.size()); ++i) {
        if (!variable[i].builtIn && variable[i].slot.location == written.slot.location) {
            noteSlots(context.info.outputs, variable[i]);
        }
    }
}

void handOver(Context& context, const InterfaceScalar& scalar, Value value) {
    if (scalar.builtIn) {
        handOverBuiltIn(context, scalar, value);
        return;
    }
    const std::vector<InterfaceSlot>& outputs = context.info.outputs;
    const auto found = std::lower_bound(outputs.begin(), outputs.end(), scalar.slot, comesBefore);
    if (found == outputs.end() || comesBefore(scalar.slot, *found) || found->kind != scalar.slot.kind) {
        return;
    }
    if (scalar.type->width == 64) {
        const Value bits = reinterpret(value, ir::Type::I64);
        context.stage.setOutput(scalar.slot, toInt(bits));
        context.stage.setOutput(highWordOf(scalar.slot), toInt(bits >> 32));
    } else {
        context.stage.setOutput(scalar.slot,
                                widen(value, *scalar.type, scalar.type->isSigned ? As::Signed : As::Unsigned));
    }
}

} // namespace scoria::jit::spirv
