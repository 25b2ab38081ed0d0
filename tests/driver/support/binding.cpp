#include "support/binding.hpp"

#include <sys/mman.h>
#include <unistd.h>

namespace scoria::test {
namespace {

size_t pageBytes() {
    return static_cast<size_t>(sysconf(_SC_PAGESIZE));
}

/// Gives the middle one of three pages.
Owned<std::byte*> mapGuardedPage() {
    void* const first = mmap(nullptr, 3 * pageBytes(), PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    REQUIRE(first != MAP_FAILED);
    Owned<std::byte*> page(static_cast<std::byte*>(first) + pageBytes(),
                           [=](std::byte*) { munmap(first, 3 * pageBytes()); });
    REQUIRE(mprotect(page, pageBytes(), PROT_READ | PROT_WRITE) == 0);
    return page;
}

} // namespace

void bindVertexBuffer2(VkCommandBuffer commands, uint32_t binding, VkBuffer buffer, VkDeviceSize offset,
                       std::optional<VkDeviceSize> size, std::optional<VkDeviceSize> stride) {
    vkCmdBindVertexBuffers2(commands, binding, 1, &buffer, &offset, size ? &*size : nullptr,
                            stride ? &*stride : nullptr);
}

void bindVertexRange(const Gpu& gpu, VkCommandBuffer commands, uint32_t binding, VkDeviceAddressRangeKHR range,
                     std::optional<VkDeviceSize> stride) {
    const VkBindVertexBuffer3InfoKHR info{.sType = VK_STRUCTURE_TYPE_BIND_VERTEX_BUFFER_3_INFO_KHR,
                                          .setStride = stride.has_value(),
                                          .addressRange = {range.address, range.size, stride.value_or(0)},
                                          .addressFlags = kAddressFlags};
    gpu.function<PFN_vkCmdBindVertexBuffers3KHR>("vkCmdBindVertexBuffers3KHR")(commands, binding, 1, &info);
}

void bindIndexBuffer2(const Gpu& gpu, VkCommandBuffer commands, VkBuffer buffer, VkDeviceSize offset, VkDeviceSize size,
                      VkIndexType type) {
    gpu.function<PFN_vkCmdBindIndexBuffer2>("vkCmdBindIndexBuffer2")(commands, buffer, offset, size, type);
}

void bindIndexRange(const Gpu& gpu, VkCommandBuffer commands, VkDeviceAddressRangeKHR range, VkIndexType type) {
    const VkBindIndexBuffer3InfoKHR info{.sType = VK_STRUCTURE_TYPE_BIND_INDEX_BUFFER_3_INFO_KHR,
                                         .addressRange = range,
                                         .addressFlags = kAddressFlags,
                                         .indexType = type};
    gpu.function<PFN_vkCmdBindIndexBuffer3KHR>("vkCmdBindIndexBuffer3KHR")(commands, &info);
}

VkIndexType indexType(uint32_t widthBytes) {
    return widthBytes == 1 ? VK_INDEX_TYPE_UINT8_EXT : widthBytes == 2 ? VK_INDEX_TYPE_UINT16 : VK_INDEX_TYPE_UINT32;
}

std::vector<std::byte> packIndices(const std::vector<uint32_t>& indices, uint32_t widthBytes) {
    std::vector<std::byte> bytes;
    for (const uint32_t index : indices) {
        for (uint32_t byte = 0; byte < widthBytes; ++byte) {
            bytes.push_back(static_cast<std::byte>(index >> 8 * byte));
        }
    }
    return bytes;
}

GuardedBuffer::GuardedBuffer(const Gpu& gpu)
    : pages_(mapGuardedPage()), buffer_(gpu, std::span<std::byte>(static_cast<std::byte*>(pages_), pageBytes())) {}

} // namespace scoria::test
