#include "jit/image/image_routines.hpp"

#include "base/settings/log.hpp"
#include "base/sharded_map.hpp"
#include "jit/runtime/typed_routine.hpp"
#include "scoria/descriptors.hpp"

#include <atomic>
#include <bit>
#include <cstring>

namespace scoria::jit {
namespace {

using ir::Type;
using ir::Value;

// Operands and results cross the call in a frame of slots, each with one value for every lane.
constexpr uint32_t kSlotBytes = kLanes * sizeof(uint64_t);
constexpr uint32_t kImageSlot = 0;
constexpr uint32_t kSamplerSlot = 1;
constexpr uint32_t kFirstResultSlot = 2;
constexpr uint32_t kFirstOperandSlot = 6;

/// All of an operation but the values of its operands, and the lanes that ask for it.
struct Request {
    uint64_t lanes : 16 = 0;
    uint64_t action : 4 = 0;
    uint64_t dimension : 3 = 0;
    uint64_t arrayed : 1 = 0;
    uint64_t texelType : 3 = 0;
    uint64_t gatherComponent : 2 = 0;
    uint64_t isVolatile : 1 = 0;
    uint64_t hasSampler : 1 = 0;
    uint64_t isMixed : 1 = 0; ///< Whether the lanes of a group differ in their descriptors.
    uint64_t asksResidency : 1 = 0;
    uint64_t hasQuadGradients : 1 = 0; ///< Whether the gradients are the differences of the coordinates in each quad.
    uint64_t operands : 30 = 0;        ///< A bit for each that is set, in the order of operandsOf().
};

/// The second argument of a routine: some lanes whose descriptors have the same keys.
struct LaneGroup {
    ImageDescriptor descriptor; ///< The first lane's.
    uint32_t lanes = 0;
};

struct Operand {
    Value* value;
    Type type;
};

std::vector<Operand> operandsOf(ImageOperation& operation) {
    const Type coordinateType = usesSampler(operation.action) ? Type::F32 : Type::I32;
    std::vector<Operand> operands = {{&operation.depthReference, Type::F32},
                                     {&operation.lod, coordinateType},
                                     {&operation.bias, Type::F32},
                                     {&operation.minLod, Type::F32},
                                     {&operation.sample, Type::I32}};
    const auto add = [&](std::span<Value> values, Type type) {
        for (Value& value : values) {
            operands.push_back({&value, type});
        }
    };
    add(operation.coordinate, coordinateType);
    add(operation.gradientX, Type::F32);
    add(operation.gradientY, Type::F32);
    add(operation.offset, Type::I32);
    add(operation.texel, operation.texelType);
    return operands;
}

ir::Address slotAddress(Value frame, uint32_t slot, Type type) {
    return {frame, frame.builder().lane() * (type == Type::I64 ? 8 : 4), int64_t{slot} * kSlotBytes};
}

void storeSlot(Value frame, uint32_t slot, Value value) {
    const Value stored = value.type() == Type::Bool ? select(value, 1, 0) : value;
    frame.builder().store(slotAddress(frame, slot, value.type()), stored, {.flags = ir::kSafe | ir::kOwned});
}

Value loadSlot(Value frame, uint32_t slot, Type type) {
    const Value value = frame.builder().load(type == Type::Bool ? Type::I32 : type, slotAddress(frame, slot, type),
                                             {.flags = ir::kSafe});
    return type == Type::Bool ? notEqual(value, 0) : value;
}

struct OperationKey {
    using Routine = TypedRoutine<std::byte, LaneGroup>;
    static constexpr std::string_view kName = "image operation";

