#include "jit/spirv/storage/descriptors.hpp"

#include "jit/ir/pointer.hpp"
#include "jit/spirv/storage/memory.hpp"

#include <algorithm>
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

Descriptor locate(Context& context, const DescriptorBinding& binding, Value index) {
    const BindingLayout& layout = binding.layout;
    const BoundSet set = boundSet(context, binding.set);
    const Value offset = index * layout.strideBytes + layout.offsetBytes;
    const Value exists = lessUnsigned(index, layout.count) & lessUnsigned(offset, set.sizeBytes);
    const Value null = boundSets(context)[&DescriptorSets::null].value();
    return {select(exists, set.address + convertUnsigned(offset, ir::Type::I64), null), exists};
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
    const Descriptor descriptor = locate(context, binding, index);
    const ir::Pointer<BufferDescriptor> range(descriptor.address);
    Value address = range[&BufferDescriptor::address].load();
    if (isDynamic(layout.type)) {
        const ir::Pointer<uint32_t> offsets = boundSets(context)[&DescriptorSets::dynamicOffsets][binding.set].follow();
        const Value offset =
            (offsets + (index + layout.firstDynamicOffset)).with(ir::kInvariant).load(descriptor.exists);
        address = address + convertUnsigned(offset, ir::Type::I64);
    }
    return {address, builder.int32(0), range[&BufferDescriptor::sizeBytes].load()};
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
            std::memcpy(&descriptor, sets.sets[binding->set] + offset, sizeof descriptor);
        }
        return isSampler ? descriptor.samplerKey : descriptor.imageKey;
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
    if (type.kind == Kind::AccelerationStructure && !pointer.place.binding->isBuffer) {
        const ir::Pointer<ImageDescriptor> descriptor(
            locate(context, *pointer.place.binding, pointer.values[0]).address);
        const Value isImage = notEqual(descriptor[&ImageDescriptor::imageKey].load(), 0);
        return {&type, {select(isImage, 0, descriptor[&ImageDescriptor::image].load())}};
    }
    require(type.isOpaque() && pointer.type->storageClass == spv::StorageClassUniformConstant,
            "a whole array of descriptors cannot be loaded");
    Object result = {&type, Scalars(type.scalarCount, pointer.values[0]), pointer.place};
    result.place.samplerBinding = result.place.binding;
    return result;
}

ImageHalf findImageHalf(Context& context, const DescriptorBinding& binding, Value index, bool isSampler) {
    context.values.charge(kImageHalfWork);
    // Inlined code reads texels ahead of its branch and for idle lanes, so all that it can reach must be live images.
    if (binding.layout.isPartiallyBound != 0) {
        return {locate(context, binding, index).address, std::nullopt};
    }
    std::optional<uint64_t> key;
    const std::optional<uint64_t> element = context.builder.constantBits(index);
    if (element && *element != KeySource::kWholeArray) {
        key = findKey(context, {&binding, static_cast<uint32_t>(*element), isSampler});
    }
    const bool isModest = binding.layout.count != 0 && binding.layout.count <= kMaxComparedDescriptors;
    if (!element && isModest) {
        key = findKey(context, {&binding, KeySource::kWholeArray, isSampler});
        // Inlined code must not meet the null descriptor, whose key differs.
        index = minUnsigned(index, binding.layout.count - 1);
    }
    return {locate(context, binding, index).address, key};
}

} // namespace scoria::jit::spirv
