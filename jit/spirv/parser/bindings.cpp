#include "jit/spirv/parser/bindings.hpp"

#include "scoria/mutable_descriptor.hpp"

#include <algorithm>

namespace scoria::jit::spirv {
namespace {

bool suits(VkDescriptorType type, uint32_t storageClass) {
    const bool isOpaque = storageClass == spv::StorageClassUniformConstant;
    switch (type) {
    case VK_DESCRIPTOR_TYPE_MUTABLE_EXT: return true;
    case VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK: return storageClass == spv::StorageClassUniform;
    case VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER:
    case VK_DESCRIPTOR_TYPE_STORAGE_BUFFER:
    case VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC:
    case VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC: return !isOpaque;
    default: return isOpaque;
    }
}

bool isNonWritable(const Decorations& variable, const Type& type) {
    const auto isReadOnly = [](const Member& member) { return member.decorations->has(spv::DecorationNonWritable); };
    return variable.has(spv::DecorationNonWritable) ||
           (type.kind == Kind::Struct && std::ranges::all_of(type.members, isReadOnly));
}

uint32_t resourceTypeOf(const Decorations& variable, const Type& pointer) {
    const Type& type = pointer.pointee().innermostElement();
    const bool isReadOnly = isNonWritable(variable, type);
    switch (type.kind) {
    case Kind::Sampler: return VK_SPIRV_RESOURCE_TYPE_SAMPLER_BIT_EXT;
    case Kind::SampledImage: return VK_SPIRV_RESOURCE_TYPE_COMBINED_SAMPLED_IMAGE_BIT_EXT;
    case Kind::AccelerationStructure: return VK_SPIRV_RESOURCE_TYPE_ACCELERATION_STRUCTURE_BIT_EXT;
    case Kind::Image:
        if (!type.isStorage) {
            return VK_SPIRV_RESOURCE_TYPE_SAMPLED_IMAGE_BIT_EXT;
        }
        return isReadOnly || type.dimension == spv::DimSubpassData ? VK_SPIRV_RESOURCE_TYPE_READ_ONLY_IMAGE_BIT_EXT
                                                                   : VK_SPIRV_RESOURCE_TYPE_READ_WRITE_IMAGE_BIT_EXT;
    default: break;
    }
    if (pointer.storageClass == spv::StorageClassUniform && !type.decorations->has(spv::DecorationBufferBlock)) {
        return VK_SPIRV_RESOURCE_TYPE_UNIFORM_BUFFER_BIT_EXT;
    }
    return isReadOnly ? VK_SPIRV_RESOURCE_TYPE_READ_ONLY_STORAGE_BUFFER_BIT_EXT
                      : VK_SPIRV_RESOURCE_TYPE_READ_WRITE_STORAGE_BUFFER_BIT_EXT;
}

/// A mapping numbers the elements of all its bindings together.
DescriptorBinding placed(DescriptorBinding binding, HeapPlace place, uint32_t firstElement) {
    place.offsetBytes += firstElement * place.elementStrideBytes;
    place.index.indirectOffsetBytes += place.indexesEachElement != 0 ? firstElement * sizeof(uint32_t) : 0;
    binding.set = place.table;
    binding.place = place;
    binding.layout.count = UINT32_MAX;
    binding.layout.offsetBytes = place.offsetBytes;
    binding.layout.strideBytes = place.elementStrideBytes;
    binding.layout.isInBuffer = place.table != kEmbeddedSamplers ? 1 : 0;
    binding.layout.isPartiallyBound = 1;
    return binding;
}

DescriptorBinding mapped(DescriptorBinding binding, const HeapMapping& mapping, uint32_t resourceType) {
    const uint32_t first = binding.layout.binding - mapping.firstBinding;
    binding.kind = mapping.kind;
    if (resourceType == VK_SPIRV_RESOURCE_TYPE_COMBINED_SAMPLED_IMAGE_BIT_EXT) {
        binding.sampler = std::make_shared<DescriptorBinding>(placed(binding, mapping.combinedSampler, first));
        return placed(binding, mapping.combinedImage, first);
    }
    return placed(binding, resourceType == VK_SPIRV_RESOURCE_TYPE_SAMPLER_BIT_EXT ? mapping.sampler : mapping.resource,
                  first);
}

} // namespace

DescriptorBinding findBinding(const Module& module, Id variable, const ResourceLayout* layout) {
    const Decorations& decorations = module.decorations(variable);
    const Type& pointer = *module.variables().at(variable).type;
    const uint32_t set = decorations.find(spv::DecorationDescriptorSet).value_or(0);
    const uint32_t number = decorations.find(spv::DecorationBinding).value_or(0);
    DescriptorBinding result;
    result.isVolatile = decorations.has(spv::DecorationCoherent) || decorations.has(spv::DecorationVolatile);
    result.isBuffer = pointer.storageClass != spv::StorageClassUniformConstant;
    result.layout.binding = number;
    if (layout == nullptr) {
        return result;
    }
    for (const HeapMapping& mapping : layout->mappings) {
        const uint32_t resourceType = resourceTypeOf(decorations, pointer);
        if (mapping.set == set && number >= mapping.firstBinding &&
            number - mapping.firstBinding < mapping.bindingCount && (mapping.resourceMask & resourceType) != 0) {
            return mapped(result, mapping, resourceType);
        }
    }
    if (set >= kMaxDescriptorSets) {
        return result;
    }
    const std::vector<BindingLayout>& bindings = layout->sets[set];
    const auto found = std::partition_point(bindings.begin(), bindings.end(),
                                            [&](const BindingLayout& binding) { return binding.binding < number; });
    if (found != bindings.end() && found->binding == number && suits(found->type, pointer.storageClass)) {
        result.set = set;
        result.layout = *found;
        if (found->strideBytes == sizeof(MutableDescriptor) && result.isBuffer) {
            result.layout.offsetBytes += offsetof(MutableDescriptor, buffer);
        }
    }
    return result;
}

DescriptorBinding wholeHeap(uint32_t table) {
    return placed({}, {.table = table, .elementStrideBytes = 1}, 0);
}

} // namespace scoria::jit::spirv
