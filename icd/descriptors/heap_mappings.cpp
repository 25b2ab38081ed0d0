#include "icd/descriptors/heap_mappings.hpp"

#include "base/error.hpp"
#include "icd/core/api.hpp"
#include "icd/descriptors/descriptor_store.hpp"

namespace scoria {
namespace {

using Kind = HeapMapping::Kind;
using Source = MappedValue::Source;

/// A combined index has this many bits for the image, and the rest for the sampler.
constexpr uint32_t kImageIndexBits = 20;

/// `index` and `samplerIndex` say where the indices of the image and of a combined sampler are read.
template <typename Given>
void mapDescriptors(const Device& device, HeapMapping& mapping, const Given& given, MappedValue index = {},
                    MappedValue samplerIndex = {}) {
    HeapPlace image = {.offsetBytes = given.heapOffset, .index = index};
    HeapPlace sampler = {.table = kSamplerHeap, .offsetBytes = given.samplerHeapOffset, .index = samplerIndex};
    if constexpr (requires { given.heapArrayStride; }) {
        image.elementStrideBytes = given.heapArrayStride;
        sampler.elementStrideBytes = given.samplerHeapArrayStride;
    } else {
        image.indexesEachElement = sampler.indexesEachElement = 1;
    }
    bool sharesIndex = false;
    if constexpr (requires { given.heapIndexStride; }) {
        image.indexStrideBytes = given.heapIndexStride;
        sampler.indexStrideBytes = given.samplerHeapIndexStride;
        sharesIndex = given.useCombinedImageSamplerIndex != VK_FALSE;
    }
    mapping.resource = mapping.sampler = image;
    mapping.sampler.table = kSamplerHeap;
    if (sharesIndex) {
        image.indexMask = (1U << kImageIndexBits) - 1;
        sampler.index = index;
        sampler.indexShift = kImageIndexBits;
    }
    mapping.combinedImage = image;
    mapping.combinedSampler = sampler;
    if (given.pEmbeddedSampler != nullptr) {
        mapping.sampler =
            mapping.combinedSampler = {kEmbeddedSamplers, DescriptorStore::of(device).embed(*given.pEmbeddedSampler)};
    }
}

template <typename Given>
void mapIndirectly(const Device& device, HeapMapping& mapping, const Given& given) {
    mapDescriptors(device, mapping, given, {Source::Indirect, given.pushOffset, given.addressOffset},
                   {Source::Indirect, given.samplerPushOffset, given.samplerAddressOffset});
}

HeapMapping lower(const Device& device, const VkDescriptorSetAndBindingMappingEXT& given) {
    HeapMapping mapping = {given.descriptorSet, given.firstBinding, given.bindingCount, given.resourceMask};
    const VkDescriptorMappingSourceDataEXT& data = given.sourceData;
    const auto mapBuffer = [&](Kind kind, MappedValue value, uint32_t heapOffsetBytes = 0) {
        mapping.kind = kind;
        mapping.resource = {.offsetBytes = heapOffsetBytes, .index = value, .indexStrideBytes = 1};
    };
    switch (given.source) {
    case VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_CONSTANT_OFFSET_EXT:
        mapDescriptors(device, mapping, data.constantOffset);
        break;
    case VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_PUSH_INDEX_EXT:
        mapDescriptors(device, mapping, data.pushIndex, {Source::PushData, data.pushIndex.pushOffset},
                       {Source::PushData, data.pushIndex.samplerPushOffset});
        break;
    case VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_INDIRECT_INDEX_EXT:
        mapIndirectly(device, mapping, data.indirectIndex);
        break;
    case VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_INDIRECT_INDEX_ARRAY_EXT:
        mapIndirectly(device, mapping, data.indirectIndexArray);
        break;
    case VK_DESCRIPTOR_MAPPING_SOURCE_HEAP_WITH_SHADER_RECORD_INDEX_EXT:
        mapDescriptors(device, mapping, data.shaderRecordIndex,
                       {Source::ShaderRecord, data.shaderRecordIndex.shaderRecordOffset},
                       {Source::ShaderRecord, data.shaderRecordIndex.samplerShaderRecordOffset});
        break;
    case VK_DESCRIPTOR_MAPPING_SOURCE_RESOURCE_HEAP_DATA_EXT:
        mapBuffer(Kind::HeapData, {Source::PushData, data.heapData.pushOffset}, data.heapData.heapOffset);
        break;
    case VK_DESCRIPTOR_MAPPING_SOURCE_PUSH_DATA_EXT:
        mapBuffer(Kind::InlineData, {Source::PushData, data.pushDataOffset});
        break;
    case VK_DESCRIPTOR_MAPPING_SOURCE_SHADER_RECORD_DATA_EXT:
        mapBuffer(Kind::InlineData, {Source::ShaderRecord, data.shaderRecordDataOffset});
        break;
    case VK_DESCRIPTOR_MAPPING_SOURCE_PUSH_ADDRESS_EXT:
        mapBuffer(Kind::Address, {Source::PushData, data.pushAddressOffset});
        break;
    case VK_DESCRIPTOR_MAPPING_SOURCE_INDIRECT_ADDRESS_EXT:
        mapBuffer(Kind::Address,
                  {Source::Indirect, data.indirectAddress.pushOffset, data.indirectAddress.addressOffset});
        break;
    case VK_DESCRIPTOR_MAPPING_SOURCE_SHADER_RECORD_ADDRESS_EXT:
        mapBuffer(Kind::Address, {Source::ShaderRecord, data.shaderRecordAddressOffset});
        break;
    default: throw Error(VK_ERROR_VALIDATION_FAILED_EXT, "a binding is mapped to an unknown source");
    }
    return mapping;
}

} // namespace

std::vector<HeapMapping> heapMappingsOf(const Device& device, const void* chain) {
    std::vector<HeapMapping> mappings;
    if (const auto* info = findInChain<VkShaderDescriptorSetAndBindingMappingInfoEXT>(chain)) {
        for (const VkDescriptorSetAndBindingMappingEXT& given : std::span(info->pMappings, info->mappingCount)) {
            mappings.push_back(lower(device, given));
        }
    }
    return mappings;
}

} // namespace scoria
