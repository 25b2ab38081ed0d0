#include "jit/spirv/storage/resource_uses.hpp"

#include "jit/image/image_keys.hpp"

#include <algorithm>

namespace scoria::jit::spirv {
namespace {

/// Longer arrays count as bindless, as they would take too long to walk for each command.
constexpr uint32_t kMaxWalkedDescriptors = 16;
/// A shader with more bindings than this counts as touching all memory, which keeps note() linear.
constexpr size_t kMaxUses = 256;

AddressRange memoryOf(const DescriptorBinding& binding, const DescriptorSets& sets, uint32_t index) {
    const BindingLayout& layout = binding.layout;
    const uint64_t offset = layout.offsetBytes + uint64_t{index} * layout.strideBytes;
    if (offset >= sets.sizeBytes[binding.set]) {
        return {};
    }
    if (!binding.isBuffer) {
        const auto descriptor = readUnaligned<ImageDescriptor>(sets.sets[binding.set], offset);
        return descriptor.imageKey != 0 ? descriptor.image->reach : AddressRange{};
    }
    const auto descriptor = readUnaligned<BufferDescriptor>(sets.sets[binding.set], offset);
    AddressRange range = AddressRange::of(descriptor.address, descriptor.sizeBytes);
    const uint32_t* dynamicOffsets = sets.dynamicOffsets[binding.set];
    if (isDynamic(layout.type) && dynamicOffsets != nullptr) {
        range.begin += dynamicOffsets[layout.firstDynamicOffset + index];
        range.end += dynamicOffsets[layout.firstDynamicOffset + index];
    }
    return range;
}

} // namespace

void ResourceUses::note(Use use) {
    const auto found = std::ranges::find(uses_, use.binding, &Use::binding);
    if (found != uses_.end()) {
        found->isWritten |= use.isWritten;
    } else if (uses_.size() < kMaxUses) {
        uses_.push_back(use);
    } else {
        usesAddresses = writesAddresses = true;
    }
}

AddressRange ResourceUses::memoryOnlyOf(const DescriptorBinding& binding, const DescriptorSets& sets) const {
    const AddressRange memory = memoryOf(binding, sets, 0);
    uint32_t count = binding.layout.isPartiallyBound;
    visitMemory(sets, [&](const AddressRange& range, bool /*isWritten*/) {
        count += range.begin < memory.end && memory.begin < range.end ? 1 : 0;
    });
    return count == 1 ? memory : AddressRange{};
}

void ResourceUses::visitMemory(const DescriptorSets& sets, MemoryVisitor visit) const {
    if (usesAddresses) {
        visit(kAllMemory, writesAddresses);
    }
    for (const Use& use : uses_) {
        const BindingLayout& layout = use.binding->layout;
        if (layout.type == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK) {
            continue;
        }
        const bool isWritten = use.isWritten || (writesAnyBuffer && use.binding->isBuffer);
        // The descriptors of any other binding are valid, and stay so while the shader may run ("Descriptor Sets").
        if (layout.isPartiallyBound != 0 || layout.count > kMaxWalkedDescriptors) {
            visit(kAllMemory, isWritten);
            continue;
        }
        for (uint32_t index = 0; index < layout.count; ++index) {
            visit(memoryOf(*use.binding, sets, index), isWritten);
        }
    }
}

} // namespace scoria::jit::spirv
