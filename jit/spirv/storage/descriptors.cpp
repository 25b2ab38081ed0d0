#include "jit/spirv/storage/descriptors.hpp"

#include "jit/image/image_keys.hpp"
#include "jit/ir/pointer.hpp"
#include "jit/spirv/storage/checks.hpp"
#include "jit/spirv/storage/memory.hpp"
#include "jit/spirv/storage/ray_variables.hpp"
#include "scoria/poison.hpp"
#include "scoria/ray_abi.hpp"

#include <algorithm>
#include <bit>
#include <cstring>

namespace scoria::jit::spirv {
namespace {

using ir::Value;

/// The key of an array whose descriptors differ.
constexpr uint64_t kMixedKeys = UINT64_MAX;
/// Longer arrays would take too long to compare at each draw.
constexpr uint32_t kMaxComparedDescriptors = 256;
constexpr size_t kMaxKeySources = 256;
/// An inlined image operation takes hundreds of instructions, so a routine of this size inlines no more.
constexpr ir::Id kMaxSizeToInline = 1 << 17;
/// What one that is not inlined counts towards kMaxWork, for its operands and results in memory.
constexpr size_t kImageHalfWork = 32;

struct BoundSet {
    Value address;
    Value sizeBytes;
};

ir::Pointer<DescriptorSets> boundSets(const Context& context) {
    return ir::Pointer<DescriptorSets>(context.resources.descriptorSets);
}

BoundSet boundSet(Context& context, uint32_t set) {
    const ir::Pointer<DescriptorSets> sets = boundSets(context);
    return {sets[&DescriptorSets::sets][set].load(), sets[&DescriptorSets::sizeBytes][set].load()};
}

struct Descriptor {
    Value address;
    Value exists;
};

/// Where a mapping reads a value of this size, for element 0.
ir::Address addressOf(Context& context, const MappedValue& value, uint32_t sizeBytes) {
    using Source = MappedValue::Source;
    if (value.source == Source::ShaderRecord) {
        return {shaderRecord(context), {}, value.offsetBytes};
    }
    const uint64_t endBytes = uint64_t{value.offsetBytes} + (value.source == Source::Indirect ? 8 : sizeBytes);
    require(endBytes <= kMaxPushConstantBytes, "a mapping reads past the end of the push data");
    context.info.pushConstantBytes = std::max(context.info.pushConstantBytes, static_cast<uint32_t>(endBytes));
    const ir::Address pushed = {context.resources.pushConstants, {}, value.offsetBytes};
    if (value.source == Source::PushData) {
        return pushed;
    }
    return {context.builder.load(ir::Type::I64, pushed, ir::kAlwaysThere), {}, value.indirectOffsetBytes};
}

Value readMapped(Context& context, const MappedValue& value, ir::Type type, Value offsetBytes = {}) {
    const uint32_t sizeBytes = type == ir::Type::I64 ? 8 : 4;
    ir::Address address = addressOf(context, value, sizeBytes);
    if (value.source == MappedValue::Source::PushData) {
        return context.builder.load(type, address, ir::kAlwaysThere);
    }
    address.offset = offsetBytes;
    // A binding that no invocation uses may have no address.
    Value isReadable = notEqual(address.base, 0);
    if (const std::optional<Checks> checks = checksOf(context);
        checks && value.source == MappedValue::Source::Indirect) {
        const Value first = address.base + address.displacement;
        isReadable =
            checks->allow(offsetBytes.isSet() ? first + convert(offsetBytes, ir::Type::I64) : first, sizeBytes);
    }
    return context.builder.load(type, address, {isReadable, ir::kInvariant});
}

Value offsetInTable(Context& context, const DescriptorBinding& binding, Value element) {
    const Value offset = element * binding.layout.strideBytes + binding.layout.offsetBytes;
    const HeapPlace& place = binding.place;
    if (place.index.source == MappedValue::Source::None) {
        return offset;
    }
    const Value word =
        readMapped(context, place.index, ir::Type::I32, place.indexesEachElement != 0 ? element * 4 : Value());
    return offset + (word >> place.indexShift & place.indexMask) * place.indexStrideBytes;
}

/// `sizeBytes` is how much of the descriptor is read.
Descriptor locate(Context& context, const DescriptorBinding& binding, Value index, uint32_t sizeBytes) {
    const BindingLayout& layout = binding.layout;
    const BoundSet set = boundSet(context, binding.set);
    const Value offset = offsetInTable(context, binding, index);
    const Value address = set.address + convertUnsigned(offset, ir::Type::I64);
    Value exists = lessUnsigned(index, layout.count) & lessUnsigned(offset, set.sizeBytes);
    context.info.readsDescriptorBuffers |= layout.isInBuffer != 0;
    if (const std::optional<Checks> checks = checksOf(context); checks && layout.isInBuffer != 0) {
        const ShaderFault fault = {ShaderFault::Kind::Descriptor, binding.set, layout.binding, sizeBytes};
        checks->note(realInvocations(context) & !exists, fault, offset, set.sizeBytes, set.address);
        const ir::Variable isHeld = context.builder.variable(exists);
        context.builder.ifThen(exists, [&] { isHeld.set(checks->allow(address, sizeBytes)); });
        exists = isHeld.get();
    }
    return {select(exists, address, boundSets(context)[&DescriptorSets::null].value()), exists};
}

/// The address of a readable ImageDescriptor. With a checker, one that the driver never gave out counts as null.
Value locateHalf(Context& context, const DescriptorBinding& binding, Value index, bool isSampler) {
    const uint32_t halfBytes = sizeof(ImageDescriptor) / 2;
    const Value address = locate(context, binding, index, isSampler ? 2 * halfBytes : halfBytes).address;
    const std::optional<Checks> checks = checksOf(context);
    if (!checks || binding.layout.isInBuffer == 0) {
        return address;
    }
    return select(checks->allowDescriptor(address + (isSampler ? halfBytes : 0)), address,
                  boundSets(context)[&DescriptorSets::null].value());
}

Scalars mappedBuffer(Context& context, const DescriptorBinding& binding, Value index) {
    ir::Builder& builder = context.builder;
    const MappedValue& value = binding.place.index;
    if (binding.kind == HeapMapping::Kind::HeapData) {
        const BoundSet heap = boundSet(context, binding.set);
        const Value offset = minUnsigned(offsetInTable(context, binding, index), heap.sizeBytes);
        return {heap.address + convertUnsigned(offset, ir::Type::I64), builder.int32(0), heap.sizeBytes - offset};
    }
    if (binding.kind == HeapMapping::Kind::Address) {
        const Value address = readMapped(context, value, ir::Type::I64);
        return {address, builder.int32(0), select(notEqual(address, 0), INT32_MAX, 0)};
    }
    const uint32_t endBytes =
        value.source == MappedValue::Source::PushData ? kMaxPushConstantBytes : kMaxShaderGroupStride;
    const uint32_t sizeBytes = endBytes - std::min(value.offsetBytes, endBytes);
    const ir::Address data = addressOf(context, value, sizeBytes);
    return {data.base + data.displacement, builder.int32(0), builder.int32(sizeBytes)};
}

Scalars inlineBlock(Context& context, const DescriptorBinding& binding) {
    const BoundSet set = boundSet(context, binding.set);
    const Value sizeBytes = clamp(set.sizeBytes - binding.layout.offsetBytes, 0, binding.layout.count);
    return {set.address + binding.layout.offsetBytes, context.builder.int32(0), sizeBytes};
}

Scalars buffer(Context& context, const DescriptorBinding& binding, Value index) {
    ir::Builder& builder = context.builder;
    const BindingLayout& layout = binding.layout;
    if (layout.type == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK) {
        return inlineBlock(context, binding);
    }
    if (binding.kind != HeapMapping::Kind::Descriptor) {
        return mappedBuffer(context, binding, index);
    }
    const Descriptor descriptor = locate(context, binding, index, sizeof(BufferDescriptor));
    const ir::Pointer<BufferDescriptor> range(descriptor.address);
    Value address = range[&BufferDescriptor::address].load();
    if (isDynamic(layout.type)) {
        const ir::Pointer<uint32_t> offsets = boundSets(context)[&DescriptorSets::dynamicOffsets][binding.set].follow();
        const Value offset =
            (offsets + (index + layout.firstDynamicOffset)).with(ir::kInvariant).load(descriptor.exists);
        address = address + convertUnsigned(offset, ir::Type::I64);
    }
    Value sizeBytes = range[&BufferDescriptor::sizeBytes].load();
    if (const std::optional<Checks> checks = checksOf(context); checks && layout.isInBuffer != 0) {
        // One that nothing has written is reported as the wild address that it holds, and then counts as null.
        const Value isPoison =
            equal(sizeBytes & ~kPoisonCauseMask, poisonWord(Poison::None, context.program.strict.seed));
        builder.ifThen(isPoison, [&] { std::ignore = checks->allow(address, 4); });
        sizeBytes = select(isPoison, 0, sizeBytes);
    }
    return {address, builder.int32(0), sizeBytes};
}

/// Once a pointer to descriptors has reached one buffer, it becomes a pointer to that buffer's memory.
void enterBuffer(Context& context, Object& pointer, const Type& pointee) {
    if (pointee.kind != Kind::Struct || pointer.type->storageClass == spv::StorageClassUniformConstant) {
        return;
    }
    const bool isUniformBlock =
        pointer.type->storageClass == spv::StorageClassUniform && !pointee.decorations->has(spv::DecorationBufferBlock);
    pointer.values = buffer(context, *pointer.place.binding, pointer.values[0]);
    pointer.place.space = Space::Memory;
    pointer.place.flags = isUniformBlock ? ir::kInvariant : ir::kNoFlags;
}

std::optional<uint64_t> findKey(Context& context, const KeySource& source) {
    std::vector<KeySource>& sources = context.findings.keySources;
    const auto found = std::find(sources.begin(), sources.end(), source);
    const auto position = static_cast<size_t>(found - sources.begin());
    if (context.isTrial && found == sources.end() && sources.size() < kMaxKeySources) {
        sources.push_back(source);
    }
    const std::span<const uint64_t> keys = context.resources.descriptorKeys;
    const bool inlines =
        position < keys.size() && keys[position] != kMixedKeys && context.values.routineSize() < kMaxSizeToInline;
    return inlines ? std::optional(keys[position]) : std::nullopt;
}

} // namespace

uint64_t KeySource::read(const DescriptorSets& sets) const {
    const BindingLayout& layout = binding->layout;
    const auto keyOf = [&](uint32_t index) {
        const uint64_t offset = layout.offsetBytes + uint64_t{index} * layout.strideBytes;
        ImageDescriptor descriptor;
        if (index < layout.count && offset < sets.sizeBytes[binding->set]) {
            std::memcpy(&descriptor, sets.sets[binding->set] + offset, sizeof descriptor / (isSampler ? 1 : 2));
        }
        // What lies in the application's memory may be anything, if no invocation runs.
        const bool isKnown = std::bit_cast<ImageKey>(descriptor.imageKey).formatIndex < allFormats().size();
        return isSampler ? descriptor.samplerKey : isKnown ? descriptor.imageKey : kMixedKeys;
    };
    if (element != kWholeArray) {
        return keyOf(element);
    }
    const uint64_t key = keyOf(0);
    for (uint32_t index = 1; index < layout.count; ++index) {
        if (keyOf(index) != key) {
            return kMixedKeys;
        }
    }
    return key;
}

Object pointToHeap(Context& context, const Type& pointerType, uint32_t builtIn) {
    require(builtIn == kBuiltInResourceHeap || builtIn == kBuiltInSamplerHeap, "a built-in resource is no heap");
    const BoundSet heap = boundSet(context, builtIn == kBuiltInSamplerHeap ? kSamplerHeap : kResourceHeap);
    context.info.readsDescriptors = context.info.readsDescriptorBuffers = context.info.followsAddresses = true;
    context.findings.resources.usesAddresses = true;
    return {&pointerType, {heap.address, context.builder.int32(0), heap.sizeBytes}, {.flags = ir::kInvariant}};
}

Object pointIntoHeap(const Context& context, const Object& pointer) {
    const bool isSampler = pointer.type->pointee().kind == Kind::Sampler;
    const DescriptorBinding* heap = isSampler ? &context.program.samplerHeap : &context.program.resourceHeap;
    return {pointer.type, {pointer.values[1]}, {.space = Space::Descriptor, .binding = heap}};
}

Object pointToHeapBuffer(Context& context, const Type& pointerType, const Object& descriptor) {
    require(descriptor.place.space == Space::Memory && descriptor.values.size() == 3,
            "a pointer into a heap is needed");
    const bool isUniform = pointerType.storageClass == spv::StorageClassUniform;
    return {&pointerType,
            buffer(context, context.program.resourceHeap, descriptor.values[1]),
            {.flags = isUniform ? ir::kInvariant : ir::kNoFlags, .binding = &context.program.resourceHeap}};
}

void enterFirstBuffer(Context& context, Object& pointer) {
    pointer.values = buffer(context, *pointer.place.binding, pointer.values[0]);
    pointer.place.space = Space::Memory;
}

Object pointToResource(Context& context, Id id, const Type& pointerType) {
    Place place = {.space = Space::Descriptor, .binding = &context.program.bindings.at(id)};
    place.qualifiers.add(context.module.decorations(id));
    context.info.followsAddresses |= place.binding->layout.isPartiallyBound != 0;
    Object pointer = {&pointerType, {context.builder.int32(0)}, place};
    enterBuffer(context, pointer, pointerType.pointee());
    context.info.readsDescriptors = true;
    if (place.binding->isBuffer) {
        context.findings.resources.note({place.binding, false});
    }
    return pointer;
}

const Type& indexDescriptors(Context& context, Object& pointer, const Type& array, Value index) {
    require(array.isArray(), "an access chain has too many indices");
    pointer.values[0] = pointer.values[0] * array.count + index;
    enterBuffer(context, pointer, *array.element);
    return *array.element;
}

Object loadDescriptor(Context& context, const Object& pointer) {
    const Type& type = pointer.type->pointee();
    const DescriptorBinding& binding = *pointer.place.binding;
    if (type.kind == Kind::AccelerationStructure && binding.kind == HeapMapping::Kind::Address) {
        return {&type, {readMapped(context, binding.place.index, ir::Type::I64)}};
    }
    if (type.kind == Kind::AccelerationStructure && !binding.isBuffer) {
        const ir::Pointer<ImageDescriptor> descriptor(
            locate(context, binding, pointer.values[0], sizeof(BufferDescriptor)).address);
        const Value isImage = notEqual(descriptor[&ImageDescriptor::imageKey].load(), 0);
        return {&type, {select(isImage, 0, descriptor[&ImageDescriptor::image].load())}};
    }
    require(type.isOpaque() && pointer.type->storageClass == spv::StorageClassUniformConstant,
            "a whole array of descriptors cannot be loaded");
    Object result = {&type, Scalars(type.scalarCount, pointer.values[0]), pointer.place};
    result.place.samplerBinding = binding.sampler != nullptr ? binding.sampler.get() : &binding;
    return result;
}

ImageHalf findImageHalf(Context& context, const DescriptorBinding& binding, Value index, bool isSampler) {
    context.values.charge(kImageHalfWork);
    std::optional<uint64_t> key;
    const std::optional<uint64_t> element = context.builder.constantBits(index);
    // Inlined code reads texels ahead of its branch and for idle lanes, so all that it can reach must be live images.
    // A descriptor that every invocation uses is one, however it is bound ("Descriptor Sets": dynamically used).
    const bool isSurelyUsed = element && context.pendingExits == 0 && !context.info.discards &&
                              binding.place.index.source == MappedValue::Source::None &&
                              context.program.addressChecker == nullptr;
    if (binding.layout.isPartiallyBound != 0 && !isSurelyUsed) {
        return {locateHalf(context, binding, index, isSampler), std::nullopt};
    }
    if (element && *element != KeySource::kWholeArray) {
        key = findKey(context, {&binding, static_cast<uint32_t>(*element), isSampler});
    }
    const bool isModest = binding.layout.count != 0 && binding.layout.count <= kMaxComparedDescriptors;
    if (!element && isModest) {
        key = findKey(context, {&binding, KeySource::kWholeArray, isSampler});
        // Inlined code must not meet the null descriptor, whose key differs.
        index = minUnsigned(index, binding.layout.count - 1);
    }
    return {locateHalf(context, binding, index, isSampler), key};
}

} // namespace scoria::jit::spirv
