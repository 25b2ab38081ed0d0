#include "src/hierarchy/copies.hpp"

#include "base/error.hpp"
#include "scoria/address.hpp"
#include "src/hierarchy/structure.hpp"

#include <cstring>

namespace scoria::hierarchy {
namespace {

/// As Vulkan lays it out. The reference of each instance follows, and then the structure's own bytes.
struct SerialHeader {
    Version version;
    uint64_t serializedBytes;
    uint64_t structureBytes;
    uint64_t addressCount;
};

uint64_t addressCountOf(const Header& header) {
    return header.kind == Kind::Instances ? header.givenCount : 0;
}

uint64_t offsetOfAddress(uint64_t number) {
    return sizeof(SerialHeader) + number * sizeof(uint64_t);
}

} // namespace

uint64_t propertyOf(const std::byte* structure, VkQueryType type) {
    const Header& header = Header::at(structure);
    if (type == VK_QUERY_TYPE_ACCELERATION_STRUCTURE_SERIALIZATION_BOTTOM_LEVEL_POINTERS_KHR) {
        return addressCountOf(header);
    }
    const bool isSerialized = type == VK_QUERY_TYPE_ACCELERATION_STRUCTURE_SERIALIZATION_SIZE_KHR;
    return header.sizeBytes() + (isSerialized ? offsetOfAddress(addressCountOf(header)) : 0);
}

void copy(const std::byte* from, std::span<std::byte> to) {
    const uint64_t sizeBytes = readUnaligned<Header>(from).sizeBytes();
    requireRange("bytes of an acceleration structure", 0, sizeBytes, to.size());
    std::memmove(to.data(), from, sizeBytes);
}

void serialize(const std::byte* from, std::byte* to, const Version& version) {
    const Header& header = Header::at(from);
    const uint64_t count = addressCountOf(header);
    const SerialHeader serial = {version, offsetOfAddress(count) + header.sizeBytes(), header.sizeBytes(), count};
    std::memcpy(to, &serial, sizeof(serial));
    const auto* instances = reinterpret_cast<const InstanceRecord*>(primitivesOf(from));
    std::memset(to + offsetOfAddress(0), 0, count * sizeof(uint64_t));
    for (const InstanceRecord& instance : std::span(instances, count != 0 ? header.primitiveCount : 0)) {
        std::memcpy(to + offsetOfAddress(instance.id), &instance.reference, sizeof(instance.reference));
    }
    copy(from, {to + offsetOfAddress(count), header.sizeBytes()});
}

void deserialize(const std::byte* from, std::span<std::byte> to, const Version& version, Resolver resolve) {
    const auto serial = readUnaligned<SerialHeader>(from);
    const std::byte* structure = from + offsetOfAddress(serial.addressCount);
    if (serial.version != version || serial.addressCount > kMaxPrimitives ||
        readUnaligned<Header>(structure).sizeBytes() != serial.structureBytes ||
        addressCountOf(readUnaligned<Header>(structure)) != serial.addressCount) {
        throw Error(VK_ERROR_VALIDATION_FAILED_EXT,
                    "the data is no acceleration structure that this build has serialised");
    }
    copy(structure, to);
    auto* instances = reinterpret_cast<InstanceRecord*>(primitivesOf(to.data()));
    for (InstanceRecord& instance :
         std::span(instances, serial.addressCount != 0 ? Header::at(to.data()).primitiveCount : 0)) {
        requireRange("instances of a serialised acceleration structure", instance.id, 1, serial.addressCount);
        instance.reference = readUnaligned<uint64_t>(from + offsetOfAddress(instance.id));
        instance.structure = instance.reference != 0 ? resolve(instance.reference) : nullptr;
    }
}

} // namespace scoria::hierarchy