    Request request; ///< With no lanes.
    ImageKeys keys;
};

ir::Function generate(const OperationKey& key) {
    const Request& request = key.request;
    ir::Builder builder("image operation");
    const Value frame = OperationKey::Routine::first(builder).value();
    const ir::Pointer<LaneGroup> group = OperationKey::Routine::second(builder);
    const Value descriptor = group[&LaneGroup::descriptor].value();
    ImageOperation operation = {.action = static_cast<ImageAction>(request.action),
                                .dimension = static_cast<ImageDimension>(request.dimension),
                                .arrayed = request.arrayed != 0,
                                .texelType = static_cast<Type>(request.texelType),
                                .gatherComponent = static_cast<uint8_t>(request.gatherComponent),
                                .isVolatile = request.isVolatile != 0,
                                .asksResidency = request.asksResidency != 0};
    uint32_t slot = kFirstOperandSlot;
    uint64_t present = request.operands;
    for (const Operand& operand : operandsOf(operation)) {
        *operand.value = (present & 1) != 0 ? loadSlot(frame, slot++, operand.type) : Value{};
        present >>= 1;
    }
    if (request.hasQuadGradients) {
        // It costs less to find them again than to read them, as the lanes of a quad then share the work of a level.
        operation.gradientX = operation.gradientY = {};
    }
    const Value lanes = group[&LaneGroup::lanes].load();
    const Value isInGroup = notEqual(lanes >> builder.lane() & 1, 0);
    // The other lanes read texels too, so they must have descriptors of the same kind.
    const auto descriptorIn = [&](uint32_t from) {
        return request.isMixed ? select(isInGroup, loadSlot(frame, from, Type::I64), descriptor) : descriptor;
    };
    const ImageBinding binding = {descriptorIn(kImageSlot),
                                  descriptorIn(request.hasSampler ? kSamplerSlot : kImageSlot), key.keys};
    builder.ifThen(isInGroup, [&] {
        const ir::Vector4 result = emitImageOperation(builder, operation, binding);
        for (uint32_t component = 0; component < 4 && result[component].isSet(); ++component) {
            storeSlot(frame, kFirstResultSlot + component, result[component]);
        }
    });
    return builder.finish();
}

bool areWholeQuads(uint32_t lanes) {
    return (lanes & 0x1111) * 15 == lanes;
}

/// The lanes that have the same two addresses as the lane `model`, in a form that vectorises with SSE2.
uint32_t lanesSharing(const ImageDescriptor* const* images, const ImageDescriptor* const* samplers, int model) {
    static constexpr auto kBits = [] {
        std::array<uint32_t, kLanes> bits = {};
        for (uint32_t lane = 0; lane < kLanes; ++lane) {
            bits[lane] = 1U << lane;
        }
        return bits;
    }();
    const auto differ = [](const void* a, const void* b) {
        return reinterpret_cast<uintptr_t>(a) ^ reinterpret_cast<uintptr_t>(b);
    };
    uint32_t same = 0;
#pragma GCC unroll 4
    for (uint32_t lane = 0; lane < kLanes; ++lane) {
        const uint64_t difference = differ(images[lane], images[model]) | differ(samplers[lane], samplers[model]);
        same |= kBits[lane] & -static_cast<uint32_t>(static_cast<uint32_t>(difference | difference >> 32) == 0);
    }
    return same;
}

/// The first of `lanes`, and the others that have its descriptors. If several more descriptors need the same code,
/// their lanes come too, and `request` says so: reading each lane's own costs about as much as a second call.
LaneGroup firstGroup(const std::byte* frame, uint32_t lanes, Request& request) {
    const auto* images = reinterpret_cast<const ImageDescriptor* const*>(frame + kImageSlot * kSlotBytes);
    const auto* samplers = request.hasSampler
                               ? reinterpret_cast<const ImageDescriptor* const*>(frame + kSamplerSlot * kSlotBytes)
                               : images;
    const auto sharing = [&](int model) { return lanesSharing(images, samplers, model) & lanes; };
    const int first = std::countr_zero(lanes);
    LaneGroup group = {{images[first]->imageKey, images[first]->image}, sharing(first)};
    if (request.hasSampler) {
        group.descriptor.samplerKey = samplers[first]->samplerKey;
        group.descriptor.sampler = samplers[first]->sampler;
    }
    uint32_t alike = 0;
    for (uint32_t rest = lanes & ~group.lanes; rest != 0; rest &= rest - 1) {
        const int lane = std::countr_zero(rest);
        const bool isAlike = images[lane]->imageKey == images[first]->imageKey &&
                             samplers[lane]->samplerKey == samplers[first]->samplerKey;
        alike |= isAlike ? 1U << lane : 0;
    }
    request.isMixed = alike != 0 && (alike & ~sharing(std::countr_zero(alike))) != 0 ? 1 : 0;
    group.lanes |= request.isMixed ? alike : 0;
    return group;
}

} // namespace

struct ImageRoutines::State {
    /// No array, as comparing those calls memcmp.
    struct Key {
        uint64_t request;
        uint64_t image;
        uint64_t sampler;

        bool operator==(const Key&) const = default;
    };

    struct Entry {
        Key key;
        std::shared_ptr<Routine> routine;
    };

    explicit State(RoutineCache& from) : cache(from) {}

