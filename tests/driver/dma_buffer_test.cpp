#include "base/platform/file_descriptor.hpp"
#include "support/gpu.hpp"

#include <fcntl.h>
#include <sys/mman.h>

namespace scoria::test {

TEST_CASE("Dma-bufs are offered just where the kernel makes them, and share their bytes", "[dma-buf][scoria]") {
    constexpr auto kType = VK_EXTERNAL_MEMORY_HANDLE_TYPE_DMA_BUF_BIT_EXT;
    constexpr VkDeviceSize kBytes = 5000;
    const bool kernelHasThem = FileDescriptor(open("/dev/udmabuf", O_RDWR)).isOpen();
    {
        const Gpu plain;
        uint32_t count = 0;
        vkEnumerateDeviceExtensionProperties(plain.physical(), nullptr, &count, nullptr);
        std::vector<VkExtensionProperties> all(count);
        vkEnumerateDeviceExtensionProperties(plain.physical(), nullptr, &count, all.data());
        REQUIRE(kernelHasThem == std::ranges::any_of(all, [](const VkExtensionProperties& each) {
                    return each.extensionName == std::string_view(VK_EXT_EXTERNAL_MEMORY_DMA_BUF_EXTENSION_NAME);
                }));
    }
    if (!kernelHasThem) {
        return;
    }
    const Gpu gpu(
        {.extensions = {VK_KHR_EXTERNAL_MEMORY_FD_EXTENSION_NAME, VK_EXT_EXTERNAL_MEMORY_DMA_BUF_EXTENSION_NAME}});
    const VkExportMemoryAllocateInfo exported{VK_STRUCTURE_TYPE_EXPORT_MEMORY_ALLOCATE_INFO, nullptr, kType};
    const Owned<VkDeviceMemory> first = gpu.allocate({kBytes, 1, 1}, &exported);
    const VkMemoryGetFdInfoKHR wanted{VK_STRUCTURE_TYPE_MEMORY_GET_FD_INFO_KHR, nullptr, first, kType};
    VkImportMemoryFdInfoKHR import{VK_STRUCTURE_TYPE_IMPORT_MEMORY_FD_INFO_KHR, nullptr, kType};
    REQUIRE(gpu.function<PFN_vkGetMemoryFdKHR>("vkGetMemoryFdKHR")(gpu, &wanted, &import.fd) == VK_SUCCESS);

    const auto describe = gpu.function<PFN_vkGetMemoryFdPropertiesKHR>("vkGetMemoryFdPropertiesKHR");
    VkMemoryFdPropertiesKHR properties{VK_STRUCTURE_TYPE_MEMORY_FD_PROPERTIES_KHR};
    const FileDescriptor other(memfd_create("no dma-buf", 0));
    CHECK(describe(gpu, kType, other.get(), &properties) == VK_ERROR_INVALID_EXTERNAL_HANDLE);
    CHECK(describe(gpu, kType, import.fd, &properties) == VK_SUCCESS);
    CHECK_THROWS(gpu.allocate({kBytes << 8, 1, properties.memoryTypeBits}, &import));
    const Owned<VkDeviceMemory> second = gpu.allocate({kBytes, 1, properties.memoryTypeBits}, &import);

    const auto lastByteOf = [&](VkDeviceMemory memory) -> char& {
        void* mapped = nullptr;
        check(vkMapMemory(gpu, memory, 0, VK_WHOLE_SIZE, 0, &mapped), "map memory");
        return static_cast<char*>(mapped)[kBytes - 1];
    };
    lastByteOf(first) = 'x';
    CHECK(lastByteOf(second) == 'x');
}

} // namespace scoria::test