    OperationKey::Routine find(Request request, ImageKeys keys) {
        request.lanes = 0;
        const Key key = {std::bit_cast<uint64_t>(request), keys.image, keys.sampler};
        constexpr uint64_t kSpread = 0x9e3779b97f4a7c15;
        std::atomic<const Entry*>& slot =
            recent[((key.request * kSpread + key.image) * kSpread + key.sampler) * kSpread >> 56];
        if (const Entry* entry = slot.load(std::memory_order_acquire); entry != nullptr && entry->key == key) {
            return OperationKey::Routine(*entry->routine);
        }
        const OperationKey operation = {request, keys};
        const Hash hash = hashOfKey(operation);
        std::shared_ptr<Routine> routine = cache.get(hash, [&] { return generate(operation); });
        const Entry* entry = entries.with(hash, [&](HashMap<Entry>& shard) {
            return &shard.try_emplace(hash, Entry{key, std::move(routine)}).first->second;
        });
        slot.store(entry, std::memory_order_release);
        return OperationKey::Routine(*entry->routine);
    }

    RoutineCache& cache;
    std::array<std::atomic<const Entry*>, 256> recent = {}; ///< Spares most calls a lock.
    Sharded<HashMap<Entry>> entries;
};

ImageRoutines::ImageRoutines(RoutineCache& routines) : state_(std::make_unique<State>(routines)) {}

ImageRoutines::~ImageRoutines() = default;

void ImageRoutines::enter(uint64_t self, uint64_t frame, uint64_t request) noexcept {
    State& state = *reinterpret_cast<const ImageRoutines*>(self)->state_;
    auto* slots = reinterpret_cast<std::byte*>(frame);
    auto asked = std::bit_cast<Request>(request);
    // The frame has no coordinates for the other lanes of a broken quad.
    asked.hasQuadGradients = asked.hasQuadGradients && areWholeQuads(asked.lanes);
    // No exception can pass through the compiled shader that called.
    try {
        thread_local Scratch scratch;
        for (uint32_t lanes = asked.lanes; lanes != 0;) {
            const LaneGroup group = firstGroup(slots, lanes, asked);
            state.find(asked, {group.descriptor.imageKey, group.descriptor.samplerKey})
                .runToEnd(*slots, group, scratch);
            lanes &= ~group.lanes;
        }
    } catch (const std::exception&) {
        logLine("an image operation ran out of memory, and gives zero");
        std::memset(slots + kFirstResultSlot * kSlotBytes, 0, (kFirstOperandSlot - kFirstResultSlot) * kSlotBytes);
    }
}

ir::Vector4 ImageRoutines::emitCall(ir::Builder& builder, const ImageOperation& operation, const ImageBinding& binding,
                                    bool hasQuadGradients) {
    Request request = {.action = static_cast<uint8_t>(operation.action),
                       .dimension = static_cast<uint8_t>(operation.dimension),
                       .arrayed = operation.arrayed,
                       .texelType = static_cast<uint8_t>(operation.texelType),
                       .gatherComponent = operation.gatherComponent,
                       .isVolatile = operation.isVolatile,
                       .hasSampler = binding.sampler.isSet(),
                       .asksResidency = operation.asksResidency,
                       .hasQuadGradients = hasQuadGradients};
    ImageOperation copy = operation;
    std::vector<Value> values;
    uint64_t bit = 1;
    for (const Operand& operand : operandsOf(copy)) {
        if (operand.value->isSet()) {
            values.push_back(*operand.value);
            request.operands |= bit;
        }
        bit <<= 1;
    }
    const Value frame =
        builder.allocateScratch((kFirstOperandSlot + static_cast<uint32_t>(values.size())) * kSlotBytes);
    storeSlot(frame, kImageSlot, binding.image);
    if (binding.sampler.isSet()) {
        storeSlot(frame, kSamplerSlot, binding.sampler);
    }
    for (uint32_t index = 0; index < values.size(); ++index) {
        storeSlot(frame, kFirstOperandSlot + index, values[index]);
    }
    const Value lanes = ballot(operation.predicate.isSet() ? operation.predicate : builder.boolean(true));
    builder.call(ir::Pointer<ImageRoutines>(binding.imageRoutines)[&ImageRoutines::entry_].load(),
                 binding.imageRoutines, frame, convertUnsigned(lanes, Type::I64) | std::bit_cast<uint64_t>(request));
    const std::array<Type, 4> types = resultTypes(operation);
    ir::Vector4 result;
    for (uint32_t component = 0; component < 4 && types[component] != Type::Void; ++component) {
        result[component] = loadSlot(frame, kFirstResultSlot + component, types[component]);
    }
    return result;
}

} // namespace scoria::jit
